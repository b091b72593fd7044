//! The reference engine: stateright searches the actor model, with each round's graph as the action.

mod state_graph;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::net::{Ipv4Addr, TcpListener};
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result};
use stateright::{Checker, Model};

use super::actor;
use super::canonical::{LastCut, drop_dead_state, sort_members};
use super::job::{Conclusion, Effort, Findings, Job};
use super::reduction::Reduction;
use crate::collections::digest;
use crate::network::{Graph, Network};
use crate::system::judge::{self, Observed};
use crate::system::{Bounds, Ending, Properties, Property, World};
use state_graph::StateGraph;

/// Stateright keeps a shortest trace only if it has a single property, so all are joined in this one.
const ALL_HOLD: &str = "every selected property holds";

#[derive(Clone, PartialEq)]
struct State {
    world: World,
    fingerprint: u128,
    violated: Properties,
    observed: Observed,
    ending: Option<Ending>,
}

impl Hash for State {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.fingerprint.hash(hasher);
    }
}

/// What the Explorer shows.
impl fmt::Debug for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (p, process) in self.world.processes().enumerate() {
            let (phase, message) = (process.phase.name(), process.message());
            write!(
                f,
                "{} {p}: {phase}, sends {message}",
                if process.leader { "leader " } else { "process" }
            )?;
            if process.is_working() {
                let (my_id, current_level, estimate) = (process.id(), process.level(), process.estimate);
                let observations: Vec<_> =
                    process.observations().iter().map(|&(id, times)| (id.0, times)).collect();
                write!(
                    f,
                    ", ID {my_id}, level {current_level}, estimate {estimate}, ObsList {observations:?}"
                )?;
            }
            writeln!(f)?;
        }
        self.violated.iter().try_for_each(|property| writeln!(f, "VIOLATED: {property}"))?;
        self.ending.iter().try_for_each(|ending| writeln!(f, "the run is over: {ending:?}"))
    }
}

struct ActorSystem {
    job: Job,
    /// Where a check records what stateright visits. The Explorer has none.
    record: Option<Arc<Mutex<StateGraph>>>,
}

impl ActorSystem {
    /// The world after a round, with its processes still in their places; `None` if the graph is not allowed.
    fn after(&self, world: &World, graph: &Graph) -> Option<World> {
        let (setup, rules) = (&self.job.setup, self.job.setup.rules);
        let windows = setup
            .promise()
            .map_or(Some(world.windows), |promise| world.windows.after(promise, graph, setup.n))?;
        let mut world = World { windows, ..world.clone() };
        actor::play_round(&mut world, graph, rules);
        let ceiling = world.leader().ceiling;
        for member in &mut world.members {
            drop_dead_state(
                &mut member.process,
                &rules,
                self.job.reductions,
                ceiling,
                &mut LastCut::default(),
            );
        }
        Some(world)
    }

    /// Breadth-first search ignores `.symmetry()`, so states are made canonical here.
    fn state(&self, mut world: World) -> State {
        if self.job.reductions.contains(Reduction::Symmetry) {
            sort_members(&mut world);
        }
        let (violated, observed) = judge::violated(
            &self.job.setup,
            &Vec::from_iter(world.members.iter().map(|member| member.parts())),
            world.tally,
        );
        let (fingerprint, ending) = (digest(&world), world.ending(&self.job.setup));
        State { world, fingerprint, violated: violated & self.job.selected, observed, ending }
    }

    /// The Explorer says "Safety holds" of whatever it cannot refute, so the name must claim no more than that.
    fn explorer_name(&self, property: Property) -> String {
        let is_open = !property.record().hidden_by.is_empty() && self.job.setup.bounds != Bounds::default();
        format!("{property}{}", if is_open { " (only as far as the bounds let a run go)" } else { "" })
    }

    /// The graphs that take the real, unsorted processes through the states of `path`.
    fn network(&self, path: &[u128]) -> Network {
        let mut starts = self.job.start_worlds(actor::start);
        let first = starts.iter().position(|start| self.state(start.clone()).fingerprint == path[0]);
        let mut world = starts.swap_remove(first.unwrap_or(0));
        let mut network = self.job.rounds_before(&world);
        let follow = |&target: &u128| {
            let next = |graph| Some((graph, self.after(&world, graph)?));
            let leads_there = |(_, next): &(_, World)| self.state(next.clone()).fingerprint == target;
            let (graph, next) = self.job.family.graphs().iter().filter_map(next).find(leads_there)?;
            world = next;
            Some(graph.clone())
        };
        path[1..].iter().map_while(follow).for_each(|graph| network.push(graph, 1));
        network
    }
}

impl Model for ActorSystem {
    type State = State;
    type Action = usize;

    fn init_states(&self) -> Vec<State> {
        self.job.start_worlds(actor::start).into_iter().map(|start| self.state(start)).collect()
    }

    fn actions(&self, state: &State, graphs: &mut Vec<usize>) {
        // The Explorer gives a verdict on each property, so one violation must not hide the others.
        if state.ending.is_none() && (state.violated.is_empty() || self.record.is_none()) {
            graphs.extend(0..self.job.family.graphs().len());
        }
    }

    fn next_state(&self, state: &State, graph: usize) -> Option<State> {
        let Some(record) = &self.record else {
            return Some(self.state(self.after(&state.world, &self.job.family.graphs()[graph])?));
        };
        // Stateright's own timeout is ignored on one thread, so a stop simply leaves nowhere to go.
        self.job.budget.check().ok()?;
        let next = self.state(self.after(&state.world, &self.job.family.graphs()[graph])?);
        if record.lock().expect("no thread panics").add(state, &next) {
            self.job.progress.add_states(1);
        }
        Some(next)
    }

    fn format_action(&self, &graph: &usize) -> String {
        let links: Vec<_> =
            self.job.family.graphs()[graph].links().map(|(a, b)| format!("{a}-{b}")).collect();
        if links.is_empty() { "no links".to_owned() } else { links.join(" ") }
    }

    fn properties(&self) -> Vec<stateright::Property<Self>> {
        if self.record.is_some() {
            return vec![stateright::Property::always(ALL_HOLD, |_, state: &State| {
                state.violated.is_empty()
            })];
        }
        // Conditions are plain function pointers, so each bit of `Properties` needs a function of its own.
        fn holds<const INDEX: usize>(_: &ActorSystem, state: &State) -> bool {
            Properties::all().iter().nth(INDEX).is_none_or(|property| !state.violated.contains(property))
        }
        macro_rules! conditions {
            ($($index:literal)*) => { [$(holds::<$index> as fn(&ActorSystem, &State) -> bool),*] };
        }
        (Properties::all().iter().zip(conditions!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31)))
            .filter(|(property, _)| (self.job.selected & self.job.setup.applicable).contains(*property))
            .map(|(property, holds)| stateright::Property::always(self.explorer_name(property).leak(), holds))
            .collect()
    }
}

/// One breadth-first search: what it recorded, and whether stateright saw as many states.
fn search(job: &Job, threads: usize) -> (StateGraph, bool) {
    let record = Arc::<Mutex<StateGraph>>::default();
    let model = ActorSystem { job: job.clone(), record: Some(Arc::clone(&record)) };
    model.init_states().iter().for_each(|start| record.lock().expect("no thread panics").add_start(start));
    let visited = model.checker().threads(threads).spawn_bfs().join().unique_state_count();
    let graph = std::mem::take(&mut *record.lock().expect("no thread panics"));
    let agreed = graph.len() == visited;
    (graph, agreed)
}

pub(super) fn check(job: &Job) -> Findings {
    job.progress.set_stage("breadth-first search".to_owned());
    let threads = rayon::current_num_threads();
    let (mut graph, agreed) = search(job, threads);
    let mut shortest = threads == 1;
    if threads > 1 && graph.counterexample().is_some() {
        // Only one thread visits states in order of depth.
        let (ordered, _) = search(job, 1);
        if ordered.counterexample().is_some() {
            (graph, shortest) = (ordered, true);
        }
    }
    let model = ActorSystem { job: job.clone(), record: None };
    let conclusion = if let Some(path) = graph.counterexample() {
        Conclusion::Violated { network: model.network(&path), shortest }
    } else if let Err(stop) = job.budget.check() {
        Conclusion::CutShort(stop.to_string())
    } else if !agreed {
        Conclusion::CutShort("two states shared one of stateright's 64-bit fingerprints".to_owned())
    } else {
        Conclusion::Explored(model.network(&graph.longest_path()))
    };
    let effort = Effort { states: graph.len() as u64, ..Effort::default() };
    Findings { observed: graph.observed, endings: graph.endings, effort, ..Findings::of(conclusion) }
}

/// Serves stateright's Explorer on the loopback interface until the program is ended. Port 0 picks a free one.
pub fn explore(job: Job, port: u16, announce: impl FnOnce(std::net::SocketAddr)) -> Result<()> {
    // The Explorer panics on a port that is taken.
    let address = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
        .and_then(|listener| listener.local_addr())
        .with_context(|| format!("cannot listen on 127.0.0.1:{port}; choose another --port"))?;
    announce(address);
    ActorSystem { job, record: None }.checker().serve(address);
    Ok(())
}
