//! The conventions by which Haskell's tools find their folders.

use std::env;
use std::path::PathBuf;

/// An environment variable that is set and not empty.
pub(crate) fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

pub(crate) fn in_home(relative: &str) -> Option<PathBuf> {
    Some(env::home_dir()?.join(relative))
}

/// As `getAppUserDataDirectory`: `~/.tool`, or `%APPDATA%\tool` on Windows.
pub(crate) fn classic(tool: &str) -> Option<PathBuf> {
    if cfg!(windows) { Some(variable("APPDATA")?.join(tool)) } else { in_home(&format!(".{tool}")) }
}

#[derive(Clone, Copy)]
pub(crate) enum Xdg {
    Config,
    Data,
    State,
}

impl Xdg {
    /// As `getXdgDirectory`, which passes over a relative setting.
    pub fn of(self, tool: &str) -> Option<PathBuf> {
        let (name, on_unix, on_windows) = match self {
            Self::Config => ("XDG_CONFIG_HOME", ".config", "APPDATA"),
            Self::Data => ("XDG_DATA_HOME", ".local/share", "APPDATA"),
            Self::State => ("XDG_STATE_HOME", ".local/state", "LOCALAPPDATA"),
        };
        let default = || if cfg!(windows) { variable(on_windows) } else { in_home(on_unix) };
        Some(variable(name).filter(|folder| folder.is_absolute()).or_else(default)?.join(tool))
    }
}
