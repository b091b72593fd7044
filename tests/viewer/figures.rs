//! The choices of what a tree shows, in every format, and TikZ as LaTeX compiles it.

use std::process::Command;

use serde_json::json;

use crate::common::Folder;
use crate::{decoded, read_json, tools, traces};

const WORST: &str = "replay @counterexamples/worst-8-found.json";

/// The text between each `before` and the next `after`.
fn cuts<'a>(text: &'a str, before: &str, after: &str) -> Vec<&'a str> {
    text.split(before).skip(1).map(|rest| rest.split(after).next().unwrap()).collect()
}

/// For each level, the ID and the true size of each node, as a DOT file has them.
fn sizes(folder: &Folder, arguments: &str) -> Vec<Vec<(String, String)>> {
    folder.json(&format!("replay {arguments} --vht sizes.dot --sizes"), 0);
    let dot = folder.read("sizes.dot");
    let level = |depth: usize| -> Vec<_> {
        let lines =
            dot.lines().filter(|line| line.starts_with(&format!("  n{depth}_")) && !line.contains("--"));
        lines
            .map(|line| (cuts(line, "label=<", "<")[0].to_owned(), cuts(line, "\">", "<")[0].to_owned()))
            .collect()
    };
    (0..).map(level).take_while(|level| !level.is_empty()).collect()
}

/// The sizes alone, as in "1 2 / 1 1 1".
fn spelt(levels: &[Vec<(String, String)>]) -> String {
    let level =
        |level: &Vec<(String, String)>| level.iter().map(|node| &*node.1).collect::<Vec<_>>().join(" ");
    levels.iter().map(level).collect::<Vec<_>>().join(" / ")
}

#[test]
fn every_format_shows_the_same_levels_edges_and_sizes() {
    let folder = Folder::new();
    // Nodes, black edges, red edges and sizes, as each format marks them.
    let formats = [
        ("svg", ["data-id", "stroke-width=\"1.6\"", "stroke=\"#d7191c\"", "#1f5fbf"]),
        ("dot", [" [label=", "weight=", "[color=", "#1f5fbf"]),
        ("tex", ["\\node[disc", "[black edge]", "[red edge]", "[true size"]),
    ];
    for (format, marks) in formats {
        let counts = |flags: &str| {
            folder.json(&format!("{WORST} --vht a.{format} {flags}"), 0);
            marks.map(|mark| folder.read(&format!("a.{format}")).matches(mark).count())
        };
        // Levels 2 to 4 have 5, 6 and 7 nodes, and each edge of a spanning tree gives at least two red ones.
        assert_eq!(counts("--levels 2..4"), [18, 13, 33, 0], "{format}");
        assert_eq!(counts("--levels 2..4 --hide-self-edges --sizes"), [18, 13, 20, 18], "{format}");
        assert_eq!(counts("--levels 19..99"), [8, 0, 0, 0], "{format}");
    }
}

#[test]
fn a_true_size_is_the_number_of_processes_that_ended_the_level_with_that_id() {
    let folder = Folder::new();
    folder.write("star.json", r#"{"n": 6, "rounds": [[[0, 1], [1, 2], [1, 3], [1, 4], [0, 5]]]}"#);
    for model in ["paper", "optimized", "wide", "union --block 2", "inputs --inputs 1,1,2,2,1,1"] {
        let run = folder.json(&format!("run --network star.json --model {model} --save run.json"), 0);
        let levels = sizes(&folder, "run.json");
        let total =
            |level: &Vec<(String, String)>| level.iter().map(|node| node.1.parse::<usize>().unwrap()).sum();
        assert!(levels.iter().map(total).all(|total: usize| total == 6), "{model}: {levels:?}");

        folder.json(&format!("replay run.json --rounds {} --itf end.itf.json", run["rounds"]), 0);
        let processes = decoded(&read_json(&folder, "end.itf.json")["states"][0]["processes"]);
        for (id, size) in levels.last().unwrap() {
            let holders = processes
                .as_object()
                .unwrap()
                .values()
                .filter(|process| json!(id.parse::<u32>().unwrap()) == process["id"]);
            assert_eq!(holders.count().to_string(), *size, "{model}, node {id}");
        }
    }

    // A view lacks the nodes that the process has not heard of.
    for model in ["uncongested", "uncongested+union --block 2"] {
        let run = folder.json(&format!("run --network star.json --model {model} --save run.json"), 0);
        let spelt = spelt(&sizes(&folder, &format!("run.json --round {}", run["finished"][3])));
        assert_eq!(spelt, "1 5 / 1 1 1 3 / 1 1 1 3 / 1 1 1 / 1", "{model}");
    }
}

#[test]
fn true_sizes_outlast_an_error_and_are_unknown_where_a_process_built_alone() {
    let folder = Folder::new();
    traces::missed_reset(&folder);
    // The leader waits in round 12, still holding the level that the reset of round 16 deletes.
    assert_eq!(spelt(&sizes(&folder, "fault.json --round 12")), "1 2 / 1 2");
    assert_eq!(spelt(&sizes(&folder, "fault.json --round 39 --process 2")), "1 2 / 1 2");
    assert_eq!(spelt(&sizes(&folder, "fault.json --round 39")), "1 2 / 1");

    let apart = "@counterexamples/fault-1-wrong-count.json --round 69 --process 2";
    assert_eq!(spelt(&sizes(&folder, apart)), "1 3 / 1 2 1 / ? ?");
}

/// Compiles a file in the folder, and returns the text of the PDF file, which must have one page.
fn compiled(folder: &Folder, name: &str) -> String {
    let run = |program: &str, arguments: &[&str]| {
        let output = Command::new(program).args(arguments).current_dir(folder.path("")).output().unwrap();
        let text = String::from_utf8_lossy(&output.stdout).into_owned();
        assert!(output.status.success(), "{program} {arguments:?}\n{text}");
        text
    };
    run("pdflatex", &["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", name]);
    let log =
        String::from_utf8_lossy(&std::fs::read(folder.path(format!("{name}.log"))).unwrap()).into_owned();
    assert!(
        !log.contains("Missing character") && !log.contains("Warning") && log.contains("(1 page"),
        "{log}"
    );
    run("pdftotext", &["-raw", &format!("{name}.pdf"), "-"])
}

#[test]
fn tikz_compiles_alone_and_in_a_paper_and_names_stay_text() {
    let has_tikz =
        || Command::new("kpsewhich").arg("tikz.sty").output().is_ok_and(|found| found.status.success());
    if tools::find(&["pdflatex"]).and(tools::find(&["pdftotext"])).is_none() || !has_tikz() {
        return tools::skip("pdflatex with TikZ, or pdftotext");
    }
    let folder = Folder::new();
    let names = ["a_b%c", r"\end{document}", "$#&~^^M", r#"<x>|"--"#, "}]\\\\[1]", "Zoë\n中ą"];
    let path: Vec<_> = (1..names.len()).map(|p| [p - 1, p]).chain([[1, 1], [1, 2]]).collect();
    folder.write("network.json", json!({ "n": names.len(), "names": names, "rounds": [path] }).to_string());
    folder.json("run --network network.json --model inputs --inputs 1,1,2,2,1,1 --save run.json", 0);
    folder.json(
        r"replay run.json --graph graph.tex --vht tree.tex --levels 3 --sizes --process '\end{document}'",
        0,
    );

    let text = compiled(&folder, "graph").replace(' ', "");
    for name in names[..5].iter().chain(&[r"\n[U+4E2D][U+0105]"]) {
        assert!(text.contains(name), "no `{name}` in\n{text}");
    }

    // Every letter that is passed to TeX as it is, as the names of a graph too large for captions.
    let letters: Vec<char> = (' '..='ſ').collect();
    let names: Vec<String> =
        letters.chunks(20).map(|chunk| format!("x{}x", String::from_iter(chunk))).collect();
    let path: Vec<_> = (1..names.len()).map(|p| [p - 1, p]).collect();
    folder.write("network.json", json!({ "n": names.len(), "names": names, "rounds": [path] }).to_string());
    folder.json("run --network network.json --max-rounds 1 --save run.json", 3);
    folder.json("replay run.json --graph letters.tex", 0);
    traces::wrong_count(&folder);
    folder.json("replay wrong.json --graph groups.tex", 0);
    folder.json(&format!("{WORST} --vht part.tex --levels 17.. --hide-self-edges --round 8790"), 0);
    let figures = ["tree", "letters", "groups", "part"].map(|name| format!(r"\input{{{name}}}")).concat();
    folder.write(
        "paper.tex",
        format!(r"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}\resizebox{{\linewidth}}{{!}}{{{figures}}} After\end{{document}}"),
    );
    let text = compiled(&folder, "paper").replace(' ', "");
    assert!(["input2", "226processes", "L19", "After"].iter().all(|part| text.contains(part)), "{text}");
}
