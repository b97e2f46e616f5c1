//! A temporary source folder, with the modules that GHC cannot take as they are on disk.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use inhabit_types::Symbol;
use tempfile::TempDir;

use super::libraries::renamings;
use super::{Unsaved, component_flags};
use crate::environment::module_path;
use crate::{Environment, Source};

#[derive(Debug)]
pub(super) struct Overlay(TempDir);

impl Overlay {
    /// With `adds_flags`, every module is copied, with the flags of its component in a pragma.
    pub fn new(
        all: &[Arc<Environment>],
        unsaved: &[Unsaved],
        adds_flags: bool,
    ) -> io::Result<Self> {
        let overlay = Self(tempfile::Builder::new().prefix("inhabit-").tempdir()?);
        fs::create_dir(overlay.modules())?;
        fs::write(overlay.macros(), version_macros(all))?;

        // Components may share a folder, so one that lists a module has the first claim to it.
        let listed = all.iter().map(|each| (each, each.component.modules().collect()));
        let unlisted = all.iter().map(|each| {
            let mut modules: Vec<_> = unsaved.iter().map(|(module, ..)| *module).collect();
            modules.extend(if adds_flags { each.modules_on_disk() } else { each.modules() });
            (each, modules)
        });
        for (environment, modules) in listed.chain(unlisted) {
            let flags = if adds_flags { component_flags(environment) } else { Vec::new() };
            for module in modules {
                overlay.add_module(environment, module, &flags, unsaved)?;
            }
        }
        for environment in all {
            for (module, text) in environment.generated_modules() {
                if !matches!(environment.source(module, false, &|_| false), Some(Source::File(_))) {
                    overlay.add(module, "hs", text.as_bytes())?;
                }
            }
        }
        // A library that is taken from a build is renamed by its flag instead.
        if all.len() > 1 {
            for (old, new) in all.iter().flat_map(|each| renamings(each).local) {
                let alias = format!(
                    "{{-# LANGUAGE NoImplicitPrelude #-}}\nmodule {new} (module {old}) where\nimport {old}\n"
                );
                overlay.add(new, "hs", alias.as_bytes())?;
            }
        }
        Ok(overlay)
    }

    pub fn modules(&self) -> PathBuf {
        self.0.path().join("modules")
    }

    /// The path and the text of each of its files.
    pub fn contents(&self) -> io::Result<BTreeMap<PathBuf, Vec<u8>>> {
        let (mut files, mut folders) = (BTreeMap::new(), vec![PathBuf::new()]);
        while let Some(folder) = folders.pop() {
            for entry in fs::read_dir(self.0.path().join(&folder))? {
                let entry = entry?;
                match folder.join(entry.file_name()) {
                    path if entry.file_type()?.is_dir() => folders.push(path),
                    path => drop(files.insert(path, fs::read(entry.path())?)),
                }
            }
        }
        Ok(files)
    }

    pub fn macros(&self) -> PathBuf {
        self.0.path().join("macros.h")
    }

    fn add_module(
        &self,
        environment: &Environment,
        module: Symbol,
        flags: &[String],
        unsaved: &[Unsaved],
    ) -> io::Result<()> {
        let buffer = |file: &Path| unsaved.iter().find(|(_, it, _)| *it == file).map(|it| it.2);
        let find = |boot| match environment.source(module, boot, &|it| buffer(it).is_some()) {
            Some(Source::File(file)) => Some(file),
            _ => None,
        };
        let is_as_on_disk = |file: &PathBuf| {
            let mut folders = environment.component.source_folders.iter();
            let name = module_path(module, extension(file));
            buffer(file).is_none() && folders.any(|folder| folder.join(&name) == *file)
        };
        // GHC looks for a boot file beside its module, so the two are copied together.
        let files: Vec<_> = [false, true].into_iter().filter_map(find).collect();
        if flags.is_empty() && files.iter().all(is_as_on_disk) {
            return Ok(());
        }
        for file in files {
            let text = buffer(&file).map_or_else(|| fs::read(&file), |text| Ok(text.into()));
            // GHC says so itself if it needs a file that cannot be read.
            let Ok(text) = text else { continue };
            let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&text);
            // Its `#include`s lie beside the original.
            let beside = file.parent().map(|folder| format!("-I{}", folder.display()));
            let flags: Vec<_> = flags.iter().cloned().chain(beside).collect();
            self.add(
                module,
                extension(&file),
                &[preamble(&flags, &file).as_bytes(), text].concat(),
            )?;
        }
        Ok(())
    }

    /// The first text for a module stays.
    fn add(&self, module: Symbol, extension: &str, text: &[u8]) -> io::Result<()> {
        let path = self.modules().join(module_path(module, extension));
        // A project file can call a module anything, such as `/etc/x`.
        if path.exists() || !path.starts_with(self.modules()) {
            return Ok(());
        }
        fs::create_dir_all(path.parent().expect("it lies in the overlay"))?;
        fs::write(path, text)
    }
}

fn extension(file: &Path) -> &str {
    file.extension().and_then(|extension| extension.to_str()).unwrap_or("hs")
}

/// A pragma with `flags`, after which GHC and its preprocessor count lines as those of `file`.
pub(super) fn preamble(flags: &[String], file: &Path) -> String {
    if flags.is_empty() {
        return String::new();
    }
    let quoted = |text: &str| {
        let escaped = text.replace('\\', "\\\\").replace('"', "\\\"");
        format!("\"{}\"", escaped.replace(char::is_control, " "))
    };
    let flags: Vec<_> = flags.iter().map(|flag| quoted(flag)).collect();
    let mark = if extension(file).starts_with("lhs") { "> " } else { "" };
    let name = quoted(&file.to_string_lossy());
    format!("{mark}{{-# OPTIONS_GHC {} #-}}\n\n#line 1 {name}\n", flags.join(" "))
}

/// What cabal defines for the project's packages. GHC does so only for installed ones.
fn version_macros(all: &[Arc<Environment>]) -> String {
    let mut macros = String::new();
    for package in all.iter().filter_map(|each| each.package.as_ref()) {
        let name = package.name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let (version, [x, y, z]) = (&package.version, [0, 1, 2].map(|it| package.version.part(it)));
        macros += &format!(
            "#ifndef CURRENT_PACKAGE_VERSION\n#define CURRENT_PACKAGE_VERSION \"{version}\"\n#endif\n\
             #ifndef VERSION_{name}\n#define VERSION_{name} \"{version}\"\n\
             #define MIN_VERSION_{name}(a,b,c) ((a)<{x} || (a)=={x} && ((b)<{y} || (b)=={y} && (c)<={z}))\n\
             #endif\n"
        );
    }
    macros
}
