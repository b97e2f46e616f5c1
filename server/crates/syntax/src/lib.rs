//! Haskell text to syntax trees.
