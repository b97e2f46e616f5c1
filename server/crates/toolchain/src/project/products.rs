//! Finds the modules that the last build has generated.

use std::path::{Path, PathBuf};

use super::{Component, Package};
use crate::{Version, files_in, modified};

/// Where a build tool puts what it makes of a package.
#[derive(Clone, Debug)]
pub(crate) enum Products {
    /// The project's `dist-newstyle`.
    Cabal(PathBuf),
    /// The name of `.stack-work`, which each package has.
    Stack(PathBuf),
}

impl Products {
    /// The latest file that was generated for the module at the relative path `file`.
    pub fn find(
        &self,
        package: &Package,
        component: &Component,
        compiler: &Version,
        file: &Path,
    ) -> Option<PathBuf> {
        let name = &component.name;
        let inside = [
            name.clone(),
            format!("{name}/{name}-tmp"),
            format!("{name}/autogen"),
            "global-autogen".into(),
        ];
        let builds = self.builds(package, component, compiler);
        let folders = builds.iter().flat_map(|build| {
            inside.iter().map(|folder| build.join("build").join(folder.trim_start_matches('/')))
        });
        let files = folders.map(|folder| folder.join(file));
        files.filter(|file| file.is_file()).max_by_key(|file| modified(file))
    }

    /// The folders that may have a `build` folder for the component.
    fn builds(&self, package: &Package, component: &Component, compiler: &Version) -> Vec<PathBuf> {
        match self {
            Self::Stack(work) => {
                // `PLATFORM/COMPILER`, or on Windows a hash of that.
                let outer = files_in(&package.folder().join(work).join("dist"));
                outer.iter().flat_map(|folder| files_in(folder)).chain(outer.clone()).collect()
            }
            Self::Cabal(root) => {
                let id = format!("{}-{}", package.name, package.version);
                let platforms = files_in(&root.join("build"));
                let whole = platforms.iter().map(|it| it.join(format!("ghc-{compiler}")).join(&id));
                let letter =
                    if component.kind == "executable" { "x" } else { &component.kind[..1] };
                // A package with a custom `Setup.hs` is built as a whole, and others by component.
                let all = whole.flat_map(|it| [it.join(letter).join(&component.name), it]);
                all.flat_map(|it| [it.join("noopt"), it.join("opt"), it]).collect()
            }
        }
    }
}
