//! From a goal to terms, cheapest first, by the paper's encoding of well-typed applications.
//!
//! A [`Library`] encodes components once. A [`Problem`] adds a goal, its inputs and prices, and
//! [`Search`] extracts terms from the automaton. Nothing here knows a component's name.

mod encode;
mod library;
mod parametricity;
mod problem;
mod reach;
mod search;
pub mod suite;
mod typing;

pub use ecta::{Cost, Limits, Run, Stop};

pub use self::encode::{Encoded, Signature};
pub use self::library::{Component, Library};
pub use self::parametricity::Traits;
pub use self::problem::{Head, Input, Problem, Use};
pub use self::search::{Ablation, Search, Settings};
pub use self::typing::{Decoder, Typing};
