//! What stack reads, and where it keeps what it has built.

mod build;

use std::path::{Path, PathBuf};

pub(super) use build::Build;
use yaml_rust2::Yaml;

use super::Inputs;
use super::settings::{ALL_PACKAGES, Settings, compiler_version};
use super::yaml::{self, get, items, pairs, scalar};
use crate::user_folders::{Xdg, classic, variable};
use crate::{Version, files_in};

/// The name of a project's file.
pub(super) fn file_name() -> PathBuf {
    variable("STACK_YAML").unwrap_or_else(|| "stack.yaml".into())
}

/// The user's stack.
#[derive(Debug)]
pub(crate) struct Stack {
    root: Option<PathBuf>,
    /// Where it installs compilers. Only the user's configuration counts, never a project's.
    programs: Vec<PathBuf>,
    /// `.stack-work`, which is relative to a project or a package.
    pub work_folder: PathBuf,
}

impl Stack {
    /// `project` is the content of a project's file.
    pub fn find(project: &Yaml, inputs: &mut Inputs) -> Self {
        let uses_xdg = variable("STACK_ROOT").is_none() && variable("STACK_XDG").is_some();
        let (root, configuration) = if uses_xdg {
            (Xdg::Data.of("stack"), Xdg::Config.of("stack"))
        } else {
            let root = variable("STACK_ROOT").or_else(|| classic("stack"));
            (root.clone(), root)
        };
        let file = variable("STACK_CONFIG").or_else(|| Some(configuration?.join("config.yaml")));
        let user = file.and_then(|file| yaml::read(&file, inputs).ok()).unwrap_or(Yaml::Null);
        let path = |document, key| scalar(get(document, key)).map(PathBuf::from);

        let programs = [
            path(&user, "local-programs-path"),
            root.as_ref().map(|root| root.join("programs")),
            variable("LOCALAPPDATA").map(|folder| folder.join("Programs/stack")),
        ];
        let programs = programs.into_iter().flatten().filter(|it| it.is_absolute()).collect();
        let work_folder = variable("STACK_WORK")
            .or_else(|| path(project, "work-dir"))
            .or_else(|| path(&user, "work-dir"))
            .unwrap_or_else(|| ".stack-work".into());
        Self { root, programs, work_folder }
    }

    /// The GHC of this version that stack has installed, if it has.
    pub fn installed_compiler(&self, version: &Version) -> Option<PathBuf> {
        let platforms = self.programs.iter().flat_map(|folder| files_in(folder));
        let installs = platforms.flat_map(|platform| files_in(&platform));
        let suffix = format!("-{version}");
        let ours = installs.filter(|folder| folder.to_string_lossy().ends_with(&suffix));
        let program = format!("bin/ghc{}", std::env::consts::EXE_SUFFIX);
        ours.map(|folder| folder.join(&program)).find(|program| program.is_file())
    }
}

/// What the `stack.yaml` in `root` says.
pub(super) fn settings(document: &Yaml, root: &Path) -> Settings {
    let texts = |key| items(get(document, key)).iter().filter_map(scalar);
    let mut settings = Settings {
        packages: texts("packages").collect(),
        databases: texts("extra-package-dbs").map(|folder| root.join(folder)).collect(),
        compiler: ["compiler", "snapshot", "resolver"]
            .into_iter()
            .find_map(|key| compiler_version(&scalar(get(document, key))?)),
        ..Settings::default()
    };
    if get(document, "packages").is_badvalue() {
        settings.packages.push(".".into());
    }
    for (package, flags) in pairs(get(document, "flags")) {
        for (flag, on) in pairs(flags) {
            settings.set_flag(&package, &flag, on.as_bool() == Some(true));
        }
    }
    for (package, options) in pairs(get(document, "ghc-options")) {
        // `$locals`, `$targets` and `$everything` all cover the project's own packages.
        let package = if package.starts_with('$') { ALL_PACKAGES } else { &package };
        settings.add_options(package, &scalar(options).unwrap_or_default());
    }
    settings
}
