//! The user's own properties: invariants, and goals for a run to reach.
//!
//! A goal is judged as the invariant that it is never reached, so that whatever finds, shrinks and explains a
//! violation does the same for it. Only a run's outcome keeps the two apart.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::{Findings, Property, Record, Scene, Scope, Subject};
use crate::expression::Expression;
use crate::protocol::Facts;
use crate::text::excerpt;

const MAX_CLAIMS: usize = 64;
const MAX_NAME_LENGTH: usize = 64;

pub const INVARIANT: Record = Record {
    meaning: "The user's invariants are true in every state",
    source: "the question",
    claim: "the expression is always true",
    scope: Scope::Claim,
    applies: |_| true,
    needs_connectivity: false,
    // Each expression says that for itself.
    reads: Facts::empty(),
    hidden_by: &[],
    test: |scene, findings| test(Kind::Invariant, scene, findings),
};

pub const REACH: Record = Record {
    meaning: "No state is a goal of the user's",
    claim: "the expression is never true",
    test: |scene, findings| test(Kind::Goal, scene, findings),
    ..INVARIANT
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Kind {
    Invariant,
    Goal,
}

impl Kind {
    /// The one that stands for all claims of this kind.
    pub fn property(self) -> Property {
        if self == Self::Goal { Property::Reach } else { Property::Invariant }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "(Kind, String, String)", into = "(Kind, String, String)")]
pub struct Claim {
    pub kind: Kind,
    pub name: Arc<str>,
    pub expression: Expression,
}

impl Claim {
    pub fn new(kind: Kind, name: &str, text: &str) -> Result<Self> {
        // Names go into file names, flags and every export.
        let is_plain = name.starts_with(|c: char| c.is_ascii_alphanumeric())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c));
        ensure!(
            is_plain && name.len() <= MAX_NAME_LENGTH,
            "{} cannot name a property: use up to {MAX_NAME_LENGTH} letters, digits, `-`, `_` and `.`, beginning with a letter or digit",
            excerpt(name)
        );
        ensure!(Property::built_in(name).is_none(), "`{name}` is the name of a built-in property");
        let expression = Expression::parse(text).with_context(|| format!("the {kind} `{name}`"))?;
        Ok(Self { kind, name: name.into(), expression })
    }
}

impl TryFrom<(Kind, String, String)> for Claim {
    type Error = anyhow::Error;

    fn try_from((kind, name, text): (Kind, String, String)) -> Result<Self> {
        Self::new(kind, &name, &text)
    }
}

impl From<Claim> for (Kind, String, String) {
    fn from(claim: Claim) -> Self {
        (claim.kind, claim.name.to_string(), claim.expression.text().to_owned())
    }
}

/// Claims with different names.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Claims(Vec<Claim>);

impl Claims {
    pub fn add(&mut self, claim: Claim) -> Result<()> {
        ensure!(self.named(&claim.name).is_none(), "two properties are named `{}`", claim.name);
        ensure!(self.0.len() < MAX_CLAIMS, "there can be at most {MAX_CLAIMS} invariants and goals");
        self.0.push(claim);
        Ok(())
    }

    /// Adds the expression of a flag, as `invariant`, `invariant-2` and so on, unless it is there already.
    pub fn add_unnamed(&mut self, kind: Kind, text: &str) -> Result<()> {
        if let Some(at) = self.iter().position(|claim| claim.kind == kind && claim.expression.text() == text)
        {
            // Reports take the last goal for that of the flag.
            if kind == Kind::Goal {
                self.0[at..].rotate_left(1);
            }
            return Ok(());
        }
        let flag = kind.property().to_string();
        let mut names = std::iter::once(flag.clone()).chain((2..).map(|number| format!("{flag}-{number}")));
        let name: Arc<str> = names.find(|name| self.named(name).is_none()).unwrap_or_default().into();
        let expression = Expression::parse(text).with_context(|| format!("--{flag}"))?;
        self.add(Claim { kind, name, expression })
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Claim> {
        self.0.iter()
    }

    pub fn of(&self, kind: Kind) -> impl Iterator<Item = &Claim> {
        self.iter().filter(move |claim| claim.kind == kind)
    }

    pub fn named(&self, name: &str) -> Option<&Claim> {
        self.iter().find(|claim| *claim.name == *name)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// These and the `later` ones, which win where the names are the same.
    pub fn overridden(&self, later: &Self) -> Self {
        Self([self.only(|claim| later.named(&claim.name).is_none()).0, later.0.clone()].concat())
    }

    pub fn only(&self, is_kept: impl Fn(&Claim) -> bool) -> Self {
        Self(self.iter().filter(|claim| is_kept(claim)).cloned().collect())
    }
}

fn test(kind: Kind, scene: &Scene, findings: &mut Findings) {
    findings.exercise();
    for claim in scene.setup.claims.of(kind) {
        let expression = &claim.expression;
        match expression.evaluate(scene.members.iter().map(|member| member.process)) {
            Ok(value) if value == (kind == Kind::Invariant) => {}
            Ok(value) => findings.breach_of(claim, Subject::Values, || format!("`{expression}` is {value}")),
            // It ends the work as a violation would, and is then reported as an error.
            Err(cause) => findings.breach_of(claim, Subject::NoValue, || cause),
        }
    }
}
