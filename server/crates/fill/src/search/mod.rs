//! The search: expand the likeliest runs, judge those that finish, and stop when more is no use.

mod estimate;
mod expand;
mod frontier;
mod product;

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use ecta::{Limits, Stepper};
use inhabit_model::Package;
use inhabit_types::{Goal, Symbol};

pub use self::expand::Run;
pub(crate) use self::expand::{Expander, Outlook};
pub(crate) use self::frontier::Round;
use self::frontier::with_rounds;
pub(crate) use self::product::{Product, Width};
use crate::cost::{Cost, Learned, Pricer};
use crate::examples::{Examples, Tester};
use crate::menu::{Candidate, Menu};
use crate::pool::{Contender, Pool};
use crate::sketch::{Compiled, Sketch};
use crate::sources;
use crate::space::Space;
use crate::vocabulary::Vocabulary;

/// What the tables of one search may hold. The rest of the process needs room too.
pub const MEMORY_CAP: usize = 360 << 20;

/// The one measure of effort is the number of expansions, and an ordinary search takes at most this
/// many. It is a count and not a time, so that the list is the same on every machine.
pub(crate) const EFFORT: usize = 6_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SearchOptions {
    /// The most fills that are wanted.
    pub max: usize,
    pub budget: Duration,
    pub threads: usize,
    /// Spend the budget, and list fills however unlikely.
    pub deep: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// More searching is unlikely to change the list.
    Enough,
    Exhausted,
    Budget,
    Cancelled,
    Memory,
}

impl From<ecta::Stop> for Stop {
    fn from(stop: ecta::Stop) -> Self {
        match stop {
            ecta::Stop::Deadline => Stop::Budget,
            ecta::Stop::Cancelled => Stop::Cancelled,
            ecta::Stop::Memory => Stop::Memory,
            _ => Stop::Enough,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    /// Best first.
    pub candidates: Vec<Candidate>,
    pub stop: Stop,
    /// All that were weighed for the list, for training and for steps.
    pub contenders: Vec<Contender>,
    /// The names that the sketch required, if no fill had them all and the search went on without.
    pub unmet: Vec<Symbol>,
    pub expansions: usize,
}

impl Outcome {
    fn empty(stop: Stop) -> Self {
        let (candidates, contenders, unmet, expansions) = Default::default();
        Self { candidates, stop, contenders, unmet, expansions }
    }
}

/// Turns finished runs into the list, and says when that is good enough.
pub(crate) trait Judge {
    /// The list after `round`, whose runs are in `pool`, and whether the search can end.
    fn judge(&mut self, pool: &mut Pool, round: &Round, limits: &Limits) -> (Vec<Candidate>, bool);
}

/// The search for one hole's fills.
#[derive(Clone)]
pub struct Search<'a> {
    pub goal: &'a Goal,
    pub sketch: Sketch,
    pub package: &'a Package,
    pub options: SearchOptions,
    pub cancel: &'a AtomicBool,
    pub cost: &'a dyn Cost,
    /// It ends after about so many expansions, with or without a fill, and keeps its sketch. It may
    /// use the vocabulary of an earlier version of the hole's function.
    pub effort: Option<usize>,
}

impl<'a> Search<'a> {
    /// With the built-in model, and what the hole's name says.
    pub fn new(
        goal: &'a Goal,
        package: &'a Package,
        options: SearchOptions,
        cancel: &'a AtomicBool,
    ) -> Self {
        Self {
            goal,
            sketch: Sketch::of_hole(goal),
            package,
            options,
            cancel,
            cost: Learned::built_in(),
            effort: None,
        }
    }

    /// Finds the best fills that pass `examples`. `progress` is told the list as it changes.
    pub fn run(
        &self,
        examples: Option<Examples>,
        progress: &mut dyn FnMut(&[Candidate]),
    ) -> Outcome {
        let (mut goal, deadline) = (self.goal.clone(), Instant::now() + self.options.budget);
        goal.context.interrupt.deadline = Some(deadline);
        let goal = &goal;
        let limits = Limits::default().deadline(deadline).cancel(self.cancel);
        let suits =
            if self.effort.is_some() { Vocabulary::suits_while_typing } else { Vocabulary::suits };
        let vocabulary =
            match Vocabulary::of((goal, self.package), suits, (self.options.threads, &limits)) {
                Ok(vocabulary) => vocabulary,
                Err(stop) => return Outcome::empty(stop.into()),
            };
        let is_plain = self.sketch == Sketch::default();
        if let Some(expr) = sources::only_value(goal).filter(|_| is_plain && examples.is_none()) {
            let candidates = vec![Candidate { expr, confidence: 1.0 }];
            return Outcome { candidates, ..Outcome::empty(Stop::Exhausted) };
        }
        let can_have_fills = !goal.ty.has_unknown() && (!is_plain || vocabulary.has_source(goal));
        let space = Space::with_names(&vocabulary, goal, &|it| self.sketch.mentions(it.value.name));
        let Some((space, stepper)) = space.filter(|_| can_have_fills) else {
            return Outcome::empty(Stop::Exhausted);
        };
        let is_thorough = self.options.deep || examples.is_some();
        let (pricer, mut examples) = (self.cost.at_hole(&space), examples);
        let mut attempt = |sketch: &Sketch, width, is_final| {
            let (mut menu, mut tester) = (Menu::new(self.options), None);
            let judge: &mut dyn Judge = match &mut examples {
                Some(examples) => tester.insert(Tester::new(examples, sketch, self.options)),
                None => &mut menu,
            };
            let parts = (&space, stepper.clone(), &*pricer);
            self.attempt(parts, (sketch, width, is_final), judge, &limits, progress)
        };

        if self.effort.is_some() {
            return attempt(&self.sketch, Width::NARROW, true);
        }
        // An attempt that has no fill after twice the usual effort gives way to the next.
        let is_over = |it: &Outcome| it.stop != Stop::Enough || !it.candidates.is_empty();
        let first_width = if is_thorough { Width::WIDE } else { Width::NARROW };
        let mut sketch = self.sketch.clone();
        if !sketch.required.is_empty() {
            let outcome = attempt(&sketch, first_width, false);
            if is_over(&outcome) {
                return outcome;
            }
        }
        let unmet = std::mem::take(&mut sketch.required);
        sketch.order.clear();
        if !is_plain && sketch == Sketch::default() && !vocabulary.has_source(goal) {
            return Outcome { unmet, ..Outcome::empty(Stop::Exhausted) };
        }
        let outcome = attempt(&sketch, first_width, is_thorough);
        match is_thorough || is_over(&outcome) {
            true => Outcome { unmet, ..outcome },
            false => Outcome { unmet, ..attempt(&sketch, Width::WIDE, true) },
        }
    }

    /// The one loop. Unless it `is_final`, it gives up if no fill is found soon.
    fn attempt(
        &self,
        (space, stepper, pricer): (&Space, Stepper, &dyn Pricer),
        (sketch, width, is_final): (&Sketch, Width, bool),
        judge: &mut dyn Judge,
        limits: &Limits,
        progress: &mut dyn FnMut(&[Candidate]),
    ) -> Outcome {
        let Some(sketch) = Compiled::new(sketch, space) else {
            return Outcome::empty(Stop::Exhausted);
        };
        let product = Product::new((space, &sketch), pricer, width, &[]);
        let expander = Expander::new(&product, stepper, pricer);
        let (mut pool, mut shown, mut expansions) = (Pool::new(expander.clone()), Vec::new(), 0);
        let stop = with_rounds(expander, self.options.threads, limits, |next_round| {
            loop {
                let mut round = next_round();
                pool.add(std::mem::take(&mut round.finished));
                let (list, is_done) = judge.judge(&mut pool, &round, limits);
                if list != shown {
                    shown = list;
                    progress(&shown);
                }
                expansions = round.expansions;
                let gives_up = self.effort.is_some_and(|most| expansions >= most)
                    || !is_final && expansions >= 2 * EFFORT && !pool.has_sound_fill(limits);
                if let Some(stop) = round.interruption.or(limits.check(0).err()) {
                    break stop.into();
                } else if is_done || round.is_last || gives_up {
                    break Stop::Enough;
                } else if round.bytes + pool.bytes() > MEMORY_CAP {
                    break Stop::Memory;
                }
            }
        });
        let contenders = pool.into_contenders();
        Outcome { candidates: shown, stop, contenders, unmet: Vec::new(), expansions }
    }
}
