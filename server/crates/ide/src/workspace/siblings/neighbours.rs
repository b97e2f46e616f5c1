//! What the rest of a package tells about likely fills: the names and modules that it uses.

use std::cmp::Reverse;
use std::sync::Arc;

use inhabit_model::{Package, popular_modules};
use inhabit_syntax::ParsedModule;
use inhabit_toolchain::{Environment, Source};
use inhabit_types::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Key, Loader, Node, Sibling, Stored, Urgency, key};
use crate::workspace::view::closure;

/// How much source is read beyond a file's imports, only to learn the package's habits.
const NEIGHBOUR_BYTES: usize = 200 << 10;
/// How much source is read whole. Of the other modules, only the interfaces are read.
const MODEL_BYTES: usize = 600 << 10;
/// However small a module is, finding and opening it costs as much as reading this.
const LEAST_BYTES: usize = 2 << 10;
/// How many of the modules that the package imports elsewhere are offered for import.
const NEIGHBOUR_IMPORTS: usize = 40;

pub struct Neighbours {
    pub importable: Vec<Symbol>,
    pub package: Package,
}

/// The length of the start that two names share.
fn likeness(name: Symbol, other: Symbol) -> usize {
    name.bytes().zip(other.bytes()).take_while(|(a, b)| a == b).count()
}

/// The other modules of the component of `subject`.
fn nearest_first(environment: &Environment, subject: Symbol) -> Vec<Symbol> {
    let mut others = environment.modules();
    others.retain(|&name| name != subject);
    others.sort_by_key(|&name| (Reverse(likeness(name, subject)), name));
    others
}

impl Loader<'_> {
    /// Chooses the modules to learn habits from: the nearest by name, those that `subject` imports,
    /// the rest of its component, and then the project's libraries below it.
    pub(super) fn choose_models(&mut self, environment: &Arc<Environment>, subject: &ParsedModule) {
        if self.models.is_some() {
            return;
        }
        let size = |module| match self.locate(environment, module, false) {
            Some((_, Source::File(file))) => file.metadata().map_or(0, |it| it.len() as usize),
            _ => 0,
        };
        let (mut models, mut bytes) = (FxHashSet::default(), 0);
        let mut take = |modules: &[Symbol], limit: usize| {
            for &module in modules {
                if bytes <= limit && models.insert(module) {
                    bytes += size(module).max(LEAST_BYTES);
                }
            }
        };
        let own = nearest_first(environment, subject.name);
        let imported = subject.imports.iter().map(|import| import.module);
        let imported: Vec<_> =
            imported.filter(|&it| self.locate(environment, it, false).is_some()).collect();
        take(&own, NEIGHBOUR_BYTES);
        take(&imported, MODEL_BYTES);
        take(&own, MODEL_BYTES);
        for library in &environment.with_local_libraries()[1..] {
            take(&nearest_first(library, subject.name), MODEL_BYTES);
        }
        self.models = Some(models);
    }

    /// Gives the helpers about the modules that [`Self::neighbours`] will read.
    pub fn expect_neighbours(&mut self, environment: &Arc<Environment>, subject: &ParsedModule) {
        self.choose_models(environment, subject);
        let (mut texts, mut bytes) = (Vec::new(), 0);
        for name in nearest_first(environment, subject.name) {
            let Some((home, source)) = self.locate(environment, name, false) else { continue };
            let text = self.unread(&home, &key(&home, source, name));
            bytes += text.as_ref().map_or(0, |text| text.0.len()).max(LEAST_BYTES);
            texts.extend(text);
            if bytes > NEIGHBOUR_BYTES {
                break;
            }
        }
        // The cache's word on a module above the subject depends on the subject's saved file.
        let is_above = |(it, _): &Stored| it.imports.contains(&(subject.name, false));
        if self.stored.borrow().values().flatten().any(is_above)
            && let Some((home, source)) = self.locate(environment, subject.name, false)
        {
            texts.extend(self.unread(&home, &key(&home, source, subject.name)));
        }
        self.backlog.ahead.expect(texts, Urgency::Later);
    }

    /// Learns from the modules that `subject` imports, and from the nearest others of its
    /// component. Those others only guide ranking, so they are read again only when they change.
    pub fn neighbours(
        &mut self,
        environment: &Arc<Environment>,
        subject: &ParsedModule,
        imports: &[Arc<Node>],
    ) -> Option<Neighbours> {
        let mut keys: Vec<_> = self.visited.keys().cloned().collect();
        let mut counted: FxHashSet<_> = keys.iter().cloned().collect();
        let mut bytes = 0;
        let mut nearest = nearest_first(environment, subject.name);
        nearest.retain(|&name| self.is_model(name));
        for name in nearest {
            let Some((home, source)) = self.locate(environment, name, false) else { continue };
            let key = key(&home, source, name);
            if counted.contains(&key) {
                continue;
            }
            let is_stale =
                |it: &Sibling| it.usage.is_none() || it.revision != self.revision(&key.0);
            if self.memo.get(&key).is_none_or(is_stale) {
                // They may import the subject, whose file on disk will do for this purpose.
                self.subject = None;
                if self.is_behind || self.load_all(environment, &[(name, false)]).is_none() {
                    break;
                }
            }
            bytes += self.memo.get(&key).map_or(0, |known| self.bytes_below(known, &counted));
            counted.insert(key.clone());
            keys.push(key);
            if bytes > NEIGHBOUR_BYTES {
                break;
            }
        }

        let is_direct = |name: Symbol| imports.iter().any(|node| node.name == name);
        keys.sort_by_cached_key(|&(_, name, _)| {
            (Reverse(likeness(name, subject.name)), !is_direct(name), name)
        });
        let siblings =
            || keys.iter().filter(|key| key.1 != subject.name).filter_map(|key| self.memo.get(key));
        let models = siblings().filter(|sibling| self.is_model(sibling.node.name));
        let package = models.filter_map(|sibling| sibling.usage.clone()).collect();
        let mut imported = FxHashMap::default();
        for sibling in siblings() {
            for &(module, _) in &sibling.imports {
                *imported.entry(module).or_insert(0) += 1;
            }
        }
        let mut imported: Vec<_> = imported.into_iter().collect();
        imported.sort_by_key(|&(module, count)| (Reverse(count), module));
        // An import of a module that is already below the subject cannot close a cycle.
        let below = closure(imports);
        let can_import = |&module: &Symbol| match self.locate(environment, module, false) {
            Some(_) => below.iter().any(|node| node.name == module && !node.is_boot),
            None => environment.libraries.can_import(module),
        };
        let own = subject.imports.iter().map(|import| import.module).filter(can_import);
        let mut popular: Vec<_> = popular_modules().iter().copied().filter(can_import).collect();
        // A name comes from the first module that has it. Others stop passing on those of `base`.
        popular.sort_by_cached_key(|&module| !environment.libraries.is_of_base(module));
        let elsewhere = imported.into_iter().map(|(module, _)| module).filter(can_import);
        let mut importable = Vec::new();
        for module in own.chain(popular).chain(elsewhere.take(NEIGHBOUR_IMPORTS)) {
            if !importable.contains(&module) {
                importable.push(module);
            }
        }
        (!self.interrupt.is_due()).then_some(Neighbours { importable, package })
    }

    /// The size of a module and of those below it that are not `counted`, which reading it costs.
    fn bytes_below(&self, sibling: &Sibling, counted: &FxHashSet<Key>) -> usize {
        let below: FxHashSet<_> = closure(&sibling.node.imports).iter().map(|it| it.name).collect();
        let is_new = |key: &Key| below.contains(&key.1) && !counted.contains(key);
        sibling.bytes.max(LEAST_BYTES)
            + self.memo.iter().filter(|(key, _)| is_new(key)).map(|(_, it)| it.bytes).sum::<usize>()
    }
}
