//! The cost that ships: the network prices each choice, and the ranker weighs whole fills.

use std::sync::{Arc, OnceLock};

use ecta::Demand;
use inhabit_model::{
    Bag, Candidate, Choice, Cues, Embedding, Fit, Form, Head, HoleContext, HoleState, Network,
    Prefix, Qualities, Quality, Ranker, Response, Subject, Tallies, View, log_sum_exp,
};
use inhabit_types::{Expr, Position, Type};
use rustc_hash::FxHashMap;

use super::qualities::{Assessor, add_behaviour};
use super::{Cost, Glance, Price, Pricer, Question, favourites};
use crate::grammar::Number;
use crate::pool::Contender;
use crate::search::Run;
use crate::space::Space;
use crate::tree;

/// What a run is expected to pay for each expression that it lacks.
const STILL_TO_COME: f32 = 0.8;
/// What it saves for each of the first few that can be a variable which is still unused.
const AT_HAND: f32 = 0.6;
const MOST_AT_HAND: usize = 3;
/// In a whole body, a run that names the arguments is expanded sooner than its cost says, since
/// most runs without them lead nowhere. One that throws a part away is expanded later.
const NAMING_ARGUMENTS: f32 = -3.5;
const DISCARDING: f32 = 2.5;
/// A fill is checked this much later for each variable that it leaves unused.
const UNUSED: f32 = 1.5;
/// A literal whose value is less likely than this is marked as a guess.
const LIKELY_VALUE: f32 = 0.6;

#[derive(Clone, Copy)]
pub struct Learned<'w> {
    pub network: &'w Network,
    pub ranker: &'w Ranker,
    pub view: View,
}

impl Learned<'static> {
    /// With the weights inside the binary.
    pub fn built_in() -> &'static Self {
        static BUILT_IN: OnceLock<Learned> = OnceLock::new();
        BUILT_IN.get_or_init(|| Learned {
            network: Network::built_in(),
            ranker: Ranker::built_in(),
            view: View::AsWritten,
        })
    }
}

impl Cost for Learned<'_> {
    fn at_hole<'a>(&'a self, space: &'a Space<'a>) -> Box<dyn Pricer + 'a> {
        let around = HoleContext::new(space.goal, &space.vocabulary.lexicon, self.view);
        let hole = self.network.read_hole(&around.features());
        let same_typed = favourites::same_typed(space.goal, space.vocabulary, &around);
        let options = (0..space.transitions()).map(|_| OnceLock::new()).collect();
        let shared = Arc::new(Shared { model: *self, space, around, same_typed, options });
        let (tallies, expected, assessor) = Default::default();
        Box::new(Thread { shared, hole, tallies, expected, assessor })
    }
}

/// A transition as the network sees it at this hole.
struct Embedded {
    candidate: Candidate,
    embedding: Embedding,
    response: Response,
}

/// What the threads of a search share.
struct Shared<'a> {
    model: Learned<'a>,
    space: &'a Space<'a>,
    around: HoleContext<'a>,
    same_typed: Option<Number>,
    /// By the number of the transition.
    options: Vec<OnceLock<Box<Embedded>>>,
}

struct Thread<'a> {
    shared: Arc<Shared<'a>>,
    hole: HoleState,
    tallies: Tallies,
    /// The features of each expected type, and the labels that name its fields.
    expected: FxHashMap<Demand, (Bag, Vec<Number>)>,
    /// Only the thread that judges finished fills needs one.
    assessor: Option<Assessor<'a>>,
}

impl Shared<'_> {
    fn embed(&self, subject: &Subject, candidate: Candidate) -> Embedded {
        let embedding = self.model.network.embed(&subject.features(candidate.choice.shape));
        let response = self.model.network.response(&embedding, &candidate.cues);
        Embedded { candidate, embedding, response }
    }

    fn option(&self, number: Number) -> &Embedded {
        self.options[number as usize].get_or_init(|| {
            let (subject, choice) = (self.space.subject(number), self.space.choice(number));
            Box::new(self.embed(subject, self.around.candidate(subject, choice.shape)))
        })
    }

    fn prefix(&self, path: &[Number]) -> Prefix {
        let mut prefix = self.around.prefix();
        path.iter().for_each(|&it| self.around.extend(&mut prefix, &self.option(it).candidate));
        prefix
    }

    /// Gives [`Price::to_come`] for each transition that may follow `path`, whose prefix is given.
    fn guesser(
        &self,
        (path, prefix): (&[Number], &Prefix),
        later: usize,
    ) -> impl Fn(Number) -> f32 {
        let unused = (prefix.unused_locals() + prefix.unused_variables()).min(MOST_AT_HAND);
        let discarded = prefix.wildcards() + prefix.abandoned_variables();
        let is_whole_body = self.space.goal.context.position == Position::Body;
        move |number| {
            let (next, first) = (self.space.transition(number), *path.first().unwrap_or(&number));
            let missing = later + next.expressions;
            let by_size = STILL_TO_COME * missing as f32 - AT_HAND * unused.min(missing) as f32;
            if !is_whole_body {
                return by_size;
            }
            let discarded = discarded + usize::from(next.choice.is(Form::Wildcard));
            by_size
                + NAMING_ARGUMENTS * f32::from(self.space.choice(first).is(Form::Lambda))
                + DISCARDING * discarded.min(3) as f32
        }
    }
}

impl Pricer for Thread<'_> {
    fn fork(&self) -> Box<dyn Pricer + '_> {
        let (tallies, expected, assessor) = Default::default();
        Box::new(Thread {
            shared: self.shared.clone(),
            hole: self.hole.clone(),
            tallies,
            expected,
            assessor,
        })
    }

    fn priors(&self) -> Vec<(Number, f32)> {
        let Shared { space, around, .. } = &*self.shared;
        let with_prior = |(number, bonus)| (number, space.vocabulary.prior(number) + bonus);
        space.word_bonuses(around).map(with_prior).collect()
    }

    fn favourites(&self, expected: Option<&Type>) -> Vec<Number> {
        let Shared { space, same_typed, .. } = &*self.shared;
        let everywhere = || {
            let mut all = favourites::extractions(space.goal, space.vocabulary);
            all.extend(same_typed);
            all
        };
        expected.map_or_else(everywhere, |ty| favourites::labels(space, ty))
    }

    fn prices(&mut self, question: &Question) -> Vec<Price> {
        let Self { shared, hole, tallies, expected, .. } = self;
        let Shared { model: Learned { network, .. }, space, around, .. } = &**shared;
        let (expected, labels) = expected.entry(question.demand).or_insert_with(|| {
            let expectation = question.expectation;
            (expectation.features(around), favourites::labels(space, &expectation.ty))
        });
        let (prefix, number_of) = (shared.prefix(question.path), |it: Choice| space.number(it));
        let step = around.step(&prefix, question.variable_types, tallies, &number_of);
        let query = network.query(hole, prefix.features(), step.features(expected));
        let mut precedents = Vec::new();
        step.precedents(|number, cue, value| precedents.push((number, cue, value)));
        precedents.sort_unstable_by_key(|&(number, cue, _)| (number, cue));
        let (mut precedents, mut cues) = (precedents.into_iter().peekable(), Cues::default());
        let score = |&(number, fit): &(Number, Fit)| {
            let Embedded { candidate, embedding, response } = shared.option(number);
            // A label has any type at all, but it was made for the record that has its field.
            let is_exact = fit.is_exact || labels.contains(&number);
            step.cues(candidate, Fit { is_exact, ..fit }, &mut cues);
            while let Some((other, cue, value)) = precedents.next_if(|it| it.0 <= number) {
                cues.0.extend((other == number).then_some((cue, value)));
            }
            network.score(&query, (embedding, response), &cues, candidate.tokens)
        };
        let scores: Vec<_> = question.options.iter().map(score).collect();
        let (total, guess) = (
            log_sum_exp(scores.iter().copied()),
            shared.guesser((question.path, &prefix), question.later),
        );
        let price = |(score, &(number, _))| Price { cost: total - score, to_come: guess(number) };
        scores.into_iter().zip(question.options).map(price).collect()
    }

    fn to_come(&self, path: &[Number], next: Number, later: usize) -> f32 {
        self.shared.guesser((path, &self.shared.prefix(path)), later)(next)
    }

    fn literal(&mut self, path: &[Number], form: Form) -> Expr {
        let Self { shared, hole, tallies, .. } = self;
        let Shared { model: Learned { network, .. }, space, around, .. } = &**shared;
        let prefix = shared.prefix(path);
        let step = around.step(&prefix, &[], tallies, &|choice| space.number(choice));
        let query = network.query(
            hole,
            prefix.features(),
            step.features(&HoleContext::value_features(form)),
        );
        let score = |(subject, candidate): (Subject, Candidate)| {
            let Embedded { embedding, response, candidate } = shared.embed(&subject, candidate);
            (
                subject.head,
                network.score(&query, (&embedding, &response), &Cues::default(), candidate.tokens),
            )
        };
        let scores: Vec<_> = around.values(&prefix, form).into_iter().map(score).collect();
        let total = log_sum_exp(scores.iter().map(|it| it.1));
        match scores.into_iter().skip(1).max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((Head::Literal(text), score)) if (score - total).exp() >= LIKELY_VALUE => {
                Expr::Literal(text)
            }
            Some((Head::Literal(text), _)) => Expr::Slot(text),
            _ => tree::any_value(form),
        }
    }

    fn glance(&self, run: &Run) -> Glance {
        let (around, prefix) = (&self.shared.around, self.shared.prefix(&run.path));
        let unused = prefix.unused_locals() + prefix.unused_variables() + prefix.wildcards();
        Glance {
            delay: UNUSED * unused.min(3) as f32,
            leaves_to_other_clauses: around.leaves_to_other_clauses(&prefix),
        }
    }

    fn assess(&mut self, run: &Run, expr: &Expr) -> Qualities {
        let Shared { model, space, around, same_typed, .. } = &*self.shared;
        let assessor = self.assessor.get_or_insert_with(|| {
            Assessor::new(space.goal, around, model.view, same_typed.is_some())
        });
        let mut qualities = assessor.assess(around, expr, &self.shared.prefix(&run.path));
        qualities.set(Quality::DearestChoice, run.dearest / 4.0);
        qualities.set(Quality::OwnCost, run.cost / 8.0);
        qualities
    }

    fn scores(&self, rivals: &mut [Contender]) -> Vec<f32> {
        add_behaviour(rivals);
        let mut rivals: Vec<_> = rivals.iter_mut().map(|it| (it.cost, &mut it.qualities)).collect();
        self.shared.model.ranker.scores(&mut rivals)
    }
}
