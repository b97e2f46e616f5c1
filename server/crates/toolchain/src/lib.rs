//! Projects, installed packages and child processes.

pub mod cache;
pub mod fields;
mod formula;
mod ghc;
pub mod index;
pub mod process;
mod version;

use std::path::{Path, PathBuf};

pub use cache::Cache;
pub use ghc::{Ghc, GhcError};
pub use index::built_in_modules;
pub use version::Version;

/// What lies in `folder`, sorted; nothing if it cannot be read.
fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}
