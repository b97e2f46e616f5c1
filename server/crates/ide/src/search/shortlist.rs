//! The candidates of one goal. Only those that reach the top are ever checked.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use inhabit_synth::Limits;
use inhabit_types::{Expr, Goal};
use rustc_hash::FxHashSet;

use crate::parts::any_part;
use crate::ranking::junk::{cannot_return, computes_nothing, must_fail, spins, undoes_itself};
use crate::ranking::laws::{is_roundabout, normal_form};
use crate::ranking::relevance::pretence;
use crate::ranking::termination::terminates;
use crate::ranking::{Scorer, Surroundings};

/// In nats. Ignoring only the elements of a list, or having a call to spare, costs less.
const PRETENCE: f32 = 1.8;

#[derive(Clone, Debug)]
pub(super) struct Draft {
    pub expr: Expr,
    /// Of what it does use.
    pub cost: f32,
    /// With the locals that it neglects.
    pub total: f32,
    /// What its instances and novel types added to the cost at which the search found it.
    pub surprise: f32,
    /// By how much the search overestimated it.
    pub error: f32,
    /// It has passed every check, and its costs are final.
    pub checked: bool,
    /// It mentions a local without depending on it.
    pub pretends: bool,
}

impl Ord for Draft {
    fn cmp(&self, other: &Self) -> Ordering {
        self.total.total_cmp(&other.total).then_with(|| self.expr.cmp(&other.expr))
    }
}

impl PartialOrd for Draft {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Draft {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Draft {}

pub(super) struct Shortlist<'a> {
    goal: &'a Goal,
    surroundings: &'a Surroundings,
    limits: Limits<'a>,
    /// Replaces the goal's own type check.
    check: Option<&'a dyn Fn(&Expr) -> bool>,
    unchecked: BinaryHeap<Reverse<Draft>>,
    /// Best first, each with its normal form.
    good: Vec<Draft>,
    forms: Vec<Expr>,
    /// Normal forms that [`Self::take`] has handed out.
    taken: FxHashSet<Expr>,
}

impl<'a> Shortlist<'a> {
    pub fn new(scorer: &Scorer<'a>, limits: Limits<'a>) -> Self {
        let (unchecked, good, forms, taken) = Default::default();
        Self {
            goal: scorer.goal,
            surroundings: scorer.surroundings,
            limits,
            check: None,
            unchecked,
            good,
            forms,
            taken,
        }
    }

    pub fn checked_by(self, check: &'a dyn Fn(&Expr) -> bool) -> Self {
        Self { check: Some(check), ..self }
    }

    pub fn add(&mut self, draft: Draft) {
        self.unchecked.push(Reverse(draft));
    }

    pub fn len(&self) -> usize {
        self.unchecked.len() + self.good.len()
    }

    pub fn is_sound(&self, expr: &Expr) -> bool {
        self.passes_checks(expr, &normal_form(expr))
    }

    fn passes_checks(&self, expr: &Expr, form: &Expr) -> bool {
        // Under a binder, each leaf has been checked against the variables that it can see.
        let binds = any_part(expr, &|part| matches!(part, Expr::Lambda(..) | Expr::Case(..)));
        !must_fail(expr)
            && !undoes_itself(self.goal, expr)
            && (binds || !spins(self.goal, expr) && !is_roundabout(expr, form))
            && self.check.map_or_else(|| self.goal.accepts(expr), |check| check(expr))
            && (binds
                || terminates(self.goal, self.surroundings, expr)
                    && !cannot_return(self.goal, expr)
                    && !computes_nothing(self.goal, expr))
    }

    /// The best `count` that are sound and differ by more than a law.
    pub fn best(&mut self, count: usize) -> &[Draft] {
        let mut rejected = 0u32;
        while let Some(Reverse(next)) = self.unchecked.peek()
            && count > 0
            && self.good.get(count - 1).is_none_or(|last| next < last)
            && (rejected < 16 || self.limits.check(0).is_ok())
            && let Some(Reverse(mut draft)) = self.unchecked.pop()
        {
            let form = normal_form(&draft.expr);
            let twin = self.forms.iter().position(|other| *other == form);
            if twin.is_some_and(|twin| self.good[twin] <= draft)
                || self.taken.contains(&form)
                || !draft.checked && !self.passes_checks(&draft.expr, &form)
            {
                rejected += 1;
                continue;
            }
            if !std::mem::replace(&mut draft.checked, true) && self.check.is_none() {
                let extra = pretence(self.goal, self.surroundings, &draft.expr);
                draft.pretends = extra >= PRETENCE;
                if extra > 0.0 {
                    (draft.cost, draft.total) = (draft.cost + extra, draft.total + extra);
                    self.add(draft);
                    continue;
                }
            }
            if let Some(twin) = twin {
                self.good.remove(twin);
                self.forms.remove(twin);
            }
            let place = self.good.partition_point(|other| *other < draft);
            self.good.insert(place, draft);
            self.forms.insert(place, form);
        }
        &self.good[..count.min(self.good.len())]
    }

    /// All that have not been checked, best first.
    pub fn drain(&mut self) -> Vec<Draft> {
        let mut drafts: Vec<_> = self.unchecked.drain().map(|draft| draft.0).collect();
        drafts.sort();
        drafts
    }

    /// Removes the best one, if it costs at most `most`. Its equals never come back.
    pub fn take(&mut self, most: f32) -> Option<Draft> {
        let cheapest =
            self.good.first().into_iter().chain(self.unchecked.peek().map(|next| &next.0)).min()?;
        if cheapest.total > most || self.best(1).first()?.total > most {
            return None;
        }
        self.taken.insert(self.forms.remove(0));
        Some(self.good.remove(0))
    }
}
