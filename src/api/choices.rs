//! The public twins of internal enums, which leave those free to change.

macro_rules! twin {
    ($(#[$doc:meta])* $name:ident of $inner:ty { $($(#[$meaning:meta])* $variant:ident,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$meaning])* $variant,)*
        }

        impl $name {
            pub(super) fn inner(self) -> $inner {
                match self {
                    $(Self::$variant => <$inner>::$variant,)*
                }
            }
        }
    };
}

twin! {
    /// What each round's graph must look like.
    Topology of crate::network::Topology {
        /// Any connected graph.
        Connected,
        /// Any graph. It needs a bound on the estimate, and the leader does not count.
        Any,
        /// A spanning tree.
        Trees,
        /// A path through all processes.
        Paths,
    }
}

twin! {
    /// What explores the runs of a check.
    Engine of crate::check::Engine {
        /// Explores each class of situations once.
        Fast,
        /// The reference: breadth-first search of the actor model.
        Stateright,
    }
}

twin! {
    /// What a search looks for.
    Objective of crate::search::Objective {
        /// The longest run.
        Rounds,
        /// A run that breaks a property.
        Violation,
        /// The largest `DiamEstimate`.
        Estimate,
        /// The deepest level that the leader needs for its answer.
        Level,
        /// The largest message.
        MessageSize,
        /// A wrong output; a lesser violation does not end the search.
        WrongCount,
    }
}

twin! {
    /// How a search proposes adversaries.
    Strategy of crate::search::StrategyName {
        /// Evolves populations of them.
        Genetic,
        /// Fixes one decision at a time.
        Greedy,
        /// Draws a random graph for every round.
        Random,
    }
}
