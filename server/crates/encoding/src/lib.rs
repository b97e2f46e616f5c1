//! Haskell's types in the paper's encoding of well-typed applications.
//!
//! An [`Encoder`] turns a type into a pattern over labels. [`Typing`] adds instances and type
//! families as facts, and the search for fills builds its automaton from it. [`Traits`] are what a
//! function's type says about its behaviour.

mod encode;
mod parametricity;
mod typing;

pub use self::encode::{Encoded, Encoder, Scope, Signature};
pub use self::parametricity::{Traits, applies_variable, place, place_of, stores_function};
pub use self::typing::{Decoder, Expanded, Typing};
