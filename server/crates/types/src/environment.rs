//! The [`Declarations`] of one module: its own, and those of the modules that it can reach.

use std::hash::{BuildHasher, Hash};
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError, RwLock, Weak};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::infer::Checker;
use crate::{
    Declarations, Definition, FamilyEquation, Fixity, Instance, Interface, Known, Modules, Name,
    Rules, Symbol, Type, TypeDeclaration, Value, built_in,
};

/// A map that fills itself. No lock is held while an entry is computed.
struct Memo<K, V>(RwLock<FxHashMap<K, V>>);

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    fn new() -> Self {
        Self(RwLock::default())
    }

    fn get(&self, key: K, compute: impl FnOnce() -> V) -> V {
        if let Some(value) = self.0.read().unwrap_or_else(PoisonError::into_inner).get(&key) {
            return value.clone();
        }
        let value = compute();
        self.0.write().unwrap_or_else(PoisonError::into_inner).insert(key, value.clone());
        value
    }
}

/// Finds the entries of a list by name, and copies each when it is first asked for.
struct Table<T>(OnceLock<FxHashMap<Symbol, Entry<T>>>);

/// Its place in the list, and its copy.
type Entry<T> = (usize, OnceLock<Arc<T>>);

impl<T: Clone> Table<T> {
    fn get(&self, list: &[T], name_of: fn(&T) -> Symbol, name: Symbol) -> Option<Arc<T>> {
        let entry = |(index, item)| (name_of(item), (index, OnceLock::new()));
        let table = self.0.get_or_init(|| list.iter().enumerate().map(entry).collect());
        let (index, copy) = table.get(&name)?;
        Some(copy.get_or_init(|| Arc::new(list[*index].clone())).clone())
    }
}

struct Index {
    interface: Arc<Interface>,
    values: Table<Value>,
    types: Table<TypeDeclaration>,
    fixities: OnceLock<FxHashMap<Symbol, Fixity>>,
    /// For each class, the places of its instances.
    instances: OnceLock<FxHashMap<Name, Vec<usize>>>,
}

impl Index {
    fn new(interface: Arc<Interface>) -> Arc<Self> {
        let (values, types) = (Table(OnceLock::new()), Table(OnceLock::new()));
        Arc::new(Self {
            interface,
            values,
            types,
            fixities: OnceLock::new(),
            instances: OnceLock::new(),
        })
    }

    fn instances_of(&self, class: Name) -> impl Iterator<Item = &Instance> {
        let all = &self.interface.instances;
        let by_class = self.instances.get_or_init(|| {
            let mut places = FxHashMap::<_, Vec<_>>::default();
            (0..all.len()).for_each(|it| places.entry(all[it].class).or_default().push(it));
            places
        });
        by_class.get(&class).into_iter().flatten().map(|&place| &all[place])
    }

    /// All open files that see an interface have one index of it.
    fn shared(interface: Arc<Interface>) -> Arc<Self> {
        // By the address of the interface, which a live index keeps from being reused.
        static IN_USE: LazyLock<Mutex<FxHashMap<usize, Weak<Index>>>> =
            LazyLock::new(Mutex::default);
        let mut in_use = IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
        if in_use.len() == in_use.capacity() {
            in_use.retain(|_, index| index.strong_count() > 0);
            let alive = in_use.len();
            in_use.reserve(alive);
        }
        let entry = in_use.entry(Arc::as_ptr(&interface).addr()).or_default();
        entry.upgrade().unwrap_or_else(|| {
            let index = Self::new(interface);
            *entry = Arc::downgrade(&index);
            index
        })
    }
}

/// Instances of one class.
struct Instances {
    all: Arc<[Instance]>,
    /// By [`first_head`].
    by_head: OnceLock<FxHashMap<Option<Name>, Arc<[Instance]>>>,
}

/// The type constructor at the head of the first argument.
pub(crate) fn first_head(arguments: &[Type]) -> Option<Name> {
    match arguments.first()?.head() {
        Type::Con(name) => Some(*name),
        _ => None,
    }
}

impl Instances {
    /// Up to this many, going through all is quicker than sorting them.
    const FEW: usize = 256;

    /// Adds those that could apply to arguments with this first head, and perhaps more.
    fn select(&self, head: Option<Name>, lists: &mut Vec<Arc<[Instance]>>) {
        let Some(head) = head.filter(|_| self.all.len() > Self::FEW) else {
            return lists.push(self.all.clone());
        };
        let by_head = self.by_head.get_or_init(|| {
            let mut groups: FxHashMap<_, Vec<_>> = FxHashMap::default();
            for instance in self.all.iter() {
                groups.entry(first_head(&instance.arguments)).or_default().push(instance.clone());
            }
            groups.into_iter().map(|(head, group)| (head, group.into())).collect()
        });
        lists.extend([Some(head), None].iter().filter_map(|head| by_head.get(head).cloned()));
    }
}

pub(crate) struct Environment {
    modules: Arc<dyn Modules>,
    own: Arc<Index>,
    indexes: Arc<Memo<Symbol, Option<Arc<Index>>>>,
    /// By class and module. Without a module: those that are visible whatever the arguments.
    instances: Memo<(Name, Option<Symbol>), Arc<Instances>>,
    all_instances: Memo<Name, Arc<[Instance]>>,
    /// The modules of the types that a fill can meet.
    reachable: OnceLock<Vec<Symbol>>,
    digest: OnceLock<u64>,
    /// Only for normalising types.
    rules: Arc<Rules>,
}

impl Environment {
    pub fn new(modules: Arc<dyn Modules>, own: Interface) -> Self {
        let indexes = Memo::new();
        indexes.get(Symbol::default(), || Some(Index::shared(built_in::interface())));
        let rules =
            Rules { known: Known::find(&*modules, &Default::default()), ..Rules::default() };
        Self::with_indexes(modules, Arc::new(indexes), Arc::new(rules), Arc::new(own))
    }

    /// That of another version of the module. The two share what they have read of the others.
    pub fn with_own(&self, own: Arc<Interface>) -> Self {
        Self::with_indexes(self.modules.clone(), self.indexes.clone(), self.rules.clone(), own)
    }

    pub fn modules(&self) -> &Arc<dyn Modules> {
        &self.modules
    }

    fn with_indexes(
        modules: Arc<dyn Modules>,
        indexes: Arc<Memo<Symbol, Option<Arc<Index>>>>,
        rules: Arc<Rules>,
        own: Arc<Interface>,
    ) -> Self {
        Self {
            modules,
            own: Index::new(own),
            indexes,
            instances: Memo::new(),
            all_instances: Memo::new(),
            reachable: OnceLock::new(),
            digest: OnceLock::new(),
            rules,
        }
    }

    pub fn own(&self) -> &Arc<Interface> {
        &self.own.interface
    }

    /// Adds to what the module itself defines.
    pub fn change_own(&mut self, change: impl FnOnce(&mut Interface)) {
        let previous = std::mem::replace(&mut self.own, Index::new(Arc::default()));
        let mut interface = previous.interface.clone();
        drop(previous);
        change(Arc::make_mut(&mut interface));
        self.own = Index::new(interface);
        self.instances = Memo::new();
        self.all_instances = Memo::new();
    }

    pub fn reach(&self, mut modules: Vec<Symbol>) {
        modules.sort_unstable();
        modules.dedup();
        self.reachable.get_or_init(|| modules);
    }

    pub fn interface(&self, module: Symbol) -> Option<Arc<Interface>> {
        self.index(module).map(|index| index.interface.clone())
    }

    fn index(&self, module: Symbol) -> Option<Arc<Index>> {
        if module == self.own.interface.module {
            return Some(self.own.clone());
        }
        self.indexes.get(module, || self.modules.interface(module).map(Index::shared))
    }

    /// The modules whose instances of `class` are visible whatever their arguments.
    fn ambient(&self, class: Name) -> Vec<Symbol> {
        let mut modules = vec![self.own().module, class.module];
        modules.extend(&self.own().orphan_modules);
        modules.sort_unstable();
        modules.dedup();
        modules
    }

    fn is_ambient(&self, class: Name, module: Symbol) -> bool {
        module == class.module
            || module == self.own().module
            || self.own().orphan_modules.contains(&module)
    }

    /// The other modules that can have an instance for `arguments`.
    fn homes(&self, class: Name, arguments: &[Type]) -> Vec<Symbol> {
        let mut modules = Vec::new();
        for argument in arguments {
            argument.walk(&mut |part| match part {
                Type::Con(Name { module, .. })
                    if !modules.contains(module) && !self.is_ambient(class, *module) =>
                {
                    modules.push(*module);
                }
                _ => {}
            });
        }
        modules
    }

    fn instances_in(&self, class: Name, module: Option<Symbol>) -> Arc<Instances> {
        self.instances.get((class, module), || {
            let modules = module.map_or_else(|| self.ambient(class), |module| vec![module]);
            let indexes: Vec<_> = modules.into_iter().filter_map(|it| self.index(it)).collect();
            let checker = Checker::new(self, &self.rules);
            let expand = |types: &[Type]| types.iter().map(|ty| checker.normalise(ty)).collect();
            let expanded = |instance: &Instance| Instance {
                arguments: expand(&instance.arguments),
                context: expand(&instance.context),
                ..*instance
            };
            let all = indexes.iter().flat_map(|it| it.instances_of(class)).map(expanded).collect();
            Arc::new(Instances { all, by_head: OnceLock::new() })
        })
    }

    fn reachable(&self) -> impl Iterator<Item = Symbol> {
        self.reachable.get().into_iter().flatten().copied()
    }
}

impl Declarations for Environment {
    fn value(&self, name: Name) -> Option<Arc<Value>> {
        let index = self.index(name.module)?;
        index.values.get(&index.interface.values, |value| value.name.text, name.text)
    }

    fn type_declaration(&self, name: Name) -> Option<Arc<TypeDeclaration>> {
        let index = self.index(name.module)?;
        let declared = index.types.get(&index.interface.types, |ty| ty.name.text, name.text);
        declared.or_else(|| built_in::arithmetic(name))
    }

    fn fixity(&self, name: Name) -> Fixity {
        let declared = self.index(name.module).and_then(|index| {
            let build = || index.interface.fixities.iter().copied().collect();
            index.fixities.get_or_init(build).get(&name.text).copied()
        });
        declared.unwrap_or_else(|| built_in::fixity(name))
    }

    fn instances(&self, class: Name) -> Arc<[Instance]> {
        self.all_instances.get(class, || {
            let has_any = |module| {
                self.index(module).is_some_and(|it| it.instances_of(class).next().is_some())
            };
            let homes =
                self.reachable().filter(|&it| has_any(it) && !self.is_ambient(class, it)).map(Some);
            let modules = std::iter::once(None).chain(homes);
            modules.flat_map(|module| self.instances_in(class, module).all.to_vec()).collect()
        })
    }

    fn instances_for(&self, class: Name, arguments: &[Type]) -> Vec<Arc<[Instance]>> {
        let modules =
            std::iter::once(None).chain(self.homes(class, arguments).into_iter().map(Some));
        // A stuck family may yet turn out to be any type.
        let is_family = |name| {
            self.type_declaration(name)
                .is_some_and(|it| matches!(it.definition, Definition::TypeFamily { .. }))
        };
        let head = first_head(arguments).filter(|&name| !is_family(name));
        let mut lists = Vec::new();
        modules.for_each(|module| self.instances_in(class, module).select(head, &mut lists));
        lists
    }

    fn family_equations(&self, family: Name, arguments: &[Type]) -> Vec<FamilyEquation> {
        let modules = self.ambient(family).into_iter().chain(self.homes(family, arguments));
        let mut equations = Vec::new();
        for interface in modules.filter_map(|module| self.interface(module)) {
            equations
                .extend(interface.family_instances.iter().filter(|e| e.family == family).cloned());
        }
        equations
    }

    fn is_stated_nominal(&self, ty: Name, place: usize) -> bool {
        self.interface(ty.module).is_some_and(|home| home.nominal.contains(&(ty.text, place)))
    }

    fn digest(&self) -> u64 {
        *self.digest.get_or_init(|| {
            let modules = self.reachable().chain(self.ambient(Name::built_in("")));
            modules.filter_map(|module| self.interface(module)).fold(0, |digest, i| {
                FxBuildHasher.hash_one((
                    digest,
                    &i.types,
                    &i.instances,
                    &i.family_instances,
                    &i.nominal,
                ))
            })
        })
    }

    fn normalise(&self, ty: &Type) -> Type {
        Checker::new(self, &self.rules).normalise(ty)
    }
}
