//! Hands fills to the user's examples in batches, until some pass.
//!
//! The interpreter turns most down at once. GHC has the last word on the others.

use ecta::Limits;
use inhabit_eval::{Cases, Verdict};
use inhabit_model::log_sum_exp;
use inhabit_types::Expr;

use super::{Examples, Filter};
use crate::menu::Candidate;
use crate::pool::Pool;

/// Small batches answer easy holes soon, and large ones make the most of a round trip.
const FIRST_BATCH: usize = 24;
const LARGEST_BATCH: usize = 400;
// In nats.
/// How far past the first passing fill the search goes on.
const PAST_FIRST: f32 = 1.5;
/// A fill that passes is not sure: others that pass too may lie beyond the search.
const UNSEEN: f32 = 2.0;

pub(super) struct Tester<'a> {
    filter: Filter<'a>,
    pub cases: &'a mut Cases,
    max: usize,
    batch_size: usize,
    /// With their costs.
    untested: Vec<(Expr, f32)>,
    /// The search's reach when the interpreter first saw one of them pass.
    promising: Option<f32>,
    /// Its reach when the first of `passed` was found.
    first_reach: Option<f32>,
    passed: Vec<(Expr, f32)>,
}

impl<'a> Tester<'a> {
    pub fn new(Examples { filter, cases }: Examples<'a>, max: usize) -> Self {
        let (untested, passed) = Default::default();
        Self {
            filter,
            cases,
            max,
            batch_size: FIRST_BATCH,
            untested,
            promising: None,
            first_reach: None,
            passed,
        }
    }

    pub fn has_hope(&self) -> bool {
        self.promising.is_some() || !self.passed.is_empty()
    }

    /// Tests a fill that was found in another way, and says whether it passes.
    pub fn test_one(&mut self, fill: Expr, cost: f32) -> bool {
        let passes = !matches!(self.cases.judge(&fill), Verdict::Fails)
            && (self.filter)(std::slice::from_ref(&fill))[0];
        self.passed.extend(passes.then_some((fill, cost)));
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
        let cases = &mut *self.cases;
        for (fill, cost) in
            pool.take_sound(&mut |fill| !matches!(cases.judge(fill), Verdict::Fails), limits)
        {
            if matches!(cases.judge(&fill), Verdict::Passes) {
                self.promising.get_or_insert(reach);
            }
            self.untested.push((fill, cost));
        }
        let is_behind = |then: &f32| reach > then + PAST_FIRST;
        let due =
            self.promising.take_if(|then| is_behind(then)).or(self.first_reach.filter(is_behind));
        while (self.untested.len() >= self.batch_size
            || (is_last || due.is_some()) && !self.untested.is_empty())
            && self.passed.len() < self.max
            && limits.check(0).is_ok()
        {
            self.untested.sort_by(|a, b| a.1.total_cmp(&b.1));
            let batch: Vec<_> =
                self.untested.drain(..self.batch_size.min(self.untested.len())).collect();
            let verdicts = (self.filter)(&batch.iter().map(|it| it.0.clone()).collect::<Vec<_>>());
            if verdicts.contains(&true) {
                self.first_reach.get_or_insert(due.unwrap_or(reach));
            }
            self.passed.extend(batch.into_iter().zip(verdicts).filter(|it| it.1).map(|it| it.0));
            self.passed.sort_by(|a, b| a.1.total_cmp(&b.1));
            self.batch_size = LARGEST_BATCH.min(2 * self.batch_size);
        }
        let is_past = self.first_reach.as_ref().is_some_and(is_behind);
        let unseen = self.passed.first().map(|first| first.1 + UNSEEN);
        let total = log_sum_exp(self.passed.iter().map(|it| it.1).chain(unseen).map(|cost| -cost));
        let row = |(expr, cost): &(Expr, f32)| Candidate {
            expr: expr.clone(),
            confidence: (-cost - total).exp(),
        };
        (
            self.passed.iter().take(self.max).map(row).collect(),
            is_past || self.passed.len() >= self.max,
        )
    }
}
