//! The modules that one file sees.

use std::collections::VecDeque;
use std::sync::Arc;

use inhabit_toolchain::index::{Indexer, Libraries};
use inhabit_toolchain::{Environment, Toolchain};
use inhabit_types::{Build, Interface, Modules, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::siblings::Node;

pub(super) struct View {
    /// Not the whole toolchain, whose GHCi would live as long as any cached search.
    indexer: Arc<Indexer>,
    local: FxHashMap<Symbol, Arc<Interface>>,
    /// The component's own, then those of the project's libraries below it.
    libraries: Vec<Arc<Libraries>>,
    build: Option<Build>,
}

/// `imports` and all that they import from the project, nearest first.
pub(super) fn closure(imports: &[Arc<Node>]) -> Vec<&Node> {
    let (mut all, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending: VecDeque<_> = imports.iter().collect();
    while let Some(node) = pending.pop_front() {
        if seen.insert(Arc::as_ptr(node)) {
            all.push(&**node);
            pending.extend(&node.imports);
        }
    }
    all
}

impl View {
    pub fn new(
        toolchain: &Toolchain,
        environment: &Arc<Environment>,
        imports: &[Arc<Node>],
        build: Option<Build>,
    ) -> Self {
        let mut nodes = closure(imports);
        nodes.sort_by_key(|node| node.is_boot);
        let mut local = FxHashMap::default();
        for node in &nodes {
            local.entry(node.name).or_insert_with(|| node.interface.clone());
        }
        // A mixin may have renamed a module, whose names still have the old one as their home.
        for node in nodes {
            local.entry(node.interface.module).or_insert_with(|| node.interface.clone());
        }
        let all = environment.with_local_libraries();
        let libraries = all.iter().map(|each| each.libraries.clone()).collect();
        Self { indexer: toolchain.indexer.clone(), local, libraries, build }
    }
}

impl Modules for View {
    fn build(&self) -> Option<Build> {
        self.build.clone()
    }

    fn interface(&self, module: Symbol) -> Option<Arc<Interface>> {
        self.local.get(&module).cloned().or_else(|| {
            let libraries = self.libraries.iter().find(|libraries| libraries.has(module));
            libraries.unwrap_or(&self.libraries[0]).interface(&self.indexer, module)
        })
    }
}
