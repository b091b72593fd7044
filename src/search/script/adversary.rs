//! Turns a script's decisions into graphs, given the state of the run.

use std::sync::Arc;

use super::decisions::Script;
use super::forced_reset::{Extent, ForcedReset};
use super::layout::Layout;
use super::tactics::{hide_errors, is_alarmed, slow_reset, starve};
use super::timing::{is_last_phase, is_triggered};
use super::two_errors::keep_shallow_error;
use crate::budget::Budget;
use crate::network::{Graph, Topology};
use crate::protocol::{Messages, Phase};
use crate::search::adversary::{Adversary, Choice};
use crate::search::instance::Instance;
use crate::search::play::{Horizon, play};
use crate::search::random::RandomAdversary;
use crate::search::shapes::{by_priority, clique, star};
use crate::system::Run;

/// Times n, the rounds after which random graphs give way to the tactics again.
const RANDOM_ROUNDS: usize = 8;

pub struct ScriptAdversary<'a> {
    script: &'a Script,
    instance: &'a Instance,
    budget: &'a Budget,
    leader_star: Arc<Graph>,
    /// The level with which the script's layouts end a run, once that has been looked up.
    last_level: Option<u32>,
    attempt: Attempt<'a>,
}

/// What has happened since the leader's last reset.
#[derive(Default)]
struct Attempt<'a> {
    resets: usize,
    /// The level from which a broadcast is to fail, once that has been worked out.
    failing_level: Option<u32>,
    /// The choices made since the trigger or the first error, if there has been one.
    choices: Option<usize>,
    hidden_for: u32,
    random: Option<RandomAdversary<'a>>,
}

impl Adversary for ScriptAdversary<'_> {
    fn choose(&mut self, run: &Run) -> Choice {
        let resets = run.outcome().resets.len();
        if resets != self.attempt.resets {
            self.attempt = Attempt { resets, ..Attempt::default() };
        }
        let forced = self.script.resets.get(run.world().leader().estimate.0.max(1).ilog2() as usize);
        let choice = self.follow_tactics(run, forced);
        let Some(made) = &mut self.attempt.choices else { return choice };
        *made += 1;
        let layout = forced.and_then(|forced| forced.overrides.get(*made - 1)?.as_ref());
        layout.map_or(choice, |layout| Choice::once(layout.graph()))
    }
}

impl<'a> ScriptAdversary<'a> {
    /// `budget` ends its looking ahead, after which its choices are of no worth.
    pub fn new(script: &'a Script, instance: &'a Instance, budget: &'a Budget) -> Self {
        let leader_star = Arc::new(star(instance.setup().n, 0));
        Self { script, instance, budget, leader_star, last_level: None, attempt: Attempt::default() }
    }

    fn follow_tactics(&mut self, run: &Run, forced: Option<&'a ForcedReset>) -> Choice {
        // Random graphs that fail no broadcast would have to be played one by one, to the end of the run.
        let is_spent = self.instance.fine_moves && self.attempt.choices > Some(RANDOM_ROUNDS * run.setup().n);
        if let Some(random) = self.attempt.random.as_mut().filter(|_| !is_spent) {
            return random.choose(run);
        }
        if run.world().processes().any(is_alarmed) {
            self.attempt.choices.get_or_insert(0);
            return self.handle_errors(run, forced);
        }
        let level = run.world().leader().level().0;
        let due = forced.filter(|forced| level >= self.failing_level(run, forced));
        if is_begin_round(run) {
            return Choice::once(self.layout(level, forced).graph());
        }
        let Some(due) = due.filter(|due| is_triggered(run, due, self.instance.fine_moves)) else {
            return self.deliver(run);
        };
        self.attempt.choices.get_or_insert(0);
        match due.random_seed.filter(|_| !is_spent) {
            Some(seed) => self.attempt.random.insert(RandomAdversary::new(self.instance, seed)).choose(run),
            None => Choice::once(starve(run, due)),
        }
    }

    fn layout(&self, level: u32, forced: Option<&'a ForcedReset>) -> &'a Layout {
        let own = forced.and_then(|forced| {
            let lost = forced.lost_layout.as_ref().filter(|_| self.attempt.failing_level == Some(level));
            lost.or(forced.own_layout(level))
        });
        own.unwrap_or(self.script.layout(level))
    }

    /// Gets the best message to everyone in time.
    fn deliver(&self, run: &Run) -> Choice {
        let (setup, leader) = (run.setup(), run.world().leader());
        let can_relay = leader.estimate.0 >= 2 && !matches!(leader.phase, Phase::Wait { .. });
        if setup.topology == Topology::Paths {
            // The schedule turns it into the graph that reaches the most processes.
            return Choice::once(star(setup.n, by_priority(run, 0)[0]));
        }
        Choice::Held(if can_relay {
            Arc::clone(&self.leader_star)
        } else if setup.rules.messages == Messages::Wide {
            // Wide messages are merged, so no one process holds the best.
            Arc::new(clique(setup.n))
        } else {
            Arc::new(star(setup.n, by_priority(run, 0)[0]))
        })
    }

    fn handle_errors(&mut self, run: &Run, forced: Option<&'a ForcedReset>) -> Choice {
        if let Some(graph) = self.script.keeps_first_error.then(|| keep_shallow_error(run)).flatten() {
            return Choice::once(graph);
        }
        let leader = run.world().leader();
        if let Some(forced) =
            forced.filter(|forced| forced.slow_reset && matches!(leader.phase, Phase::Reset { .. }))
        {
            return Choice::once(slow_reset(run, forced.victim));
        }
        let hides = match forced.map(|forced| forced.hiding) {
            _ if is_alarmed(leader) => false,
            Some(Extent::Exactly(rounds)) => self.attempt.hidden_for < rounds,
            Some(Extent::Utmost) => !is_last_phase(run),
            None => self.instance.fine_moves && is_begin_round(run),
        };
        if !hides {
            return self.deliver(run);
        }
        self.attempt.hidden_for += 1;
        if run.setup().is_connected() || !is_begin_round(run) {
            return Choice::once(hide_errors(run));
        }
        let is_calm = |p: u32| !is_alarmed(&run.world().members[p as usize].process);
        let links = self.layout(leader.level().0, forced).0.iter().copied();
        Choice::once(Graph::new(links.filter(|&(p, q)| is_calm(p) && is_calm(q))))
    }

    fn failing_level(&mut self, run: &Run, forced: &ForcedReset) -> u32 {
        if let Some(level) = self.attempt.failing_level {
            return level;
        }
        let first = run.outcome().resets.last().map_or(run.setup().rules.first_level().0, |reset| reset.1);
        let level = match (forced.levels_before, self.last_level) {
            (Extent::Exactly(levels), _) => first + levels,
            (Extent::Utmost, _) if !forced.own_layouts.is_empty() => {
                self.look_ahead(run, &forced.own_layouts)
            }
            (Extent::Utmost, Some(level)) => level,
            (Extent::Utmost, None) => *self.last_level.insert(self.look_ahead(run, &[])),
        };
        *self.attempt.failing_level.insert(level)
    }

    /// The level with which `run` would end if no broadcast failed.
    fn look_ahead(&self, run: &Run, own_layouts: &[(u32, Layout)]) -> u32 {
        let mut script =
            Script { layouts: self.script.layouts.clone(), resets: Vec::new(), keeps_first_error: false };
        for (level, layout) in own_layouts {
            script.spell_out(script.layouts.len().max(*level as usize + 1));
            script.layouts[(*level).max(1) as usize - 1] = layout.clone();
        }
        let instance = self.instance.restarted(run.clone());
        let adversary = &mut ScriptAdversary::new(&script, &instance, self.budget);
        let end = play(adversary, &instance, Horizon::FIRST_VIOLATION, self.budget, None);
        end.map_or(0, |end| end.world().leader().level().0.saturating_sub(1))
    }
}

fn is_begin_round(run: &Run) -> bool {
    matches!(run.world().leader().phase, Phase::Begin | Phase::Exchange(_))
}
