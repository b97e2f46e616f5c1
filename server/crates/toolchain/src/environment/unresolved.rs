//! Says why an import was not found, and what to do about it.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use inhabit_types::Symbol;

use super::{Environment, Source, Surroundings};
use crate::index::Unit;
use crate::project::Tool;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unresolved {
    pub module: Symbol,
    /// A clause, such as "its package, `split`, is not a dependency".
    pub why: String,
    /// A sentence.
    pub remedy: String,
}

impl fmt::Display for Unresolved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Cannot find `{}`: {}. {}", self.module, self.why, self.remedy)
    }
}

/// Why, and the remedy.
type Cause = (String, String);

impl Surroundings {
    /// What gets a project's missing dependencies.
    pub fn how_to_install(&self) -> String {
        if self.why_no_ghc.is_some() {
            return "Install GHC with GHCup, or name it with --ghc or the setting `ghc`.".into();
        }
        match (&self.absent_compiler, self.tool) {
            (_, Tool::Stack) => "Run `stack build --test --only-dependencies`.".into(),
            (Some(version), _) => format!(
                "Install GHC {version}, which the project is set up for, or run `cabal build all`."
            ),
            _ => "Run `cabal build all --enable-tests --only-dependencies`.".into(),
        }
    }

    fn how_to_build(&self) -> String {
        format!("Run `{}`.", self.tool.build_command())
    }
}

impl Environment {
    /// Whether an import of `module` leads to a source or to a package. It starts no GHC.
    pub fn can_find(self: &Arc<Self>, module: Symbol) -> bool {
        self.locate(module, false, &|_| false).is_some()
            || self.with_local_libraries().iter().any(|each| each.libraries.has(module))
            || self.libraries.built_in.has_module(module)
    }

    /// For a module whose interface could not be had.
    pub fn explain(self: &Arc<Self>, module: Symbol) -> Unresolved {
        let (why, remedy) = (self.unreadable(module))
            .or_else(|| self.unwritten(module))
            .or_else(|| self.kept_back(module))
            .or_else(|| self.elsewhere_in_project(module))
            .or_else(|| self.not_depended_on(module))
            .or_else(|| self.not_installed())
            .unwrap_or_else(|| self.unknown());
        Unresolved { module, why, remedy }
    }

    fn unreadable(self: &Arc<Self>, module: Symbol) -> Option<Cause> {
        if let Some((_, Source::File(file))) = self.locate(module, false, &|_| false) {
            let why = format!("{} cannot be read, or imports this module", file.display());
            return Some((why, "Save it as UTF-8, or break the cycle of imports.".into()));
        }
        let has_it = |unit: &&Arc<Unit>| unit.importable_modules().any(|it| it == module);
        let unit = self.libraries.units.iter().find(has_it)?;
        self.libraries.can_import(module).then(|| {
            let why = format!("it is in `{}`, but could not be indexed", unit.name);
            (why, "Rebuild that package, or name the GHC that built it.".into())
        })
    }

    /// The project has the module, but not as Haskell.
    fn unwritten(self: &Arc<Self>, module: Symbol) -> Option<Cause> {
        let build = self.surroundings.how_to_build();
        let exposing = self.local_libraries.iter().filter(|it| it.component.exposes(module));
        let mut homes =
            exposing.chain([self]).filter(|it| it.source(module, false, &|_| false).is_none());
        homes.find_map(|home| match home.preprocessor_input(module) {
            Some(file) => Some((format!("{} is not built yet", file.display()), build.clone())),
            None => home.component.modules().any(|listed| listed == module).then(|| {
                let why = format!("{} lists it, but it has no file", home.description());
                (why, format!("Create the file, unless a build generates it. {build}"))
            }),
        })
    }

    /// A dependency has the module, but does not let this component import it.
    fn kept_back(&self, module: Symbol) -> Option<Cause> {
        let installed = self.libraries.units.iter();
        let installed = installed.filter(|unit| unit.importable_modules().any(|it| it == module));
        let has_it = |it: &&Arc<Self>| it.source(module, false, &|_| false).is_some();
        let library = self.local_libraries.iter().find(has_it);
        if let Some(library) = library.filter(|library| !library.component.exposes(module)) {
            let remedy = format!("Add it to `exposed-modules` in {}.", library.description());
            return Some((format!("`{}` does not expose it", library.name()), remedy));
        }
        let name =
            installed.map(|unit| unit.name.clone()).chain(library.map(|it| it.name())).next();
        let why = format!("a mixin hides or renames this module of `{}`", name?);
        Some((why, format!("Change `mixins` in {}.", self.description())))
    }

    fn elsewhere_in_project(&self, module: Symbol) -> Option<Cause> {
        let file = super::module_path(module, "hs");
        self.surroundings.packages.iter().find_map(|package| {
            let (home, folder) = package.components.iter().find_map(|component| {
                let mut folders = component.source_folders.iter();
                Some((component, folders.find(|folder| folder.join(&file).is_file())?))
            })?;
            if self.package.is_none() || home.kind != "library" {
                let why = format!("it is in {}, which is not searched", folder.display());
                return Some((why, "Add that to the source folders of this component.".into()));
            }
            Some(self.not_a_dependency(&package.name_of(home)))
        })
    }

    fn not_depended_on(&self, module: Symbol) -> Option<Cause> {
        let mut units = self.surroundings.databases.all();
        let unit = units.find(|unit| unit.importable_modules().any(|it| it == module))?;
        if let Some(used) = self.libraries.units.iter().find(|used| used.name == unit.name) {
            let why =
                format!("`{}` has it in {}, but not in {}", unit.name, unit.version, used.version);
            return Some((why, "Ask for a version that has it, and build again.".into()));
        }
        Some(self.not_a_dependency(&unit.name))
    }

    fn not_a_dependency(&self, name: &str) -> Cause {
        let Some(package) = &self.package else {
            return (
                format!("GHC does not expose its package, `{name}`"),
                self.how_to_expose(name),
            );
        };
        let field =
            if package.file.ends_with("package.yaml") { "dependencies" } else { "build-depends" };
        let remedy = format!("Add `{name}` to `{field}` in {}.", self.description());
        (format!("its package, `{name}`, is not a dependency"), remedy)
    }

    fn not_installed(&self) -> Option<Cause> {
        let why = match &self.surroundings.why_no_ghc {
            Some(why) => format!("only the built-in packages are known, since {why}"),
            None if self.missing.is_empty() => return None,
            None => format!("these dependencies are not installed: {}", self.missing.join(", ")),
        };
        Some((why, self.surroundings.how_to_install()))
    }

    fn unknown(&self) -> Cause {
        let why = "neither a source folder nor an installed package has it".into();
        let remedy = match &self.package {
            Some(_) => format!(
                "Check its name, or add its package to {}. {}",
                self.description(),
                self.surroundings.how_to_build()
            ),
            None => format!("Check its name. {}", self.how_to_expose("PACKAGE")),
        };
        (why, remedy)
    }

    fn how_to_expose(&self, package: &str) -> String {
        match self.surroundings.tool {
            Tool::Stack => format!("Run the script once with `--package {package}`."),
            _ => format!(
                "This file is in no component: list its folder in a package, \
                 or run `cabal install --lib {package}`."
            ),
        }
    }

    /// The name of the file that describes the component.
    fn description(&self) -> String {
        let file = self.package.as_ref().map_or(Path::new(""), |package| &package.file);
        file.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }
}
