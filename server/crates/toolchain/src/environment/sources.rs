//! Finds the source of a module of the project.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use inhabit_types::Symbol;

use super::{Environment, grammars, hsc};
use crate::modified;
use crate::project::{Component, Unlisted, module_name, read};

/// How many files are looked at to list the modules of a component that does not list them.
const MAX_LISTED_FILES: usize = 10_000;
/// The extensions of the files that cabal has hsc2hs, alex, happy, c2hs or cpphs turn into Haskell.
const PREPROCESSED: [&str; 6] = ["hsc", "x", "y", "ly", "chs", "cpphs"];

/// A module of the project.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    File(PathBuf),
    /// A stand-in for what a build would write, such as a `Paths_` module.
    Generated(String),
}

/// Tells of files that exist only in the editor.
type IsOpen<'a> = &'a dyn Fn(&Path) -> bool;
type Located = Option<(Arc<Environment>, Source)>;

impl Environment {
    /// The source that an import of `module` finds, with the component that it belongs to.
    /// `boot`: its `hs-boot` file.
    pub fn locate(self: &Arc<Self>, module: Symbol, boot: bool, is_open: IsOpen) -> Located {
        let own = self.source(module, boot, is_open).map(|source| (self.clone(), source));
        own.or_else(|| self.locate_in_libraries(module, None, is_open))
    }

    fn locate_in_libraries(&self, name: Symbol, package: Option<&str>, is_open: IsOpen) -> Located {
        self.local_libraries.iter().filter(|library| library.is_in(package)).find_map(|library| {
            let modules = self.component.originals_of(&library.name(), name);
            modules.into_iter().find_map(|module| library.locate_exposed(module, is_open))
        })
    }

    fn locate_exposed(self: &Arc<Self>, module: Symbol, is_open: IsOpen) -> Located {
        let own = |module| Some((self.clone(), self.source(module, false, is_open)?));
        let Some(reexport) = self.component.reexported_modules.iter().find(|it| it.name == module)
        else {
            return self.component.exposes(module).then(|| own(module))?;
        };
        let (original, package) = (reexport.original, reexport.package.as_deref());
        let own = self.is_in(package).then(|| own(original)).flatten();
        own.or_else(|| self.locate_in_libraries(original, package, is_open))
    }

    fn is_in(&self, package: Option<&str>) -> bool {
        package.is_none_or(|name| self.package.as_ref().is_some_and(|own| own.name == name))
    }

    /// Where the component's own `module` is. `boot`: its `hs-boot` file.
    pub fn source(&self, module: Symbol, boot: bool, is_open: IsOpen) -> Option<Source> {
        let extensions: &[_] = if boot { &["hs-boot", "lhs-boot"] } else { &["hs", "lhs"] };
        let file = self.files(module, extensions).find(|file| is_open(file) || file.is_file());
        if file.is_some() || boot {
            return file.map(Source::File);
        }
        if let Some(input) = self.preprocessor_input(module) {
            return self.preprocessed(module, &input);
        }
        let generated = self.generated_modules().into_iter().find(|(name, _)| *name == module);
        generated.map(|(_, text)| Source::Generated(text)).or_else(|| {
            // A custom `Setup.hs` may write any module that the component lists.
            let is_listed = self.component.modules().any(|listed| listed == module);
            is_listed.then(|| self.product(module))?.map(Source::File)
        })
    }

    fn files(&self, module: Symbol, extensions: &[&str]) -> impl Iterator<Item = PathBuf> {
        self.component.source_folders.iter().flat_map(move |folder| {
            extensions.iter().map(move |extension| folder.join(module_path(module, extension)))
        })
    }

    pub(super) fn preprocessor_input(&self, module: Symbol) -> Option<PathBuf> {
        self.files(module, &PREPROCESSED).find(|file| file.is_file())
    }

    /// What the last build made of `input`, unless that has changed since. No preprocessor is run.
    fn preprocessed(&self, module: Symbol, input: &Path) -> Option<Source> {
        let product = self.product(module);
        if product.as_ref().is_some_and(|product| modified(product) >= modified(input)) {
            return product.map(Source::File);
        }
        let stand_in = read(input).ok().and_then(|text| match input.extension()?.to_str()? {
            "hsc" => Some(hsc::stand_in(&text)),
            "x" => grammars::alex_stand_in(&text),
            "y" => grammars::happy_stand_in(&text),
            "cpphs" => Some(format!("{{-# LANGUAGE CPP #-}}\n{text}")),
            _ => None,
        });
        stand_in.map(Source::Generated).or(product.map(Source::File))
    }

    fn product(&self, module: Symbol) -> Option<PathBuf> {
        let (package, file) = (self.package.as_ref()?, module_path(module, "hs"));
        self.surroundings.products.find(package, &self.component, self.compiler(), &file)
    }

    /// Stand-ins, of the same types, for the modules that cabal writes.
    pub(crate) fn generated_modules(&self) -> Vec<(Symbol, String)> {
        let Some(package) = &self.package else { return Vec::new() };
        let module = |prefix: &str, body: String| {
            let name = format!("{prefix}_{}", package.name.replace('-', "_"));
            let text = format!(
                "{{-# LANGUAGE NoRebindableSyntax, NoOverloadedLists #-}}\nmodule {name} where\n\
                 import Prelude\nimport Data.Version (Version, makeVersion)\n\
                 version :: Version\nversion = makeVersion {:?}\n{body}",
                package.version.0
            );
            (Symbol::from(&name), text)
        };
        let folders = ["Bin", "Lib", "DynLib", "Data", "Libexec", "Sysconf"]
            .map(|of| format!("get{of}Dir :: IO FilePath\nget{of}Dir = return \".\"\n"));
        let data_file = "getDataFileName :: FilePath -> IO FilePath\ngetDataFileName = return\n";
        let facts = ["name", "synopsis", "copyright", "homepage"]
            .map(|fact| format!("{fact} :: String\n{fact} = \"\"\n"));
        vec![module("Paths", folders.concat() + data_file), module("PackageInfo", facts.concat())]
    }

    /// The modules that the component lists, and with hpack those in its source folders.
    pub fn modules(&self) -> Vec<Symbol> {
        let mut modules: Vec<_> = self.component.modules().collect();
        if self.component.unlisted_modules != Unlisted::Ignored {
            modules.extend(self.modules_on_disk());
            modules.sort();
            modules.dedup();
        }
        modules
    }

    pub(crate) fn modules_on_disk(&self) -> Vec<Symbol> {
        let is_source = |it: &str| ["hs", "lhs"].contains(&it) || PREPROCESSED.contains(&it);
        let mut modules = Vec::new();
        for root in &self.component.source_folders {
            let (mut pending, mut seen) = (vec![root.clone()], 0);
            while let Some(folder) = pending.pop().filter(|_| seen < MAX_LISTED_FILES) {
                for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
                    let path = entry.path();
                    seen += 1;
                    if !entry.file_name().to_string_lossy().starts_with(char::is_uppercase) {
                        continue;
                    } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                        pending.push(path);
                    } else if path.extension().and_then(|it| it.to_str()).is_some_and(is_source) {
                        modules.extend(path.strip_prefix(root).map(module_name));
                    }
                }
            }
        }
        modules
    }

    /// The files of the component's modules, and its main file.
    pub fn source_files(&self) -> Vec<PathBuf> {
        let modules = self.modules().into_iter();
        let files = modules.filter_map(|it| self.files(it, &["hs", "lhs"]).find(|it| it.is_file()));
        let Component { source_folders, main, .. } = &self.component;
        let main = source_folders.iter().filter_map(|folder| Some(folder.join(main.as_ref()?)));
        files.chain(main.filter(|file| file.is_file()).take(1)).collect()
    }
}

/// `A.B` as `A/B.hs`.
pub(crate) fn module_path(module: Symbol, extension: &str) -> PathBuf {
    format!("{}.{extension}", module.replace('.', "/")).into()
}
