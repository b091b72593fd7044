//! The switches that a model file sets. Their defaults are the model `paper`.

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

const MAX_ESTIMATE_FACTOR: u32 = 16;
/// For the diameter and the block.
const MAX_PARAMETER: u32 = 1 << 16;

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
    /// O(n) numbers.
    Wide,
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
    None,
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
    pub simultaneous: bool,
    pub inputs: bool,
    pub optimized: bool,
    pub leaderless: bool,
    pub diameter: Option<u32>,
    pub union: bool,
    pub block: Option<u32>,
    pub shared_deadline: bool,
    pub compare_inputs: bool,
    pub rebuild_observations: bool,
    pub full_phases: bool,
    pub store_block: bool,
    pub merge_nodes: bool,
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
            simultaneous: false,
            inputs: false,
            optimized: false,
            leaderless: false,
            diameter: None,
            union: false,
            block: None,
            shared_deadline: true,
            compare_inputs: true,
            rebuild_observations: true,
            full_phases: true,
            store_block: true,
            merge_nodes: true,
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
        for (on, model, value, name) in [
            (self.leaderless, "leaderless", self.diameter, "diameter"),
            (self.union, "union", self.block, "block"),
        ] {
            match value {
                None => ensure!(!on, "the {model} model needs --{name}, or `{name}` in its file"),
                Some(value) => {
                    ensure!(on, "--{name} has no meaning without the {model} model");
                    ensure!(
                        (1..=MAX_PARAMETER).contains(&value),
                        "`{name}` is {value}, but must be from 1 to {MAX_PARAMETER}"
                    );
                }
            }
        }
        if let Some(name) = self.idle_switch() {
            anyhow::bail!("`{name}` is changed, but this model never reads it");
        }
        let (uncongested, wide) = (self.messages == Messages::Uncongested, self.messages == Messages::Wide);
        let conflicts = [
            (self.leaderless && !self.inputs, "`leaderless` needs `inputs`, whose frequencies it computes"),
            (
                self.leaderless && self.simultaneous,
                "`leaderless` has no leader to announce anything, and ends simultaneously as it is",
            ),
            (self.leaderless && self.optimized, "`leaderless` has no resets for `optimized` to shorten"),
            (
                self.leaderless && self.union,
                "`leaderless` and `union` do not combine: a bound on the diameter says nothing of blocks",
            ),
            (
                uncongested && (self.leaderless || self.optimized),
                "`uncongested` has no broadcasts for `leaderless` or `optimized` to change",
            ),
            (
                !self.restore_my_id && (self.inputs || self.optimized || wide),
                "`inputs`, `optimized` and `wide` need `restore_my_id`: they leave no TempVHT to look IDs up in",
            ),
            (
                !self.restore_fresh_id && self.optimized,
                "`optimized` needs `restore_fresh_id` to accept messages again",
            ),
        ];
        conflicts
            .iter()
            .find(|conflict| conflict.0)
            .map_or(Ok(()), |conflict| Err(anyhow::anyhow!(conflict.1)))
    }

    /// A switch that claims to break something, in a model where it cannot: a pass would mislead.
    fn idle_switch(&self) -> Option<&'static str> {
        let (usual, congested) = (Self::default(), self.messages != Messages::Uncongested);
        let has_resets = congested && !self.leaderless;
        let switches = [
            ("check_ack", !self.check_ack, has_resets),
            ("check_begin", !self.check_begin, has_resets),
            ("leader_acknowledges", !self.leader_acknowledges, has_resets),
            ("adopt_estimate", !self.adopt_estimate, has_resets),
            ("estimate_factor", self.estimate_factor != usual.estimate_factor, has_resets),
            ("error_priority", self.error_priority != usual.error_priority, has_resets),
            ("wait", self.wait != usual.wait, has_resets),
            ("prevent_cycles", !self.prevent_cycles, congested),
            ("self_edge", !self.self_edge, congested),
            ("count_multiplicity", !self.count_multiplicity, congested),
            ("fresh_ids", self.fresh_ids != usual.fresh_ids, congested),
            ("counting", self.counting != usual.counting, !self.leaderless),
            ("shared_deadline", !self.shared_deadline, self.simultaneous),
            ("compare_inputs", !self.compare_inputs, self.inputs && congested),
            ("rebuild_observations", !self.rebuild_observations, self.optimized),
            ("full_phases", !self.full_phases, self.leaderless),
            ("store_block", !self.store_block, self.union),
            ("merge_nodes", !self.merge_nodes, self.messages == Messages::Wide),
        ];
        switches.into_iter().find(|&(_, is_changed, is_read)| is_changed && !is_read).map(|switch| switch.0)
    }

    /// The level that is built first.
    pub fn first_level(&self) -> u32 {
        u32::from(!self.inputs || self.messages == Messages::Uncongested)
    }

    /// The rounds that count as one.
    pub fn block_length(&self) -> u32 {
        self.block.unwrap_or(1)
    }
}
