//! Where advised terms rank among the search's own.

use inhabit_eval::Trials;
use inhabit_types::{Expr, Goal};

use crate::Candidate;
use crate::filters::laws::normal_form;
use crate::pool::are_alike;
use crate::waste::ignores_named_argument;

/// How many times as likely a fill of the search becomes when all drafts agree with it.
const AGREEMENT: f32 = 12.0;
/// The odds of such a draft against all other fills that the search has not listed.
const NOVELTY: f32 = 1.0;
/// The share of its vote that a whole body keeps if it ignores an argument.
const WASTEFUL: f32 = 0.1;

/// A row of the joint list: one of the search's, an advised one, or both. Each is an index.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Joint {
    pub own: Option<usize>,
    pub advised: Option<usize>,
    pub confidence: f32,
}

/// Best first. The confidence of an advised term is its share of the drafts' votes.
///
/// By Bayes' rule: a draft makes what it equals likelier, and leaves the odds of all else alone.
pub fn rank_together(goal: &Goal, own: &[Candidate], advised: &[Candidate]) -> Vec<Joint> {
    let mut trials = Trials::new(goal);
    let mut identify = |expr: &Expr| (normal_form(expr), trials.behaviour(expr));
    let unlisted = (1.0 - own.iter().map(|it| it.confidence).sum::<f32>()).max(0.0);
    let row = |(index, it): (usize, &Candidate)| {
        (identify(&it.expr), Joint { own: Some(index), advised: None, confidence: it.confidence })
    };
    let mut rows: Vec<_> = own.iter().enumerate().map(row).collect();
    for (index, Candidate { expr, confidence: vote }) in advised.iter().enumerate() {
        let (form, behaviour) = identify(expr);
        let same = rows.iter().position(|((other, _), _)| *other == form);
        let alike = || rows.iter().position(|((_, other), _)| are_alike(&behaviour, other));
        let guessed =
            || own.iter().position(|it| has_slots(&it.expr) && blank(&it.expr) == blank(expr));
        let place = same.or_else(guessed).or_else(alike).unwrap_or(rows.len());
        if place == rows.len() {
            rows.push(((form, behaviour), Joint { own: None, advised: None, confidence: 0.0 }));
        }
        let row = &mut rows[place].1;
        let prior = row.own.map_or(0.0, |it| own[it].confidence);
        let vote = vote * if ignores_named_argument(goal, expr) { WASTEFUL } else { 1.0 };
        row.confidence += vote * (AGREEMENT * prior + NOVELTY * unlisted);
        row.advised.get_or_insert(index);
    }
    let mut rows: Vec<_> = rows.into_iter().map(|it| it.1).collect();
    let total = unlisted + rows.iter().map(|it| it.confidence).sum::<f32>();
    rows.iter_mut().for_each(|it| it.confidence /= total);
    rows.sort_by(|a, b| b.confidence.total_cmp(&a.confidence));
    rows
}

/// Whether it guesses a literal, which a draft may know.
pub fn has_slots(expr: &Expr) -> bool {
    expr.any(&|part| matches!(part, Expr::Slot(_)))
}

/// Equal for terms that only differ in their literals.
fn blank(expr: &Expr) -> Expr {
    normal_form(&expr.clone().transform(&mut |part| match part {
        Expr::Literal(_) | Expr::Slot(_) => Expr::Slot("0".into()),
        other => other,
    }))
}
