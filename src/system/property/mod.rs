//! The table of properties. Flags, statuses, explanations, the choice of reductions and the table in
//! docs/semantics.md all follow from one [`Record`] for each.

mod agreement;
mod answers;
mod bounds;
mod claim;
mod progress;
mod record;
mod tree;

use enumset::{EnumSet, EnumSetType};
use serde::{Deserialize, Serialize};

pub use claim::{Claim, Claims, Kind};
pub use progress::{most_resets, stall};
pub use record::{Breach, Findings, Label, Record, Scene, Scope, Subject};

pub type Properties = EnumSet<Property>;

macro_rules! properties {
    ($($name:ident => $record:path,)*) => {
        #[derive(Debug, PartialOrd, Ord, Hash, EnumSetType, Serialize, Deserialize)]
        #[derive(strum::Display, strum::EnumString, strum::IntoStaticStr)]
        #[enumset(repr = "u32", serialize_repr = "u32")]
        #[serde(rename_all = "kebab-case")]
        #[strum(serialize_all = "kebab-case")]
        pub enum Property {
            $($name,)*
        }

        impl Property {
            pub fn record(self) -> &'static Record {
                match self {
                    $(Self::$name => &$record,)*
                }
            }
        }

        /// Every state of a check passes through here, so each test is called by name, to be inlined.
        pub(super) fn test_each(properties: Properties, scene: &Scene, findings: &mut Findings) {
            $(if properties.contains(Property::$name) {
                findings.property = Property::$name;
                ($record.test)(scene, findings);
            })*
        }
    };
}

// Stored files number the properties in this order, so new ones go last.
properties! {
    Count => answers::COUNT,
    EstimateAgreement => agreement::ESTIMATE_AGREEMENT,
    PhaseAgreement => agreement::PHASE_AGREEMENT,
    VhtAgreement => agreement::VHT_AGREEMENT,
    View => tree::VIEW,
    RedEdges => bounds::RED_EDGES,
    EstimateBound => bounds::ESTIMATE_BOUND,
    Termination => progress::TERMINATION,
    MessageSize => bounds::MESSAGE_SIZE,
    LeaderNeverErrs => progress::LEADER_NEVER_ERRS,
    Defined => progress::DEFINED,
    Simultaneity => answers::SIMULTANEITY,
    Multiset => answers::MULTISET,
    ObsList => tree::OBS_LIST,
    Frequencies => answers::FREQUENCIES,
    FewBroadcasts => bounds::FEW_BROADCASTS,
    SameBuild => agreement::SAME_BUILD,
    Invariant => claim::INVARIANT,
    Reach => claim::REACH,
}

impl Property {
    /// The built-in ones, without the two that stand for the user's.
    pub fn all() -> impl Iterator<Item = Property> {
        (!Self::of_scope(Scope::Claim)).iter()
    }

    pub fn built_in(name: &str) -> Option<Self> {
        Self::all().find(|&property| <&str>::from(property) == name)
    }

    pub fn of_scope(scope: Scope) -> Properties {
        Properties::all().iter().filter(|property| property.record().scope == scope).collect()
    }
}
