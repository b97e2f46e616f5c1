//! What GHC has made of a module of the workspace, which shows what its splices declare.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use inhabit_types::{Build, Interface, Symbol};
use rustc_hash::FxHashMap;

use crate::cache::file_stamp;
use crate::environment::module_path;
use crate::ghc::stdout_of;
use crate::ghci::StandIn;
use crate::index::{Indexing, Libraries, Progress, show_interface};
use crate::process::Limits;
use crate::{Environment, GhcError, Invocation, Toolchain, lock, modified};

/// GHC also compiles all that the module imports from the project.
const LIMITS: Limits = Limits { time: Duration::from_secs(120), memory: Some(8 << 30) };
const FLAGS: [&str; 5] = ["--make", "-fno-code", "-fwrite-interface", "-fdefer-type-errors", "-w"];

/// A module that has splices.
pub struct Splicing<'a> {
    pub environment: &'a Arc<Environment>,
    pub path: &'a Path,
    pub module: Symbol,
    pub text: &'a str,
    /// The text, changed so that it exports all that it defines.
    pub exporting_all: &'a str,
}

/// A [`Splicing`] that waits for its turn.
struct Job {
    environment: Arc<Environment>,
    path: PathBuf,
    module: Symbol,
    text: String,
    exporting_all: String,
}

#[derive(Default)]
pub(crate) struct Builds {
    is_trusted: AtomicBool,
    own: Mutex<FxHashMap<PathBuf, Attempts>>,
    /// The latest of each file. Opening a file runs nothing, so these wait for a request for fills.
    proposed: Mutex<FxHashMap<PathBuf, Job>>,
    wanted: Mutex<VecDeque<Arc<Job>>>,
}

/// What GHC has been asked about one file.
#[derive(Default)]
struct Attempts {
    /// The last text, and the state of the file on disk at that time.
    text: String,
    stamp: String,
    /// The last text that compiled, with its interface.
    success: Option<(String, Arc<Interface>)>,
}

impl Builds {
    pub(crate) fn has_wanted(&self) -> bool {
        !lock(&self.wanted).is_empty()
    }
}

impl Environment {
    /// The interface file of the module at `path`: a build tool's, or one that GHC left beside it.
    fn interface_file(&self, path: &Path, module: Symbol) -> Option<PathBuf> {
        let Some(package) = &self.package else {
            return Some(path.with_extension("hi")).filter(|file| file.is_file());
        };
        let file = module_path(module, "hi");
        self.surroundings.products.find(package, &self.component, self.compiler(), &file)
    }

    /// Changes when the module at `path` is built.
    pub fn build_stamp(&self, path: &Path, module: Symbol) -> String {
        self.interface_file(path, module).map(|file| file_stamp(&file)).unwrap_or_default()
    }
}

impl Toolchain {
    /// Says whether GHC may run the workspace's splices.
    pub fn set_trust(&self, is_trusted: bool) {
        if self.builds.is_trusted.swap(is_trusted, Ordering::Relaxed) != is_trusted {
            self.indexer.outdate_analyses();
        }
    }

    /// The last build, which runs nothing. With trust, GHC makes up for one that is old or missing.
    pub fn build_of(&self, splicing: &Splicing) -> Option<Build> {
        let last = self.last_build(splicing);
        let is_whole = splicing.text == splicing.exporting_all;
        let will_do = last.as_ref().is_some_and(|last| last.is_current && is_whole);
        if will_do || !self.builds.is_trusted.load(Ordering::Relaxed) {
            return last;
        }
        match self.own_build(splicing) {
            Some(own) if own.is_current || !last.as_ref().is_some_and(|it| it.is_current) => {
                Some(own)
            }
            _ => last,
        }
    }

    pub fn last_build(&self, splicing: &Splicing) -> Option<Build> {
        let &Splicing { environment, path, module, text, .. } = splicing;
        let file = environment.interface_file(path, module)?;
        let libraries = Libraries::of_build(environment.ghc.as_ref()?, &file, module)?;
        let interface = Arc::new(libraries).interface(&self.indexer, module)?;
        let is_saved = || std::fs::read(path).is_ok_and(|saved| saved == text.as_bytes());
        Some(Build { interface, is_current: modified(&file) >= modified(path) && is_saved() })
    }

    fn own_build(&self, splicing: &Splicing) -> Option<Build> {
        let &Splicing { environment, path, module, text, exporting_all } = splicing;
        let (waits, stamp) = (matches!(self.indexer.indexing, Indexing::Wait), file_stamp(path));
        // An editor's text changes with every key, so there GHC runs once for each save.
        let is_known = |old: &Attempts| old.text == text || !waits && old.stamp == stamp;
        if !lock(&self.builds.own).get(path).is_some_and(is_known) {
            let job = Job {
                environment: environment.clone(),
                path: path.into(),
                module,
                text: text.into(),
                exporting_all: exporting_all.into(),
            };
            let mut all = lock(&self.builds.own);
            let attempts = all.entry(path.into()).or_default();
            (attempts.text, attempts.stamp) = (text.into(), stamp);
            drop(all);
            if waits {
                let start = Instant::now();
                self.attempt(&job, &AtomicBool::new(false));
                self.indexer.note_wait(start);
            } else {
                lock(&self.builds.proposed).insert(path.into(), job);
            }
        }
        let (built, interface) = lock(&self.builds.own).get(path)?.success.clone()?;
        Some(Build { interface, is_current: built == text })
    }

    /// Has [`Self::catch_up`] run the splices that analyses have met.
    pub fn want_splices(&self) {
        let jobs = std::mem::take(&mut *lock(&self.builds.proposed));
        if !jobs.is_empty() {
            lock(&self.builds.wanted).extend(jobs.into_values().map(Arc::new));
            self.indexer.indexing.wake();
        }
    }

    pub(crate) fn build_wanted(&self, progress: Progress, cancel: &AtomicBool) {
        let next = || lock(&self.builds.wanted).front().cloned();
        while let Some(job) = next() {
            if !cancel.load(Ordering::Relaxed) && self.builds.is_trusted.load(Ordering::Relaxed) {
                progress(job.module, 0, 1);
                self.attempt(&job, cancel);
                self.indexer.outdate_analyses();
            }
            lock(&self.builds.wanted).pop_front();
        }
    }

    fn attempt(&self, job: &Job, cancel: &AtomicBool) {
        match self.compile(job, cancel) {
            Ok(interface) => {
                let success = Some((job.text.clone(), Arc::new(interface)));
                lock(&self.builds.own).entry(job.path.clone()).or_default().success = success;
            }
            Err(why) => {
                let failure = format!("cannot run the splices of {}: {why}", job.module);
                match self.indexer.indexing {
                    Indexing::Wait => self.indexer.note_failure(failure),
                    // Half-typed code often does not parse, and hovering says that names are unknown.
                    Indexing::Background(_) => tracing::info!("{failure}"),
                }
            }
        }
    }

    fn compile(&self, job: &Job, cancel: &AtomicBool) -> Result<Interface, GhcError> {
        let &Job { ref environment, ref path, module, ref exporting_all, .. } = job;
        let ghc = self.compiler_of(environment)?;
        let invocation = Invocation::new(&ghc, environment, &[])?;
        let mut stand_in = StandIn::new(path, &invocation)?;
        stand_in.write(exporting_all)?;
        let (mut command, folder) = (invocation.command(), stand_in.folder.path());
        command.args(FLAGS).arg("-outputdir").arg(folder).arg(&stand_in.file);
        stdout_of(command, LIMITS, cancel)?;
        Ok(show_interface(&ghc, &folder.join(module_path(module, "hi")), module, cancel)?.interface)
    }
}
