//! Steps of the whole system, made of memoised steps of single members.

mod state;

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::choices::{Relay, Row};
use super::space::Space;
use crate::check::canonical::drop_dead_state;
use crate::collections::{FastMap, Interner};
use crate::network::MAX_CHECKED_PROCESSES as MOST;
use crate::protocol::{Context, Event, Hearing, Message, Phase};
use crate::system::{Member, News, Windows, World};
use state::NOBODY;
pub use state::State;

const REMEMBERED_UPDATES: usize = 1 << 16;
const RECENT: usize = 128;
const UNKNOWN: u32 = u32::MAX;

/// What reaches one member in a step.
#[derive(PartialEq, Eq, Hash)]
struct Delivery {
    rounds: u32,
    /// Each message's number, and in the leader's begin round its sender's true node. Sorted.
    heard: SmallVec<[(u32, Option<u32>); MOST]>,
    /// In the leader's begin round, the member's own true node.
    watched: Option<Option<u32>>,
}

/// What the other members' records take from the leader's step.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Tidings {
    news: Option<News>,
    ceiling: u32,
}

#[derive(Clone, Copy)]
struct LeaderStep {
    member: u32,
    event: Event,
    tidings: u32,
}

/// The adversary's options in a state.
pub struct Options {
    /// Without it the rows are the family's graphs, and the step takes one round.
    pub relay: Option<Relay>,
    pub rows: Arc<[Row]>,
    /// In a relay, the message that has each rank.
    ranked: [u32; MOST],
}

impl Options {
    pub fn rounds(&self) -> u32 {
        self.relay.map_or(1, |relay| relay.rounds)
    }
}

pub struct Stepper<'a> {
    space: &'a Space<'a>,
    n: usize,
    context: Context,
    members: Interner<Member>,
    /// For each member, its message's number and what it listens to.
    habits: Vec<(u32, Hearing)>,
    messages: Interner<Message>,
    deliveries: Interner<Delivery>,
    tidings: Interner<Tidings>,
    windows: Interner<Windows>,
    /// For open windows, what each graph of the family makes of them, if it is allowed.
    allowed: FastMap<u32, Arc<[Option<u32>]>>,
    leader_steps: FastMap<(u32, u32), LeaderStep>,
    follower_steps: FastMap<(u32, u32, u32), u32>,
    /// A copy of the shared table, to spare its lock.
    outcomes: FastMap<Relay, Arc<[Row]>>,
    /// Successors that were handed out, each with the number of the call that did so.
    recent: Vec<Option<(u64, State, Event)>>,
    calls: u64,
}

impl<'a> Stepper<'a> {
    pub fn new(space: &'a Space<'a>) -> Self {
        Self {
            space,
            n: space.setup.n,
            context: Context::remembering(space.setup.rules, REMEMBERED_UPDATES),
            members: Interner::default(),
            habits: Vec::new(),
            messages: Interner::default(),
            deliveries: Interner::default(),
            tidings: Interner::default(),
            windows: Interner::from_iter([Windows::default()]),
            allowed: FastMap::default(),
            leader_steps: FastMap::default(),
            follower_steps: FastMap::default(),
            outcomes: FastMap::default(),
            recent: vec![None; RECENT],
            calls: 0,
        }
    }

    pub fn state(&mut self, world: &World) -> State {
        let members = std::array::from_fn(|p| {
            world.members.get(p).map_or(NOBODY, |member| self.number(member.clone()))
        });
        State { members, tally: world.tally, windows: self.windows.insert_full(world.windows).0 as u32 }
    }

    /// One state for all orders of the non-leaders.
    pub fn sorted(&mut self, mut state: State) -> State {
        if state.windows != 0 {
            let mut order: SmallVec<[usize; MOST]> = (0..self.n).collect();
            order[1..].sort_by_key(|&p| state.members[p]);
            state.windows =
                self.windows.insert_full(self.windows[state.windows as usize].reordered(&order)).0 as u32;
        }
        state.sort_non_leaders();
        state
    }

    pub fn members(&self, state: &State) -> SmallVec<[&Member; MOST]> {
        state.members[..self.n].iter().map(|&member| &self.members[member as usize]).collect()
    }

    pub fn leader_phase(&self, state: &State) -> &Phase {
        &self.members[state.members[0] as usize].process.phase
    }

    pub fn world(&self, state: &State) -> World {
        World {
            members: self.members(state).into_iter().cloned().collect(),
            tally: state.tally,
            windows: self.windows[state.windows as usize],
        }
    }

    pub fn options(&mut self, state: &State) -> Options {
        let (mut deaf, mut rounds, mut ranked) = (0, u32::MAX, [UNKNOWN; MOST]);
        for (p, &member) in state.members[..self.n].iter().enumerate() {
            let (message, hearing) = self.habits[member as usize];
            ranked[p] = message;
            // A promise restricts sequences of graphs, which the outcomes of a relay know nothing of.
            rounds = rounds.min(
                match if self.space.setup.promise().is_some() { Hearing::Everything } else { hearing } {
                    Hearing::Everything => {
                        return Options {
                            relay: None,
                            rows: Arc::clone(self.space.choices.graphs()),
                            ranked,
                        };
                    }
                    Hearing::Best { rounds } => rounds,
                    Hearing::Nothing { rounds } => {
                        deaf |= 1 << p;
                        rounds
                    }
                },
            );
        }
        let sent = ranked;
        let compare = |&a: &u32, &b: &u32| {
            self.messages[a as usize].compare(&self.messages[b as usize], &self.context.rules)
        };
        ranked[..self.n].sort_unstable_by(compare);
        let ranks = sent
            .map(|message| ranked[..self.n].iter().position(|&other| other == message).unwrap_or(0) as u16);
        let relay = Relay { ranks, deaf, rounds };
        let rows = self.outcomes.entry(relay).or_insert_with(|| self.space.choices.outcomes(relay));
        Options { relay: Some(relay), rows: Arc::clone(rows), ranked }
    }

    /// Calls `visit` with the number of each allowed row of `options`, its successor, unsorted, and the leader's event.
    /// A row that repeats the result of an earlier one may be left out.
    pub fn successors(
        &mut self,
        state: &State,
        options: &Options,
        mut visit: impl FnMut(&mut Self, usize, State, Event),
    ) {
        let slots = if options.relay.is_some() { self.n } else { self.space.choices.neighbourhood_count() };
        // Rows repeat their entries, so each member's last step is kept for each entry, with its tidings.
        let mut leader_steps: SmallVec<[Option<LeaderStep>; MOST]> = smallvec![None; slots];
        let mut steps: SmallVec<[[(u32, u32); MOST]; MOST]> = smallvec![[(UNKNOWN, UNKNOWN); MOST]; slots];
        let mut deliveries: SmallVec<[[u32; MOST]; MOST]> = smallvec![[UNKNOWN; MOST]; slots];
        let mut delivery = |stepper: &mut Self, p: usize, slot: u16| {
            let known = &mut deliveries[usize::from(slot)][if options.relay.is_some() { 0 } else { p }];
            if *known == UNKNOWN {
                *known = stepper.delivery(state, options, p, slot);
            }
            *known
        };
        self.calls += 1;
        let allowed = self.allowed(state.windows);
        for (number, row) in options.rows.iter().enumerate() {
            let Some(windows) = allowed.as_ref().map_or(Some(0), |allowed| allowed[number]) else { continue };
            let leader = *leader_steps[usize::from(row[0])].get_or_insert_with(|| {
                let delivery = delivery(self, 0, row[0]);
                self.step_leader(state.members[0], delivery)
            });
            let mut next = State { members: state.members, tally: state.tally.after(leader.event), windows };
            next.members[0] = leader.member;
            for p in 1..self.n {
                let step = &mut steps[usize::from(row[p])][p];
                if step.0 != leader.tidings {
                    let delivery = delivery(self, p, row[p]);
                    *step = (leader.tidings, self.step_follower(state.members[p], delivery, leader.tidings));
                }
                next.members[p] = step.1;
            }
            // Many rows lead to one state: at the end of a phase, say, all wrong messages cause the same error.
            let recent = &mut self.recent[(next.mixed() >> (u64::BITS - RECENT.ilog2())) as usize];
            if *recent != Some((self.calls, next, leader.event)) {
                *recent = Some((self.calls, next, leader.event));
                visit(self, number, next, leader.event);
            }
        }
    }

    fn allowed(&mut self, windows: u32) -> Option<Arc<[Option<u32>]>> {
        let (promise, open) = (self.space.setup.promise()?, self.windows[windows as usize]);
        let after = |graph| Some(self.windows.insert_full(open.after(promise, graph, self.n)?).0 as u32);
        let graphs = self.space.job.family.graphs();
        Some(Arc::clone(self.allowed.entry(windows).or_insert_with(|| graphs.iter().map(after).collect())))
    }

    fn delivery(&mut self, state: &State, options: &Options, p: usize, slot: u16) -> u32 {
        let delivery = if let Some(relay) = options.relay {
            Delivery {
                rounds: relay.rounds,
                heard: smallvec![(options.ranked[usize::from(slot)], None)],
                watched: None,
            }
        } else {
            let members = self.members(state);
            let watching = members[0].process.phase == Phase::Begin;
            let position =
                |q: usize| members[q].witness.position(&members[0].process.ledger).filter(|_| watching);
            let message = |q: usize| self.habits[state.members[q] as usize].0;
            let mut heard: SmallVec<_> =
                self.space.choices.senders(slot).map(|q| (message(q), position(q))).collect();
            heard.sort_unstable();
            Delivery { rounds: 1, heard, watched: watching.then(|| position(p)) }
        };
        self.deliveries.insert_full(delivery).0 as u32
    }

    fn step_leader(&mut self, member: u32, delivery: u32) -> LeaderStep {
        if let Some(&known) = self.leader_steps.get(&(member, delivery)) {
            return known;
        }
        let (next, event) = self.deliver(member, delivery);
        let tidings = Tidings { news: News::of(event, &next.process), ceiling: next.process.ceiling };
        let tidings = self.tidings.insert_full(tidings).0 as u32;
        let step = LeaderStep { member: self.conclude(next, tidings), event, tidings };
        self.leader_steps.insert((member, delivery), step);
        step
    }

    fn step_follower(&mut self, member: u32, delivery: u32, tidings: u32) -> u32 {
        if let Some(&known) = self.follower_steps.get(&(member, delivery, tidings)) {
            return known;
        }
        let (next, _) = self.deliver(member, delivery);
        let next = self.conclude(next, tidings);
        self.follower_steps.insert((member, delivery, tidings), next);
        next
    }

    fn deliver(&mut self, member: u32, delivery: u32) -> (Member, Event) {
        let mut member = self.members[member as usize].clone();
        let Delivery { rounds, heard, watched } = &self.deliveries[delivery as usize];
        if let Some(own) = *watched {
            member.witness.watch(&member.process, own, heard.iter().map(|sender| sender.1));
        }
        let inbox: SmallVec<[Message; MOST]> =
            heard.iter().map(|sender| self.messages[sender.0 as usize].clone()).collect();
        member.process.idle(rounds - 1);
        let event = member.process.step(&inbox, &mut self.context);
        (member, event)
    }

    fn conclude(&mut self, mut member: Member, tidings: u32) -> u32 {
        let Tidings { news, ceiling } = &self.tidings[tidings as usize];
        if let Some(news) = news {
            member.witness.follow(news);
        }
        drop_dead_state(&mut member.process, &self.context.rules, *ceiling);
        self.number(member)
    }

    fn number(&mut self, member: Member) -> u32 {
        let (number, is_new) = self.members.insert_full(member);
        if is_new {
            let process = &self.members[number].process;
            self.habits.push((self.messages.insert_full(process.message()).0 as u32, process.hearing()));
        }
        number as u32
    }
}
