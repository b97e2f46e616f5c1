//! How to call GHC on a module of the workspace. Such a call runs the workspace's code.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::{fs, io};

use inhabit_types::Symbol;
use tempfile::TempDir;

use crate::{Environment, Ghc};

/// The options of a component that bear on whether a module is accepted.
const KEPT_OPTIONS: [&str; 9] =
    ["-D", "-U", "-F", "-pgmF", "-optF", "-optP", "-fplugin", "-fconstraint-solver", "-freduction"];

#[derive(Clone, Debug)]
pub struct Invocation {
    pub ghc: Ghc,
    pub folder: PathBuf,
    pub flags: Vec<OsString>,
    /// Holds generated and unsaved modules for as long as the flags are in use.
    _overlay: Option<Arc<TempDir>>,
}

fn joined(flag: &str, value: impl AsRef<OsStr>) -> OsString {
    [flag.as_ref(), value.as_ref()].into_iter().collect()
}

impl Invocation {
    /// For a file in `folder` that belongs to no package.
    pub fn plain(ghc: Ghc, folder: &Path) -> Self {
        Self { ghc, folder: folder.into(), flags: Vec::new(), _overlay: None }
    }

    /// `unsaved` holds the modules whose text in the editor differs from their files. Libraries
    /// of the project are compiled from source, so their flags come first.
    pub fn new(
        ghc: &Ghc,
        environment: &Arc<Environment>,
        unsaved: &[(Symbol, &Path, &str)],
    ) -> io::Result<Self> {
        let all = environment.with_local_libraries();
        let overlay = tempfile::Builder::new().prefix("inhabit-").tempdir()?;
        let write = |folder: &str, module: Symbol, extension: &OsStr, text: &str| {
            let mut path = overlay.path().join(folder).join(module.replace('.', "/"));
            path.set_extension(extension);
            fs::create_dir_all(path.parent().expect("it lies in the overlay"))?;
            fs::write(path, text)
        };
        for (module, path, text) in unsaved {
            write("unsaved", *module, path.extension().unwrap_or("hs".as_ref()), text)?;
        }
        for (module, text) in all.iter().flat_map(|each| each.generated_modules()) {
            write("generated", module, "hs".as_ref(), &text)?;
        }

        let mut flags = vec!["-i".into(), joined("-i", overlay.path().join("unsaved"))];
        for component in all.iter().map(|each| &each.component) {
            flags.extend(component.source_folders.iter().map(|folder| joined("-i", folder)));
            flags.extend(component.include_folders.iter().map(|folder| joined("-I", folder)));
        }
        flags.push(joined("-i", overlay.path().join("generated")));
        for each in all.iter().rev() {
            flags.extend(each.extensions().iter().map(|extension| joined("-X", extension)));
            let mut options = each.component.options.iter();
            while let Some(option) = options.next() {
                if KEPT_OPTIONS.iter().any(|kept| option.starts_with(kept)) {
                    flags.push(option.into());
                    let takes_value = ["-pgmF", "-optF", "-optP", "-fplugin"].contains(&&**option);
                    flags.extend(takes_value.then(|| options.next()).flatten().map(OsString::from));
                }
            }
        }
        if environment.package.is_some() {
            flags.extend(package_flags(ghc, &all));
        }
        let own_folder = environment.component.source_folders.first().map(PathBuf::as_path);
        let folder = environment.package.as_ref().map(|package| package.folder()).or(own_folder);
        let folder = folder.filter(|folder| folder.is_dir()).unwrap_or(overlay.path()).to_owned();
        Ok(Self { ghc: ghc.clone(), folder, flags, _overlay: Some(Arc::new(overlay)) })
    }

    pub fn command(&self) -> Command {
        let mut command = self.ghc.command();
        command.current_dir(&self.folder).args(&self.flags);
        command
    }
}

fn package_flags(ghc: &Ghc, all: &[Arc<Environment>]) -> Vec<OsString> {
    let mut flags = vec!["-hide-all-packages".into()];
    for database in all[0].databases.iter().rev().filter(|db| **db != ghc.global_database) {
        flags.extend(["-package-db".into(), database.into()]);
    }
    for environment in all {
        for unit in &environment.libraries.units {
            let mut choice = unit.id.clone();
            let component = &environment.component;
            if component.mixins.iter().any(|mixin| mixin.package == unit.name) {
                let renamed = unit.exposed_modules.iter().flat_map(|&old| {
                    let names = component.names_of(&unit.name, old);
                    names.into_iter().map(move |new| format!("{old} as {new}"))
                });
                choice = format!("{choice} ({})", renamed.collect::<Vec<_>>().join(", "));
            }
            flags.extend(["-package-id".into(), choice.into()]);
        }
    }
    flags
}
