//! Looks for a real run behind a suspicion, within the levels and estimates that the abstract path reached.

use std::time::Duration;

use anyhow::Result;

use super::EveryN;
use crate::api::check::{Check, check};
use crate::api::search::{Search, search};
use crate::api::{Control, Objective, Trace};
use crate::budget::Budget;
use crate::check::Engine;
use crate::check::crowd::Reach;
use crate::network::Topology;
use crate::system::{Bounds, MAX_ESTIMATE_BOUND, Properties, Property};
use crate::trace::shrink::{Scope, shrink};

/// Every run of these sizes is tried first, which gives the plainest counterexample.
const SMALL_SIZES: [usize; 3] = [2, 3, 4];
const TIME_PER_SMALL_CHECK: Duration = Duration::from_secs(15);
/// Enough spare processes to hide an Error while a level is built again.
const SEARCHED_SIZE: usize = 64;
const SEARCH_TIME: Duration = Duration::from_secs(100);

/// A shrunk run that breaks a `selected` property and fits the question.
pub fn find(
    question: &EveryN,
    selected: Properties,
    reach: Reach,
    control: &Control,
    budget: &Budget,
) -> Result<Option<Trace>> {
    let asked = question.check.bounds;
    let bounds = Bounds {
        levels: Some(reach.levels.min(asked.levels.unwrap_or(u32::MAX))),
        max_estimate: Some(reach.estimate.min(asked.max_estimate.unwrap_or(MAX_ESTIMATE_BOUND))),
    };
    let mut check = Check { bounds, engine: Engine::Fast, multi_links: 1, ..question.check.clone() };
    check.properties = selected.iter().map(|property| property.to_string()).collect();
    if check.model.0.rules.inputs {
        check.model.0.inputs.get_or_insert_with(|| vec![0]);
    }
    let hunt = Hunt { check, selected, most: question.most.unwrap_or(usize::MAX), control, budget };
    let found = match hunt.check_small_sizes()? {
        None if hunt.check.topology == Topology::Connected => hunt.search_with_spares()?,
        found => found,
    };
    Ok(found.map(|(trace, property)| {
        let smallest = Some(shrink(&trace.0, property.into(), Scope::Everything, budget))
            .filter(|trace| trace.network.n() > 1);
        let mut smaller =
            smallest.unwrap_or_else(|| shrink(&trace.0, property.into(), Scope::After(0), budget));
        smaller.header.description = format!("A counterexample to {property}, found by mc check");
        Trace(smaller)
    }))
}

struct Hunt<'a> {
    check: Check,
    selected: Properties,
    most: usize,
    control: &'a Control,
    budget: &'a Budget,
}

impl Hunt<'_> {
    fn check_small_sizes(&self) -> Result<Option<(Trace, Property)>> {
        for n in SMALL_SIZES.into_iter().filter(|&n| n <= self.most) {
            let Some(control) = self.control_until(self.budget.elapsed() + TIME_PER_SMALL_CHECK) else {
                break;
            };
            let answer = check(&Check { n, ..self.check.clone() }, &control).map_err(|error| error.0)?;
            if let Some(found) = self.counterexample(answer.trace()) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// A search ends at a violation of any property, so it may take several seeds.
    fn search_with_spares(&self) -> Result<Option<(Trace, Property)>> {
        let mut question = Search::new(self.check.model.clone(), self.most.min(SEARCHED_SIZE))
            .objective(Objective::Violation);
        (question.bounds, question.properties) = (self.check.bounds, self.selected.iter().collect());
        let end = self.control.time.unwrap_or(self.budget.elapsed() + SEARCH_TIME);
        for (seed, control) in (1..).map_while(|seed| Some((seed, self.control_until(end)?))) {
            let answer = search(&question.clone().seed(seed), &control).map_err(|error| error.0)?;
            if let Some(found) = self.counterexample(answer.trace()) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn counterexample(&self, trace: Option<&Trace>) -> Option<(Trace, Property)> {
        let mut broken = trace?.0.header.outcome.violations.iter().map(|violation| violation.property);
        Some((trace?.clone(), broken.find(|&property| self.selected.contains(property))?))
    }

    /// For work that ends at this time on the whole check's clock, if that is still to come.
    fn control_until(&self, end: Duration) -> Option<Control> {
        self.budget.check().ok()?;
        let left = end.min(self.control.time.unwrap_or(end)).checked_sub(self.budget.elapsed())?;
        Some(self.control.clone().time(left))
    }
}
