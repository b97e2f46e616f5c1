//! Finds and reads the project around a file. Nothing here starts a process.

mod cabal;
mod glob;
pub mod hpack;
mod inputs;
mod package;
mod package_environment;
mod products;
mod script;
mod settings;
mod stack;
#[cfg(test)]
mod tests;
mod yaml;

use std::fs;
use std::path::{Path, PathBuf};

use cabal::{Plan, ProjectFiles, UserConfig};
pub use inputs::Inputs;
pub(crate) use inputs::read;
pub(crate) use package::module_name;
pub use package::{Component, Conditions, Dependency, Mixin, Package, ReexportedModule, Unlisted};
pub(crate) use package_environment::PackageEnvironment;
pub(crate) use products::Products;
pub(crate) use script::Script;
use settings::Settings;
use stack::{Build, Stack};
use yaml_rust2::Yaml;

use crate::fields::{self, Entry};
use crate::index::BuiltIn;
use crate::{Ghc, Version, modified};

/// Gives the version of the first of these programs that is installed.
pub type CompilerFinder<'a> = &'a dyn Fn(&[PathBuf]) -> Option<Version>;

#[derive(Debug, Default)]
pub struct Project {
    pub root: PathBuf,
    /// `cabal.project` or `stack.yaml`; none for a lone package.
    pub file: Option<PathBuf>,
    pub package_files: Vec<PathBuf>,
    pub inputs: Inputs,
    pub(crate) settings: Settings,
    builder: Builder,
    /// A cabal script, with the fields of its executable.
    script: Option<(PathBuf, Vec<Entry>)>,
}

#[derive(Debug, Default)]
enum Builder {
    #[default]
    Ghc,
    Cabal(UserConfig, Option<Plan>),
    Stack(Stack, Option<Build>),
}

/// What builds a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Ghc,
    Cabal,
    Stack,
}

impl Tool {
    pub(crate) fn build_command(self) -> &'static str {
        if self == Self::Stack { "stack build" } else { "cabal build all" }
    }
}

/// The description of the nearest package at or above `folder`.
pub fn package_file_above(folder: &Path) -> Option<PathBuf> {
    folder.ancestors().find_map(package_file_in)
}

/// A `.cabal` file, unless hpack has yet to bring it up to date.
fn package_file_in(folder: &Path) -> Option<PathBuf> {
    let yaml = Some(folder.join("package.yaml")).filter(|file| file.is_file());
    yaml.into_iter().chain(cabal_file_in(folder)).max_by_key(|file| modified(file))
}

fn cabal_file_in(folder: &Path) -> Option<PathBuf> {
    let entries = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path());
    entries.filter(|file| is_cabal_file(file)).min()
}

fn is_cabal_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "cabal") && path.is_file()
}

/// The path `name`, as `file` means it.
fn beside(file: &Path, name: &str) -> PathBuf {
    file.parent().unwrap_or(file).join(name)
}

impl Project {
    /// The nearest project that lists this package, or else the package alone.
    pub fn around(package_file: &Path, find: CompilerFinder) -> Self {
        let folder = package_file.parent().unwrap_or(package_file);
        let mut inputs = Inputs::default();
        let listing = folder.ancestors().find_map(|root| {
            let mut project = Self::at(root, find);
            inputs.absorb(std::mem::take(&mut project.inputs));
            let lists_it = project.package_files.iter().any(|file| file.parent() == Some(folder));
            lists_it.then_some(project)
        });
        let mut project = listing.unwrap_or_else(|| {
            let alone = Self::of_cabal(folder, find, |files| {
                ProjectFiles::NAMES[1..].iter().for_each(|name| files.read(&folder.join(name)));
            });
            Self { package_files: vec![package_file.into()], ..alone }
        });
        project.inputs.absorb(inputs);
        project
    }

    /// The project whose file lies in `root`. It has no packages if there is none.
    pub fn at(root: &Path, find: CompilerFinder) -> Self {
        let (cabal_file, stack_file) = (root.join("cabal.project"), root.join(stack::file_name()));
        let mut inputs = Inputs::default();
        [&cabal_file, &stack_file].iter().for_each(|file| inputs.watch(file));
        let by_stack = stack_file.is_file().then(|| Self::of_stack(root, stack_file));
        let mut project = match by_stack {
            Some(project) if project.prefers_stack(cabal_file.is_file()) => project,
            by_stack => {
                // A first build by stack changes the choice.
                inputs.absorb(by_stack.map(|it| it.inputs.without_problems()).unwrap_or_default());
                if cabal_file.is_file() {
                    let project = Self::of_cabal(root, find, |files| {
                        ProjectFiles::NAMES.iter().for_each(|name| files.read(&root.join(name)));
                    });
                    Self { file: Some(cabal_file), ..project }
                } else {
                    Self::without_packages(root)
                }
            }
        };
        project.inputs.absorb(inputs);
        project
    }

    /// For files in `folder` that only GHC builds.
    pub(crate) fn without_packages(folder: &Path) -> Self {
        Self { root: folder.into(), ..Self::default() }
    }

    pub(crate) fn of_script(file: &Path, script: &Script, find: CompilerFinder) -> Self {
        let folder = file.parent().unwrap_or(file);
        match script {
            Script::Cabal { executable, project } => {
                let mut project = Self::of_cabal(folder, find, |it| it.apply(project, folder));
                project.script = Some((file.into(), executable.clone()));
                project
            }
            Script::Stack { packages, compiler } => {
                let mut project = Self::without_packages(folder);
                let stack = Stack::find(&Yaml::Null, &mut project.inputs);
                let build =
                    Build::of_script(&stack, packages, compiler.as_ref(), &mut project.inputs);
                project.settings.compiler = compiler.clone();
                Self { builder: Builder::Stack(stack, build), ..project }
            }
        }
    }

    fn of_stack(root: &Path, file: PathBuf) -> Self {
        let mut inputs = Inputs::default();
        let document = yaml::read(&file, &mut inputs);
        let document = inputs.note(&file, document).unwrap_or(Yaml::Null);
        let settings = stack::settings(&document, root);
        let stack = Stack::find(&document, &mut inputs);
        let build = Build::of_project(&stack, root, settings.compiler.as_ref(), &mut inputs);
        inputs.watch(&Plan::file(root));
        let project = Self::new(root, Builder::Stack(stack, build), settings, inputs);
        Self { file: Some(file), ..project }
    }

    /// Many projects have the files of both tools, and the last build tells which is in use.
    fn prefers_stack(&self, has_cabal_project: bool) -> bool {
        let Builder::Stack(stack, build) = &self.builder else { return false };
        let by_stack = match build {
            Some(build) => build.databases.iter().filter_map(|it| modified(it)).max(),
            None => modified(&self.root.join(&stack.work_folder)),
        };
        match (by_stack, modified(&Plan::file(&self.root))) {
            (None, None) => !has_cabal_project,
            (by_stack, by_cabal) => by_stack > by_cabal,
        }
    }

    /// The files both choose the compiler and have conditions on it, so `read` may run twice.
    fn of_cabal(root: &Path, find: CompilerFinder, read: impl Fn(&mut ProjectFiles)) -> Self {
        let read_for = |compiler: &Version| {
            let mut inputs = Inputs::default();
            inputs.watch(&Plan::file(root));
            let (user, plan) = (UserConfig::read(&mut inputs), Plan::read(root));
            let mut files = ProjectFiles::new(root, compiler, &mut inputs);
            files.apply_user_config(&user.entries);
            read(&mut files);
            let mut settings = files.settings;
            for (package, flag, on) in plan.iter().flat_map(Plan::flags) {
                settings.set_flag_unless_set(package, flag, on);
            }
            Self::new(root, Builder::Cabal(user, plan), settings, inputs)
        };
        let assumed = &BuiltIn::get().compiler;
        let project = read_for(assumed);
        match find(&project.compilers()) {
            Some(compiler) if compiler != *assumed => read_for(&compiler),
            _ => project,
        }
    }

    fn new(root: &Path, builder: Builder, settings: Settings, inputs: Inputs) -> Self {
        let mut package_files = Vec::new();
        for path in settings.packages.iter().flat_map(|pattern| glob::expand(root, pattern)) {
            let folder = if is_cabal_file(&path) { path.parent() } else { Some(&*path) };
            let file = folder.and_then(package_file_in);
            package_files.extend(file.filter(|file| !package_files.contains(file)));
        }
        Self { root: root.into(), package_files, inputs, settings, builder, ..Self::default() }
    }

    /// Reads the packages, with their conditionals decided for this compiler. A script is last.
    pub fn read_packages(&mut self, compiler: &Version) -> Vec<Package> {
        let flags = self.settings.flags.clone();
        let conditions = Conditions { compiler: compiler.clone(), flags };
        let mut packages = Vec::new();
        for file in &self.package_files {
            let entries = outline(file, &mut self.inputs);
            packages.extend(entries.map(|all| Package::from_entries(file, &all, &conditions)));
        }
        packages.extend(self.script.iter().map(|(file, it)| Package::of_script(file, it)));
        for package in &mut packages {
            for component in &mut package.components {
                component.options.extend(self.settings.options_of(&package.name));
            }
        }
        packages
    }

    pub fn tool(&self) -> Tool {
        match self.builder {
            Builder::Ghc => Tool::Ghc,
            Builder::Cabal(..) => Tool::Cabal,
            Builder::Stack(..) => Tool::Stack,
        }
    }

    /// The version of GHC that the project asks for, or else that of its last build.
    pub fn wanted_compiler(&self) -> Option<Version> {
        self.settings.compiler.clone().or_else(|| match &self.builder {
            Builder::Ghc => None,
            Builder::Cabal(_, plan) => plan.as_ref()?.compiler(),
            Builder::Stack(_, build) => build.as_ref()?.compiler.clone(),
        })
    }

    /// The programs that may be the project's GHC, best first. The workspace names none by path.
    pub fn compilers(&self) -> Vec<PathBuf> {
        let version = self.wanted_compiler();
        let versioned = version.as_ref().map(|version| format!("ghc-{version}").into());
        let preferred = match &self.builder {
            Builder::Ghc => [None, None],
            Builder::Cabal(user, _) if self.settings.compiler.is_some() => {
                [versioned, user.compiler()]
            }
            Builder::Cabal(user, _) => [user.compiler(), versioned],
            Builder::Stack(stack, _) => {
                [version.and_then(|version| stack.installed_compiler(&version)), versioned]
            }
        };
        preferred.into_iter().flatten().chain(["ghc".into()]).collect()
    }

    /// The packages that `ghc` is given for this project. The databases need not exist.
    pub(crate) fn package_environment(&mut self, ghc: &Ghc) -> PackageEnvironment {
        let compiler = &ghc.version;
        let mut all = match &self.builder {
            Builder::Ghc => return PackageEnvironment::find(ghc, &self.root, &mut self.inputs),
            Builder::Stack(_, Some(build)) if build.suits(compiler) => build.databases.clone(),
            Builder::Cabal(user, _) => {
                cabal::databases(&self.root, user, &self.settings, compiler, &mut self.inputs)
            }
            // Until stack has built anything, what cabal has built is the best there is.
            Builder::Stack(..) => {
                let user = UserConfig::read(&mut self.inputs);
                cabal::databases(&self.root, &user, &self.settings, compiler, &mut self.inputs)
            }
        };
        all.extend(self.settings.databases.iter().rev().cloned());
        all.push(ghc.global_database.clone());
        PackageEnvironment::of_databases(all)
    }

    /// Whether cabal's last build used the unit with this id.
    pub(crate) fn has_planned(&self, unit: &str) -> bool {
        matches!(&self.builder, Builder::Cabal(_, Some(plan)) if plan.uses(unit))
    }

    pub(crate) fn products(&self) -> Products {
        match &self.builder {
            Builder::Stack(stack, _) => Products::Stack(stack.work_folder.clone()),
            _ => Products::Cabal(cabal::build_folder(&self.root)),
        }
    }
}

/// The entries of a package's description. With hpack, the `.cabal` file counts only while it is
/// newer than all that it is made from, or if that cannot be read.
fn outline(file: &Path, inputs: &mut Inputs) -> Option<Vec<Entry>> {
    let (yaml, mut sources) = (file.with_file_name("package.yaml"), Inputs::default());
    inputs.watch(&yaml);
    let cabal = file.parent().and_then(cabal_file_in);
    let from_yaml = yaml.is_file().then(|| hpack::read(&yaml, &mut sources));
    let is_due = cabal.as_ref().is_none_or(|cabal| sources.has_newer_than(cabal));
    inputs.absorb(sources);
    let from_yaml = from_yaml.filter(|_| is_due).and_then(|entries| inputs.note(&yaml, entries));
    let from_cabal = cabal.and_then(|cabal| inputs.read_optional(&cabal));
    from_yaml.or_else(|| Some(fields::parse(&from_cabal?)))
}
