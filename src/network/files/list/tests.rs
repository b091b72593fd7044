use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::network::files::tests::{noted, read, told, told_with};
use crate::network::random::seeded;
use crate::network::{MAX_ENTRIES, MAX_NAME_BYTES, MAX_PROCESSES, json};

fn columns(source: &str, target: &str, time: &str) -> Choices {
    let list = |names: &str| names.split_terminator(',').map(str::to_owned).collect();
    Choices { source: list(source), target: list(target), time: list(time), ..Choices::default() }
}

#[test]
fn contact_lists_are_read_however_they_were_typed() {
    for text in [
        "20 1 2\n20 2 10\n40 1 10\n",
        "40\t10\t1\n\n20\t2\t10\n  20 2 1  \n20 1 2",
        "20\t1 2\n20\t2 10\n40\t1 10\n",
        "20 1 2 A A\n20 2 10 A B\n40 1 10 A B\n",
        "% by hand\n20 1 2 # first\n// then\n20 2 10\n40 1 10\n",
        "Office contacts 2013\n20 1 2\n20 2 10\n40 1 10\n",
        "Contacts from Monday to Friday\n\nt i j\n20 1 2\n20 2 10\nt i j\n40 1 10\n",
        "# i j t\n1 2 20\n2 10 20\n1 10 40\n",
        "Contacts, week 1;;\n;;\nZeit;Wer;Wen\n20,5;1;2\n20,5;2;10\n40;1;10\n",
        "sep=|\nNode 1|Node 2|Time\n1|2|9:00\n2|10|09:00:00\n1|10|10:00\n",
        ",Source ID,Target ID,timestamp,notes\n0,1,2,20,\"two\nlines\"\n1,2,10,20\n2, 1 , \"10\" ,40,x;y\n",
        "2013-06-24 08:00,1,2\n2013-06-24T10:00+02:00,2,10\n2013-06-25,1,10\n",
    ] {
        assert_eq!(told(text), "1-2 2-10 / 1-10", "{text}");
    }
}

#[test]
fn edge_lists_keep_their_first_row_unless_it_is_a_heading() {
    for (text, links) in [
        ("a b\nb c", "a-b b-c"),
        ("a b", "a-b"),
        ("u v\nv w\n", "u-v v-w"),
        ("node1 node2\nnode2 node3\n", "node1-node2 node2-node3"),
        ("hub 1\n1 2\n2 3\n", "1-2 1-hub 2-3"),
        ("who whom\n1 2\n2 3\n", "1-2 2-3"),
        ("Friends\nfrom,to\na,b\nb,c\n", "a-b b-c"),
        ("Friends of mine\na b\nb c\n", "a-b b-c"),
        ("source,target,weight\na,b,2\nb,c,1\n", "a-b b-c"),
        ("a b {}\nb c {'weight': 2, 'x': 3}\n", "a-b b-c"),
        ("Lee, Ann;Ray, Bob\nRay, Bob;Cy\n", "Cy-Ray, Bob Lee, Ann-Ray, Bob"),
        ("\"A \"\"x\"\"\" b\n\"#c\" b\n", "#c-b A \"x\"-b"),
        ("a b\nb i\ni j\n", "a-b b-i i-j"),
        ("\"a,b\" c\nc \"d,e\"\n", "a,b-c c-d,e"),
        ("a b,c\na\u{a0}b,d\n", "a b-c a b-d"),
        ("i;j\n\"%,\";\"a\n,\"\n\"%,\";\"a\n,\"\n", r"%,-a\n,"),
        ("1 01\n1 1\n", "1-1 1-01"),
    ] {
        assert_eq!(told(text), links, "{text}");
    }
}

#[test]
fn doubt_and_damage_are_refused_by_place_and_cause() {
    for (text, part) in [
        ("a b 5\nb c 7\n", "--time-column 3"),
        ("1 2 5\n2 3 1\n3 4 2\n", "--format edges"),
        ("0 1 1\n0 2 2\n0 3 1\n", "ambiguous"),
        ("0 1 6\n0 7 0\n1 6 9\n2 6 9\n3 7 5\n4 6 0\n5 6 7\n", "--format edges"),
        (
            "1 2 1\n1 4 1\n1 5 1\n2 3 1\n1 2 2\n1 5 2\n2 3 2\n1 2 3\n1 5 3\n1 2 4\n2 3 4\n1 2 5\n",
            "--time-column 3",
        ),
        ("id,contact_id,day\n1,2,1\n2,3,1\n1,3,2\n", "--source-column"),
        ("day,time,i,j\n1,09:00,a,b\n2,09:00,a,c\n", "--time-column 1,2"),
        ("i,j,day,start,end\na,b,1,09:00,10:00\nb,c,2,09:00,10:00\n", "day stands apart"),
        ("i,j,date,start,end\na,b,2024-03-14,09:00,10:00\n", "day stands apart"),
        ("i,j,t1,t2\na,b,0,10\nb,c,0,5\na,c,5,10\n", "--time-column 3 --end-column 4"),
        ("140 1157 1232 MED ADM\n160 1157 1191 MED MED\n500 1157 1159 MED MED\n", "--format contacts"),
        ("0 2 0\n0 0 3\n1 0 0\n", "--format matrix"),
        ("14 Mar 2024 a b\n15 Mar 2024 a c\n", "Put quotes around"),
        ("1: 2\n2: 3\n3: 1\n", "--format adjacency-list"),
        ("1 ann\n2 bob\n3 cy\n#\n1 2\n2 3\n", "TGF"),
        ("nodedef>name VARCHAR\na\nb\nedgedef>node1 VARCHAR,node2 VARCHAR\na,b\n", "GDF"),
        ("# a\nb 1\nc 2\n# b\nc 1\n", "LGL"),
        (",e1,e2\nann,1,0\nbob,1,1\ncy,0,1\n", "bipartite"),
        ("[[0, 1], [1, 2]]", "neither mc's own"),
        ("1 2 friend\n2 3 foe\n", "ambiguous"),
        ("contacts over time\n20 1 2\n40 2 3\n", "ambiguous"),
        ("source,target,day\na,b,1\nb,c,2\n", "column `day` may hold a time or a weight"),
        ("date,time,i,j\n2013-06-24,9:00,a,b\n", "columns `date`, `time`"),
        ("h1,m1,h2,m2\nA,1,B,2\n", "--source-column"),
        ("20 1 2\n20 2 3\n40 1", "line 3: `40 1` should have 3 columns"),
        ("1\n1 2\n2 3\n", "line 1: `1` should have 2 columns"),
        ("a b c\nb c\nc d\n", "line 1: `a b c` should have 2 columns"),
        ("a b\nb\tc\nc\td\n", "line 1: `a b` should have 2 columns"),
        ("t,i,j\n1,a,b\n2,,c\n", "line 3: column `i` is empty"),
        ("t,i,j\n01/02/2024,a,b\n", "`01/02/2024` in line 2 has two readings"),
        ("t,i,j\n9:00,a,b\n5,a,b\n", "line 3: the time `5`"),
        ("a,b\nb,\"c\n", "line 2: a quote is not closed"),
        ("1 2\n2 3\nsource target\n3 4\n", "line 1 looks like data"),
        ("t,i,j\n#N/A,a,b\n5,a,b\n", "line 2: `#N/A` in column `t`"),
        ("a #b\n#b c\n", "line 2 may be a comment"),
        ("source,target\n", "no rows follow"),
        ("# nothing\n\n", "empty"),
        ("hello\n", "line 1, `hello`, is not a link"),
    ] {
        assert!(told(text).contains(part), "{text}\n{}", told(text));
    }
}

#[test]
fn flags_settle_what_a_file_leaves_open() {
    let shaped = |format| Choices { format: Some(format), ..Choices::default() };
    let text = "1 2 5\n2 3 1\n";
    assert_eq!(told_with(text, &shaped(Format::Edges)), "1-2 2-3");
    assert_eq!(told_with(text, &shaped(Format::Contacts)), "2-5 / 1-3");
    assert_eq!(told_with(text, &columns("", "", "3")), "2-3 / 1-2");
    assert_eq!(told_with("Ego,Pal\na,b\n", &columns("ego", "pal", "")), "a-b");
    let text = "h1,m1,h2,m2,day,hour\nA,1,B,1,2,9\nA,1,A,2,1,10\nA:1,2,A,1:2,1,9\n";
    assert_eq!(
        told_with(text, &columns("h1,m1", "h2,m2", "day,hour")),
        r#""A:1":2-A:"1:2" / A:1-A:2 / A:1-B:1"#
    );
    assert!(told_with(text, &columns("h1", "h3", "")).contains("no column `h3`, only columns `h1`, `m1`"));
    assert!(told_with(text, &columns("h1", "h2", "1")).contains("both a node and the time"));
    let hourly = Choices { window: "1h".parse().ok(), ..Choices::default() };
    assert_eq!(told_with("3599 a b\n3600 b c\n7199 a c\n90000 a b\n", &hourly), "a-b / a-c b-c / a-b");
}

#[test]
fn likely_slips_are_remarked_on() {
    for (text, part) in [
        ("ann bob\nBob cy\n", "`bob` and `Bob` are taken as two nodes"),
        ("1 2\n2.0 3\n", "`2` and `2.0` are taken as two nodes"),
        ("1 2\n2 NA\n", "`NA` is taken as a node"),
        ("Table 1\n1 2\n2 3\n", "`Table` in line 1 is taken as a node"),
    ] {
        let notes = noted(text);
        assert!(notes.contains(part), "{notes}");
    }
}

#[test]
fn limits_are_exact() {
    let star = |n: usize| (1..n).map(|p| format!("0 {p}\n")).collect::<String>();
    assert_eq!(read(&star(MAX_PROCESSES), &Choices::default()).unwrap().n(), MAX_PROCESSES);
    assert!(told(&star(MAX_PROCESSES + 1)).starts_with("line 10000: there are more nodes than the limit"));
    assert!(told(&format!("a {}", "b".repeat(MAX_NAME_BYTES))).starts_with("a-b"));
    assert!(told(&format!("a {}", "b".repeat(MAX_NAME_BYTES + 1))).contains("limit of 256 bytes"));
    assert!(told(&"\n".repeat(MAX_ENTRIES + 1)).contains("the limit is 10000000 lines"));
    assert!(told(&format!("i,j\na,b{}", ",x".repeat(999))).contains("1000 columns"));
}

/// Pieces that are likely to meet the reader's special cases.
#[rustfmt::skip]
const PIECES: [&str; 36] = [
    "\n", "\n", "\n", "\n", " ", " ", ",", ",", ";", "\t", "|", "\"", "#", "%", "{}", "sep=", "a", "é", "\u{a0}", "i", "j",
    "t", "i,j\n", "t i j\n", "1", "2", "20 1 2\n", "a,b\n", "-", ".", ":", "e99", "2013-06-24", "T9:00", "+",
    "99999999999999999999",
];

proptest! {
    #![proptest_config(seeded(20_000))]
    #[test]
    fn any_text_gives_a_sound_network_or_a_refusal(pieces in vec(select(&PIECES[..]), 0..24), flags in 0..6_usize) {
        let choices = [
            Choices::default(),
            Choices { format: Some(Format::Edges), ..Choices::default() },
            Choices { format: Some(Format::Contacts), window: "2".parse().ok(), ..Choices::default() },
            columns("i", "j", ""),
            columns("", "", "1"),
            columns("1,2", "2,3", ""),
        ];
        if let Ok(network) = read(&pieces.concat(), &choices[flags]) {
            prop_assert_eq!(json::parse(&format!("{{{}}}", json::fields(&network))).unwrap(), network);
        }
    }
}

proptest! {
    #![proptest_config(seeded(1000))]
    #[test]
    fn what_a_csv_library_writes_is_read_back(
        names in vec("[a#=\"%é<]([a ,;\t|\"#\n{}']{0,4}[a\"#,])?", 4),
        rows in vec((0..4_u8, 0..4_usize, 0..4_usize), 1..12),
        delimiter in select(&b",;\t| "[..]),
    ) {
        let mut writer = csv::WriterBuilder::new().delimiter(delimiter).quote_style(csv::QuoteStyle::NonNumeric).from_writer(Vec::new());
        writer.write_record(["time", "source", "target"]).unwrap();
        let mut expected = BTreeMap::<_, BTreeSet<_>>::new();
        for (time, a, b) in rows {
            writer.write_record([&time.to_string(), &names[a], &names[b]]).unwrap();
            expected.entry(time).or_default().insert(BTreeSet::from([&names[a], &names[b]]));
        }
        let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
        let network = parse(&text, &Choices::default(), &mut Notes::new()).unwrap().network;
        let given = network.names.as_ref().unwrap();
        let round = |round| network.graph(round).links().map(|(a, b)| BTreeSet::from([a, b].map(|p| &given[p as usize]))).collect();
        let rounds: Vec<BTreeSet<_>> = (1..=network.rounds()).map(round).collect();
        prop_assert_eq!(rounds, expected.into_values().collect::<Vec<_>>());
    }

    #[test]
    fn no_row_of_a_connected_edge_list_is_lost_in_any_order(
        names in Just(vec!["1", "2", "3", "a", "b", "i", "j", "from", "to", "9:00"]).prop_shuffle(),
        order in (3..10_usize).prop_flat_map(|n| Just((1..n).collect::<Vec<_>>()).prop_shuffle()),
        separator in select(&[" ", ",", "\t", "; "][..]),
    ) {
        let text: String = order.iter().map(|&p| format!("{}{separator}{}\n", names[p / 2], names[p])).collect();
        let network = read(&text, &Choices::default()).unwrap();
        prop_assert_eq!((network.n(), network.graph(1).links().count()), (order.len() + 1, order.len()));
    }
}
