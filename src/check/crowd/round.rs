//! One round of the whole state. The leader's step branches; the crowd's does not, since it takes every step at once.

use std::rc::Rc;

use itertools::Itertools;

use super::abstraction::{Abstraction, Freedom, Judged, Lead};
use super::invariant::{self, Standing, Suspicion};
use super::opaque::Message;
use super::state::{Crowd, Leader, Member, MemberId, State};
use super::time::{self, Pace};
use crate::collections::{FastMap, Interner};
use crate::protocol::Event;

pub struct Successor {
    /// Without the suspects.
    pub state: State,
    pub event: Event,
    /// What is wrong with the leader's step.
    pub suspicion: Option<Suspicion>,
    pub suspects: Vec<(MemberId, Suspicion)>,
}

/// An outcome of the leader's step.
struct Branch {
    leader: Leader,
    lead: usize,
    suspicion: Option<Suspicion>,
    /// The messages that it may have heard. Links go both ways, so only their senders can have heard it.
    heard: Vec<Message>,
}

/// A member, the number of a set of messages that it may hear, and that of the leader's part.
type Situation = (MemberId, usize, usize);

/// Plays rounds, and remembers the steps.
pub struct Rounds<'a> {
    abstraction: &'a Abstraction,
    members: Interner<Member>,
    leads: Interner<Lead>,
    audible: Interner<Vec<Message>>,
    branches: FastMap<(Leader, Vec<Message>, Pace), Rc<[Branch]>>,
    steps: FastMap<Situation, Rc<[Judged<MemberId>]>>,
}

impl<'a> Rounds<'a> {
    pub fn new(abstraction: &'a Abstraction) -> Self {
        let (members, leads, audible, branches, steps) = Default::default();
        Self { abstraction, members, leads, audible, branches, steps }
    }

    pub fn start(&mut self) -> State {
        let member = self.intern(self.abstraction.first_member());
        State { leader: self.abstraction.first_leader(), crowd: Crowd::new(vec![(member, 0)]) }
    }

    pub fn member(&self, id: MemberId) -> &Member {
        &self.members[id as usize]
    }

    /// Under a symbolic estimate, the rounds until a countdown next ends.
    pub fn deadline(&self, state: &State) -> Option<u32> {
        let leader = Some(&state.leader.process).filter(|leader| time::is_symbolic(leader))?;
        state
            .crowd
            .iter()
            .map(|(id, _)| &self.member(id).process)
            .chain([leader])
            .filter_map(time::deadline)
            .min()
    }

    pub fn successors(&mut self, state: &State) -> Vec<Successor> {
        let may_linger = self.abstraction.freedoms.contains(Freedom::Linger);
        let paces = match self.deadline(state) {
            None | Some(1) => vec![Pace::Exact],
            Some(rounds) => {
                may_linger.then_some(Pace::Linger).into_iter().chain([Pace::Leap(rounds)]).collect()
            }
        };
        paces.into_iter().flat_map(|pace| self.play(state, pace)).collect()
    }

    fn play(&mut self, state: &State, pace: Pace) -> Vec<Successor> {
        let mut leader = state.leader.clone();
        pace.prepare(&mut leader.process);
        let crowd: Vec<_> =
            state.crowd.iter().map(|(id, alarmed)| (self.prepared(id, pace), alarmed)).collect();
        let sent: Vec<_> = crowd.iter().map(|&(id, _)| self.member(id).process.message()).collect();
        let (rules, freedoms) = (self.abstraction.rules, self.abstraction.freedoms);
        let messages: Vec<_> = sent.iter().cloned().sorted_by(|a, b| a.compare(b, &rules)).dedup().collect();

        let mut audible = if freedoms.contains(Freedom::HearMember) { messages.clone() } else { Vec::new() };
        let far = self.audible.insert_full(audible.clone()).0;
        audible.extend(freedoms.contains(Freedom::HearLeader).then(|| leader.process.message()));
        let near = self.audible.insert_full(audible).0;

        let key = (leader, messages, pace);
        let branches =
            self.branches.get(&key).cloned().unwrap_or_else(|| self.branch(&key.0, &key.1, pace).into());
        self.branches.entry(key).or_insert_with(|| Rc::clone(&branches));
        let follow = |branch: &Branch| {
            let hearing = sent.iter().map(|message| if branch.heard.contains(message) { near } else { far });
            self.follow(crowd.iter().copied().zip(hearing), branch)
        };
        branches.iter().map(follow).collect()
    }

    /// One message decides the leader's step, so inboxes of two show which others can be heard along with it.
    fn branch(&mut self, leader: &Leader, messages: &[Message], pace: Pace) -> Vec<Branch> {
        let most = if self.abstraction.freedoms.contains(Freedom::LeaderHears) { 2 } else { 0 };
        let mut branches: Vec<Branch> = Vec::new();
        for inbox in (0..=most).flat_map(|size| messages.iter().cloned().combinations(size)) {
            for ((leader, lead), suspicion) in self.abstraction.leader_steps(leader, &inbox, pace) {
                let lead = self.leads.insert_full(lead).0;
                match branches.iter_mut().find(|known| known.lead == lead && known.leader == leader) {
                    Some(known) => {
                        known.heard.extend(inbox.iter().cloned());
                        known.suspicion = known.suspicion.or(suspicion);
                    }
                    None => branches.push(Branch { leader, lead, suspicion, heard: inbox.clone() }),
                }
            }
        }
        branches
    }

    fn follow(
        &mut self,
        crowd: impl Iterator<Item = ((MemberId, u32), usize)>,
        branch: &Branch,
    ) -> Successor {
        let Abstraction { levels, connected, .. } = *self.abstraction;
        let (mut next, mut suspects) = (Vec::new(), Vec::new());
        for ((id, alarmed), audible) in crowd {
            let (steps, lead) = (self.steps_in((id, audible, branch.lead)), &self.leads[branch.lead]);
            for &(after, suspicion) in steps.iter() {
                let step = [id, after].map(|id| &self.member(id).process);
                match (suspicion, connected) {
                    (Some(suspicion), _) => suspects.push((after, suspicion)),
                    (None, None) => next.push((after, 0)),
                    (None, Some(connected)) => {
                        next.extend(
                            connected
                                .spread(alarmed, step, lead.hiding, lead.pace)
                                .map(|alarmed| (after, alarmed)),
                        );
                    }
                }
            }
        }
        let is_sound = |&(id, _): &(MemberId, u32)| {
            match invariant::judge(self.member(id), &branch.leader.process, levels, connected.is_some()) {
                Standing::Sound => return true,
                Standing::Suspect(suspicion) => suspects.push((id, suspicion)),
                Standing::AssumedAway => {}
            }
            false
        };
        let crowd = Crowd::new(Crowd::new(next).iter().filter(is_sound).collect());
        let (state, event) =
            (State { leader: branch.leader.clone(), crowd }, self.leads[branch.lead].event());
        Successor { state, event, suspicion: branch.suspicion, suspects }
    }

    fn steps_in(&mut self, situation @ (id, audible, lead): Situation) -> Rc<[Judged<MemberId>]> {
        if let Some(steps) = self.steps.get(&situation) {
            return Rc::clone(steps);
        }
        let heard = self.audible[audible].iter().map(Some).chain([None]);
        let steps = heard
            .flat_map(|heard| self.abstraction.member_steps(self.member(id), heard, &self.leads[lead]))
            .collect_vec();
        let steps: Rc<[_]> =
            steps.into_iter().map(|(member, suspicion)| (self.intern(member), suspicion)).unique().collect();
        self.steps.insert(situation, Rc::clone(&steps));
        steps
    }

    fn prepared(&mut self, id: MemberId, pace: Pace) -> MemberId {
        if pace == Pace::Exact {
            return id;
        }
        let mut member = self.member(id).clone();
        pace.prepare(&mut member.process);
        self.intern(member)
    }

    pub fn intern(&mut self, member: Member) -> MemberId {
        self.members.insert_full(member).0 as MemberId
    }
}
