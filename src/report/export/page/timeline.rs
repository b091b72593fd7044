//! The phases, errors and resets of each process over the rounds of a page.

use std::collections::BTreeSet;

use serde::Serialize;
use smallvec::{SmallVec, smallvec};

use crate::collections::Interner;
use crate::protocol::{Event, Process};
use crate::report::export::playback::Playback;
use crate::report::export::scene::partition;

/// Up to this many lanes are all tall enough for a name.
const MOST_LABELLED: usize = 16;
/// No less than a passage or a mark takes in JSON.
const ENTRY_BYTES: usize = 40;

/// The number of a phase, or `None` for a non-leader that is in the same phase as the leader; then its rounds.
type Span = (Option<usize>, u64);

/// `Lane` in data.js describes the fields.
#[derive(Serialize)]
pub struct Lane {
    members: Vec<usize>,
    labelled: bool,
    #[serde(flatten)]
    track: Track,
}

#[derive(Clone, Default, PartialEq, Eq, Hash, Serialize)]
struct Track {
    /// So many spans, taken in turn from these two: a whole level of broadcasts is one passage.
    passages: Vec<(usize, SmallVec<[Span; 2]>)>,
    errors: Vec<u64>,
    resets: Vec<u64>,
    /// The span that may still grow.
    #[serde(skip)]
    open: Span,
}

impl Track {
    fn extend(&mut self, phase: Option<usize>, rounds: u64) {
        if rounds > 0 && phase != self.open.0 {
            self.close();
            self.open.0 = phase;
        }
        self.open.1 += rounds;
    }

    fn close(&mut self) {
        let span = std::mem::take(&mut self.open);
        match self.passages.last_mut() {
            _ if span.1 == 0 => {}
            Some((spans, cycle)) if *spans == 1 || cycle[*spans % 2] == span => {
                cycle.extend((*spans == 1).then_some(span));
                *spans += 1;
            }
            _ => self.passages.push((1, smallvec![span])),
        }
    }
}

/// The lanes in the making.
pub struct Tracks {
    tracks: Vec<Track>,
    phases: Interner<&'static str>,
}

impl Tracks {
    pub fn new(n: usize) -> Self {
        Self { tracks: vec![Track::default(); n], phases: Interner::default() }
    }

    pub fn bytes(&self) -> usize {
        let entries = |track: &Track| track.passages.len() + track.errors.len() + track.resets.len();
        ENTRY_BYTES * self.tracks.iter().map(entries).sum::<usize>()
    }

    /// Adds round 0.
    pub fn start(&mut self, playback: &Playback) {
        self.extend(playback.turns().map(|turn| turn.after), 1);
    }

    /// Adds a stride. Only its last round can change a phase.
    pub fn add(&mut self, playback: &Playback) {
        self.extend(playback.turns().map(|turn| turn.before), playback.round() - playback.stride().start());
        self.extend(playback.turns().map(|turn| turn.after), 1);
        for (track, turn) in self.tracks.iter_mut().zip(playback.turns()) {
            match turn.event {
                Event::Erred => track.errors.push(playback.round()),
                Event::Reset => track.resets.push(playback.round()),
                _ => {}
            }
        }
    }

    fn extend<'a>(&mut self, processes: impl Iterator<Item = &'a Process>, rounds: u64) {
        let mut leaders = None;
        for (track, process) in self.tracks.iter_mut().zip(processes) {
            let phase = process.phase.name();
            track.extend((leaders != Some(phase)).then(|| self.phases.insert_full(phase).0), rounds);
            leaders.get_or_insert(phase);
        }
    }

    /// The names of the phases, and the lanes. Of many processes, those with the same track share a lane, and
    /// the `notable` come first.
    pub fn finish(mut self, notable: &BTreeSet<usize>) -> (Vec<&'static str>, Vec<Lane>) {
        self.tracks.iter_mut().for_each(Track::close);
        let n = self.tracks.len();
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
        (self.phases.into_iter().collect(), lanes)
    }
}

#[cfg(test)]
mod tests {
    use std::iter::repeat_n;

    use proptest::prelude::*;

    use super::*;
    use crate::network::random::seeded;

    proptest! {
        #![proptest_config(seeded(256))]
        #[test]
        fn passages_spell_out_the_phase_of_every_round(
            spans in prop::collection::vec((prop::option::of(0..2usize), 0..3u64), 0..40),
        ) {
            let mut track = Track::default();
            spans.iter().for_each(|&(phase, rounds)| track.extend(phase, rounds));
            track.close();
            let rounds = |&(phase, rounds): &Span| repeat_n(phase, rounds as usize);
            let stored = track.passages.iter().flat_map(|(spans, cycle)| cycle.iter().cycle().take(*spans));
            prop_assert!(stored.flat_map(rounds).eq(spans.iter().flat_map(rounds)));
        }
    }
}
