//! A project together with its compiler and package databases.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::cache::file_stamp;
use crate::index::{BuiltIn, Databases, Libraries, Unit};
use crate::project::{Component, Dependency, Package, Project};
use crate::{Environment, Ghc, GhcError};

#[derive(Debug)]
pub struct Setup {
    /// It has no packages for files outside any.
    pub project: Project,
    pub packages: Vec<Arc<Package>>,
    pub ghc: Result<Arc<Ghc>, GhcError>,
    pub databases: Databases,
    /// By package and component.
    environments: FxHashMap<(usize, usize), Arc<Environment>>,
    stamps: Vec<(PathBuf, String)>,
}

impl Setup {
    pub(crate) fn new(mut project: Project, ghc: Result<Arc<Ghc>, GhcError>) -> Self {
        let compiler = ghc.as_ref().map_or(&BuiltIn::get().compiler, |ghc| &ghc.version);
        let mut folders = Vec::new();
        if let Ok(ghc) = &ghc {
            let is_loose = project.package_files.is_empty();
            folders.extend(if is_loose { Vec::new() } else { project.databases(compiler) });
            folders.push(ghc.global_database.clone());
        }
        let watched = project.sources().into_iter().chain(folders.clone());
        let stamps = watched.map(|path| (path.clone(), file_stamp(&path))).collect();
        let packages = project.read_packages(compiler).into_iter().map(Arc::new).collect();
        let databases = Databases::open(folders);
        Self { project, packages, ghc, databases, environments: FxHashMap::default(), stamps }
    }

    /// Whether no project file and no database has changed since it was read.
    pub(crate) fn is_current(&self) -> bool {
        self.stamps.iter().all(|(path, stamp)| file_stamp(path) == *stamp)
    }

    /// The environment of a component, by its index and that of its package.
    pub fn environment(&mut self, package: usize, component: usize) -> Arc<Environment> {
        self.build((package, component), &mut Vec::new())
    }

    /// `above` holds the components that wait for this one, so that a cycle ends.
    fn build(&mut self, key: (usize, usize), above: &mut Vec<(usize, usize)>) -> Arc<Environment> {
        if let Some(known) = self.environments.get(&key) {
            return known.clone();
        }
        let package = self.packages[key.0].clone();
        let component = package.components[key.1].clone();
        let (mut local_libraries, mut units, mut missing) = (Vec::new(), Vec::new(), Vec::new());
        above.push(key);
        for dependency in &component.dependencies {
            if let Some(library) = self.local_library(&package, &dependency.name) {
                if !above.contains(&library) {
                    local_libraries.push(self.build(library, above));
                }
            } else if let Some(unit) = self.installed(dependency) {
                if !units.iter().any(|known: &Arc<Unit>| known.name == unit.name) {
                    units.push(unit);
                }
            } else if !missing.contains(&dependency.name) {
                missing.push(dependency.name.clone());
            }
        }
        above.pop();
        let environment = Arc::new(Environment {
            package: Some(package),
            local_libraries,
            missing,
            ..self.with_units(component, units)
        });
        self.environments.insert(key, environment.clone());
        environment
    }

    /// For a file outside any package, which sees what GHC exposes by default.
    pub(crate) fn loose_environment(&self, folder: &Path) -> Environment {
        let mut units: Vec<_> = match self.ghc {
            Ok(_) => self.databases.all().filter(|unit| unit.exposed).collect(),
            Err(_) => BuiltIn::get().units.clone(),
        };
        units.sort_by(|a, b| a.name.cmp(&b.name).then(b.version.cmp(&a.version)));
        units.dedup_by(|a, b| a.name == b.name);
        self.with_units(
            Component { source_folders: vec![folder.into()], ..Component::default() },
            units,
        )
    }

    fn with_units(&self, component: Component, units: Vec<Arc<Unit>>) -> Environment {
        let ghc = self.ghc.as_ref().ok();
        let by_id = |id: &str| match ghc {
            Some(_) => self.databases.by_id(id),
            None => BuiltIn::get().units.iter().find(|unit| unit.id == id).cloned(),
        };
        Environment {
            package: None,
            libraries: Arc::new(Libraries::new(ghc, units, &component, &by_id)),
            component,
            local_libraries: Vec::new(),
            missing: Vec::new(),
            ghc: ghc.cloned(),
            databases: self.databases.folders.clone(),
        }
    }

    /// Before cabal 3.4, a package names its own sub-libraries without the prefix.
    fn local_library(&self, from: &Package, name: &str) -> Option<(usize, usize)> {
        let find = |package: &str, library: &str| {
            let index = self.packages.iter().position(|known| known.name == package)?;
            let is_it = |it: &Component| it.kind == "library" && it.name == library;
            Some((index, self.packages[index].components.iter().position(is_it)?))
        };
        let (package, library) = name.split_once(':').unwrap_or((name, ""));
        find(&from.name, name).or_else(|| find(package, library))
    }

    /// What the last build used; else one in range, from the first database that has one.
    fn installed(&self, dependency: &Dependency) -> Option<Arc<Unit>> {
        if self.ghc.is_err() {
            return BuiltIn::get().units.iter().find(|unit| unit.name == dependency.name).cloned();
        }
        let plan = self.project.plan.as_ref();
        let merit = |unit: &Arc<Unit>| {
            let planned = plan.is_some_and(|plan| plan.uses(&unit.id));
            // A stack snapshot has one version of a package, which hides the compiler's.
            let version = (!self.project.is_built_by_stack()).then(|| unit.version.clone());
            (planned, unit.version.within(&dependency.range), version)
        };
        self.databases.by_name(&dependency.name).into_iter().rev().max_by_key(merit)
    }
}
