//! What a sweep's results are compared with.

use anyhow::Result;
use rand::RngExt;
use rayon::prelude::*;

use super::adversary::Adversary;
use super::classic::Classic;
use super::instance::Instance;
use super::play::{Horizon, play};
use super::question::Question;
use super::random::RandomAdversary;
use super::script::{Script, ScriptAdversary};
use crate::budget::{Budget, Stop};
use crate::model::Model;
use crate::system::{Claims, Run, Setup};

const SAMPLES: u64 = 16;

/// Each is a number of rounds.
#[derive(Clone, Copy)]
pub struct Baselines {
    pub static_path: u64,
    /// The longest of a few runs on random graphs.
    pub random: u64,
    /// The longest of a few scripted runs, and the static path, when whole views are exchanged.
    pub uncongested: u64,
}

impl Baselines {
    /// `None` if `budget` ends first.
    pub(super) fn measure(question: &Question, instance: &Instance, budget: &Budget) -> Result<Option<Self>> {
        let setup = instance.setup();
        let uncongested =
            Setup::new(setup.n, Model::load("uncongested")?.rules, setup.topology, setup.bounds)?;
        let uncongested = instance.restarted(Run::new(&uncongested));
        // A goal or an invariant would cut the runs short.
        let plain = instance.restarted(Run::new(&setup.clone().claiming(Claims::default())?));
        Ok(Self::play(question, &plain, &uncongested, budget).ok())
    }

    fn play(
        question: &Question,
        instance: &Instance,
        uncongested: &Instance,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let rounds = |adversary: &mut dyn Adversary, instance| {
            play(adversary, instance, Horizon::FIRST_VIOLATION, budget, None).map(|run| run.outcome().rounds)
        };
        let sample = |number| {
            let rng = &mut question.rng(number);
            let random = rounds(&mut RandomAdversary::new(instance, rng.random()), instance)?;
            let script = Script { resets: Vec::new(), ..Script::founder(uncongested, rng) };
            Ok((random, rounds(&mut ScriptAdversary::new(&script, uncongested, budget), uncongested)?))
        };
        let longest = |a: (u64, u64), b: (u64, u64)| Ok((a.0.max(b.0), a.1.max(b.1)));
        let (random, scripted) = (0..SAMPLES).into_par_iter().map(sample).try_reduce(|| (0, 0), longest)?;
        Ok(Self {
            static_path: rounds(&mut Classic::Path, instance)?,
            random,
            uncongested: scripted.max(rounds(&mut Classic::Path, uncongested)?),
        })
    }
}
