//! Haskell types, scopes and inference.

mod model;

pub use model::*;
