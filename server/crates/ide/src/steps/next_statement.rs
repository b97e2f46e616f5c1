//! The last statement of a block so far need not stay the last. No fill can say that, since the
//! block would lack its result, so these steps write a statement and leave a hole below it.

use std::sync::atomic::AtomicBool;

use inhabit_fill::{Candidate, Filters, SearchOptions, Sketch};
use inhabit_types::{Expr, Hole, Name, Position, Statement, Type};

use super::{OF_A_KIND, Step};
use crate::Analysis;
use crate::readings::with_next_statement;

/// In expansions.
const EFFORT: usize = 1_000;

pub(crate) fn steps(
    analysis: &Analysis,
    hole: &Hole,
    options: SearchOptions,
    cancel: &AtomicBool,
) -> Vec<Step> {
    let (goal, unit) = (&hole.goal, Type::Con(Name::tuple(0)));
    let statement = match (goal.context.position, goal.declarations.normalise(&goal.ty)) {
        // Otherwise such a statement is a fill.
        (Position::LastStatement, Type::App(monad, result))
            if *result != unit && !matches!(*result, Type::Meta(_)) =>
        {
            with_next_statement(goal, Type::clone(&monad).apply([unit]))
        }
        _ => return Vec::new(),
    };
    let options = SearchOptions { max: OF_A_KIND, ..options };
    let found =
        analysis.search_briefly((&statement, Sketch::of_hole(goal)), EFFORT, options, cancel);
    let filters = Filters::new(goal);
    let step = |Candidate { expr, .. }| {
        let title = format!("Write a statement, and go on: {}", analysis.render(hole, &expr)?.expr);
        let block = Expr::Do(vec![Statement::Plain(expr)], Expr::Hole.into());
        let is_useful = goal.accepts_as_step(&block) && filters.is_sound(&block);
        Some(Step { title, edits: analysis.render(hole, &block).filter(|_| is_useful)?.edits })
    };
    found.candidates.into_iter().filter_map(step).collect()
}
