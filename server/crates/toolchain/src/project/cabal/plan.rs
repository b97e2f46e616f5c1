//! The choices of cabal's last build.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::Version;
use crate::project::settings::compiler_version;

#[derive(Debug, Default, Deserialize)]
pub(crate) struct Plan {
    #[serde(rename = "compiler-id")]
    compiler: String,
    #[serde(rename = "install-plan")]
    steps: Vec<Step>,
}

#[derive(Debug, Deserialize)]
struct Step {
    id: String,
    #[serde(rename = "pkg-name")]
    package: String,
    #[serde(default)]
    flags: BTreeMap<String, bool>,
}

impl Plan {
    pub fn file(root: &Path) -> PathBuf {
        super::build_folder(root).join("cache/plan.json")
    }

    pub fn read(root: &Path) -> Option<Self> {
        let file = Some(Self::file(root)).filter(|file| file.is_file())?;
        serde_json::from_slice(&std::fs::read(file).ok()?).ok()
    }

    pub fn compiler(&self) -> Option<Version> {
        compiler_version(&self.compiler)
    }

    pub fn uses(&self, unit: &str) -> bool {
        self.steps.iter().any(|step| step.id == unit)
    }

    pub fn flags(&self) -> impl Iterator<Item = (&str, &str, bool)> {
        let steps = self.steps.iter();
        steps.flat_map(|step| step.flags.iter().map(|(flag, on)| (&*step.package, &**flag, *on)))
    }
}
