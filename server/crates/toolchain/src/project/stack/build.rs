//! Stack's builds. Each lies in `PLATFORM/HASH/VERSION`, or on Windows in a short hash of that,
//! under the same name in a project's `install` folder and in the user's `snapshots`.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use super::Stack;
use crate::index::Databases;
use crate::project::Inputs;
use crate::{Version, files_in, modified};

const DATABASE: &str = "pkgdb";

#[derive(Debug)]
pub(crate) struct Build {
    /// None if the build does not show it.
    pub compiler: Option<Version>,
    pub databases: Vec<PathBuf>,
}

impl Build {
    /// The last build of the project in `root`, with the `wanted` compiler if there is one.
    pub fn of_project(
        stack: &Stack,
        root: &Path,
        wanted: Option<&Version>,
        inputs: &mut Inputs,
    ) -> Option<Self> {
        let installs = root.join(&stack.work_folder).join("install");
        let builds = builds_in(&installs, inputs).into_iter().map(|folder| {
            let name = folder.strip_prefix(&installs).ok();
            let snapshot = stack.snapshots().zip(name).map(|(all, name)| all.join(name));
            Self::new([folder].into_iter().chain(snapshot).collect())
        });
        builds.into_iter().find(|build| wanted.is_none_or(|wanted| build.suits(wanted)))
    }

    /// The latest snapshot that has most of a script's `packages`. A snapshot's name does not
    /// tell its hash.
    pub fn of_script(
        stack: &Stack,
        packages: &[String],
        wanted: Option<&Version>,
        inputs: &mut Inputs,
    ) -> Option<Self> {
        let snapshots = builds_in(&stack.snapshots()?, inputs);
        let builds = snapshots.into_iter().map(|folder| Self::new(vec![folder]));
        let lacking = |build: &Self| {
            let databases = Databases::open(build.databases.clone());
            packages.iter().filter(|name| databases.by_name(name).is_empty()).count()
        };
        builds.filter(|build| wanted.is_none_or(|wanted| build.suits(wanted))).min_by_key(lacking)
    }

    fn new(folders: Vec<PathBuf>) -> Self {
        let compiler = folders.iter().find_map(|folder| compiler_of(folder));
        Self { compiler, databases: folders.iter().map(|folder| folder.join(DATABASE)).collect() }
    }

    pub fn suits(&self, compiler: &Version) -> bool {
        self.compiler.as_ref().is_none_or(|own| own == compiler)
    }
}

impl Stack {
    fn snapshots(&self) -> Option<PathBuf> {
        Some(self.root.as_ref()?.join("snapshots"))
    }
}

/// The latest comes first. Every level is watched, since new settings get a new hash.
fn builds_in(parent: &Path, inputs: &mut Inputs) -> Vec<PathBuf> {
    let (mut builds, mut level) = (Vec::new(), inputs.list(parent));
    for _ in 0..3 {
        let (found, others): (Vec<_>, Vec<_>) =
            level.into_iter().partition(|folder| folder.join(DATABASE).is_dir());
        builds.extend(found);
        level = others.iter().flat_map(|folder| inputs.list(folder)).collect();
    }
    builds.iter().for_each(|build| inputs.watch(&build.join(DATABASE)));
    builds.sort_by_cached_key(|build| Reverse(modified(&build.join(DATABASE))));
    builds
}

/// On Windows, only the libraries' folder, such as `lib/x86_64-windows-ghc-9.6.6`, has the version.
fn compiler_of(build: &Path) -> Option<Version> {
    let of_libraries = |folder: &PathBuf| {
        let (_, rest) = folder.file_name()?.to_str()?.split_once("-ghc-")?;
        Version::parse(rest.split('-').next()?)
    };
    let name = build.file_name()?.to_str().filter(|name| name.contains('.'));
    name.and_then(Version::parse)
        .or_else(|| files_in(&build.join("lib")).iter().find_map(of_libraries))
}
