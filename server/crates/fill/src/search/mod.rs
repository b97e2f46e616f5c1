//! The search: expand the likeliest runs, judge those that finish, and stop when more is no use.

mod expand;
mod frontier;
mod tester;

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use ecta::Limits;
use inhabit_eval::Cases;
use inhabit_model::{Network, Package, Ranker, Scene, View};
use inhabit_types::{Expr, Goal};

pub(crate) use self::expand::{Expander, Pricing, Run};
use self::frontier::{Round, with_rounds};
use self::tester::Tester;
use crate::menu::{self, Candidate};
use crate::pool::{Contender, Pool};
use crate::space::Space;
use crate::vocabulary::Vocabulary;
use crate::{sources, steer};

/// What the tables of one search may hold. The rest of the process needs room too.
pub const MEMORY_CAP: usize = 360 << 20;

/// An ordinary search that has a fill ends after this many expansions. It is a count and not a
/// time, so that the list is the same on every machine.
const EFFORT: usize = 6_000;
/// One whose best fill is a whole body that ignores an argument goes on for longer.
const EFFORT_FOR_ARGUMENTS: usize = 12_000;
/// One that has no fill by now starts over, with every name in scope.
const EFFORT_WITHOUT_FILL: usize = 12_000;
/// With examples that no fill has passed by now, they steer a search of their own. What that finds
/// ends the search if there are enough of them, and else has to stand up to likelier fills.
const EFFORT_BEFORE_STEERING: usize = 1_500;
const ENOUGH_EXAMPLES: usize = 3;
const EFFORT_AFTER_STEERING: usize = 15_000;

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
}

/// Says which of some well-typed expressions pass a further test.
pub type Filter<'a> = &'a mut dyn FnMut(&[Expr]) -> Vec<bool>;

/// The examples that a fill has to pass.
pub struct Examples<'a> {
    /// Those that the interpreter can run.
    pub cases: &'a mut Cases,
    /// Has the last word, on all of them.
    pub filter: Filter<'a>,
}

/// The search for one hole's fills.
#[derive(Clone, Copy)]
pub struct Search<'a> {
    pub goal: &'a Goal,
    pub package: &'a Package,
    pub options: SearchOptions,
    pub cancel: &'a AtomicBool,
    pub network: &'a Network,
    pub ranker: &'a Ranker,
    pub view: View,
}

impl<'a> Search<'a> {
    /// With the built-in model.
    pub fn new(
        goal: &'a Goal,
        package: &'a Package,
        options: SearchOptions,
        cancel: &'a AtomicBool,
    ) -> Self {
        let (network, ranker) = (Network::built_in(), Ranker::built_in());
        Self { goal, package, options, cancel, network, ranker, view: View::AsWritten }
    }

    /// Finds the best fills that pass `examples`. `progress` is told the list as it changes.
    pub fn run(
        &self,
        examples: Option<Examples>,
        progress: &mut dyn FnMut(&[Candidate]),
    ) -> Outcome {
        let deadline = Instant::now() + self.options.budget;
        let limits = Limits::default().deadline(deadline).cancel(self.cancel);
        let nothing = |stop| Outcome { candidates: Vec::new(), stop, contenders: Vec::new() };
        let vocabulary = match Vocabulary::of(self.goal, self.package, &limits) {
            Ok(vocabulary) => vocabulary,
            Err(stop) => return nothing(stop.into()),
        };
        if let Some(expr) = sources::only_value(self.goal).filter(|_| examples.is_none()) {
            return Outcome {
                candidates: vec![Candidate { expr, confidence: 1.0 }],
                ..nothing(Stop::Exhausted)
            };
        }
        let can_have_fills = !self.goal.ty.has_unknown() && vocabulary.has_source(self.goal);
        let Some((space, stepper, root)) =
            Space::new(&vocabulary, self.goal).filter(|_| can_have_fills)
        else {
            return nothing(Stop::Exhausted);
        };
        let scene = Scene::new(self.goal, &vocabulary.lexicon, self.view);
        let mut tester = examples.map(|examples| Tester::new(examples, self.options.max));
        let mut is_wide = self.options.deep || tester.is_some();
        loop {
            let pricing = Pricing::new(self.goal, &space, &scene, self.network, is_wide);
            let expander = Expander::new(&pricing, stepper.clone(), root);
            let outcome = self.rounds(expander, tester.as_mut(), &limits, is_wide, progress);
            if is_wide || outcome.stop != Stop::Enough || !outcome.candidates.is_empty() {
                return outcome;
            }
            is_wide = true;
        }
    }

    fn rounds(
        &self,
        expander: Expander,
        mut tester: Option<&mut Tester>,
        limits: &Limits,
        is_wide: bool,
        progress: &mut dyn FnMut(&[Candidate]),
    ) -> Outcome {
        let SearchOptions { max, threads, deep, .. } = self.options;
        let mut pool = Pool::new(self, expander.clone());
        let pricing = expander.pricing;
        // Set once the examples have steered.
        let mut effort_with_examples = None;
        let mut shown = Vec::new();
        let stop = with_rounds(expander, threads, limits, |next_round| {
            loop {
                let Round { finished, reach, expansions, bytes, is_last, interruption } =
                    next_round();
                pool.add(finished);

                let (list, is_settled) = match &mut tester {
                    Some(tester) => {
                        if (expansions >= EFFORT_BEFORE_STEERING || is_last)
                            && effort_with_examples.is_none()
                            && !tester.has_hope(reach)
                        {
                            effort_with_examples = Some(self.steer(pricing, tester, limits));
                        }
                        let is_last =
                            is_last || effort_with_examples.is_some_and(|it| expansions >= it);
                        let (list, is_settled) = tester.test(&mut pool, reach, is_last, limits);
                        (list, is_settled || is_last)
                    }
                    None => {
                        pool.weigh(if deep { max } else { 0 }, limits);
                        (
                            menu::rows(pool.contenders(), max, deep, pricing.requested.is_some()),
                            menu::is_settled(pool.contenders(), reach, max, deep),
                        )
                    }
                };
                if list != shown {
                    shown = list;
                    progress(&shown);
                }
                if let Some(stop) = interruption.or(limits.check(0).err()) {
                    break stop.into();
                }
                let effort = match (deep || tester.is_some(), shown.is_empty()) {
                    (false, false) if pool.contenders()[0].has_arguments_to_use() => {
                        EFFORT_FOR_ARGUMENTS
                    }
                    (false, false) => EFFORT,
                    (false, true) if !is_wide => EFFORT_WITHOUT_FILL,
                    _ => usize::MAX,
                };
                if is_settled || is_last || expansions >= effort {
                    break Stop::Enough;
                } else if bytes + pool.bytes() > MEMORY_CAP {
                    break Stop::Memory;
                }
            }
        });
        Outcome { candidates: shown, stop, contenders: pool.into_contenders() }
    }

    /// Lets the examples steer a search of their own. Returns after how many expansions this one ends.
    fn steer(&self, pricing: &Pricing, tester: &mut Tester, limits: &Limits) -> usize {
        let hole = (self.goal, pricing.space.vocabulary, pricing.scene);
        let fill = steer::solve(hole, tester.cases, limits);
        match fill.is_some_and(|it| tester.test_steered(it)) && !self.options.deep {
            true if tester.cases.calls.len() >= ENOUGH_EXAMPLES => 0,
            true => EFFORT_AFTER_STEERING,
            false => usize::MAX,
        }
    }
}
