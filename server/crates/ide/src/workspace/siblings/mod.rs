//! The other modules of the project, read from source and remembered until they change.

mod neighbours;
mod portions;
mod read_ahead;

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use inhabit_model::Usage;
use inhabit_syntax::{Interrupt, ParseOptions, ParsedModule, imported_modules};
use inhabit_toolchain::cache::file_stamp;
use inhabit_toolchain::index::Progress;
use inhabit_toolchain::siblings::{SiblingCache, StoredSibling, digest};
use inhabit_toolchain::{Environment, Source, Toolchain};
use inhabit_types::{Interface, Summary, Symbol, summarise};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::portions::Backlog;
use self::portions::SPEED_OF_THE_CACHE;
use self::read_ahead::{Text, Urgency};
use super::splices::{BuildStamp, build_of};
use super::view::View;
use super::{Buffers, Refusal, is_literate, parse_options, read_source};

/// A module's interface with those below it. It keeps its address for as long as none of them
/// changes, so an edit to a function's body leaves the modules above it alone.
pub(super) struct Node {
    /// As it is imported.
    pub name: Symbol,
    pub is_boot: bool,
    pub interface: Arc<Interface>,
    pub imports: Vec<Arc<Node>>,
    /// Of all of that. Unlike the address, it means the same after a restart.
    digest: u64,
}

fn digest_of(nodes: &[Arc<Node>]) -> u64 {
    digest(nodes.iter().map(|node| node.digest).collect::<Vec<_>>())
}

pub(super) fn same_nodes(left: &[Arc<Node>], right: &[Arc<Node>]) -> bool {
    left.iter().map(Arc::as_ptr).eq(right.iter().map(Arc::as_ptr))
}

/// A source, the name that it is imported by, and the component that it is read for.
type Key = (Source, Symbol, Vec<String>);

pub(super) type Memo = FxHashMap<Key, Sibling>;

#[derive(Clone, PartialEq)]
enum Revision {
    Text(Arc<str>),
    Disk(String),
}

pub(super) struct Sibling {
    environment: Arc<Environment>,
    revision: Revision,
    generation: u64,
    build_stamp: BuildStamp,
    /// It was loaded for an import, and not only for its habits.
    was_needed: bool,
    /// Each with whether it is a `SOURCE` import.
    imports: Vec<(Symbol, bool)>,
    bytes: usize,
    /// `None` if only its interface was read.
    usage: Option<Arc<Usage>>,
    node: Arc<Node>,
}

/// Brings the memo up to date for one analysis. Its methods give `None` once interrupted, or
/// once the portion is spent.
pub(super) struct Loader<'a> {
    toolchain: &'a Arc<Toolchain>,
    memo: &'a mut Memo,
    buffers: &'a Buffers,
    interrupt: &'a Interrupt,
    progress: Progress<'a>,
    generation: u64,
    backlog: &'a mut Backlog,
    /// What is left of this portion, in bytes of source.
    allowance: usize,
    is_behind: bool,
    /// `None` while a module is being loaded, so that an import cycle ends, or if it is unreadable.
    visited: FxHashMap<Key, Option<Arc<Node>>>,
    /// The file under analysis, which only a cycle can lead back to. `None` once its imports are loaded.
    subject: Option<Source>,
    /// The modules that are read whole, to learn the package's habits from.
    models: Option<FxHashSet<Symbol>>,
    /// Many modules have the same imports, and each look-up asks for several files.
    located: RefCell<FxHashMap<(*const Environment, Symbol, bool), Located>>,
    /// The installed modules that have been asked for.
    prepared: FxHashSet<(*const Environment, Symbol)>,
    caches: RefCell<FxHashMap<*const Environment, Rc<SiblingCache>>>,
    /// What was read from those caches ahead of its turn.
    stored: RefCell<FxHashMap<Key, Option<Stored>>>,
}

type Stored = (StoredSibling, Option<Arc<Usage>>);

/// A source, with the component that it belongs to.
type Located = Option<(Arc<Environment>, Source)>;

/// What is read from a module's source, or from the cache.
struct Reading {
    interface: Arc<Interface>,
    imports: Vec<(Symbol, bool)>,
    nodes: Vec<Arc<Node>>,
    bytes: usize,
    usage: Option<Arc<Usage>>,
    build_stamp: BuildStamp,
}

fn key(environment: &Environment, source: Source, name: Symbol) -> Key {
    let component = &environment.component;
    (source, name, vec![component.kind.clone(), component.name.clone()])
}

fn imports(module: &ParsedModule) -> Vec<(Symbol, bool)> {
    let written = module.imports.iter().map(|import| (import.module, import.source));
    // A package may have a `Prelude` of its own.
    let implicit = module.extensions.has("ImplicitPrelude").then(|| ("Prelude".into(), false));
    written.chain(implicit).collect()
}

impl<'a> Loader<'a> {
    pub fn new(
        toolchain: &'a Arc<Toolchain>,
        memo: &'a mut Memo,
        buffers: &'a Buffers,
        interrupt: &'a Interrupt,
        progress: Progress<'a>,
        (backlog, portion): (&'a mut Backlog, usize),
    ) -> Self {
        Self {
            toolchain,
            memo,
            buffers,
            interrupt,
            progress,
            generation: toolchain.indexer.generation(),
            allowance: backlog.allowance(portion),
            backlog,
            is_behind: false,
            visited: FxHashMap::default(),
            subject: None,
            models: None,
            located: RefCell::default(),
            prepared: FxHashSet::default(),
            caches: RefCell::default(),
            stored: RefCell::default(),
        }
    }

    /// Loads what the file under analysis imports.
    pub fn imports_of(
        &mut self,
        environment: &Arc<Environment>,
        path: &Path,
        module: &ParsedModule,
    ) -> Option<Vec<Arc<Node>>> {
        self.subject = Some(Source::File(path.into()));
        self.choose_models(environment, module);
        let imports = imports(module);
        let nodes =
            self.load_all(environment, &imports).or_else(|| self.so_far(environment, &imports))?;
        self.prepare(environment, &imports, &nodes);
        Some(nodes)
    }

    fn prepare(
        &mut self,
        environment: &Arc<Environment>,
        imports: &[(Symbol, bool)],
        local: &[Arc<Node>],
    ) {
        let modules = imports.iter().map(|(module, _)| *module);
        let installed = modules.filter(|&module| local.iter().all(|node| node.name != module));
        let new: Vec<_> = installed
            .filter(|&module| self.prepared.insert((Arc::as_ptr(environment), module)))
            .collect();
        if !new.is_empty() || imports.is_empty() {
            environment.libraries.prepare(&self.toolchain.indexer, &new, self.progress);
        }
    }

    /// What an import of `module` finds.
    fn locate(&self, environment: &Arc<Environment>, module: Symbol, boot: bool) -> Located {
        let find = || environment.locate(module, boot, &|path| self.buffers.contains_key(path));
        let key = (Arc::as_ptr(environment), module, boot);
        self.located.borrow_mut().entry(key).or_insert_with(find).clone()
    }

    fn is_model(&self, module: Symbol) -> bool {
        self.models.as_ref().is_some_and(|models| models.contains(&module))
    }

    fn cache(&self, environment: &Arc<Environment>) -> Rc<SiblingCache> {
        let new = || Rc::new(SiblingCache::new(&self.toolchain.cache, environment));
        self.caches.borrow_mut().entry(Arc::as_ptr(environment)).or_insert_with(new).clone()
    }

    /// What the cache has of a saved module, if that is all that is needed of it.
    fn take_stored(&self, environment: &Arc<Environment>, key: &Key) -> Option<Stored> {
        self.stored.borrow_mut().remove(key).unwrap_or_else(|| {
            let file = self.saved_file(&key.0)?;
            let source = read_source(file).ok()?;
            self.cache(environment).read((file, source.text()), self.is_model(key.1))
        })
    }

    fn saved_file<'s>(&self, source: &'s Source) -> Option<&'s Path> {
        match source {
            Source::File(file) if !self.buffers.contains_key(file) => Some(file),
            _ => None,
        }
    }

    /// Those of `imports` that are in the project, each with its component.
    fn locate_all(
        &self,
        environment: &Arc<Environment>,
        imports: &[(Symbol, bool)],
    ) -> Vec<(Arc<Environment>, Key, bool)> {
        let locate = |&(module, is_boot): &(Symbol, bool)| {
            let (home, source) = self.locate(environment, module, is_boot)?;
            let key = key(&home, source, module);
            (self.subject.as_ref() != Some(&key.0)).then_some((home, key, is_boot))
        };
        imports.iter().filter_map(locate).collect()
    }

    fn load_all(
        &mut self,
        environment: &Arc<Environment>,
        imports: &[(Symbol, bool)],
    ) -> Option<Vec<Arc<Node>>> {
        let located = self.locate_all(environment, imports);
        let unread = located.iter().filter_map(|(home, key, _)| self.unread(home, key));
        self.backlog.ahead.expect(unread.collect(), Urgency::Next);
        let mut nodes = Vec::new();
        for (home, key, is_boot) in located {
            if !self.visited.contains_key(&key) {
                self.visited.insert(key.clone(), None);
                let node = self.load(&home, &key, is_boot);
                self.visited.insert(key.clone(), node);
            }
            if self.is_behind {
                return None;
            }
            nodes.extend(self.visited[&key].clone());
        }
        (!self.interrupt.is_due()).then_some(nodes)
    }

    fn revision(&self, source: &Source) -> Revision {
        match source {
            Source::Generated(text) => Revision::Text(text.as_str().into()),
            Source::File(path) => match self.buffers.get(path) {
                Some(text) => Revision::Text(text.clone()),
                None => Revision::Disk(file_stamp(path)),
            },
        }
    }

    fn text(&self, environment: &Environment, (source, name, _): &Key) -> Result<Text, Refusal> {
        let (text, literate) = match source {
            Source::Generated(text) => (text.as_str().into(), false),
            Source::File(path) => match self.buffers.get(path) {
                Some(text) => (text.clone(), is_literate(path)),
                None => (read_source(path)?.text().into(), is_literate(path)),
            },
        };
        let only_interface = !self.is_model(*name);
        Ok((text, ParseOptions { only_interface, ..parse_options(environment, literate) }))
    }

    /// The text of a module that was never loaded, if a helper could parse it ahead.
    fn unread(&self, environment: &Arc<Environment>, key: &Key) -> Option<Text> {
        let is_new = !self.memo.contains_key(key) && !self.visited.contains_key(key);
        if !is_new || !self.backlog.ahead.has_helpers() || self.stored.borrow().contains_key(key) {
            return None;
        }
        let stored = self.take_stored(environment, key);
        let text = stored.is_none().then(|| self.text(environment, key).ok());
        self.stored.borrow_mut().insert(key.clone(), stored);
        text?
    }

    fn load(
        &mut self,
        environment: &Arc<Environment>,
        key: &Key,
        is_boot: bool,
    ) -> Option<Arc<Node>> {
        let (source, name, _) = key;
        let revision = self.revision(source);
        let file = if let Source::File(path) = source { Some(path) } else { None };
        let is_needed = self.subject.is_some();
        let unchanged = self.memo.get(key).filter(|known| {
            known.revision == revision
                && (known.usage.is_some() || !self.is_model(*name))
                && known.generation == self.generation
                && (known.was_needed || !is_needed || !known.build_stamp.has_splices())
                && Arc::ptr_eq(&known.environment, environment)
                && file.is_none_or(|path| known.build_stamp.is_current(environment, path))
        });
        if let Some((imports, node)) = unchanged.map(|it| (it.imports.clone(), it.node.clone()))
            && same_nodes(&self.load_all(environment, &imports)?, &node.imports)
        {
            return Some(node);
        }

        self.is_behind |= self.allowance == 0;
        if self.is_behind {
            return None;
        }
        let reading = match self.recall(environment, key) {
            Some(reading) => reading,
            None if self.is_behind => return None,
            None => self.read(environment, key)?,
        };
        let Reading { interface, imports, nodes, bytes, usage, build_stamp } = reading;
        let before = self.memo.get(key).map(|known| known.node.clone());
        let same = before.filter(|it| it.interface == interface && same_nodes(&it.imports, &nodes));
        let node = same.unwrap_or_else(|| {
            let digest = digest((name, is_boot, &interface, digest_of(&nodes)));
            Arc::new(Node { name: *name, is_boot, interface, imports: nodes, digest })
        });
        let sibling = Sibling {
            environment: environment.clone(),
            revision,
            generation: self.generation,
            build_stamp,
            was_needed: is_needed,
            imports,
            bytes,
            usage,
            node: node.clone(),
        };
        self.memo.insert(key.clone(), sibling);
        Some(node)
    }

    /// From the cache, if the modules below are as they were then.
    fn recall(&mut self, environment: &Arc<Environment>, key: &Key) -> Option<Reading> {
        let (stored, usage) = self.take_stored(environment, key)?;
        let (imports, bytes) = (stored.imports.clone(), stored.bytes);
        let nodes =
            self.load_all(environment, &imports).filter(|it| digest_of(it) == stored.below)?;
        let interface = Arc::new(stored.into_interface()?);
        self.allowance = self.allowance.saturating_sub(bytes / SPEED_OF_THE_CACHE);
        Some(Reading {
            interface,
            imports,
            nodes,
            bytes,
            usage,
            build_stamp: BuildStamp::default(),
        })
    }

    fn read(&mut self, environment: &Arc<Environment>, key: &Key) -> Option<Reading> {
        let (source, name, _) = key;
        let file = if let Source::File(path) = source { Some(path) } else { None };
        let text = self.text(environment, key);
        let text = text.inspect_err(|why| tracing::warn!("cannot read {name}: {why}")).ok()?;
        // No tree is held while the modules below are loaded.
        let imports = imported_modules(&text.0, &text.1);
        let nodes = self.load_all(environment, &imports)?;
        self.prepare(environment, &imports, &nodes);
        let parsed = self.backlog.ahead.take(&text, self.interrupt);
        let is_needed = self.subject.is_some();
        let built = file.map(|it| build_of(self.toolchain, environment, it, &parsed, is_needed));
        let (build, build_stamp) = built.unwrap_or_default();
        let view = Arc::new(View::new(self.toolchain, environment, &nodes, build));
        let Summary { interface, written } = summarise(&parsed, view, self.interrupt)?;
        tracing::debug!("read the interface of {name}");

        let bytes = text.0.len();
        let usage = self.is_model(*name).then(|| Arc::new(Usage::new(interface.module, &written)));
        self.allowance = self.allowance.saturating_sub(bytes);
        if let Some(file) = self.saved_file(source)
            && !build_stamp.has_splices()
            && self.toolchain.has_missed_nothing_since(self.generation)
        {
            let stored = StoredSibling::new(imports.clone(), digest_of(&nodes), bytes, &interface);
            self.cache(environment).write((file, &text.0), &stored, usage.as_ref());
        }
        Some(Reading { interface, imports, nodes, bytes, usage, build_stamp })
    }

    /// The open buffers among what has been loaded.
    pub fn into_unsaved(self) -> Vec<(Symbol, PathBuf, Arc<str>)> {
        let open = self.visited.keys().filter_map(|(source, name, _)| {
            let Source::File(path) = source else { return None };
            Some((*name, path.clone(), self.buffers.get(path)?.clone()))
        });
        open.collect()
    }
}
