//! Headless Chromium, driven by the DevTools protocol over a pipe, with real keys and clicks.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::tools;

const PROGRAMS: [&str; 3] = ["chromium", "chromium-browser", "google-chrome"];
const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                     --disable-component-update --disable-sync --remote-debugging-pipe --window-size=1400,1000";
/// Only there so that a hung browser fails the test.
const PATIENCE: Duration = Duration::from_secs(120);
const SHIFT: u8 = 8;

pub struct Browser {
    child: Child,
    messages: Receiver<Value>,
    last_id: u64,
    session: Option<String>,
    events: Vec<Value>,
    _profile: tempfile::TempDir,
}

impl Browser {
    /// `None` if Chromium is not installed, unless `MC_REQUIRE_TOOLS` is set.
    pub fn start() -> Option<Self> {
        let Some(program) = tools::find(&PROGRAMS) else {
            tools::skip("Chromium");
            return None;
        };
        let profile = tempfile::tempdir().unwrap();
        let is_root = profile.path().metadata().unwrap().uid() == 0;
        // Chromium reads commands from descriptor 3, and answers on 4.
        let mut child = Command::new("sh")
            .args(["-c", r#"exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#, "sh"])
            .arg(program)
            .args(FLAGS.split_whitespace().chain(is_root.then_some("--no-sandbox")))
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .arg("about:blank")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let ((sender, messages), output) = (channel(), BufReader::new(child.stdout.take().unwrap()));
        std::thread::spawn(move || {
            let mut texts = output.split(0).map_while(Result::ok);
            texts.try_for_each(|text| sender.send(serde_json::from_slice(&text).ok()?).ok())
        });
        let mut browser =
            Self { child, messages, last_id: 0, session: None, events: Vec::new(), _profile: profile };
        let target = browser.call("Target.createTarget", json!({ "url": "about:blank" }))["targetId"].take();
        let attached = browser.call("Target.attachToTarget", json!({ "targetId": target, "flatten": true }));
        browser.session = attached["sessionId"].as_str().map(str::to_owned);
        for domain in ["Page", "Runtime", "Network", "Log"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        Some(browser)
    }

    /// Loads a file afresh, with `fragment` after its address.
    pub fn open(&mut self, file: &Path, fragment: &str) {
        for url in ["about:blank".to_owned(), format!("file://{}{fragment}", file.display())] {
            self.call("Page.navigate", json!({ "url": url }));
            self.wait_until("document.readyState === 'complete'");
        }
        self.settle();
    }

    /// Waits until the page has unpacked the round that it is to show.
    pub fn settle(&mut self) {
        self.wait_until("document.body?.ariaBusy !== 'true'");
    }

    #[track_caller]
    pub fn eval(&mut self, script: &str) -> Value {
        let options = json!({ "expression": script, "returnByValue": true, "awaitPromise": true });
        let mut answer = self.call("Runtime.evaluate", options);
        assert!(answer["exceptionDetails"].is_null(), "{script}: {answer}");
        answer["result"]["value"].take()
    }

    #[track_caller]
    pub fn wait_until(&mut self, condition: &str) {
        self.eval(&format!(
            "new Promise(function poll(done) {{ ({condition}) ? done() : setTimeout(poll, 10, done); }})"
        ));
    }

    /// The text of each element that matches.
    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        let script = format!("[...document.querySelectorAll({})].map((e) => e.textContent)", json!(selector));
        serde_json::from_value(self.eval(&script)).unwrap()
    }

    /// A key by its DOM name, such as `End`, `r` or `Shift+R`.
    pub fn press(&mut self, key: &str) {
        let (key, modifiers) = key.strip_prefix("Shift+").map_or((key, 0), |key| (key, SHIFT));
        let text = if key == "Enter" {
            "\r"
        } else if key.len() == 1 {
            key
        } else {
            ""
        };
        for kind in ["keyDown", "keyUp"] {
            self.call(
                "Input.dispatchKeyEvent",
                json!({ "type": kind, "key": key, "text": text, "modifiers": modifiers }),
            );
        }
    }

    pub fn click(&mut self, selector: &str) {
        self.click_across(selector, 0.5);
    }

    /// Clicks halfway down an element, at this share of its width.
    pub fn click_across(&mut self, selector: &str, share: f64) {
        self.drag_across(selector, share, share);
    }

    pub fn drag_across(&mut self, selector: &str, from: f64, to: f64) {
        for (kind, share) in [("mousePressed", from), ("mouseMoved", to), ("mouseReleased", to)] {
            self.mouse(
                selector,
                share,
                json!({ "type": kind, "button": "left", "buttons": 1, "clickCount": 1 }),
            );
        }
    }

    /// Turns the wheel by so many pixels, to the right and down.
    pub fn scroll(&mut self, selector: &str, share: f64, (across, down): (i32, i32)) {
        self.mouse(selector, share, json!({ "type": "mouseWheel", "deltaX": across, "deltaY": down }));
    }

    fn mouse(&mut self, selector: &str, share: f64, mut event: Value) {
        let mut place = self.eval(&format!(
            "{{ const box = document.querySelector({}).getBoundingClientRect();
                [box.x + box.width * {share}, box.y + box.height / 2] }}",
            json!(selector)
        ));
        (event["x"], event["y"]) = (place[0].take(), place[1].take());
        self.call("Input.dispatchMouseEvent", event);
    }

    /// Insists that no page has asked for anything but itself, or caused an error.
    #[track_caller]
    pub fn assert_self_contained(&mut self) {
        self.eval("0");
        let is_trouble = |event: &&Value| match event["method"].as_str() {
            Some("Network.requestWillBeSent") => {
                let url = event["params"]["request"]["url"].as_str().unwrap();
                !(url.starts_with("data:")
                    || url.starts_with("file:") && event["params"]["type"] == "Document")
            }
            Some("Log.entryAdded") => event["params"]["entry"]["level"] == "error",
            method => method == Some("Runtime.exceptionThrown"),
        };
        assert!(self.events.iter().any(|event| event["method"] == "Network.requestWillBeSent"));
        assert_eq!(self.events.iter().find(is_trouble), None);
    }

    #[track_caller]
    fn call(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        let mut command = json!({ "id": self.last_id, "method": method, "params": params });
        if let Some(session) = &self.session {
            command["sessionId"] = json!(session);
        }
        self.child.stdin.as_ref().unwrap().write_all(format!("{command}\0").as_bytes()).unwrap();
        loop {
            let Ok(mut message) = self.messages.recv_timeout(PATIENCE) else {
                panic!("Chromium did not answer {command}")
            };
            if message["id"] == self.last_id {
                assert!(message["error"].is_null(), "{command}: {message}");
                return message["result"].take();
            }
            self.events.push(message);
        }
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Chromium shuts down when its pipe closes, and then closes the other.
        drop(self.child.stdin.take());
        while self.messages.recv_timeout(Duration::from_secs(10)).is_ok() {}
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
