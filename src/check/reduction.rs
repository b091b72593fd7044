//! The reductions, what each forgets, and which of them a question leaves on. docs/engines.md argues each.

use enumset::{EnumSet, EnumSetType};
use serde::Serialize;

use crate::protocol::Fact::*;
use crate::protocol::{Facts, Rules};
use crate::system::Setup;

#[derive(Debug, EnumSetType, Serialize, strum::Display)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Reduction {
    Symmetry,
    DeadEstimates,
    DeadLevels,
    DeadTrees,
    DeadFreshIds,
    DeadObservations,
    CutAtError,
    CutAtCeiling,
    BestOfBlock,
    SkippedRounds,
    LayeredClasses,
    RankedIds,
    DeadFirstLevel,
    DeadInputs,
    ShortenedHistories,
    ForeseenAnswers,
    DeadProposals,
    WholeBlocks,
}

impl Reduction {
    fn forgets(self) -> Facts {
        match self {
            // Nothing can read a process number.
            Self::Symmetry => Facts::empty(),
            Self::DeadEstimates => FailedEstimate.into(),
            Self::DeadLevels => FailedLevel.into(),
            // Under `optimized`, the tree is what says the level.
            Self::DeadTrees => FailedTree | FailedLevel,
            Self::DeadFreshIds => FailedFreshId.into(),
            Self::DeadObservations => StaleObservations.into(),
            Self::CutAtError => LevelsPastError.into(),
            Self::CutAtCeiling => LevelsPastCeiling.into(),
            Self::BestOfBlock => LesserMessages.into(),
            Self::SkippedRounds => MidPhaseStates.into(),
            Self::LayeredClasses => {
                Past | IdValues
                    | LevelValues
                    | FailedLevel
                    | FailedTree
                    | FailedFreshId
                    | StaleObservations
                    | LevelsPastError
                    | LevelsPastCeiling
            }
            Self::RankedIds => IdGaps.into(),
            Self::DeadFirstLevel => FirstLevel.into(),
            Self::DeadInputs => Inputs.into(),
            Self::ShortenedHistories => SettledLevels.into(),
            Self::ForeseenAnswers => EarlyAnswers.into(),
            Self::DeadProposals => Self::LayeredClasses.forgets() | MidPhaseStates,
            Self::WholeBlocks => Self::LayeredClasses.forgets(),
        }
    }

    /// Whether the model has anything for it to forget.
    pub(super) fn matters_to(self, rules: &Rules) -> bool {
        match self {
            Self::BestOfBlock | Self::WholeBlocks => rules.block_length() > 1,
            Self::DeadInputs => rules.inputs,
            _ => true,
        }
    }
}

pub type Reductions = EnumSet<Reduction>;

/// A reduction that is off, and the first reader of something that it forgets.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Forgone {
    pub reduction: Reduction,
    pub because: String,
}

pub(super) fn forgone(setup: &Setup) -> Vec<Forgone> {
    let reads = setup.reads();
    let spoilt = |reduction: Reduction| {
        let (reader, _) = reads.iter().find(|(_, facts)| !facts.is_disjoint(reduction.forgets()))?;
        Some(Forgone { reduction, because: reader.clone() })
    };
    Reductions::all().iter().filter_map(spoilt).collect()
}

/// Those that forget nothing which is read.
pub fn allowed(setup: &Setup) -> Reductions {
    !forgone(setup).iter().map(|forgone| forgone.reduction).collect::<Reductions>()
}
