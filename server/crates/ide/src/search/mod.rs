//! From a goal to its best fills.

mod binders;
mod body;
mod errand;
mod examples;
mod inputs;
mod menu;
mod pricer;
mod refinements;
mod rounds;
mod shortlist;
mod stream;
mod training;

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use inhabit_synth::Limits;
use inhabit_types::{Expr, Goal};

use self::body::Body;
use self::menu::Menu;
pub use self::refinements::refinements;
use self::rounds::Rounds;
use self::shortlist::Shortlist;
use self::stream::{Request, Stream};
pub use self::training::{Contender, contenders};
use crate::ranking::{Scorer, Surroundings, Vocabulary};

/// What the tables of one search may hold. The rest of the process needs room too.
pub const MEMORY_CAP: usize = 360 << 20;

/// A search that has fills stops after this many steps. It is a count and not a time, so that the
/// list is the same on every machine.
const EFFORT: u64 = 280_000;

/// A shorter list is the start of one of this length, so asking for fewer fills does not change them.
const FEWEST_SETTLED: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SearchOptions {
    /// How many fills are wanted.
    pub max: usize,
    pub budget: Duration,
    pub threads: usize,
    /// Spend the whole budget, and list up to `max` fills, however unlikely.
    pub deep: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    pub expr: Expr,
    /// In nats: of two fills, the one that costs 1 more is `e` times less likely.
    pub cost: f32,
    /// From 0 to 1.
    pub confidence: f32,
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

impl From<inhabit_synth::Stop> for Stop {
    fn from(stop: inhabit_synth::Stop) -> Self {
        match stop {
            inhabit_synth::Stop::Exhausted | inhabit_synth::Stop::Bound => Stop::Exhausted,
            inhabit_synth::Stop::Deadline => Stop::Budget,
            inhabit_synth::Stop::Cancelled => Stop::Cancelled,
            inhabit_synth::Stop::Memory => Stop::Memory,
            _ => Stop::Enough,
        }
    }
}

impl Stop {
    fn interrupts(self) -> bool {
        matches!(self, Stop::Budget | Stop::Cancelled)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    /// Best first.
    pub candidates: Vec<Candidate>,
    pub stop: Stop,
}

/// Says which of some well-typed expressions pass a further test.
pub type Filter<'a> = &'a mut dyn FnMut(&[Expr]) -> Vec<bool>;

fn surroundings(goal: &Goal, limits: &Limits<'_>) -> Result<Surroundings, Stop> {
    Ok(Surroundings::new(goal, Vocabulary::of(goal, limits)?))
}

/// Finds the best fills of `goal` that pass `filter`. `progress` is told the list as it changes.
pub fn search(
    goal: &Goal,
    options: &SearchOptions,
    cancel: &AtomicBool,
    filter: Option<Filter<'_>>,
    progress: &mut dyn FnMut(&[Candidate]),
) -> Outcome {
    let finish = |all: &[Candidate]| -> Vec<Candidate> {
        let weight = |it: &Candidate| (all[0].cost - it.cost).exp();
        let total: f32 = all.iter().map(weight).sum();
        let finish = |it: &Candidate| Candidate {
            expr: as_written(it.expr.clone()),
            cost: it.cost,
            confidence: weight(it) / total,
        };
        all.iter().take(options.max).map(finish).collect()
    };
    let outcome = rank(goal, options, cancel, filter, &mut |all| progress(&finish(all)));
    Outcome { candidates: finish(&outcome.candidates), ..outcome }
}

fn as_written(expr: Expr) -> Expr {
    expr.transform(&mut |part| match part.spine() {
        (Expr::Global(flip), [function, right, rest @ ..])
            if flip.in_base() == "flip" && (function.parts().is_empty() || !rest.is_empty()) =>
        {
            Expr::Section(function.clone().into(), right.clone().into()).apply(rest.to_vec())
        }
        (Expr::Literal(text), []) => Expr::Slot(*text),
        _ => part,
    })
}

fn rank(
    goal: &Goal,
    options: &SearchOptions,
    cancel: &AtomicBool,
    filter: Option<Filter<'_>>,
    progress: &mut dyn FnMut(&[Candidate]),
) -> Outcome {
    let limits = Limits::default()
        .deadline(Instant::now() + options.budget)
        .cancel(cancel)
        .memory(MEMORY_CAP);
    let surroundings = match surroundings(goal, &limits) {
        Ok(surroundings) => surroundings,
        Err(stop) => return Outcome { candidates: Vec::new(), stop },
    };
    let scorer = Scorer::at_hole(goal, &surroundings);
    let (body, count) = (Body::of(goal, &surroundings), options.max.max(FEWEST_SETTLED));
    let effort = if body.is_some() { EFFORT / 4 } else { EFFORT };
    let effort = if options.deep { 4 * effort } else { effort };
    let request = Request { threads: options.threads, ..Request::new(effort) };
    let Some(mut stream) = Stream::new(&scorer, &request) else {
        return Outcome { candidates: Vec::new(), stop: Stop::Exhausted };
    };
    let mut list = Shortlist::new(&scorer, limits);
    let (mut menu, unfiltered) = (Menu::new(&scorer, options.max), filter.is_none());
    let mut report = |list: &mut Shortlist<'_>| {
        if unfiltered && menu.update(list) {
            progress(&menu.shown);
        }
    };

    let inner_scorer = body.as_ref().map(Body::scorer);
    let inner = body.as_ref().zip(inner_scorer.as_ref());
    let inner = inner.and_then(|(body, scorer)| body.search(scorer, limits));
    let rounds = Rounds { scorer: &scorer, limits, count, has_spare_core: options.threads > 1 };
    let mut stop = rounds.run(&mut stream, inner, &mut list, &mut report);
    if let Some(filter) = filter.filter(|_| !stop.is_some_and(Stop::interrupts)) {
        drop(stream);
        return examples::search(&scorer, list, options, &limits, filter, progress);
    }
    // Only a hole that has no fill yet is worth the rest of the budget.
    while stop.is_none() && list.best(1).is_empty() {
        stop = stream.advance(&mut list, &limits, false).err();
    }
    if unfiltered {
        menu.update(&mut list);
    }
    let stop = match stop {
        None | Some(Stop::Exhausted) if menu.shown.len() >= options.max => Stop::Enough,
        stop => stop.unwrap_or(Stop::Enough),
    };
    Outcome { candidates: menu.shown, stop }
}
