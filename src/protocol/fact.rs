//! The vocabulary in which a reduction says what it forgets, and a switch or a property what it reads.

use enumset::{EnumSet, EnumSetType};

pub type Facts = EnumSet<Fact>;

/// Something about a run that the model `paper` and the built-in properties can do without.
///
/// A process is *failed* in an error phase, while it waits and while it resets: its next deed is a reset.
#[derive(Debug, EnumSetType)]
pub enum Fact {
    /// `DiamEstimate` of a failed non-leader.
    FailedEstimate,
    /// `CurrentLevel` of a failed process.
    FailedLevel,
    /// `MyID` and the VHT of a failed process, and a `TempVHT` left over from an earlier level.
    FailedTree,
    /// `NextFreshID` of a failed process.
    FailedFreshId,
    /// `ObsList` outside the broadcasts of its level.
    StaleObservations,
    /// The levels that a process holds from that of its Error on.
    LevelsPastError,
    /// The levels that a failed process holds from the leader's ceiling on.
    LevelsPastCeiling,
    /// The messages of a block besides the best one.
    LesserMessages,
    /// The states inside a phase, in which only countdowns and the messages passed on differ.
    MidPhaseStates,
    /// The values of IDs, beyond their order and the differences within a level.
    IdValues,
    /// The differences between the IDs of a level.
    IdGaps,
    /// What a reset to the first level would read, while no error names that level.
    FirstLevel,
    /// The processes' inputs, once no reset can reach level 0.
    Inputs,
    /// The values of levels, beyond their order.
    LevelValues,
    /// Finished levels but for their IDs, and the number of resets so far.
    Past,
    /// The levels above one whose sizes the counting rules R1 to R5 have settled.
    SettledLevels,
    /// What `CountFromView` answers, where that is not n or not after the full wait.
    EarlyAnswers,
}
