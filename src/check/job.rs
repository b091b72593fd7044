//! What an engine is asked, and what it hands back.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::opening::Opened;
use super::reduction::{self, Forgone, Reduction, Reductions};
use crate::budget::Budget;
use crate::network::{Family, Network};
use crate::protocol::MAX_INPUT;
use crate::system::judge::Observed;
use crate::system::{
    Claim, Claims, Ending, MAX_CHECKED_WINDOW, Properties, Property, Setup, Violation, Windows, World,
};

const MAX_ALPHABET: usize = 8;
/// A few seconds.
const COUNTING_STEPS: u64 = 10_000_000;

#[derive(Clone)]
pub struct Job {
    pub setup: Setup,
    pub family: Family,
    /// Every assignment of these inputs is checked.
    pub alphabet: Option<Vec<u32>>,
    /// A violation of any other property is passed over.
    pub selected: Properties,
    pub reductions: Reductions,
    /// The round of a violation is itself the answer, so no effort is spared to find the earliest.
    pub needs_earliest: bool,
    /// The run at the end of the setup's opening.
    pub opened: Option<Arc<Opened>>,
    /// A walk that counts for the leader gives way to one that foresees its answer after so many steps.
    pub counting_steps: u64,
    pub budget: Budget,
    pub progress: Arc<Progress>,
}

impl Job {
    pub fn new(
        setup: Setup,
        family: Family,
        mut alphabet: Option<Vec<u32>>,
        selected: Properties,
        budget: Budget,
    ) -> Result<Self> {
        if let Some(alphabet) = &mut alphabet {
            alphabet.sort_unstable();
            alphabet.dedup();
            ensure!(alphabet.len() <= MAX_ALPHABET, "a check takes at most {MAX_ALPHABET} different inputs");
            ensure!(alphabet.iter().all(|&input| input <= MAX_INPUT), "an input must be at most {MAX_INPUT}");
        }
        if let Some(promise) = setup.promise() {
            ensure!(
                promise.window() <= MAX_CHECKED_WINDOW,
                "a check takes --block up to {MAX_CHECKED_WINDOW}; try `mc search`"
            );
            // Otherwise the adversary could be left without a legal move, in a run that has not ended.
            let fits_alone =
                |graph| Windows::default().after(promise.within_one_round(), graph, setup.n).is_some();
            ensure!(
                family.graphs().iter().any(fits_alone),
                "with this --diameter or --block, the adversary's graphs must include one that keeps the promise by itself"
            );
        }
        let mut reductions = reduction::allowed(&setup);
        if reductions.contains(Reduction::WholeBlocks) && super::blocks::sums(&setup, &family).is_none() {
            reductions -= Reduction::WholeBlocks;
        }
        let opened = setup.opening.as_ref().map(|opening| Opened::new(&setup, opening)).transpose()?;
        Ok(Self {
            reductions,
            needs_earliest: false,
            opened: opened.map(Arc::new),
            counting_steps: COUNTING_STEPS,
            setup,
            family,
            alphabet,
            selected,
            budget,
            progress: Arc::default(),
        })
    }

    /// The reductions that would help, but are off.
    pub fn forgone(&self) -> Vec<Forgone> {
        let unfit = (reduction::allowed(&self.setup) - self.reductions).iter();
        let unfit = unfit.map(|reduction| Forgone { reduction, because: "the family of graphs".to_owned() });
        let all = reduction::forgone(&self.setup).into_iter().chain(unfit);
        all.filter(|lost| lost.reduction.matters_to(&self.setup.rules)).collect()
    }

    /// The same runs, searched for the earliest at which this goal is reached.
    pub fn for_goal(&self, goal: &Claim) -> Result<Self> {
        let mut claims = Claims::default();
        claims.add(goal.clone())?;
        Ok(Self { needs_earliest: true, ..self.asking(claims, Property::Reach.into())? })
    }

    /// The same, but passing over the properties that have failed.
    pub fn without(&self, failed: &[Violation]) -> Result<Self> {
        let claims = self.setup.claims.only(|claim| failed.iter().all(|found| found.name() != &*claim.name));
        let built_in = failed.iter().filter(|found| found.claim.is_none()).map(|found| found.property);
        self.asking(claims, self.selected - built_in.collect::<Properties>())
    }

    fn asking(&self, claims: Claims, selected: Properties) -> Result<Self> {
        let setup = self.setup.clone().claiming(claims)?;
        let selected = selected & setup.applicable;
        let job =
            Self::new(setup, self.family.clone(), self.alphabet.clone(), selected, self.budget.clone())?;
        Ok(Self { needs_earliest: self.needs_earliest, ..job })
    }

    /// The worlds from which runs are explored, after [`Setup::opening_rounds`] rounds.
    pub(super) fn start_worlds(&self, start: fn(&Setup) -> World) -> Vec<World> {
        match &self.opened {
            Some(opened) => vec![opened.world.clone()],
            None => self.starts().iter().map(start).collect(),
        }
    }

    /// The rounds before a start world, with that world's inputs.
    pub(super) fn rounds_before(&self, start: &World) -> Network {
        let mut network =
            self.setup.opening.as_deref().map_or_else(|| Network::new(self.setup.n), Network::clone);
        network.inputs = self
            .setup
            .rules
            .inputs
            .then(|| start.processes().map(|process| process.label().input()).collect());
        network
    }

    /// A setup for each assignment of inputs, up to the order of the non-leaders.
    fn starts(&self) -> Vec<Setup> {
        let Some(alphabet) = &self.alphabet else { return vec![self.setup.clone()] };
        let mut assignments = vec![Vec::new()];
        for p in 0..self.setup.n {
            let extend = |known: &Vec<u32>| {
                let allowed = alphabet.iter().filter(|&&input| p < 2 || known[p - 1] <= input);
                allowed.map(|&input| [known.as_slice(), &[input]].concat()).collect::<Vec<_>>()
            };
            assignments = assignments.iter().flat_map(extend).collect();
        }
        assignments.into_iter().map(|inputs| Setup { inputs: Some(inputs), ..self.setup.clone() }).collect()
    }
}

/// Live figures of a check, for another thread to show.
#[derive(Default)]
pub struct Progress {
    states: AtomicU64,
    histories: AtomicU64,
    stage: Mutex<String>,
}

impl Progress {
    pub fn add_states(&self, states: u64) {
        self.states.fetch_add(states, Ordering::Relaxed);
    }

    pub(super) fn add_histories(&self, histories: u64) {
        self.histories.fetch_add(histories, Ordering::Relaxed);
    }

    pub(super) fn set_stage(&self, stage: String) {
        *self.stage.lock().expect("no thread panics") = stage;
    }

    /// The states and histories visited so far, and what the engine is doing.
    pub fn read(&self) -> (u64, u64, String) {
        let stage = self.stage.lock().expect("no thread panics").clone();
        (self.states.load(Ordering::Relaxed), self.histories.load(Ordering::Relaxed), stage)
    }
}

/// The size of what was explored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Effort {
    pub states: u64,
    pub classes: u64,
    pub histories: u64,
}

impl std::ops::AddAssign for Effort {
    fn add_assign(&mut self, more: Self) {
        self.states += more.states;
        self.classes += more.classes;
        self.histories += more.histories;
    }
}

/// A smaller bound on levels, within which every run was checked and none broke a property.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Covered {
    pub levels: u32,
    pub worst_rounds: u64,
}

pub enum Conclusion {
    /// Every run was explored, and this is a longest one.
    Explored(Network),
    Violated {
        network: Network,
        shortest: bool,
    },
    CutShort(String),
}

/// An engine's result, before it is confirmed by replay.
pub struct Findings {
    pub conclusion: Conclusion,
    pub observed: Observed,
    /// `observed.message_bits` is an upper bound, which no message need reach.
    pub bits_are_bound: bool,
    pub endings: BTreeSet<Ending>,
    pub effort: Effort,
    pub covered: Vec<Covered>,
    /// Only if the exact worst case is not known.
    pub between: Option<Between>,
    /// What is said of the runs rests on the proof of the counting, which was not carried out in each.
    pub answers_foreseen: bool,
}

impl Findings {
    /// A conclusion that took no exploring.
    pub fn of(conclusion: Conclusion) -> Self {
        let (observed, endings, effort, covered) = Default::default();
        Self {
            conclusion,
            observed,
            bits_are_bound: false,
            endings,
            effort,
            covered,
            between: None,
            answers_foreseen: false,
        }
    }
}

/// What is known of a worst case.
pub struct Between {
    /// A whole run.
    pub longest: Network,
    /// No run has more rounds.
    pub upper_bound: Option<u64>,
}
