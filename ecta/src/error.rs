//! What a caller can get wrong.

/// A malformed automaton or family.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Emptiness is undecidable for such automata, so the paper rules them out.
    #[error("a recursive node reaches a transition with equality constraints")]
    ConstraintInCycle,
    /// A recursive node's own name was used before the node was finished.
    #[error("a recursive node can only be the child of a transition until it is finished")]
    UnguardedCycle,
    /// A rule has more children than [`Family::MAX_CHILDREN`](crate::Family::MAX_CHILDREN).
    #[error("a transition has {0} children, and cheapest-first extraction takes at most 32")]
    TooManyChildren(usize),
    /// Free transitions could make one cost hold infinitely many terms.
    #[error("a transition costs nothing, which only the first use of a mark may")]
    FreeTransition,
    /// A mark is not below [`Family::MAX_MARKS`](crate::Family::MAX_MARKS), or has a wrong discount.
    #[error(
        "mark {0} is out of range, or its discount exceeds a rule's cost or differs between rules"
    )]
    BadMark(u8),
}
