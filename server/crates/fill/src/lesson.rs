//! A hole and its answer as a training sample: the choices that write the answer, each among
//! rivals that the automaton also admits there.
//!
//! A step has thousands of rivals, so it gets a sample of them. The trainer asks which of the
//! sample was chosen, and weighs each by the inverse of its chance of being drawn. That holds for
//! the chosen one too, and no chance may depend on the answer. Otherwise the network learns to
//! favour whatever is seldom drawn.

use ecta::{Partial, State, Stepper};
use inhabit_model::{
    Bag, Candidate, Cues, Fit, Form, Head, HoleFeatures, Prefix, Scene, Step, Subject, Tallies,
    View, flatten,
};
use inhabit_types::{Expr, Goal, Symbol};
use rustc_hash::FxHashMap;

use crate::grammar::{ALTERNATIVES, EXPRESSION, Keys, Number};
use crate::space::{Expectation, Space};
use crate::vocabulary::Vocabulary;

pub struct Lesson {
    pub hole: HoleFeatures,
    pub steps: Vec<LessonStep>,
    /// The automaton has the whole answer. Otherwise the steps end where it has no transition.
    pub is_whole: bool,
}

pub struct LessonStep {
    pub features: [Bag; Step::BAGS],
    /// The first is the one that was chosen.
    pub options: Vec<LessonOption>,
}

pub struct LessonOption {
    pub features: Bag,
    pub cues: Cues,
    pub chance: f32,
}

/// Makes the lessons of one module.
pub struct Teacher {
    vocabulary: Vocabulary,
    /// For each state, its names with the running sums of their weights.
    lotteries: FxHashMap<State, Lottery>,
}

// About how many rivals are drawn from all names, and from those with the expected type's keys.
const FROM_ALL: f32 = 64.0;
const BY_KEY: f32 = 6.0;
/// Of each form of syntax.
const CHANCE_OF_SYNTAX: f32 = 0.35;
const CHANCE_CLOSE_BY: f32 = 0.2;
const MOST_BY_WORDS: usize = 40;

#[derive(Default)]
struct Lottery {
    numbers: Vec<Number>,
    sums: Vec<f32>,
}

impl Lottery {
    fn new(vocabulary: &Vocabulary, numbers: impl Iterator<Item = Number>) -> Self {
        let numbers: Vec<_> = numbers.collect();
        let add = |sum: &mut f32, &number: &Number| {
            *sum += weight(vocabulary, number);
            Some(*sum)
        };
        Self { sums: numbers.iter().scan(0.0, add).collect(), numbers }
    }

    /// The weight that makes a ticket certain, when so many are drawn.
    fn stride(&self, count: f32) -> f32 {
        self.sums.last().map_or(1.0, |total| total / count)
    }

    /// Draws at even strides from a random start.
    fn draw(&self, count: f32, start: f32) -> impl Iterator<Item = Number> {
        let at = move |draw| {
            self.sums.partition_point(|&sum| sum <= (draw as f32 + start) * self.stride(count))
        };
        (0..count as usize).filter_map(move |draw| self.numbers.get(at(draw)).copied())
    }
}

/// Flatter than the prior, so that rare names are drawn now and then.
fn weight(vocabulary: &Vocabulary, number: Number) -> f32 {
    let transition = &vocabulary.grammar.transitions[number as usize];
    let prior = vocabulary.grammar.subjects[transition.subject].outside_prior;
    let root = (prior * transition.share).sqrt();
    root * root.sqrt()
}

impl Teacher {
    pub fn new(vocabulary: Vocabulary) -> Self {
        let mut by_state = FxHashMap::<_, Vec<_>>::default();
        for number in vocabulary.names.clone() {
            by_state
                .entry(vocabulary.grammar.transitions[number as usize].state)
                .or_default()
                .push(number);
        }
        let lottery = |(state, numbers): (State, Vec<_>)| {
            (state, Lottery::new(&vocabulary, numbers.into_iter()))
        };
        Self { lotteries: by_state.into_iter().map(lottery).collect(), vocabulary }
    }

    pub fn vocabulary(&self) -> &Vocabulary {
        &self.vocabulary
    }

    /// `random` gives numbers from 0 to 1. `None` if not even the first choice can be made.
    pub fn lesson(
        &self,
        (goal, answer): (&Goal, &Expr),
        view: View,
        most_steps: usize,
        random: &mut dyn FnMut() -> f32,
    ) -> Option<Lesson> {
        let nodes = flatten(answer, true);
        let (space, stepper, mut partial) = Space::new(&self.vocabulary, goal)?;
        space.number(nodes.first()?.choice)?;
        let scene = Scene::new(goal, &self.vocabulary.lexicon, view);
        let mut by_words: Vec<_> = space.word_bonuses(&scene).filter(|it| it.1 > 0.0).collect();
        by_words.sort_by(|a, b| b.1.total_cmp(&a.1));
        by_words.truncate(MOST_BY_WORDS);
        let close_by = scene.choices_close_by().filter_map(|choice| space.number(choice));
        let mut suggested: Vec<_> = close_by.map(|number| (number, CHANCE_CLOSE_BY)).collect();
        suggested.sort_unstable_by_key(|it| it.0);
        suggested.dedup();
        suggested.extend(by_words.into_iter().map(|(number, bonus)| (number, 0.1 + 2.0 * bonus)));
        let mut class = Class {
            teacher: self,
            space: &space,
            scene: &scene,
            stepper,
            suggested,
            tallies: Tallies::default(),
            candidates: FxHashMap::default(),
            random,
        };

        let (mut prefix, mut steps) = (scene.prefix(), Vec::new());
        for node in nodes.iter().take(most_steps) {
            let Some(number) = space.number(node.choice) else { break };
            let transition = space.transition(number);
            let is_in_state =
                class.stepper.missing(partial).next().is_some_and(|it| it.0 == transition.state);
            let Some(next) = class.stepper.step(partial, transition.rule).filter(|_| is_in_state)
            else {
                break;
            };
            if transition.state != ALTERNATIVES {
                steps.extend(class.step(&prefix, partial, number));
            }
            if let (Head::Form(form), true) = (node.choice.head, node.choice.needs_value()) {
                steps.extend(class.value(&prefix, form, node.text));
            }
            scene.extend(&mut prefix, class.candidate(number));
            partial = next;
        }
        let is_whole = prefix.choices().len() == nodes.len();
        (!steps.is_empty()).then(|| Lesson { hole: scene.features(), steps, is_whole })
    }
}

/// One lesson under way.
struct Class<'a> {
    teacher: &'a Teacher,
    space: &'a Space<'a>,
    scene: &'a Scene<'a>,
    stepper: Stepper,
    /// By the words and the code around the hole, each with its chance of being drawn.
    suggested: Vec<(Number, f32)>,
    tallies: Tallies,
    candidates: FxHashMap<Number, Candidate>,
    random: &'a mut dyn FnMut() -> f32,
}

impl Class<'_> {
    fn candidate(&mut self, number: Number) -> &Candidate {
        let (space, scene) = (self.space, self.scene);
        let new = || scene.candidate(space.subject(number), space.transition(number).choice.shape);
        self.candidates.entry(number).or_insert_with(new)
    }

    /// `None` if there is no rival.
    fn step(&mut self, prefix: &Prefix, partial: Partial, chosen: Number) -> Option<LessonStep> {
        let (space, scene) = (self.space, self.scene);
        let (state, demand) = (space.transition(chosen).state, self.stepper.demand(partial, true)?);
        let Expectation { features: expected, keys, .. } =
            space.expectation(scene, &self.stepper, demand);
        let has_variables = state == EXPRESSION && prefix.variables() > 0;
        let whole = has_variables.then(|| self.stepper.demand(partial, false)).flatten();
        let types = space.variable_types(&self.stepper, whole);
        let step = scene.step(prefix, &types, &mut self.tallies, &|choice| space.number(choice));
        let mut precedents = FxHashMap::<Number, Cues>::default();
        step.precedents(|number, cue, value| {
            precedents.entry(number).or_default().0.push((cue, value))
        });

        let mut chances = self.draw(state, keys, &precedents, chosen);
        // The fill's own variables are all there.
        chances.retain(|number, _| !space.vocabulary.variables.contains(number));
        let others = chances.keys().copied();
        let mut admitted = space.admissible(&mut self.stepper, (state, demand), others);
        if let Some(whole) = whole {
            admitted.extend(space.admissible_variables(&mut self.stepper, whole));
        }
        let first = admitted.iter().position(|&(number, _)| number == chosen)?;
        admitted.swap(0, first);

        let option = |(number, fit): (Number, Fit)| {
            let (candidate, mut cues) = (self.candidate(number), Cues::default());
            step.cues(candidate, fit, &mut cues);
            cues.0.extend_from_slice(&candidate.cues.0);
            cues.0.extend(precedents.remove(&number).into_iter().flat_map(|cues| cues.0));
            let features = space.subject(number).features(candidate.choice.shape);
            LessonOption { features, cues, chance: chances.get(&number).copied().unwrap_or(1.0) }
        };
        let options: Vec<_> = admitted.into_iter().map(option).collect();
        (options.len() > 1).then(|| LessonStep { features: step.features(&expected), options })
    }

    /// `chosen`, and rivals from several independent draws, each with its chance of being in any.
    fn draw(
        &mut self,
        state: State,
        keys: Keys,
        precedents: &FxHashMap<Number, Cues>,
        chosen: Number,
    ) -> FxHashMap<Number, f32> {
        let (space, vocabulary) = (self.space, self.space.vocabulary);
        let mut direct = FxHashMap::<Number, f32>::default();
        let mut offer = |number, chance: f32| {
            let known = direct.entry(number).or_default();
            *known = known.max(chance.min(1.0));
        };
        vocabulary
            .syntax
            .clone()
            .for_each(|it| offer(it, if state == EXPRESSION { CHANCE_OF_SYNTAX } else { 1.0 }));
        // The innermost locals come last.
        for (rank, number) in space.local_transitions().rev().enumerate() {
            offer(number, space.transition(number).share.sqrt() * 12.0 / (rank as f32 + 4.0));
        }
        self.suggested.iter().for_each(|&(number, chance)| offer(number, chance));
        for (&number, cues) in precedents {
            offer(number, 0.04 + 0.25 * cues.0.iter().map(|cue| cue.1).sum::<f32>());
        }

        let none = Lottery::default();
        let all = self.teacher.lotteries.get(&state).unwrap_or(&none);
        let by_key = keys.0.map(|key| {
            let numbers = key.and_then(|(name, role)| vocabulary.keyed.get(&(state, name, role)));
            Lottery::new(vocabulary, numbers.into_iter().flatten().copied())
        });
        let mut drawn: Vec<_> =
            direct.iter().filter(|it| (self.random)() < *it.1).map(|it| *it.0).collect();
        drawn.extend(all.draw(FROM_ALL, (self.random)()));
        by_key.iter().for_each(|lottery| drawn.extend(lottery.draw(BY_KEY, (self.random)())));

        let chance = |number: Number| {
            let mut missed = 1.0 - direct.get(&number).copied().unwrap_or(0.0);
            if vocabulary.names.contains(&number) {
                let miss = |stride: f32| 1.0 - (weight(vocabulary, number) / stride).min(1.0);
                missed *= miss(all.stride(FROM_ALL));
                for (index, key) in keys.0.iter().enumerate() {
                    if key.is_some() && space.transition(number).keys.0[index] == *key {
                        missed *= miss(by_key[index].stride(BY_KEY));
                    }
                }
            }
            (number, 1.0 - missed)
        };
        drawn.into_iter().chain([chosen]).map(chance).collect()
    }

    fn value(&mut self, prefix: &Prefix, form: Form, text: Symbol) -> Option<LessonStep> {
        let step =
            self.scene.step(prefix, &[], &mut self.tallies, &|choice| self.space.number(choice));
        let mut values = self.scene.values(prefix, form);
        let chosen = values.iter().position(|(subject, _)| subject.head == Head::Literal(text));
        values.swap(0, chosen.unwrap_or(0));
        let option = |(subject, candidate): (Subject, Candidate)| LessonOption {
            features: subject.features(candidate.choice.shape),
            cues: candidate.cues,
            chance: 1.0,
        };
        let options: Vec<_> = values.into_iter().map(option).collect();
        (options.len() > 1)
            .then(|| LessonStep { features: step.features(&Scene::value_features(form)), options })
    }
}
