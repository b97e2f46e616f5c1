//! The imports that cannot be found, each with its cause and its remedy.

use std::path::Path;
use std::sync::Arc;

use inhabit_syntax::{parse_header, with_deep_stack};
use inhabit_toolchain::Unresolved;

use super::{Refusal, Workspace, identity, is_literate, parse_options, read_source};
use crate::Analysis;

impl Analysis {
    /// Empty while indexing is under way or paused, since it may yet bring the modules.
    pub fn unresolved_imports(&self) -> Vec<Unresolved> {
        let is_final = self.is_fully_indexed() && !self.toolchain.indexer.is_paused();
        let mut modules = if is_final { self.unknown_imports() } else { Vec::new() };
        modules.dedup();
        modules.into_iter().map(|module| self.environment.explain(module.into())).collect()
    }
}

impl Workspace {
    /// Reads only the header of the file at `path`, and indexes nothing.
    pub fn unresolved_imports(&self, path: &Path) -> Result<Vec<Unresolved>, Refusal> {
        let (path, source) = (identity(path), read_source(path)?);
        Ok(with_deep_stack(|| {
            let environment = self.snapshot(Arc::default()).environment(&path, source.text());
            let options = parse_options(&environment, is_literate(&path));
            let header = parse_header(source.text(), &options);
            let modules = header.imports.iter().map(|import| import.module);
            modules
                .filter(|&it| !environment.can_find(it))
                .map(|it| environment.explain(it))
                .collect()
        }))
    }
}
