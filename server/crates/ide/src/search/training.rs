//! What fitting the weights needs from a search.

use inhabit_synth::Limits;
use inhabit_types::{Expr, Goal};

use super::shortlist::Shortlist;
use super::stream::{Request, Stream};
use crate::ranking::Scorer;

/// A fill to compare the answer with.
pub struct Contender {
    pub is_answer: bool,
    /// How many fills of about its rank it stands for.
    pub multiplicity: usize,
    pub features: Vec<f32>,
}

/// Every fill up to this rank is kept. After it, the share that is kept falls with the rank.
const KEPT_WHOLE: usize = 40;

/// A sample of the fills without binders that `effort` reaches, and the answer if it is one of them.
///
/// Keeping only the best would teach the weights that a fill which ranks low must be the answer.
/// No law merges two fills, so that the weights learn which spelling is usual.
pub fn contenders(goal: &Goal, effort: u64, is_answer: &dyn Fn(&Expr) -> bool) -> Vec<Contender> {
    let limits = Limits::default().memory(super::MEMORY_CAP);
    let Ok(surroundings) = super::surroundings(goal, &limits) else { return Vec::new() };
    let scorer = Scorer::at_hole(goal, &surroundings);
    let Some(mut stream) = Stream::new(&scorer, &Request::new(effort)) else { return Vec::new() };
    let mut list = Shortlist::new(&scorer, limits);
    while stream.steps() < effort && stream.advance(&mut list, &limits, true).is_ok() {}
    let (mut contenders, mut next) = (Vec::new(), 0);
    for (rank, draft) in list.drain().into_iter().enumerate() {
        let (is_answer, stride) = (is_answer(&draft.expr), 1 + rank / KEPT_WHOLE);
        let sampled = rank == next;
        next += if sampled { stride } else { 0 };
        if (is_answer || sampled) && list.is_sound(&draft.expr) {
            let features = scorer.features(&draft.expr, draft.surprise);
            contenders.push(Contender {
                is_answer,
                multiplicity: if is_answer { 1 } else { stride },
                features,
            });
        }
    }
    contenders
}
