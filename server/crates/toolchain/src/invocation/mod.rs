//! How to call GHC on a module of the workspace. Such a call runs the workspace's code.

mod libraries;
mod overlay;

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Weak};

use inhabit_types::Symbol;
use libraries::Linkage;
use overlay::{Overlay, preamble};

use crate::{Environment, Ghc, GhcError};

/// The options of a component that bear on whether a module is accepted.
const KEPT_OPTIONS: [&str; 14] = [
    "-D",
    "-U",
    "-I",
    "-F",
    "-pgmF",
    "-optF",
    "-pgmL",
    "-optL",
    "-pgmP",
    "-optP",
    "-fplugin",
    "-fconstraint-solver",
    "-freduction",
    "-fglasgow-exts",
];
/// Those of them that may have their value in the next word.
const OPTIONS_WITH_VALUE: [&str; 8] =
    ["-pgmF", "-optF", "-pgmL", "-optL", "-pgmP", "-optP", "-fplugin", "-fplugin-opt"];

/// A module whose text in the editor may differ from its file.
pub type Unsaved<'a> = (Symbol, &'a Path, &'a str);

#[derive(Clone, Debug)]
pub struct Invocation {
    pub ghc: Ghc,
    pub folder: PathBuf,
    pub flags: Vec<OsString>,
    /// The component's flags, if other components in the same GHCi must not get them.
    pub(crate) module_flags: Vec<String>,
    /// It has to last for as long as the flags are in use.
    overlay: Arc<Overlay>,
    /// It is made anew when a project file or a package database changes.
    environment: Weak<Environment>,
}

fn joined(flag: &str, value: impl AsRef<OsStr>) -> OsString {
    [flag.as_ref(), value.as_ref()].into_iter().collect()
}

impl Invocation {
    pub fn new(
        ghc: &Ghc,
        environment: &Arc<Environment>,
        unsaved: &[Unsaved],
    ) -> Result<Self, GhcError> {
        let linkage = Linkage::choose(environment)?;
        let own_flags = component_flags(environment);
        // GHCi has one set of flags, so where components differ, each module has to bring its own.
        let are_shared = linkage.compiled.iter().all(|each| component_flags(each) == own_flags);
        let overlay = Overlay::new(&linkage.compiled, unsaved, !are_shared)?;

        let mut flags = vec!["-i".into(), joined("-i", overlay.modules())];
        for component in linkage.compiled.iter().map(|each| &each.component) {
            flags.extend(component.source_folders.iter().map(|folder| joined("-i", folder)));
            flags.extend(component.include_folders.iter().map(|folder| joined("-I", folder)));
        }
        flags.extend(["-optP-include".into(), joined("-optP", overlay.macros())]);
        flags.extend(linkage.package_flags(ghc));
        let (shared, module_flags) =
            if are_shared { (own_flags, Vec::new()) } else { (Vec::new(), own_flags) };
        flags.extend(shared.into_iter().map(OsString::from));

        let own_folder = environment.component.source_folders.first().map(PathBuf::as_path);
        let folder = environment.package.as_ref().map(|package| package.folder()).or(own_folder);
        let folder = folder.filter(|it| it.is_dir()).map_or_else(|| overlay.modules(), Into::into);
        let (overlay, environment) = (Arc::new(overlay), Arc::downgrade(environment));
        Ok(Self { ghc: ghc.clone(), folder, flags, module_flags, overlay, environment })
    }

    /// Whether a GHCi that `other` started sees the same modules as one of its own would.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let lasting_flags = |it: &Self| -> Vec<_> {
            let temporary =
                [joined("-i", it.overlay.modules()), joined("-optP", it.overlay.macros())];
            it.flags.iter().filter(|flag| !temporary.contains(flag)).cloned().collect()
        };
        self.environment.ptr_eq(&other.environment)
            && lasting_flags(self) == lasting_flags(other)
            && matches!((self.overlay.contents(), other.overlay.contents()), (Ok(a), Ok(b)) if a == b)
    }

    pub fn command(&self) -> Command {
        let mut command = self.ghc.command();
        command.current_dir(&self.folder).args(&self.flags);
        command
    }

    /// What `file` has to start with, to be compiled as a module of the component.
    pub(crate) fn preamble(&self, file: &Path) -> String {
        preamble(&self.module_flags, file)
    }
}

fn component_flags(environment: &Environment) -> Vec<String> {
    let mut flags: Vec<_> = environment.extensions().iter().map(|it| format!("-X{it}")).collect();
    let mut options = environment.component.options.iter();
    while let Some(option) = options.next() {
        if KEPT_OPTIONS.iter().any(|kept| option.starts_with(kept)) {
            flags.push(option.clone());
            flags.extend(
                OPTIONS_WITH_VALUE.contains(&&**option).then(|| options.next()).flatten().cloned(),
            );
        }
    }
    flags
}
