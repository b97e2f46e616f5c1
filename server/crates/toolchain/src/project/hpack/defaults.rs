//! The files that a `defaults` field names. Those on GitHub are read from hpack's cache.

use std::path::{Path, PathBuf};

use yaml_rust2::Yaml;

use crate::project::yaml::{self, get, items, scalar};
use crate::project::{Inputs, beside};
use crate::user_folders::classic;

/// Defaults may have defaults of their own, and so may form a cycle.
const MAX_FILES: usize = 100;

/// The defaults of `section`, which lies in `file`. Later ones override earlier ones.
pub(super) fn read(section: &Yaml, file: &Path, inputs: &mut Inputs) -> Result<Vec<Yaml>, String> {
    let mut documents = Vec::new();
    let mut pending = files_named(section, file)?;
    while let Some(file) = pending.pop() {
        if documents.len() == MAX_FILES {
            return Err("its defaults form a cycle, or are too many".into());
        }
        let document = yaml::read(&file, inputs);
        let document = document.map_err(|why| format!("its defaults {}: {why}", file.display()))?;
        pending.extend(files_named(&document, &file)?);
        documents.push(document);
    }
    documents.reverse();
    Ok(documents)
}

fn files_named(section: &Yaml, file: &Path) -> Result<Vec<PathBuf>, String> {
    let locate = |defaults: &Yaml| match scalar(get(defaults, "local")) {
        Some(name) => Ok(beside(file, &name)),
        None => downloaded(defaults).filter(|file| file.is_file()).ok_or_else(|| {
            "its defaults from GitHub are not downloaded yet; run hpack or stack once".to_owned()
        }),
    };
    items(get(section, "defaults")).iter().map(locate).collect()
}

/// `owner/repository@ref`, or a mapping with `github`, `ref` and perhaps `path`.
fn downloaded(defaults: &Yaml) -> Option<PathBuf> {
    let field = |name| scalar(get(defaults, name));
    let (repository, reference) = match scalar(defaults) {
        Some(short) => short.split_once('@').map(|(a, b)| (a.to_owned(), b.to_owned()))?,
        None => (field("github")?, field("ref")?),
    };
    let path = field("path").unwrap_or_else(|| ".hpack/defaults.yaml".into());
    Some(classic("hpack")?.join("defaults").join(repository).join(reference).join(path))
}
