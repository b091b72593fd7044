//! The page of `mc replay --html`, used in a browser as a reader would use it.
#![cfg(unix)]

#[path = "viewer/browser.rs"]
mod browser;
mod common;
#[path = "viewer/itf.rs"]
mod itf;
#[path = "viewer/tools.rs"]
mod tools;
#[path = "viewer/traces.rs"]
mod traces;

use browser::Browser;
use common::Folder;
use itf::decoded;
use serde_json::{Value, json};

/// Goes to a round, and gives each process's cells without their old values.
const READ_ROUND: &str = "async (round) => {
    const input = document.querySelector('#round');
    input.value = round;
    input.dispatchEvent(new Event('change'));
    while (document.body.ariaBusy === 'true') await new Promise((done) => setTimeout(done, 5));
    const cells = (row) => [...row.cells].map((cell) => cell.title.split(' → ').at(-1));
    const rows = [...document.querySelectorAll('#rows tr')].map(cells);
    return Object.fromEntries(rows.flatMap((row) => row[0].split(', ').map((name) => [name, row])));
}";

impl Browser {
    /// Makes a page with these arguments of `mc replay`, and opens it.
    fn show(&mut self, folder: &Folder, arguments: &str, fragment: &str) {
        folder.json(&format!("replay {arguments} --html page.html"), 0);
        self.open(&folder.path("page.html"), fragment);
    }

    /// The round whose graph is on show.
    fn round(&mut self) -> u64 {
        self.settle();
        self.texts("#network-title")[0].strip_prefix("Round ").map_or(0, |round| round.parse().unwrap())
    }

    fn rounds_after<const N: usize>(&mut self, act: fn(&mut Self, &str), actions: [&str; N]) -> [u64; N] {
        actions.map(|action| {
            act(self, action);
            self.round()
        })
    }

    /// The rounds that the timeline has in view, unless they are all.
    fn view(&mut self) -> Option<(u64, u64)> {
        let link = self.eval("document.querySelector('#link').getAttribute('href')");
        let (first, last) = link.as_str()?.split_once("view=")?.1.split_once("..")?;
        Some((first.parse().unwrap(), last.parse().unwrap()))
    }

    /// A column of the table of where the rounds went.
    fn outlays(&mut self, column: usize) -> Vec<u64> {
        let cells = self.texts(&format!("#outlays td:nth-child({column})"));
        cells.iter().map(|cell| cell.replace(',', "").parse().unwrap_or(0)).collect()
    }

    /// Insists that the open page shows these rounds of `trace` as an ITF file has them, which is made by playing
    /// each round in full.
    fn assert_agrees_with_itf(&mut self, folder: &Folder, trace: &str, rounds: &str) {
        folder.json(&format!("replay {trace} --rounds {rounds} --itf twin.itf.json"), 0);
        let states =
            decoded(&serde_json::from_str::<Value>(&folder.read("twin.itf.json")).unwrap()["states"]);
        let mut sent = None;
        for state in states.as_array().unwrap() {
            let shown = self.eval(&format!("({READ_ROUND})({})", state["round"]));
            let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
            let processes = state["processes"].as_object().unwrap();
            for (name, process) in processes {
                let (cells, place) = (&shown[name], format!("{trace}, round {}, {name}", state["round"]));
                let pairs = process["obsList"].as_array().unwrap().iter();
                let observations: Vec<_> = pairs.map(|pair| format!("({},{})", pair[0], pair[1])).collect();
                let mut expected = ["phase", "id", "level", "estimate", "nextFreshId"]
                    .map(|field| text(&process[field]))
                    .to_vec();
                expected.extend([observations.join(" "), text(&process["message"])]);
                assert_eq!(json!(cells.as_array().unwrap()[3..10]), json!(expected), "{place}");
                let event = text(&process["event"]).replace('-', " ").replace("quiet", "");
                assert_eq!(text(&cells[2]).split(':').next().unwrap(), event, "{place}");
                let earlier = sent.map(|states: &Value| &states[name]["message"]);
                assert!(earlier.is_none_or(|message| *message == cells[1]), "{place}");
            }
            sent = Some(&state["processes"]);
        }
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
           [91, 106, 121].map((y) => [...canvas.getContext('2d').getImageData(canvas.width * 20.5 / 40, y, 1, 1).data]) }",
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
    assert!(folder.read("page.html").len() < 2_000_000);
    page.press("v");
    let groups = ["leader 0", "process 1", "process 2", "226 processes", "38 processes"];
    assert_eq!((page.round(), page.texts("#graph [font-weight]")), (72, groups.map(String::from).into()));
    assert_eq!(page.texts("#lane-names div"), ["0", "1", "265 processes"]);
    // The page and the figures each make their own groups.
    for round in [0, 22, 24, 63, 72, 180] {
        page.open(&folder.path("page.html"), &format!("#round={round}"));
        let mut shown = page.texts("#graph text");
        folder.json(&format!("replay wrong.json --round {round} --graph graph.svg"), 0);
        page.open(&folder.path("graph.svg"), "");
        let mut drawn = page.texts("text");
        shown.sort();
        drawn.sort();
        assert_eq!(shown, drawn, "round {round}");
    }
    page.open(&folder.path("page.html"), "#round=72");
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

/// The page stores only the ends of strides, and finds what is relayed in between.
#[test]
fn every_round_is_shown_as_it_was_played() {
    let Some(mut page) = Browser::start() else { return };
    let folder = Folder::new();
    traces::missed_reset(&folder);
    traces::wrong_count(&folder);
    traces::shifting(&folder);
    for (trace, rounds) in [("fault.json", "0.."), ("wrong.json", "64..74"), ("shifting.json", "130..230")] {
        page.show(&folder, trace, "");
        page.assert_agrees_with_itf(&folder, trace, rounds);
    }
    page.show(&folder, "shifting.json --rounds 203..217", "");
    page.assert_agrees_with_itf(&folder, "shifting.json", "203..217");
    for model in traces::MODELS {
        traces::path(&folder, model);
        page.show(&folder, "path.json", "");
        page.assert_agrees_with_itf(&folder, "path.json", "0..24");
    }
    page.assert_self_contained();
}

#[test]
fn the_rounds_are_counted_by_estimate_level_and_phase() {
    let Some(mut page) = Browser::start() else { return };
    let folder = Folder::new();
    traces::missed_reset(&folder);
    page.show(&folder, "fault.json", "");

    // The reset of round 16 deletes everything, and that of round 39 keeps level 1, finished in round 29.
    assert_eq!([1, 3, 4].map(|column| page.outlays(column)), [[1, 2], [16, 23], [16, 10]]);
    page.click("#outlays tr:nth-child(2)");
    assert_eq!((page.view(), page.round()), (Some((17, 39)), 17));
    assert_eq!(page.texts("#readout"), ["Round 17: level 1 at estimate 2 took 13 rounds"]);
    page.click("#by-level");
    assert_eq!([1, 3, 4].map(|column| page.outlays(column)), [[1, 2], [29, 10], [16, 10]]);
    page.click("#by-phase");
    assert_eq!(page.texts("#outlays td:first-child"), ["begin", "vht", "ack", "wait", "reset"]);
    assert_eq!(page.outlays(3), [3, 11, 11, 8, 6]);
}

#[test]
fn a_long_run_makes_a_small_page_that_zooms_to_one_round() {
    let Some(mut page) = Browser::start() else { return };
    let folder = Folder::new();
    let found = folder.json("search --n 16 --seed 1 --evaluations 40", 0);
    folder.write("long.json", folder.read(found["trace"].as_str().unwrap()));
    let rounds = found["worst_rounds"].as_u64().unwrap();
    page.show(&folder, "long.json", "#round=70000");
    let drawn = page.eval(
        "new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now()))))",
    );
    let html = folder.read("page.html");
    println!("{rounds} rounds in {} bytes, drawn after {:.0} ms", html.len(), drawn.as_f64().unwrap());
    assert!(rounds > 70_000 && html.len() < 2_000_000, "{rounds} rounds in {} bytes", html.len());
    assert_eq!((page.round(), page.outlays(3).iter().sum::<u64>()), (70_000, rounds));

    (0..12).for_each(|_| page.press("+"));
    assert_eq!(page.view(), Some((70_000, 70_000)));
    page.press("ArrowRight");
    page.press("-");
    assert_eq!(page.view(), Some((70_000, 70_002)));
    page.click_across("#track", 0.9);
    assert_eq!(page.round(), 70_002);
    page.click("#zoom-all");
    assert_eq!(page.view(), None);
    page.drag_across("#whole", 0.25, 0.5);
    let (first, last) = page.view().unwrap();
    assert!(first.abs_diff(rounds / 4) < rounds / 100 && last.abs_diff(rounds / 2) < rounds / 100);
    page.scroll("#track", 0.001, (0, -150));
    page.wait_until(&format!("!document.querySelector('#link').href.endsWith('{last}')"));
    let (near, far) = page.view().unwrap();
    assert!(near - first < 100 && (far - near).abs_diff((last - first) / 2) <= 1, "{near}..{far}");

    // Only the levels in view are drawn, and the first appear when the pane is scrolled to them.
    assert!(!page.texts("#trees .faint").contains(&"L1".to_owned()));
    page.eval("document.querySelector('#trees').scrollTop = 0");
    page.wait_until(
        "[...document.querySelectorAll('#trees .faint')].some((name) => name.textContent === 'L1')",
    );

    let mut data = page.eval("JSON.parse(document.querySelector('#run').textContent)");
    let [seam, resumes] = [1, 2].map(|reel| data["reels"][reel]["first"].as_u64().unwrap());
    page.assert_agrees_with_itf(&folder, "long.json", &format!("{}..{}", seam - 10, seam + 20));
    folder.json(&format!("replay long.json --rounds {seam}..{} --csv events.csv", seam + 200), 0);
    let event: u64 =
        folder.read("events.csv").lines().nth(1).unwrap().split(',').next().unwrap().parse().unwrap();
    page.open(&folder.path("page.html"), &format!("#round={}", seam - 1));
    page.settle();
    assert_eq!(page.rounds_after(Browser::press, ["e"]), [event]);

    // The same page, had there been no room for its second reel.
    data["reels"].as_array_mut().unwrap().remove(1);
    let line = html.lines().find(|line| line.starts_with("<script id=\"run\"")).unwrap();
    folder.write(
        "page.html",
        html.replace(line, &format!("<script id=run type=application/json>{data}</script>")),
    );
    page.open(&folder.path("page.html"), &format!("#round={}", resumes - 1));
    assert!(page.texts(".gap #gap")[0].ends_with(&format!(
        "--rounds {}..{}",
        resumes - 5001,
        resumes + 4999
    )));
    assert_eq!(page.rounds_after(Browser::press, ["ArrowRight"]), [resumes]);
    assert_eq!(page.texts(".gap #gap"), [""; 0]);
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

#[test]
fn invariants_and_goals_are_shown_as_text() {
    let Some(mut page) = Browser::start() else { return };
    let folder = Folder::new();
    traces::path(&folder, "paper");
    let invariant = "leader.level < 2 && '</script><img src=x onerror=hit=1>' != ''";
    let claims = format!("--invariant \"{invariant}\" --reach 'leader.id > 0'");
    folder.json(&format!("replay path.json {claims} --html page.html --itf a.itf.json"), 1);
    page.open(&folder.path("page.html"), "");

    let lines = page.texts("#violations li");
    assert!(lines[0].starts_with("Reached after") && lines[1].starts_with("Violated after"), "{lines:?}");
    assert!(lines[1].contains(invariant), "{lines:?}");
    assert_eq!(page.eval("[typeof hit, document.images.length]"), json!(["undefined", 0]));
    let states = decoded(&serde_json::from_str::<Value>(&folder.read("a.itf.json")).unwrap()["states"]);
    assert_eq!(states.as_array().unwrap().last().unwrap()["violated"], json!(["invariant"]));
    page.assert_self_contained();
}
