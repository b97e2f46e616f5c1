//! Resolves names and fixities.

mod fixity;
pub(crate) mod types;
