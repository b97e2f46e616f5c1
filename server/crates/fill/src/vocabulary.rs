//! The transitions that all holes of one module share: its syntax and its top-level names.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use ecta::{Limits, State, Stop};
use inhabit_encoding::Typing;
use inhabit_model::{Choice, Head, Lexicon, Package, Shape, Subject};
use inhabit_types::{Constructor, Definition, Global, Goal, Name, TypeDeclaration, Written};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ahead::made_ahead;
use crate::filters::is_banned;
use crate::globals::{Catalogue, Described};
use crate::grammar::{Builder, EXPRESSION, Grammar, Keys, Number, Role, Transition};
use crate::{forms, sources};

/// Editors ask about the same few modules again and again.
const MODULES_REMEMBERED: usize = 3;

pub struct Vocabulary {
    pub lexicon: Lexicon,
    pub(crate) typing: Typing,
    pub(crate) grammar: Grammar,
    pub variables: Range<Number>,
    pub syntax: Range<Number>,
    pub names: Range<Number>,
    /// The transitions of names by their [`crate::grammar::Keys`], the likeliest first.
    keyed: FxHashMap<(State, Name, Role), Vec<Number>>,
    /// For each type constructor, the calls that take such a value and whose result's type names
    /// none, the likeliest first. No expected type leads to those, but a local can.
    pub(crate) consumers: FxHashMap<Name, Vec<Number>>,
    /// The indices of the goal's globals that have no transitions here.
    pub(crate) left_out: Vec<usize>,
    /// The declaration of the type of each constructor in scope.
    declarations: FxHashMap<Name, Arc<TypeDeclaration>>,
    /// The constructors of GADTs that prove an equality.
    refining: FxHashSet<Name>,
    /// For each pattern synonym in scope, its `COMPLETE` sets, with their members' arities.
    complete_sets: FxHashMap<Name, Vec<Vec<(Name, usize)>>>,
    /// For each type constructor, the names that can give a value of it without taking one.
    sources: FxHashMap<Name, Vec<Name>>,
    /// Held so that their addresses keep identifying this module's analysis.
    source: (Arc<[Global]>, Arc<[Written]>),
}

impl Vocabulary {
    /// That of the module of `goal`, which may have been built before. `suits` says which will do.
    pub(crate) fn of(
        (goal, package): (&Goal, &Package),
        suits: fn(&Self, &Goal) -> bool,
        (threads, limits): (usize, &Limits),
    ) -> Result<Arc<Self>, Stop> {
        static RECENT: Mutex<Vec<Arc<Vocabulary>>> = Mutex::new(Vec::new());
        let recent = || RECENT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = recent().iter().find(|known| suits(known, goal)) {
            return Ok(known.clone());
        }
        let vocabulary = Arc::new(Self::new(goal, package, threads, limits)?);
        let mut recent = recent();
        recent.insert(0, vocabulary.clone());
        recent.truncate(MODULES_REMEMBERED);
        Ok(vocabulary)
    }

    /// Whether `goal` has the module and the scope that it was built for.
    pub fn suits(&self, goal: &Goal) -> bool {
        Arc::ptr_eq(&self.source.0, &goal.globals)
            && Arc::ptr_eq(&self.source.1, &goal.context.written)
    }

    /// As [`Self::suits`], but the hole's own definition may have been edited. The model reads that
    /// from the goal, so only the choice of the names that it is asked about can be out of date.
    pub(crate) fn suits_while_typing(&self, goal: &Goal) -> bool {
        let (old, new) = (&self.source.1, &goal.context.written);
        let is_unchanged = |(index, (old, new)): (usize, (&Written, &Written))| {
            old.name == new.name && (index == goal.context.definition || old.body == new.body)
        };
        Arc::ptr_eq(&self.source.0, &goal.globals)
            && old.len() == new.len()
            && old.iter().zip(new.iter()).enumerate().all(is_unchanged)
    }

    pub fn new(
        goal: &Goal,
        package: &Package,
        threads: usize,
        limits: &Limits,
    ) -> Result<Self, Stop> {
        let mut lexicon = Lexicon::new(goal, package);
        let typing = Typing::new(goal.declarations.clone());
        let mut builder =
            Builder { typing, grammar: Grammar::default(), rules: &goal.context.rules, first: 0 };
        let count = |builder: &Builder| builder.grammar.transitions.len() as Number;
        let describe = |global: &Global| {
            let home = global.value.name.module;
            let is_own =
                || home == goal.context.module || package.iter().any(|it| it.module() == home);
            let is_offered = !lexicon.is_obscure(global) && (!is_banned(&global.value) || is_own());
            is_offered.then(|| Described::new(&lexicon, goal, global))
        };
        let (variables, syntax, catalogue) = made_ahead(
            goal.globals.iter().map(describe),
            (threads, || lexicon.index_habits()),
            |described| {
                forms::variable::add(&mut builder);
                let variables = 0..count(&builder);
                forms::add_syntax(&mut builder);
                let syntax = variables.end..count(&builder);
                Catalogue::new(&mut builder, goal, described, limits)
                    .map(|it| (variables, syntax, it))
            },
        )?;
        let names = syntax.end..count(&builder);
        let Builder { typing, grammar, .. } = builder;
        grammar.subjects.iter().for_each(|subject| lexicon.add(goal, subject));
        let Catalogue {
            mut overloaded,
            mut consumers,
            left_out,
            declarations,
            complete_sets,
            sources,
        } = catalogue;

        let mut keyed = FxHashMap::<_, Vec<_>>::default();
        for (number, transition) in (0..).zip(&grammar.transitions) {
            for (name, role) in transition.keys.0.into_iter().flatten() {
                keyed.entry((transition.state, name, role)).or_default().push(number);
            }
        }
        for numbers in keyed.values_mut().chain(consumers.values_mut()) {
            numbers.sort_by(|&a, &b| grammar.prior(b).total_cmp(&grammar.prior(a)));
        }
        // They come after the type's own functions, the most specific first.
        overloaded.sort_by(|(a, ours), (b, theirs)| {
            ours.len().cmp(&theirs.len()).then(grammar.prior(*b).total_cmp(&grammar.prior(*a)))
        });
        for (number, types) in overloaded {
            for ty in types {
                keyed.entry((EXPRESSION, ty, Role::Value)).or_default().push(number);
            }
        }
        let refining = declarations
            .keys()
            .copied()
            .filter(|&it| forms::refinement::refines(goal, it))
            .collect();
        let source = (goal.globals.clone(), goal.context.written.clone());
        Ok(Self {
            lexicon,
            typing,
            grammar,
            variables,
            syntax,
            names,
            keyed,
            consumers,
            left_out,
            declarations,
            refining,
            complete_sets,
            sources,
            source,
        })
    }

    /// The transitions of `state` that each key leads to, the likeliest first.
    pub fn keyed_by(&self, state: State, keys: Keys) -> [&[Number]; 2] {
        let list = |key: Option<(Name, Role)>| self.keyed.get(&(state, key?.0, key?.1));
        keys.0.map(|key| list(key).map_or(&[][..], Vec::as_slice))
    }

    /// One of its transitions, and that one's head.
    pub fn transition(&self, number: Number) -> (&Transition, &Subject) {
        let transition = &self.grammar.transitions[number as usize];
        (transition, &self.grammar.subjects[transition.subject])
    }

    /// A rough chance that a fill uses one of its transitions.
    pub fn prior(&self, number: Number) -> f32 {
        self.grammar.prior(number)
    }

    /// All constructors of the type of `constructor`.
    pub(crate) fn siblings_of(&self, constructor: Name) -> Option<&[Constructor]> {
        match &self.declarations.get(&constructor)?.definition {
            Definition::Data { constructors, .. } => Some(constructors),
            _ => None,
        }
    }

    pub(crate) fn refines(&self, constructor: Name) -> bool {
        self.refining.contains(&constructor)
    }

    /// The sets of patterns that have `member` and together match every value.
    pub(crate) fn complete_sets(&self, member: Name) -> Vec<Vec<(Name, usize)>> {
        match self.siblings_of(member) {
            Some(all) => vec![all.iter().map(|it| (it.name, it.arity)).collect()],
            None => self.complete_sets.get(&member).cloned().unwrap_or_default(),
        }
    }

    pub(crate) fn fields_of(&self, constructor: Name) -> &[Name] {
        let own =
            self.siblings_of(constructor).into_iter().flatten().find(|it| it.name == constructor);
        own.map_or(&[], |own| &own.fields)
    }

    /// Whether `constructor` is the only one of its type, and a fill can select each of its fields.
    pub(crate) fn is_plain_record(&self, constructor: Name) -> bool {
        let selector =
            |&field: &Name| Choice { head: Head::Global(field), shape: Shape::Applied(1) };
        matches!(self.siblings_of(constructor), Some([only])
            if only.arity > 0 && only.fields.len() == only.arity
                && only.fields.iter().all(|field| self.grammar.numbers.contains_key(&selector(field))))
    }

    /// Whether a value of the goal's type could start anywhere.
    pub(crate) fn has_source(&self, goal: &Goal) -> bool {
        let is_own = |&name: &Name| goal.is_within(name);
        let has_other = |ty| self.sources.get(&ty).is_some_and(|names| !names.iter().all(is_own));
        sources::has_source(goal, |name| has_other(name) || self.typing.has_instance_for(name))
    }
}

impl Grammar {
    /// A rough chance that a fill uses the transition.
    fn prior(&self, number: Number) -> f32 {
        let transition = &self.transitions[number as usize];
        self.subjects[transition.subject].prior * transition.share
    }
}
