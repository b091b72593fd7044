//! Users' own questions: invariants, goals, every violation, continuations and tables.

mod common;

use std::fs;

use common::{Folder, project_file};
use serde_json::{Value, json};

const SMALL: &str = "check --n 3 --levels 2";
const PATH: &str = r#"{"n": 3, "rounds": [[[0, 1], [1, 2]]]}"#;

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn saved(folder: &Folder, path: &Value) -> Value {
    serde_json::from_str(&folder.read(text(path))).unwrap()
}

fn failed(property: &str, round: u64) -> Value {
    json!({ "property": property, "round": round })
}

fn manual(page: &str) -> String {
    fs::read_to_string(project_file(&format!("docs/{page}.md"))).unwrap()
}

/// The cells of each row of the table whose heading begins like this.
fn rows(page: &str, heading: &str) -> Vec<Vec<String>> {
    let cells = |row: &str| {
        let cells = row.trim_matches('|').split(" | ");
        cells.map(|cell| cell.trim().trim_matches('`').replace(r"\|", "|")).collect()
    };
    let page = manual(page);
    let table = page.lines().skip_while(|line| !line.starts_with(heading)).skip(2);
    let rows: Vec<_> = table.take_while(|line| line.starts_with('|')).map(cells).collect();
    assert!(!rows.is_empty(), "no table begins with {heading}");
    rows
}

#[test]
fn a_goal_is_reached_in_the_round_in_which_its_negation_fails() {
    for (goal, round) in [
        ("leader.estimate == 2", Some(9)),
        ("leader.estimate == 4", None),
        ("leader.next_fresh_id == 14", Some(34)),
        ("processes.exists(p, p.phase == 'error' && p.id >= 6)", Some(12)),
        ("leader.phase == 'begin'", Some(0)),
    ] {
        for engine in ["fast", "stateright"] {
            let folder = Folder::new();
            let asked = folder.json(&format!("{SMALL} --engine {engine} --reach \"{goal}\""), 0);
            assert_eq!([&asked["reached"], &asked["worst_rounds"]], [&json!(round), &json!(108)], "{goal}");
            let replayed = folder.json(&format!("replay {}", text(&asked["trace"])), 0);
            assert_eq!(
                [&replayed["reached"], &replayed["rounds"]],
                [&json!(round), &json!(round.unwrap_or(108))]
            );
            assert_eq!(replayed["violations"], json!([]));

            let negated = format!("{SMALL} --engine {engine} --invariant \"!({goal})\"");
            let checked = folder.json(&negated, round.is_some().into());
            assert_eq!(
                checked["violations"],
                json!(Vec::from_iter(round.map(|round| failed("invariant", round))))
            );
            assert_eq!(
                checked["properties"]["invariant"],
                if round.is_some() { "violated" } else { "holds" }
            );
            folder.json("replay mc-out", 0);
        }
    }
}

#[test]
fn the_questions_of_the_manual_have_its_answers() {
    for row in rows("questions", "| Question |") {
        let [_, flag, expression, answer] = &row[..] else { panic!("{row:?}") };
        let ran = Folder::new().mc(&format!("{SMALL} {flag} \"{expression}\" --json"));
        let checked: Value = serde_json::from_str(&ran.stdout).unwrap();
        let round = checked["reached"].as_u64().or(checked["violations"][0]["round"].as_u64());
        let otherwise = if flag == "--reach" { "Never" } else { "Holds" };
        assert!(ran.code < 2, "{expression}: {checked}");
        assert_eq!(
            round.map_or(otherwise.to_owned(), |round| format!("Round {round}")),
            *answer,
            "{expression}"
        );
    }
}

#[test]
fn a_failed_invariant_is_explained_shrunk_and_shown() {
    let folder = Folder::new();
    let flags = "check --n 4 --levels 2 --invariant 'processes.all(p, p.estimate < 2)'";
    let report = folder.mc(flags).stdout;
    for part in
        ["`processes.all(p, p.estimate < 2)` is false", "the leader: estimate 2", "turns off dead-estimates"]
    {
        assert!(report.contains(part), "{part} in\n{report}");
    }
    let checked = folder.json(flags, 1);
    assert_eq!(
        checked["reductions_off"],
        json!([{ "reduction": "dead-estimates", "because": "`invariant`" }])
    );
    assert_eq!(saved(&folder, &checked["shrunk_trace"])["n"], 3);
    let trace = text(&checked["trace"]);
    assert_eq!(folder.json(&format!("shrink {trace} --property invariant"), 0)["after"]["n"], 3);
    folder.json(&format!("replay {trace} --csv events.csv --html page.html --itf run.itf.json"), 0);
    assert!(folder.read("events.csv").contains("\"violation\",\"invariant: `processes.all("));
    assert!(folder.read("page.html").contains("invariant: `processes.all("));
}

#[test]
fn a_model_file_names_its_own_properties() {
    let folder = Folder::new();
    let claims = "[invariants]\nsmall = 'leader.estimate < 2'\nsane = 'leader.id >= 0'\n[reach]\nlate = 'leader.level == 2'";
    folder.write("mine.toml", format!("format = 2\n{claims}"));
    let checked = folder.json(&format!("{SMALL} --model mine.toml --reach 'leader.estimate == 4'"), 1);
    assert_eq!(checked["violations"], json!([failed("small", 9)]));
    assert_eq!(
        [&checked["goals"], &checked["reached"]],
        [&json!({ "late": 15, "reach": null }), &Value::Null]
    );

    let chosen = folder.json(&format!("{SMALL} --model mine.toml --property sane --invariant true"), 0);
    let statuses = ["small", "sane", "invariant", "view"].map(|name| &chosen["properties"][name]);
    assert_eq!(statuses, ["unknown", "holds", "holds", "unknown"]);
    folder.refuses(&format!("{SMALL} --model mine.toml --property smal"), &["did you mean `small`?"]);

    folder.write("again.toml", folder.mc("models mine.toml").stdout);
    assert_eq!(folder.json(&format!("{SMALL} --model again.toml"), 1)["violations"], checked["violations"]);
    for (table, parts) in [
        ("[invariants]\nx = 'leader.lvl > 0'", ["the invariant `x`", "did you mean `level`?"]),
        ("[invariants]\nview = 'true'", ["`view`", "built-in"]),
        ("[reach]\n'../x' = 'true'", ["`../x`", "cannot name"]),
        ("[invariants]\nx = 'true'\n[reach]\nx = 'true'", ["two properties", "`x`"]),
    ] {
        folder.write("bad.toml", format!("format = 2\n{table}"));
        folder.refuses(&format!("{SMALL} --model bad.toml"), &["bad.toml", parts[0], parts[1]]);
    }
}

#[test]
fn runs_searches_and_replays_judge_every_round() {
    let folder = Folder::new();
    folder.write("path.json", PATH);
    // Only a round in the middle of a phase shows this.
    let middle = "\"leader.phase == 'vht' && leader.estimate == 2 && leader.rounds_left == 1\"";
    let run = folder.json(&format!("run --network path.json --reach {middle} --save run.json"), 0);
    assert_eq!(run["reached"].as_u64(), run["resets"][0][0].as_u64().map(|reset| reset + 2));
    assert_eq!(folder.json("replay run.json --model repaired", 0)["reached"], run["reached"]);

    let added = folder.json("replay run.json --invariant 'leader.estimate < 2'", 1);
    assert_eq!(
        [&added["reproduced"], &added["violations"][0]["round"]],
        [&json!(true), &run["resets"][0][0]]
    );
    folder.json("replay run.json --invariant 'leader.estimate < 3'", 0);
    folder.write("forged.json", folder.read("run.json").replace("rounds_left == 1", "rounds_left == 2"));
    folder.json("replay forged.json", 4);

    let search = "search --n 8 --seed 1 --evaluations 100";
    let found = folder.json(&format!("{search} --invariant 'leader.estimate < 8'"), 1);
    assert_eq!(
        folder.json(&format!("replay {}", text(&found["trace"])), 0)["violations"],
        found["violations"]
    );
    let found = folder.json(&format!("{search} --reach {middle}"), 0);
    assert_eq!(folder.json(&format!("replay {}", text(&found["trace"])), 0)["rounds"], found["reached"]);
    assert_eq!([&found["verdict"], &found["violations"]], [&json!("none-found"), &json!([])]);
}

#[test]
fn a_mistake_or_a_failed_evaluation_gives_no_verdict() {
    let folder = Folder::new();
    folder.write("path.json", PATH);
    folder.json("run --network path.json --save run.json", 0);
    let commands =
        [SMALL, "run --network path.json", "replay run.json", "search --n 4 --evaluations 50", "table --n 3"];
    for (command, flag) in
        commands.iter().flat_map(|command| ["--invariant", "--reach"].map(|flag| (command, flag)))
    {
        folder.refuses(
            &format!("{command} {flag} 'leader.estimat == 2'"),
            &[flag, "`estimate`?", "\n         ^"],
        );
        let test = if flag == "--reach" { "==" } else { "!=" };
        let parts = ["divides by zero", "the leader has estimate 2"];
        folder.refuses(&format!("{command} {flag} '1 / (2 - leader.estimate) {test} 7'"), &parts);
    }
    folder.refuses("check --n any --invariant true", &["--invariant"]);
    folder.refuses("explore --n 3 --port 0 --reach true", &["--reach"]);
}

#[test]
fn all_violations_gives_the_earliest_round_and_a_trace_for_each_property() {
    let folder = Folder::new();
    let checked = folder.json(&format!("{SMALL} --model as-printed --all-violations"), 1);
    let expected = [failed("vht-agreement", 9), failed("defined", 22), failed("view", 34)];
    assert_eq!([&checked["violations"], &checked["shortest"]], [&json!(expected), &json!(true)]);
    for violation in expected {
        let replayed =
            folder.json(&format!("replay {}", text(&checked["traces"][text(&violation["property"])])), 0);
        assert!(replayed["violations"].as_array().unwrap().contains(&violation), "{replayed}");
    }
    let statuses = ["view", "estimate-agreement", "termination"].map(|name| &checked["properties"][name]);
    assert_eq!(statuses, ["violated", "holds", "unknown"]);

    let own = "--invariant 'leader.level < 2' --invariant 'leader.estimate < 2' --invariant true";
    let checked = folder.json(&format!("{SMALL} --all-violations {own}"), 1);
    assert_eq!(checked["violations"], json!([failed("invariant-2", 9), failed("invariant", 15)]));
    assert_eq!(
        [&checked["properties"]["invariant-3"], &checked["worst_rounds"]],
        [&json!("holds"), &Value::Null]
    );
    assert_eq!(folder.json(&format!("{SMALL} --all-violations"), 0)["worst_rounds"], 108);
}

#[test]
fn the_continuations_of_a_trace_begin_with_its_rounds() {
    let folder = Folder::new();
    let opening =
        |trace: &Value, rounds: usize| saved(&folder, trace)["rounds"].as_array().unwrap()[..rounds].to_vec();
    let worst = folder.json(SMALL, 0)["trace"].clone();
    for at in [0, 7, 60, 108] {
        let checked = folder.json(&format!("check --from {} --at {at}", text(&worst)), 0);
        assert_eq!([&checked["worst_rounds"], &checked["at"]], [108, at as u64]);
        assert_eq!(opening(&checked["trace"], at), opening(&worst, at));
    }

    // No broadcast can fail on a triangle, so only the rounds after it can bring a reset.
    folder.write("triangle.json", r#"{"n": 3, "rounds": [[[0, 1], [0, 2], [1, 2]]]}"#);
    folder.json("run --network triangle.json --levels 2 --model as-printed --save calm.json", 0);
    let calm = vec![json!([[0, 1], [0, 2], [1, 2]]); 12];
    for command in ["check", "check --engine stateright", "search --seed 1 --evaluations 500"] {
        let found = folder.json(&format!("{command} --from calm.json --at 12"), 1);
        assert!(found["violations"][0]["round"].as_u64() > Some(12), "{found}");
        assert_eq!(opening(&found["trace"], 12), calm);
        folder.json(&format!("{command} --from calm.json --at 12 --model paper"), 0);
    }
    folder.json("check --from calm.json", 0);
    let broken = folder.json("check --from @counterexamples/fault-1.json", 1);
    assert_eq!(broken["violations"], json!([failed("vht-agreement", 9)]));

    folder.refuses("check --from calm.json --at 1000", &["calm.json", "ends after round"]);
    folder.refuses("check --from calm.json --levels 1", &["the run ends after round"]);
    folder.refuses("check --from calm.json --n 4", &["3 processes"]);
    folder.refuses("check --from calm.json --topology paths", &["--from", "round 1"]);
    folder.refuses("check --n 3 --at 4", &["--from"]);
}

/// Runs a command in short spells, each by the command that the last has printed, after `between` has had its turn.
fn in_spells(folder: &Folder, command: &str, between: impl Fn()) -> Value {
    let mut command = command.to_owned();
    for spell in 0.. {
        let ran = folder.mc(&format!("{command} --time {}ms --json", 1 + 20 * spell));
        assert_ne!(ran.code, 2, "{command}: {}", ran.stderr);
        let answer: Value = serde_json::from_str(&ran.stdout).unwrap();
        let Some(resume) = answer["resume"].as_str() else {
            assert!(spell > 0, "{command} was never cut short");
            return answer;
        };
        command = resume.strip_prefix("mc ").unwrap().to_owned();
        between();
    }
    unreachable!()
}

#[test]
fn a_check_with_every_kind_of_question_resumes_to_the_same_answer() {
    let folder = Folder::new();
    folder.write("path.json", PATH);
    folder.json("run --network path.json --model as-printed --levels 3 --max-rounds 2 --save start.json", 3);
    let command = "check --from start.json --all-violations --reach 'leader.next_fresh_id == 20' \
        --invariant 'leader.estimate in [1, 2]' --invariant \"processes.all(p, p.phase != 'error' || p.id < 9)\"";
    let unbroken = folder.json(command, 1);
    let resumed = in_spells(&folder, command, || _ = fs::remove_file(folder.path("start.json")));
    for field in ["verdict", "violations", "shortest", "properties", "reached", "expressions", "at", "states"]
    {
        assert_eq!(resumed[field], unbroken[field], "{field}");
    }
}

#[test]
fn a_search_with_an_opening_and_an_invariant_resumes_to_the_same_answer() {
    let folder = Folder::new();
    folder.json("run --n 6 --adversary path --max-rounds 25 --save start.json", 3);
    let search = "search --from start.json --seed 3 --invariant 'leader.estimate in [1, 2, 4, 8, 16]'";
    let unbroken = folder.json(&format!("{search} --evaluations 150 --out whole"), 0);
    let begun = folder.json(&format!("{search} --evaluations 40"), 0);
    fs::remove_file(folder.path("start.json")).unwrap();
    let resumed =
        folder.json(&text(&begun["resume"])[3..].replace("--evaluations 40", "--evaluations 150"), 0);
    assert_eq!(saved(&folder, &resumed["trace"]), saved(&folder, &unbroken["trace"]));
    assert_eq!(saved(&folder, &resumed["trace"])["invariants"], unbroken["expressions"]);
    folder.refuses("search --resume --invariant true", &["--invariant is true"]);
}

#[test]
fn a_table_has_one_check_in_each_cell() {
    let folder = Folder::new();
    let table = folder.json("table --n 3..4 --levels 1..2", 0);
    let figures = table["rows"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| json!([row["n"], row["levels"], row["worst_rounds"]]));
    assert_eq!(Value::from_iter(figures), json!([[3, 1, 61], [3, 2, 108], [4, 1, 143], [4, 2, 262]]));
    assert!(!folder.path("mc-out").exists());

    folder.write("=a|b_%.toml", "format = 1\nextends = 'as-printed'");
    let print = |format: &str| {
        let ran = folder
            .mc(&format!("table --n 2,3 --levels end --model paper --model '=a|b_%.toml' --format {format}"));
        assert_eq!(ran.code, 1, "{}", ran.stderr);
        ran.stdout
    };
    assert!(print("markdown").ends_with("| =a\\|b\\_%.toml | 3 | vht-agreement fails in round 9 |\n"));
    assert!(
        print("csv").contains("\npaper,3,,pass,243,2,,,,")
            && print("csv").contains("\n'=a|b_%.toml,3,,violation,,")
    );
    assert!(print("latex").contains("  paper & 3 & 243 \\\\\n") && !print("latex").contains("b_%"));

    let cut = folder.mc("table --n 6 --levels 3 --time 50ms");
    assert!(
        cut.code == 3 && cut.stdout.contains("6  incomplete") && cut.stdout.contains("time limit"),
        "{}",
        cut.stdout
    );
    folder.refuses("table --n 5..7", &["n = 7"]);
    folder.refuses("table --n 4..3", &["3..4"]);
    folder.refuses("table --n 3 --block 2", &["--block has no meaning"]);
}

#[test]
fn the_cheap_cells_of_the_manuals_tables_are_those_that_mc_table_prints() {
    let folder = Folder::new();
    let worst = |flags: &str| -> Vec<String> {
        let table = folder.json(&format!("table {flags}"), 0);
        table["rows"].as_array().unwrap().iter().map(|row| row["worst_rounds"].to_string()).collect()
    };
    let is_cheap = |flags: &str| {
        ["--n 2", "--n 3"].iter().any(|n| flags.starts_with(n)) && !flags.contains("--levels 4")
    };
    for row in
        rows("faults", "| `mc table ...` |").iter().filter(|row| is_cheap(&row[0]) || row[0] == "--n 4")
    {
        assert_eq!(worst(&row[0]), [row[2].replace(',', "")], "{}", row[0]);
    }
    let mut extensions = rows("extensions", "| Model | Paper's bound | Exact, n = 3 |");
    extensions.retain(|row| row[0] != "union");
    let column = |at: usize| Vec::from_iter(extensions.iter().map(|row| row[at].clone()));
    assert_eq!(worst(&format!("--n 3 --inputs 0,1 --diameter 2 --model {}", column(0).join(","))), column(2));
    let page = manual("questions");
    let (command, printed) = page.split_once("```console\n$ mc ").unwrap().1.split_once('\n').unwrap();
    assert_eq!(folder.mc(command).stdout, printed.split_once("```").unwrap().0);
}
