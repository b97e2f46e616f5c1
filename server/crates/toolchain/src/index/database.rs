//! GHC's package databases, read from their registration files.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use inhabit_types::Symbol;
use serde::{Deserialize, Serialize};

use crate::{Version, fields};

/// One installed library.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Unit {
    pub id: String,
    /// `package`, or `package:library` for a sub-library.
    pub name: String,
    pub version: Version,
    /// GHC sees it without a `-package` flag.
    pub exposed: bool,
    pub exposed_modules: Vec<Symbol>,
    pub hidden_modules: Vec<Symbol>,
    pub reexports: Vec<Reexport>,
    /// Ids of units.
    pub depends: Vec<String>,
    pub import_folders: Vec<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reexport {
    pub name: Symbol,
    pub unit: String,
    pub original: Symbol,
}

impl Unit {
    /// Reads a registration. `root` is the folder that holds its database.
    pub fn parse(text: &str, root: &Path) -> Option<Self> {
        let entries = fields::parse(text);
        let field = |name| fields::value(&entries, name);
        let list = |name| fields::words(field(name).unwrap_or_default());
        let mut unit = Self {
            id: field("id")?.to_owned(),
            name: match (field("package-name"), field("lib-name")) {
                (Some(package), Some(library)) => format!("{package}:{library}"),
                _ => field("name")?.to_owned(),
            },
            version: Version::parse(field("version")?)?,
            exposed: field("exposed").is_some_and(|value| value.eq_ignore_ascii_case("true")),
            hidden_modules: list("hidden-modules").iter().map(Symbol::from).collect(),
            depends: list("depends"),
            ..Self::default()
        };
        for folder in list("import-dirs") {
            let below = ["${pkgroot}", "$topdir"].iter().find_map(|var| folder.strip_prefix(var));
            let folder = below.map_or(&*folder, |rest| rest.trim_start_matches(['/', '\\']));
            unit.import_folders.push(root.join(folder));
        }
        let modules = list("exposed-modules");
        let mut modules = modules.iter().peekable();
        while let Some(name) = modules.next().map(Symbol::from) {
            if modules.next_if(|word| *word == "from").is_some() {
                let (origin, original) = modules.next()?.rsplit_once(':')?;
                unit.reexports.push(Reexport {
                    name,
                    unit: origin.into(),
                    original: original.into(),
                });
            } else {
                unit.exposed_modules.push(name);
            }
        }
        Some(unit)
    }

    /// The modules that can be imported from it, its re-exports included.
    pub(crate) fn importable_modules(&self) -> impl Iterator<Item = Symbol> {
        self.exposed_modules.iter().copied().chain(self.reexports.iter().map(|it| it.name))
    }

    pub(crate) fn interface_file(&self, module: Symbol) -> Option<PathBuf> {
        let stem = module.replace('.', "/");
        let files = self.import_folders.iter().flat_map(|folder| {
            ["hi", "dyn_hi"].map(|extension| folder.join(format!("{stem}.{extension}")))
        });
        files.into_iter().find(|file| file.is_file())
    }
}

/// A stack of databases. A store holds thousands of registrations, so each is read only when its
/// file's name suggests it, or when nothing else answers.
#[derive(Debug, Default)]
pub struct Databases {
    pub folders: Vec<PathBuf>,
    registrations: Vec<Registration>,
}

#[derive(Debug)]
struct Registration {
    path: PathBuf,
    stem: String,
    unit: OnceLock<Option<Arc<Unit>>>,
}

impl Registration {
    fn unit(&self) -> Option<Arc<Unit>> {
        let read = || {
            let text = fs::read(&self.path).ok()?;
            Unit::parse(&String::from_utf8_lossy(&text), self.path.parent()?.parent()?)
        };
        self.unit.get_or_init(|| read().map(Arc::new)).clone()
    }
}

impl Databases {
    /// Earlier folders are preferred.
    pub fn open(folders: Vec<PathBuf>) -> Self {
        let files = folders.iter().flat_map(|folder| crate::files_in(folder));
        let registrations = files
            .filter_map(|path| {
                let stem = path.file_name()?.to_str()?.strip_suffix(".conf")?.to_owned();
                Some(Registration { path, stem, unit: OnceLock::new() })
            })
            .collect();
        Self { folders, registrations }
    }

    pub fn all(&self) -> impl Iterator<Item = Arc<Unit>> {
        self.registrations.iter().filter_map(Registration::unit)
    }

    fn likely(&self, test: impl Fn(&str) -> bool) -> impl Iterator<Item = Arc<Unit>> {
        self.registrations.iter().filter(move |r| test(&r.stem)).filter_map(Registration::unit)
    }

    pub fn by_id(&self, id: &str) -> Option<Arc<Unit>> {
        self.likely(|stem| id.starts_with(stem)).chain(self.all()).find(|unit| unit.id == id)
    }

    /// The units called `name`, in the order of their databases.
    pub fn by_name(&self, name: &str) -> Vec<Arc<Unit>> {
        let package = name.split(':').next().unwrap_or(name);
        // On macOS cabal drops the vowels from the names in its store.
        let short = package.replace(['a', 'e', 'i', 'o', 'u'], "");
        // On Windows it cuts a long name to 13 characters and `_`.
        let cut = format!("{package:.13}_");
        let likely =
            self.likely(|stem| [package, &short, &cut].iter().any(|it| stem.starts_with(it)));
        let units: Vec<_> = likely.filter(|unit| unit.name == name).collect();
        if units.is_empty() { self.all().filter(|unit| unit.name == name).collect() } else { units }
    }

    /// The units that are registered in `folder` or below it.
    pub(crate) fn below(&self, folder: &Path) -> impl Iterator<Item = Arc<Unit>> {
        let below = self.registrations.iter().filter(move |it| it.path.starts_with(folder));
        below.filter_map(Registration::unit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_a_registration() {
        let text = "name: z-p-z-l\npackage-name: p\nlib-name: l\nversion: 1.2\nid: p-1.2-x\n\
                    exposed-modules:\n  A, B from q-1:C,\n  D\nhidden-modules: E F\n\
                    import-dirs: \"${pkgroot}/a b\" /c\ndepends:\n  q-1 base-4";
        let unit = Unit::parse(text, Path::new("/root")).unwrap();
        assert_eq!(unit.name, "p:l");
        assert_eq!(unit.exposed_modules, ["A", "D"]);
        let reexport = Reexport { name: "B".into(), unit: "q-1".into(), original: "C".into() };
        assert_eq!(unit.reexports, [reexport]);
        assert_eq!(unit.import_folders, [Path::new("/root/a b"), Path::new("/c")]);
        assert_eq!(unit.depends, ["q-1", "base-4"]);
    }
}
