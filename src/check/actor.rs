//! A process as a stateright `Actor`, and a synchronous round of such actors.

use std::borrow::Cow;

use stateright::actor::{Actor, Command, Id, Out};

use crate::network::Graph;
use crate::protocol::{Context, Event, Label, Message, Process, Rules};
use crate::system::{Setup, World};

/// Processes are anonymous, so every actor is given this one address, for itself and for the network.
const ANYONE: usize = 0;

/// What passes between an actor and the network.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Signal {
    /// A round starts.
    Tick,
    /// The answer to `Tick`: `SendToAllNeighbors`.
    Send(Message),
    /// `ReceiveFromAllNeighbors`
    Deliver(Vec<Message>),
    /// The answer to `Deliver`, for the judge.
    Did(Event),
}

struct ProcessActor {
    label: Label,
    rules: Rules,
}

impl Actor for ProcessActor {
    type Msg = Signal;
    type State = Process;
    type Timer = ();
    type Storage = ();
    type Random = ();

    fn on_start(&self, _: Id, _: &Option<()>, _: &mut Out<Self>) -> Process {
        Process::new(self.label, &self.rules)
    }

    fn on_msg(&self, _: Id, process: &mut Cow<Process>, network: Id, signal: Signal, out: &mut Out<Self>) {
        match signal {
            Signal::Tick => out.send(network, Signal::Send(process.message())),
            Signal::Deliver(inbox) => {
                out.send(network, Signal::Did(process.to_mut().step(&inbox, &mut Context::new(self.rules))));
            }
            Signal::Send(_) | Signal::Did(_) => {}
        }
    }
}

/// Hands `signal` to the actor in the state `process`, and returns its answer.
fn call(rules: Rules, process: &mut Cow<Process>, signal: Signal) -> Option<Signal> {
    let mut out = Out::new();
    ProcessActor { label: process.label(), rules }.on_msg(
        ANYONE.into(),
        process,
        ANYONE.into(),
        signal,
        &mut out,
    );
    out.into_iter()
        .find_map(|command| if let Command::Send(_, answer) = command { Some(answer) } else { None })
}

pub(super) fn start(setup: &Setup) -> World {
    let actors = setup.labels().map(|label| ProcessActor { label, rules: setup.rules });
    World::of(actors.map(|actor| actor.on_start(ANYONE.into(), &None, &mut Out::new())), setup)
}

pub(super) fn play_round(world: &mut World, graph: &Graph, rules: Rules) {
    let send = |process| match call(rules, &mut Cow::Borrowed(process), Signal::Tick) {
        Some(Signal::Send(message)) => message,
        _ => unreachable!("an actor answers Tick with Send"),
    };
    let sent: Vec<Message> = world.processes().map(send).collect();
    world.play(graph, &sent, |process, inbox| {
        let mut state = Cow::Borrowed(&*process);
        let Some(Signal::Did(event)) = call(rules, &mut state, Signal::Deliver(inbox.to_vec())) else {
            unreachable!("an actor answers Deliver with Did")
        };
        *process = state.into_owned();
        event
    });
}
