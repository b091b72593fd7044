//! What a figure shows of one round: its processes, in groups if they are many, and the links between them.

use std::collections::BTreeMap;
use std::hash::Hash;

use indexmap::IndexMap;

use super::playback::{Playback, Turn};
use crate::collections::FastHasher;
use crate::protocol::{Id, Phase};
use crate::report::words::{abridged, count};

/// More groups than this leave no room for a caption beside each. Up to this many processes are never
/// grouped, so each keeps its place from round to round.
pub const MOST_CAPTIONED: usize = 14;
const NAMES_LISTED: usize = 12;

pub struct Scene {
    /// In order of their first member.
    pub groups: Vec<Group>,
    /// For two groups, the smaller first, the number of links between their members.
    pub links: BTreeMap<(usize, usize), usize>,
}

/// Processes that sent the same message, and went from the same phase to the same phase.
pub struct Group {
    pub members: Vec<usize>,
    /// The name of its only member, or their number.
    pub title: String,
    /// The names of its first few members.
    pub names: String,
    /// The ID after the round, if the members share it.
    pub id: Option<Id>,
    /// The message sent, then the phase, and the ID if it is new.
    pub caption: Vec<String>,
    /// A phase or an ID is new.
    pub has_changed: bool,
    /// The phase after the round.
    pub phase: &'static str,
}

impl Scene {
    pub fn of(playback: &Playback) -> Self {
        let classes = classes(playback);
        let mut group_of = vec![0; playback.network.n()];
        for (group, members) in classes.iter().enumerate() {
            members.iter().for_each(|&process| group_of[process] = group);
        }
        let mut links = BTreeMap::new();
        for (a, b) in playback.graph().into_iter().flat_map(|graph| graph.links()) {
            let (a, b) = (group_of[a as usize], group_of[b as usize]);
            *links.entry((a.min(b), a.max(b))).or_default() += 1;
        }
        Self { groups: classes.into_iter().map(|members| Group::of(members, playback)).collect(), links }
    }
}

/// Like processes with the same neighbours, which leaves no link in doubt; or like processes whatever
/// their neighbours, if only that leaves room for captions.
fn classes(playback: &Playback) -> Vec<Vec<usize>> {
    let n = playback.network.n();
    if n <= MOST_CAPTIONED {
        return partition(n, |process| process);
    }
    let conduct = |process: usize| {
        let Turn { before, after, .. } = playback.turn(process);
        let notable = playback.notable.contains(&process).then_some(process);
        (notable, before.message(), before.phase.name(), after.phase.name())
    };
    // An ID plays no part in an error phase, where many old ones pile up.
    let ids = |process: usize| {
        let Turn { before, after, .. } = playback.turn(process);
        (!matches!(after.phase, Phase::Error { .. })).then_some((before.id(), after.id()))
    };
    let neighbours = |process| playback.graph().map(|graph| graph.neighbours(process).collect::<Vec<_>>());
    let twins = partition(n, |process| (conduct(process), ids(process), neighbours(process)));
    let alike = partition(n, |process| (conduct(process), ids(process)));
    if twins.len() > MOST_CAPTIONED && alike.len() <= MOST_CAPTIONED { alike } else { twins }
}

/// The numbers below `n`, grouped by `key`.
pub fn partition<K: Hash + Eq>(n: usize, key: impl Fn(usize) -> K) -> Vec<Vec<usize>> {
    let mut classes = IndexMap::<K, Vec<usize>, FastHasher>::default();
    (0..n).for_each(|process| classes.entry(key(process)).or_default().push(process));
    classes.into_values().collect()
}

impl Group {
    fn of(members: Vec<usize>, playback: &Playback) -> Self {
        let Turn { before, after, .. } = playback.turn(members[0]);
        let turns = || members.iter().map(|&process| playback.turn(process));
        let id = Some(after.id()).filter(|&id| turns().all(|turn| turn.after.id() == id));
        let old_id = Some(before.id()).filter(|&id| turns().all(|turn| turn.before.id() == id));

        let (old_phase, phase) = (before.phase.name(), after.phase.name());
        let mut state =
            if old_phase == phase { phase.to_owned() } else { format!("{old_phase} → {phase}") };
        if let Some((old, new)) = old_id.zip(id).filter(|(old, new)| old != new) {
            state += &format!(", ID {old} → {new}");
        }
        let sent = playback.graph().map(|_| format!("sent {}", before.message()));

        let name = |&process: &usize| playback.network.name(process);
        Self {
            title: match &members[..] {
                [only] if after.leader => format!("leader {}", name(only)),
                [only] => format!("process {}", name(only)),
                _ => count(members.len() as u64, "process"),
            },
            names: abridged(members.iter().map(name), ", ", NAMES_LISTED),
            id,
            caption: sent.into_iter().chain([state]).collect(),
            has_changed: old_phase != phase || turns().any(|turn| turn.before.id() != turn.after.id()),
            phase,
            members,
        }
    }
}

/// Cool while the protocol makes progress and warm while it recovers; all are light enough for black text.
pub fn phase_colour(phase: &str) -> &'static str {
    match phase {
        "begin" => "#d3ecc3",
        "vht" | "exchange" => "#cfe5f7",
        "ack" => "#8fc1e9",
        "error" => "#f4977e",
        "wait" => "#d9c8ec",
        "reset" => "#fbd55e",
        "output" => "#5fc49c",
        "undefined" => "#b0b0b0",
        _ => "#a9dfe0",
    }
}
