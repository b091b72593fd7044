//! Converts worlds to and from their stored form.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::protocol::{
    Block, Entry, Estimate, Id, Journal, Label, Mark, Message, Phase, Process, Proposal, Rounds, Tree,
};
use crate::stored::check::latest::Class;
use crate::stored::check::world as stored;
use crate::system::{Ghost, Member, Participation, World};

/// For the parts whose live type has the stored layout. A test fails once one has not.
pub(super) fn recast<T: DeserializeOwned>(value: &impl Serialize) -> T {
    postcard::to_stdvec(value).and_then(|bytes| postcard::from_bytes(&bytes)).expect("the layouts are equal")
}

pub(super) fn store(World { members, tally, windows }: &World) -> Class {
    let member = |Member { process, ghost: Ghost { truth, ideal, begun, participation: _ } }: &Member| {
        stored::Member { process: store_process(process), ghost: recast(&(truth, ideal, begun)) }
    };
    let participation = members.iter().filter_map(|member| member.ghost.participation);
    Class {
        world: stored::World {
            members: members.iter().map(member).collect(),
            tally: recast(tally),
            windows: recast(windows),
        },
        participation: participation
            .map(|Participation { shared, is_in_step }| (shared.0, is_in_step))
            .collect(),
    }
}

pub(super) fn restore(Class { world, participation }: &Class) -> World {
    let member = |(p, stored::Member { process, ghost }): (usize, &stored::Member)| {
        let (truth, ideal, begun) = recast(ghost);
        let participation = participation
            .get(p)
            .map(|&(shared, is_in_step)| Participation { shared: Mark(shared), is_in_step });
        Member { process: restore_process(process), ghost: Ghost { truth, ideal, begun, participation } }
    };
    let members = world.members.iter().enumerate().map(member).collect();
    World { members, tally: recast(&world.tally), windows: recast(&world.windows) }
}

fn store_process(
    Process { leader, mark, estimate, ceiling, phase, builder, block }: &Process,
) -> stored::Process {
    let Tree { label, my_id, ledger, observations, lineage, journal } = builder;
    let entry = |entry: &Entry| match entry {
        Entry::Began(observations) => stored::Entry::Began(recast(observations)),
        Entry::Accepted(proposal) => {
            stored::Entry::Accepted(store_message(&proposal.clone().map_or(Message::Null, Message::Proposal)))
        }
    };
    let phase = match phase {
        Phase::Begin => stored::Phase::Begin,
        Phase::Vht { top, left } => stored::Phase::Vht { top: store_message(top), left: left.0 },
        Phase::Ack { vht, top, left } => {
            stored::Phase::Ack { vht: store_message(vht), top: store_message(top), left: left.0 }
        }
        Phase::Error { mark } => stored::Phase::Error { mark: mark.0 },
        Phase::Wait { left } => stored::Phase::Wait { left: left.0 },
        Phase::Reset { order, top } => stored::Phase::Reset { order: recast(order), top: store_message(top) },
        Phase::Exchange(view) => stored::Phase::Exchange(recast(view)),
        Phase::Announce { answer, left } => stored::Phase::Announce { answer: recast(answer), left: left.0 },
        Phase::Output(answer) => stored::Phase::Output(recast(answer)),
        Phase::Undefined(cause) => stored::Phase::Undefined(recast(cause)),
    };
    stored::Process {
        leader: *leader,
        label: label.0,
        my_id: my_id.0,
        current_level: mark.0,
        estimate: estimate.0,
        ledger: recast(ledger),
        observations: recast(observations),
        lineage: recast(lineage),
        ceiling: ceiling.map_or(stored::NO_CEILING, |ceiling| ceiling.0),
        phase,
        journal: (journal.as_ref()).map(|journal| stored::Journal {
            entries: journal.entries.iter().map(entry).collect(),
            mark: mark.0,
        }),
        block: (block.as_ref()).map(|block| stored::Block {
            rounds: block.rounds,
            stored: block.stored.iter().map(store_message).collect(),
        }),
    }
}

fn restore_process(process: &stored::Process) -> Process {
    let entry = |entry: &stored::Entry| match entry {
        stored::Entry::Began(observations) => Entry::Began(recast(observations)),
        stored::Entry::Accepted(message) => Entry::Accepted(restore_message(message).proposal().cloned()),
    };
    let phase = match &process.phase {
        stored::Phase::Begin => Phase::Begin,
        stored::Phase::Vht { top, left } => Phase::Vht { top: restore_message(top), left: Rounds(*left) },
        stored::Phase::Ack { vht, top, left } => {
            Phase::Ack { vht: restore_message(vht), top: restore_message(top), left: Rounds(*left) }
        }
        stored::Phase::Error { mark } => Phase::Error { mark: Mark(*mark) },
        stored::Phase::Wait { left } => Phase::Wait { left: Rounds(*left) },
        stored::Phase::Reset { order, top } => {
            Phase::Reset { order: recast(order), top: restore_message(top) }
        }
        stored::Phase::Exchange(view) => Phase::Exchange(recast(view)),
        stored::Phase::Announce { answer, left } => {
            Phase::Announce { answer: recast(answer), left: Rounds(*left) }
        }
        stored::Phase::Output(answer) => Phase::Output(recast(answer)),
        stored::Phase::Undefined(cause) => Phase::Undefined(recast(cause)),
    };
    let journal = process.journal.as_ref();
    Process {
        leader: process.leader,
        mark: Mark(journal.map_or(process.current_level, |journal| journal.mark)),
        estimate: Estimate(process.estimate),
        ceiling: (process.ceiling != stored::NO_CEILING).then_some(Mark(process.ceiling)),
        phase,
        builder: Tree {
            label: Label(process.label),
            my_id: Id(process.my_id),
            ledger: recast(&process.ledger),
            observations: recast(&process.observations),
            lineage: recast(&process.lineage),
            journal: journal
                .map(|journal| Box::new(Journal { entries: journal.entries.iter().map(entry).collect() })),
        },
        block: (process.block.as_ref()).map(|block| {
            Box::new(Block {
                rounds: block.rounds,
                stored: block.stored.iter().map(restore_message).collect(),
            })
        }),
    }
}

fn store_message(message: &Message) -> stored::Message {
    match message {
        Message::Null => stored::Message::Null,
        Message::Begin(id) => stored::Message::Begin(id.0),
        Message::Proposal(Proposal::End) => stored::Message::End,
        Message::Proposal(Proposal::Done(id)) => stored::Message::Done(id.0),
        Message::Proposal(Proposal::Edge(a, b, multiplicity)) => {
            stored::Message::Edge(a.0, b.0, *multiplicity)
        }
        Message::Proposal(Proposal::Input(label)) => stored::Message::Input(label.0),
        Message::Proposal(Proposal::Forest(links)) => stored::Message::Forest(recast(links)),
        Message::Proposal(Proposal::Nodes(nodes)) => stored::Message::Nodes(recast(nodes)),
        Message::Error(mark) => stored::Message::Error(mark.0),
        Message::Reset(order) => stored::Message::Reset(recast(order)),
        Message::View(view) => stored::Message::View(recast(view)),
        Message::Announce(announcement) => stored::Message::Announce(recast(announcement)),
    }
}

fn restore_message(message: &stored::Message) -> Message {
    match message {
        stored::Message::Null => Message::Null,
        stored::Message::Begin(id) => Message::Begin(Id(*id)),
        stored::Message::End => Message::Proposal(Proposal::End),
        stored::Message::Done(id) => Message::Proposal(Proposal::Done(Id(*id))),
        stored::Message::Edge(a, b, multiplicity) => {
            Message::Proposal(Proposal::Edge(Id(*a), Id(*b), *multiplicity))
        }
        stored::Message::Input(label) => Message::Proposal(Proposal::Input(Label(*label))),
        stored::Message::Forest(links) => Message::Proposal(Proposal::Forest(recast(links))),
        stored::Message::Nodes(nodes) => Message::Proposal(Proposal::Nodes(recast(nodes))),
        stored::Message::Error(mark) => Message::Error(Mark(*mark)),
        stored::Message::Reset(order) => Message::Reset(recast(order)),
        stored::Message::View(view) => Message::View(recast(view)),
        stored::Message::Announce(announcement) => Message::Announce(recast(announcement)),
    }
}

#[cfg(test)]
mod tests {
    use serde_reflection::{ContainerFormat, Format, Named, Registry, Tracer, TracerConfig, VariantFormat};

    use super::*;
    use crate::history::{Node, View};
    use crate::protocol::agreement::ResetOrder;
    use crate::protocol::{Announcement, Answer, Ledger, Undefined};
    use crate::system::{Tally, Windows};

    /// The names and widths of the fields, without the names of types.
    fn layout(format: &Format, registry: &Registry) -> String {
        let list =
            |formats: &[Format]| formats.iter().map(|format| layout(format, registry)).collect::<String>();
        let fields = |fields: &[Named<Format>]| -> String {
            fields.iter().map(|field| format!("{}: {}", field.name, layout(&field.value, registry))).collect()
        };
        match format {
            Format::TypeName(name) => match &registry[name] {
                ContainerFormat::NewTypeStruct(inner) => layout(inner, registry),
                ContainerFormat::Struct(all) => fields(all),
                ContainerFormat::Enum(variants) => (variants.values())
                    .map(|variant| match &variant.value {
                        VariantFormat::NewType(inner) => {
                            format!("{}({})", variant.name, layout(inner, registry))
                        }
                        VariantFormat::Struct(all) => format!("{}({})", variant.name, fields(all)),
                        other => format!("{}({other:?})", variant.name),
                    })
                    .collect(),
                other => panic!("{other:?}"),
            },
            Format::Option(inner) => format!("({})?", layout(inner, registry)),
            Format::Seq(inner) => format!("[{}]", layout(inner, registry)),
            Format::Tuple(parts) => list(parts),
            Format::TupleArray { content, size } => layout(content, registry).repeat(*size),
            plain => format!("{plain:?} "),
        }
    }

    fn layout_of<T: DeserializeOwned>() -> String {
        let mut tracer = Tracer::new(TracerConfig::default());
        let format = tracer.trace_simple_type::<T>().unwrap().0;
        layout(&format, &tracer.registry().unwrap())
    }

    #[test]
    fn what_is_recast_has_the_stored_layout() {
        assert_eq!(layout_of::<Undefined>(), layout_of::<stored::Undefined>());
        assert_eq!(
            layout_of::<(Ledger, View, Node)>(),
            layout_of::<(stored::Ledger, stored::View, stored::Node)>()
        );
        assert_eq!(layout_of::<(Tally, Windows)>(), layout_of::<(stored::Tally, [[u8; 6]; 3])>());
        assert_eq!(
            layout_of::<(ResetOrder, Announcement, Answer)>(),
            layout_of::<(stored::ResetOrder, stored::Announcement, stored::Answer)>()
        );
    }
}
