//! Numbers members, and remembers their steps.
//!
//! A process and the judge's record of it change for different reasons, so their steps are remembered apart.
//! Each is then computed once, and not once for every partner.

use smallvec::{SmallVec, smallvec};

use super::choices::Row;
use crate::check::canonical::drop_dead_state;
use crate::collections::{FastMap, Interner};
use crate::network::MAX_CHECKED_PROCESSES as MOST;
use crate::protocol::{Context, Event, Hearing, Message, Process, Rules};
use crate::system::{Member, News, Witness};

const REMEMBERED_UPDATES: usize = 1 << 16;
/// Larger tables than this are not handed on to the next class.
const REMEMBERED_VALUES: usize = 1 << 16;

#[derive(PartialEq, Eq, Hash)]
struct Inbox {
    rounds: u32,
    /// The messages' numbers, sorted.
    messages: SmallVec<[u32; MOST]>,
}

/// The true nodes of a member and, sorted, of its neighbours.
#[derive(PartialEq, Eq, Hash)]
pub struct Sighting {
    pub own: Option<u32>,
    pub neighbours: SmallVec<[Option<u32>; MOST]>,
}

/// What reaches one member in a step, by the numbers of its parts.
#[derive(Clone, Copy)]
pub struct Delivery {
    inbox: u32,
    /// Only in the leader's begin round.
    sighting: Option<u32>,
}

/// What the other members take from the leader's step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Tidings {
    /// One more than the number of the news; 0 if there is none. The inner loop compares these.
    news: u32,
    ceiling: u32,
}

#[derive(Clone, Copy)]
pub struct LeaderStep {
    pub member: u32,
    pub event: Event,
    pub tidings: Tidings,
}

/// What the inner loop needs of a member, kept small.
#[derive(Clone, Copy)]
pub struct Habits {
    pub message: u32,
    pub hearing: Hearing,
    process: u32,
    witness: u32,
}

pub struct Members {
    context: Context,
    whole: Vec<Member>,
    habits: Vec<Habits>,
    numbers: FastMap<(u32, u32), u32>,
    processes: Interner<Process>,
    witnesses: Interner<Witness>,
    messages: Interner<Message>,
    inboxes: Interner<Inbox>,
    /// A quicker way to the commonest inboxes.
    relays: FastMap<(u32, u32), u32>,
    sightings: Interner<Sighting>,
    news: Interner<News>,
    rankings: FastMap<[u32; MOST], ([u32; MOST], Row)>,
    /// By process and inbox.
    leader_steps: FastMap<(u32, u32), (u32, Event, Tidings)>,
    /// By process, inbox and the leader's ceiling.
    follower_steps: FastMap<(u32, u32, u32), u32>,
    /// By member and sighting.
    watches: FastMap<(u32, u32), u32>,
    /// By witness and news.
    follows: FastMap<(u32, u32), u32>,
}

impl Members {
    pub fn new(rules: Rules) -> Self {
        Self {
            context: Context::remembering(rules, REMEMBERED_UPDATES),
            whole: Vec::new(),
            habits: Vec::new(),
            numbers: FastMap::default(),
            processes: Interner::default(),
            witnesses: Interner::default(),
            messages: Interner::default(),
            inboxes: Interner::default(),
            relays: FastMap::default(),
            sightings: Interner::default(),
            news: Interner::default(),
            rankings: FastMap::default(),
            leader_steps: FastMap::default(),
            follower_steps: FastMap::default(),
            watches: FastMap::default(),
            follows: FastMap::default(),
        }
    }

    /// The remembered steps, for another class. Members are numbered afresh, since their numbers order the
    /// search, which must go the same way whichever classes came before.
    pub fn recycled(mut self) -> Option<Self> {
        self.whole.clear();
        self.habits.clear();
        self.numbers.clear();
        self.watches.clear();
        (self.processes.len() + self.rankings.len() <= REMEMBERED_VALUES).then_some(self)
    }

    pub fn get(&self, member: u32) -> &Member {
        &self.whole[member as usize]
    }

    pub fn habits(&self, member: u32) -> Habits {
        self.habits[member as usize]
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
    pub fn number(&mut self, Member { process, witness }: Member) -> u32 {
        let (process, witness) =
            (self.processes.insert_full(process).0, self.witnesses.insert_full(witness).0);
        self.pair(process as u32, witness as u32)
    }

    /// One round, with these sorted messages.
    pub fn round(&mut self, messages: SmallVec<[u32; MOST]>, sighting: Option<Sighting>) -> Delivery {
        Delivery {
            inbox: self.inboxes.insert_full(Inbox { rounds: 1, messages }).0 as u32,
            sighting: sighting.map(|sighting| self.sightings.insert_full(sighting).0 as u32),
        }
    }

    /// Several rounds, whose best message is `best`.
    pub fn relay(&mut self, rounds: u32, best: u32) -> Delivery {
        let number = || self.inboxes.insert_full(Inbox { rounds, messages: smallvec![best] }).0 as u32;
        Delivery { inbox: *self.relays.entry((rounds, best)).or_insert_with(number), sighting: None }
    }

    pub fn step_leader(&mut self, member: u32, delivery: Delivery) -> LeaderStep {
        let key = (self.habits(member).process, delivery.inbox);
        let (process, event, tidings) = self.leader_steps.get(&key).copied().unwrap_or_else(|| {
            let (next, event) = self.deliver(key.0, key.1);
            let news = News::of(event, &next).map_or(0, |news| self.news.insert_full(news).0 as u32 + 1);
            let tidings = Tidings { news, ceiling: next.ceiling };
            let step = (self.conclude(next, tidings.ceiling), event, tidings);
            self.leader_steps.insert(key, step);
            step
        });
        let witness = self.step_witness(member, delivery, tidings);
        LeaderStep { member: self.pair(process, witness), event, tidings }
    }

    pub fn step_follower(&mut self, member: u32, delivery: Delivery, tidings: Tidings) -> u32 {
        let key = (self.habits(member).process, delivery.inbox, tidings.ceiling);
        let process = self.follower_steps.get(&key).copied().unwrap_or_else(|| {
            let (next, _) = self.deliver(key.0, key.1);
            let next = self.conclude(next, tidings.ceiling);
            self.follower_steps.insert(key, next);
            next
        });
        let witness = self.step_witness(member, delivery, tidings);
        self.pair(process, witness)
    }

    fn deliver(&mut self, process: u32, inbox: u32) -> (Process, Event) {
        let mut process = self.processes[process as usize].clone();
        let Inbox { rounds, messages } = &self.inboxes[inbox as usize];
        let inbox: Vec<Message> =
            messages.iter().map(|&message| self.messages[message as usize].clone()).collect();
        process.idle(rounds - 1);
        let event = process.step(&inbox, &mut self.context);
        (process, event)
    }

    fn conclude(&mut self, mut process: Process, ceiling: u32) -> u32 {
        drop_dead_state(&mut process, &self.context.rules, ceiling);
        self.processes.insert_full(process).0 as u32
    }

    fn step_witness(&mut self, member: u32, delivery: Delivery, tidings: Tidings) -> u32 {
        let mut witness = self.habits(member).witness;
        if let Some(sighting) = delivery.sighting {
            witness = *self.watches.entry((member, sighting)).or_insert_with(|| {
                let Member { process, witness } = &self.whole[member as usize];
                let (mut next, Sighting { own, neighbours }) =
                    (witness.clone(), &self.sightings[sighting as usize]);
                next.watch(process, *own, neighbours.iter().copied());
                self.witnesses.insert_full(next).0 as u32
            });
        }
        let Some(news) = tidings.news.checked_sub(1) else { return witness };
        *self.follows.entry((witness, news)).or_insert_with(|| {
            let mut next = self.witnesses[witness as usize].clone();
            next.follow(&self.news[news as usize]);
            self.witnesses.insert_full(next).0 as u32
        })
    }

    fn pair(&mut self, process: u32, witness: u32) -> u32 {
        *self.numbers.entry((process, witness)).or_insert_with(|| {
            let member = Member {
                process: self.processes[process as usize].clone(),
                witness: self.witnesses[witness as usize].clone(),
            };
            let message = self.messages.insert_full(member.process.message()).0 as u32;
            self.habits.push(Habits { message, hearing: member.process.hearing(), process, witness });
            self.whole.push(member);
            self.whole.len() as u32 - 1
        })
    }
}
