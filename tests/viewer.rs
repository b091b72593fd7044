//! The page of `mc replay --html`, used in a browser as a reader would use it.
#![cfg(unix)]

#[path = "viewer/browser.rs"]
mod browser;
mod common;
#[path = "viewer/traces.rs"]
mod traces;

use browser::Browser;
use common::Folder;
use serde_json::json;

impl Browser {
    /// Makes a page with these arguments of `mc replay`, and opens it.
    fn show(&mut self, folder: &Folder, arguments: &str, fragment: &str) {
        folder.json(&format!("replay {arguments} --html page.html"), 0);
        self.open(&folder.path("page.html"), fragment);
    }

    /// The round whose graph is on show.
    fn round(&mut self) -> u64 {
        self.texts("#network-title")[0].strip_prefix("Round ").map_or(0, |round| round.parse().unwrap())
    }

    fn rounds_after<const N: usize>(&mut self, act: fn(&mut Self, &str), actions: [&str; N]) -> [u64; N] {
        actions.map(|action| {
            act(self, action);
            self.round()
        })
    }
}

#[test]
fn keys_buttons_and_links_move_through_the_run() {
    let Some(mut page) = Browser::start() else { return };
    let folder = Folder::new();
    traces::missed_reset(&folder);
    page.show(&folder, "fault.json", "");

    let keys = ["ArrowLeft", "ArrowRight", "Shift+ArrowRight", "ArrowLeft", "End", "ArrowRight", "Home"];
    assert_eq!(page.rounds_after(Browser::press, keys), [0, 1, 11, 10, 39, 39, 0]);
    let jumps = ["r", "r", "r", "Shift+R", "l", "v", "Shift+L", "Home", "e", "e", "Shift+E"];
    assert_eq!(page.rounds_after(Browser::press, jumps), [16, 39, 39, 16, 29, 39, 29, 0, 1, 3, 1]);
    let buttons =
        ["#forward", "#next-reset", "#back", "#next-violation", "#previous-reset", "#end", "#start"];
    assert_eq!(page.rounds_after(Browser::click, buttons), [2, 16, 15, 39, 16, 39, 0]);
    assert_eq!(page.eval("document.querySelector('#previous-reset').disabled"), true);

    page.click_across("#track", 20.5 / 40.0);
    assert_eq!((page.round(), page.eval("location.hash")), (20, json!("#round=20")));
    page.eval("{ const input = document.querySelector('#round'); input.focus(); input.select(); }");
    assert_eq!(page.rounds_after(Browser::press, ["3", "4", "Enter", "ArrowRight"]), [20, 20, 34, 35]);

    page.press(" ");
    assert_eq!(page.texts("#play"), ["Pause"]);
    page.wait_until("document.querySelector('#play').textContent === 'Play'");
    assert_eq!(page.round(), 39);

    page.press("Home");
    page.click("#violations a");
    page.wait_until("document.querySelector('#violations .now')");
    assert_eq!(page.round(), 39);
    for (fragment, round) in [("#round=12", 12), ("#round=9999", 39), ("#round=x&left=77&right=y", 0)] {
        page.open(&folder.path("page.html"), fragment);
        assert_eq!(page.round(), round, "{fragment}");
    }

    page.show(&folder, "fault.json --rounds 10..20", "#round=12");
    assert_eq!(
        page.rounds_after(Browser::press, ["ArrowRight", "r", "v", "End", "Home"]),
        [13, 16, 16, 20, 10]
    );
    page.assert_self_contained();
}

#[test]
fn a_round_shows_what_changed_and_where_two_vhts_disagree() {
    let Some(mut page) = Browser::start() else { return };
    let folder = Folder::new();
    traces::missed_reset(&folder);
    page.show(&folder, "fault.json", "#round=39");

    assert_eq!(page.texts("#graph [data-process] text"), ["2", "1", "3"]);
    assert_eq!(page.texts("#graph svg > text")[6..], ["process 2", "sent Error(2)", "error → begin"]);
    assert_eq!(page.texts("#rows tr:nth-child(3) del"), ["error", "1"]);
    assert_eq!(page.texts("#rows tr:nth-child(2) .changed"), [""; 0]);
    assert_eq!(page.texts("#rows td:last-child"), ["", "behind", "differs"]);
    assert!(page.texts("#violations .now")[0].contains("process 2 and the leader differ in VHT"));

    assert_eq!(page.texts("#owners div"), ["process 0", "process 2"]);
    assert_eq!(page.texts("#trees .own"), ["2", "3"]);
    assert_eq!(page.texts("#trees div:first-child .differs"), [""; 0]);
    assert_eq!(page.texts("#trees div:last-child .differs"), ["3"]);

    page.click("#graph [data-process='1']");
    assert_eq!(page.texts("#trees div:first-child .differs"), ["2"]);
    let link = page.eval("document.querySelector('#link').getAttribute('href')");
    assert_eq!(link, "#round=39&right=1");
    page.open(&folder.path("page.html"), link.as_str().unwrap());
    assert_eq!(page.texts("#owners div"), ["process 0", "process 1"]);

    // The leader accepts Done(2) in round 7, while nobody disagrees with it.
    page.open(&folder.path("page.html"), "#round=7");
    assert_eq!((page.texts("#owners div").len(), page.texts("#trees .new")), (1, vec!["2".to_owned()]));
    page.press("ArrowRight");
    assert_eq!(page.texts("#trees .new"), [""; 0]);

    // In round 20 only the leader works; the lanes of the other two have the colour of an error.
    let colours = page.eval(
        "{ const canvas = document.querySelector('canvas');
           [23, 38, 53].map((y) => [...canvas.getContext('2d').getImageData(canvas.width * 20.5 / 40, y, 1, 1).data]) }",
    );
    assert_eq!(colours, json!([[143, 193, 233, 255], [244, 151, 126, 255], [244, 151, 126, 255]]));
    page.assert_self_contained();
}

#[test]
fn hundreds_of_processes_make_a_few_groups_and_every_model_makes_a_page() {
    let Some(mut page) = Browser::start() else { return };
    let folder = Folder::new();
    traces::wrong_count(&folder);
    page.show(&folder, "wrong.json", "");
    let drawn = page.eval(
        "new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now()))))",
    );
    let bytes = folder.read("page.html").len();
    println!(
        "the page of 267 processes has {bytes} bytes, and was drawn after {:.0} ms",
        drawn.as_f64().unwrap()
    );
    assert!(bytes < 2_000_000);
    page.press("v");
    let groups = ["leader 0", "process 1", "process 2", "226 processes", "38 processes"];
    assert_eq!((page.round(), page.texts("#graph [font-weight]")), (72, groups.map(String::from).into()));
    assert_eq!(page.texts("#lane-names div"), ["0", "1", "265 processes"]);
    page.press("v");
    assert!(page.texts("#violations .now")[0].ends_with("outputs 2, but there are 267 processes"));

    for model in traces::MODELS {
        traces::path(&folder, model);
        page.show(&folder, "path.json", "");
        assert_eq!(page.rounds_after(Browser::press, ["ArrowRight"]), [1], "{model}");
        page.press("End");
        assert!(page.texts("#rows td:nth-child(3)")[0].contains("outputs"), "{model}");
        assert!(page.texts("#trees [data-key]").len() >= 4, "{model}");
    }
    page.assert_self_contained();
}

#[test]
fn names_that_look_like_markup_stay_text() {
    let Some(mut page) = Browser::start() else { return };
    let folder = Folder::new();
    traces::hostile(&folder);
    page.show(&folder, "hostile.json --graph graph.svg --vht vht.svg", "");
    page.press("v");

    for selector in ["#rows td:first-child", "#lane-names div", "#left option", "#graph title"] {
        assert_eq!(page.texts(selector), traces::HOSTILE_NAMES, "{selector}");
    }
    assert_eq!(page.texts("#owners div")[0], "process </script>");
    assert!(page.texts("#violations .now")[0].contains("process <img src=x onerror=hit=1> has"));
    assert_eq!(page.eval("document.title"), "</title></h1><script>hit=1</script>");
    assert!(page.texts("header pre")[0].contains("</pre><img src=x onerror=hit=1>"));
    assert_eq!(
        page.eval("[typeof hit, document.scripts.length, document.images.length]"),
        json!(["undefined", 2, 0])
    );

    // A browser reads an SVG file as strict XML.
    page.open(&folder.path("graph.svg"), "");
    assert_eq!(page.texts("g > title"), traces::HOSTILE_NAMES);
    assert_eq!(page.texts("parsererror, script, img"), [""; 0]);
    page.open(&folder.path("vht.svg"), "");
    assert!(page.texts("svg > title")[0].starts_with("The VHT of process </script> after"));
    assert_eq!(page.texts("parsererror, script, img"), [""; 0]);
    page.assert_self_contained();
}
