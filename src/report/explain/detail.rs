//! What is wrong in the state that breaks a property, beyond the one sentence.

use indexmap::IndexMap;

use super::{grouped, who};
use crate::history::Node;
use crate::network::Network;
use crate::protocol::{Id, Ledger, Phase, TempVht, VhtLevel};
use crate::report::words::abridged;
use crate::system::{Breach, Evidence, Setup, Subject, World, judge};

const NODES_SHOWN: usize = 2;
const GROUPS_SHOWN: usize = 8;
const EDGES_SHOWN: usize = 3;

pub fn lines(Evidence { breach, world, .. }: &Evidence, setup: &Setup, network: &Network) -> String {
    let ledger = |p: usize| &**world.members[p].process.ledger();
    let blamed = breach.process.unwrap_or(0);
    let mut lines = match breach.subject {
        Subject::Vht => vht_difference(ledger(blamed), ledger(0), &who(network, &[blamed])),
        Subject::TempVht => temp_difference(&ledger(blamed).temp, &ledger(0).temp, &who(network, &[blamed])),
        Subject::Node(id) => {
            let (above, growing) = (ledger(0).last_level(), &ledger(0).growing);
            let node = growing.position(id).map(|at| node(id, &growing.nodes[at], Some(above)));
            node.map(|node| format!("level {} has {node}", ledger(0).levels.len())).into_iter().collect()
        }
        Subject::Output => unheard(world, network).into_iter().collect(),
        Subject::Values => return values(breach, world, network),
        _ => Vec::new(),
    };
    let others = fellows(breach, world, setup);
    if !others.is_empty() {
        lines.push(format!("the same goes wrong in {}", who(network, &others)));
    }
    lines.join("\n")
}

/// The variables that a claim reads, with the non-leaders grouped by their values.
fn values(breach: &Breach, world: &World, network: &Network) -> String {
    let mut groups = IndexMap::<(bool, String), Vec<usize>>::new();
    for (p, values) in breach.claim.iter().flat_map(|claim| claim.expression.values(world.processes())) {
        groups.entry((p == 0, values)).or_default().push(p);
    }
    let line =
        |((_, values), group): (&(bool, String), &Vec<usize>)| format!("{}: {values}", who(network, group));
    abridged(groups.iter().map(line), "\n", GROUPS_SHOWN)
}

/// The other processes that break the property in the same way.
fn fellows(breach: &Breach, world: &World, setup: &Setup) -> Vec<usize> {
    if matches!(breach.subject, Subject::Output | Subject::Other) {
        return Vec::new();
    }
    let (all, _) = judge::breaches(setup, &world.members, world.tally, breach.property.into());
    let alike = all.iter().filter(|other| other.subject == breach.subject && other.process != breach.process);
    alike.filter_map(|other| other.process).collect()
}

/// The processes that are in an error phase when the answer is given.
fn unheard(world: &World, network: &Network) -> Option<String> {
    let failed =
        world.processes().enumerate().filter(|(_, process)| matches!(process.phase, Phase::Error { .. }));
    let failed = grouped(network, failed.map(|(p, process)| (p, format!("with {}", process.message()))));
    (!failed.is_empty()).then(|| format!("still waiting for a reset: {failed}"))
}

/// The first level that differs, and the nodes in it that only one side has.
fn vht_difference(own: &Ledger, leaders: &Ledger, name: &str) -> Vec<String> {
    fn levels(ledger: &Ledger) -> Vec<&VhtLevel> {
        ledger.levels.iter().chain([&ledger.growing]).map(|level| &**level).collect()
    }
    let (own, leaders) = (levels(own), levels(leaders));
    let Some(depth) = own.iter().zip(&leaders).position(|(a, b)| a.ids != b.ids || a.nodes != b.nodes) else {
        let saved = own.iter().zip(&leaders).position(|(a, b)| a != b).filter(|_| own.len() == leaders.len());
        return vec![match saved {
            Some(depth) => format!(
                "the nodes are the same, but level {depth} was finished with NextFreshID {}, and the leader's with {}",
                own[depth].next_fresh_id, leaders[depth].next_fresh_id
            ),
            None => format!(
                "{name} is building level {}, and the leader level {}",
                own.len() - 1,
                leaders.len() - 1
            ),
        }];
    };
    let above = depth.checked_sub(1).map(|above| own[above]);
    let only = |name: &str, level: &VhtLevel, other: &VhtLevel| {
        let is_shared =
            |&(&id, node): &(&Id, &Node)| other.position(id).is_some_and(|at| other.nodes[at] == *node);
        let nodes = level.ids.iter().zip(&level.nodes).filter(|entry| !is_shared(entry));
        let nodes = abridged(nodes.map(|(&id, own)| node(id, own, above)), ", ", NODES_SHOWN);
        (!nodes.is_empty()).then(|| format!("in level {depth}, only {name} has {nodes}"))
    };
    let (own, leaders) = (own[depth], leaders[depth]);
    only(name, own, leaders).into_iter().chain(only("the leader", leaders, own)).collect()
}

/// A node, with its black and red edges from the level `above`.
fn node(id: Id, node: &Node, above: Option<&VhtLevel>) -> String {
    let source = |at: u32| above?.ids.get(at as usize);
    let Some(parent) = source(node.parent) else { return format!("node {id}") };
    let red = node.red.iter().filter_map(|&(at, times)| Some(format!("{times} from {}", source(at)?)));
    match abridged(red, ", ", EDGES_SHOWN) {
        red if red.is_empty() => format!("node {id} (child of {parent})"),
        red => format!("node {id} (child of {parent}; red {red})"),
    }
}

/// The first node of `TempVHT` that differs. `LevelGraph` follows from the nodes.
fn temp_difference(own: &TempVht, leaders: &TempVht, name: &str) -> Vec<String> {
    let at = own.nodes().iter().zip(leaders.nodes()).take_while(|(a, b)| a == b).count();
    let [own, leaders] = [own, leaders].map(|temp| match temp.nodes().get(at) {
        None => "nothing".to_owned(),
        Some(node) => node.origin.map_or(format!("the root {}", node.id), |(parent, (root, times))| {
            let id = |at: u32| temp.nodes()[at as usize].id;
            format!("node {} from Edge({},{},{times})", node.id, id(parent), id(root))
        }),
    });
    vec![format!("in TempVHT, {name} has {own} where the leader has {leaders}")]
}
