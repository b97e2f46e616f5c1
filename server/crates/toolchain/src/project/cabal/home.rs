//! The user's own cabal configuration, and the stores that go with it.

use std::path::PathBuf;

use crate::fields::{self, Entry};
use crate::project::Inputs;
use crate::user_folders::{Xdg, classic, variable};

#[derive(Debug, Default)]
pub(crate) struct UserConfig {
    pub entries: Vec<Entry>,
}

impl UserConfig {
    pub fn read(inputs: &mut Inputs) -> Self {
        let files = match variable("CABAL_CONFIG") {
            Some(file) => vec![file],
            None => homes(Xdg::Config).iter().map(|home| home.join("config")).collect(),
        };
        let text = files.iter().find_map(|file| inputs.read_optional(file));
        Self { entries: fields::parse(&text.unwrap_or_default()) }
    }

    /// The workspace does not control this file, so it may name any program.
    pub fn compiler(&self) -> Option<PathBuf> {
        let program = PathBuf::from(fields::value(&self.entries, "with-compiler")?);
        (program.is_absolute() || program.components().count() == 1).then_some(program)
    }

    /// Which of the default stores is in use depends on cabal's version, so all are given.
    pub fn stores(&self) -> Vec<PathBuf> {
        let configured = fields::value(&self.entries, "store-dir").map(fields::path);
        let defaults = homes(Xdg::State).into_iter().map(|home| home.join("store"));
        configured.into_iter().chain(defaults).collect()
    }
}

/// From cabal 3.10 on, `~/.cabal` counts only while there is no configuration in the XDG folder.
fn homes(kind: Xdg) -> Vec<PathBuf> {
    if let Some(home) = variable("CABAL_DIR") {
        return vec![home];
    }
    let mut homes = [classic("cabal"), kind.of("cabal")];
    if Xdg::Config.of("cabal").is_some_and(|folder| folder.join("config").is_file()) {
        homes.reverse();
    }
    homes.into_iter().flatten().collect()
}
