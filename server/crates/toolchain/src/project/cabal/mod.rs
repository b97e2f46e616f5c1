//! What cabal reads, and where it keeps what it has built.

mod home;
mod plan;
mod project_file;

use std::path::{Path, PathBuf};

pub(super) use home::UserConfig;
pub(super) use plan::Plan;
pub(super) use project_file::ProjectFiles;

use super::{Inputs, Settings};
use crate::Version;
use crate::user_folders::variable;

/// `dist-newstyle`, unless the user has moved it.
pub(super) fn build_folder(root: &Path) -> PathBuf {
    root.join(variable("CABAL_BUILDDIR").unwrap_or_else(|| "dist-newstyle".into()))
}

/// Packages that depend on one of the project's own are built in place, and the others in a store.
pub(super) fn databases(
    root: &Path,
    user: &UserConfig,
    settings: &Settings,
    compiler: &Version,
    inputs: &mut Inputs,
) -> Vec<PathBuf> {
    let mut all = of_compiler(&build_folder(root).join("packagedb"), compiler, inputs);
    for store in settings.store.iter().chain(&user.stores()) {
        all.extend(of_compiler(store, compiler, inputs).iter().map(|it| it.join("package.db")));
    }
    all
}

/// The folders in `parent` for this compiler. From cabal 3.12 on, its ABI tag may follow its version.
fn of_compiler(parent: &Path, compiler: &Version, inputs: &mut Inputs) -> Vec<PathBuf> {
    let (plain, tagged) = (format!("ghc-{compiler}"), format!("ghc-{compiler}-"));
    let is_ours = |folder: &PathBuf| {
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        name == plain || name.starts_with(&tagged)
    };
    inputs.list(parent).into_iter().filter(is_ours).collect()
}
