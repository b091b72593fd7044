use std::collections::BTreeSet;

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use strum::VariantArray;

use super::*;
use crate::network::random::{connected_networks, seeded};
use crate::network::{Graph, MAX_NESTING, MAX_PROCESSES};

pub fn read(text: &str, choices: &Choices) -> Result<Network> {
    Ok(super::read(Path::new("net"), text, choices, &mut Notes::new())?.network)
}

/// The rounds, as in `a-b b-c / a-c`, or else the refusal.
pub fn told_with(text: &str, choices: &Choices) -> String {
    let tell = |network: Network| {
        let link = |(a, b)| format!("{}-{}", network.name(a as usize), network.name(b as usize));
        (1..=network.rounds()).map(|round| network.graph(round).links().map(link).join(" ")).join(" / ")
    };
    read(text, choices).map_or_else(|error| format!("{error:#}"), tell)
}

pub fn told(text: &str) -> String {
    told_with(text, &Choices::default())
}

pub fn noted(text: &str) -> String {
    let mut notes = Notes::new();
    super::read(Path::new("net"), text, &Choices::default(), &mut notes).unwrap();
    notes.join("\n")
}

const BANNER: &str = "%%MatrixMarket matrix";

/// Files with their rounds and a part of a note.
#[rustfmt::skip]
const READINGS: &[(&str, &str, &str)] = &[
    ("% sym unweighted\n1 2 +1 100\n2 3 +1 100\n1 2 -1 200\n", "1-2 2-3 / 2-3", "coming or going"),
    ("% bipartite unweighted\n1 1\n1 2\n", "L1-R1 L1-R2", "bipartite"),
    ("time,source,target,action\n0,a,b,add\n0,b,c,add\n9,a,b,remove\n", "a-b b-c / b-c", "coming or going"),
    ("time,source,target,conn\n0,a,b,up\n0,b,c,up\n9,a,b,down\n", "a-b b-c / b-c", "coming or going"),
    ("node1,node2,from,to\na,b,0,10\nb,c,0,5\n", "a-b b-c / a-b", "intervals"),
    ("source,target,time,end\na,b,0,inf\nb,c,0,5\n", "a-b b-c / a-b", "intervals"),
    ("0,ann,bob\n1,bob,cy\n2,cy,ann\n", "ann-bob / bob-cy / ann-cy", "only numbers the rows"),
    ("actor,partner\nann,bob\nbob,cy\n", "actor-partner ann-bob bob-cy", "if it is a header"),
    ("1 2,\n2 3,\n3 4\n", "1-2, 2-3, 3-4", "look alike"),
    ("3\n0 1 0\n1 0 1\n0 1 0\n", "1-2 2-3", "taken as a title"),
    (",a,b,c\na,False,True,False\nb,True,False,True\nc,False,True,False\n", "a-b b-c", "matrix"),
    ("%MatrixMarket matrix coordinate pattern symmetric\n% 2 3 3\n2 1\n3 2\n", "1-2 2-3", "Matrix Market"),
    ("%MatrixMarket matrix coordinate real symmetric\n% 3 3 2\n2 1 1\n3 2 1\n", "1-2 2-3", "Matrix Market"),
    ("{\"n\": 4, \"edges\": [[0, 1], [1, 2]]}", "0-1 1-2", "`n` is 4"),
    ("<graphml><graph><node id='a'/><node id='b'/><edge source='a' target='b' weight='3'/></graph></graphml>", "a-b", "`weight`"),
    ("% sym unweighted\n% 2 4 4\n1 2 \n2 3 \n", "1-2 2-3", "left out: 1 isolated node"),
    ("% asym positive\n1\t2\t5\n2\t3\t1\n", "1-2 2-3", "directions are dropped"),
    ("%sym posweighted\n1 2 1 20\n2 3\t9\t20\n1 3 4 40\n", "1-2 2-3 / 1-3", "the weight in column 3"),
    ("% bip positive\n% 3 2 2\n1 1 3 7\n2 1 1 7\n2 2 1 9\n", "L1-R1 L2-R1 / L2-R2", "bipartite"),
    ("% asym dynamic\n1 2 +1 5\n2 1 +1 5\n2 3 +1 6\n1 2 -1 7\n2 1 -1 8\n", "1-2 / 1-2 2-3 / 2-3", "coming or going"),
    ("# Directed graph\n# Nodes: 3 Edges: 9\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n", "1-2 2-3", "may be truncated"),
    ("%MatrixMarket matrix coordinate pattern symmetric \n3 3 3\n1 1\n2 1\n3 2\n", "1-1 1-2 2-3", "1 self-loop"),
    ("%%MatrixMarket matrix coordinate real general\n%\n\n3 3 3\n1 2 .5\n2 3 -1D2\n1 3 0.0\n", "1-2 2-3", "that are 0"),
    ("%%MatrixMarket matrix coordinate complex hermitian\n3 3 2\n2 1 0 1\n3 2 1 0\n", "1-2 2-3", "Matrix Market"),
    ("%%MatrixMarket matrix coordinate pattern general\n1 2 2\n1 1\n1 2\n", "L1-R1 L1-R2", "not square"),
    ("%%MatrixMarket matrix coordinate pattern general\n% 3 3 2\n1 2\n2 3\n", "1-2 2-3", "directions"),
    ("%%MatrixMarket matrix array integer symmetric\n3 3\n0\n2\n0\n0\n1\n0\n", "1-2 2-3", "weights are dropped"),
    ("%%MatrixMarket matrix array real general\n2 1\n0\n1\n", "L2-R1", "not square"),
    ("3 3 2\n2 1\n3 2\n", "1-2 2-3", "Matrix Market"),
    ("0 1 0\n1 0 1\n0 1 0\n", "1-2 2-3", "adjacency matrix"),
    ("Ties\n,a,b,c\na,0,2.5,0\nb,0,0,1\nc,0,0,0\n", "a-b b-c", "weights are dropped"),
    ("\"a\" \"b\" \"c\"\n\"a\" 0 1 0\n\"b\" 1 0 1\n\"c\" 0 1 0\n", "a-b b-c", "adjacency matrix"),
    ("0,1,2\n0,1,0\n1,0,1\n0,1,0\n", "0-1 1-2", "adjacency matrix"),
    (",c,a,b\na,0,0,1\nb,1,1,0\nc,0,0,1\n", "a-b b-c", "adjacency matrix"),
    (",V1,V2,V3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", "1-2 2-3", "adjacency matrix"),
    ("0.5 C M1 p0 p9 10\n1.0 CONN p0 p1 up\n2 CONN p1 p2 up\n3 CONN p1 p0 down\n", "p0-p1 / p0-p1 p1-p2 / p1-p2", "about messages"),
    ("0 CONN 0 1 up bt\n1 CONN 0 1 up wifi\n2 CONN 0 1 down bt\n3 CONN 0 1 down wifi\n3 CONN 1 2 down\n", "0-1", "change nothing: 1"),
    ("0 CONN 0 1 up\n5 CONN 0 1 down\n5 CONN 0 1 up\n6 CONN 0 1 down\n9 CONN 0 1 up\n", "0-1 / 0-1", "ONE"),
    ("time,i,j,state\n0,a,b,up\n1,b,c,up\n1,a,b,down\n", "a-b / b-c", "coming or going"),
    ("source,target,start,end\na,b,0,10\nb,c,5,20\na,c,7,7\n", "a-b / a-b b-c / b-c", "end as they start"),
    ("onset,terminus,tail,head\n0,Inf,1,2\n3,5,2,3\n", "1-2 / 1-2 2-3 / 1-2", "intervals"),
    ("p,q,Start Time,End Time\na,b,9:00,9:30\nb,c,9:30,10:00\n", "a-b / b-c", "intervals"),
    ("start,end\n1,2\n2,3\n", "1-2 2-3", "static"),
    ("20 1 2 30\n20 2 3 50\n40 1 3 50\n", "1-2 2-3 / 1-3", "add --end-column 4"),
    ("t,i,j\n1/3/2024,a,b\n2/1/2024,b,c\n14/3/2024,a,c\n", "b-c / a-b / a-c", "day first"),
    ("t,i,j\n1/3/2024,a,b\n2/1/2024,b,c\n3/14/2024,a,c\n", "a-b / b-c / a-c", "month first"),
    ("14 Mar 2024,a,b\n2 Feb 2024,b,c\n", "b-c / a-b", "contact list"),
    ("\"from\",\"to\",\"time\"\n\"4\",1,2,9\n\"7\",2,3,5\n", "2-3 / 1-2", "row names"),
    ("V1 V2\n1 7 8\n2 8 9\n", "7-8 8-9", "row names"),
    (",0,1\n0,7,8\n1,8,9\n", "7-8 8-9", "the header"),
    ("(0, 0) (0, 1)\n(0, 1) (1, 1)\n", "(0, 0)-(0, 1) (0, 1)-(1, 1)", "static"),
    ("a b {'weight': 2, 'note': 'x, y: z'}\n", "a-b", "dropped: `note`, `weight`"),
    ("a Zoe\u{308}\nZo\u{eb} b\n", "Zo\u{eb}-a Zo\u{eb}-b", "static"),
    ("entity (1, 0, 0)\nentity (0, 0,5, 0,1)\nround 1\ninter (0, 1, 2)\ninter (1, 0, 1)\ninter (1, 0, 1)\nround 2\n", "1-0 1-0 / ", "positions"),
    ("entity (1, 0, 0)\nentity (1, 0, 0)\nround 1\ninter (0, 0, 1)\n", "0-0", "no leader"),
    ("entity (0, 0, 0)\nentity (0, 0, 0)\nround 1\n", "", "2 leaders"),
    (
        "\n<?xml version='1.0'?>\n<!DOCTYPE graphml SYSTEM 'graphml.dtd'>\n<graphml><key id='d0' attr.name='weight'/>\
         <graph edgedefault='directed'><edge source='a&amp;' target='b'><data key='d0'>2</data></edge>\
         <edge source='b' target='a&amp;'/><node id='a&amp;'/><node id='b'/></graph></graphml>",
        "a&-b", "dropped: `weight`",
    ),
    (
        "<graphml><graph><node id='g'><graph><node id='a'/></graph></node><node id='b'/>\
         <edge source='a' target='b'/><edge source='b' target='a'/></graph></graphml>",
        "a-b a-b", "flattened",
    ),
    (
        "Creator \"me [\"\ngraph\n[\n# first\ndirected 1 edge [ source 7 target 8 value 1e3 ]\n\
         node [ id 7 label \"Zo&#235;\" graphics [ x 1 ] ] node [ id 8 label \"b\" ] ]",
        "Zo\u{eb}-b", "dropped: `graphics`",
    ),
    ("graph [ node [ id 1 label \"x\" ] node [ id 2 label \"x\" ] edge [ source 1 target 2 ] ]", "1-2", "by their `id`"),
    (r#"{"nodes": [{"id": [0, 1]}, {"id": 2}], "links": [{"source": [0, 1], "target": 2.0, "w": NaN}]}"#, "2-(0, 1)", "`w`"),
    (r#"{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}"#, "a-b", "places"),
    (r#"{"multigraph": true, "edges": [["a", "b"], {"from": "b", "to": "a"}]}"#, "a-b a-b", "multi-links"),
];

#[test]
fn each_dialect_is_read_with_a_note_on_what_it_loses() {
    for (text, rounds, note) in READINGS {
        assert_eq!(told(text), *rounds, "{text}");
        assert!(noted(text).contains(note), "{text}\n{}", noted(text));
    }
}

#[test]
fn declared_nodes_count_without_a_link() {
    for text in [
        &format!("{BANNER} coordinate pattern symmetric\n3 3 1\n2 1\n"),
        "<graphml><graph><node id='a'/><node id='b'/><node id='c'/></graph></graphml>",
        "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] ]",
        r#"{"nodes": ["a", "b", "c"], "links": []}"#,
    ] {
        assert_eq!(read(text, &Choices::default()).unwrap().n(), 3, "{text}");
    }
}

#[test]
fn damage_and_foreign_formats_are_refused_by_cause() {
    let sparse = |rest: &str| format!("{BANNER} coordinate pattern general\n{rest}");
    let xml = |inside: &str| format!("<graphml>\n<graph><node id='a'/>\n{inside}</graph></graphml>");
    let entities = "entity (0, 0, 0)\nentity (1, 0, 0)\nround 1\n";
    for (text, part) in [
        (&*sparse("3 3 2\n1 2\n"), "truncated: line 2 gives 2 entries, but 1 follow"),
        (&sparse("3 3 1\n1 2\n2 3\n"), "line 4: there are more entries"),
        (&sparse("3 3 1\n0 2\n"), "line 3: `0 2` lies outside"),
        (&sparse("99999999999 99999999999 0\n"), "limit of 10000"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 0\n", "not a square"),
        (",a,b,c\na,0,1,0\nb,1,NA,1\nc,0,1,0\n", "not a square"),
        (",w,x,y,z\na,0,1,1,0\nb,0,0,1,1\nc,1,0,0,0\nd,1,1,0,0\n", "the same nodes"),
        ("i,j,start,end\na,b,0,9\na,c,n/a,9\nb,c,1,9\n", "line 3: `n/a` in column `start`"),
        ("0 CONN 0 1 up\n1 CONN 0 1 dow\n", "line 2: `1 CONN 0 1 dow` is not"),
        ("i,j,start,end\na,b,5,3\n", "line 2: the interval ends before"),
        ("t,i,j\n14/3/2024,a,b\n3/14/2024,a,b\n", "in line 2 has the day first, but"),
        ("(1, 2)\n(2, 3)\n", "in brackets is one name"),
        (&format!("{entities}inter (0, 1, 1)\n"), "line 4: round 1 has a one-way link"),
        (&format!("{entities}inter (0, 2, 1)\n"), "line 4: there is no entity 2"),
        (&format!("{entities}inter (0, 0, 4000000000)\n"), "line 4: the limit"),
        (&format!("{entities}inter (0, 1,"), "line 4: `inter (0, 1,` is none of"),
        (&xml("<edge source='a' target='b'/>"), "line 3: a link names the node `b`"),
        (&xml("<node id='a'/>"), "line 3: the node `a` is declared twice"),
        (&xml("<hyperedge/>"), "line 3: a hyperedge"),
        (&xml("</graph><graph>"), "2 graphs"),
        (&xml("<node id='&b;'/>"), "line 3: not valid XML"),
        (
            &format!("<!DOCTYPE g [<!ENTITY b 'bb'>]>\n{}", xml("<node id='&b;'/>")),
            "line 1 declares an XML entity",
        ),
        (&xml(&(0..MAX_PROCESSES).map(|k| format!("<node id='{k}'/>")).join("")), "limit of 10000"),
        (&format!("<graphml>{}", "<a>".repeat(100_000)), "truncated"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1 ]\n]", "line 3: `target` is missing"),
        ("graph [\nnode [ id 1 ]\n", "line 2: the file is truncated"),
        ("graph [ node [ id 1 ] ]\ngraph [ ]", "line 2: a list follows the graph"),
        (&format!("graph [ {}", "a [ ".repeat(MAX_NESTING)), "limit on nesting"),
        ("{\"nodes\": [\"a\"],\n\"links\": [[\"a\", \"b\"]]}", "`b`, which is not declared at line 2"),
        ("<?xml version='1.0'?>\n<gexf/>", "GEXF"),
        ("<?xml version='1.0'?>\n<svg/>", "`svg` and not GraphML"),
        ("% mine\n*Network x\n*vertices 2\n1 \"a\"\n", "Pajek"),
        ("dl\nN = 4\nDATA:\n", "UCINET"),
        ("/* mine */\nstrict digraph \"a b\"\n{\ngraph [ rankdir = LR ];\na -> b }", "DOT"),
        ("p sp 2 1\na 1 2 7\n", "DIMACS"),
        ("e 1 2\ne 2 3\n", "DIMACS"),
        ("t # 0\nv 0 1\nv 1 1\ne 0 1 1\n", "gSpan"),
        ("# a\nb\n# b\nc\n", "LGL"),
        ("Ann Lee E1\nAnn Lee E2\nBo Ray E1\n", "Put quotes around each name"),
        ("1 2 3 4\n2 5\n3 5 6\n", "--format adjacency-list"),
        ("0 1 2 1500000000\n0 2 1 1500000000\n0 1 3 1500000600\n", "--time-column 4"),
        ("LEDA.GRAPH\nstring\n", "LEDA"),
        ("3 2\n2\n1 3\n2\n", "METIS"),
        ("a 1\nb {}\nb 0\n", "multiline"),
        (r#"{"elements": {"nodes": []}}"#, "Cytoscape"),
        (r#"{"nodes": [], "adjacency": []}"#, "adjacency JSON"),
    ] {
        assert!(told(text).contains(part), "{:.200}\n{}", text, told(text));
    }
}

#[test]
fn lists_that_resemble_other_formats_stay_lists() {
    for (text, rounds) in [
        ("graph tree {}\ntree dl {}\n", "dl-tree graph-tree"),
        ("graph [a]\n[a] b\n", "[a]-b [a]-graph"),
        ("entity round\nround inter\n", "entity-round inter-round"),
        ("% symposium talks\n1 1\n1 2\n", "1-1 1-2"),
        ("0 1\n1 0\n", "0-1"),
        ("1 1 2\n1 2 3\n2 1 3\n", "1-2 2-3 / 1-3"),
        ("0 2 0\n0 3 2\n", "0-2 2-3"),
        ("20 1 2\n20 2 3\n", "1-2 2-3"),
        ("Office contacts\n1 a b\n2 b c\n", "a-b / b-c"),
    ] {
        assert_eq!(told(text), rounds, "{text}");
    }
}

#[test]
fn one_contact_at_each_step_is_no_weighted_network() {
    let text = (1..=40).map(|t| format!("{t} {} {}\n", 1 + t % 5, 1 + (t + 2) % 5)).join("");
    assert_eq!(read(&text, &Choices::default()).unwrap().rounds(), 40);
}

#[test]
fn an_attribute_may_be_the_time() {
    let timed = Choices { time: vec!["day".to_owned()], ..Choices::default() };
    for text in [
        "a b {'w': (1, 2), 'day': np.int64(9)}\nb c {'day': 10}\n",
        r#"{"links": [{"source": "a", "target": "b", "day": 9}, {"source": "b", "target": "c", "day": "10"}]}"#,
        "graph [ node [ id a ] node [ id b ] node [ id c ]
         edge [ source b target c day 10 ] edge [ source a target b day 9 ] ]",
    ] {
        assert_eq!(told_with(text, &timed), "a-b / b-c", "{text}");
        assert!(noted(text).contains("--time-column day"), "{text}");
    }
}

#[test]
fn long_intervals_are_not_counted_out() {
    let windowed = Choices { window: "1".parse().ok(), ..Choices::default() };
    assert_eq!(read("i,j,start,end\na,b,0,1e12\n", &windowed).unwrap().rounds(), 1_000_000_000_000);
    assert!(told_with("i,j,start,end\na,b,0,1e13\n", &windowed).contains("limit of 1000000000000 rounds"));
}

type Writer = fn(usize, &[(u32, u32)]) -> String;

/// Each writes so many nodes, numbered from 1, and these links.
const WRITERS: [Writer; 7] = [
    |n, links| {
        let entries = links.iter().map(|(a, b)| format!("{b} {a} 0.5\n")).join("");
        format!("{BANNER} coordinate real symmetric\n{n} {n} {}\n{entries}", links.len())
    },
    |n, links| {
        let entry = |a, b| u8::from(links.contains(&(a, b)) || links.contains(&(b, a)));
        let rows = (1..=n as u32).map(|a| format!("{a},{}\n", (1..=n as u32).map(|b| entry(a, b)).join(",")));
        format!(",{}\n{}", (1..=n).join(","), rows.collect::<String>())
    },
    |_, links| format!("% sym positive\n{}", links.iter().map(|(a, b)| format!("{a} {b} 2\n")).join("")),
    |_, links| links.iter().map(|(a, b)| format!("0.0 CONN {a} {b} up\n7.5 CONN {b} {a} down\n")).join(""),
    |n, links| {
        let nodes = (1..=n).map(|p| format!("<node id='{p}'/>")).join("");
        let edges = links.iter().map(|(a, b)| format!("<edge source='{a}' target='{b}'/>")).join("\n");
        format!("<graphml><graph>{nodes}{edges}</graph></graphml>")
    },
    |n, links| {
        let nodes = (1..=n).rev().map(|p| format!("node [ id {p} ]")).join(" ");
        format!(
            "graph [ {nodes} {} ]",
            links.iter().map(|(a, b)| format!("edge [ source {a} target {b} ]")).join("\n")
        )
    },
    |n, links| {
        let nodes: Vec<_> = (1..=n).map(|p| serde_json::json!({ "id": p })).collect();
        let links: Vec<_> =
            links.iter().map(|(a, b)| serde_json::json!({ "source": a, "target": b })).collect();
        serde_json::json!({ "nodes": nodes, "links": links }).to_string()
    },
];

proptest! {
    #![proptest_config(seeded(100))]
    #[test]
    fn every_format_gives_back_the_graph_written_in_it(network in connected_networks(12)) {
        prop_assume!(network.n() > 1);
        let graph = network.footprint();
        let links: Vec<_> = graph.links().map(|(a, b)| (a + 1, b + 1)).collect();
        for write in WRITERS {
            let read = read(&write(network.n(), &links), &Choices::default()).unwrap();
            prop_assert_eq!((read.n(), read.rounds(), read.graph(1)), (network.n(), 1, &graph));
        }
    }

    #[test]
    fn the_simulators_format_gives_back_every_round(network in connected_networks(8)) {
        let inputs: Vec<_> = (0..network.n() as u32).collect();
        let mut text = inputs.iter().map(|input| format!("entity ({input}, 0.5, -0.5)\n")).join("");
        for round in 1..=network.rounds() {
            text += &format!("\nround {round}\n");
            text.extend(network.graph(round).arcs().iter().map(|(to, from)| format!("inter ({from}, {to}, 1)\n")));
        }
        prop_assert_eq!(read(&text, &Choices::default()).unwrap(), Network { inputs: Some(inputs), ..network });
    }
}

proptest! {
    #![proptest_config(seeded(1000))]
    #[test]
    fn intervals_agree_with_looking_at_every_moment(
        rows in vec((0..3_u32, 0..12_u32, 1..6_u32), 1..8),
        window in prop::option::of(1..4_u32),
    ) {
        let text = rows.iter().map(|(p, start, length)| format!("{p},hub,{start},{}\n", start + length)).join("");
        let step = window.unwrap_or(1);
        let during = |from: u32| {
            let present = rows.iter().filter(|&&(_, start, length)| start < from + step && from < start + length);
            present.map(|(p, ..)| format!("{p}-hub")).collect::<BTreeSet<_>>().iter().join(" ")
        };
        let mut rounds: Vec<_> = (0..20).map(|k| during(k * step)).collect();
        if window.is_none() {
            rounds.dedup();
        }
        rounds.retain(|round| !round.is_empty());
        let choices = Choices { window: window.map(|step| step.to_string().parse().unwrap()), ..Choices::default() };
        prop_assert_eq!(told_with(&format!("i,j,start,end\n{text}"), &choices), rounds.join(" / "));
    }

    #[test]
    fn no_weighted_star_passes_for_contacts(weights in vec(1..6_u32, 2..9), hub in 0..10_u32, first in 0..2_u32) {
        let hub = first + hub % (weights.len() as u32 + 1);
        let leaves = (first..).filter(|&leaf| leaf != hub);
        let text = leaves.zip(&weights).map(|(leaf, weight)| format!("{hub} {leaf} {weight}\n")).join("");
        prop_assert!(told(&text).contains("ambiguous"), "{}", text);
    }
}

proptest! {
    #![proptest_config(seeded(20_000))]
    #[test]
    fn a_damaged_file_gives_a_sound_network_or_a_refusal(
        (text, ..) in select(READINGS),
        edits in vec((any::<Index>(), 0..4_usize, select(&["", "", "\n", " ", ",", "0", "1", "-", "\"", "[", "]", "(", "{", "<", ":", "é", "99999999999999999999"][..])), 1..4),
        format in prop::option::weighted(0.3, select(Format::VARIANTS)),
        is_windowed in prop::bool::weighted(0.1),
    ) {
        let mut text: Vec<char> = text.chars().collect();
        for (at, cut, patch) in edits {
            let at = at.index(text.len() + 1);
            text.splice(at..text.len().min(at + cut), patch.chars());
        }
        let choices = Choices { format, window: "2".parse().ok().filter(|_| is_windowed), ..Choices::default() };
        if let Ok(network) = read(&String::from_iter(text), &choices) {
            let is_sound = |graph: &Graph| graph.links().all(|(_, b)| (b as usize) < network.n());
            prop_assert!(network.stretches().all(|(_, graph, _)| is_sound(graph)));
            prop_assert_eq!(json::parse(&format!("{{{}}}", json::fields(&network))).unwrap(), network);
        }
    }
}
