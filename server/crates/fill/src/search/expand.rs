//! One step of a run: the transitions that the product admits next, each with its cost.

use std::sync::Arc;

use ecta::{Demand, Limits, Sketched, State, Stepper};
use inhabit_model::{Choice, Fit, Form, Head, Shape, log_sum_exp};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::estimate::{Estimator, for_missing_names};
use super::product::{Options, Product};
use crate::cost::{Price, Pricer, Question};
use crate::coverage::{self, Next};
use crate::grammar::{Number, PATTERN};

/// In choices.
const LONGEST_FILL: usize = 64;
const MOST_REMEMBERED_OPTIONS: usize = 4_000_000;

/// The top of a run, or a whole one.
#[derive(Clone, Debug, Default)]
pub struct Run {
    pub path: SmallVec<[Number; 11]>,
    /// In nats.
    pub cost: f32,
    /// The cost of its least likely choice.
    pub dearest: f32,
}

impl Run {
    pub(crate) fn then(&self, number: Number, cost: f32) -> Self {
        let path = self.path.iter().copied().chain([number]).collect();
        Self { path, cost: self.cost + cost, dearest: self.dearest.max(cost) }
    }
}

/// A run with its children, the best first: each with its transition, its own cost and its priority.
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
        self.run.then(number, cost)
    }

    pub fn bytes(&self) -> usize {
        2 * size_of::<Self>() + size_of_val(&*self.children)
    }
}

pub(super) enum Expanded {
    Finished(Run),
    Dead,
    /// Its goals are harder than its priority said, so it waits for this one.
    Postponed(Run, f32),
    Children(Expansion),
}

/// What can follow a run.
pub(crate) enum Outlook {
    Finished,
    Dead,
    /// With the state that the run has reached.
    Open(Sketched, Vec<(Number, Price)>),
}

/// What one thread has worked out.
#[derive(Clone)]
pub(super) struct Tables {
    stepper: Stepper,
    estimator: Option<Estimator>,
    steps: FxHashMap<(Sketched, Number), Option<Sketched>>,
    options: FxHashMap<Demand, Arc<Options>>,
    remembered_options: usize,
}

pub(crate) struct Expander<'a> {
    pub product: &'a Product<'a>,
    pub pricer: Box<dyn Pricer + 'a>,
    /// The one that each thread's is forked from.
    original: &'a dyn Pricer,
    tables: Tables,
}

impl Clone for Expander<'_> {
    fn clone(&self) -> Self {
        Self { pricer: self.original.fork(), tables: self.tables.clone(), ..*self }
    }
}

impl<'a> Expander<'a> {
    pub fn new(product: &'a Product<'a>, stepper: Stepper, pricer: &'a dyn Pricer) -> Self {
        let has_marks = !product.sketch.marked.is_empty();
        let estimator = has_marks.then(|| Estimator::new(product, &stepper, pricer.priors()));
        let (steps, options, remembered_options) = Default::default();
        let tables = Tables { stepper, estimator, steps, options, remembered_options };
        Self { product, pricer: pricer.fork(), original: pricer, tables }
    }

    pub(super) fn into_tables(self) -> Tables {
        self.tables
    }

    pub(super) fn bytes(&self) -> usize {
        let Tables { stepper, estimator, steps, remembered_options, .. } = &self.tables;
        stepper.bytes()
            + estimator.as_ref().map_or(0, Estimator::bytes)
            + steps.capacity() * size_of::<((Sketched, Number), Option<Sketched>)>()
            + remembered_options * size_of::<(Number, Fit)>()
    }

    /// Expands `run`, unless its goals raise its `priority` to the search's `reach`.
    pub(super) fn expand(
        &mut self,
        run: Run,
        (priority, reach): (f32, f32),
        limits: &Limits,
    ) -> Expanded {
        if self.tables.estimator.is_some()
            && let Some(at) = self.follow(&run.path)
        {
            let Tables { stepper, estimator, .. } = &mut self.tables;
            let detour = estimator.as_mut().map_or(0.0, |it| it.detour(stepper, at, limits));
            if priority + detour >= reach {
                return Expanded::Postponed(run, priority + detour);
            }
        }
        let (at, prices) = match self.outlook(&run.path) {
            Outlook::Finished => return Expanded::Finished(run),
            Outlook::Dead => return Expanded::Dead,
            Outlook::Open(at, prices) => (at, prices),
        };
        let Product { sketch, width, space, .. } = self.product;
        let is_last = self.tables.stepper.missing(at.partial).nth(1).is_none();
        let child = |(number, Price { cost, to_come }): (Number, Price)| {
            let progress = sketch.automaton.advance(at.progress, ecta::Symbol(number))?;
            let to_come = match is_last && space.choice(number).children() == 0 {
                true => to_come + f32::from(sketch.automaton.penalty(progress)?),
                false => to_come + for_missing_names(sketch.names_to_come(progress)),
            };
            (cost < width.dearest_child || progress != at.progress).then_some((
                number,
                cost,
                run.cost + cost + to_come,
            ))
        };
        let mut children: Vec<_> = prices.into_iter().filter_map(child).collect();
        let by_priority = |a: &(Number, f32, f32), b: &(Number, f32, f32)| {
            a.2.total_cmp(&b.2).then(a.0.cmp(&b.0))
        };
        if children.len() > width.children {
            children.select_nth_unstable_by(width.children, by_priority);
            children.truncate(width.children);
        }
        children.sort_unstable_by(by_priority);
        Expanded::Children(Expansion { run, children: children.into() })
    }

    fn refines(&self, choice: Choice) -> bool {
        let vocabulary = self.product.space.vocabulary;
        matches!((choice.head, choice.shape), (Head::Global(name), Shape::Pattern(_)) if vocabulary.refines(name))
    }

    /// The model does not know what an index rules out, so the other patterns get that share.
    fn drop_impossible_patterns(&self, path: &[Number], prices: &mut Vec<(Number, Price)>) {
        let (space, count) = (self.product.space, prices.len());
        prices.retain(|&(number, _)| {
            !self.refines(space.choice(number)) || space.is_well_typed(&[path, &[number]].concat())
        });
        if prices.len() < count {
            let left = log_sum_exp(prices.iter().map(|it| -it.1.cost));
            prices.iter_mut().for_each(|it| it.1.cost += left);
        }
    }

    /// The transitions that can follow `path`, with their prices.
    pub fn outlook(&mut self, path: &[Number]) -> Outlook {
        let Product { space, sketch, .. } = self.product;
        let Some(at) = self.follow(path) else { return Outlook::Dead };
        let choices: SmallVec<[_; 16]> = path.iter().map(|&it| space.choice(it)).collect();
        let next = self.tables.stepper.missing(at.partial).next();
        let forced = |number| (number, Price { cost: 0.0, to_come: 0.0 });
        let opening = sketch.openings.get(at.progress.matched());
        // After a written `>>=`, the run may also be in a later one that has it on its left.
        let is_only_closed = opening.is_some_and(|it| it.is_closed)
            && sketch.automaton.next_symbols(at.progress).nth(1).is_none();
        let mut prices = match (coverage::next(space.vocabulary, &choices), next) {
            (Next::Nothing, _) => return Outlook::Dead,
            (_, None) => return Outlook::Finished,
            // Below a match on a GADT the automaton admits any index, so wrong runs have to end here.
            _ if choices.iter().any(|&it| self.refines(it)) && !space.is_well_typed(path) => {
                return Outlook::Dead;
            }
            _ if path.len() >= LONGEST_FILL + sketch.openings.len() => return Outlook::Dead,
            (Next::Only(forms), _) => {
                let choice = |&form| Choice::form(form, if form == Form::End { 0 } else { 3 });
                let price = |number| {
                    let to_come = self.pricer.to_come(path, number, self.later(at));
                    (number, Price { cost: 0.0, to_come })
                };
                forms.iter().filter_map(|it| space.number(choice(it))).map(price).collect()
            }
            _ if is_only_closed => Vec::new(),
            (Next::Anything, Some((state, _))) => self.prices(path, at, state),
        };
        if next.is_some_and(|it| it.0 == PATTERN) {
            self.drop_impossible_patterns(path, &mut prices);
        }
        if let Some(opening) = opening {
            prices.retain(|it| sketch.automaton.advance(at.progress, ecta::Symbol(it.0)).is_some());
            if let [only] = opening.one_of[..] {
                let is_unpriced = prices.iter().all(|it| it.0 != only);
                // What is written in full costs the same whatever follows it. And the leaf that
                // stands for any expression is no option of the model's.
                if opening.is_closed || is_unpriced && space.choice(only).is(Form::Hole) {
                    prices.retain(|it| it.0 != only);
                    prices.push(forced(only));
                }
            }
            if opening.operators.is_empty() && !opening.is_closed {
                // That the user wrote it is given, and says nothing against the fill.
                let given = -log_sum_exp(prices.iter().map(|it| -it.1.cost));
                prices.iter_mut().for_each(|it| it.1.cost -= given);
            }
        }
        Outlook::Open(at, prices)
    }

    /// Whether `path` is the top of a run.
    pub fn admits(&mut self, path: &[Number]) -> bool {
        self.follow(path).is_some()
    }

    /// What `path` costs. `None` if the search would not try it.
    pub fn price(&mut self, path: &[Number]) -> Option<Run> {
        path.iter().try_fold(Run::default(), |run, &number| {
            let Outlook::Open(_, prices) = self.outlook(&run.path) else { return None };
            Some(run.then(number, prices.iter().find(|it| it.0 == number)?.1.cost))
        })
    }

    fn follow(&mut self, path: &[Number]) -> Option<Sketched> {
        let (Tables { stepper, steps, .. }, Product { space, sketch, root, .. }) =
            (&mut self.tables, self.product);
        path.iter().try_fold(*root, |at, &number| {
            let step = || stepper.step_in(&sketch.automaton, at, space.transition(number).rule);
            *steps.entry((at, number)).or_insert_with(step)
        })
    }

    /// How many expressions the run lacks after the next child.
    fn later(&self, at: Sketched) -> usize {
        self.tables.stepper.missing(at.partial).skip(1).filter(|it| it.0 != PATTERN).count()
    }

    fn prices(&mut self, path: &[Number], at: Sketched, state: State) -> Vec<(Number, Price)> {
        let (product, later) = (self.product, self.later(at));
        let Tables { stepper, options, remembered_options, .. } = &mut self.tables;
        let Some(demand) = stepper.demand(at.partial, true) else { return Vec::new() };
        if *remembered_options > MOST_REMEMBERED_OPTIONS {
            (*options, *remembered_options) = Default::default();
        }
        let Options { expectation, transitions } = &**options.entry(demand).or_insert_with(|| {
            let options = product.options(stepper, &*self.pricer, (state, demand));
            *remembered_options += options.transitions.len();
            Arc::new(options)
        });
        let (mut variables, variable_types) = product.space.variables(stepper, at.partial, path);
        let options = if variables.is_empty() {
            transitions
        } else {
            variables.extend(transitions);
            &variables
        };
        let question =
            Question { path, demand, expectation, variable_types: &variable_types, options, later };
        options.iter().map(|it| it.0).zip(self.pricer.prices(&question)).collect()
    }
}
