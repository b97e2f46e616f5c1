//! Where cabal and stack keep the compilers and libraries that they built a project with.

use std::env;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::{Version, files_in};

/// The choices of cabal's last build.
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
    flags: std::collections::BTreeMap<String, bool>,
}

impl Plan {
    pub fn file(root: &Path) -> PathBuf {
        root.join("dist-newstyle/cache/plan.json")
    }

    pub fn read(root: &Path) -> Option<Self> {
        serde_json::from_slice(&std::fs::read(Self::file(root)).ok()?).ok()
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

/// `ghc-9.6.2` as its version. A path is refused: it would let a workspace name any program.
pub(crate) fn compiler_version(name: &str) -> Option<Version> {
    Version::parse(name.strip_prefix("ghc-")?)
}

fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

fn in_home(relative: &str) -> Option<PathBuf> {
    Some(env::home_dir()?.join(relative))
}

/// The databases of cabal's store for this compiler. `configured` is the project's `store-dir`.
pub(crate) fn cabal_databases(compiler: &Version, configured: Option<PathBuf>) -> Vec<PathBuf> {
    let state = variable("XDG_STATE_HOME").or_else(|| in_home(".local/state"));
    let homes = match variable("CABAL_DIR") {
        Some(home) => vec![Some(home)],
        None => [state, variable("APPDATA")]
            .map(|folder| Some(folder?.join("cabal")))
            .into_iter()
            .chain([in_home(".cabal")])
            .collect(),
    };
    let stores = configured.into_iter().chain(homes.into_iter().flatten().map(|h| h.join("store")));
    // From cabal 3.12 on, the compiler's ABI tag follows its version.
    let (plain, tagged) = (format!("ghc-{compiler}"), format!("ghc-{compiler}-"));
    let is_ours = |folder: &PathBuf| {
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        name == plain || name.starts_with(&tagged)
    };
    let folders = stores.flat_map(|store| files_in(&store)).filter(is_ours);
    folders.map(|folder| folder.join("package.db")).collect()
}

fn stack_root() -> Option<PathBuf> {
    let data = || variable("XDG_DATA_HOME").or_else(|| in_home(".local/share"));
    variable("STACK_ROOT")
        .or_else(|| variable("STACK_XDG").and_then(|_| Some(data()?.join("stack"))))
        .or_else(|| Some(variable("APPDATA")?.join("stack")))
        .or_else(|| in_home(".stack"))
}

/// Stack's last build of a project, which lies in `.stack-work/install/PLATFORM/SNAPSHOT/VERSION`.
#[derive(Debug)]
pub(crate) struct StackBuild {
    pub compiler: Version,
    pub databases: Vec<PathBuf>,
}

impl StackBuild {
    pub fn find(root: &Path) -> Option<Self> {
        let installs = root.join(".stack-work/install");
        let below = |folders: Vec<PathBuf>| folders.iter().flat_map(|f| files_in(f)).collect();
        let builds: Vec<_> = below(below(files_in(&installs)));
        let modified = |build: &PathBuf| build.join("pkgdb").metadata().ok()?.modified().ok();
        let build = builds.into_iter().max_by_key(modified)?;
        let snapshot = stack_root()?.join("snapshots").join(build.strip_prefix(&installs).ok()?);
        Some(Self {
            compiler: Version::parse(build.file_name()?.to_str()?)?,
            databases: vec![build.join("pkgdb"), snapshot.join("pkgdb")],
        })
    }

    /// The GHC that stack installed for this build, if it did.
    pub fn installed_compiler(&self) -> Option<PathBuf> {
        let platforms = files_in(&stack_root()?.join("programs"));
        let suffix = format!("-{}", self.compiler);
        let installs = platforms.iter().flat_map(|platform| files_in(platform));
        let ours = installs.filter(|folder| folder.to_string_lossy().ends_with(&suffix));
        let program = format!("bin/ghc{}", env::consts::EXE_SUFFIX);
        ours.map(|folder| folder.join(&program)).find(|program| program.is_file())
    }
}
