//! An installed GHC.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::Version;
use crate::cache::{Cache, file_stamp};
use crate::compilers::{is_pinned_to, locate};
use crate::fields::haskell_string;
use crate::process::{self, Limits, ProcessError};

/// A wrapper script on a busy machine can take many seconds.
const PROBE: Limits = Limits { time: Duration::from_secs(30), memory: None };

#[derive(Debug, thiserror::Error)]
pub enum GhcError {
    #[error("GHC is turned off")]
    Off,
    #[error("`{0}` was not found")]
    NotFound(String),
    #[error("GHC has yet to be asked for its version")]
    Pending,
    #[error("{0}")]
    Unusable(String),
    #[error("GHC failed: {0}")]
    Process(#[from] ProcessError),
    #[error("GHC failed: {0}")]
    Refused(String),
    #[error("{0}")]
    NotBuilt(String),
    /// The module itself has an error that GHC cannot get past.
    #[error("GHC failed: {0}")]
    DoesNotCompile(String),
    #[error("cannot write a temporary file: {0}")]
    Scratch(#[from] std::io::Error),
    #[error("GHC's output for {0} was not understood")]
    Nonsense(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ghc {
    pub program: PathBuf,
    pub version: Version,
    pub global_database: PathBuf,
    pub(crate) library_folder: PathBuf,
}

impl Ghc {
    /// Finds `program`, on `PATH` if it is a bare name, and asks it what it is. The answer is
    /// cached for as long as the program's file stays the same, unless it may be a shim.
    pub fn find(program: &Path, cache: &Cache) -> Result<Self, GhcError> {
        let program =
            locate(program).ok_or_else(|| GhcError::NotFound(program.display().to_string()))?;
        Self::cached(&program, cache)
            .map_or_else(|| Self::ask(&program, cache, &AtomicBool::new(false)), Ok)
    }

    pub(crate) fn cached(file: &Path, cache: &Cache) -> Option<Self> {
        let (entry, stamp) = cache_key(file);
        let ghc = cache.read::<Self>(&entry, &stamp);
        ghc.filter(|ghc| !ghc.may_switch() && ghc.global_database.is_dir())
    }

    pub(crate) fn ask(file: &Path, cache: &Cache, cancel: &AtomicBool) -> Result<Self, GhcError> {
        let ((entry, stamp), mut command) = (cache_key(file), isolated(file));
        command.arg("--info");
        let ghc = Self::from_info(file.into(), &stdout_of(command, PROBE, cancel)?);
        let ghc = ghc.ok_or_else(|| GhcError::Nonsense("--info".into()))?;
        cache.write(&entry, &stamp, &ghc);
        Ok(ghc)
    }

    /// Whether the same program may be another GHC when it is next called.
    pub(crate) fn may_switch(&self) -> bool {
        !is_pinned_to(&self.program, &self.version)
    }

    /// Reads the list of pairs of Haskell strings that `ghc --info` prints.
    pub fn from_info(program: PathBuf, info: &str) -> Option<Self> {
        let field =
            |name: &str| Some(haskell_string(info.split_once(&format!("(\"{name}\",\""))?.1).0);
        Some(Self {
            program,
            version: Version::parse(&field("Project version")?)?,
            global_database: field("Global Package DB")?.into(),
            library_folder: field("LibDir").unwrap_or_default().into(),
        })
    }

    /// A call of this GHC that reads no package environment file and no `.ghci`, speaks UTF-8,
    /// and starts outside any workspace.
    pub fn command(&self) -> Command {
        let mut command = isolated(&self.program);
        command.args(["-package-env", "-", "-ignore-dot-ghci"]);
        command
    }
}

fn cache_key(program: &Path) -> (String, String) {
    let target = program.canonicalize().unwrap_or_else(|_| program.into());
    let entry = format!("ghc/{:08x}", crc32fast::hash(program.as_os_str().as_encoded_bytes()));
    (entry, format!("{} {} {}", program.display(), target.display(), file_stamp(&target)))
}

fn isolated(program: &Path) -> Command {
    let mut command = Command::new(program);
    command.current_dir(program.parent().unwrap_or(Path::new("/")));
    command.env_remove("GHC_PACKAGE_PATH").env_remove("GHCRTS");
    command.env("GHC_CHARENC", "UTF-8");
    if cfg!(target_os = "linux") {
        command.env("LC_ALL", "C.UTF-8");
    }
    command
}

/// What a successful `command` prints.
pub(crate) fn stdout_of(
    command: Command,
    limits: Limits,
    cancel: &AtomicBool,
) -> Result<String, GhcError> {
    let output = process::run(command, limits, cancel)?;
    if output.status.success() {
        return Ok(output.stdout);
    }
    let complaint = output.stderr.lines().map(str::trim).find(|line| !line.is_empty());
    Err(GhcError::Refused(complaint.map_or_else(|| output.status.to_string(), str::to_owned)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_info_with_escapes() {
        let info = r#" [("Project version","9.6.2")
 ,("Global Package DB","C:\\Zo\235\&1\\db")]"#;
        let ghc = Ghc::from_info("ghc".into(), info).unwrap();
        assert_eq!(ghc.version, Version(vec![9, 6, 2]));
        assert_eq!(ghc.global_database, Path::new("C:\\Zoë1\\db"));
        assert_eq!(Ghc::from_info("ghc".into(), "hello"), None);
    }
}
