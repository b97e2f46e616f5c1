//! Haskell types, scopes and inference.

mod built_in;
mod display;
mod model;
mod resolve;

pub use model::*;
pub use resolve::types::parse_type;
