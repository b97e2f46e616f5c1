//! The finished runs of a search, in groups that a law makes equal. Only the likeliest are checked.

mod contenders;
mod fitting;

use ecta::Limits;
use inhabit_eval::{Behaviour, Trials};
use inhabit_model::{Choice, Qualities, log_sum_exp};
use inhabit_types::Expr;
use rustc_hash::FxHashMap;

pub use self::contenders::Contender;
pub(crate) use self::fitting::Fitting;
use crate::cost::{Glance, Pricer};
use crate::filters::{Filters, laws};
use crate::search::{Expander, Product, Run};
use crate::tree;
use crate::waste::only_hands_on;

/// In nats, for each choice. Of two fills that behave alike, people want the shorter.
const LENGTH: f32 = 0.7;
/// Freeing more than this would delay the answer to a cancellation.
const MOST_FREED_IN_PLACE: usize = 2_000;

/// The runs that a law makes equal.
struct Group {
    /// Those that have not been checked, the best spelling last.
    unchecked: Vec<Run>,
    /// Of all its runs together.
    cost: f32,
    glance: Glance,
    /// In nats, for what the sketch prefers and it lacks. It counts unless all of its rivals have one too.
    penalty: f32,
    /// Its best spelling that is sound.
    sound: Option<Box<Spelling>>,
}

struct Spelling {
    expr: Expr,
    /// As [`spelling_cost`].
    cost: f32,
    qualities: Qualities,
    behaviour: Option<Behaviour>,
}

/// Whether fills with these behaviours are the same function.
pub(crate) fn are_alike(one: &Option<Behaviour>, other: &Option<Behaviour>) -> bool {
    one == other && one.as_ref().is_some_and(Behaviour::varies)
}

/// The cost of an event that two others make up: their chances add.
pub(crate) fn cost_of_either(cost: f32, other: f32) -> f32 {
    -log_sum_exp([-cost, -other].into_iter())
}

/// Decides which of some equal fills is shown.
fn spelling_cost(run: &Run) -> f32 {
    run.cost + LENGTH * run.path.len() as f32
}

/// `call` with the arguments that the user has written, whose literals its run does not know.
fn with_written_arguments(mut call: Expr, written: &Expr) -> Expr {
    if let Expr::App(_, arguments) = &mut call {
        let is_readable =
            |it: &Expr| !it.any(&|part| matches!(part, Expr::Global(name) if name.is_unresolved()));
        let given = written.spine().1.iter().take_while(|it| **it != Expr::Hole);
        arguments
            .iter_mut()
            .zip(given)
            .filter(|it| is_readable(it.1))
            .for_each(|it| *it.0 = it.1.clone());
    }
    call
}

pub(crate) struct Pool<'a> {
    expander: Expander<'a>,
    filters: Filters<'a>,
    trials: Trials<'a>,
    groups: Vec<Group>,
    by_form: FxHashMap<Expr, usize>,
    /// How many of `groups` [`Self::take_fitting`] has been through.
    taken: usize,
    /// Best first.
    contenders: Vec<Contender>,
    /// Runs have come since the contenders were weighed.
    has_news: bool,
}

impl<'a> Pool<'a> {
    pub fn new(expander: Expander<'a>) -> Self {
        let goal = expander.product.space.goal;
        let (groups, by_form, taken, contenders, has_news) = Default::default();
        let (filters, trials) = (Filters::new(goal), Trials::new(goal));
        Self { expander, filters, trials, groups, by_form, taken, contenders, has_news }
    }

    pub fn product(&self) -> &'a Product<'a> {
        self.expander.product
    }

    pub fn pricer(&self) -> &dyn Pricer {
        &*self.expander.pricer
    }

    fn choices(&self, run: &Run) -> Vec<Choice> {
        self.product().space.choices(&run.path)
    }

    pub fn add(&mut self, mut finished: Vec<Run>) {
        self.has_news |= !finished.is_empty();
        finished.sort_by(|a, b| a.cost.total_cmp(&b.cost).then_with(|| a.path.cmp(&b.path)));
        for run in finished {
            let Product { space, sketch, .. } = self.product();
            let mut any_value = |_, form| tree::any_value(form);
            let expr = tree::build(space.vocabulary, &self.choices(&run), &mut any_value);
            let form = laws::normal_form(&expr);
            // What the user has written stays, though a law could do without it.
            let is_roundabout = sketch.openings.is_empty() && laws::is_roundabout(&expr, &form);
            let index = *self.by_form.entry(form).or_insert(self.groups.len());
            if index == self.groups.len() {
                let (glance, penalty) = (self.pricer().glance(&run), sketch.penalty(&run.path));
                self.groups.push(Group {
                    unchecked: Vec::new(),
                    cost: f32::INFINITY,
                    glance,
                    penalty,
                    sound: None,
                });
            }
            let Group { cost, unchecked, .. } = &mut self.groups[index];
            *cost = cost_of_either(*cost, run.cost);
            if !is_roundabout {
                let place = unchecked.partition_point(|it| spelling_cost(it) > spelling_cost(&run));
                unchecked.insert(place, run);
            }
        }
    }

    /// The expression of a finished run, with unnamed variables.
    fn build(&mut self, run: &Run) -> Expr {
        let (space, choices) = (self.product().space, self.choices(run));
        let mut value = |at: usize, form| self.expander.pricer.literal(&run.path[..at], form);
        let expr = tree::build(space.vocabulary, &choices, &mut value);
        if let Some(written) = &space.goal.context.start {
            return with_written_arguments(expr, written);
        }
        let plainer = tree::wrapped_name(&expr).or_else(|| tree::inlined(&expr));
        plainer.filter(|it| space.goal.accepts(it)).unwrap_or(expr)
    }

    fn named(&self, expr: Expr) -> Expr {
        if expr.binds() { self.filters.goal.name_variables(expr) } else { expr }
    }

    /// The sketch only sees that a local is named, as the list is in `foldr (const id) x xs`.
    fn uses_what_it_must(&mut self, expr: &Expr) -> bool {
        let goal = self.filters.goal;
        let mut required = goal.locals.iter().filter(|it| goal.context.must_use.contains(&it.name));
        !required.any(|local| only_hands_on(goal, expr, local) || self.trials.ignores(expr, local))
    }

    /// Checks the spellings of a group until one is sound, and says whether one is.
    fn settle(&mut self, index: usize) -> bool {
        let best = self.groups[index].sound.as_ref().map_or(f32::INFINITY, |it| it.cost);
        while let Some(run) = self.groups[index].unchecked.pop_if(|run| spelling_cost(run) < best) {
            let expr = self.build(&run);
            if self.filters.is_sound(&expr) && self.uses_what_it_must(&expr) {
                let qualities = self.expander.pricer.assess(&run, &expr);
                let (behaviour, cost) = (self.trials.behaviour(&expr), spelling_cost(&run));
                let sound = Spelling { expr: self.named(expr), cost, qualities, behaviour };
                self.groups[index].sound = Some(sound.into());
                break;
            }
        }
        self.groups[index].sound.is_some()
    }

    /// Whether any run so far is sound. The examples may have turned it down.
    pub fn has_sound_fill(&mut self, limits: &Limits) -> bool {
        (0..self.groups.len())
            .take_while(|_| limits.check(0).is_ok())
            .any(|index| self.settle(index))
    }

    pub fn into_contenders(self) -> Vec<Contender> {
        let tables = (self.groups, self.by_form);
        if tables.0.len() > MOST_FREED_IN_PLACE {
            drop(std::thread::Builder::new().spawn(move || drop(tables)));
        }
        self.contenders
    }

    /// An estimate: a group has a run and an expression of about ten parts.
    pub fn bytes(&self) -> usize {
        self.groups.len() * (size_of::<Group>() + size_of::<Run>() + 10 * size_of::<Expr>())
    }
}
