//! Equality-constrained tree automata.
