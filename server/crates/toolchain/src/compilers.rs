//! Chooses a project's GHC.

use std::env;
use std::path::{Path, PathBuf};

use crate::user_folders::{in_home, variable};
use crate::{GhcError, Version};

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

pub(crate) fn locate(program: &Path) -> Option<PathBuf> {
    if program.components().count() > 1 {
        return program_file(std::path::absolute(program).ok()?);
    }
    search_folders().iter().find_map(|folder| program_file(folder.join(program)))
}

/// On Windows, `ghc-9.6.6` stands for `ghc-9.6.6.exe`. Other systems add nothing.
fn program_file(path: PathBuf) -> Option<PathBuf> {
    let mut with_suffix = path.clone().into_os_string();
    with_suffix.push(env::consts::EXE_SUFFIX);
    // A file without an extension is a script for MSYS2's shell, which Windows cannot start.
    let as_given = path.extension().is_some().then_some(path);
    [with_suffix.into()].into_iter().chain(as_given).find(|path: &PathBuf| path.is_file())
}

/// Relative entries of `PATH` are passed over, since they would let a workspace supply `ghc`.
pub(crate) fn search_folders() -> Vec<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    // An editor that the desktop started often lacks the shell's `PATH`.
    env::split_paths(&path).chain(ghcup_programs()).filter(|it| it.is_absolute()).collect()
}

fn ghcup_programs() -> Option<PathBuf> {
    let base = variable("GHCUP_INSTALL_BASE_PREFIX");
    if cfg!(windows) {
        Some(base.unwrap_or_else(|| "C:\\".into()).join("ghcup/bin"))
    } else if variable("GHCUP_USE_XDG_DIRS").is_some() {
        variable("XDG_BIN_HOME").or_else(|| in_home(".local/bin"))
    } else {
        Some(base.or_else(env::home_dir)?.join(".ghcup/bin"))
    }
}

/// Whether the real path of `program` has this version in it, as that of an installed GHC has.
/// Any other program may be a shim, which stays the same file when its version is switched.
pub(crate) fn is_pinned_to(program: &Path, version: &Version) -> bool {
    program.canonicalize().is_ok_and(|it| it.to_string_lossy().contains(&version.to_string()))
}
