//! The finished reels of a page, packed. If there is no room for all, the most telling ones stay.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use anyhow::Result;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use itertools::Itertools;
use miniz_oxide::deflate::compress_to_vec_zlib;
use serde::Serialize;

use super::reel::Reel;
use crate::report::export::Rounds;
use crate::report::export::playback::Recording;

/// The first reel is left unpacked up to this length, so that the page is drawn as soon as it has loaded.
const MAX_PLAIN_BYTES: usize = 1_000_000;
const COMPRESSION_LEVEL: u8 = 4;

/// `Canister` in data.js describes the fields.
#[derive(Serialize)]
pub struct Canister {
    pub first: u64,
    pub last: u64,
    start: u64,
    events: Option<(u64, u64)>,
    packed: bool,
    reel: String,
}

/// The least is the first to go.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Worth {
    has_violation: bool,
    is_at_an_end: bool,
    has_reset: bool,
    /// Every second reel goes before any fourth, and so on, which leaves the rest evenly spread.
    roundness: u32,
    number: Reverse<usize>,
}

pub struct Shelf<'a> {
    recording: &'a Recording<'a>,
    rounds: &'a Rounds,
    room: usize,
    /// Each with the length of its JSON.
    canisters: BTreeMap<Worth, (Canister, usize)>,
    bytes: usize,
    added: usize,
}

impl<'a> Shelf<'a> {
    pub fn new(recording: &'a Recording, rounds: &'a Rounds, room: usize) -> Self {
        Self { recording, rounds, room, canisters: BTreeMap::new(), bytes: 0, added: 0 }
    }

    pub fn add(&mut self, reel: Reel) -> Result<()> {
        let (start, last, events) = (reel.start, reel.end, reel.events);
        let first = if self.added == 0 { *self.rounds.start() } else { start + 1 };
        let json = reel.into_json()?;
        let packed = self.added > 0 || json.len() > MAX_PLAIN_BYTES;
        let reel = if packed {
            STANDARD.encode(compress_to_vec_zlib(json.as_bytes(), COMPRESSION_LEVEL))
        } else {
            json
        };
        let canister = Canister { first, last, start, events, packed, reel };

        let (outcome, span) = (self.recording.run.outcome(), first..=last);
        let worth = Worth {
            has_violation: self
                .recording
                .run
                .evidence()
                .iter()
                .any(|evidence| span.contains(&evidence.round)),
            is_at_an_end: self.added == 0 || last == *self.rounds.end(),
            has_reset: outcome.resets.iter().any(|reset| span.contains(&reset.0)),
            roundness: self.added.trailing_zeros(),
            number: Reverse(self.added),
        };
        let bytes = serde_json::to_vec(&canister)?.len() + 1;
        self.added += 1;
        // One that could never fit must not push the others out.
        if bytes <= self.room {
            self.canisters.insert(worth, (canister, bytes));
            self.bytes += bytes;
            self.make_room();
        }
        Ok(())
    }

    /// Those that fit beside `other_bytes`, in the order of their rounds.
    pub fn finish(mut self, other_bytes: usize) -> Vec<Canister> {
        self.room = self.room.saturating_sub(other_bytes);
        self.make_room();
        self.canisters.into_values().map(|(canister, _)| canister).sorted_by_key(|kept| kept.first).collect()
    }

    fn make_room(&mut self) {
        while self.bytes > self.room
            && let Some((_, (_, bytes))) = self.canisters.pop_first()
        {
            self.bytes -= bytes;
        }
    }
}
