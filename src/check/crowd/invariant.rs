//! What the engine proves by induction on rounds: the properties, and the premises of its own argument.

use std::fmt;

use super::connected::is_calm;
use super::levels::Levels;
use super::opaque::{Message, Process};
use super::state::Member;
use super::time;
use crate::system::Property;

/// A failure in the abstraction, which no real run need share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Suspicion {
    Property(Property),
    /// A process accepts something other than the leader's `VHTMessage`, or at another time.
    ForeignAcceptance,
    /// A process performs a reset in another round than the leader.
    LoneReset,
    /// Countdowns do not line up in the same way for every large estimate.
    IrregularCountdown,
    /// An Error is dropped, or a Reset is at large, while the leader is calm.
    LostAlarm,
}

impl fmt::Display for Suspicion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Property(property) => write!(f, "`{property}` fails"),
            Self::ForeignAcceptance => {
                f.write_str("a process accepts a message that the leader does not acknowledge")
            }
            Self::LoneReset => f.write_str("a process performs a reset without the leader"),
            Self::IrregularCountdown => f.write_str("countdowns fall out of step with the leader's estimate"),
            Self::LostAlarm => f.write_str("an Error does not spread while the leader works"),
        }
    }
}

pub enum Standing {
    Sound,
    Suspect(Suspicion),
    /// It disagrees with the leader in a level other than k. No run gets there without an earlier failure, and
    /// the first failure is found where k is its level.
    AssumedAway,
}

pub fn judge(member: &Member, leader: &Process, levels: Levels, is_connected: bool) -> Standing {
    let process = &member.process;
    let suspect = |property| Standing::Suspect(Suspicion::Property(property));
    let both_work = process.is_working() && leader.is_working();
    let is_apart = member.participation.is_some_and(|participation| !participation.is_in_step);
    if process.is_out_of_step_with(leader) {
        suspect(Property::PhaseAgreement)
    } else if both_work && process.estimate != leader.estimate {
        suspect(Property::EstimateAgreement)
    } else if both_work && (is_apart || process.mark != leader.mark) {
        match levels.is_exact(leader.mark) {
            true => suspect(if is_apart { Property::SameBuild } else { Property::VhtAgreement }),
            false => Standing::AssumedAway,
        }
    } else if time::is_symbolic(leader) && !time::has_small_offsets(process) {
        Standing::Suspect(Suspicion::IrregularCountdown)
    } else if is_connected && is_calm(leader) && matches!(process.message(), Message::Reset(_)) {
        Standing::Suspect(Suspicion::LostAlarm)
    } else {
        Standing::Sound
    }
}
