//! The switches that a model file sets. Their defaults are the model `paper`.

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

const MAX_ESTIMATE_FACTOR: u32 = 16;

/// Declares a switch with named settings, the first of which is the default.
macro_rules! switch {
    ($(#[$doc:meta])* $name:ident { $(#[$first_doc:meta])* $first:ident, $($(#[$rest_doc:meta])* $rest:ident),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        pub enum $name { $(#[$first_doc])* #[default] $first, $($(#[$rest_doc])* $rest,)+ }
    };
}

switch!(Messages {
    /// A label and at most three numbers.
    Congested,
    /// Whole views.
    Uncongested,
});
switch!(EdgePriority {
    /// The lexicographically smaller triple wins.
    Lexicographic,
    /// The smaller 2^ID1 * 3^ID2 * 5^Mult wins, as in Listing 3.
    Listing,
});
switch!(ErrorPriority {
    /// Reset(k) above Error(k) above Reset(k + 1).
    Interleaved,
    ErrorsFirst,
    ResetsFirst,
});
switch!(Wait {
    /// 2 * `DiamEstimate` + 1 rounds.
    Full,
    /// `DiamEstimate` rounds.
    Short,
});
switch!(Counting {
    /// Answer once the view reaches as many levels below the cut as the cut has processes.
    Full,
    /// One level sooner.
    ShortWait,
    /// As soon as there is a cut.
    NoWait,
    Never,
});
switch!(FreshIds { Increment, Double });

/// See docs/models.md for each switch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Rules {
    pub messages: Messages,
    pub edge_priority: EdgePriority,
    pub restore_fresh_id: bool,
    pub restore_my_id: bool,
    pub reset_ceiling: bool,
    pub check_ack: bool,
    pub check_begin: bool,
    pub leader_acknowledges: bool,
    pub prevent_cycles: bool,
    pub self_edge: bool,
    pub count_multiplicity: bool,
    pub adopt_estimate: bool,
    pub estimate_factor: u32,
    pub error_priority: ErrorPriority,
    pub wait: Wait,
    pub counting: Counting,
    pub fresh_ids: FreshIds,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            messages: Messages::default(),
            edge_priority: EdgePriority::default(),
            restore_fresh_id: true,
            restore_my_id: true,
            reset_ceiling: false,
            check_ack: true,
            check_begin: true,
            leader_acknowledges: true,
            prevent_cycles: true,
            self_edge: true,
            count_multiplicity: true,
            adopt_estimate: true,
            estimate_factor: 2,
            error_priority: ErrorPriority::default(),
            wait: Wait::default(),
            counting: Counting::default(),
            fresh_ids: FreshIds::default(),
        }
    }
}

impl Rules {
    pub fn validate(&self) -> Result<()> {
        ensure!(
            (1..=MAX_ESTIMATE_FACTOR).contains(&self.estimate_factor),
            "`estimate_factor` is {}, but must be from 1 to {MAX_ESTIMATE_FACTOR}",
            self.estimate_factor
        );
        Ok(())
    }

    /// How these rules differ from Listings 1 to 6, a phrase for each difference.
    pub fn departures(&self) -> Vec<String> {
        let factor = format!("a reset multiplies DiamEstimate by {}", self.estimate_factor);
        let counting = [
            (self.counting == Counting::ShortWait, "CountFromView waits one level too few"),
            (self.counting == Counting::NoWait, "CountFromView does not wait after finding a cut"),
            (self.counting == Counting::Never, "CountFromView never answers"),
        ];
        let congested = [
            (self.restore_fresh_id, "a reset restores NextFreshID (mends fault 1)"),
            (self.restore_my_id, "a reset restores the saved MyID (mends fault 2)"),
            (self.reset_ceiling, "no reset goes to a deeper level than an earlier one (mends fault 3)"),
            (self.edge_priority == EdgePriority::Lexicographic, "Edge messages are ranked lexicographically"),
            (!self.check_ack, "the acknowledgment is not compared with the VHT message"),
            (!self.check_begin, "other messages in a begin round are ignored"),
            (!self.leader_acknowledges, "the leader acknowledges with Null"),
            (!self.prevent_cycles, "cycles in LevelGraph are not prevented"),
            (!self.self_edge, "(MyID, 2) is not added to ObsList"),
            (!self.count_multiplicity, "every multiplicity is recorded as 1"),
            (!self.adopt_estimate, "only the leader adopts the new DiamEstimate"),
            (self.estimate_factor != 2, &factor),
            (self.error_priority == ErrorPriority::ErrorsFirst, "every Error outranks every Reset"),
            (self.error_priority == ErrorPriority::ResetsFirst, "every Reset outranks every Error"),
            (self.wait == Wait::Short, "the leader waits only DiamEstimate rounds before a reset"),
            (self.fresh_ids == FreshIds::Double, "NextFreshID doubles"),
        ];
        let uncongested = [(true, "processes exchange whole views, and a level takes one round")];
        let protocol: &[_] = if self.messages == Messages::Uncongested { &uncongested } else { &congested };
        protocol.iter().chain(&counting).filter(|row| row.0).map(|row| row.1.to_owned()).collect()
    }
}
