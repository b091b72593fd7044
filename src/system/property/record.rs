//! What the record of a property says, what its test sees, and what the test reports.

use super::{Claim, Properties, Property};
use crate::protocol::{Facts, Id, Phase, Process, Rules};
use crate::system::{Ending, MemberRef, Setup, Tally};

pub struct Record {
    /// When it holds, in a line.
    pub meaning: &'static str,
    /// Where the paper claims it.
    pub source: &'static str,
    /// The gist of that claim.
    pub claim: &'static str,
    pub scope: Scope,
    pub applies: fn(&Rules) -> bool,
    /// It does not apply under `--topology any`.
    pub needs_connectivity: bool,
    /// What `test` reads that a reduction might forget.
    pub reads: Facts,
    /// The endings that hide whether a run would have kept it. After one of them it is never said to hold.
    pub hidden_by: &'static [Ending],
    /// Judges one state: says whether that puts the property to the test, and explains each breach.
    pub test: fn(&Scene, &mut Findings),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// Of the basic algorithm. Every report lists it.
    Basic,
    /// Judged and listed wherever it applies.
    Extension,
    /// Judged only if `--property` names it.
    OnRequest,
    /// Stands for the user's claims of one kind, and is judged where there are any.
    Claim,
}

/// One state of the system.
pub struct Scene<'a> {
    pub setup: &'a Setup,
    pub members: &'a [MemberRef<'a>],
    pub tally: Tally,
}

impl Scene<'_> {
    pub fn leader(&self) -> &Process {
        self.members[0].process
    }

    pub fn processes(&self) -> impl Iterator<Item = (usize, &Process)> {
        self.members.iter().map(|member| member.process).enumerate()
    }

    /// Whether the leader is about to start a VHT broadcast. Its tree has then just changed.
    pub fn is_proposing(&self) -> bool {
        matches!(self.leader().phase, Phase::Vht { left, .. } if left == self.leader().estimate.rounds())
    }
}

/// A broken property, with enough detail to point at the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Breach {
    pub property: Property,
    /// Which of the user's, if it is one.
    pub claim: Option<Claim>,
    /// The process that is blamed, if one is.
    pub process: Option<usize>,
    pub subject: Subject,
    /// A sentence without its full stop. If a process is blamed, its name is still to be put first.
    pub words: String,
}

impl Breach {
    /// That of the built-in property or of the claim.
    pub fn name(&self) -> &str {
        self.claim.as_ref().map_or(self.property.into(), |claim| &claim.name)
    }

    /// What reports call it.
    pub fn label(&self) -> Label {
        match (self.subject, self.property) {
            (Subject::NoValue, _) => Label::Error,
            (_, Property::Reach) => Label::Reached,
            _ => Label::Violation,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Label {
    Violation,
    /// Of a goal.
    Reached,
    /// Of a claim that has no value.
    Error,
}

/// What a breach is about, for the reports that say more of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    DiamEstimate,
    Phase,
    CurrentLevel,
    Vht,
    NextFreshId,
    TempVht,
    MyId,
    Build,
    /// A node of the level that the leader is building.
    Node(Id),
    Output,
    LookUp,
    /// The variables that a claim reads.
    Values,
    /// A claim could not be evaluated.
    NoValue,
    Other,
}

/// What the tests have found in one state.
pub struct Findings {
    /// The one being tested.
    pub(super) property: Property,
    /// Only these get a [`Breach`], since words are slow to make.
    explained: Properties,
    pub exercised: Properties,
    pub violated: Properties,
    pub breaches: Vec<Breach>,
}

impl Findings {
    pub fn explaining(explained: Properties) -> Self {
        let none = Properties::empty();
        Self { property: Property::Count, explained, exercised: none, violated: none, breaches: Vec::new() }
    }

    /// The state puts the property to the test.
    pub fn exercise(&mut self) {
        self.exercised |= self.property;
    }

    #[cold]
    pub fn breach(&mut self, process: Option<usize>, subject: Subject, words: impl FnOnce() -> String) {
        self.violated |= self.property;
        if self.explained.contains(self.property) {
            self.breaches.push(Breach {
                property: self.property,
                claim: None,
                process,
                subject,
                words: words(),
            });
        }
    }

    #[cold]
    pub(super) fn breach_of(&mut self, claim: &Claim, subject: Subject, words: impl FnOnce() -> String) {
        let known = self.breaches.len();
        self.breach(None, subject, words);
        self.breaches[known..].iter_mut().for_each(|breach| breach.claim = Some(claim.clone()));
    }
}
