//! What GHC has made of a module of the workspace, which shows what its splices declare.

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
use crate::index::{Indexing, Libraries, show_interface};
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

#[derive(Default)]
pub(crate) struct Builds {
    is_trusted: AtomicBool,
    /// The latest of each file.
    own: Mutex<FxHashMap<PathBuf, Attempt>>,
}

/// A text, and its interface if GHC could compile it.
type Attempt = (String, Option<Arc<Interface>>);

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
    /// Lets GHC run the workspace's splices. That holds up an analysis, so it only happens where
    /// look-ups wait for GHC anyway.
    pub fn trust(&self) {
        let waits = matches!(self.indexer.indexing, Indexing::Wait);
        self.builds.is_trusted.store(waits, Ordering::Relaxed);
    }

    /// The last build, which runs nothing. With trust, GHC makes up for one that is old or missing.
    pub fn build_of(&self, splicing: &Splicing) -> Option<Build> {
        let last = self.last_build(splicing);
        let is_whole = splicing.text == splicing.exporting_all;
        let will_do = last.as_ref().is_some_and(|last| last.is_current && is_whole);
        if will_do || !self.builds.is_trusted.load(Ordering::Relaxed) {
            return last;
        }
        self.own_build(splicing).map(|interface| Build { interface, is_current: true }).or(last)
    }

    fn last_build(&self, splicing: &Splicing) -> Option<Build> {
        let &Splicing { environment, path, module, text, .. } = splicing;
        let file = environment.interface_file(path, module)?;
        let libraries = Libraries::of_build(environment.ghc.as_ref()?, &file, module)?;
        let interface = Arc::new(libraries).interface(&self.indexer, module)?;
        let is_saved = || std::fs::read(path).is_ok_and(|saved| saved == text.as_bytes());
        Some(Build { interface, is_current: modified(&file) >= modified(path) && is_saved() })
    }

    fn own_build(&self, splicing: &Splicing) -> Option<Arc<Interface>> {
        let &Splicing { path, module, text, .. } = splicing;
        if let Some((_, known)) = lock(&self.builds.own).get(path).filter(|(old, _)| old == text) {
            return known.clone();
        }
        let start = Instant::now();
        let built = self.compile(splicing).map(Arc::new).inspect_err(|why| {
            self.indexer.note_failure(format!("cannot run the splices of {module}: {why}"))
        });
        self.indexer.note_wait(start);
        lock(&self.builds.own).insert(path.into(), (text.into(), built.as_ref().ok().cloned()));
        built.ok()
    }

    fn compile(&self, splicing: &Splicing) -> Result<Interface, GhcError> {
        let &Splicing { environment, path, module, exporting_all, .. } = splicing;
        let (ghc, never) = (self.compiler_of(environment)?, AtomicBool::new(false));
        let invocation = Invocation::new(&ghc, environment, &[])?;
        let mut stand_in = StandIn::new(path, &invocation)?;
        stand_in.write(exporting_all)?;
        let (mut command, folder) = (invocation.command(), stand_in.folder.path());
        command.args(FLAGS).arg("-outputdir").arg(folder).arg(&stand_in.file);
        stdout_of(command, LIMITS, &never)?;
        Ok(show_interface(&ghc, &folder.join(module_path(module, "hi")), module, &never)?.interface)
    }
}
