//! What a sweep's results are compared with.

use anyhow::Result;
use rand::RngExt;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::adversary::Adversary;
use super::dice::Dice;
use super::play::{Horizon, play};
use super::script::{Director, Script};
use super::{Classic, Question};
use crate::budget::{Budget, Stop};
use crate::model::Model;
use crate::system::Setup;

const SAMPLES: u64 = 16;

/// Each is a number of rounds.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Baselines {
    pub static_path: u64,
    /// The longest of a few runs on random graphs.
    pub random: u64,
    /// The longest of a few scripted runs, and the static path, when whole views are exchanged.
    pub uncongested: u64,
}

impl Baselines {
    /// `None` if `budget` ends first.
    pub(super) fn measure(question: &Question, setup: &Setup, budget: &Budget) -> Result<Option<Self>> {
        let uncongested =
            Setup::new(setup.n, Model::load("uncongested")?.rules, setup.topology, setup.bounds)?;
        Ok(Self::play(question, setup, &uncongested, budget).ok())
    }

    fn play(question: &Question, setup: &Setup, uncongested: &Setup, budget: &Budget) -> Result<Self, Stop> {
        let rounds = |adversary: &mut dyn Adversary, setup| {
            play(adversary, setup, Horizon::FIRST_VIOLATION, budget, None).map(|run| run.outcome().rounds)
        };
        let sample = |number| {
            let rng = &mut question.rng(number);
            let random = rounds(&mut Dice::new(setup.n, rng.random()), setup)?;
            let script = Script { sabotages: Vec::new(), ..Script::founder(uncongested, rng) };
            Ok((random, rounds(&mut Director::new(&script, setup.n), uncongested)?))
        };
        let longest = |a: (u64, u64), b: (u64, u64)| Ok((a.0.max(b.0), a.1.max(b.1)));
        let (random, scripted) = (0..SAMPLES).into_par_iter().map(sample).try_reduce(|| (0, 0), longest)?;
        Ok(Self {
            static_path: rounds(&mut Classic::Path, setup)?,
            random,
            uncongested: scripted.max(rounds(&mut Classic::Path, uncongested)?),
        })
    }
}
