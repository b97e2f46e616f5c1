//! What fitting the weights needs from a search.

use inhabit_synth::Limits;
use inhabit_types::{Expr, Goal};

use super::shortlist::Shortlist;
use super::stream::{Request, Stream};
use crate::ranking::Scorer;

/// The best `count` fills without binders, each with its features, and after them any further one
/// that `is_answer`. No law merges two of them, so that the weights learn which spelling is usual.
pub fn contenders(
    goal: &Goal,
    effort: u64,
    count: usize,
    is_answer: &dyn Fn(&Expr) -> bool,
) -> Vec<(Expr, Vec<f32>)> {
    let limits = Limits::default().memory(super::MEMORY_CAP);
    let Ok(surroundings) = super::surroundings(goal, &limits) else { return Vec::new() };
    let scorer = Scorer::at_hole(goal, &surroundings);
    let Some(mut stream) = Stream::new(&scorer, &Request::new(effort)) else { return Vec::new() };
    let mut list = Shortlist::new(&scorer, limits);
    while stream.steps() < effort && stream.advance(&mut list, &limits, true).is_ok() {}
    let drafts = list.sound_ones(count, is_answer);
    drafts
        .into_iter()
        .map(|draft| (draft.expr.clone(), scorer.features(&draft.expr, draft.surprise)))
        .collect()
}
