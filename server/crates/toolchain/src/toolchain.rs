//! Finds the environment of a file, and remembers what it has read until that changes.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard};

use inhabit_types::Symbol;
use rustc_hash::FxHashMap;

use crate::builds::Builds;
use crate::compilers::is_pinned_to;
use crate::evaluate::Standby;
use crate::index::{BuiltIn, Indexer, Indexing, Progress};
use crate::probes::Probes;
use crate::project::{
    CompilerFinder, Inputs, PackageEnvironment, Project, Script, package_file_above,
};
use crate::{Cache, Environment, Ghc, GhcChoice, GhcError, Setup, lock};

pub struct Toolchain {
    pub cache: Cache,
    pub indexer: Arc<Indexer>,
    pub standby: Arc<Standby>,
    pub(crate) builds: Builds,
    probes: Probes,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    choice: GhcChoice,
    projects: Vec<Setup>,
    /// By source root, and whether they need more than the built-in index.
    loose: FxHashMap<(PathBuf, bool), Single>,
    /// By file, each with the comment that it was made from.
    scripts: FxHashMap<PathBuf, (Script, Single)>,
}

/// A setup that has one environment.
struct Single {
    setup: Setup,
    environment: Arc<Environment>,
}

impl Toolchain {
    pub fn new(choice: GhcChoice, cache: Cache, indexing: Indexing) -> Self {
        let state = Mutex::new(State { choice, ..State::default() });
        let indexer = Arc::new(Indexer::new(cache.clone(), indexing));
        let (standby, builds, probes) = Default::default();
        Self { indexer, cache, standby, builds, probes, state }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    /// Starts afresh with this compiler.
    pub fn reset(&self, choice: GhcChoice) {
        *self.state() = State { choice, ..State::default() };
        self.standby.clear();
        self.probes.forget();
        self.indexer.forget();
    }

    /// Whether look-ups have missed something that [`Self::catch_up`] has yet to bring.
    pub fn is_behind(&self) -> bool {
        self.probes.pending().is_some() || self.indexer.has_wanted() || self.builds.has_wanted()
    }

    /// Whether every look-up since the index had this generation got its final answer.
    pub fn has_missed_nothing_since(&self, generation: u64) -> bool {
        !self.is_behind() && self.indexer.is_whole() && self.indexer.generation() == generation
    }

    /// Whether a shim may have been switched to another GHC, which [`Self::catch_up`] finds out.
    pub fn doubts_compiler(&self) -> bool {
        !self.probes.doubtful().is_empty()
    }

    /// Runs GHC for what look-ups have missed: first for its version, then for modules and splices.
    pub fn catch_up(&self, progress: Progress, cancel: &AtomicBool) {
        let pending = std::iter::from_fn(|| self.probes.pending());
        for program in self.probes.doubtful().into_iter().chain(pending) {
            let answer = Probes::ask(&program, &self.cache, cancel);
            // Under the lock, so that no environment is made from the old answer afterwards.
            let mut state = self.state();
            if self.probes.settle(&program, answer.clone()) {
                *state = State { choice: state.choice.clone(), ..State::default() };
                self.indexer.forget();
                answer.err().into_iter().for_each(|why| self.indexer.note_failure(why));
            }
        }
        self.indexer.index_wanted(progress, cancel);
        self.build_wanted(progress, cancel);
    }

    fn ghc(&self, choice: &GhcChoice, candidates: &[PathBuf]) -> Result<Arc<Ghc>, GhcError> {
        let program = choice.locate(candidates)?;
        match (self.probes.known(&program, &self.cache), &self.indexer.indexing) {
            (Err(GhcError::Pending), Indexing::Wait) => self.wait_for_ghc(&program),
            (known, indexing) => known.inspect_err(|_| indexing.wake()),
        }
    }

    fn wait_for_ghc(&self, program: &Path) -> Result<Arc<Ghc>, GhcError> {
        let answer = Probes::ask(program, &self.cache, &AtomicBool::new(false));
        self.probes.settle(program, answer.clone());
        answer.map_err(GhcError::Unusable)
    }

    fn setup(&self, choice: &GhcChoice, read: impl FnOnce(CompilerFinder) -> Project) -> Setup {
        let project = read(&|programs| Some(self.ghc(choice, programs).ok()?.version.clone()));
        let ghc = self.ghc(choice, &project.compilers());
        let setup = Setup::new(project, ghc);
        if let Err(error) = &setup.ghc {
            tracing::info!("only the built-in index is used: {error}");
        }
        setup
    }

    /// The state, without what has changed on disk since it was read.
    fn current_state(&self) -> MutexGuard<'_, State> {
        if self.doubts_compiler() {
            self.indexer.indexing.wake();
        }
        let mut state = self.state();
        let before = state.projects.len();
        state.projects.retain(Setup::is_current);
        if state.projects.len() < before {
            self.indexer.forget_modules();
        }
        state
    }

    /// Reads the project in or around `folder` afresh.
    pub fn survey(&self, folder: &Path) -> Setup {
        let choice = self.state().choice.clone();
        self.setup(&choice, |find| match package_file_above(folder) {
            Some(file) => Project::around(&file, find),
            None => Project::at(folder, find),
        })
    }

    /// The environment of the absolute path `file`, if it is in a component or if `text` is a script.
    pub fn declared_environment(&self, file: &Path, text: &str) -> Option<Arc<Environment>> {
        let of_component = self.component_environment(file);
        if of_component.as_ref().is_some_and(|it| it.component.lists(file)) {
            return of_component;
        }
        Script::parse(text).map(|script| self.script_environment(file, script)).or(of_component)
    }

    /// The environment of the component that the absolute path `file` belongs to, if there is one.
    pub fn component_environment(&self, file: &Path) -> Option<Arc<Environment>> {
        let package_file = package_file_above(file.parent()?)?;
        let mut state = self.current_state();
        let has_it = |setup: &Setup| setup.project.package_files.contains(&package_file);
        if !state.projects.iter().any(has_it) {
            let setup = self.setup(&state.choice, |find| Project::around(&package_file, find));
            for problem in &setup.project.inputs.problems {
                self.indexer.note_failure(format!("cannot read {problem}"));
            }
            state.projects.push(setup);
        }
        let setup = state.projects.iter_mut().find(|setup| has_it(setup))?;
        let packages = &setup.surroundings.packages;
        let package = packages.iter().position(|package| package.file == package_file)?;
        let component = packages[package].component_of(file)?;
        Some(setup.environment(package, component))
    }

    fn script_environment(&self, file: &Path, script: Script) -> Arc<Environment> {
        let mut state = self.current_state();
        let known = state.scripts.get(file).filter(|(it, _)| *it == script);
        if let Some((_, known)) = known.filter(|(_, known)| known.setup.is_current()) {
            return known.environment.clone();
        }
        let mut setup = self.setup(&state.choice, |find| Project::of_script(file, &script, find));
        let environment = match script {
            Script::Cabal { .. } => setup.environment(setup.surroundings.packages.len() - 1, 0),
            Script::Stack { .. } => Arc::new(setup.loose_environment(true)),
        };
        let single = Single { setup, environment: environment.clone() };
        state.scripts.insert(file.into(), (script, single));
        environment
    }

    /// The environment of a file in no component, whose module is called `module`.
    pub fn loose_environment(
        &self,
        file: &Path,
        module: Symbol,
        imports: &[Symbol],
    ) -> Arc<Environment> {
        let relative = PathBuf::from(module.replace('.', "/"));
        let is_in_place = file.with_extension("").ends_with(&relative);
        let levels = if is_in_place { relative.components().count() } else { 1 };
        let root = file.ancestors().nth(levels).unwrap_or(file);
        let has_imports = |index: &BuiltIn| imports.iter().all(|&it| index.has_module(it));
        let needs_all = !BuiltIn::all().all(has_imports);

        let (mut state, key) = (self.current_state(), (root.to_owned(), needs_all));
        if let Some(known) = state.loose.get(&key).filter(|known| known.setup.is_current()) {
            return known.environment.clone();
        }
        let mut project = Project::without_packages(root);
        let exact = (!needs_all).then(|| exact_index(&state.choice, root, &mut project.inputs));
        let setup = match exact.flatten() {
            Some(index) => Setup::with_index(project, Err(GhcError::Off), index),
            None => Setup::new(project, self.ghc(&state.choice, &["ghc".into()])),
        };
        let environment = Arc::new(setup.loose_environment(needs_all));
        state.loose.insert(key, Single { setup, environment: environment.clone() });
        environment
    }

    /// The compiler that checks and runs the files of `environment`.
    pub fn compiler_of(&self, environment: &Environment) -> Result<Arc<Ghc>, GhcError> {
        let choice = self.state().choice.clone();
        let find = || Ghc::find(&choice.locate(&["ghc".into()])?, &self.cache).map(Arc::new);
        environment.ghc.clone().map_or_else(find, Ok)
    }
}

/// The built-in index that was made from the GHC and the packages that files in `folder` get, as
/// far as can be told without starting that GHC.
fn exact_index(choice: &GhcChoice, folder: &Path, inputs: &mut Inputs) -> Option<&'static BuiltIn> {
    let program = choice.locate(&["ghc".into()]).ok()?;
    inputs.watch(&program);
    let index = BuiltIn::all().find(|index| is_pinned_to(&program, &index.compiler))?;
    PackageEnvironment::file(&index.compiler, folder, inputs).is_none().then_some(index)
}
