//! One HTML file that shows a run. Everything on it is computed here; its scripts only choose what to show.

mod reel;
mod timeline;

use anyhow::{Result, ensure};
use serde::Serialize;

use super::playback::Recording;
use super::{Rounds, ensure_room, escape, svg};
use crate::VERSION;
use crate::report::run;
use crate::report::words::{count, number};
use reel::Reel;
use timeline::{Timeline, Tracks};

/// The most rounds times processes.
const MAX_STEPS: u64 = 1_000_000;
const MAX_MEGABYTES: usize = 128;

const BODY: &str = include_str!("body.html");
const STYLE: &str = include_str!("style.css");
const SCRIPT: &str = concat!(
    include_str!("data.js"),
    include_str!("panels.js"),
    include_str!("timeline.js"),
    include_str!("controls.js")
);
/// The browser itself then refuses every request.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

/// `Run` in data.js describes the fields.
#[derive(Serialize)]
struct Data {
    first: u64,
    names: Vec<String>,
    inputs: Option<Vec<u32>>,
    noun: &'static str,
    #[serde(flatten)]
    reel: Reel,
    timeline: Timeline,
}

/// Fails if a page cannot hold so many rounds of `n` processes.
pub fn ensure_page_fits(n: usize, rounds: &Rounds) -> Result<()> {
    let (most, first) = (MAX_STEPS / n as u64, *rounds.start());
    ensure!(
        rounds.end() - first <= most,
        "a page holds {} of {}, not {}; choose some, as in --rounds {first}..{}",
        count(most, "round"),
        count(n as u64, "process"),
        number(rounds.end() - first),
        first + most
    );
    Ok(())
}

pub fn page(recording: &Recording, rounds: &Rounds) -> Result<String> {
    let network = recording.network();
    let (mut reel, mut tracks) = (Reel::default(), Tracks::new(network.n()));
    recording.each_round(rounds, |playback| {
        reel.add(playback);
        tracks.add(playback);
        ensure_room(reel.bytes() + tracks.bytes(), MAX_MEGABYTES, rounds, playback.round())
    })?;
    let names = (0..network.n()).map(|process| network.name(process)).collect();
    let (inputs, noun) = (recording.run.setup().inputs.clone(), recording.play_to(0)?.history(0).noun());
    let data = Data { first: *rounds.start(), names, inputs, noun, reel, timeline: tracks.finish(recording) };
    let data = escape::script(&serde_json::to_string(&data)?);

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
    Ok(format!(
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
{BODY}<template id="blank"><svg {}></svg></template>
<script id="run" type="application/json">{data}</script>
<script type="module">
{SCRIPT}</script>
</body>
</html>
"#,
        summary.join("\n"),
        svg::ATTRIBUTES
    ))
}
