//! Finds the environment of a file, and remembers what it has read until that changes.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard};

use inhabit_types::Symbol;
use rustc_hash::FxHashMap;

use crate::compilers::Probes;
use crate::index::{BuiltIn, Indexer, Indexing, Progress};
use crate::project::{Project, package_file_above};
use crate::{Cache, Environment, Ghc, GhcChoice, GhcError, Setup, lock};

pub struct Toolchain {
    pub cache: Cache,
    pub indexer: Indexer,
    probes: Probes,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    choice: GhcChoice,
    projects: Vec<Setup>,
    /// By source root, and whether they need more than the built-in index.
    loose: FxHashMap<(PathBuf, bool), Arc<Environment>>,
}

impl Toolchain {
    pub fn new(choice: GhcChoice, cache: Cache, indexing: Indexing) -> Self {
        let state = Mutex::new(State { choice, ..State::default() });
        let indexer = Indexer::new(cache.clone(), indexing);
        Self { indexer, cache, probes: Probes::default(), state }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    /// Starts afresh with this compiler.
    pub fn reset(&self, choice: GhcChoice) {
        *self.state() = State { choice, ..State::default() };
        self.probes.forget();
        self.indexer.forget();
    }

    /// Whether look-ups have missed something that [`Self::catch_up`] has yet to bring.
    pub fn is_behind(&self) -> bool {
        self.probes.pending().is_some() || self.indexer.has_wanted()
    }

    /// Runs GHC for what look-ups have missed: first for its version, then for modules.
    pub fn catch_up(&self, progress: Progress, cancel: &AtomicBool) {
        while let Some(program) = self.probes.pending() {
            let answer = Ghc::ask(&program, &self.cache, cancel).map(Arc::new);
            let answer = answer.map_err(|why| format!("cannot use {}: {why}", program.display()));
            if let Err(why) = &answer {
                self.indexer.note_failure(why.clone());
            }
            // Under the lock, so that no environment is made from the old answer afterwards.
            let mut state = self.state();
            *state = State { choice: state.choice.clone(), ..State::default() };
            self.indexer.forget();
            self.probes.settle(program, answer);
        }
        self.indexer.index_wanted(progress, cancel);
    }

    fn ghc(&self, choice: &GhcChoice, candidates: &[PathBuf]) -> Result<Arc<Ghc>, GhcError> {
        let program = choice.locate(candidates)?;
        if matches!(self.indexer.indexing, Indexing::Wait) {
            return Ghc::find(&program, &self.cache).map(Arc::new);
        }
        self.probes.known(&program, &self.cache).inspect_err(|_| self.indexer.indexing.wake())
    }

    fn setup(&self, choice: &GhcChoice, project: Project) -> Setup {
        let ghc = self.ghc(choice, &project.compilers());
        let setup = Setup::new(project, ghc);
        if let Err(error) = &setup.ghc {
            tracing::info!("only the built-in index is used: {error}");
        }
        setup
    }

    /// Reads the project in or around `folder` afresh.
    pub fn survey(&self, folder: &Path) -> Setup {
        let project = match package_file_above(folder) {
            Some(file) => Project::around(&file),
            None => Project::at(folder),
        };
        self.setup(&self.state().choice.clone(), project)
    }

    /// The environment of the component that the absolute path `file` belongs to, if there is one.
    pub fn component_environment(&self, file: &Path) -> Option<Arc<Environment>> {
        let package_file = package_file_above(file.parent()?)?;
        let mut state = self.state();
        state.projects.retain(Setup::is_current);
        let has_it = |setup: &Setup| setup.project.package_files.contains(&package_file);
        if !state.projects.iter().any(has_it) {
            let setup = self.setup(&state.choice, Project::around(&package_file));
            for problem in &setup.project.problems {
                self.indexer.note_failure(format!("cannot read {problem}"));
            }
            state.projects.push(setup);
        }
        let setup = state.projects.iter_mut().find(|setup| has_it(setup))?;
        let package = setup.packages.iter().position(|package| package.file == package_file)?;
        let component = setup.packages[package].component_of(file)?;
        Some(setup.environment(package, component))
    }

    /// The environment of a file in no component, whose module is called `module`. GHC is
    /// started only if `imports` go beyond the built-in index.
    pub fn loose_environment(
        &self,
        file: &Path,
        module: Symbol,
        imports: &[Symbol],
    ) -> Arc<Environment> {
        let relative = PathBuf::from(module.replace('.', "/"));
        let is_in_place = file.with_extension("").ends_with(&relative);
        let levels = if is_in_place { relative.components().count() } else { 1 };
        let root = file.ancestors().nth(levels).unwrap_or(file).to_owned();
        let needs_ghc = !imports.iter().all(|&import| BuiltIn::get().has_module(import));

        let mut state = self.state();
        let choice = if needs_ghc { state.choice.clone() } else { GhcChoice::Off };
        let environment = state.loose.entry((root.clone(), needs_ghc)).or_insert_with(|| {
            let ghc = self.ghc(&choice, &["ghc".into()]);
            Arc::new(Setup::new(Project::default(), ghc).loose_environment(&root))
        });
        environment.clone()
    }

    /// The compiler that checks and runs the files of `environment`.
    pub fn compiler_of(&self, environment: &Environment) -> Result<Arc<Ghc>, GhcError> {
        let choice = self.state().choice.clone();
        let find = || Ghc::find(&choice.locate(&["ghc".into()])?, &self.cache).map(Arc::new);
        environment.ghc.clone().map_or_else(find, Ok)
    }
}
