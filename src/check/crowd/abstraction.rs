//! What the leader, and what one member, can do in a round.

use enumset::{EnumSet, EnumSetType};

use super::connected::{self, Connected, Hiding};
use super::invariant::Suspicion;
use super::levels::Levels;
use super::opaque::{self, Message, Opaque, Phase, Process, Rank, Stepped};
use super::state::{Leader, Member, Numbers};
use super::time::{self, Estimates, Pace};
use crate::protocol::agreement::Resumption;
use crate::protocol::{Estimate, Event, Fact, Facts, Mark, Rounds, Rules};
use crate::system::{Deed, Participation, Property};

/// A way in which the abstraction lets a round go. It needs all of them, as a test shows by leaving each out.
#[derive(Debug, EnumSetType)]
pub enum Freedom {
    HearMember,
    HearLeader,
    LeaderHears,
    ProposeEnd,
    ProposeLow,
    ProposeHigh,
    ResumeMidLevel,
    Linger,
}

#[derive(Clone, Debug)]
pub struct Abstraction {
    pub rules: Rules,
    pub levels: Levels,
    pub estimates: Estimates,
    pub connected: Option<Connected>,
    pub judges_same_build: bool,
    pub judges_leader_errors: bool,
    /// What the model's switches read.
    pub reads: Facts,
    pub freedoms: EnumSet<Freedom>,
}

/// All that a member's step depends on of the leader's, besides its message.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Lead {
    pub pace: Pace,
    pub hiding: Hiding,
    deed: Deed,
    /// If it leaves a level: the representative that was played for it, which all at work share.
    left_level: Option<Mark>,
    /// Its `VHTMessage`, if its acknowledgment broadcast ends.
    acknowledged: Option<Message>,
    resumption: Resumption,
    /// Its new estimate, if that becomes the symbol.
    rescaled: Option<Estimate>,
}

impl Lead {
    pub fn event(&self) -> Event {
        self.deed.0
    }
}

/// The result of a step, with any premise that the step broke.
pub type Judged<T> = (T, Option<Suspicion>);

impl Abstraction {
    pub fn first_leader(&self) -> Leader {
        Leader { process: Process::with_builder(Opaque::new(&self.rules), true, &self.rules), accepted: 0 }
    }

    pub fn first_member(&self) -> Member {
        let process = Process::with_builder(Opaque::new(&self.rules), false, &self.rules);
        Member { participation: self.judges_same_build.then(|| Participation::new(process.mark)), process }
    }

    pub fn is_past_bounds(&self, leader: &Process) -> bool {
        self.levels.is_past_bound(leader.mark) || self.estimates.is_past_bound(leader)
    }

    /// Every outcome of a step of the leader, which `pace` has prepared.
    pub fn leader_steps(
        &self,
        leader: &Leader,
        inbox: &[Message],
        pace: Pace,
    ) -> Vec<Judged<(Leader, Lead)>> {
        let may_resume = self.rules.optimized && self.freedoms.contains(Freedom::ResumeMidLevel);
        let resumptions = &[Resumption::BeginRound, Resumption::VhtBroadcast][..1 + usize::from(may_resume)];
        let start = (leader.process.clone(), inbox.to_vec());
        let mut outcomes = Vec::new();
        for (before, inbox) in
            self.levels.instances(start, |(process, inbox)| Numbers::of(process).and_inbox(inbox))
        {
            for &resumption in resumptions {
                for stepped in self.step(&before, &inbox, resumption) {
                    let lead = self.lead(&before, &stepped, pace, resumption);
                    let suspicion = self.broken_premise(&before, &inbox, &stepped, &lead);
                    let outcome = self.next_leader(leader.accepted, stepped, &lead).map(|next| {
                        let suspicion = suspicion.or(self.suspect_leader(&next.process));
                        ((next, lead), suspicion)
                    });
                    outcomes.extend(outcome.filter(|outcome| !outcomes.contains(outcome)));
                }
            }
        }
        outcomes
    }

    /// Every outcome of a step of a member, which the pace has prepared.
    pub fn member_steps(&self, member: &Member, heard: Option<&Message>, lead: &Lead) -> Vec<Judged<Member>> {
        let start = (member.clone(), Vec::from_iter(heard.cloned()));
        let mut outcomes = Vec::new();
        for (before, inbox) in
            self.levels.instances(start, |(member, inbox)| Numbers::of_member(member).and_inbox(inbox))
        {
            if before.process.is_working()
                && lead.left_level.is_some_and(|level| level != before.process.mark)
            {
                continue;
            }
            for stepped in self.step(&before.process, &inbox, lead.resumption) {
                let suspicion = self.broken_premise(&before.process, &inbox, &stepped, lead);
                let own = (stepped.event, stepped.process.mark);
                let participation =
                    before.participation.map(|participation| participation.after(own, lead.deed));
                let mut next = Member { process: stepped.process, participation };
                lead.rescaled.inspect(|&estimate| time::rescale(&mut next.process, estimate));
                self.drop_dead_state(&mut next.process);
                self.levels.blur(Numbers::of_member(&mut next));
                outcomes.extend(Some((next, suspicion)).filter(|outcome| !outcomes.contains(outcome)));
            }
        }
        outcomes
    }

    /// A member that is in error or in a reset overwrites these before it reads them, unless a switch says otherwise.
    pub fn drop_dead_state(&self, member: &mut Process) {
        if !member.is_working() && !self.reads.contains(Fact::FailedLevel) {
            member.mark = self.rules.first_mark();
        }
        if !member.is_working() && !self.reads.contains(Fact::FailedEstimate) {
            member.estimate = time::STALE;
        }
    }

    fn step(&self, process: &Process, inbox: &[Message], resumption: Resumption) -> Vec<Stepped> {
        let proposals = [
            (Freedom::ProposeEnd, Rank::End),
            (Freedom::ProposeLow, Rank::Low),
            (Freedom::ProposeHigh, Rank::High),
        ];
        let proposals: Vec<_> =
            proposals.iter().filter(|entry| self.freedoms.contains(entry.0)).map(|entry| entry.1).collect();
        opaque::step(process, inbox, &self.rules, &proposals, resumption)
    }

    /// What no member can depend on is left out, so that equal rounds are seen to be equal.
    fn lead(
        &self,
        before: &Process,
        Stepped { process: after, event, .. }: &Stepped,
        pace: Pace,
        resumption: Resumption,
    ) -> Lead {
        let is_reset = *event == Event::Reset;
        Lead {
            pace,
            hiding: self.connected.map_or(Hiding::Nothing, |_| Hiding::of(before, after, self.levels)),
            deed: (*event, if is_reset { after.mark } else { Mark(0) }),
            left_level: (before.is_working() && after.is_working() && after.mark != before.mark)
                .then_some(before.mark),
            acknowledged: if let Phase::Ack { vht, left: Rounds(1), .. } = &before.phase {
                Some(vht.clone())
            } else {
                None
            },
            resumption: if is_reset { resumption } else { Resumption::BeginRound },
            rescaled: Some(after.estimate).filter(|&estimate| is_reset && self.estimates.is_large(estimate)),
        }
    }

    /// `None` if it would end a level sooner than a connected network allows.
    fn next_leader(
        &self,
        accepted: u32,
        Stepped { mut process, event, .. }: Stepped,
        lead: &Lead,
    ) -> Option<Leader> {
        let fewest = self.connected.map_or(0, |connected| connected.fewest_proposals);
        let accepted = match process.phase {
            Phase::Ack { vht: Message::Proposal(Rank::End), .. } if accepted < fewest => return None,
            Phase::Vht { .. } | Phase::Ack { .. } => {
                fewest.min(accepted + u32::from(event == Event::Accepted))
            }
            _ => 0,
        };
        lead.rescaled.inspect(|&estimate| time::rescale(&mut process, estimate));
        self.levels.blur(Numbers::of(&mut process));
        Some(Leader { process, accepted })
    }

    fn suspect_leader(&self, leader: &Process) -> Option<Suspicion> {
        if self.judges_leader_errors && matches!(leader.phase, Phase::Error { .. }) {
            Some(Suspicion::Property(Property::LeaderNeverErrs))
        } else {
            (time::is_symbolic(leader) && !time::has_small_offsets(leader))
                .then_some(Suspicion::IrregularCountdown)
        }
    }

    /// The premises that concern a step, be it the leader's or a member's.
    fn broken_premise(
        &self,
        before: &Process,
        inbox: &[Message],
        stepped: &Stepped,
        lead: &Lead,
    ) -> Option<Suspicion> {
        let Stepped { process: after, event, accepted } = stepped;
        let is_in_error = |process: &Process| matches!(process.phase, Phase::Error { .. });
        let starts_no_countdown =
            *event == Event::Quiet || *event == Event::ResetOrdered && is_in_error(before);
        let outlasts_reset = *event != Event::Reset && !is_in_error(after);
        if accepted.is_some() && *accepted != lead.acknowledged {
            Some(Suspicion::ForeignAcceptance)
        } else if lead.pace == Pace::Linger && !starts_no_countdown
            || lead.rescaled.is_some() && outlasts_reset
        {
            Some(Suspicion::IrregularCountdown)
        } else if *event == Event::Reset && lead.event() != Event::Reset {
            Some(Suspicion::LoneReset)
        } else {
            (lead.hiding != Hiding::Nothing && !connected::keeps_alarm(before, inbox, after))
                .then_some(Suspicion::LostAlarm)
        }
    }
}
