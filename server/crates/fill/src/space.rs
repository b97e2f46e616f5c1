//! The automaton of one hole: its module's vocabulary, its locals and its goal.

use std::ops::Range;

use ecta::{Demand, Partial, Pattern, State, Stepper};
use inhabit_encoding::Decoder;
use inhabit_model::{Bag, Choice, Fit, Form, Head, HoleContext, Shape, Subject};
use inhabit_types::{Global, Goal, Name, Scheme, Type};

use crate::forms;
use crate::globals::{Described, add_global, whole_type};
use crate::grammar::{self, Builder, EXPRESSION, Grammar, Keys, Number, Production, Transition};
use crate::tree;
use crate::vocabulary::Vocabulary;

pub struct Space<'a> {
    pub vocabulary: &'a Vocabulary,
    pub goal: &'a Goal,
    /// The run that has chosen nothing yet.
    pub root: Partial,
    /// The transitions that the vocabulary lacks, those of the locals first.
    own: Grammar,
    locals: Range<Number>,
    decoder: Decoder,
}

/// The type that a step asks for.
pub struct Expectation {
    pub ty: Type,
    /// Those that constrain it.
    pub classes: Vec<Name>,
    pub keys: Keys,
}

impl Expectation {
    pub fn features(&self, around: &HoleContext) -> Bag {
        around.expected(&self.ty, self.classes.iter().copied())
    }
}

impl<'a> Space<'a> {
    /// With the stepper that runs it. `None` if the goal's constraints cannot hold.
    pub fn new(vocabulary: &'a Vocabulary, goal: &'a Goal) -> Option<(Self, Stepper)> {
        Self::with_names(vocabulary, goal, &|_| false)
    }

    pub(crate) fn choices(&self, path: &[Number]) -> Vec<Choice> {
        path.iter().map(|&it| self.choice(it)).collect()
    }

    /// The automaton lets through what it cannot express, so the type checker has the last word.
    /// `path` may be unfinished.
    pub(crate) fn is_well_typed(&self, path: &[Number]) -> bool {
        let choices = self.choices(path);
        self.goal.accepts(&tree::build(self.vocabulary, &choices, &mut |_, it| tree::any_value(it)))
    }

    /// Also with the names that the vocabulary leaves out, if the user has asked for them.
    pub(crate) fn with_names(
        vocabulary: &'a Vocabulary,
        goal: &'a Goal,
        is_asked_for: &dyn Fn(&Global) -> bool,
    ) -> Option<(Self, Stepper)> {
        let (typing, first) = (vocabulary.typing.clone(), vocabulary.names.end);
        let mut builder =
            Builder { typing, grammar: Grammar::default(), rules: &goal.context.rules, first };
        goal.givens.iter().for_each(|given| builder.typing.assume(given));
        for local in &goal.locals {
            if let Some((signature, encoded)) = builder.typing.signature(&local.scheme) {
                builder.begin(Subject::new(Head::Local(local.name), Some(whole_type(&signature))));
                forms::call::add(&mut builder, &signature, &encoded);
            }
        }
        forms::refinement::add(&mut builder, goal);
        let locals = first..first + builder.grammar.transitions.len() as Number;
        let left_out = vocabulary.left_out.iter().map(|&index| &goal.globals[index]);
        for global in left_out.filter(|global| is_asked_for(global)) {
            let described = Described::new(&vocabulary.lexicon, goal, global);
            add_global(&mut builder, goal, (global, described), true);
        }
        // Only a sketch chooses it, for code that is written already and that no run spells.
        let [any, environment] = grammar::variables(0);
        builder.form(Form::Hole, Production::new(EXPRESSION, any, environment, &[]));

        let wanted =
            Scheme { vars: Vec::new(), context: goal.wanted.clone(), body: goal.ty.clone() };
        let (_, encoded) = builder.typing.signature(&wanted)?;
        let (ty, environment) =
            (builder.typing.function(&encoded.parameters, encoded.result), builder.no_variables());
        let label = builder.pair(ty, environment);
        let (mut stepper, decoder) = builder.typing.finish();
        let root = stepper.start(EXPRESSION, label, &encoded.conditions)?;
        Some((Self { vocabulary, goal, root, own: builder.grammar, locals, decoder }, stepper))
    }

    /// How many it has.
    pub fn transitions(&self) -> Number {
        self.vocabulary.names.end + self.own.transitions.len() as Number
    }

    pub fn local_transitions(&self) -> Range<Number> {
        self.locals.clone()
    }

    fn find(&self, number: Number) -> (&Grammar, &Transition) {
        let (grammar, index) = match number.checked_sub(self.vocabulary.names.end) {
            Some(index) => (&self.own, index),
            None => (&self.vocabulary.grammar, number),
        };
        (grammar, &grammar.transitions[index as usize])
    }

    pub fn transition(&self, number: Number) -> &Transition {
        self.find(number).1
    }

    pub fn choice(&self, number: Number) -> Choice {
        self.transition(number).choice
    }

    pub fn subject(&self, number: Number) -> &Subject {
        let (grammar, transition) = self.find(number);
        &grammar.subjects[transition.subject]
    }

    pub fn number(&self, choice: Choice) -> Option<Number> {
        self.own
            .numbers
            .get(&choice)
            .or_else(|| self.vocabulary.grammar.numbers.get(&choice))
            .copied()
    }

    /// Each transition of a name, with what the words around the hole add to its prior.
    pub fn word_bonuses(&self, around: &HoleContext) -> impl Iterator<Item = (Number, f32)> {
        let Grammar { subjects, transitions, .. } = &self.vocabulary.grammar;
        let bonuses: Vec<_> = subjects.iter().map(|subject| around.word_bonus(subject)).collect();
        self.vocabulary.names.clone().map(move |number| {
            let transition = &transitions[number as usize];
            (number, bonuses[transition.subject] * transition.share)
        })
    }

    pub fn expectation(&self, stepper: &Stepper, demand: Demand) -> Expectation {
        let ty = self.decoder.ty(stepper, halves(stepper, stepper.label(demand))[0]);
        let class = |condition| match *self.decoder.ty(stepper, condition).head() {
            Type::Con(name) => Some(name),
            _ => None,
        };
        let classes = stepper.conditions(demand).filter_map(class).collect();
        let (parameters, result) = ty.arrows();
        Expectation { keys: Keys::of(&parameters, result), classes, ty }
    }

    /// Those of `numbers` that can be the next choice, where the state is `state`.
    pub fn admissible(
        &self,
        stepper: &mut Stepper,
        (state, demand): (State, Demand),
        numbers: impl Iterator<Item = Number>,
    ) -> Vec<(Number, Fit)> {
        let ty = halves(stepper, stepper.label(demand))[0];
        let transitions = numbers.map(|number| (number, self.transition(number)));
        let rules = transitions
            .filter(|(_, it)| it.state == state)
            .map(|(number, it)| (it.rule, (number, it.ty)));
        let mut found = Vec::new();
        stepper.admissible(demand, rules, |(number, own), overlap| {
            // The pair at the top of every label does not count.
            let overlap = overlap.saturating_sub(1) as u8;
            found.push((
                number,
                Fit { is_exact: own == ty && ty.is_ground(), overlap, is_unsettled: false },
            ));
        });
        found
    }

    /// The uses of the fill's own variables that can follow `path`, whose run is `partial`. Also
    /// the types of those variables, the latest first.
    pub fn variables(
        &self,
        stepper: &mut Stepper,
        partial: Partial,
        path: &[Number],
    ) -> (Vec<(Number, Fit)>, Vec<Type>) {
        let may_have_any = stepper.missing(partial).next().is_some_and(|it| it.0 == EXPRESSION)
            && path.iter().any(|&number| self.choice(number).is(Form::Variable));
        let Some(demand) = may_have_any.then(|| stepper.demand(partial, false)).flatten() else {
            return Default::default();
        };
        let (ty, types) = (halves(stepper, stepper.label(demand))[0], variables(stepper, demand));
        let type_of = |number| match self.transition(number).choice.head {
            Head::Bound(index) => types.get(usize::from(index)).copied(),
            _ => None,
        };
        let numbers = self.vocabulary.variables.clone().filter(|&number| type_of(number).is_some());
        let mut found = self.admissible(stepper, (EXPRESSION, demand), numbers);
        for (number, fit) in &mut found {
            let own = type_of(*number).expect("only those in scope were tried");
            let is_bare = self.transition(*number).choice.shape == Shape::Applied(0);
            *fit = Fit {
                is_exact: is_bare && own == ty,
                overlap: 0,
                is_unsettled: stepper.parts(own).is_none(),
            };
        }
        (found, types.iter().map(|&label| self.decoder.ty(stepper, label)).collect())
    }
}

/// The types in the environment of `demand`, the latest first.
fn variables(stepper: &Stepper, demand: Demand) -> Vec<Pattern> {
    let (mut environment, mut types) = (halves(stepper, stepper.label(demand))[1], Vec::new());
    while let Some(&[first, rest]) = stepper.parts(environment).as_ref().map(|it| &it.1[..]) {
        types.push(first);
        environment = rest;
    }
    types
}

/// The type in a label, and its environment.
pub(crate) fn halves(stepper: &Stepper, label: Pattern) -> [Pattern; 2] {
    let halves = stepper.parts(label).and_then(|(_, children)| children.try_into().ok());
    halves.expect("every label is a pair")
}
