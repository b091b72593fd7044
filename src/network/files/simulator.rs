//! The network files of the simulator by the paper's authors.
//!
//! `entity (input, x, y)` adds a process, `round k` starts a round, and `inter (from, to, multiplicity)` is one
//! direction of a link.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};

use super::rows::comment;
use super::{Notes, OPENING_LINES};
use crate::network::{Graph, MAX_ENTRIES, MAX_PROCESSES, Network};
use crate::text::excerpt;

/// For each sender and receiver, the multiplicity and the first line.
type Arcs = BTreeMap<(u32, u32), (usize, usize)>;

fn arguments<'t>(line: &'t str, keyword: &str) -> Option<Vec<&'t str>> {
    let inside = line.trim().strip_prefix(keyword)?.trim_start().strip_prefix('(')?.strip_suffix(')')?;
    Some(inside.split(',').map(str::trim).collect())
}

/// The numbered lines, without comments.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = (1..).zip(text.lines()).filter(|(_, line)| comment(line).is_none());
    let lines = lines.map(|(number, line)| (number, line.split('#').next().unwrap_or(line).trim()));
    lines.filter(|(_, line)| !line.is_empty())
}

pub fn recognises(text: &str) -> bool {
    let has = |line, keyword| arguments(line, keyword).is_some_and(|arguments| arguments.len() >= 3);
    lines(text).take(OPENING_LINES).any(|(_, line)| has(line, "entity") || has(line, "inter"))
}

#[derive(Default)]
struct Reader {
    inputs: Vec<u32>,
    rounds: Vec<Graph>,
    /// Those of the present round.
    arcs: Option<Arcs>,
    messages: usize,
}

impl Reader {
    fn entity(&mut self, input: &str) -> Result<()> {
        ensure!(self.inputs.len() < MAX_PROCESSES, "the limit is {MAX_PROCESSES} processes");
        self.inputs.push(whole(input)?);
        Ok(())
    }

    fn inter(&mut self, line: usize, [from, to, multiplicity]: [&str; 3]) -> Result<()> {
        let (arc, multiplicity) = ((whole(from)?, whole(to)?), whole(multiplicity)? as usize);
        let last = arc.0.max(arc.1);
        ensure!((last as usize) < self.inputs.len(), "there is no entity {last}; they are counted from 0");
        self.messages += multiplicity;
        ensure!(self.messages <= 2 * MAX_ENTRIES, "the limit is {MAX_ENTRIES} links");
        let arcs = self.arcs.as_mut().context("`inter` comes before the first `round`")?;
        arcs.entry(arc).or_insert((0, line)).0 += multiplicity;
        Ok(())
    }

    fn end_round(&mut self) -> Result<()> {
        let Some(arcs) = self.arcs.replace(Arcs::new()) else { return Ok(()) };
        let mut links = Vec::new();
        for (&(from, to), &(forth, line)) in &arcs {
            let back = arcs.get(&(to, from)).map_or(0, |back| back.0);
            ensure!(
                forth == back,
                "line {line}: round {} has a one-way link, of multiplicity {forth} from {from} to {to} but {back} \
                 back; the algorithm needs undirected links, so it cannot run on a directed network",
                self.rounds.len() + 1
            );
            links.extend(std::iter::repeat_n((from, to), if from <= to { forth } else { 0 }));
        }
        self.rounds.push(Graph::new(links));
        Ok(())
    }
}

fn whole(text: &str) -> Result<u32> {
    text.parse()
        .ok()
        .with_context(|| format!("{} is not a whole number from 0 to {}", excerpt(text), u32::MAX))
}

pub fn parse(text: &str, notes: &mut Notes) -> Result<Network> {
    let (mut reader, mut renumbered) = (Reader::default(), None);
    for (line, text) in lines(text) {
        let place = || format!("line {line}");
        // The position is not needed, and in some languages is written with decimal commas.
        if let Some([input, _, _, ..]) = arguments(text, "entity").as_deref() {
            reader.entity(input).with_context(place)?;
        } else if let Some(&[from, to, multiplicity]) = arguments(text, "inter").as_deref() {
            reader.inter(line, [from, to, multiplicity]).with_context(place)?;
        } else if let Some(Ok(round)) = text.strip_prefix("round").map(|rest| rest.trim().parse::<usize>()) {
            reader.end_round()?;
            renumbered = renumbered.or((round != reader.rounds.len() + 1).then_some(line));
        } else if reader.inputs.is_empty() && !text.starts_with("entity") {
            notes.push(format!("line {line}, {}, is taken as a title", excerpt(text)));
        } else {
            bail!(
                "line {line}: {} is none of `entity (input, x, y)`, `round k` and `inter (from, to, multiplicity)`",
                excerpt(text)
            );
        }
    }
    reader.end_round()?;
    let Reader { inputs, rounds, .. } = reader;
    ensure!(!inputs.is_empty() && !rounds.is_empty(), "the file needs at least one `entity` and one `round`");
    notes.push("the positions of the entities are dropped".to_owned());
    if let Some(line) = renumbered {
        notes.push(format!(
            "the round in line {line} is out of sequence; rounds are taken in the file's order"
        ));
    }
    let leaders: Vec<_> = (0..inputs.len()).filter(|&p| inputs[p] == 0).collect();
    match leaders.len() {
        0 => notes.push(
            "the file has no leader, for no entity has input 0; only the leaderless model needs none"
                .to_owned(),
        ),
        1 => {}
        many => notes
            .push(format!("the file has {many} leaders, but only one leads here; the others are ordinary")),
    }
    let network = Network::from_rounds(inputs.len(), rounds);
    Ok(Network { inputs: Some(inputs), ..network }.led_by(leaders.first().copied().unwrap_or(0)))
}
