//! Numbers members, and remembers their steps.
//!
//! A process and the judge's record of it change for different reasons, so their steps are remembered apart.
//! Each is then computed once, and not once for every partner.

use smallvec::{SmallVec, smallvec};

use super::choices::Row;
use super::futile;
use crate::check::canonical::{LastCut, drop_dead_state};
use crate::check::reduction::Reductions;
use crate::collections::{FastMap, Interner};
use crate::network::MAX_CHECKED_PROCESSES as MOST;
use crate::protocol::{Context, Event, Hearing, Mark, Message, Phase, Process};
use crate::system::{Deed, Ghost, LeaderEvent, Member, MemberRef, Property, Setup};

const REMEMBERED_UPDATES: usize = 1 << 16;

#[derive(PartialEq, Eq, Hash)]
struct Inbox {
    rounds: u32,
    /// The messages' numbers, sorted.
    messages: SmallVec<[u32; MOST]>,
}

/// The true nodes of a member and, sorted, of its neighbours.
#[derive(PartialEq, Eq, Hash)]
pub struct TrueNeighbours {
    pub own: Option<u32>,
    pub neighbours: SmallVec<[Option<u32>; MOST]>,
}

/// What reaches one member in a step, by the numbers of its parts.
#[derive(Clone, Copy)]
pub struct Delivery {
    inbox: u32,
    /// Only in the leader's begin round.
    true_neighbours: Option<u32>,
}

/// What the other members take from the leader's step.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct LeaderEffect {
    /// One more than the number of its [`LeaderEvent`]; 0 if there is none.
    followed: u32,
    /// One more than the number of its [`Deed`], where `same-build` is judged; else 0.
    deed: u32,
    ceiling: Option<Mark>,
}

#[derive(Clone, Copy)]
pub struct LeaderStep {
    pub member: u32,
    pub event: Event,
    /// The number of its [`LeaderEffect`].
    pub effect: u32,
}

/// What the inner loop needs of a process, kept small.
#[derive(Clone, Copy)]
pub struct Outline {
    pub message: u32,
    pub hearing: Hearing,
    pub sends_error: bool,
    pub is_waiting: bool,
    pub rounds_to_accept: Option<u32>,
    /// In an acknowledgment broadcast, the number of its VHT message.
    pub awaits: Option<u32>,
}

/// How much of a member is dead: see [`futile`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dead {
    OwnPart,
    Level,
    /// Also the judge's record of the level, which it would otherwise keep until the leader is alerted.
    LevelAndRecord,
}

/// A member, by the numbers of its parts.
struct Pair {
    process: u32,
    ghost: u32,
    /// For each kind of [`Dead`], the member without that.
    without: [Option<u32>; 3],
}

pub struct Members {
    context: Context,
    reductions: Reductions,
    last_cut: LastCut,
    /// Only where `same-build` is judged.
    deeds: Option<Interner<Deed>>,
    pairs: Vec<Pair>,
    /// For each process, its first ghost and the member that they make. Few have more than one.
    first_numbers: Vec<Option<(u32, u32)>>,
    numbers: FastMap<(u32, u32), u32>,
    processes: Interner<Box<Process>>,
    /// One for each process.
    outlines: Vec<Outline>,
    ghosts: Interner<Ghost>,
    messages: Interner<Message>,
    inboxes: Interner<Inbox>,
    /// A quicker way to the commonest inboxes.
    relays: FastMap<(u32, u32), u32>,
    neighbourhoods: Interner<TrueNeighbours>,
    followed: Interner<LeaderEvent>,
    effects: Interner<LeaderEffect>,
    rankings: FastMap<[u32; MOST], ([u32; MOST], Row)>,
    /// By process and inbox.
    leader_steps: FastMap<(u32, u32), (u32, Event, u32)>,
    /// By process, inbox and the leader's ceiling.
    follower_steps: FastMap<(u32, u32, Option<Mark>), (u32, Event)>,
    /// By process, whether only its own part is dead, and the leader's ceiling.
    remains: FastMap<(u32, bool, Option<Mark>), u32>,
    /// By member and true neighbours.
    watches: FastMap<(u32, u32), u32>,
    /// By ghost and event of the leader.
    follows: FastMap<(u32, u32), u32>,
}

impl Members {
    pub fn new(setup: &Setup, reductions: Reductions) -> Self {
        Self {
            context: Context::remembering(setup.rules, REMEMBERED_UPDATES),
            reductions,
            last_cut: LastCut::default(),
            deeds: setup.applicable.contains(Property::SameBuild).then(Interner::default),
            pairs: Vec::new(),
            outlines: Vec::new(),
            remains: FastMap::default(),
            first_numbers: Vec::new(),
            numbers: FastMap::default(),
            processes: Interner::default(),
            ghosts: Interner::default(),
            messages: Interner::default(),
            inboxes: Interner::default(),
            relays: FastMap::default(),
            neighbourhoods: Interner::default(),
            followed: Interner::default(),
            effects: Interner::default(),
            rankings: FastMap::default(),
            leader_steps: FastMap::default(),
            follower_steps: FastMap::default(),
            watches: FastMap::default(),
            follows: FastMap::default(),
        }
    }

    /// The most IDs that any member has handed out in one level.
    pub fn most_fresh_ids(&self) -> u32 {
        let in_use = |pair: &Pair| {
            let ledger = self.processes[pair.process as usize].ledger();
            ledger.next_fresh_id.0.saturating_sub(ledger.last_level().next_fresh_id.0)
        };
        self.pairs.iter().map(in_use).max().unwrap_or(0)
    }

    #[inline]
    pub fn get(&self, member: u32) -> MemberRef<'_> {
        MemberRef { process: self.process(member), ghost: self.ghost(member) }
    }

    pub fn process(&self, member: u32) -> &Process {
        &self.processes[self.pairs[member as usize].process as usize]
    }

    pub fn ghost(&self, member: u32) -> &Ghost {
        &self.ghosts[self.pairs[member as usize].ghost as usize]
    }

    #[inline]
    pub fn outline(&self, member: u32) -> &Outline {
        &self.outlines[self.pairs[member as usize].process as usize]
    }

    /// The first `n` messages in order of priority, and the rank of each as it was `sent`.
    pub fn ranking(&mut self, sent: [u32; MOST], n: usize) -> ([u32; MOST], Row) {
        *self.rankings.entry(sent).or_insert_with(|| {
            let (mut ranked, message) = (sent, |number: u32| &self.messages[number as usize]);
            ranked[..n].sort_unstable_by(|&a, &b| message(a).compare(message(b), &self.context.rules));
            (ranked, sent.map(|own| ranked[..n].iter().position(|&other| other == own).unwrap_or(0) as u16))
        })
    }

    /// Equal members get equal numbers, in the order in which they are first seen.
    pub fn number(&mut self, Member { process, ghost }: Member) -> u32 {
        let (process, ghost) = (self.intern(Box::new(process)), self.ghosts.insert_full(ghost).0);
        self.pair(process, ghost as u32)
    }

    /// One round, with these sorted messages.
    pub fn round(
        &mut self,
        messages: SmallVec<[u32; MOST]>,
        true_neighbours: Option<TrueNeighbours>,
    ) -> Delivery {
        Delivery {
            inbox: self.inboxes.insert_full(Inbox { rounds: 1, messages }).0 as u32,
            true_neighbours: true_neighbours
                .map(|true_neighbours| self.neighbourhoods.insert_full(true_neighbours).0 as u32),
        }
    }

    /// Several rounds, whose best message is `best`.
    pub fn relay(&mut self, rounds: u32, best: u32) -> Delivery {
        let number = || self.inboxes.insert_full(Inbox { rounds, messages: smallvec![best] }).0 as u32;
        Delivery { inbox: *self.relays.entry((rounds, best)).or_insert_with(number), true_neighbours: None }
    }

    pub fn step_leader(&mut self, member: u32, delivery: Delivery) -> LeaderStep {
        let key = (self.pairs[member as usize].process, delivery.inbox);
        let (process, event, effect) = self.leader_steps.get(&key).copied().unwrap_or_else(|| {
            let (next, event) = self.deliver(key.0, key.1);
            let followed = LeaderEvent::of(event, &next)
                .map_or(0, |followed| self.followed.insert_full(followed).0 as u32 + 1);
            let deed =
                self.deeds.as_mut().map_or(0, |deeds| deeds.insert_full((event, next.mark)).0 as u32 + 1);
            let effect = LeaderEffect { followed, deed, ceiling: next.ceiling };
            let step =
                (self.conclude(next, effect.ceiling), event, self.effects.insert_full(effect).0 as u32);
            self.leader_steps.insert(key, step);
            step
        });
        let ghost = self.step_ghost(member, delivery, self.effects[effect as usize]);
        let ghost = self.note_deeds(ghost, process, event, self.effects[effect as usize]);
        LeaderStep { member: self.pair(process, ghost), event, effect }
    }

    pub fn step_follower(&mut self, member: u32, delivery: Delivery, effect: u32) -> u32 {
        let effect = self.effects[effect as usize];
        let key = (self.pairs[member as usize].process, delivery.inbox, effect.ceiling);
        let (process, event) = self.follower_steps.get(&key).copied().unwrap_or_else(|| {
            let (next, event) = self.deliver(key.0, key.1);
            let next = (self.conclude(next, effect.ceiling), event);
            self.follower_steps.insert(key, next);
            next
        });
        let ghost = self.step_ghost(member, delivery, effect);
        let ghost = self.note_deeds(ghost, process, event, effect);
        self.pair(process, ghost)
    }

    /// The member without what is `dead`. Any `leader` of the class will do, since its level and ceiling are fixed.
    #[inline]
    pub fn without(&mut self, member: u32, dead: Dead, leader: u32) -> u32 {
        self.pairs[member as usize].without[dead as usize].unwrap_or_else(|| {
            let rest = self.forget(member, dead, leader);
            *self.pairs[member as usize].without[dead as usize].insert(rest)
        })
    }

    fn forget(&mut self, member: u32, dead: Dead, leader: u32) -> u32 {
        let Pair { mut process, mut ghost, .. } = self.pairs[member as usize];
        let ceiling = self.process(leader).ceiling;
        if dead == Dead::LevelAndRecord
            && let Some(alert) = LeaderEvent::of(Event::Alerted, self.process(leader))
        {
            let alert = self.followed.insert_full(alert).0 as u32;
            ghost = self.follow(ghost, alert);
        }
        if self.process(member).is_working() {
            let key = (process, dead == Dead::OwnPart, ceiling);
            process = self.remains.get(&key).copied().unwrap_or_else(|| {
                let mut rest = self.processes[process as usize].clone();
                match dead {
                    Dead::OwnPart => futile::forget_own_part(&mut rest),
                    _ => futile::forget_level(
                        &mut rest,
                        &self.context.rules,
                        self.reductions,
                        ceiling,
                        &mut self.last_cut,
                    ),
                }
                let rest = self.intern(rest);
                *self.remains.entry(key).or_insert(rest)
            });
        }
        self.pair(process, ghost)
    }

    fn deliver(&mut self, process: u32, inbox: u32) -> (Box<Process>, Event) {
        let mut process = self.processes[process as usize].clone();
        let Inbox { rounds, messages } = &self.inboxes[inbox as usize];
        let inbox: SmallVec<[Message; MOST]> =
            messages.iter().map(|&message| self.messages[message as usize].clone()).collect();
        process.idle(rounds - 1);
        let event = process.step(&inbox, &mut self.context);
        (process, event)
    }

    fn conclude(&mut self, mut process: Box<Process>, ceiling: Option<Mark>) -> u32 {
        drop_dead_state(&mut process, &self.context.rules, self.reductions, ceiling, &mut self.last_cut);
        self.intern(process)
    }

    fn intern(&mut self, process: Box<Process>) -> u32 {
        let (number, is_new) = self.processes.insert_full(process);
        if is_new {
            let process = &self.processes[number];
            let (message, mut number) =
                (process.message(), |message| self.messages.insert_full(message).0 as u32);
            self.first_numbers.push(None);
            self.outlines.push(Outline {
                hearing: process.hearing(),
                sends_error: matches!(message, Message::Error(_)),
                is_waiting: matches!(process.phase, Phase::Wait { .. }),
                rounds_to_accept: futile::rounds_to_accept(process),
                message: number(message),
                awaits: match &process.phase {
                    Phase::Ack { vht, .. } => Some(number(vht.clone())),
                    _ => None,
                },
            });
        }
        number as u32
    }

    fn step_ghost(&mut self, member: u32, delivery: Delivery, effect: LeaderEffect) -> u32 {
        let Pair { process, mut ghost, .. } = self.pairs[member as usize];
        if let Some(true_neighbours) = delivery.true_neighbours {
            ghost = *self.watches.entry((member, true_neighbours)).or_insert_with(|| {
                let (process, ghost) = (&self.processes[process as usize], &self.ghosts[ghost as usize]);
                let (mut next, TrueNeighbours { own, neighbours }) =
                    (ghost.clone(), &self.neighbourhoods[true_neighbours as usize]);
                next.watch(process, *own, neighbours.iter().copied());
                self.ghosts.insert_full(next).0 as u32
            });
        }
        effect.followed.checked_sub(1).map_or(ghost, |followed| self.follow(ghost, followed))
    }

    fn follow(&mut self, ghost: u32, followed: u32) -> u32 {
        *self.follows.entry((ghost, followed)).or_insert_with(|| {
            let mut next = self.ghosts[ghost as usize].clone();
            next.follow(&self.followed[followed as usize]);
            if next == self.ghosts[ghost as usize] { ghost } else { self.ghosts.insert_full(next).0 as u32 }
        })
    }

    #[inline]
    fn note_deeds(&mut self, ghost: u32, process: u32, event: Event, effect: LeaderEffect) -> u32 {
        let Some(deeds) = &self.deeds else { return ghost };
        let mut next = self.ghosts[ghost as usize].clone();
        next.note_deeds((event, self.processes[process as usize].mark), deeds[effect.deed as usize - 1]);
        self.ghosts.insert_full(next).0 as u32
    }

    #[inline]
    fn pair(&mut self, process: u32, ghost: u32) -> u32 {
        let mut add = || {
            self.pairs.push(Pair { process, ghost, without: [None; 3] });
            self.pairs.len() as u32 - 1
        };
        match *self.first_numbers[process as usize].get_or_insert_with(|| (ghost, add())) {
            (first, member) if first == ghost => member,
            _ => *self.numbers.entry((process, ghost)).or_insert_with(add),
        }
    }
}
