//! One row for each switch. A new one needs the setting of `paper` as its default, so that stored files keep
//! their meaning.

use super::row::{Part, Row, Switch, switches};
use super::values::*;
use crate::protocol::Fact::*;
use crate::protocol::Facts;

/// A variant of the algorithm. Unless its row says otherwise, it reads no more than `paper` does.
const VARIANT: Row = Row {
    acts_on: Part::Processes,
    is_mutation: false,
    departure: |_| None,
    refusal: |_| None,
    reads: |_| Facts::empty(),
    beyond_crowd: None,
};

/// A deliberate fault. Layered classes rest on agreement, which a fault may break, so it is taken to read the past.
const MUTATION: Row = Row { is_mutation: true, reads: |_| Past.into(), ..VARIANT };

const STALE_STATE: Option<&str> =
    Some("a reset leaves variables from before it, so the tree is no function of the accepted messages");

fn when(condition: bool, words: impl Into<String>) -> Option<String> {
    condition.then(|| words.into())
}

fn range(name: &str, value: u32, most: u32) -> Option<String> {
    when(!(1..=most).contains(&value), format!("`{name}` is {value}, but must be from 1 to {most}"))
}

fn needs(model: &str, name: &str, value: Option<u32>) -> Option<String> {
    when(value.is_none(), format!("the {model} model needs --{name}, or `{name}` in its file"))
}

fn parameter(model: &str, is_on: bool, name: &str, value: Option<u32>) -> Option<String> {
    when(!is_on, format!("--{name} has no meaning without the {model} model")).or(range(
        name,
        value?,
        1 << 16,
    ))
}

switches! {
    /// A reset restores `NextFreshID` (fault 1)
    restore_fresh_id: bool = true => Row {
        acts_on: Part::Resets,
        departure: |rules| when(rules.restore_fresh_id, "a reset restores NextFreshID (mends fault 1)"),
        refusal: |rules| when(rules.optimized, "`optimized` needs `restore_fresh_id` to accept messages again"),
        reads: |_| FailedFreshId | IdValues,
        beyond_crowd: STALE_STATE,
        ..VARIANT
    };
    /// A reset restores a saved `MyID`, and does not look it up (fault 2)
    restore_my_id: bool = true => Row {
        acts_on: Part::Resets,
        departure: |rules| when(rules.restore_my_id, "a reset restores the saved MyID (mends fault 2)"),
        refusal: |rules| when(
            rules.inputs || rules.optimized || rules.messages == Messages::Wide,
            "`inputs`, `optimized` and `wide` need `restore_my_id`: they leave no TempVHT to look IDs up in",
        ),
        reads: |_| FailedTree | Past,
        beyond_crowd: STALE_STATE,
        ..VARIANT
    };
    /// No reset goes deeper than an earlier one (fault 3)
    reset_ceiling: bool = false => Row {
        acts_on: Part::Resets,
        departure: |rules| {
            when(rules.reset_ceiling, "no reset goes to a deeper level than an earlier one (mends fault 3)")
        },
        ..VARIANT
    };
    /// A process that has missed a reset answers a deeper one with Error(1) (fault 3)
    own_up: bool = false => Row {
        acts_on: Part::Resets,
        departure: |rules| {
            when(rules.own_up, "a process that has missed a reset answers a deeper one with Error(1) (mends fault 3)")
        },
        reads: |_| FailedEstimate | FirstLevel,
        ..VARIANT
    };
    /// The order of Edge messages
    edge_priority: EdgePriority = EdgePriority::Lexicographic => Row {
        acts_on: Part::Vht,
        departure: |rules| {
            when(rules.edge_priority == EdgePriority::Lexicographic, "Edge messages are ranked lexicographically")
        },
        reads: |_| IdGaps.into(),
        ..VARIANT
    };
    /// The acknowledgment is compared with the VHT message
    check_ack: bool = true => Row {
        acts_on: Part::Resets,
        departure: |rules| when(!rules.check_ack, "the acknowledgment is not compared with the VHT message"),
        ..MUTATION
    };
    /// Another message in a begin round is an error
    check_begin: bool = true => Row {
        acts_on: Part::Resets,
        departure: |rules| when(!rules.check_begin, "other messages in a begin round are ignored"),
        ..MUTATION
    };
    /// The leader sends the accepted message, not Null
    leader_acknowledges: bool = true => Row {
        acts_on: Part::Resets,
        departure: |rules| when(!rules.leader_acknowledges, "the leader acknowledges with Null"),
        ..MUTATION
    };
    /// `PreventCyclesInLevelGraph` is called
    prevent_cycles: bool = true => Row {
        acts_on: Part::Vht,
        departure: |rules| when(!rules.prevent_cycles, "cycles in LevelGraph are not prevented"),
        ..MUTATION
    };
    /// `(MyID, 2)` is added to `ObsList`
    self_edge: bool = true => Row {
        acts_on: Part::Vht,
        departure: |rules| when(!rules.self_edge, "(MyID, 2) is not added to ObsList"),
        ..MUTATION
    };
    /// `ObsList` records how often an ID was heard
    count_multiplicity: bool = true => Row {
        acts_on: Part::Vht,
        departure: |rules| when(!rules.count_multiplicity, "every multiplicity is recorded as 1"),
        ..MUTATION
    };
    /// Non-leaders take the new estimate from a Reset
    adopt_estimate: bool = true => Row {
        acts_on: Part::Resets,
        departure: |rules| when(!rules.adopt_estimate, "only the leader adopts the new DiamEstimate"),
        reads: |_| FailedEstimate | Past,
        ..MUTATION
    };
    /// What a reset multiplies the estimate by, from 1 to 16
    estimate_factor: u32 = 2 => Row {
        acts_on: Part::Resets,
        is_mutation: true,
        departure: |rules| {
            when(rules.estimate_factor != 2, format!("a reset multiplies DiamEstimate by {}", rules.estimate_factor))
        },
        refusal: |rules| range("estimate_factor", rules.estimate_factor, 16),
        ..VARIANT
    };
    /// How Error and Reset messages rank
    error_priority: ErrorPriority = ErrorPriority::Interleaved => Row {
        acts_on: Part::Resets,
        departure: |rules| match rules.error_priority {
            ErrorPriority::Interleaved => None,
            ErrorPriority::ErrorsFirst => Some("every Error outranks every Reset".into()),
            ErrorPriority::ResetsFirst => Some("every Reset outranks every Error".into()),
        },
        reads: |rules| match rules.error_priority {
            ErrorPriority::ResetsFirst => LevelsPastError | LevelsPastCeiling | Past,
            _ => Past.into(),
        },
        ..MUTATION
    };
    /// The leader's wait before a reset
    wait: Wait = Wait::Full => Row {
        acts_on: Part::Resets,
        departure: |rules| when(rules.wait == Wait::None, "the leader does not wait before a reset"),
        // An older, deeper Reset may still be on its way.
        reads: |_| LevelsPastCeiling | Past,
        ..MUTATION
    };
    /// How `NextFreshID` grows
    fresh_ids: FreshIds = FreshIds::Increment => Row {
        acts_on: Part::Vht,
        departure: |rules| when(rules.fresh_ids == FreshIds::Double, "NextFreshID doubles"),
        reads: |_| IdValues.into(),
        ..MUTATION
    };
    /// Three numbers, whole views, or O(n) numbers
    messages: Messages = Messages::Congested => Row {
        departure: |rules| match rules.messages {
            Messages::Congested => None,
            Messages::Uncongested => Some("processes exchange whole views, and a level takes one round".into()),
            Messages::Wide => Some("a message lists a spanning forest, or many nodes".into()),
        },
        refusal: |rules| when(
            rules.messages == Messages::Uncongested && (rules.leaderless || rules.optimized),
            "`uncongested` has no broadcasts for `leaderless` or `optimized` to change",
        ),
        reads: |rules| if rules.messages == Messages::Wide { LesserMessages.into() } else { LesserMessages | Past },
        beyond_crowd: Some("messages are merged on their way, where the argument needs the best one to be kept"),
        ..VARIANT
    };
    /// How `CountFromView` guesses: by our rules R1 to R5, or as the authors do
    guesses: Guesses = Guesses::All => Row {
        acts_on: Part::Leader,
        departure: |rules| {
            when(rules.guesses == Guesses::Published, "CountFromView guesses in the order of the authors' simulator")
        },
        reads: |_| SettledLevels.into(),
        ..VARIANT
    };
    /// A guess of `CountFromView` divides by the multiplicity
    divide_guess: bool = true => Row {
        acts_on: Part::Leader,
        departure: |rules| when(!rules.divide_guess, "CountFromView does not divide a guess by the multiplicity"),
        reads: |_| SettledLevels | EarlyAnswers,
        ..MUTATION
    };
    /// The wait in `CountFromView`
    counting: Counting = Counting::Full => Row {
        acts_on: Part::Leader,
        is_mutation: true,
        departure: |rules| match rules.counting {
            Counting::Full => None,
            Counting::ShortWait => Some("CountFromView waits one level too few".into()),
            Counting::NoWait => Some("CountFromView does not wait after finding a cut".into()),
            Counting::Never => Some("CountFromView never answers".into()),
        },
        reads: |_| EarlyAnswers.into(),
        ..VARIANT
    };
    /// The leader announces n, and all output it together
    simultaneous: bool = false => Row {
        departure: |rules| when(rules.simultaneous, "the leader announces n, and all output it together"),
        ..VARIANT
    };
    /// Level 0 is built from the inputs
    inputs: bool = false => Row {
        departure: |rules| when(rules.inputs, "level 0 has a node for each input"),
        ..VARIANT
    };
    /// Errors and resets name an accepted message
    optimized: bool = false => Row {
        departure: |rules| when(rules.optimized, "errors and resets name an accepted message"),
        // Owning up returns to the very first message.
        reads: |rules| if rules.own_up { Past.into() } else { Facts::empty() },
        ..VARIANT
    };
    /// There is no leader, and a bound on the diameter is known
    leaderless: bool = false => Row {
        departure: |rules| when(
            rules.leaderless,
            format!("there is no leader, and each broadcast lasts D = {} rounds", rules.diameter.unwrap_or(0)),
        ),
        refusal: |rules| {
            needs("leaderless", "diameter", rules.diameter)
                .or(when(!rules.inputs, "`leaderless` needs `inputs`, whose frequencies it computes"))
                .or(when(
                    rules.simultaneous,
                    "`leaderless` has no leader to announce anything, and ends simultaneously as it is",
                ))
                .or(when(rules.optimized, "`leaderless` has no resets for `optimized` to shorten"))
                .or(when(
                    rules.union,
                    "`leaderless` and `union` do not combine: a bound on the diameter says nothing of blocks",
                ))
        },
        reads: |_| Past.into(),
        beyond_crowd: Some("its agreement rests on a known diameter, which no bound gives for every n"),
        ..VARIANT
    };
    /// D for `leaderless`, from 1 to 65,536; the flag overrides it
    diameter: Option<u32> = None => Row {
        refusal: |rules| parameter("leaderless", rules.leaderless, "diameter", rules.diameter),
        ..VARIANT
    };
    /// The messages of a block of rounds count as those of one round
    union: bool = false => Row {
        departure: |rules| when(rules.union, format!("each block of {} rounds counts as one", rules.block_length())),
        refusal: |rules| needs("union", "block", rules.block),
        beyond_crowd: Some("the engine plays single rounds; a block is one round of the model without `union`"),
        ..VARIANT
    };
    /// T for `union`, from 1 to 65,536; the flag overrides it
    block: Option<u32> = None => Row {
        refusal: |rules| parameter("union", rules.union, "block", rules.block),
        ..VARIANT
    };
    /// `simultaneous`: the n rounds count from the leader's round
    shared_deadline: bool = true => Row {
        acts_on: Part::Announcement,
        departure: |rules| when(!rules.shared_deadline, "each process waits n rounds from when it hears the announcement"),
        ..MUTATION
    };
    /// `inputs`: a process takes only its own input's node
    compare_inputs: bool = true => Row {
        acts_on: Part::InputMessages,
        departure: |rules| when(!rules.compare_inputs, "a process takes any accepted input for its own"),
        ..MUTATION
    };
    /// `optimized`: a reset leaves accepted pairs out of `ObsList`
    rebuild_observations: bool = true => Row {
        acts_on: Part::Journal,
        departure: |rules| when(!rules.rebuild_observations, "a reset puts accepted observations back into ObsList"),
        ..MUTATION
    };
    /// `leaderless`: a broadcast lasts all D rounds
    full_phases: bool = true => Row {
        acts_on: Part::KnownDiameter,
        departure: |rules| when(!rules.full_phases, "a broadcast ends one round early"),
        ..MUTATION
    };
    /// `union`: every round of a block is stored
    store_block: bool = true => Row {
        acts_on: Part::Blocks,
        departure: |rules| when(!rules.store_block, "only the last round of a block is stored"),
        ..MUTATION
    };
    /// `wide`: a message lists many nodes
    merge_nodes: bool = true => Row {
        acts_on: Part::WideMessages,
        departure: |rules| when(!rules.merge_nodes, "a message lists only one node"),
        ..MUTATION
    };
}
