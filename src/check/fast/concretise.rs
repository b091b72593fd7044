//! Expands a sequence of classes and exits into a graph for each round.

use itertools::Itertools;
use rayon::prelude::*;

use super::classes::{ClassId, Classes};
use super::classify::classify;
use super::expand::{ClassSearch, Exit};
use super::extremes::Extreme;
use super::journals::{again, is_at_stub};
use super::part::Part;
use super::space::Space;
use super::walk::Path;
use crate::check::blocks::split;
use crate::collections::FastMap;
use crate::network::Network;

/// A way through one class, with the members numbered as the class has them.
struct Passage {
    graphs: Vec<usize>,
    /// Where each member of the next class stood in this one.
    order: Option<Vec<usize>>,
}

/// The rounds of `path`, which sets out from the class `start`.
pub fn concretise(
    space: &Space,
    classes: &Classes,
    start: ClassId,
    path: &Path,
    extreme: Extreme,
) -> Option<Network> {
    let passage = |&(class, exit): &(ClassId, u32)| {
        Some(((class, exit), passage(space, classes, (class, exit), extreme)?))
    };
    let distinct: Path = path.iter().copied().unique().collect();
    let passages: FastMap<_, _> = distinct.par_iter().with_max_len(1).map(passage).collect::<Option<_>>()?;
    let (start, order) = match &space.job.opened {
        Some(opened) => (&opened.world, classify(opened.world.clone(), space)?.order),
        None => {
            (classes.world(path.first().map_or(start, |first| first.0)), Vec::from_iter(0..space.setup.n))
        }
    };
    let mut network = space.job.rounds_before(start);
    let mut names: Vec<u32> = order.into_iter().map(|p| p as u32).collect();
    let mut at_anchor = Vec::new();
    for step @ &(class, exit) in path {
        let Passage { graphs, order } = &passages[step];
        for graph in graphs.iter().map(|&graph| space.family.graphs()[graph].relabelled(&names)) {
            split(&graph, space.stride).for_each(|graph| network.push(graph, 1));
        }
        if let Some((_, order)) = again(classes.world(class), &space.setup.rules) {
            at_anchor = order.iter().map(|&before| names[before]).collect();
        }
        names = match classes.expansion(class).exits[exit as usize].0 {
            Exit::Reset { class, .. } if is_at_stub(classes.world(class)) => at_anchor.clone(),
            _ => order.iter().flatten().map(|&before| names[before]).collect(),
        };
    }
    Some(network)
}

fn passage(
    space: &Space,
    classes: &Classes,
    (class, exit): (ClassId, u32),
    extreme: Extreme,
) -> Option<Passage> {
    let rounds = classes.expansion(class).exits[exit as usize].1.rounds(extreme);
    let (exit, class) = (classes.exit(class, exit), classes.world(class));
    let (mut search, path) = Part::all(space, class).iter().find_map(|part| {
        let search = ClassSearch::run(space, part, true).ok()?;
        let path = search
            .path(&exit, extreme)
            .filter(|_| search.rounds(&exit).map(|own| own.rounds(extreme)) == Some(rounds));
        path.map(|path| (search, path))
    })?;
    let stepper = &mut search.stepper;
    // The path is of sorted states. Following it with an unsorted one keeps each member in its place.
    let (mut state, mut graphs) = (stepper.state(class), Vec::new());
    for target in &path[1..] {
        stepper.forget_once_judged(&mut state);
        let (options, mut found) = (stepper.options(&state), None);
        stepper.successors(&state, &options, |stepper, row, next, _| {
            found = found.or_else(|| (stepper.sorted(next) == *target).then_some((row, next)));
        });
        let (row, next) = found?;
        state = next;
        match options.relay {
            Some(relay) => graphs.extend(space.choices.graphs_to(relay, options.rows[row])?),
            None => graphs.push(row),
        }
    }
    Some(Passage { graphs, order: classify(stepper.world(&state), space).map(|next| next.order) })
}
