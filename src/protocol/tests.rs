//! One claim of the paper to a test.

use super::agreement::ResetOrder;
use super::*;

fn step(process: &mut Process, inbox: &[Message]) -> Event {
    process.step(inbox, &mut Context::new(Rules::default()))
}

fn edge(id1: u32, id2: u32, multiplicity: u32) -> Message {
    Message::Proposal(Proposal::Edge(Id(id1), Id(id2), multiplicity))
}

fn reset(level: u32, rounds_left: u32) -> Message {
    Message::Reset(ResetOrder { mark: Mark(level), estimate: Estimate(4), left: Rounds(rounds_left) })
}

#[test]
fn section_3_2_orders_the_messages() {
    let [end, done_3, done_2] =
        [Proposal::End, Proposal::Done(Id(3)), Proposal::Done(Id(2))].map(Message::Proposal);
    let ascending = [
        Message::Null,
        Message::Begin(Id(0)),
        end,
        done_3,
        done_2,
        edge(1, 0, 1),
        edge(0, 9, 9),
        Message::Error(Mark(2)),
        reset(2, 1),
        Message::Error(Mark(1)),
        reset(1, 1),
    ];
    assert!(ascending.is_sorted_by(|a, b| a.compare_priority(b, &Rules::default()).is_lt()));
    let listing = Rules { edge_priority: EdgePriority::Listing, ..Rules::default() };
    assert!(edge(1, 0, 1).compare_priority(&edge(0, 9, 9), &listing).is_gt());
}

#[test]
fn section_3_4_replaces_links_inside_a_class_by_a_cycle() {
    let mut process = Process::new(Label::new(0, false), &Rules::default());
    step(&mut process, &[Message::Begin(Id(1)), Message::Begin(Id(0)), Message::Begin(Id(0))]);
    assert_eq!(process.observations().as_slice(), [(Id(0), 2), (Id(1), 2)]);
    assert_eq!(process.message(), edge(1, 0, 2));
}

#[test]
fn section_3_5_gives_a_fresh_id_to_the_senders_of_an_accepted_edge() {
    let mut process = Process::new(Label::new(0, false), &Rules::default());
    for message in [Message::Begin(Id(0)), Message::Null, edge(1, 0, 1)] {
        step(&mut process, &[message]);
    }
    assert_eq!((process.id(), process.ledger().next_fresh_id), (Id(2), Id(3)));
    assert_eq!(process.message(), edge(2, 1, 2));
}

#[test]
fn section_3_7_treats_a_missing_acknowledgment_as_an_error() {
    let mut process = Process::new(Label::new(0, false), &Rules::default());
    let events =
        [Message::Begin(Id(0)), Message::Null, Message::Null].map(|message| step(&mut process, &[message]));
    assert_eq!(events, [Event::Began, Event::Quiet, Event::Erred]);
    assert_eq!(process.message(), Message::Error(Mark(1)));
}

#[test]
fn section_3_7_has_the_leader_wait_then_double_its_estimate() {
    let mut leader = Process::new(Label::new(0, true), &Rules::default());
    assert_eq!(step(&mut leader, &[Message::Error(Mark(1))]), Event::Alerted);
    let events = [(); 5].map(|()| step(&mut leader, &[]));
    assert_eq!(events, [Event::Quiet, Event::Quiet, Event::ResetOrdered, Event::Quiet, Event::Reset]);
    assert_eq!((leader.estimate, leader.phase), (Estimate(2), Phase::Begin));
}

#[test]
fn section_3_7_ends_an_error_only_with_a_reset_that_goes_back_far_enough() {
    let mut process = Process::new(Label::new(0, false), &Rules::default());
    step(&mut process, &[Message::Error(Mark(1))]);
    assert_eq!(step(&mut process, &[reset(2, 1)]), Event::Quiet);
    assert_eq!(step(&mut process, &[reset(1, 1)]), Event::Reset);
    assert_eq!(process.estimate, Estimate(4));
}

#[test]
fn a_process_owns_up_to_a_deep_reset_only_if_it_has_missed_one() {
    let rules = Rules { own_up: true, ..Rules::default() };
    let after = |estimate, level| {
        let failed = Phase::Error { mark: Mark(3) };
        let mut process = Process {
            estimate: Estimate(estimate),
            phase: failed,
            ..Process::new(Label::new(0, false), &rules)
        };
        process.step(&[reset(level, 3)], &mut Context::new(rules));
        process.message()
    };
    assert_eq!([after(2, 2), after(1, 2), after(1, 1)], [reset(2, 2), Message::Error(Mark(1)), reset(1, 2)]);
}
