//! Ties a file to its project, its siblings and its libraries.

mod siblings;
mod splices;
#[cfg(test)]
mod tests;
mod unresolved;
mod view;

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use inhabit_model::popular_modules;
use inhabit_syntax::{DecodeError, Interrupt, LineIndex, ParseOptions, SourceText};
use inhabit_syntax::{parse, parse_again, parse_header, with_deep_stack};
use inhabit_toolchain::index::{Indexing, Progress};
use inhabit_toolchain::{Cache, Environment, GhcChoice, Toolchain, normalised};
use inhabit_types::{CheckOptions, Modules, check_module};
use rustc_hash::FxHashMap;

use crate::Analysis;
use siblings::{Backlog, Loader, Memo, Node, same_nodes};
pub(crate) use splices::BuildStamp;
use view::View;

/// The largest module that is read.
pub const MAX_FILE_BYTES: usize = 8 << 20;

#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error(transparent)]
    Unreadable(#[from] std::io::Error),
    #[error(transparent)]
    NotText(#[from] DecodeError),
    #[error("it is larger than {} MB, which is the limit", MAX_FILE_BYTES >> 20)]
    TooLarge,
    #[error("its analysis was cancelled or ran out of time")]
    Interrupted,
}

/// Reads a source file, within the limit on its size.
pub fn read_source(path: &Path) -> Result<SourceText, Refusal> {
    if !fs::metadata(path)?.is_file() {
        return Err(std::io::Error::other("it is not a file").into());
    }
    let mut bytes = Vec::new();
    fs::File::open(path)?.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_FILE_BYTES {
        return Err(Refusal::TooLarge);
    }
    Ok(SourceText::decode(&bytes)?)
}

/// The texts that the editor holds, which count in place of the files.
pub type Buffers = FxHashMap<PathBuf, Arc<str>>;

/// What is remembered between requests. It is safe to share, and never holds a buffer: a
/// [`Snapshot`] does.
pub struct Workspace {
    pub toolchain: Arc<Toolchain>,
    memory: Mutex<Memory>,
    threads: usize,
    portion: usize,
}

#[derive(Default)]
struct Memory {
    siblings: Memo,
    /// It is kept while an analysis is behind.
    backlog: Option<Backlog>,
    /// The last analysis of each file, with the imports that it was made from.
    analyses: FxHashMap<PathBuf, (Vec<Arc<Node>>, Arc<Analysis>)>,
}

impl Memory {
    fn drop_idle_backlog(&mut self) {
        self.backlog.take_if(|_| !self.analyses.values().any(|(_, it)| it.is_behind));
    }
}

/// The workspace with the buffers as they were at one moment.
#[derive(Clone)]
pub struct Snapshot<'a> {
    workspace: &'a Workspace,
    buffers: Arc<Buffers>,
}

impl Workspace {
    pub fn new(toolchain: Toolchain) -> Self {
        Self {
            toolchain: Arc::new(toolchain),
            memory: Mutex::default(),
            threads: 1,
            portion: usize::MAX,
        }
    }

    /// Lets an analysis read the project's other modules on so many threads.
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// An analysis then reads about so many bytes of other modules at most. One that needs more
    /// [`Analysis::is_behind`], and the next one reads on.
    pub fn with_portions_of(self, bytes: usize) -> Self {
        Self { portion: bytes.max(1), ..self }
    }

    /// For commands and tools: it uses the user's cache, and waits for GHC where it has to.
    pub fn waiting(ghc: GhcChoice) -> Self {
        Self::new(Toolchain::new(ghc, Cache::of_user(), Indexing::Wait))
    }

    /// The keys of `buffers` are as [`identity`] gives them.
    pub fn snapshot(&self, buffers: Arc<Buffers>) -> Snapshot<'_> {
        Snapshot { workspace: self, buffers }
    }

    /// Analyses `text` in place of the file at `path`, with all other files as they are on disk.
    pub fn analyse(&self, path: &Path, text: &str) -> Result<Arc<Analysis>, Refusal> {
        self.snapshot(Arc::default()).analyse(path, text, &Interrupt::default(), &|_, _, _| {})
    }

    /// Analyses the file at `path`.
    pub fn open(&self, path: &Path) -> Result<Arc<Analysis>, Refusal> {
        self.analyse(path, read_source(path)?.text())
    }

    /// Frees the last analysis of a file.
    pub fn forget(&self, path: &Path) {
        let mut memory = self.memory();
        memory.analyses.remove(&identity(path));
        memory.drop_idle_backlog();
    }

    /// Entries are put in whole, so a panic cannot leave them half made.
    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The one spelling of a path under which the workspace knows it. Links are kept, since a linked
/// file belongs to the package that holds the link.
pub fn identity(path: &Path) -> PathBuf {
    normalised(&std::path::absolute(path).unwrap_or_else(|_| path.into()))
}

fn is_literate(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "lhs" || extension == "lhs-boot")
}

fn parse_options(environment: &Environment, literate: bool) -> ParseOptions {
    ParseOptions {
        literate,
        extensions: environment.extensions(),
        ghc_version: environment.compiler().0.clone(),
        defines: environment.defines(),
        package_versions: environment.package_versions(),
        ghc_options: environment.component.options.clone(),
        only_interface: false,
        column_limit: None,
    }
}

impl Snapshot<'_> {
    /// Finds the holes of `text`, which stands in place of the file at `path`. Only what depends
    /// on a change since the last call is done again.
    pub fn analyse(
        &self,
        path: &Path,
        text: &str,
        interrupt: &Interrupt,
        progress: Progress,
    ) -> Result<Arc<Analysis>, Refusal> {
        if text.len() > MAX_FILE_BYTES {
            return Err(Refusal::TooLarge);
        }
        let analysis = with_deep_stack(|| self.run(&identity(path), text, interrupt, progress));
        self.workspace.memory().drop_idle_backlog();
        analysis.ok_or(Refusal::Interrupted)
    }

    fn environment(&self, path: &Path, text: &str) -> Arc<Environment> {
        let toolchain = &self.workspace.toolchain;
        toolchain.declared_environment(path, text).unwrap_or_else(|| {
            let options = ParseOptions { literate: is_literate(path), ..ParseOptions::default() };
            let header = parse_header(text, &options);
            let imports: Vec<_> = header.imports.iter().map(|import| import.module).collect();
            toolchain.loose_environment(path, header.name, &imports)
        })
    }

    fn run(
        &self,
        path: &Path,
        text: &str,
        interrupt: &Interrupt,
        progress: Progress,
    ) -> Option<Arc<Analysis>> {
        let toolchain = &self.workspace.toolchain;
        let generation = toolchain.indexer.generation();
        let environment = self.environment(path, text);
        let Memory { siblings, backlog, analyses } = &mut *self.workspace.memory();
        let (start, waited) = (Instant::now(), toolchain.indexer.waited());

        let (buffers, threads) = (&self.buffers, self.workspace.threads);
        let portion =
            (backlog.get_or_insert_with(|| Backlog::new(threads)), self.workspace.portion);
        let mut loader = Loader::new(toolchain, siblings, buffers, interrupt, progress, portion);
        let column_limit = crate::formatter::column_limit(path);
        let options =
            ParseOptions { column_limit, ..parse_options(&environment, is_literate(path)) };
        let last = analyses.get(path).filter(|(_, last)| {
            Arc::ptr_eq(&last.environment, &environment) && last.parsed.options == options
        });
        if threads > 1 && !analyses.contains_key(path) {
            let header = parse_header(text, &options);
            let imported = header.imports.iter().map(|import| import.module);
            let popular = popular_modules().iter().copied();
            let mut modules: Vec<_> = imported.chain(["Prelude".into()]).chain(popular).collect();
            modules.retain(|&module| environment.libraries.can_import(module));
            environment.libraries.read_ahead(&toolchain.indexer, modules);
            loader.expect_neighbours(&environment, &header);
        }
        let parsed = match last {
            Some((_, last)) if *last.parsed.text == *text => last.parsed.clone(),
            Some((_, last)) => Arc::new(parse_again(text, &last.parsed, interrupt)),
            None => Arc::new(parse(text, &options, interrupt)),
        };
        let imports = loader.imports_of(&environment, path, &parsed)?;
        // It saw the other modules as they are now.
        let last = last.filter(|(last_imports, last)| {
            last.generation == generation
                && last.build_stamp.is_current(&environment, path)
                && same_nodes(last_imports, &imports)
        });
        let last = last.map(|(_, last)| last);
        if let Some(last) =
            last.filter(|last| Arc::ptr_eq(&last.parsed, &parsed) && !last.is_behind)
        {
            return Some(last.clone());
        }

        let neighbours = loader.neighbours(&environment, &parsed, &imports)?;
        let (is_behind, unsaved) = (loader.is_behind(), loader.into_unsaved());
        environment.libraries.prepare(&toolchain.indexer, &neighbours.importable, progress);
        let (importable, interrupt) = (neighbours.importable, interrupt.clone());
        let options = CheckOptions { importable, interrupt, ..CheckOptions::default() };
        let (build, build_stamp) = splices::build_of(toolchain, &environment, path, &parsed, true);
        let (view, checked) = match last.filter(|last| last.modules.build() == build) {
            Some(last) => {
                let view = last.modules.clone();
                (view.clone(), last.checked.check_again(&parsed, view, &options))
            }
            None => {
                let view: Arc<dyn Modules> =
                    Arc::new(View::new(toolchain, &environment, &imports, build));
                (view.clone(), check_module(&parsed, view, &options))
            }
        };
        if checked.interrupted {
            return None;
        }
        let analysis = Arc::new(Analysis {
            path: path.into(),
            lines: LineIndex::new(text),
            parsed,
            checked,
            modules: view,
            importable: options.importable,
            package: neighbours.package,
            environment,
            generation,
            is_behind,
            toolchain: toolchain.clone(),
            unsaved,
            gaps: Default::default(),
            build_stamp,
            took: start.elapsed().saturating_sub(toolchain.indexer.waited() - waited),
        });
        analyses.insert(path.into(), (imports, analysis.clone()));
        Some(analysis)
    }
}
