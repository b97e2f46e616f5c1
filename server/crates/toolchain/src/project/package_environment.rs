//! The packages that GHC sees when no build tool calls it.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Inputs;
use crate::index::{Databases, Unit};
use crate::user_folders::{Xdg, classic, variable};
use crate::{Ghc, Version};

#[derive(Debug, Default)]
pub(crate) struct PackageEnvironment {
    /// Such as the file that `cabal install --lib` writes.
    pub file: Option<PathBuf>,
    /// Earlier ones are preferred.
    pub databases: Vec<PathBuf>,
    /// The lines of the file that expose or hide a package, each as its keyword and its argument.
    choices: Vec<(String, String)>,
}

impl PackageEnvironment {
    pub fn of_databases(databases: Vec<PathBuf>) -> Self {
        Self { databases, ..Self::default() }
    }

    /// For a GHC that is started in `folder`.
    pub fn find(ghc: &Ghc, folder: &Path, inputs: &mut Inputs) -> Self {
        let user = user_folder(&ghc.version).map(|folder| folder.join("package.conf.d"));
        let mut databases: Vec<_> = user.iter().chain([&ghc.global_database]).cloned().collect();
        if let Some(path) = variable("GHC_PACKAGE_PATH") {
            // Only a trailing separator keeps the usual ones, but nothing works without `base`.
            databases.splice(..0, env::split_paths(&path).filter(|folder| folder.is_absolute()));
        }
        let file = Self::file(&ghc.version, folder, inputs);
        let text = file.as_ref().and_then(|file| inputs.read_optional(file)).unwrap_or_default();
        let beside = file.as_deref().and_then(Path::parent).unwrap_or(folder);

        let mut choices = Vec::new();
        for line in text.lines().map(str::trim).filter(|it| !it.is_empty() && !it.starts_with("--"))
        {
            let (keyword, argument) = line.split_once(' ').unwrap_or((line, ""));
            match (keyword, argument.trim()) {
                ("clear-package-db", _) => databases.clear(),
                ("global-package-db", _) => databases.insert(0, ghc.global_database.clone()),
                ("user-package-db", _) => drop(databases.splice(..0, user.clone())),
                ("no-user-package-db", _) => databases.retain(|it| Some(it) != user.as_ref()),
                ("package-db", database) => databases.insert(0, beside.join(database)),
                (id, "") => choices.push(("package-id".into(), id.into())),
                (keyword, argument) => choices.push((keyword.into(), argument.into())),
            }
        }
        Self { file, databases, choices }
    }

    /// The file that a GHC of this version would read.
    pub fn file(compiler: &Version, folder: &Path, inputs: &mut Inputs) -> Option<PathBuf> {
        let named = |name: &Path| Some(user_folder(compiler)?.join("environments").join(name));
        let candidates: Vec<_> = match variable("GHC_ENVIRONMENT") {
            Some(choice) if choice == Path::new("-") => return None,
            Some(choice) => [Some(choice.clone()), named(&choice)].into_iter().flatten().collect(),
            None => {
                let (home, name) =
                    (env::home_dir(), format!(".ghc.environment.{}", platform(compiler)));
                let above = folder.ancestors().take_while(|it| Some(*it) != home.as_deref());
                above.map(|folder| folder.join(&name)).chain(named("default".as_ref())).collect()
            }
        };
        candidates.into_iter().inspect(|file| inputs.watch(file)).find(|file| file.is_file())
    }

    /// The units that the file exposes, which are then the only ones.
    pub fn exposed(&self, databases: &Databases) -> Option<Vec<Arc<Unit>>> {
        self.file.as_ref()?;
        let mut units = Vec::<Arc<Unit>>::new();
        for (keyword, argument) in &self.choices {
            let is_meant = |unit: &Arc<Unit>| {
                unit.name == *argument || format!("{}-{}", unit.name, unit.version) == *argument
            };
            let newest = || databases.all().filter(is_meant).max_by_key(|it| it.version.clone());
            match &**keyword {
                "package-id" => units.extend(databases.by_id(argument)),
                "package" => units.extend(newest()),
                "hide-package" => units.retain(|unit| !is_meant(unit)),
                _ => {}
            }
        }
        Some(units)
    }
}

/// Such as `x86_64-linux-9.6.6`.
fn platform(compiler: &Version) -> String {
    let architecture = if env::consts::ARCH == "x86" { "i386" } else { env::consts::ARCH };
    let system = match env::consts::OS {
        "macos" => "darwin",
        "windows" => "mingw32",
        other => other,
    };
    format!("{architecture}-{system}-{compiler}")
}

/// From 9.2 on, GHC uses the XDG folder unless `~/.ghc` exists.
fn user_folder(compiler: &Version) -> Option<PathBuf> {
    let classic = classic("ghc").filter(|it| it.is_dir() || *compiler < Version(vec![9, 2]));
    Some(classic.or_else(|| Xdg::Data.of("ghc"))?.join(platform(compiler)))
}
