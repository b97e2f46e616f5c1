//! Hands fills to the user's examples in batches, until some pass.
//!
//! The interpreter turns most down at once. GHC has the last word on the others.

use ecta::Limits;
use inhabit_eval::{Cases, Verdict};
use inhabit_types::Expr;

use super::{Examples, Filter, Run};
use crate::menu::Candidate;
use crate::pool::{Contender, Fitting, Pool, are_alike, either};
use crate::qualities::add_behaviour;

/// Small batches answer easy holes soon, and large ones make the most of a round trip.
const FIRST_BATCH: usize = 24;
const LARGEST_BATCH: usize = 400;
/// So many passing fills are weighed beyond those asked for, since each is compared with each.
const SPARE: usize = 60;
// In nats.
/// How far past the first passing fill the search goes on.
const PAST_FIRST: f32 = 1.5;
/// A fill that passes is not sure: others that pass too may lie beyond the search.
const UNSEEN: f32 = 2.0;
/// Passing says less of a fill whose literals were chosen for it, and little of one that repeats an
/// example.
const ADJUSTED: f32 = 1.5;
const BY_HEART: f32 = 8.0;

struct Entry {
    fill: Expr,
    run: Run,
    group: usize,
    /// In nats. The cheapest is tested first, and is the spelling that its behaviour gets.
    cost: f32,
    /// The part of `cost` that is for literals from the examples.
    doubt: f32,
    is_by_heart: bool,
    /// The search's reach at which it has seen the rivals that could well be better.
    safe_at: f32,
}

pub(super) struct Tester<'a> {
    filter: Filter<'a>,
    pub cases: &'a mut Cases,
    max: usize,
    batch_size: usize,
    untested: Vec<Entry>,
    /// The least [`Entry::safe_at`] of the untested ones that the interpreter saw pass.
    promising: Option<f32>,
    /// The cheapest first.
    passed: Vec<(Entry, Contender)>,
    /// What the examples' own search found. It comes after the likelier fills.
    steered: Option<Expr>,
}

impl<'a> Tester<'a> {
    pub fn new(Examples { filter, cases }: Examples<'a>, max: usize) -> Self {
        let (untested, promising, passed, steered) = Default::default();
        Self { filter, cases, max, batch_size: FIRST_BATCH, untested, promising, passed, steered }
    }

    fn safe_at(&self) -> Option<f32> {
        self.passed.iter().map(|it| it.0.safe_at).min_by(f32::total_cmp)
    }

    /// Whether a fill that passes will soon end the search.
    pub fn has_hope(&self, reach: f32) -> bool {
        self.promising.into_iter().chain(self.safe_at()).any(|it| it < reach + BY_HEART / 2.0)
    }

    /// Tests a fill that was found in another way, and says whether it passes.
    pub fn test_steered(&mut self, fill: Expr) -> bool {
        let passes = !matches!(self.cases.judge(&fill), Verdict::Fails)
            && (self.filter)(std::slice::from_ref(&fill))[0];
        self.steered = passes.then_some(fill);
        passes
    }

    /// Tests the new fills of `pool`, if there are enough. Returns those that have passed so far,
    /// and whether to stop. The search has found all fills that cost less than `reach`.
    pub fn test(
        &mut self,
        pool: &mut Pool,
        reach: f32,
        is_last: bool,
        limits: &Limits,
    ) -> (Vec<Candidate>, bool) {
        for Fitting { fitted, run, group, cost, handicap } in pool.take_fitting(self.cases, limits)
        {
            let doubt =
                ADJUSTED * f32::from(fitted.is_adjusted) + BY_HEART * f32::from(fitted.is_by_heart);
            let safe_at = reach + PAST_FIRST + doubt + handicap / 2.0;
            if matches!(fitted.verdict, Verdict::Passes) {
                self.promising = Some(self.promising.map_or(safe_at, |it| it.min(safe_at)));
            }
            self.untested.push(Entry {
                fill: fitted.fill,
                is_by_heart: fitted.is_by_heart,
                run,
                group,
                doubt,
                cost: cost + doubt + handicap,
                safe_at,
            });
        }
        // A fill that is tested early is still there if the budget ends the search.
        let is_first =
            self.passed.is_empty() && self.promising.is_some_and(|it| it > reach + BY_HEART);
        let is_due = self.promising.take_if(|it| is_first || reach > *it).is_some()
            || self.safe_at().is_some_and(|it| reach > it);
        while (self.untested.len() >= self.batch_size
            || (is_last || is_due) && !self.untested.is_empty())
            && limits.check(0).is_ok()
        {
            self.untested.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            let batch: Vec<_> =
                self.untested.drain(..self.batch_size.min(self.untested.len())).collect();
            let verdicts =
                (self.filter)(&batch.iter().map(|it| it.fill.clone()).collect::<Vec<_>>());
            for (entry, _) in batch.into_iter().zip(verdicts).filter(|it| it.1) {
                let contender = pool.assess(&entry.run, entry.fill.clone());
                let place = self.passed.partition_point(|it| it.0.cost <= entry.cost);
                self.passed.insert(place, (entry, contender));
            }
            self.batch_size = LARGEST_BATCH.min(2 * self.batch_size);
            if self.passed.len() >= self.max && self.safe_at().is_some_and(|it| reach > it) {
                break;
            }
        }
        (self.rows(pool), self.safe_at().is_some_and(|it| reach > it))
    }

    /// The fills that passed, one for each behaviour.
    fn contenders(&self, pool: &Pool) -> Vec<Contender> {
        let has_others = self.steered.is_some() || self.passed.iter().any(|it| !it.0.is_by_heart);
        let mut contenders = Vec::<Contender>::new();
        let passed = self.passed.iter().filter(|it| !(has_others && it.0.is_by_heart));
        for (entry, own) in passed.take(self.max.saturating_add(SPARE)) {
            let cost = pool.cost_of(entry.group) + entry.doubt;
            match contenders.iter_mut().find(|it| are_alike(&it.behaviour, &own.behaviour)) {
                Some(like) => like.cost = either(like.cost, cost),
                None => contenders.push(Contender { cost, ..own.clone() }),
            }
        }
        add_behaviour(&mut contenders);
        contenders
    }

    /// The ranker's order, given that the meant fill passes.
    fn rows(&self, pool: &Pool) -> Vec<Candidate> {
        let mut contenders = self.contenders(pool);
        let mut rivals: Vec<_> =
            contenders.iter_mut().map(|it| (it.cost, &mut it.qualities)).collect();
        let scores = pool.ranker.scores(&mut rivals);
        let mut rows: Vec<_> = contenders.iter().map(|it| &it.expr).zip(scores).collect();
        rows.sort_by(|a, b| b.1.total_cmp(&a.1));
        let best = rows.first().map_or(0.0, |it| it.1);
        let mut rows: Vec<_> = rows.iter().map(|it| (it.0, (it.1 - best).exp())).collect();
        if let Some(fill) = self.steered.as_ref().filter(|it| rows.iter().all(|row| row.0 != *it)) {
            rows.push((fill, rows.last().map_or(1.0, |last| last.1)));
        }
        let total = (-UNSEEN).exp() + rows.iter().map(|it| it.1).sum::<f32>();
        let row = |(expr, weight): (&Expr, f32)| Candidate {
            expr: expr.clone(),
            confidence: weight / total,
        };
        rows.into_iter().take(self.max).map(row).collect()
    }
}
