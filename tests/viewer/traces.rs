//! The runs that the tests of the page and of the other exports look at.
#![allow(dead_code, reason = "each test program uses its own part of this")]

use serde_json::json;

use crate::common::Folder;

pub const HOSTILE_NAMES: [&str; 6] =
    ["</script>", "=1+1", "<img src=x onerror=hit=1>", "<!--<script>", r#""];\N&lt;\"#, "@a,b;=2"];

/// Every built-in model that is not broken, with the flags that it needs.
pub const MODELS: [&str; 9] = [
    "paper",
    "uncongested",
    "simultaneous",
    "inputs --inputs 7,5,7",
    "optimized",
    "leaderless --inputs 7,5,7 --diameter 2",
    "union --block 2",
    "wide",
    "uncongested+simultaneous",
];

/// Saves `path.json`: the static path on three processes, with the leader at one end.
pub fn path(folder: &Folder, model: &str) {
    folder.write("network.json", r#"{"n": 3, "rounds": [[[0, 1], [1, 2]]]}"#);
    let ran = folder.mc(&format!("run --network network.json --model {model} --save path.json"));
    assert!(ran.code <= 1, "{}", ran.stderr);
}

/// Saves `fault.json`, in which process 2 misses the reset of round 16 and is revived by that of round 39.
pub fn missed_reset(folder: &Folder) {
    folder.json("run --network @tests/viewer/missed-reset.json --topology any --max-estimate 4 --max-rounds 39 --save fault.json", 1);
}

/// Saves `hostile.json`: a violation on a path whose processes, model and description all look like markup.
pub fn hostile(folder: &Folder) {
    let path: Vec<_> = (1..HOSTILE_NAMES.len()).map(|p| [p - 1, p]).collect();
    folder.write(
        "network.json",
        json!({ "n": HOSTILE_NAMES.len(), "names": HOSTILE_NAMES, "rounds": [path] }).to_string(),
    );
    folder.json("run --network network.json --model as-printed --max-rounds 30 --save hostile.json", 1);
    let mut trace: serde_json::Value = serde_json::from_str(&folder.read("hostile.json")).unwrap();
    trace["description"] = json!("</title></h1><script>hit=1</script>");
    trace["model"]["name"] = json!("</pre><img src=x onerror=hit=1>");
    folder.write("hostile.json", trace.to_string());
}

/// Saves `wrong.json`, in which 267 processes are counted as 2.
pub fn wrong_count(folder: &Folder) {
    folder.json("run --network @tests/data/wrong-count-267.json --save wrong.json", 1);
}

/// Saves `shifting.json`: a path of seven processes whose order changes in every round.
pub fn shifting(folder: &Folder) {
    let path =
        |step: usize| (1..7).map(|p| [((p - 1) * step + step / 2) % 7, (p * step + step / 2) % 7]).collect();
    let rounds: [Vec<_>; 7] = [1, 1, 1, 6, 1, 2, 3].map(path);
    folder.write("network.json", json!({ "n": 7, "rounds": rounds }).to_string());
    folder.json("run --network network.json --save shifting.json", 0);
}
