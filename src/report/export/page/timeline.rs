//! The phases, errors and resets of each process over the rounds of a page.

use serde::Serialize;

use crate::collections::Interner;
use crate::protocol::Event;
use crate::report::export::playback::{Playback, Recording};
use crate::report::export::scene::{partition, phase_colour};

/// Up to this many lanes are all tall enough for a name.
const MOST_LABELLED: usize = 16;
/// What a number takes in JSON, at most.
const NUMBER_BYTES: usize = 7;

/// The typedefs of data.js describe the fields. Rounds are counted from the page's first.
#[derive(Serialize)]
pub struct Timeline {
    phases: Vec<(&'static str, &'static str)>,
    lanes: Vec<Lane>,
    landmarks: Vec<Landmark>,
}

#[derive(Serialize)]
struct Lane {
    members: Vec<usize>,
    labelled: bool,
    #[serde(flatten)]
    track: Track,
}

#[derive(Clone, Default, PartialEq, Eq, Hash, Serialize)]
struct Track {
    /// Where each phase starts, and its number.
    spans: Vec<(usize, usize)>,
    errors: Vec<usize>,
    resets: Vec<usize>,
}

#[derive(Serialize)]
struct Landmark {
    frame: usize,
    kind: &'static str,
    text: String,
}

/// A timeline in the making.
pub struct Tracks {
    tracks: Vec<Track>,
    phases: Interner<&'static str>,
    landmarks: Vec<Landmark>,
    frames: usize,
}

impl Tracks {
    pub fn new(n: usize) -> Self {
        Self {
            tracks: vec![Track::default(); n],
            phases: Interner::default(),
            landmarks: Vec::new(),
            frames: 0,
        }
    }

    /// No less than the length of the JSON of its lanes.
    pub fn bytes(&self) -> usize {
        let numbers = |track: &Track| 2 * track.spans.len() + track.errors.len() + track.resets.len();
        NUMBER_BYTES * self.tracks.iter().map(numbers).sum::<usize>()
    }

    pub fn add(&mut self, playback: &Playback) {
        let frame = self.frames;
        self.frames += 1;
        for (track, turn) in self.tracks.iter_mut().zip(playback.turns()) {
            let phase = self.phases.insert_full(turn.after.phase.name()).0;
            if track.spans.last().is_none_or(|span| span.1 != phase) {
                track.spans.push((frame, phase));
            }
            match turn.event {
                Event::Erred => track.errors.push(frame),
                Event::Reset => track.resets.push(frame),
                _ => {}
            }
        }
        let mut mark = |kind, text| self.landmarks.push(Landmark { frame, kind, text });
        let leader = playback.turn(0);
        match leader.event {
            Event::Finished => mark("level", format!("L{}", leader.before.level().0)),
            Event::Reset => mark("reset", format!("The leader resets {}", leader.event_detail())),
            _ => {}
        }
        for (breach, sentence) in playback.breaches() {
            mark("violation", format!("{}: {sentence}", breach.property));
        }
    }

    /// Of many processes, those with the same track share a lane, and the leader and the blamed come first.
    pub fn finish(self, recording: &Recording) -> Timeline {
        let n = self.tracks.len();
        let notable = recording.notable();
        let stands_alone = |process: &usize| n <= MOST_LABELLED || notable.contains(process);
        let classes = partition(n, |process| (Some(process).filter(stands_alone), &self.tracks[process]));
        let all_labelled = classes.len() <= MOST_LABELLED;
        let lane = |members: Vec<usize>| Lane {
            labelled: all_labelled || notable.contains(&members[0]),
            track: self.tracks[members[0]].clone(),
            members,
        };
        let mut lanes: Vec<Lane> = classes.into_iter().map(lane).collect();
        lanes.sort_by_key(|lane| !lane.labelled);
        let phases = self.phases.iter().map(|&phase| (phase, phase_colour(phase))).collect();
        Timeline { phases, lanes, landmarks: self.landmarks }
    }
}
