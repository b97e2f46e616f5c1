//! The names that the holes of one module can use, encoded and priced once.

use std::sync::{Arc, Mutex, PoisonError};

use inhabit_synth::{Component, Library, Limits, Stop};
use inhabit_types::{
    Access, Definition, Expr, Global, Goal, Head, Mention, Name, Scheme, Symbol, Type, Value,
    ValueKind,
};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::corpus::{CORPUS, Row, UNCOUNTED};
use super::features::{Feature, Sink, cost_of, damped};
use super::habits::Habits;
use super::words::Words;
use super::{instances, junk, shape};

/// Editors ask about the same few modules again and again.
const MODULES_REMEMBERED: usize = 3;

/// Where more imports than this are unused, each says less about any one hole.
const FEW_IDLE_IMPORTS: f32 = 8.0;

/// What a component stands for in a fill.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Atom {
    Name(Name),
    /// `\value record -> record { field = value }`.
    Setter(Name),
    Number(Symbol),
}

pub(crate) struct Entry {
    pub atom: Atom,
    /// For a setter or a number, one that is made up to hold its type.
    value: Arc<Value>,
    access: Access,
    pub(super) row: Row,
    pub(super) words: Words,
    parameters: usize,
    /// By the number of arguments, without what depends on the hole.
    pub(super) costs: SmallVec<[f32; 4]>,
}

impl Entry {
    pub fn scheme(&self) -> &Scheme {
        &self.value.scheme
    }

    pub fn kind(&self) -> ValueKind {
        self.value.kind
    }

    pub fn head(&self) -> Head {
        Head::Global(self.value.name)
    }
}

pub(crate) struct Vocabulary {
    pub library: Library,
    pub entries: Vec<Entry>,
    index: FxHashMap<Atom, usize>,
    pub(super) habits: Habits,
    /// Held so that their addresses keep identifying this module's analysis.
    source: (Arc<[Global]>, Arc<[Mention]>),
}

impl Vocabulary {
    pub fn of(goal: &Goal, limits: &Limits<'_>) -> Result<Arc<Self>, Stop> {
        static RECENT: Mutex<Vec<Arc<Vocabulary>>> = Mutex::new(Vec::new());
        let recent = || RECENT.lock().unwrap_or_else(PoisonError::into_inner);
        let suits = |known: &&Arc<Self>| {
            Arc::ptr_eq(&known.source.0, &goal.globals)
                && Arc::ptr_eq(&known.source.1, &goal.context.mentions)
        };
        if let Some(known) = recent().iter().find(suits) {
            return Ok(known.clone());
        }
        let vocabulary = Arc::new(Self::build(goal, limits)?);
        let mut recent = recent();
        recent.insert(0, vocabulary.clone());
        recent.truncate(MODULES_REMEMBERED);
        Ok(vocabulary)
    }

    fn build(goal: &Goal, limits: &Limits<'_>) -> Result<Self, Stop> {
        let habits = Habits::new(goal);
        let mut entries = Vec::new();
        let mut add = |atom, value: Arc<Value>, access, row| {
            let words = Words::of(&value.name.text);
            entries.push(Entry {
                atom,
                value,
                access,
                row,
                words,
                parameters: 0,
                costs: SmallVec::new(),
            });
        };
        for Global { value, access } in goal.globals.iter() {
            limits.check(0)?;
            let (name, row) = (value.name, CORPUS.row(value.name));
            // Nobody looks to a module that they have not imported for a name that nobody uses.
            let obscure = matches!(access, Access::Importable { module_imported: false, .. })
                && row == UNCOUNTED
                && !habits.package.contains_key(&name)
                && !habits.package_modules.contains(&name.module);
            if obscure || junk::is_banned(value) {
                continue;
            }
            add(Atom::Name(name), value.clone(), *access, row);
            if !matches!(access, Access::Importable { .. }) {
                setter(goal, value)
                    .into_iter()
                    .for_each(|setter| add(Atom::Setter(name), setter, *access, UNCOUNTED));
            }
        }
        for digit in ["0", "1"] {
            let (variable, class) = (Symbol::from("a"), Type::Con(goal.context.rules.known.num));
            let body = Type::Var(variable);
            let scheme =
                Scheme { vars: vec![variable], context: vec![class.apply([body.clone()])], body };
            let value = Value { name: Name::built_in(digit), scheme, kind: ValueKind::Function };
            add(Atom::Number(digit.into()), Arc::new(value), Access::Here, UNCOUNTED);
        }

        let components: Vec<_> = entries
            .iter()
            .map(|entry| {
                let Value { name, scheme, kind } = &*entry.value;
                let builds = matches!(kind, ValueKind::Constructor { .. })
                    || matches!(entry.atom, Atom::Setter(_));
                Component {
                    scheme,
                    keeps_arguments: builds
                        || entry.row == UNCOUNTED
                            && name.in_base().is_empty()
                            && !matches!(kind, ValueKind::Field { .. }),
                }
            })
            .collect();
        let library =
            Library::new(&components, goal.declarations.clone(), instances::price, limits)?;
        let index = entries.iter().enumerate().map(|(index, entry)| (entry.atom, index)).collect();
        let source = (goal.globals.clone(), goal.context.mentions.clone());
        let mut vocabulary = Self { library, entries, index, habits, source };
        for group in 0..vocabulary.library.groups() {
            limits.check(0)?;
            let parameters = vocabulary.library.parameters(group);
            let most = parameters + usize::from(vocabulary.library.traits(group).open_ended);
            for member in vocabulary.library.members(group).to_vec() {
                vocabulary.entries[member].parameters = parameters;
                let entry = &vocabulary.entries[member];
                let own = cost_of(|sink| vocabulary.name_features(sink, entry));
                let cost = |arguments| {
                    own + cost_of(|sink| vocabulary.call_features(sink, entry, arguments))
                };
                vocabulary.entries[member].costs = (0..=most).map(cost).collect();
            }
        }
        Ok(vocabulary)
    }

    pub fn find(&self, atom: Atom) -> Option<usize> {
        self.index.get(&atom).copied()
    }

    pub fn is_in_scope(&self, name: Name) -> bool {
        self.find(Atom::Name(name))
            .is_some_and(|index| !matches!(self.entries[index].access, Access::Importable { .. }))
    }

    /// The name of `base` that is spelled `text`, if it is in scope.
    pub fn of_base(&self, text: &str) -> Option<Name> {
        let mut names = self.entries.iter().map(|entry| entry.value.name);
        names.find(|&name| name.text == text && name.in_base() == text && self.is_in_scope(name))
    }

    /// Whether writing `expr` takes an import.
    pub fn imports_for(&self, expr: &Expr) -> bool {
        let is_absent = |name| self.find(Atom::Name(name)).is_some() && !self.is_in_scope(name);
        crate::parts::any_part(expr, &|part| matches!(part, Expr::Global(name) if is_absent(*name)))
    }

    pub fn in_package(&self, name: Name) -> bool {
        self.habits.package_modules.contains(&name.module)
    }

    pub(super) fn unfinished(&self, entry: &Entry) -> f32 {
        let (name, is_function) = (entry.value.name, entry.parameters > 0);
        let is_definition = entry.access == Access::Here
            && !name.module.is_empty()
            && entry.kind() == ValueKind::Function;
        if is_definition { self.habits.unfinished(name, is_function) } else { 0.0 }
    }

    pub(super) fn name_features(&self, sink: &mut impl Sink, entry: &Entry) {
        let Value { name, kind, .. } = *entry.value;
        match entry.atom {
            Atom::Number(_) => return sink.add(Feature::Number, 1.0),
            Atom::Setter(_) => sink.add(Feature::RecordUpdate, 1.0),
            Atom::Name(_) => {}
        }
        let counted = entry.row != UNCOUNTED;
        let here = entry.access == Access::Here && !name.module.is_empty();
        let mentions = self.habits.mentions(entry.head());
        let in_package = damped(self.habits.package.get(&name).copied().unwrap_or(0));
        sink.add(Feature::Global, 1.0);
        match () {
            _ if here => sink.add(Feature::DefinedHere, 1.0),
            _ if counted => sink.add(Feature::CorpusMentions, CORPUS.mentions(entry.row).ln_1p()),
            _ if self.in_package(name) => sink.add(Feature::DefinedInPackage, 1.0),
            _ => sink.add(Feature::Uncounted, 1.0),
        }
        sink.flag(Feature::BuiltIn, name.module.is_empty());
        sink.flag(Feature::Constructor, matches!(kind, ValueKind::Constructor { .. }));
        sink.flag(Feature::Field, matches!(kind, ValueKind::Field { .. }));
        sink.flag(Feature::Method, matches!(kind, ValueKind::Method { .. }));
        sink.flag(
            Feature::Operator,
            !name.module.is_empty() && !name.text.contains(char::is_alphabetic),
        );
        sink.flag(Feature::Partial, junk::is_partial(&entry.value));
        sink.flag(Feature::MentionedInModule, mentions > 0);
        sink.add(
            if counted { Feature::ModuleMentionsOfCounted } else { Feature::ModuleMentions },
            damped(mentions),
        );
        sink.add(
            if counted { Feature::PackageMentionsOfCounted } else { Feature::PackageMentions },
            in_package,
        );
        sink.flag(
            Feature::IdleDefinition,
            here && mentions == 0 && in_package == 0.0 && kind == ValueKind::Function,
        );
        match entry.access {
            Access::Here => {}
            Access::Imported { from, qualified_only, listed } => {
                sink.flag(Feature::QualifiedOnly, qualified_only);
                let idle = mentions == 0 && matches!(entry.atom, Atom::Name(_));
                let by_name =
                    listed && matches!(kind, ValueKind::Function | ValueKind::Method { .. });
                sink.flag(Feature::IdleImport, idle && by_name);
                if let Some(&size) = self.habits.idle_imports.get(&from) {
                    let share = (FEW_IDLE_IMPORTS / self.habits.idle_imports.len() as f32).min(1.0);
                    sink.add(Feature::IdleModule, share);
                    sink.add(Feature::IdleModuleSize, share * damped(size));
                }
            }
            Access::Importable { module_imported: true, .. } => {
                sink.add(Feature::NeedsImportListEntry, 1.0)
            }
            Access::Importable { .. } => {
                sink.add(Feature::NeedsImport, self.habits.settled_imports)
            }
        }
    }

    pub(super) fn call_features(&self, sink: &mut impl Sink, entry: &Entry, arguments: usize) {
        if matches!(entry.atom, Atom::Number(_)) {
            return;
        }
        if entry.row == UNCOUNTED {
            sink.flag(Feature::Unsaturated, arguments < entry.parameters);
        } else {
            sink.add(Feature::CorpusArity, CORPUS.arity_surprise(entry.row, arguments));
        }
        if matches!(entry.atom, Atom::Name(_)) {
            sink.add(Feature::ModuleArity, self.habits.arity_surprise(entry.head(), arguments));
        }
        sink.flag(Feature::OverApplied, arguments > entry.parameters);
        shape::features(sink, entry.scheme(), arguments, &|name| self.in_package(name));
    }
}

/// The update of `field`, if every value of its record has the field and no class gets in the way.
fn setter(goal: &Goal, field: &Value) -> Option<Arc<Value>> {
    let ValueKind::Field { of } = field.kind else { return None };
    let declaration = goal.declarations.type_declaration(of)?;
    let Definition::Data { constructors, .. } = &declaration.definition else { return None };
    let total = constructors.iter().all(|c| c.fields.len() > 1 && c.fields.contains(&field.name));
    let (record, value) = field.scheme.body.as_function().filter(|_| total)?;
    let body = Type::function(value.clone(), Type::function(record.clone(), record.clone()));
    Some(Arc::new(Value { scheme: Scheme { body, ..field.scheme.clone() }, ..field.clone() }))
}
