//! `mc explore`, through the requests that its page makes.

mod common;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Stdio};
use std::time::Duration;

use common::Folder;
use serde_json::Value;

struct Explorer {
    child: Child,
    address: String,
}

impl Explorer {
    fn start(folder: &Folder, flags: &str) -> Self {
        let mut command = folder.command(&format!("explore {flags} --port 0 --json"));
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let line = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let url = serde_json::from_str::<Value>(&line).unwrap()["url"].as_str().unwrap().to_owned();
        Self { child, address: url.trim_start_matches("http://").to_owned() }
    }

    /// Repeats `request` until the body of the answer is `wanted`.
    fn ask(&self, request: &str, wanted: impl Fn(&str) -> bool) -> String {
        let fetch = || -> std::io::Result<String> {
            std::thread::sleep(Duration::from_millis(50));
            let (mut stream, mut page) = (TcpStream::connect(&self.address)?, String::new());
            write!(stream, "{request} HTTP/1.0\r\n\r\n")?;
            stream.read_to_string(&mut page)?;
            Ok(page.split_once("\r\n\r\n").unwrap_or_default().1.to_owned())
        };
        (0..1200).find_map(|_| fetch().ok().filter(|body| wanted(body))).unwrap()
    }
}

impl Drop for Explorer {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

#[test]
fn the_explorer_serves_the_actor_model_on_loopback() {
    let folder = Folder::new();
    let explorer = Explorer::start(&folder, "--n 3 --levels 1");
    assert!(explorer.address.starts_with("127.0.0.1:"));
    assert!(explorer.ask("GET /.states/", |_| true).contains("sends Begin(0)"));

    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    folder.refuses(&format!("explore --n 3 --port {}", taken.local_addr().unwrap().port()), &["--port"]);
}

#[test]
fn one_violation_does_not_hide_the_others() {
    let folder = Folder::new();
    let explorer = Explorer::start(&folder, "--n 3 --levels 2 --model as-printed");
    explorer.ask("POST /.runtocompletion", |_| true);
    let status: Value =
        serde_json::from_str(&explorer.ask("GET /.status", |body| body.contains("\"done\":true"))).unwrap();
    let properties = status["properties"].as_array().unwrap();
    let refuted: Vec<_> = properties.iter().filter(|row| !row[2].is_null()).map(|row| &row[1]).collect();
    assert_eq!(refuted, ["vht-agreement", "view", "defined"]);
    assert!(properties.iter().all(|row| row[1] != "termination"), "{status}");
}
