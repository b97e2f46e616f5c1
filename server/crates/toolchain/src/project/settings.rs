//! What a project's files say, in terms that cabal and stack share.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::Dependency;
use crate::{Version, fields};

pub(super) const ALL_PACKAGES: &str = "*";

#[derive(Debug, Default)]
pub(crate) struct Settings {
    /// Globs for the folders or `.cabal` files of the project's packages.
    pub packages: Vec<String>,
    /// By package and flag, in lower case.
    pub flags: BTreeMap<(String, String), bool>,
    /// Options of GHC, each with the package that it is for.
    pub options: Vec<(String, String)>,
    pub constraints: Vec<Dependency>,
    /// The packages that have to be the compiler's own.
    pub from_compiler: Vec<String>,
    pub compiler: Option<Version>,
    pub store: Option<PathBuf>,
    /// Further package databases; later ones are preferred.
    pub databases: Vec<PathBuf>,
}

impl Settings {
    pub fn set_flag(&mut self, package: &str, flag: &str, on: bool) {
        self.flags.insert((package.to_lowercase(), flag.to_lowercase()), on);
    }

    /// For what the solver chose, which the project's files may since have overruled.
    pub fn set_flag_unless_set(&mut self, package: &str, flag: &str, on: bool) {
        let is_set = |of: &str| self.flags.contains_key(&(of.to_lowercase(), flag.to_lowercase()));
        if !is_set(package) && !is_set(ALL_PACKAGES) {
            self.set_flag(package, flag, on);
        }
    }

    pub fn add_options(&mut self, package: &str, options: &str) {
        let options = fields::options(options).into_iter();
        self.options.extend(options.map(|option| (package.to_owned(), option)));
    }

    pub fn options_of<'a>(&'a self, package: &'a str) -> impl Iterator<Item = String> {
        let applies = move |(of, _): &&(String, String)| of == package || of == ALL_PACKAGES;
        self.options.iter().filter(applies).map(|(_, option)| option.clone())
    }
}

/// `ghc-9.6.2` as its version. Of a path only that counts, or a workspace could name any program.
pub(super) fn compiler_version(program: &str) -> Option<Version> {
    let name = program.trim_matches('"').rsplit(['/', '\\']).next()?;
    Version::parse(name.strip_prefix("ghc-")?.trim_end_matches(".exe"))
}
