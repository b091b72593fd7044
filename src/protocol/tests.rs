//! One claim of the paper to a test.

use super::*;

fn step(process: &mut Process, inbox: &[Message]) -> Event {
    process.step(inbox, &mut Context::new(Rules::default()))
}

fn reset(level: u32, rounds_left: u32) -> Message {
    Message::Reset(ResetOrder { level, estimate: 4, rounds_left })
}

#[test]
fn section_3_2_orders_the_messages() {
    use Message::*;
    let ascending = [
        Null,
        Begin(0),
        End,
        Done(3),
        Done(2),
        Edge(1, 0, 1),
        Edge(0, 9, 9),
        Error(2),
        reset(2, 1),
        Error(1),
        reset(1, 1),
    ];
    assert!(ascending.is_sorted_by(|a, b| a.compare_priority(b, &Rules::default()).is_lt()));
    let listing = Rules { edge_priority: EdgePriority::Listing, ..Rules::default() };
    assert!(Edge(1, 0, 1).compare_priority(&Edge(0, 9, 9), &listing).is_gt());
}

#[test]
fn section_3_4_replaces_links_inside_a_class_by_a_cycle() {
    let mut process = Process::new(Label::new(0, false), &Rules::default());
    step(&mut process, &[Message::Begin(1), Message::Begin(0), Message::Begin(0)]);
    assert_eq!(process.observations.as_slice(), [(0, 2), (1, 2)]);
    assert_eq!(process.message(), Message::Edge(1, 0, 2));
}

#[test]
fn section_3_5_gives_a_fresh_id_to_the_senders_of_an_accepted_edge() {
    let mut process = Process::new(Label::new(0, false), &Rules::default());
    for message in [Message::Begin(0), Message::Null, Message::Edge(1, 0, 1)] {
        step(&mut process, &[message]);
    }
    assert_eq!((process.my_id, process.ledger.next_fresh_id), (2, 3));
    assert_eq!(process.message(), Message::Edge(2, 1, 2));
}

#[test]
fn section_3_7_treats_a_missing_acknowledgment_as_an_error() {
    let mut process = Process::new(Label::new(0, false), &Rules::default());
    let events =
        [Message::Begin(0), Message::Null, Message::Null].map(|message| step(&mut process, &[message]));
    assert_eq!(events, [Event::Began, Event::Quiet, Event::Erred]);
    assert_eq!(process.message(), Message::Error(1));
}

#[test]
fn section_3_7_has_the_leader_wait_then_double_its_estimate() {
    let mut leader = Process::new(Label::new(0, true), &Rules::default());
    assert_eq!(step(&mut leader, &[Message::Error(1)]), Event::Alerted);
    let events = [(); 5].map(|()| step(&mut leader, &[]));
    assert_eq!(events, [Event::Quiet, Event::Quiet, Event::ResetOrdered, Event::Quiet, Event::Reset]);
    assert_eq!((leader.estimate, leader.phase), (2, Phase::Begin));
}

#[test]
fn section_3_7_ends_an_error_only_with_a_reset_that_goes_back_far_enough() {
    let mut process = Process::new(Label::new(0, false), &Rules::default());
    step(&mut process, &[Message::Error(1)]);
    assert_eq!(step(&mut process, &[reset(2, 1)]), Event::Quiet);
    assert_eq!(step(&mut process, &[reset(1, 1)]), Event::Reset);
    assert_eq!(process.estimate, 4);
}
