#![allow(dead_code)]
mod analysis;
mod workspace;
pub use analysis::Analysis;
pub use workspace::{Buffers, MAX_FILE_BYTES, Refusal, Snapshot, Workspace, identity, read_source};
