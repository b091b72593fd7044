//! Mistakes and their marks, values against the variables, and random expressions for other modules' tests.

use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

use super::variables::Reading;
use super::*;
use crate::protocol::{Estimate, Label, Mark, Phase};

/// A leader, and non-leaders with these estimates, of whom the last has failed.
fn processes(estimates: &[u32]) -> Vec<Process> {
    let new = |is_leader| Process::new(Label::new(0, is_leader), &Rules::default());
    let others = estimates.iter().map(|&estimate| Process { estimate: Estimate(estimate), ..new(false) });
    let mut all: Vec<Process> = std::iter::once(new(true)).chain(others).collect();
    all[estimates.len()].phase = Phase::Error { mark: Mark(1) };
    all
}

fn value(text: &str, estimates: &[u32]) -> Result<bool, String> {
    Expression::parse(text).unwrap().evaluate(processes(estimates).iter())
}

#[test]
fn expressions_have_the_values_that_cel_gives_them() {
    for text in [
        "n == 4 && size(processes) == n && processes.size() == 4",
        "leader.is_leader && processes.exists_one(p, p.is_leader) && leader in processes",
        "processes.filter(p, p != leader).all(p, p.estimate > leader.estimate)",
        "processes.exists(p, processes.exists(q, p != q && p.estimate == q.estimate))",
        "!processes.exists(p, processes.exists(q, p != q && p.id == 0 && q.id == 0))",
        "4 in processes.map(p, p.estimate) && !(3 in processes.map(p, p.estimate))",
        "processes.exists(p, p.phase == 'error' && p.message == \"error\" && p.message_level == 1)",
        "processes.all(p, p.vht == leader.vht && p.level_graph == leader.level_graph && p.vht_nodes == 2)",
        "[5, 7][leader.level] == 7 && -7 / 2 == -3 && 7 % 4 == 3 && !!true && [1] != [2]",
        "(leader.output == 0 ? leader.phase : 'wait') in ['begin', 'vht'] // a comment",
        "true || 1 / 0 == 1",
    ] {
        assert_eq!(value(text, &[2, 4, 2]), Ok(true), "{text}");
        assert_eq!(value(&format!("!({text}\n)"), &[2, 4, 2]), Ok(false), "{text}");
    }
}

#[test]
fn a_failed_evaluation_is_neither_true_nor_false() {
    for (text, cause) in [
        ("processes.all(p, 4 / (p.estimate - 2) != 7)", "it divides by zero"),
        ("processes.exists(p, 4 % (p.estimate - 2) == 7)", "it divides by zero"),
        ("9223372036854775807 + n > 0", "a number overflows 64 bits"),
        ("[1, 2][n] == 1", "an index is outside its list"),
    ] {
        assert_eq!(value(text, &[2, 4]), Err(cause.to_owned()), "{text}");
    }
}

#[test]
fn remembered_values_are_kept_apart_by_expression_and_by_n() {
    let [three, four] = ["n == 3", "n == 4"].map(|text| Expression::parse(text).unwrap());
    for estimates in [&[1, 1][..], &[1, 1, 1], &[1, 1]] {
        let values = [&three, &four].map(|expression| expression.evaluate(processes(estimates).iter()));
        assert_eq!(values, [Ok(estimates.len() == 2), Ok(estimates.len() == 3)]);
    }
}

#[test]
fn a_mistake_is_explained_and_its_place_marked() {
    for (text, place, words) in [
        ("leader.estimat == 2", "estimat", "did you mean `estimate`?"),
        ("leader.DiamEstimate == 2", "DiamEstimate", "did you mean `estimate`?"),
        ("leader.NextFreshID == 2", "NextFreshID", "did you mean `next_fresh_id`?"),
        ("laeder.id == 2", "laeder", "did you mean `leader`?"),
        ("estimate == 2", "estimate", "did you mean `leader.estimate`?"),
        ("leader.phase == error", "error", "in quotes"),
        ("leader.phase in ['wait', 'eror']", "'eror'", "did you mean `error`?"),
        ("processes.exist(p, true)", "exist(", "did you mean `exists`?"),
        ("processes.all(p, q.id == 1)", "q.id", "there is no name `q`"),
        ("processes.all(n, true)", "n, true", "not yet in use"),
        ("processes.all(p, p.id)", "id)", "must be true or false, but it is a number"),
        ("false && leader.level == 'two'", "== 'two'", "the types differ"),
        ("leader.phase < 2", "phase", "must be a number"),
        ("leader.vht == 'begin'", "== 'begin'", "only with another"),
        ("leader.estimate", "leader", "must be true or false"),
        ("leader.estimate < 2.5", "2.5", "whole numbers"),
        ("round < 5", "round", "no clock"),
        ("processes[1].id == 1", "[1]", "anonymous"),
        ("processes.filter(p, p.id > 1)[0].id == 1", "[0]", "anonymous"),
        ("processes.map(p, p.id) == [0, 1, 2]", "== [0", "anonymous"),
        ("(true ? [1] : processes.map(p, p.id))[0] == 1", "[0]", "anonymous"),
        ("true &&\n  leader.id = 1", "= 1", "CEL writes =="),
        ("true and false", "and", "CEL writes =="),
        ("leader.phase == 'wait", "'wait", "never closed"),
        ("leader.phase == ‘wait’", "‘wait", "not plain ASCII"),
        ("leader.id ==", "", "ends too soon"),
        (" ", " ", "empty"),
    ] {
        let message = Expression::parse(text).unwrap_err().to_string();
        let [first, line, mark] = message.lines().collect_vec()[..] else { panic!("{message}") };
        let marked: String = line.chars().skip(mark.len() - 1).collect();
        assert!(first.contains(words) && marked.starts_with(place), "{message}");
    }
}

#[test]
fn length_depth_and_work_have_limits() {
    let refusal = |text: String| Expression::parse(&text).unwrap_err().to_string();
    assert!(refusal("true || ".repeat(250) + "true").contains("at most 2000 characters"));
    for deep in [
        "(".repeat(900) + "true" + &")".repeat(900),
        "[".repeat(1999),
        "1+".repeat(990) + "1 > 0",
        "true?true:".repeat(190) + "true",
        "leader".to_owned() + &".a".repeat(990),
    ] {
        assert!(refusal(deep.clone()).contains("nests at most 32 deep"), "{}", refusal(deep));
    }
    assert_eq!(value(&("false || ".repeat(220) + "true"), &[1]), Ok(true));

    let cubic = "processes.all(p, processes.all(q, processes.all(r, p.id + q.id >= r.id)))";
    let is_affordable = |n| Expression::parse(cubic).unwrap().ensure_affordable(n).is_ok();
    assert_eq!([6, 64, 1000].map(is_affordable), [true, true, false]);
}

#[test]
fn the_manual_lists_every_variable() {
    let manual = include_str!("../../docs/questions.md");
    let rows = manual.lines().filter_map(|line| line.strip_prefix("| `")?.split(" | ").next()).join(" `");
    for variable in VARIABLES {
        assert!(format!("`{rows}").contains(&format!("`{}`", variable.name)), "{}", variable.name);
    }
}

pub fn variable_count() -> usize {
    VARIABLES.len()
}

/// A condition on the variable with this number, and perhaps on others. It is true of `processes`, or nearly so,
/// which makes the round in which it can first be met hard to guess.
pub fn draw(rng: &mut impl Rng, variable: usize, processes: &[&Process]) -> String {
    let at = rng.random_range(0..processes.len());
    let name = if at == 0 { "leader" } else { "p" };
    let mut atoms = vec![atom(rng, variable, name, processes[at], processes[0])];
    if rng.random_bool(0.7) {
        atoms.push(format!("{name}.phase == '{}'", processes[at].phase.name()));
    }
    if rng.random_bool(0.4) {
        let other = rng.random_range(0..VARIABLES.len());
        atoms.push(atom(rng, other, "leader", processes[0], processes[0]));
    }
    let atoms = atoms.join(" && ");
    match rng.random_range(0..4) {
        _ if at == 0 => atoms,
        0 => format!("size(processes.filter(p, {atoms})) == 2"),
        1 => format!("processes.exists_one(p, {atoms})"),
        _ => format!("processes.exists(p, p != leader && {atoms})"),
    }
}

fn atom(rng: &mut impl Rng, variable: usize, name: &str, process: &Process, leader: &Process) -> String {
    let field = VARIABLES[variable].name;
    match VARIABLES[variable].reading {
        Reading::Number(value) => {
            let test = ["==", "==", "==", ">", "<"].choose(rng).unwrap();
            format!("{name}.{field} {test} {}", value(process))
        }
        Reading::Flag(value) => format!("{name}.{field} == {}", value(process)),
        Reading::Word(_, value) => format!("{name}.{field} == '{}'", value(process)),
        Reading::Structure(_) if name == "leader" => {
            format!("processes.exists(q, q.{field} != leader.{field})")
        }
        Reading::Structure(is_same) => {
            format!("({name}.{field} == leader.{field}) == {}", is_same(process.ledger(), leader.ledger()))
        }
    }
}
