//! How likely an expression is to be the one that was meant. `docs/ranking.md` has the model.

pub mod corpus;
pub mod features;
mod habits;
mod instances;
pub(crate) mod junk;
pub(crate) mod laws;
pub(crate) mod relevance;
mod scorer;
mod shape;
mod surroundings;
pub(crate) mod termination;
mod vocabulary;
mod without_instance;
mod words;

pub use self::corpus::popular_modules;
pub(crate) use self::scorer::{Scorer, Token};
pub(crate) use self::surroundings::{Surroundings, is_idle};
pub(crate) use self::vocabulary::{Atom, Vocabulary};
pub(crate) use self::words::Words;
