//! Everything that the files of one component can see.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use inhabit_types::Symbol;

use crate::index::{BuiltIn, Libraries};
use crate::project::{Component, Package, module_name};
use crate::{Ghc, Version};

/// How many files are looked at to list the modules of a component that does not list them.
const MAX_LISTED_FILES: usize = 10_000;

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
    pub databases: Vec<PathBuf>,
}

/// A module of the project.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    File(PathBuf),
    /// What a build would write, such as a `Paths_` module.
    Generated(String),
}

impl Environment {
    pub fn compiler(&self) -> &Version {
        self.ghc.as_ref().map_or(&BuiltIn::get().compiler, |ghc| &ghc.version)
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

    /// Where the component's own `module` is. `boot`: its `hs-boot` file. `is_open` tells of
    /// files that exist only in the editor.
    pub fn source(
        &self,
        module: Symbol,
        boot: bool,
        is_open: &dyn Fn(&Path) -> bool,
    ) -> Option<Source> {
        let extensions: &[_] = if boot { &["hs-boot", "lhs-boot"] } else { &["hs", "lhs"] };
        let stem = module.replace('.', "/");
        let mut files = self.component.source_folders.iter().flat_map(|folder| {
            extensions.iter().map(|extension| folder.join(format!("{stem}.{extension}")))
        });
        let file = files.find(|file| is_open(file) || file.is_file()).map(Source::File);
        file.or_else(|| {
            let generated = self.generated_modules().into_iter().find(|(name, _)| *name == module);
            generated.map(|(_, text)| Source::Generated(text))
        })
    }

    /// Stand-ins, of the same types, for the modules that cabal writes.
    pub(crate) fn generated_modules(&self) -> Vec<(Symbol, String)> {
        let Some(package) = &self.package else { return Vec::new() };
        let module = |prefix: &str, body: String| {
            let name = format!("{prefix}_{}", package.name.replace('-', "_"));
            let text = format!(
                "{{-# LANGUAGE NoRebindableSyntax, NoOverloadedLists #-}}\nmodule {name} where\n\
                 import Prelude\nimport Data.Version (Version, makeVersion)\n\
                 version :: Version\nversion = makeVersion {:?}\n{body}",
                package.version.0
            );
            (Symbol::from(&name), text)
        };
        let folders = ["Bin", "Lib", "DynLib", "Data", "Libexec", "Sysconf"]
            .map(|of| format!("get{of}Dir :: IO FilePath\nget{of}Dir = return \".\"\n"));
        let data_file = "getDataFileName :: FilePath -> IO FilePath\ngetDataFileName = return\n";
        let facts = ["name", "synopsis", "copyright", "homepage"]
            .map(|fact| format!("{fact} :: String\n{fact} = \"\"\n"));
        vec![module("Paths", folders.concat() + data_file), module("PackageInfo", facts.concat())]
    }

    /// Whether a component that depends on this library may import its `module`.
    pub fn exposes(&self, module: Symbol) -> bool {
        let Component { exposed_modules, other_modules, .. } = &self.component;
        // hpack exposes all that it finds, unless told otherwise.
        exposed_modules.contains(&module)
            || exposed_modules.is_empty() && !other_modules.contains(&module)
    }

    /// The modules that the component lists, or else those in its source folders.
    pub fn modules(&self) -> Vec<Symbol> {
        let mut modules: Vec<_> = self.component.modules().collect();
        if self.package.as_ref().is_none_or(|package| !package.file.ends_with("package.yaml")) {
            return modules;
        }
        for root in &self.component.source_folders {
            let (mut pending, mut seen) = (vec![root.clone()], 0);
            while let Some(folder) = pending.pop().filter(|_| seen < MAX_LISTED_FILES) {
                for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
                    let path = entry.path();
                    seen += 1;
                    if !entry.file_name().to_string_lossy().starts_with(char::is_uppercase) {
                        continue;
                    } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                        pending.push(path);
                    } else if path.extension().is_some_and(|e| e == "hs" || e == "lhs") {
                        modules.extend(path.strip_prefix(root).map(module_name));
                    }
                }
            }
        }
        modules.sort();
        modules.dedup();
        modules
    }
}
