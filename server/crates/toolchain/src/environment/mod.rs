//! Everything that the files of one component can see.

mod grammars;
mod hsc;
mod sources;
mod unresolved;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

pub use sources::Source;
pub(crate) use sources::module_path;
pub use unresolved::Unresolved;

use crate::index::{Databases, Libraries, Unit};
use crate::project::{Component, Package, Products, Tool};
use crate::{Ghc, Version};

#[derive(Debug)]
pub struct Environment {
    /// None for a file outside any package.
    pub package: Option<Arc<Package>>,
    pub component: Component,
    /// The libraries of the project that it depends on directly, which are read from source.
    pub local_libraries: Vec<Arc<Environment>>,
    pub libraries: Arc<Libraries>,
    /// Dependencies that are neither in the project nor installed.
    pub missing: Vec<String>,
    /// None if the built-in index serves alone.
    pub ghc: Option<Arc<Ghc>>,
    /// This library, as the last build registered it.
    pub(crate) built: Option<Arc<Unit>>,
    pub(crate) surroundings: Arc<Surroundings>,
}

/// What all components of a project share.
#[derive(Debug)]
pub struct Surroundings {
    pub tool: Tool,
    pub packages: Vec<Arc<Package>>,
    pub databases: Databases,
    /// The file that tells GHC which packages a file outside any package sees.
    pub environment_file: Option<PathBuf>,
    /// The version that the project is meant for, if another GHC is in use.
    pub absent_compiler: Option<Version>,
    pub(crate) why_no_ghc: Option<String>,
    pub(crate) products: Products,
}

impl Environment {
    pub fn compiler(&self) -> &Version {
        self.ghc.as_ref().map_or(&self.libraries.built_in.compiler, |ghc| &ghc.version)
    }

    /// The edition, then the default extensions. Cabal's default edition is not GHC's.
    pub fn extensions(&self) -> Vec<String> {
        let default = self.package.as_ref().map(|_| "Haskell98");
        let edition = self.component.language.as_deref().or(default);
        let options = self.component.options.iter().filter_map(|option| match &**option {
            "-cpp" => Some("CPP"),
            option => option.strip_prefix("-X"),
        });
        let listed = self.component.extensions.iter().map(String::as_str);
        edition.into_iter().chain(listed).chain(options).map(str::to_owned).collect()
    }

    pub fn defines(&self) -> BTreeMap<String, String> {
        let options = self.component.options.iter();
        let defines = options.filter_map(|o| o.trim_start_matches("-optP").strip_prefix("-D"));
        let pairs = defines.map(|define| define.split_once('=').unwrap_or((define, "1")));
        pairs.map(|(name, value)| (name.into(), value.into())).collect()
    }

    pub fn package_versions(&self) -> BTreeMap<String, Vec<u32>> {
        let installed = self.libraries.units.iter().map(|unit| (&unit.name, &unit.version));
        let local = self.local_libraries.iter().filter_map(|library| library.package.as_deref());
        let local = local.chain(self.package.as_deref());
        let all = installed.chain(local.map(|package| (&package.name, &package.version)));
        all.map(|(name, version)| (name.clone(), version.0.clone())).collect()
    }

    /// This and every library of the project below it, each once, nearest first.
    pub fn with_local_libraries(self: &Arc<Self>) -> Vec<Arc<Self>> {
        let (mut all, mut next) = (vec![self.clone()], 0);
        while let Some(environment) = all.get(next).cloned() {
            for library in &environment.local_libraries {
                if !all.iter().any(|known| Arc::ptr_eq(known, library)) {
                    all.push(library.clone());
                }
            }
            next += 1;
        }
        all
    }

    /// How the components that depend on this library name it.
    pub(crate) fn name(&self) -> String {
        self.package.as_ref().map(|package| package.name_of(&self.component)).unwrap_or_default()
    }
}
