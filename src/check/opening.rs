//! Where a check of the continuations of a run takes that run up.

use anyhow::{Context, Result};

use crate::network::Network;
use crate::system::judge::Observed;
use crate::system::{Outcome, Run, Setup, Windows, World, judge};

pub struct Opened {
    /// With each process in its real place, and nothing forgotten.
    pub world: World,
    pub outcome: Outcome,
    /// What the states on the way have shown.
    pub observed: Observed,
}

impl Opened {
    pub fn new(setup: &Setup, opening: &Network) -> Result<Self> {
        let mut observed = Observed::default();
        let mut run = Run::new(setup);
        let mut windows = Windows::default();
        while !run.is_over() && run.outcome().rounds < opening.rounds() {
            let (world, graph) = (run.world(), opening.graph(run.outcome().rounds + 1));
            observed.absorb(judge::breaches(setup, &world.members, world.tally, Default::default()).1);
            if let Some(promise) = setup.promise() {
                windows =
                    windows.after(promise, graph, setup.n).context("the trace breaks the model's promise")?;
            }
            run.step(graph);
        }
        run.ensure_opened()?;
        Ok(Self { world: World { windows, ..run.world().clone() }, outcome: run.outcome().clone(), observed })
    }
}
