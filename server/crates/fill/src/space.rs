//! The automaton of one hole: its module's vocabulary, its locals and its goal.

use std::ops::Range;

use ecta::{Demand, Partial, Pattern, State, Stepper};
use inhabit_model::{Bag, Choice, Fit, Head, Scene, Shape, Subject};
use inhabit_synth::Decoder;
use inhabit_types::{Goal, Scheme, Type};

use crate::forms;
use crate::grammar::{Builder, EXPRESSION, Grammar, Keys, Number, Transition};
use crate::vocabulary::{Vocabulary, whole_type};

pub(crate) struct Space<'a> {
    pub vocabulary: &'a Vocabulary,
    locals: Grammar,
    decoder: Decoder,
}

/// The type that a step asks for, also as the model's features and as keys into the vocabulary.
pub(crate) struct Expectation {
    pub ty: Type,
    pub features: Bag,
    pub keys: Keys,
}

impl<'a> Space<'a> {
    /// With the stepper that runs it, and the run that has chosen nothing yet. `None` if the goal's
    /// constraints cannot hold.
    pub fn new(vocabulary: &'a Vocabulary, goal: &Goal) -> Option<(Self, Stepper, Partial)> {
        let (typing, grammar) = (vocabulary.typing.clone(), Grammar::default());
        let mut builder = Builder { typing, grammar, rules: &goal.context.rules };
        goal.givens.iter().for_each(|given| builder.typing.assume(given));
        for local in &goal.locals {
            if let Some((signature, encoded)) = builder.typing.signature(&local.scheme) {
                builder.begin(Subject::new(Head::Local(local.name), Some(whole_type(&signature))));
                forms::call::add(&mut builder, &signature, &encoded);
            }
        }
        forms::branch::add_refining_alternative(&mut builder, goal);
        let wanted =
            Scheme { vars: Vec::new(), context: goal.wanted.clone(), body: goal.ty.clone() };
        let (_, encoded) = builder.typing.signature(&wanted)?;
        let (ty, environment) =
            (builder.typing.function(&encoded.parameters, encoded.result), builder.no_variables());
        let label = builder.pair(ty, environment);
        let (mut stepper, decoder) = builder.typing.finish();
        let root = stepper.start(EXPRESSION, label, &encoded.conditions)?;
        Some((Self { vocabulary, locals: builder.grammar, decoder }, stepper, root))
    }

    pub fn local_transitions(&self) -> Range<Number> {
        let first = self.vocabulary.names.end;
        first..first + self.locals.transitions.len() as Number
    }

    fn find(&self, number: Number) -> (&Grammar, &Transition) {
        let (grammar, index) = match number.checked_sub(self.vocabulary.names.end) {
            Some(index) => (&self.locals, index),
            None => (&self.vocabulary.grammar, number),
        };
        (grammar, &grammar.transitions[index as usize])
    }

    pub fn transition(&self, number: Number) -> &Transition {
        self.find(number).1
    }

    pub fn subject(&self, number: Number) -> &Subject {
        let (grammar, transition) = self.find(number);
        &grammar.subjects[transition.subject]
    }

    pub fn number(&self, choice: Choice) -> Option<Number> {
        let own = self.locals.numbers.get(&choice).map(|index| index + self.vocabulary.names.end);
        own.or_else(|| self.vocabulary.grammar.numbers.get(&choice).copied())
    }

    /// Each transition of a name, with what the words around the hole add to its prior.
    pub fn word_bonuses(&self, scene: &Scene) -> impl Iterator<Item = (Number, f32)> {
        let Grammar { subjects, transitions, .. } = &self.vocabulary.grammar;
        let bonuses: Vec<_> = subjects.iter().map(|subject| scene.word_bonus(subject)).collect();
        self.vocabulary.names.clone().map(move |number| {
            let transition = &transitions[number as usize];
            (number, bonuses[transition.subject] * transition.share)
        })
    }

    pub fn expectation(&self, scene: &Scene, stepper: &Stepper, demand: Demand) -> Expectation {
        let ty = self.decoder.ty(stepper, halves(stepper, stepper.label(demand))[0]);
        let class = |condition| match *self.decoder.ty(stepper, condition).head() {
            Type::Con(name) => Some(name),
            _ => None,
        };
        let features = scene.expected(&ty, stepper.conditions(demand).filter_map(class));
        let (parameters, result) = ty.arrows();
        Expectation { keys: Keys::of(&parameters, result), features, ty }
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

    /// Those of the fill's own variables, the latest first. `demand` has an environment.
    pub fn variable_types(&self, stepper: &Stepper, demand: Option<Demand>) -> Vec<Type> {
        let labels = demand.map_or(Vec::new(), |demand| variables(stepper, demand));
        labels.into_iter().map(|label| self.decoder.ty(stepper, label)).collect()
    }

    /// The uses of the fill's own variables that can be the next choice. `demand` has an environment.
    pub fn admissible_variables(
        &self,
        stepper: &mut Stepper,
        demand: Demand,
    ) -> Vec<(Number, Fit)> {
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
        found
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
