//! One HTML file that shows a run: an overview of all its rounds, and reels with the states in them.

mod reel;
mod shelf;
mod spending;
mod timeline;

use anyhow::Result;
use serde::Serialize;

use super::playback::Recording;
use super::scene::{MOST_CAPTIONED, phase_colour};
use super::{Rounds, ensure_room, escape};
use crate::VERSION;
use crate::report::run;
use crate::report::words::{self, count, number};
use crate::system::property::Label;
use reel::Reel;
use shelf::{Canister, Shelf};
use spending::{Attempt, Spending};
use timeline::{Lane, Tracks};

/// The most data, which leaves a page under 20 MB.
const MAX_MEGABYTES: usize = 19;
/// The part of that which the overview may take.
const MAX_OVERVIEW_MEGABYTES: usize = 10;

const BODY: &str = include_str!("body.html");
const STYLE: &str = include_str!("style.css");
const SCRIPT: &str = concat!(
    include_str!("data.js"),
    include_str!("reels.js"),
    include_str!("graph.js"),
    include_str!("tree.js"),
    include_str!("panels.js"),
    include_str!("timeline.js"),
    include_str!("zoom.js"),
    include_str!("spending.js"),
    include_str!("controls.js")
);
/// The browser itself then refuses every request.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

/// `Run` in data.js describes the fields.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Data {
    first: u64,
    last: u64,
    names: Vec<String>,
    inputs: Option<Vec<u32>>,
    has_leader: bool,
    noun: &'static str,
    notable: Vec<usize>,
    most_captioned: usize,
    phases: Vec<(&'static str, &'static str)>,
    lanes: Vec<Lane>,
    attempts: Vec<Attempt>,
    violations: Vec<Violation>,
    reels: Vec<Canister>,
}

/// A property that fails, or a goal that is reached.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Violation {
    round: u64,
    is_goal: bool,
    process: Option<usize>,
    text: String,
}

pub struct Page {
    pub html: String,
    /// What it had no room for.
    pub note: Option<String>,
}

pub fn page(recording: &Recording, rounds: &Rounds) -> Result<Page> {
    let data = Data::of(recording, rounds, MAX_MEGABYTES * 1_000_000)?;
    Ok(Page { html: document(recording, &serde_json::to_string(&data)?), note: data.shortfall() })
}

impl Data {
    /// The overview is always whole. The reels get what it leaves of the `room`, in bytes.
    fn of(recording: &Recording, rounds: &Rounds, room: usize) -> Result<Self> {
        let (network, setup) = (recording.network(), recording.run.setup());
        let (first, last) = (*rounds.start(), *rounds.end());
        let mut playback = recording.play_to(first.saturating_sub(1))?;
        let (mut tracks, mut spending) = (Tracks::new(network.n()), Spending::default());
        let (mut reel, mut shelf) = (Reel::new(&playback, setup), Shelf::new(recording, rounds, room));
        if first == 0 {
            tracks.start(&playback);
        }
        recording.stride_to(&mut playback, last, |playback| {
            tracks.add(playback);
            spending.add(playback);
            reel.add(playback);
            if reel.is_full() && playback.round() < last {
                shelf.add(std::mem::replace(&mut reel, Reel::new(playback, setup)))?;
            }
            ensure_room(tracks.bytes() + spending.bytes(), MAX_OVERVIEW_MEGABYTES, rounds, playback.round())
        })?;
        shelf.add(reel)?;

        let evidence = recording.run.evidence().iter().filter(|evidence| rounds.contains(&evidence.round));
        let violations = evidence.map(|evidence| Violation {
            round: evidence.round,
            is_goal: evidence.breach.label() == Label::Reached,
            process: evidence.breach.process,
            text: format!("{}: {}", evidence.breach.name(), words::breach(&evidence.breach, network)),
        });
        let (phases, lanes) = tracks.finish(&playback.notable);
        let mut data = Self {
            first,
            last,
            names: (0..network.n()).map(|process| network.name(process)).collect(),
            inputs: setup.inputs.clone(),
            has_leader: playback.turn(0).after.leader,
            noun: playback.history(0).noun(),
            notable: playback.notable.iter().copied().collect(),
            most_captioned: MOST_CAPTIONED,
            phases: phases.into_iter().map(|phase| (phase, phase_colour(phase))).collect(),
            lanes,
            attempts: spending.finish(recording.run),
            violations: violations.collect(),
            reels: Vec::new(),
        };
        data.reels = shelf.finish(serde_json::to_vec(&data)?.len());
        Ok(data)
    }

    fn shortfall(&self) -> Option<String> {
        let held: u64 = self.reels.iter().map(|reel| reel.last + 1 - reel.first).sum();
        (held <= self.last - self.first).then(|| {
            format!(
                "the timeline is whole, but the page has room for the graphs and states of only {} of its {}; \
                 --rounds A..B makes a page of others",
                number(held),
                count(self.last + 1 - self.first, "round")
            )
        })
    }
}

fn document(recording: &Recording, data: &str) -> String {
    let (network, data) = (recording.network(), escape::script(data));
    let (header, outcome) = (&recording.trace.header, recording.run.outcome());
    let title = escape::markup(&header.description);
    let mut facts = vec![
        format!("model {}", header.model.name),
        count(network.n() as u64, "process"),
        count(outcome.rounds, "round"),
    ];
    facts.extend(recording.run.world().leader().output().map(|answer| format!("output {answer}")));
    facts.extend(outcome.violations.is_empty().then(|| "no violation".to_owned()));
    let facts = escape::markup(&facts.join(" · "));
    let summary: Vec<_> =
        run::text(recording.run, &header.model, network).lines().map(escape::markup).collect();
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="mc version {VERSION}">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{STYLE}</style>
</head>
<body>
<header><h1>{title}</h1><details><summary>Report: {facts}</summary><pre>{}</pre></details></header>
{BODY}<script id="run" type="application/json">{data}</script>
<script type="module">
{SCRIPT}</script>
</body>
</html>
"#,
        summary.join("\n")
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::model::Model;
    use crate::network::{Graph, Network, Topology};
    use crate::system::{Bounds, Run, Setup};
    use crate::trace::Trace;

    #[test]
    fn a_page_without_room_for_every_reel_keeps_the_overview_and_both_ends() {
        let network = Network::from_rounds(20, [Graph::new((1..20).map(|p| (p - 1, p)))]);
        let (model, budget) = (Model::load("paper").unwrap(), Budget::unlimited());
        let mut run = Run::new(&Setup::new(20, model.rules, Topology::Connected, Bounds::default()).unwrap());
        run.play(&network, u64::MAX, &budget).unwrap();
        let trace = Trace::of(&run, network, &model, String::new());
        let (recording, last) =
            (Recording { trace: &trace, run: &run, budget: &budget }, run.outcome().rounds);
        let bytes = |data: &Data| serde_json::to_vec(data).unwrap().len();

        let whole = Data::of(&recording, &(0..=last), usize::MAX).unwrap();
        assert!(whole.reels.windows(2).all(|pair| pair[0].last + 1 == pair[1].first));
        assert_eq!(whole.shortfall(), None);

        let room = bytes(&whole) - 1000;
        let part = Data::of(&recording, &(0..=last), room).unwrap();
        assert!(bytes(&part) <= room && part.shortfall().is_some());
        assert_eq!((part.reels[0].first, part.reels.last().unwrap().last), (0, last));
        assert_eq!(serde_json::json!(part.lanes), serde_json::json!(whole.lanes));
    }
}
