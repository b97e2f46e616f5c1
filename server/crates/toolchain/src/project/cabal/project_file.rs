//! Reads `cabal.project`, the files that it imports, and those that go with it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::fields::{self, Entry};
use crate::project::package::dependencies;
use crate::project::settings::{ALL_PACKAGES, Settings, compiler_version};
use crate::project::{Conditions, Inputs};
use crate::{Version, normalised};

pub(crate) struct ProjectFiles<'a> {
    root: &'a Path,
    conditions: Conditions,
    inputs: &'a mut Inputs,
    /// So that a cycle of imports ends.
    seen: Vec<PathBuf>,
    pub settings: Settings,
}

impl<'a> ProjectFiles<'a> {
    /// Later ones override earlier ones. The last two count even without the first.
    pub const NAMES: [&'static str; 3] =
        ["cabal.project", "cabal.project.freeze", "cabal.project.local"];

    pub fn new(root: &'a Path, compiler: &Version, inputs: &'a mut Inputs) -> Self {
        let conditions = Conditions { compiler: compiler.clone(), ..Conditions::default() };
        Self { root, conditions, inputs, seen: Vec::new(), settings: Settings::default() }
    }

    pub fn read(&mut self, file: &Path) {
        let identity = file.canonicalize().unwrap_or_else(|_| file.into());
        if !self.seen.contains(&identity) {
            self.seen.push(identity);
            let text = self.inputs.read_optional(file).unwrap_or_default();
            self.apply(&fields::parse(&text), file.parent().unwrap_or(self.root));
        }
    }

    /// Of the user's configuration, only these bear on which libraries a project gets.
    pub fn apply_user_config(&mut self, entries: &[Entry]) {
        for entry in entries {
            if let Entry::Field { name, value } = entry
                && ["constraint", "package-db"].contains(&&**name)
            {
                self.set(&format!("{name}s"), value);
            }
        }
    }

    /// Imports are relative to `folder`.
    pub fn apply(&mut self, entries: &[Entry], folder: &Path) {
        for entry in self.conditions.decide(entries, &BTreeMap::new()) {
            match entry {
                Entry::Field { name, value } if name == "import" => self.import(value, folder),
                Entry::Field { name, value } => self.set(name, value),
                Entry::Section { name, argument, entries } => match &**name {
                    "package" => self.apply_to_package(argument, entries),
                    "program-options" => self.apply_to_package(ALL_PACKAGES, entries),
                    _ => {}
                },
            }
        }
    }

    fn import(&mut self, location: &str, folder: &Path) {
        if location.contains("://") {
            // Nothing is downloaded here, but cabal keeps its own copy.
            let copy = location.replace('/', "_");
            return self.read(&super::build_folder(self.root).join("src").join(copy));
        }
        let file = normalised(&folder.join(fields::path(location)));
        if !file.exists() {
            self.inputs.note::<()>(&file, Err("it is imported, but does not exist".into()));
        }
        self.read(&file);
    }

    fn set(&mut self, field: &str, value: &str) {
        match field {
            "packages" | "optional-packages" => {
                let patterns = fields::comma_separated(value).flat_map(fields::options);
                self.settings.packages.extend(patterns);
            }
            "constraints" => fields::comma_separated(value).for_each(|it| self.constrain(it)),
            "with-compiler" => self.settings.compiler = compiler_version(value),
            "store-dir" => self.settings.store = Some(self.root.join(fields::path(value))),
            "package-dbs" => {
                for database in fields::words(value) {
                    match &*database {
                        "clear" => self.settings.databases.clear(),
                        "global" | "user" => {}
                        _ => self.settings.databases.push(self.root.join(database)),
                    }
                }
            }
            _ => self.set_for_package(ALL_PACKAGES, field, value),
        }
    }

    fn apply_to_package(&mut self, package: &str, entries: &[Entry]) {
        for entry in entries {
            if let Entry::Field { name, value } = entry {
                self.set_for_package(package, name, value);
            }
        }
    }

    fn set_for_package(&mut self, package: &str, field: &str, value: &str) {
        match field {
            "flags" => {
                for flag in fields::words(value) {
                    let name = flag.trim_start_matches(['+', '-']);
                    self.settings.set_flag(package, name, !flag.starts_with('-'));
                }
            }
            "ghc-options" => self.settings.add_options(package, value),
            _ => {}
        }
    }

    /// `any.text == 2.1`, `text +simdutf -developer` or `text installed`.
    fn constrain(&mut self, constraint: &str) {
        let constraint = constraint.strip_prefix("any.").unwrap_or(constraint);
        // Any other qualifier, as in `setup.Cabal`, is about the tools of a build.
        let qualified = |c: char| ".:".contains(c);
        if constraint.trim_start_matches(fields::is_name_part).starts_with(qualified) {
            return;
        }
        for on in dependencies(constraint) {
            if on.range == "installed" {
                self.settings.from_compiler.push(on.name);
            } else if on.range.starts_with(['=', '<', '>', '^', '(']) {
                self.settings.constraints.push(on);
            } else if !["source", "test", "bench", "-any", "-none"].contains(&&*on.range) {
                self.set_for_package(&on.name, "flags", &on.range);
            }
        }
    }
}
