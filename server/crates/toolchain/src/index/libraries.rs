//! The installed modules that one component can reach.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use inhabit_types::{Interface, Modules, Symbol, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::indexer::{Indexer, Indexing, Installed, Progress};
use super::{BuiltIn, Unit};
use crate::Ghc;
use crate::project::Component;

#[derive(Clone, Debug)]
enum Origin {
    BuiltIn(Symbol),
    Installed(Installed),
}

#[derive(Debug)]
pub struct Libraries {
    pub(crate) built_in: &'static BuiltIn,
    /// The units that the component depends on directly.
    pub units: Vec<Arc<Unit>>,
    /// Those and all that they depend on.
    pub closure: Vec<Arc<Unit>>,
    origins: FxHashMap<Symbol, Origin>,
    importable: FxHashSet<Symbol>,
    /// The compiler's `base` is not the built-in one, and is not indexed yet. Names from the two
    /// do not mix, so until then the built-in index answers alone.
    base_is_pending: AtomicBool,
}

impl Libraries {
    /// Without `ghc`, `units` are those of `built_in`.
    pub(crate) fn new(
        built_in: &'static BuiltIn,
        ghc: Option<&Arc<Ghc>>,
        units: Vec<Arc<Unit>>,
        component: &Component,
        by_id: &dyn Fn(&str) -> Option<Arc<Unit>>,
    ) -> Self {
        let mut closure = units.clone();
        let mut seen: FxHashSet<_> = units.iter().map(|unit| unit.id.clone()).collect();
        let mut next = 0;
        while let Some(unit) = closure.get(next).cloned() {
            let new = unit.depends.iter().filter(|id| seen.insert((*id).clone()));
            closure.extend(new.filter_map(|id| by_id(id)));
            next += 1;
        }
        let origin = |unit: &Arc<Unit>, module| match ghc {
            Some(ghc) if !built_in.covers(&ghc.version, unit) => Origin::Installed(Installed {
                ghc: ghc.clone(),
                unit: unit.clone(),
                module,
                is_volatile: false,
            }),
            _ => Origin::BuiltIn(module),
        };

        let mut origins = FxHashMap::default();
        for unit in &units {
            let own = unit.exposed_modules.iter().map(|&module| (module, origin(unit, module)));
            let reexported = unit.reexports.iter().filter_map(|reexport| {
                Some((reexport.name, origin(&by_id(&reexport.unit)?, reexport.original)))
            });
            for (module, origin) in own.chain(reexported) {
                for name in component.names_of(&unit.name, module) {
                    origins.entry(name).or_insert_with(|| origin.clone());
                }
            }
        }
        let importable = origins.keys().copied().collect();
        for unit in &closure {
            for &module in unit.exposed_modules.iter().chain(&unit.hidden_modules) {
                origins.entry(module).or_insert_with(|| origin(unit, module));
            }
        }
        let base_is_pending = matches!(origins.get(&prelude()), Some(Origin::Installed(_))).into();
        Self { built_in, units, closure, origins, importable, base_is_pending }
    }

    /// Only a module of the workspace, from its interface `file`.
    pub(crate) fn of_build(ghc: &Arc<Ghc>, file: &Path, module: Symbol) -> Option<Self> {
        let folder = file.ancestors().nth(module.split('.').count())?;
        let (id, name) = ("last-build".into(), "the last build".into());
        let unit =
            Arc::new(Unit { id, name, import_folders: vec![folder.into()], ..Unit::default() });
        unit.interface_file(module).filter(|found| found == file)?;
        let installed = Installed { ghc: ghc.clone(), unit, module, is_volatile: true };
        let origins = [(module, Origin::Installed(installed))].into_iter().collect();
        let built_in = BuiltIn::closest_to(Some(ghc));
        let empty = Self::new(built_in, None, Vec::new(), &Component::default(), &|_| None);
        Some(Self { origins, ..empty })
    }

    /// Lets `name` import `original`, which a library of the project re-exports from `its` own
    /// dependencies.
    pub(crate) fn add_reexport(&mut self, name: Symbol, its: &Self, original: Symbol) {
        if !its.can_import(original) || !self.importable.insert(name) {
            return;
        }
        self.origins.insert(name, its.origins[&original].clone());
        for (&module, origin) in &its.origins {
            self.origins.entry(module).or_insert_with(|| origin.clone());
        }
    }

    /// Whether an import of `module` would find it in a direct dependency.
    pub fn can_import(&self, module: Symbol) -> bool {
        self.importable.contains(&module)
    }

    pub fn is_of_base(&self, module: Symbol) -> bool {
        let base = self.units.iter().find(|unit| unit.name == "base");
        base.is_some_and(|it| it.importable_modules().any(|own| own == module))
    }

    pub fn has(&self, module: Symbol) -> bool {
        self.origins.contains_key(&module)
    }

    /// Gets ready for a file with these imports: at once, or in the background.
    pub fn prepare(self: &Arc<Self>, indexer: &Indexer, imports: &[Symbol], progress: Progress) {
        if matches!(indexer.indexing, Indexing::Wait) {
            self.index(indexer, imports, progress, &AtomicBool::new(false));
        } else if !self.missing(indexer, imports).is_empty() {
            indexer.want(self, imports);
        }
    }

    /// Has another thread read `modules` and the homes of their exports, as far as that needs no GHC.
    pub fn read_ahead(self: &Arc<Self>, indexer: &Arc<Indexer>, modules: Vec<Symbol>) {
        let (libraries, indexer) = (self.clone(), indexer.clone());
        let read = move || {
            let at_hand = |module| libraries.at_hand(&indexer, libraries.origins.get(&module)?);
            let mut seen = FxHashSet::default();
            for interface in modules.into_iter().filter_map(at_hand) {
                let homes = interface.exports.iter().map(|export| export.name.module);
                homes.filter(|&home| seen.insert(home)).for_each(|home| drop(at_hand(home)));
            }
        };
        // If no thread can start, each is read when it is needed.
        drop(std::thread::Builder::new().spawn(read));
    }

    fn at_hand(&self, indexer: &Indexer, origin: &Origin) -> Option<Arc<Interface>> {
        match origin {
            Origin::BuiltIn(module) => self.built_in.interface(*module),
            Origin::Installed(installed) => indexer.known(installed)?,
        }
    }

    pub(super) fn index(
        &self,
        indexer: &Indexer,
        imports: &[Symbol],
        progress: Progress,
        cancel: &AtomicBool,
    ) {
        let mut done = 0;
        while let missing = self.missing(indexer, imports)
            && !missing.is_empty()
            && !cancel.load(Ordering::Relaxed)
        {
            indexer.load_all(&missing, done, progress, cancel);
            done += missing.len();
        }
    }

    /// What GHC has yet to be asked for, as far as can be told now: the imports, their orphan
    /// modules, the homes of their exports, and the homes of the types of those.
    fn missing(&self, indexer: &Indexer, imports: &[Symbol]) -> Vec<Installed> {
        let (mut missing, mut visited) = (Vec::new(), FxHashMap::default());
        let mut visit = |module| {
            let load = || {
                let Origin::Installed(installed) = self.origins.get(&module)? else { return None };
                indexer.known(installed).unwrap_or_else(|| {
                    missing.push(installed.clone());
                    None
                })
            };
            visited.entry(module).or_insert_with(load).clone()
        };
        let base = self.base_is_pending.load(Ordering::Acquire).then(prelude);
        let mut base_works = false;
        for &import in imports.iter().chain(&base) {
            let Some(interface) = visit(import) else { continue };
            base_works |= Some(import) == base;
            interface.orphan_modules.iter().for_each(|&module| drop(visit(module)));
            let names: FxHashSet<_> = interface.exports.iter().map(|export| export.name).collect();
            let homes: FxHashSet<_> = names.iter().map(|name| name.module).collect();
            let homes: Vec<_> = homes.into_iter().filter_map(&mut visit).collect();
            let values = homes.iter().flat_map(|home| &home.values);
            for value in values.filter(|value| names.contains(&value.name)) {
                for ty in value.scheme.context.iter().chain([&value.scheme.body]) {
                    ty.walk(&mut |part| {
                        if let Type::Con(name) = part {
                            visit(name.module);
                        }
                    });
                }
            }
        }
        if base_works && missing.is_empty() {
            self.base_is_pending.store(false, Ordering::Release);
        }
        missing
    }

    /// The modules that have been indexed without some of their declarations, and how many those
    /// are. It starts no GHC.
    pub fn unread(&self, indexer: &Indexer) -> Vec<(Symbol, usize)> {
        let indexed = self.origins.values().filter_map(|it| self.at_hand(indexer, it));
        indexed.map(|it| (it.module, it.unread())).filter(|(_, count)| *count > 0).collect()
    }

    pub fn interface(
        self: &Arc<Self>,
        indexer: &Indexer,
        module: Symbol,
    ) -> Option<Arc<Interface>> {
        if self.base_is_pending.load(Ordering::Acquire) {
            return self.built_in.interface(module);
        }
        match self.origins.get(&module) {
            Some(Origin::BuiltIn(module)) => self.built_in.interface(*module),
            Some(Origin::Installed(installed)) => {
                indexer.known(installed).unwrap_or_else(|| match indexer.indexing {
                    Indexing::Wait => indexer.wait_for(installed),
                    Indexing::Background(_) => {
                        indexer.want(self, &[module]);
                        None
                    }
                })
            }
            // The dependency may just not be listed or installed yet.
            None => self.built_in.interface(module),
        }
    }
}

fn prelude() -> Symbol {
    "Prelude".into()
}
