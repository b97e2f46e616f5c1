//! Hands fills to the user's examples in batches, until some pass.

use ecta::Limits;
use inhabit_model::log_sum_exp;
use inhabit_types::Expr;

use super::Filter;
use crate::menu::Candidate;
use crate::pool::Pool;

/// Small batches answer easy holes soon, and large ones make the most of a round trip.
const FIRST_BATCH: usize = 24;
const LARGEST_BATCH: usize = 400;
// In nats.
/// How far past the first passing fill the search goes on.
const PAST_FIRST: f32 = 1.0;
/// A fill that passes is not sure: others that pass too may lie beyond the search.
const UNSEEN: f32 = 2.0;

pub(super) struct Tester<'a> {
    filter: Filter<'a>,
    max: usize,
    batch_size: usize,
    /// With their costs.
    untested: Vec<(Expr, f32)>,
    passed: Vec<(Expr, f32)>,
}

impl<'a> Tester<'a> {
    pub fn new(filter: Filter<'a>, max: usize) -> Self {
        Self { filter, max, batch_size: FIRST_BATCH, untested: Vec::new(), passed: Vec::new() }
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
        self.untested.extend(pool.take_sound(limits));
        let is_past = self.passed.first().is_some_and(|first| reach > first.1 + PAST_FIRST);
        while (self.untested.len() >= self.batch_size
            || (is_last || is_past) && !self.untested.is_empty())
            && self.passed.len() < self.max
            && limits.check(0).is_ok()
        {
            self.untested.sort_by(|a, b| a.1.total_cmp(&b.1));
            let batch: Vec<_> =
                self.untested.drain(..self.batch_size.min(self.untested.len())).collect();
            let verdicts = (self.filter)(&batch.iter().map(|it| it.0.clone()).collect::<Vec<_>>());
            self.passed.extend(batch.into_iter().zip(verdicts).filter(|it| it.1).map(|it| it.0));
            self.passed.sort_by(|a, b| a.1.total_cmp(&b.1));
            self.batch_size = LARGEST_BATCH.min(2 * self.batch_size);
        }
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
