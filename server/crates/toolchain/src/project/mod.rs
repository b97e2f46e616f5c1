//! Finds and reads the project around a file. Nothing here starts a process.

mod builds;
pub mod hpack;
mod package;
#[cfg(test)]
mod tests;
mod yaml;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

pub(crate) use builds::Plan;
use builds::{StackBuild, cabal_databases, compiler_version};
pub(crate) use package::module_name;
pub use package::{Component, Conditions, Dependency, Mixin, Package};

use crate::fields::{self, Entry};
use crate::{Version, files_in, normalised};

/// The largest project file that is read.
const MAX_BYTES: u64 = 4 << 20;

#[derive(Debug, Default)]
pub struct Project {
    pub root: PathBuf,
    /// `cabal.project` or `stack.yaml`; none for a lone package.
    pub file: Option<PathBuf>,
    pub package_files: Vec<PathBuf>,
    /// What could not be read, each with its file.
    pub problems: Vec<String>,
    flags: BTreeMap<(String, String), bool>,
    wanted_compiler: Option<Version>,
    store: Option<PathBuf>,
    pub(crate) plan: Option<Plan>,
    stack: Option<StackBuild>,
}

/// The description of the nearest package at or above `folder`.
pub fn package_file_above(folder: &Path) -> Option<PathBuf> {
    folder.ancestors().find_map(package_file_in)
}

/// A `.cabal` file, unless hpack has yet to bring it up to date.
fn package_file_in(folder: &Path) -> Option<PathBuf> {
    let is_cabal =
        |file: &PathBuf| file.extension().is_some_and(|e| e == "cabal") && file.is_file();
    let entries = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path());
    let cabal = entries.filter(is_cabal).min();
    let yaml = Some(folder.join("package.yaml")).filter(|file| file.is_file());
    let modified = |file: &PathBuf| file.metadata().ok()?.modified().ok();
    yaml.into_iter().chain(cabal).max_by_key(modified)
}

fn read(file: &Path) -> Result<String, String> {
    let metadata = file.metadata().map_err(|error| error.to_string())?;
    if !metadata.is_file() || metadata.len() > MAX_BYTES {
        return Err(format!("it is not a file of at most {} MB", MAX_BYTES >> 20));
    }
    let bytes = fs::read(file).map_err(|error| error.to_string())?;
    if bytes.contains(&0) {
        return Err("it has zero bytes, as UTF-16 does; save it as UTF-8".into());
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// The items of a `packages` field, with one group of alternatives such as `{a,b}/` spelled out.
fn package_patterns(value: &str) -> Vec<String> {
    let expand = |item: String| {
        let parts =
            item.split_once('{').and_then(|(before, rest)| Some((before, rest.split_once('}')?)));
        match parts {
            Some((before, (group, after))) => {
                group.split(',').map(|one| [before, one, after].concat()).collect()
            }
            None => vec![item],
        }
    };
    fields::comma_separated(value).flat_map(fields::options).flat_map(expand).collect()
}

impl Project {
    /// The nearest project that lists this package, or else the package alone.
    pub fn around(package_file: &Path) -> Self {
        let folder = package_file.parent().unwrap_or(package_file);
        let mut problems = Vec::new();
        for root in folder.ancestors() {
            let mut project = Self::at(root);
            problems.append(&mut project.problems);
            if project.package_files.iter().any(|file| file.parent() == Some(folder)) {
                return Self { problems, ..project };
            }
        }
        let mut alone = Self { root: folder.into(), problems, ..Self::default() };
        alone.package_files.push(package_file.into());
        alone.read_plan();
        alone
    }

    /// The project whose file lies in `root`. It has no packages if there is none.
    pub fn at(root: &Path) -> Self {
        let mut project = Self { root: root.into(), ..Self::default() };
        let (cabal, stack) = (root.join("cabal.project"), root.join("stack.yaml"));
        // Many projects have both files, and what was built tells which one is in use.
        let stack_is_used = root.join(".stack-work").is_dir() && !Plan::file(root).is_file();
        if stack.is_file() && (stack_is_used || !cabal.is_file()) {
            project.read_stack(&stack);
            project.file = Some(stack);
        } else if cabal.is_file() {
            project.read_cabal(&cabal, 0);
            project.read_cabal(&root.join("cabal.project.local"), 0);
            project.file = Some(cabal);
        } else {
            return project;
        }
        if project.stack.is_none() {
            project.read_plan();
        }
        project
    }

    fn note<T>(&mut self, file: &Path, result: Result<T, String>) -> Option<T> {
        result.map_err(|why| self.problems.push(format!("{}: {why}", file.display()))).ok()
    }

    fn set_flag(&mut self, package: &str, flag: &str, on: bool) {
        self.flags.insert((package.to_lowercase(), flag.to_lowercase()), on);
    }

    fn read_plan(&mut self) {
        let Some(plan) = Plan::read(&self.root) else { return };
        plan.flags().for_each(|(package, flag, on)| self.set_flag(package, flag, on));
        self.plan = Some(plan);
    }

    fn read_stack(&mut self, file: &Path) {
        self.stack = StackBuild::find(&self.root);
        let Some(document) = self.note(file, read(file).and_then(|text| yaml::load(&text))) else {
            return;
        };
        let listed = yaml::items(&document["packages"]).iter().filter_map(yaml::scalar);
        let default = document["packages"].is_badvalue().then(|| ".".to_owned());
        listed.chain(default).for_each(|pattern| self.add_packages(&pattern));
        for (package, flags) in yaml::pairs(&document["flags"]) {
            for (flag, on) in yaml::pairs(flags) {
                self.set_flag(&package, &flag, on.as_bool() == Some(true));
            }
        }
    }

    fn read_cabal(&mut self, file: &Path, imports_deep: usize) {
        if !file.exists() || imports_deep > 4 {
            return;
        }
        let Some(text) = self.note(file, read(file)) else { return };
        let entries = fields::parse(&text);
        for entry in &entries {
            if let Entry::Field { name, value } = entry
                && name == "import"
            {
                self.read_cabal(&file.with_file_name(value), imports_deep + 1);
            }
        }
        // The compiler is not chosen yet, so conditions see the one that is assumed without it.
        let compiler = crate::index::BuiltIn::get().compiler.clone();
        let conditions = Conditions { compiler, ..Conditions::default() };
        for entry in conditions.flatten(&entries, &BTreeMap::new(), &BTreeMap::new()) {
            match entry {
                Entry::Field { name, value } => self.set_cabal_field(name, value),
                Entry::Section { name, argument, entries } if name == "package" => {
                    self.set_cabal_flags(argument, fields::value(entries, "flags").unwrap_or(""));
                }
                Entry::Section { .. } => {}
            }
        }
    }

    fn set_cabal_field(&mut self, name: &str, value: &str) {
        match name {
            "packages" | "optional-packages" => {
                package_patterns(value).iter().for_each(|pattern| self.add_packages(pattern));
            }
            "flags" => self.set_cabal_flags("*", value),
            "constraints" => {
                for constraint in fields::comma_separated(value) {
                    let (package, rest) =
                        constraint.split_once(char::is_whitespace).unwrap_or_default();
                    if rest.trim_start().starts_with(['+', '-']) {
                        self.set_cabal_flags(package.trim_start_matches("any."), rest);
                    }
                }
            }
            "with-compiler" => self.wanted_compiler = compiler_version(value),
            "store-dir" => self.store = Some(self.root.join(value)),
            _ => {}
        }
    }

    fn set_cabal_flags(&mut self, package: &str, list: &str) {
        for flag in fields::words(list) {
            self.set_flag(package, flag.trim_start_matches(['+', '-']), !flag.starts_with('-'));
        }
    }

    /// `pattern` names folders or `.cabal` files, and may have a `*` in each of its parts.
    fn add_packages(&mut self, pattern: &str) {
        let mut paths = vec![self.root.clone()];
        for part in Path::new(pattern) {
            let text = part.to_string_lossy();
            paths = match text.split_once('*') {
                None => paths.iter().map(|path| normalised(&path.join(part))).collect(),
                Some((prefix, suffix)) => {
                    let matches = |path: &PathBuf| {
                        let name = path.file_name().unwrap_or_default().to_string_lossy();
                        name.starts_with(prefix) && name.ends_with(suffix.trim_start_matches('*'))
                    };
                    paths.iter().flat_map(|path| files_in(path)).filter(matches).collect()
                }
            };
        }
        for path in paths {
            let is_cabal = path.extension().is_some_and(|extension| extension == "cabal");
            let folder = if is_cabal && path.is_file() { path.parent() } else { Some(&*path) };
            let file = folder.and_then(package_file_in);
            self.package_files.extend(file.filter(|file| !self.package_files.contains(file)));
        }
    }

    /// Reads the packages, with their conditionals decided for this compiler.
    pub fn read_packages(&mut self, compiler: &Version) -> Vec<Package> {
        let conditions = Conditions { compiler: compiler.clone(), flags: self.flags.clone() };
        let mut packages = Vec::new();
        for file in self.package_files.clone() {
            let entries = read(&file).and_then(|text| {
                let is_yaml = file.ends_with("package.yaml");
                if is_yaml { hpack::outline(&text) } else { Ok(fields::parse(&text)) }
            });
            let entries = self.note(&file, entries);
            packages.extend(entries.map(|all| Package::from_entries(&file, &all, &conditions)));
        }
        packages
    }

    /// The programs that may be the project's GHC, best first. None lies in the workspace.
    pub fn compilers(&self) -> Vec<PathBuf> {
        let version = (self.stack.as_ref().map(|stack| stack.compiler.clone()))
            .or_else(|| self.wanted_compiler.clone())
            .or_else(|| self.plan.as_ref()?.compiler());
        let by_stack = self.stack.as_ref().and_then(StackBuild::installed_compiler);
        let versioned = version.map(|version| PathBuf::from(format!("ghc-{version}")));
        by_stack.into_iter().chain(versioned).chain(["ghc".into()]).collect()
    }

    /// The package databases beside the compiler's own.
    pub fn databases(&self, compiler: &Version) -> Vec<PathBuf> {
        let all = match &self.stack {
            Some(stack) if stack.compiler == *compiler => stack.databases.clone(),
            _ => cabal_databases(compiler, self.store.clone()),
        };
        all.into_iter().filter(|folder| folder.is_dir()).collect()
    }

    pub fn is_built_by_stack(&self) -> bool {
        self.file.as_ref().is_some_and(|file| file.ends_with("stack.yaml"))
    }

    /// The files whose change, arrival or removal may change the project.
    pub fn sources(&self) -> Vec<PathBuf> {
        let names = ["cabal.project", "cabal.project.local", "stack.yaml", ".stack-work/install"];
        let own = names.map(|name| self.root.join(name)).into_iter();
        own.chain([Plan::file(&self.root)]).chain(self.package_files.clone()).collect()
    }
}
