//! Haskell's types in the paper's encoding of well-typed applications.
//!
//! [`Typing`] gives the labels and facts from which the search for fills builds its automaton. The
//! rest is the paper's own search, by rising size, which `inhabit bench` runs: a [`Library`] encodes
//! components once, a [`Problem`] adds a goal and its inputs, and [`Problem::search`] extracts the terms.
//! Nothing here knows a component's name.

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
pub use self::library::Library;
pub use self::parametricity::{Traits, stores_function};
pub use self::problem::{Head, Input, Problem};
pub use self::search::{Ablation, Settings};
pub use self::typing::{Decoder, Typing};
