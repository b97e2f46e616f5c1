//! What the holes of one module can choose from, and how the module and its package use it.

use std::sync::Arc;

use inhabit_types::{Access, Definition, Global, Goal, Name, Symbol, Type, ValueKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::feature::{self, Bag, Feature, both, fact, outline, skeleton, type_head};
use crate::words::Words;
use crate::{Choice, Head, Package, Shape, Usage, counts};

/// A head, with what is known of it apart from any hole.
#[derive(Clone, Debug)]
pub struct Subject {
    pub head: Head,
    pub(crate) words: Words,
    /// Without synonyms or constraints. A form has none.
    pub(crate) ty: Option<Type>,
    pub(crate) classes: Vec<Name>,
    pub(crate) global: Option<(ValueKind, Access)>,
    pub(crate) frequency: f32,
    pub(crate) package_mentions: usize,
    /// A rough chance that a fill in this module uses it. It only decides what the network is asked.
    pub prior: f32,
    /// The same without the module's own mentions, among which is the answer of a cut.
    pub outside_prior: f32,
}

/// A name in scope that the package defines.
pub(crate) struct OwnName {
    pub name: Name,
    pub kind: ValueKind,
    pub words: Words,
    pub ty: Type,
}

impl Subject {
    /// Anything but a global.
    pub fn new(head: Head, ty: Option<Type>) -> Self {
        let words = match head {
            Head::Global(Name { text, .. }) | Head::Local(text) | Head::Literal(text) => {
                Words::of(&text)
            }
            Head::Bound(_) | Head::Form(_) => Words::default(),
        };
        Self {
            head,
            words,
            ty,
            classes: Vec::new(),
            global: None,
            frequency: 0.0,
            package_mentions: 0,
            prior: 1.0,
            outside_prior: 1.0,
        }
    }

    pub fn needs_import(&self) -> bool {
        matches!(self.global, Some((_, Access::Importable { .. })))
    }

    /// The features of its use in `shape`.
    pub fn features(&self, shape: Shape) -> Bag {
        let mut bag = feature::of_choice(Choice { head: self.head, shape });
        bag.extend(self.words.all.iter().map(|word| word.stem));
        if let Some(ty) = &self.ty {
            let (parameters, result) = ty.arrows();
            let given = Choice { head: self.head, shape }.children();
            let lacking = (parameters.len() + 1).saturating_sub(given).min(5);
            let shape = feature::of_shape(shape);
            bag.extend([
                both(fact("lacks", lacking), shape),
                fact("result", type_head(result)),
                fact("outline", outline(ty, 3)),
                both(fact("skeleton", skeleton(ty)), shape),
            ]);
        }
        if let (Head::Global(name), Some((_, access))) = (self.head, self.global) {
            bag.extend((access != Access::Here).then(|| fact("home", feature::home(name))));
        }
        bag
    }
}

pub struct Lexicon {
    pub(crate) module: Usage,
    pub(crate) package: Package,
    pub(crate) package_modules: FxHashSet<Symbol>,
    package_mentions: FxHashMap<Name, usize>,
    module_mentions: FxHashMap<Name, usize>,
    /// How many of the names in scope have each word.
    word_counts: FxHashMap<Feature, u32>,
    own_names: Vec<OwnName>,
    /// For each word, the indices of the own names that have it.
    own_words: FxHashMap<Feature, Vec<usize>>,
    /// The imports that bring a name, other than the Prelude, and whether one needs no qualifier.
    pub(crate) imports: FxHashMap<Symbol, bool>,
    /// The fields of a constructor, or the parameters of a function.
    pub(crate) parameter_names: FxHashMap<Name, Vec<Symbol>>,
    /// The module's own definitions, by their places in it.
    pub(crate) definitions: FxHashMap<Symbol, usize>,
    /// The import that brings each name that the module mentions.
    pub(crate) sources: FxHashMap<Name, Symbol>,
    /// How often the module mentions the names of each import.
    pub(crate) import_mentions: FxHashMap<Symbol, usize>,
}

/// The habits of a package are read from at most this many of its choices.
const MOST_PACKAGE_NODES: usize = 40_000;

/// The least frequency of a name that a fill adds a new import for.
const WORTH_AN_IMPORT: f32 = 0.035;

fn mentions<'a>(usages: impl Iterator<Item = &'a Usage>) -> FxHashMap<Name, usize> {
    let mut counts = FxHashMap::default();
    for node in usages.flat_map(|usage| &usage.nodes) {
        if let Head::Global(name) = node.choice.head {
            *counts.entry(name).or_default() += 1;
        }
    }
    counts
}

impl Lexicon {
    /// For the module of `goal`.
    pub fn new(goal: &Goal, package: &[Arc<Usage>]) -> Self {
        let module = Usage::new(goal.context.module, &goal.context.written);
        let mut nodes = 0;
        let has_room = |usage: &&Arc<Usage>| {
            nodes += usage.size();
            nodes - usage.size() < MOST_PACKAGE_NODES
        };
        let near: Package = package.iter().take_while(has_room).cloned().collect();
        let mut parameter_names = FxHashMap::default();
        for usage in near.iter().map(|usage| &**usage).chain([&module]) {
            for definition in usage.definitions.iter().filter(|it| !it.parameters.is_empty()) {
                let name = Name { module: usage.module, text: definition.name };
                parameter_names.insert(name, definition.parameters.clone());
            }
        }
        Self {
            package_modules: package.iter().map(|usage| usage.module).collect(),
            package_mentions: mentions(near.iter().map(|usage| &**usage)),
            module_mentions: mentions([&module].into_iter()),
            definitions: module
                .definitions
                .iter()
                .enumerate()
                .map(|(i, it)| (it.name, i))
                .collect(),
            word_counts: FxHashMap::default(),
            own_names: Vec::new(),
            own_words: FxHashMap::default(),
            imports: FxHashMap::default(),
            sources: FxHashMap::default(),
            import_mentions: FxHashMap::default(),
            parameter_names,
            module,
            package: near,
        }
    }

    /// Does now what the first hole would have to.
    pub fn index_habits(&self) {
        self.package.iter().map(|usage| &**usage).chain([&self.module]).for_each(Usage::prepare);
    }

    /// Nobody looks to a module that they have not imported for a name that nobody uses.
    pub fn is_obscure(&self, global: &Global) -> bool {
        let name = global.value.name;
        matches!(global.access, Access::Importable { module_imported: false, .. })
            && counts::frequency(&name.text) < WORTH_AN_IMPORT
            && !self.package_mentions.contains_key(&name)
            && !self.package_modules.contains(&name.module)
    }

    /// Describes a global, whose type is `ty` and whose constraints have these `classes`.
    pub fn subject(&self, global: &Global, ty: Type, classes: Vec<Name>) -> Subject {
        let (name, kind, access) = (global.value.name, global.value.kind, global.access);
        let mut subject = Subject::new(Head::Global(name), Some(ty));
        let in_module = self.module_mentions.get(&name).copied().unwrap_or(0);
        let in_package = self.package_mentions.get(&name).copied().unwrap_or(0);
        let frequency = if name.module.is_empty() { 1.0 } else { counts::frequency(&name.text) };
        let usual = match access {
            Access::Here => 0.1 + frequency,
            Access::Imported { qualified_only: true, .. } => 0.003 + 0.3 * frequency,
            Access::Imported { listed: true, .. } => 0.1 + frequency,
            Access::Imported { .. } => 0.003 + frequency,
            Access::Importable { module_imported: true, .. } => 0.002 + 0.5 * frequency,
            Access::Importable { .. } => 0.001 + 0.04 * frequency,
        };
        subject.outside_prior = usual + 0.04 * (in_package as f32).sqrt();
        subject.prior = subject.outside_prior + 0.2 * (in_module as f32).sqrt();
        (subject.frequency, subject.package_mentions) = (frequency, in_package);
        (subject.global, subject.classes) = (Some((kind, access)), classes);
        subject
    }

    /// Takes in a global of the module's vocabulary.
    pub fn add(&mut self, goal: &Goal, subject: &Subject) {
        let (Head::Global(name), Some((kind, access))) = (subject.head, subject.global) else {
            return;
        };
        let in_module = self.module_mentions.get(&name).copied().unwrap_or(0);
        if !matches!(access, Access::Importable { .. }) {
            subject
                .words
                .all
                .iter()
                .for_each(|it| *self.word_counts.entry(it.stem).or_default() += 1);
            if self.is_own(name) {
                self.add_own(name, kind, subject);
            }
        }
        if let Access::Imported { from, qualified_only, .. } = access
            && from != "Prelude"
        {
            *self.imports.entry(from).or_default() |= !qualified_only;
        }
        if let (Access::Imported { from, .. }, 1..) = (access, in_module) {
            self.sources.insert(name, from);
            *self.import_mentions.entry(from).or_default() += in_module;
        }
        if let ValueKind::Constructor { of } = kind
            && let Some(declaration) = goal.declarations.type_declaration(of)
            && let Definition::Data { constructors, .. } = &declaration.definition
            && let Some(own) =
                constructors.iter().find(|it| it.name == name && !it.fields.is_empty())
        {
            self.parameter_names.insert(name, own.fields.iter().map(|field| field.text).collect());
        }
    }

    /// Whether the module or its package defines `name`.
    pub(crate) fn is_own(&self, name: Name) -> bool {
        name.module == self.module.module || self.package_modules.contains(&name.module)
    }

    fn add_own(&mut self, name: Name, kind: ValueKind, subject: &Subject) {
        for word in &subject.words.all {
            self.own_words.entry(word.stem).or_default().push(self.own_names.len());
        }
        let (words, ty) = (subject.words.clone(), subject.ty.clone().unwrap_or(Type::Unknown));
        self.own_names.push(OwnName { name, kind, words, ty });
    }

    pub(crate) fn own_names_with(&self, word: Feature) -> impl Iterator<Item = &OwnName> {
        self.own_words.get(&word).into_iter().flatten().map(|&index| &self.own_names[index])
    }

    /// The package's own fields and constructors.
    pub(crate) fn own_parts(&self) -> impl Iterator<Item = (&OwnName, Name)> {
        self.own_names.iter().filter_map(|own| match own.kind {
            ValueKind::Field { of } | ValueKind::Constructor { of } => Some((own, of)),
            _ => None,
        })
    }

    pub(crate) fn own_type(&self, name: Name) -> Option<&Type> {
        let word = Words::of(&name.text).all.first()?.stem;
        self.own_names_with(word).find(|own| own.name == name).map(|own| &own.ty)
    }

    /// Whether two names in scope have the word. One is mostly the hole's own function.
    pub(crate) fn is_shared(&self, word: Feature) -> bool {
        self.word_counts.get(&word).is_some_and(|&count| count > 1)
    }

    /// 1 for a word that only one name has.
    pub(crate) fn rarity(&self, word: Feature) -> f32 {
        1.0 / (self.word_counts.get(&word).copied().unwrap_or(1) as f32).sqrt()
    }
}
