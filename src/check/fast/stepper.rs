//! Steps of the whole system, made of memoised steps of single members.

mod state;

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::choices::{Relay, Row};
use super::futile::reaches_all;
use super::members::{Dead, Delivery, LeaderStep, Members, Outline, TrueNeighbours};
use super::space::Space;
use crate::check::reduction::Reduction;
use crate::collections::{FastMap, Interner};
use crate::network::MAX_CHECKED_PROCESSES as MOST;
use crate::protocol::{Event, Hearing, Phase};
use crate::system::{Member, MemberRef, Windows, World};
use state::NOBODY;
pub use state::State;

const RECENT: usize = 128;

/// The leader's effect, and the member that they lead to.
type FollowerStep = (u32, u32);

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
    drops_proposals: bool,
    members: Members,
    windows: Interner<Windows>,
    /// For open windows and the ranks of the members, the windows once the members are sorted.
    canonical_windows: FastMap<(u32, [u8; MOST]), u32>,
    /// For open windows, what each graph of the family makes of them, if it is allowed.
    allowed: FastMap<u32, Arc<[Option<u32>]>>,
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
            drops_proposals: space.layers_with(Reduction::DeadProposals),
            members: Members::new(&space.setup, space.job.reductions),
            windows: Interner::from_iter([Windows::default()]),
            canonical_windows: FastMap::default(),
            allowed: FastMap::default(),
            outcomes: FastMap::default(),
            recent: vec![None; RECENT],
            calls: 0,
        }
    }

    pub fn most_fresh_ids(&self) -> u32 {
        self.members.most_fresh_ids()
    }

    pub fn state(&mut self, world: &World) -> State {
        let members = std::array::from_fn(|p| {
            world.members.get(p).map_or(NOBODY, |member| self.members.number(member.clone()))
        });
        State { members, tally: world.tally, windows: self.windows.insert_full(world.windows).0 as u32 }
    }

    /// One state for all orders of the non-leaders.
    pub fn sorted(&mut self, mut state: State) -> State {
        if state.windows != 0 {
            let ranks =
                state.members.map(|own| state.members.iter().filter(|&&other| other < own).count() as u8);
            state.windows = *self.canonical_windows.entry((state.windows, ranks)).or_insert_with(|| {
                let windows = self.windows[state.windows as usize];
                self.windows.insert_full(windows.reordered(&windows.canonical_order(&ranks[..self.n]))).0
                    as u32
            });
        }
        state.sort_non_leaders();
        state
    }

    pub fn members(&self, state: &State) -> SmallVec<[MemberRef<'_>; MOST]> {
        // Every state is judged through this, and collecting is several times slower.
        let all = std::array::from_fn(|p| self.members.get(state.members[p.min(self.n - 1)]));
        SmallVec::from_buf_and_len(all, self.n)
    }

    pub fn leader_phase(&self, state: &State) -> &Phase {
        &self.members.process(state.members[0]).phase
    }

    pub fn world(&self, state: &State) -> World {
        let whole =
            |member: &MemberRef| Member { process: member.process.clone(), ghost: member.ghost.clone() };
        World {
            members: self.members(state).iter().map(whole).collect(),
            tally: state.tally,
            windows: self.windows[state.windows as usize],
        }
    }

    /// Forgets what only the judge had to see of `state`, and says whether there was any such thing.
    pub fn forget_once_judged(&mut self, state: &mut State) -> bool {
        self.drops_proposals
            && matches!(self.leader_phase(state), Phase::Vht { .. })
            && self.drop_level_if_futile(state)
    }

    pub fn options(&mut self, state: &State) -> Options {
        let (mut deaf, mut rounds, mut sent) = (0, u32::MAX, [NOBODY; MOST]);
        for (p, &member) in state.members[..self.n].iter().enumerate() {
            let Outline { message, hearing, .. } = *self.members.outline(member);
            sent[p] = message;
            // A promise restricts sequences of graphs, which the outcomes of a relay know nothing of.
            rounds = rounds.min(
                match if self.space.setup.promise().is_some() { Hearing::Everything } else { hearing } {
                    Hearing::Everything => {
                        return Options {
                            relay: None,
                            rows: Arc::clone(self.space.choices.graphs()),
                            ranked: sent,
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
        if !self.space.job.reductions.contains(Reduction::SkippedRounds) {
            rounds = 1;
        }
        let (ranked, ranks) = self.members.ranking(sent, self.n);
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
        // Rows repeat their entries, so each member's last step is kept for each entry, with its effect.
        let mut leader_steps: SmallVec<[Option<LeaderStep>; MOST]> = smallvec![None; slots];
        let mut steps: SmallVec<[[Option<FollowerStep>; MOST]; MOST]> = smallvec![[None; MOST]; slots];
        let mut deliveries: SmallVec<[[Option<Delivery>; MOST]; MOST]> = smallvec![[None; MOST]; slots];
        let mut delivery = |stepper: &mut Self, p: usize, slot: u16| {
            *deliveries[usize::from(slot)][if options.relay.is_some() { 0 } else { p }]
                .get_or_insert_with(|| stepper.delivery(state, options, p, slot))
        };
        self.calls += 1;
        let allowed = self.allowed(state.windows);
        for (number, row) in options.rows.iter().enumerate() {
            let Some(windows) = allowed.as_ref().map_or(Some(0), |allowed| allowed[number]) else { continue };
            let leader = *leader_steps[usize::from(row[0])].get_or_insert_with(|| {
                let delivery = delivery(self, 0, row[0]);
                self.members.step_leader(state.members[0], delivery)
            });
            let mut next = State { members: state.members, tally: state.tally.after(leader.event), windows };
            next.members[0] = leader.member;
            for p in 1..self.n {
                let step = &mut steps[usize::from(row[p])][p];
                next.members[p] = match *step {
                    Some((effect, member)) if effect == leader.effect => member,
                    _ => {
                        let delivery = delivery(self, p, row[p]);
                        let member = self.members.step_follower(state.members[p], delivery, leader.effect);
                        step.insert((leader.effect, member)).1
                    }
                };
            }
            if self.drops_proposals {
                self.drop_dead_proposals(&mut next);
            }
            // Many rows lead to one state: at the end of a phase, say, all wrong messages cause the same error.
            let recent = &mut self.recent[(next.mixed() >> (u64::BITS - RECENT.ilog2())) as usize];
            if *recent != Some((self.calls, next, leader.event)) {
                *recent = Some((self.calls, next, leader.event));
                visit(self, number, next, leader.event);
            }
        }
    }

    fn drop_dead_proposals(&mut self, state: &mut State) {
        let leader = state.members[0];
        let Outline { is_waiting, awaits, .. } = *self.members.outline(leader);
        if is_waiting {
            for member in &mut state.members[1..self.n] {
                *member = self.members.without(*member, Dead::Level, leader);
            }
        } else if awaits.is_some() && !self.drop_level_if_futile(state) {
            for member in &mut state.members[1..self.n] {
                if self.members.outline(*member).awaits.is_some_and(|own| Some(own) != awaits) {
                    *member = self.members.without(*member, Dead::OwnPart, leader);
                }
            }
        }
    }

    /// Says whether Errors will reach all before the leader's broadcasts can end.
    fn drop_level_if_futile(&mut self, state: &mut State) -> bool {
        let (members, leader, all) = (&mut self.members, state.members[0], &mut state.members[..self.n]);
        let senders = all.iter().filter(|&&member| members.outline(member).sends_error).count();
        let is_futile = members
            .outline(leader)
            .rounds_to_accept
            .is_some_and(|rounds| reaches_all(senders, rounds, self.n));
        if is_futile {
            all.iter_mut()
                .for_each(|member| *member = members.without(*member, Dead::LevelAndRecord, leader));
            state.tally.accepted = 0;
        }
        is_futile
    }

    fn allowed(&mut self, windows: u32) -> Option<Arc<[Option<u32>]>> {
        let (promise, open) = (self.space.setup.promise()?, self.windows[windows as usize]);
        let after = |graph| Some(self.windows.insert_full(open.after(promise, graph, self.n)?).0 as u32);
        let graphs = self.space.family.graphs();
        Some(Arc::clone(self.allowed.entry(windows).or_insert_with(|| graphs.iter().map(after).collect())))
    }

    fn delivery(&mut self, state: &State, options: &Options, p: usize, slot: u16) -> Delivery {
        if let Some(relay) = options.relay {
            return self.members.relay(relay.rounds, options.ranked[usize::from(slot)]);
        }
        let (leader, senders) = (self.members.process(state.members[0]), || self.space.choices.senders(slot));
        let position = |q: usize| self.members.ghost(state.members[q]).position(leader.ledger());
        let true_neighbours =
            || TrueNeighbours { own: position(p), neighbours: ascending(senders().map(position)) };
        let messages = ascending(senders().map(|q| self.members.outline(state.members[q]).message));
        self.members.round(messages, (leader.phase == Phase::Begin).then(true_neighbours))
    }
}

fn ascending<T: Ord>(items: impl Iterator<Item = T>) -> SmallVec<[T; MOST]> {
    let mut items: SmallVec<_> = items.collect();
    items.sort_unstable();
    items
}
