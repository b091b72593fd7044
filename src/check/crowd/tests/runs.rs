//! Real runs for the abstraction to cover.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::super::JUDGED;
use crate::network::Graph;
use crate::protocol::{Message, Phase};
use crate::system::{Run, Setup, World};

pub struct Recording {
    /// From before the first round to the end of the run, the leader's answer, or the first violation.
    pub worlds: Vec<World>,
    pub ends_in_violation: bool,
}

pub fn record(setup: &Setup, rounds: u64, mut graph: impl FnMut(&Run) -> Graph) -> Recording {
    let mut run = Run::new(&setup.clone().judging(JUDGED));
    let (mut worlds, mut ends_in_violation) = (vec![run.world().clone()], false);
    while !run.is_over() && !ends_in_violation && run.outcome().rounds < rounds {
        run.step(&graph(&run));
        if run
            .world()
            .processes()
            .any(|process| process.has_answer() || matches!(process.phase, Phase::Undefined(_)))
        {
            break;
        }
        worlds.push(run.world().clone());
        ends_in_violation = !run.outcome().violated().is_disjoint(JUDGED);
    }
    Recording { worlds, ends_in_violation }
}

/// Helps the leader along, and now and then changes whom it cuts off and whether it hides the Errors.
pub fn fickle(setup: &Setup, seed: u64) -> impl FnMut(&Run) -> Graph + use<> {
    let (n, is_connected, mut rng) = (setup.n as u32, setup.is_connected(), ChaCha8Rng::seed_from_u64(seed));
    let (mut cut_off, mut hides_errors, mut is_chaotic) = (Vec::new(), true, false);
    let patience = [2, 6, 20][rng.random_range(0..3)];
    move |run| {
        let world = run.world();
        let is_resetting = matches!(world.leader().phase, Phase::Reset { .. });
        let spell = if is_resetting || is_chaotic || !cut_off.is_empty() { 1 } else { patience };
        if rng.random_ratio(1, spell * world.leader().estimate.0 + 1) {
            cut_off = (0..rng.random_range(0..3)).map(|_| rng.random_range(0..n)).collect();
            (hides_errors, is_chaotic) = (rng.random_bool(0.6), rng.random_bool(0.1));
        }
        if is_chaotic {
            let mut order: Vec<_> = (0..n).collect();
            order.shuffle(&mut rng);
            return Graph::new(
                order
                    .windows(2)
                    .map(|pair| (pair[0], pair[1]))
                    .filter(|_| is_connected || rng.random_bool(0.7)),
            );
        }
        let sent: Vec<_> = world.processes().map(|process| process.message()).collect();
        let is_hidden =
            |p: u32| hides_errors && !is_resetting && matches!(sent[p as usize], Message::Error(_));
        let (outcasts, circle): (Vec<_>, Vec<_>) =
            (0..n).partition(|p| cut_off.contains(p) || *p > 0 && is_hidden(*p));
        let best = circle
            .iter()
            .rev()
            .max_by(|&&p, &&q| sent[p as usize].compare_priority(&sent[q as usize], &run.setup().rules));
        let (centre, spare) = (*best.unwrap_or(&0), *circle.last().unwrap_or(&0));
        let tied = outcasts.iter().filter(|_| is_connected).map(|&p| (spare, p));
        // The centre has a self-loop, and the spare two links to it.
        Graph::new(circle.iter().chain([&spare]).map(|&p| (centre, p)).chain(tied))
    }
}
