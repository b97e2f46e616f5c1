//! Chooses a project's GHC. In an editor, one that is slow to say what it is delays no answer.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use crate::{Cache, Ghc, GhcError, lock};

/// Which compiler to use.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum GhcChoice {
    /// The project's, or else `ghc` on `PATH`.
    #[default]
    Automatic,
    Program(PathBuf),
    Off,
}

impl GhcChoice {
    /// A path, `off`, or nothing for the default.
    pub fn parse(text: &str) -> Self {
        match text {
            "" => Self::Automatic,
            "off" => Self::Off,
            program => Self::Program(program.into()),
        }
    }

    /// The file of the first of `candidates` that is installed, unless the user has chosen.
    pub(crate) fn locate(&self, candidates: &[PathBuf]) -> Result<PathBuf, GhcError> {
        let missing = |program: &Path| GhcError::NotFound(program.display().to_string());
        match self {
            Self::Off => Err(GhcError::Off),
            Self::Program(program) => locate(program).ok_or_else(|| missing(program)),
            Self::Automatic => {
                candidates.iter().find_map(|it| locate(it)).ok_or_else(|| missing("ghc".as_ref()))
            }
        }
    }
}

/// Relative entries of `PATH` are passed over, since they would let a workspace supply `ghc`.
pub(crate) fn locate(program: &Path) -> Option<PathBuf> {
    if program.components().count() > 1 {
        return std::path::absolute(program).ok().filter(|path| path.is_file());
    }
    let mut file = program.as_os_str().to_owned();
    file.push(std::env::consts::EXE_SUFFIX);
    let path = std::env::var_os("PATH").unwrap_or_default();
    // An editor that the desktop started often lacks the shell's `PATH`.
    let ghcup = std::env::home_dir().map(|home| home.join(".ghcup/bin"));
    let folders = std::env::split_paths(&path).chain(ghcup).filter(|folder| folder.is_absolute());
    folders.map(|folder| folder.join(&file)).find(|path| path.is_file())
}

/// The programs that the disk cache did not know, each with its answer once it has been asked.
#[derive(Default)]
pub(crate) struct Probes(Mutex<FxHashMap<PathBuf, Option<Answer>>>);

type Answer = Result<Arc<Ghc>, String>;

impl Probes {
    /// Starts no process. [`GhcError::Pending`] until the program has an answer.
    pub fn known(&self, program: &Path, cache: &Cache) -> Result<Arc<Ghc>, GhcError> {
        if let Some(ghc) = Ghc::cached(program, cache) {
            return Ok(Arc::new(ghc));
        }
        let answer = lock(&self.0).entry(program.into()).or_default().clone();
        answer.ok_or(GhcError::Pending)?.map_err(GhcError::Unusable)
    }

    pub fn pending(&self) -> Option<PathBuf> {
        lock(&self.0).iter().find(|(_, answer)| answer.is_none()).map(|(it, _)| it.clone())
    }

    pub fn settle(&self, program: PathBuf, answer: Answer) {
        lock(&self.0).insert(program, Some(answer));
    }

    pub fn forget(&self) {
        lock(&self.0).clear();
    }
}
