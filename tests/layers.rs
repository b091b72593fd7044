//! The modules of `src/` depend one way, and only `cli` knows clap.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use walkdir::WalkDir;

type Module = Vec<String>;
/// For each module, the siblings that it or anything inside it names.
type Uses = BTreeMap<Module, BTreeSet<Module>>;

/// Each module with its code, without comments and unit tests.
fn sources() -> BTreeMap<Module, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let files = WalkDir::new(&root).into_iter().map(|entry| entry.unwrap().into_path());
    let source = |file: std::path::PathBuf| {
        let relative = file.strip_prefix(&root).unwrap().with_extension("");
        let parts = relative.iter().map(|part| part.to_str().unwrap().to_owned());
        let text = std::fs::read_to_string(&file).unwrap();
        let lines = text.lines().take_while(|line| *line != "mod tests {");
        let code: Vec<_> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
        (parts.filter(|part| part != "mod").collect::<Module>(), code.join("\n"))
    };
    let sources =
        files.filter(|file| file.extension().is_some_and(|extension| extension == "rs")).map(source);
    sources.filter(|(module, _)| !module.iter().any(|part| part == "tests")).collect()
}

/// The words that are joined by `::` in `code`, with groups such as `a::{b, c::d}` multiplied out.
fn paths(code: &str) -> Vec<Vec<String>> {
    let (mut paths, mut groups, mut path) = (Vec::new(), Vec::<Vec<String>>::new(), Vec::new());
    for piece in code.replace("::", "§").split_inclusive(|c: char| !c.is_alphanumeric() && c != '_') {
        let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric() && c != '_');
        path.extend((!word.is_empty()).then(|| word.to_owned()));
        match &piece[word.len()..] {
            "§" => continue,
            "{" if word.is_empty() && !path.is_empty() => groups.push(path.clone()),
            end => {
                paths.extend((path.len() > 1 && !word.is_empty()).then(|| path.clone()));
                if end == "}" {
                    groups.pop();
                }
            }
        }
        path = groups.last().cloned().unwrap_or_default();
    }
    paths
}

/// The absolute form of a path in `module` that starts with `crate` or `super`.
fn absolute(module: &[String], path: &[String]) -> Option<Module> {
    match path.iter().take_while(|part| *part == "super").count() {
        0 => (path[0] == "crate").then(|| path[1..].to_vec()),
        ups => Some([&module[..module.len().checked_sub(ups)?], &path[ups..]].concat()),
    }
}

fn uses(sources: &BTreeMap<Module, String>) -> Uses {
    let mut uses = Uses::new();
    for (module, code) in sources {
        for target in paths(code).iter().filter_map(|path| absolute(module, path)) {
            let shared = module.iter().zip(&target).take_while(|(a, b)| a == b).count();
            if shared < module.len().min(target.len()) && sources.contains_key(&target[..=shared]) {
                uses.entry(module[..=shared].to_vec()).or_default().insert(target[..=shared].to_vec());
            }
        }
    }
    uses
}

/// What is left when modules that use nothing, or that nothing uses, are taken away again and again.
fn in_cycles(mut uses: Uses) -> Vec<String> {
    loop {
        let before = uses.clone();
        uses.values_mut().for_each(|used| used.retain(|other| before.contains_key(other)));
        uses.retain(|module, used| !used.is_empty() && before.values().any(|used| used.contains(module)));
        if uses == before {
            return uses.keys().map(|module| module.join("::")).collect();
        }
    }
}

#[test]
fn no_modules_import_each_other_in_a_cycle() {
    let uses = uses(&sources());
    assert!(uses[&vec!["cli".to_owned()]].contains(&vec!["api".to_owned()]));
    assert_eq!(in_cycles(uses), [""; 0]);
}

#[test]
fn a_cycle_is_found_however_it_is_written() {
    let sources = [
        ("a", ""),
        ("a/x", "use super::{Thing, y::{Other, More}};"),
        ("a/y", "fn f() { crate::a::z::g() }"),
        ("a/z", "use super::super::a::x;\nuse crate::b::Leaf;"),
        ("b", ""),
    ];
    let sources = sources.map(|(name, code)| (name.split('/').map(str::to_owned).collect(), code.to_owned()));
    assert_eq!(in_cycles(uses(&sources.into())), ["a::x", "a::y", "a::z"]);
}

#[test]
fn only_the_command_line_knows_clap_and_signals() {
    let knows =
        |code: &str| paths(code).iter().any(|path| path[0].starts_with("clap") || path[0] == "signal_hook");
    let knowing = sources().into_iter().filter(|(_, code)| knows(code));
    assert_eq!(
        knowing.map(|(module, _)| module[0].clone()).collect::<BTreeSet<_>>(),
        ["cli".to_owned()].into()
    );
}
