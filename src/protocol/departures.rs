//! The rules in words.

use super::{Counting, EdgePriority, ErrorPriority, FreshIds, Messages, Rules, Wait};

impl Rules {
    /// How these rules differ from Listings 1 to 6, a phrase for each difference.
    pub fn departures(&self) -> Vec<String> {
        let factor = format!("a reset multiplies DiamEstimate by {}", self.estimate_factor);
        let counting = [
            (self.counting == Counting::ShortWait, "CountFromView waits one level too few"),
            (self.counting == Counting::NoWait, "CountFromView does not wait after finding a cut"),
            (self.counting == Counting::Never, "CountFromView never answers"),
        ];
        let congested = [
            (self.restore_fresh_id && !self.leaderless, "a reset restores NextFreshID (mends fault 1)"),
            (self.restore_my_id && !self.leaderless, "a reset restores the saved MyID (mends fault 2)"),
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
            (self.wait == Wait::None, "the leader does not wait before a reset"),
            (self.fresh_ids == FreshIds::Double, "NextFreshID doubles"),
        ];
        let diameter =
            format!("there is no leader, and each broadcast lasts D = {} rounds", self.diameter.unwrap_or(0));
        let block = format!("each block of {} rounds counts as one", self.block_length());
        let extensions = [
            (self.simultaneous, "the leader announces n, and all output it together"),
            (self.inputs, "level 0 has a node for each input"),
            (self.optimized, "errors and resets name an accepted message"),
            (self.leaderless, &diameter),
            (self.union, &block),
            (self.messages == Messages::Wide, "a message lists a spanning forest, or many nodes"),
            (!self.shared_deadline, "each process waits n rounds from when it hears the announcement"),
            (!self.compare_inputs, "a process takes any accepted input for its own"),
            (!self.rebuild_observations, "a reset puts accepted observations back into ObsList"),
            (!self.full_phases, "a broadcast ends one round early"),
            (!self.store_block, "only the last round of a block is stored"),
            (!self.merge_nodes, "a message lists only one node"),
        ];
        let uncongested = [(true, "processes exchange whole views, and a level takes one round")];
        let protocol: &[_] = if self.messages == Messages::Uncongested { &uncongested } else { &congested };
        protocol
            .iter()
            .chain(&counting)
            .chain(&extensions)
            .filter(|row| row.0)
            .map(|row| row.1.to_owned())
            .collect()
    }
}
