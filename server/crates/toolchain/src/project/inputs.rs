//! Reads project files, and remembers them so that a change to any is noticed.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::cache::file_stamp;
use crate::files_in;

/// The largest project file that is read.
const MAX_BYTES: u64 = 4 << 20;

#[derive(Debug, Default)]
pub struct Inputs {
    /// What could not be read, each with its file.
    pub problems: Vec<String>,
    stamps: BTreeMap<PathBuf, String>,
}

impl Inputs {
    /// Whether nothing that was watched has changed, come or gone.
    pub(crate) fn is_current(&self) -> bool {
        self.stamps.iter().all(|(path, stamp)| file_stamp(path) == *stamp)
    }

    /// `path` need not exist.
    pub(crate) fn watch(&mut self, path: &Path) {
        self.stamps.entry(path.into()).or_insert_with(|| file_stamp(path));
    }

    /// Only for folders that tools write: an editor changes a source folder with each save.
    pub(crate) fn list(&mut self, folder: &Path) -> Vec<PathBuf> {
        self.watch(folder);
        files_in(folder)
    }

    pub(crate) fn read(&mut self, file: &Path) -> Result<String, String> {
        self.watch(file);
        read(file)
    }

    /// A file that is absent is no problem.
    pub(crate) fn read_optional(&mut self, file: &Path) -> Option<String> {
        let text = self.read(file);
        if file.exists() { self.note(file, text) } else { None }
    }

    pub(crate) fn note<T>(&mut self, file: &Path, result: Result<T, String>) -> Option<T> {
        result.map_err(|why| self.add_problem(format!("{}: {why}", file.display()))).ok()
    }

    fn add_problem(&mut self, problem: String) {
        if !self.problems.contains(&problem) {
            self.problems.push(problem);
        }
    }

    /// Whether a file that was read here is newer than `file`.
    pub(crate) fn has_newer_than(&self, file: &Path) -> bool {
        self.stamps.keys().any(|path| crate::modified(path) > crate::modified(file))
    }

    pub(crate) fn without_problems(self) -> Self {
        Self { problems: Vec::new(), ..self }
    }

    pub(crate) fn absorb(&mut self, other: Self) {
        other.problems.into_iter().for_each(|problem| self.add_problem(problem));
        for (path, stamp) in other.stamps {
            self.stamps.entry(path).or_insert(stamp);
        }
    }
}

pub(crate) fn read(file: &Path) -> Result<String, String> {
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
