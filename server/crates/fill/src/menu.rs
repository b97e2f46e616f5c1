//! From the contenders to a list worth reading.

use ecta::Limits;
use inhabit_model::flatten;
use inhabit_types::Expr;
use itertools::Itertools;

use crate::pool::{Contender, Pool};
use crate::search::{EFFORT, Judge, Round, SearchOptions};

#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    pub expr: Expr,
    /// From 0 to 1: how often a fill that claims this is what was meant.
    pub confidence: f32,
}

/// The most rows of a short list.
const MOST_ROWS: usize = 6;
/// Only the first row may have a lower confidence.
const LEAST_CONFIDENCE: f32 = 0.01;

/// A first fill of this confidence is sure.
const SURE: f32 = 0.9;
const DOUBTFUL: f32 = 0.5;

/// In nats: how far past a fill the search has to reach before it is unlikely to be overtaken.
#[derive(Clone, Copy)]
struct Margins {
    /// Past the first fill, if that is sure and if it is not.
    sure: f32,
    first: f32,
    /// Past each row of a full list.
    last: f32,
}

const PLAIN: Margins = Margins { sure: 3.5, first: 6.0, last: 2.5 };
/// A run that lacks marks waits for an estimate, so fills come less nearly in the order of their costs.
const MARKED: Margins = Margins { sure: 4.5, first: 9.0, last: 4.0 };
const PAST_LAST_IF_DEEP: f32 = 6.0;

/// The judge of a search without examples.
pub(crate) struct Menu(SearchOptions);

impl Menu {
    pub fn new(options: SearchOptions) -> Self {
        Self(options)
    }
}

impl Judge for Menu {
    fn judge(&mut self, pool: &mut Pool, round: &Round, limits: &Limits) -> (Vec<Candidate>, bool) {
        let SearchOptions { max, deep, .. } = self.0;
        pool.weigh(if deep { max } else { 0 }, limits);
        let contenders = pool.contenders();
        // A whole body that ignores an argument is worth twice the effort to improve on.
        let effort = |first: &Contender| EFFORT * (1 + usize::from(first.has_arguments_to_use()));
        let is_spent = !deep && contenders.first().is_some_and(|it| round.expansions >= effort(it));
        let margins = if pool.product().sketch.marked.is_empty() { PLAIN } else { MARKED };
        (
            rows(contenders, max, deep),
            is_spent || is_settled(contenders, round.reach, margins, self.0),
        )
    }
}

fn rows(contenders: &[Contender], max: usize, deep: bool) -> Vec<Candidate> {
    let row = |fill: &Contender, confidence| Candidate { expr: fill.expr.clone(), confidence };
    if deep {
        return contenders.iter().take(max).map(|it| row(it, it.confidence)).collect();
    }
    let likely = contenders.iter().take_while(|it| it.confidence >= LEAST_CONFIDENCE).count();
    let likely = contenders.iter().take(likely.max(1));
    // A fill that takes another's place has that one's confidence.
    let rows = likely.map(|it| row(plainest(it, contenders), it.confidence));
    rows.unique_by(|it| with_whole_numbers(&it.expr)).take(max.min(MOST_ROWS)).collect()
}

/// `fill`, or in its place a shorter one that gives the same results without some of its locals.
fn plainest<'a>(fill: &'a Contender, all: &'a [Contender]) -> &'a Contender {
    let size = |expr: &Expr| flatten(expr, true).len();
    let is_plainer = |other: &&Contender| {
        let both = fill.behaviour.as_ref().zip(other.behaviour.as_ref());
        both.is_some_and(|(own, other)| own.has_spare_local(other))
            && size(&other.expr) < size(&fill.expr)
    };
    all.iter().find(is_plainer).unwrap_or(fill)
}

/// With `0` for `0.0`. The trials cannot merge such fills where they are constants.
fn with_whole_numbers(expr: &Expr) -> Expr {
    expr.clone().transform(&mut |part| match part {
        Expr::Literal(text) | Expr::Slot(text) => {
            Expr::Literal(text.strip_suffix(".0").unwrap_or(&text).into())
        }
        _ => part,
    })
}

/// Whether a search that has found all fills that cost less than `reach` can stop.
fn is_settled(
    contenders: &[Contender],
    reach: f32,
    margins: Margins,
    SearchOptions { max, deep, .. }: SearchOptions,
) -> bool {
    // A shorter list is the start of a longer one, so asking for fewer fills does not change them.
    let (length, margin) =
        if deep { (max.max(MOST_ROWS), PAST_LAST_IF_DEEP) } else { (MOST_ROWS, margins.last) };
    let is_full = contenders.len() >= length
        && contenders[..length].iter().all(|it| reach > it.cost + margin);
    let is_past = |first: &Contender| {
        reach > first.cost + if first.confidence >= SURE { margins.sure } else { margins.first }
    };
    // The fill that uses the arguments may cost much more, and still be ranked first.
    let is_doubtful =
        |first: &Contender| first.confidence < DOUBTFUL && first.has_arguments_to_use();
    contenders
        .first()
        .is_some_and(|first| !is_doubtful(first) && (is_full || !deep && is_past(first)))
}
