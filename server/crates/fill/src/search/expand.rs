//! One step of a run: the transitions that the automaton admits next, priced by the model.

use std::sync::{Arc, OnceLock};

use ecta::{Demand, Partial, State, Stepper};
use inhabit_model::{
    Bag, Candidate, Choice, Cues, Embedding, Fit, Form, Head, HoleState, Network, Prefix, Response,
    Scene, Subject, Tallies, log_sum_exp,
};
use inhabit_types::{Expr, Goal, Position};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::coverage::{self, Next};
use crate::grammar::{EXPRESSION, Number, PATTERN};
use crate::space::{Expectation, Space};
use crate::tree;
use crate::wishes::{self, GRANTED};

/// How many transitions of names are tried everywhere, and how many more for each of a type's keys.
/// A wide search tries more.
const COMMON: [usize; 2] = [700, 4000];
const KEYED: [usize; 2] = [250, 2000];
/// And how many more for the type of each local.
const CONSUMERS: usize = 12;
/// An expansion keeps this many children, and none that costs so many nats.
const MOST_CHILDREN: [usize; 2] = [40, 96];
const DEAREST_CHILD: [f32; 2] = [12.0, 18.0];
/// In nats: what a run is expected to pay for each expression that it lacks.
const STILL_TO_COME: f32 = 0.8;
/// And what it saves for each of the first few that can be a variable which is still unused.
const AT_HAND: f32 = 0.6;
const MOST_AT_HAND: usize = 3;
/// In nats, for a whole body. A run that names the arguments is expanded sooner than its cost says,
/// since most runs without them lead nowhere. One that throws a part away is expanded later.
const NAMING_ARGUMENTS: f32 = -3.5;
const DISCARDING: f32 = 2.5;
/// In choices.
const LONGEST_FILL: usize = 64;
/// A literal whose value is less likely than this is marked as a guess.
const LIKELY_VALUE: f32 = 0.6;
const MOST_REMEMBERED_OPTIONS: usize = 4_000_000;

/// The top of a run, or a whole one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Run {
    pub path: SmallVec<[Number; 11]>,
    /// In nats.
    pub cost: f32,
    /// The cost of its least likely choice.
    pub dearest: f32,
}

/// A run with its children, the best first: each with its transition, cost and priority.
pub(super) struct Expansion {
    run: Run,
    children: Box<[(Number, f32, f32)]>,
}

impl Expansion {
    pub fn priority(&self, child: usize) -> Option<f32> {
        Some(self.children.get(child)?.2)
    }

    pub fn child(&self, child: usize) -> Run {
        let (number, cost, _) = self.children[child];
        let path = self.run.path.iter().copied().chain([number]).collect();
        Run { path, cost, dearest: self.run.dearest.max(cost - self.run.cost) }
    }

    pub fn bytes(&self) -> usize {
        2 * size_of::<Self>() + size_of_val(&*self.children)
    }
}

pub(super) enum Expanded {
    Finished(Run),
    Dead,
    Children(Expansion),
}

/// A transition as the model sees it at this hole.
struct Priced {
    candidate: Candidate,
    embedding: Embedding,
    response: Response,
}

/// What the threads of a search share.
pub(crate) struct Pricing<'a> {
    goal: &'a Goal,
    pub space: &'a Space<'a>,
    pub scene: &'a Scene<'a>,
    network: &'a Network,
    /// 1 for a wide search, as an index into the limits above.
    width: usize,
    is_whole_body: bool,
    /// In rising order.
    everywhere: Vec<Number>,
    pub requested: Option<Head>,
    pub twin: Option<Number>,
    extractions: Vec<Number>,
    fold: Vec<Number>,
    priced: Vec<OnceLock<Box<Priced>>>,
}

impl<'a> Pricing<'a> {
    pub fn new(
        goal: &'a Goal,
        space: &'a Space<'a>,
        scene: &'a Scene<'a>,
        network: &'a Network,
        is_wide: bool,
    ) -> Self {
        let (vocabulary, width) = (space.vocabulary, usize::from(is_wide));
        let prior =
            |(number, bonus): (Number, f32)| (vocabulary.grammar.prior(number) + bonus, number);
        let mut names: Vec<_> = space.word_bonuses(scene).map(prior).collect();
        if names.len() > COMMON[width] {
            names.select_nth_unstable_by(COMMON[width], |a, b| {
                b.0.total_cmp(&a.0).then(a.1.cmp(&b.1))
            });
            names.truncate(COMMON[width]);
        }
        // The type checker would turn down every fill that uses such a local.
        let is_known = |&number: &Number| {
            let head = space.transition(number).choice.head;
            !goal
                .locals
                .iter()
                .any(|it| head == Head::Local(it.name) && it.scheme.body.has_unknown())
        };
        let locals = space.local_transitions().filter(is_known);
        let consumers = goal.locals.iter().filter_map(|local| {
            let ty = goal.declarations.normalise(&local.scheme.body);
            Some(vocabulary.consumers.get(&ty.as_constructor()?.0)?.iter().take(CONSUMERS))
        });
        let (requested, extractions) =
            (wishes::requested(goal), wishes::extractions(goal, vocabulary));
        let (twin, fold) = (wishes::twin(goal, vocabulary, scene), wishes::fold(goal, space));
        let mut everywhere: Vec<_> = vocabulary
            .syntax
            .clone()
            .chain(names.into_iter().map(|it| it.1))
            .chain(consumers.flatten().copied())
            .chain(extractions.iter().copied())
            .chain(twin)
            .chain(fold.iter().copied().filter(|number| vocabulary.names.contains(number)))
            .chain(locals)
            .collect();
        everywhere.sort_unstable();
        everywhere.dedup();
        let priced = (0..space.local_transitions().end).map(|_| OnceLock::new()).collect();
        let is_whole_body = goal.context.position == Position::Body;
        Self {
            goal,
            space,
            scene,
            network,
            width,
            is_whole_body,
            everywhere,
            requested,
            twin,
            extractions,
            fold,
            priced,
        }
    }

    /// What to add to the priority of the run that goes on from `prefix` with `next`, and whose
    /// first transition is `first`. It changes the order of the search, and no fill's cost.
    fn outlook(&self, prefix: &Prefix, first: Number, next: Choice) -> f32 {
        let grants =
            prefix.choices().iter().chain([&next]).any(|it| Some(it.head) == self.requested);
        let extracts = self.extractions.binary_search(&first).is_ok();
        let by_wish = -GRANTED * f32::from(grants || extracts);
        if !self.is_whole_body {
            return by_wish;
        }
        let names_arguments = prefix.choices().first().unwrap_or(&next).is(Form::Lambda);
        let discarded = prefix.wildcards()
            + usize::from(next.is(Form::Wildcard))
            + prefix.abandoned_variables();
        by_wish
            + NAMING_ARGUMENTS * f32::from(names_arguments)
            + DISCARDING * discarded.min(3) as f32
    }

    fn price(&self, subject: &Subject, candidate: Candidate) -> Priced {
        let embedding = self.network.embed(&subject.features(candidate.choice.shape));
        let response = self.network.response(&embedding, &candidate.cues);
        Priced { candidate, embedding, response }
    }

    fn priced(&self, number: Number) -> &Priced {
        self.priced[number as usize].get_or_init(|| {
            let (subject, shape) =
                (self.space.subject(number), self.space.transition(number).choice.shape);
            Box::new(self.price(subject, self.scene.candidate(subject, shape)))
        })
    }

    pub fn prefix(&self, path: &[Number]) -> Prefix {
        let mut prefix = self.scene.prefix();
        path.iter()
            .for_each(|&number| self.scene.extend(&mut prefix, &self.priced(number).candidate));
        prefix
    }
}

/// What can meet one demand.
struct Options {
    expected: Bag,
    /// In rising order.
    transitions: Vec<(Number, Fit)>,
    labels: Vec<Number>,
}

/// What one thread has worked out.
#[derive(Clone)]
pub(super) struct Tables {
    stepper: Stepper,
    hole: HoleState,
    tallies: Tallies,
    steps: FxHashMap<(Partial, Number), Option<Partial>>,
    options: FxHashMap<Demand, Arc<Options>>,
    remembered_options: usize,
}

#[derive(Clone)]
pub(crate) struct Expander<'a> {
    pub pricing: &'a Pricing<'a>,
    root: Partial,
    tables: Tables,
}

impl<'a> Expander<'a> {
    pub fn new(pricing: &'a Pricing<'a>, stepper: Stepper, root: Partial) -> Self {
        let hole = pricing.network.read_hole(&pricing.scene.features());
        let (tallies, steps, options) = Default::default();
        Self {
            pricing,
            root,
            tables: Tables { stepper, hole, tallies, steps, options, remembered_options: 0 },
        }
    }

    pub(super) fn into_tables(self) -> Tables {
        self.tables
    }

    pub(super) fn bytes(&self) -> usize {
        let Tables { stepper, hole, tallies, steps, remembered_options, .. } = &self.tables;
        let steps = steps.capacity() * size_of::<((Partial, Number), Option<Partial>)>();
        stepper.bytes()
            + hole.bytes()
            + tallies.bytes()
            + steps
            + remembered_options * size_of::<(Number, Fit)>()
    }

    pub(super) fn expand(&mut self, run: Run) -> Expanded {
        let Pricing { space, width, .. } = *self.pricing;
        let Some(partial) = self.follow(&run.path) else { return Expanded::Dead };
        let prefix = self.pricing.prefix(&run.path);
        let allowed = coverage::next(space.vocabulary, prefix.choices());
        let next = self.tables.stepper.missing(partial).next();
        let mut costs = match (allowed, next) {
            (Next::Nothing, _) => return Expanded::Dead,
            (_, None) => return Expanded::Finished(run),
            _ if run.path.len() >= LONGEST_FILL => return Expanded::Dead,
            (Next::Only(form), _) => {
                let choice = Choice::form(form, if form == Form::End { 0 } else { 3 });
                space.number(choice).map(|number| (number, 0.0)).into_iter().collect()
            }
            (Next::Anything, Some((state, _))) => self.costs(&run.path, &prefix, partial, state),
        };

        costs.retain(|&(_, cost)| cost < DEAREST_CHILD[width]);
        let later =
            self.tables.stepper.missing(partial).skip(1).filter(|child| child.0 != PATTERN).count();
        let outlook = |number| {
            let first = run.path.first().copied().unwrap_or(number);
            self.pricing.outlook(&prefix, first, space.transition(number).choice)
        };
        let unused = (prefix.unused_locals() + prefix.unused_variables()).min(MOST_AT_HAND);
        let child = |(number, cost): (Number, f32)| {
            let missing = later + space.transition(number).expressions;
            let to_come = STILL_TO_COME * missing as f32 - AT_HAND * unused.min(missing) as f32;
            (number, run.cost + cost, run.cost + cost + to_come + outlook(number))
        };
        let mut children: Vec<_> = costs.into_iter().map(child).collect();
        children.sort_unstable_by(|a, b| a.2.total_cmp(&b.2).then(a.0.cmp(&b.0)));
        children.truncate(MOST_CHILDREN[width]);
        Expanded::Children(Expansion { run, children: children.into() })
    }

    fn follow(&mut self, path: &[Number]) -> Option<Partial> {
        let Tables { stepper, steps, .. } = &mut self.tables;
        path.iter().try_fold(self.root, |partial, &number| {
            let step = || stepper.step(partial, self.pricing.space.transition(number).rule);
            *steps.entry((partial, number)).or_insert_with(step)
        })
    }

    /// Of each transition that can come next, in nats.
    fn costs(
        &mut self,
        path: &[Number],
        prefix: &Prefix,
        partial: Partial,
        state: State,
    ) -> Vec<(Number, f32)> {
        let pricing @ Pricing { space, scene, network, .. } = self.pricing;
        let Some(options) = self.options(partial, state) else { return Vec::new() };
        let Tables { stepper, hole, tallies, .. } = &mut self.tables;
        let has_variables = state == EXPRESSION && prefix.variables() > 0;
        let whole = has_variables.then(|| stepper.demand(partial, false)).flatten();
        let variables =
            whole.map_or(Vec::new(), |demand| space.admissible_variables(stepper, demand));

        let types = space.variable_types(stepper, whole);
        let step = scene.step(prefix, &types, tallies, &|choice| space.number(choice));
        let query = network.query(hole, step.features(&options.expected));
        let mut precedents = Vec::new();
        step.precedents(|number, cue, value| precedents.push((number, cue, value)));
        precedents.sort_unstable_by_key(|&(number, cue, _)| (number, cue));
        let (mut precedents, mut cues) = (precedents.into_iter().peekable(), Cues::default());
        let of_fold = pricing.fold.strip_prefix(path).and_then(<[_]>::first);
        let score = |&(number, fit): &(Number, Fit)| {
            let priced = pricing.priced(number);
            step.cues(&priced.candidate, fit, &mut cues);
            while let Some((other, cue, value)) = precedents.next_if(|it| it.0 <= number) {
                cues.0.extend((other == number).then_some((cue, value)));
            }
            let is_wished = pricing.extractions.binary_search(&number).is_ok()
                || options.labels.contains(&number)
                || of_fold == Some(&number)
                || pricing.twin == Some(number) && path.is_empty();
            let by_rule = GRANTED * f32::from(is_wished) - priced.candidate.crowding;
            (number, by_rule + network.score(&query, &priced.embedding, &priced.response, &cues))
        };
        let mut scores: Vec<_> = variables.iter().chain(&options.transitions).map(score).collect();
        let total = log_sum_exp(scores.iter().map(|it| it.1));
        scores.iter_mut().for_each(|(_, score)| *score = total - *score);
        scores
    }

    fn options(&mut self, partial: Partial, state: State) -> Option<Arc<Options>> {
        let Pricing { goal, space, scene, everywhere, width, .. } = self.pricing;
        let Tables { stepper, options, remembered_options, .. } = &mut self.tables;
        let demand = stepper.demand(partial, true)?;
        if *remembered_options > MOST_REMEMBERED_OPTIONS {
            (*options, *remembered_options) = Default::default();
        }
        let options = options.entry(demand).or_insert_with(|| {
            let Expectation { ty, features: expected, keys } =
                space.expectation(scene, stepper, demand);
            let lists = keys
                .0
                .into_iter()
                .flatten()
                .filter_map(|(name, role)| space.vocabulary.keyed.get(&(state, name, role)));
            let mut keyed: Vec<_> =
                lists.flat_map(|list| list.iter().take(KEYED[*width])).copied().collect();
            let labels = wishes::labels(goal, space.vocabulary, &ty);
            keyed.extend(&labels);
            keyed.retain(|number| everywhere.binary_search(number).is_err());
            keyed.sort_unstable();
            keyed.dedup();
            let mut transitions =
                space.admissible(stepper, (state, demand), everywhere.iter().copied().chain(keyed));
            transitions.sort_by_key(|&(number, _)| number);
            *remembered_options += transitions.len();
            Arc::new(Options { expected, transitions, labels })
        });
        Some(options.clone())
    }

    /// The likeliest value of the literal that follows `path`.
    pub fn value(&mut self, path: &[Number], form: Form) -> Expr {
        let pricing @ Pricing { space, scene, network, .. } = self.pricing;
        let prefix = pricing.prefix(path);
        let step =
            scene.step(&prefix, &[], &mut self.tables.tallies, &|choice| space.number(choice));
        let query =
            network.query(&mut self.tables.hole, step.features(&Scene::value_features(form)));
        let score = |(subject, candidate): (Subject, Candidate)| {
            let Priced { embedding, response, .. } = pricing.price(&subject, candidate);
            (subject.head, network.score(&query, &embedding, &response, &Cues::default()))
        };
        let scores: Vec<_> = scene.values(&prefix, form).into_iter().map(score).collect();
        let total = log_sum_exp(scores.iter().map(|it| it.1));
        match scores.into_iter().skip(1).max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((Head::Literal(text), score)) if (score - total).exp() >= LIKELY_VALUE => {
                Expr::Literal(text)
            }
            Some((Head::Literal(text), _)) => Expr::Slot(text),
            _ => tree::any_value(form),
        }
    }
}
