//! The part of a state that an expression reads, as a few numbers. The expression sees nothing else.

use std::collections::{BTreeSet, HashMap};

use cel::Value;
use smallvec::{SmallVec, smallvec};

use super::types::Usage;
use super::variables::{Reading, VARIABLES};
use crate::protocol::{Ledger, Process};

/// n, the leader's values, and the values of each non-leader, in ascending order of those.
pub type Projection = SmallVec<[u32; 32]>;
type Row = SmallVec<[u32; 4]>;

/// Turns variables into numbers. Structures are numbered in the order in which they are first seen.
#[derive(Default)]
struct Encoder<'a> {
    seen: Vec<(usize, &'a Ledger)>,
}

impl<'a> Encoder<'a> {
    fn row(&mut self, process: &'a Process, variables: &BTreeSet<usize>) -> Row {
        variables.iter().map(|&variable| self.code(process, variable)).collect()
    }

    fn code(&mut self, process: &'a Process, variable: usize) -> u32 {
        match VARIABLES[variable].reading {
            Reading::Number(value) => value(process),
            Reading::Flag(value) => value(process).into(),
            Reading::Word(words, value) => {
                let own = value(process);
                words.iter().position(|&word| word == own).expect("every word is listed") as u32
            }
            Reading::Structure(is_same) => {
                let own: &Ledger = process.ledger();
                let is_it = |&(kind, other): &(usize, &Ledger)| {
                    kind == variable && (std::ptr::eq(own, other) || is_same(own, other))
                };
                self.seen.iter().position(is_it).unwrap_or_else(|| {
                    self.seen.push((variable, own));
                    self.seen.len() - 1
                }) as u32
            }
        }
    }
}

/// The leader comes first in `processes`.
pub fn project<'a>(usage: &Usage, mut processes: impl ExactSizeIterator<Item = &'a Process>) -> Projection {
    let (mut encoder, mut projection) = (Encoder::default(), smallvec![processes.len() as u32] as Projection);
    processes.next().inspect(|leader| projection.extend(encoder.row(leader, &usage.of_leader)));
    if !usage.of_others.is_empty() {
        let mut rows: SmallVec<[Row; 5]> =
            processes.map(|process| encoder.row(process, &usage.of_others)).collect();
        rows.sort_unstable();
        rows.iter().for_each(|row| projection.extend_from_slice(row));
    }
    projection
}

/// The values of `n`, `leader` and `processes`.
pub fn bindings(usage: &Usage, projection: &Projection) -> [(&'static str, Value); 3] {
    let (n, mut codes) = (i64::from(projection[0]), projection[1..].iter());
    let process = |number: i64| {
        let variables = if number == 0 { &usage.of_leader } else { &usage.of_others };
        let field = |(&variable, &code): (&usize, &u32)| {
            let value = match VARIABLES[variable].reading {
                Reading::Flag(_) => Value::Bool(code != 0),
                Reading::Word(words, _) => words[code as usize].into(),
                Reading::Number(_) | Reading::Structure(_) => Value::Int(code.into()),
            };
            (VARIABLES[variable].name, value)
        };
        // No expression can name this field. It makes `p == q` mean the same process, whatever else is read.
        let identity = ("#", Value::Int(number));
        Value::from(variables.iter().zip(&mut codes).map(field).chain([identity]).collect::<HashMap<_, _>>())
    };
    let processes: Vec<Value> = (0..n).map(process).collect();
    [("n", Value::Int(n)), ("leader", processes[0].clone()), ("processes", processes.into())]
}

/// For each process that is read, its number and those of its variables in words.
pub fn describe<'a>(usage: &Usage, processes: impl Iterator<Item = &'a Process>) -> Vec<(usize, String)> {
    let mut encoder = Encoder::default();
    let mut describe = |(p, process): (usize, &'a Process)| {
        let phrase = |&variable: &usize| {
            let (name, code) = (VARIABLES[variable].name, encoder.code(process, variable));
            match VARIABLES[variable].reading {
                Reading::Number(_) => format!("{name} {code}"),
                Reading::Flag(_) => format!("{name} {}", code != 0),
                Reading::Word(words, _) => format!("{name} '{}'", words[code as usize]),
                Reading::Structure(_) => format!("{name} #{}", code + 1),
            }
        };
        let variables = if p == 0 { &usage.of_leader } else { &usage.of_others };
        (!variables.is_empty()).then(|| (p, variables.iter().map(phrase).collect::<Vec<_>>().join(", ")))
    };
    processes.enumerate().filter_map(&mut describe).collect()
}
