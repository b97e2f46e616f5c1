//! Holes, ranked fills and text edits.

pub mod advice;
mod analysis;
mod arity;
mod comments;
pub mod completion;
pub mod examples;
mod fills;
mod formatter;
pub mod gaps;
mod helper;
mod misspelling;
mod query;
mod readings;
pub mod repairs;
mod rest_of_call;
pub mod steps;
mod subject;
mod typed;
mod verify;
mod workspace;

pub use analysis::Analysis;
pub use fills::{Checked, Fill, Found, Term};
pub use query::Query;
pub use subject::Subject;
pub use workspace::{Buffers, MAX_FILE_BYTES, Refusal, Snapshot, Workspace, identity, read_source};
