//! One edit that fills every hole whose best fill is clear.

use inhabit_render::{Rendered, render_all};
use inhabit_syntax::{Interrupt, Span, apply_edits};
use inhabit_types::{Expr, Goal, Hole};

use super::loops::Calls;
use crate::Analysis;

/// Fills the holes in `span` from first to last, and says how many. `best` gives the fills that
/// will do for a goal, and the first that closes no loop is taken. A fill that settles a type for
/// other holes is in place before they are searched.
pub fn fill_all(
    analysis: &Analysis,
    span: Span,
    best: &mut dyn FnMut(&Goal) -> Vec<Expr>,
) -> Option<(usize, Rendered)> {
    let holes = &analysis.checked.holes;
    let mut goals: Vec<_> = holes.iter().map(|hole| hole.goal.clone()).collect();
    let mut fills: Vec<(&Hole, Expr)> = Vec::new();
    let mut earlier: Vec<Calls> = Vec::new();
    for (index, hole) in holes.iter().enumerate().filter(|(_, hole)| span.contains(hole.span)) {
        let goal = &goals[index];
        let mut choices = best(goal).into_iter().map(|expr| (Calls::of(goal, &expr), expr));
        let Some((calls, expr)) = choices.find(|(calls, _)| !calls.closes_loop(&earlier)) else {
            continue;
        };
        fills.push((hole, expr));
        if !goals[index].context.open_metas.is_empty()
            && update(analysis, &fills, &mut goals).is_none()
        {
            fills.pop();
        } else {
            earlier.push(calls);
        }
    }
    let rendered = render(analysis, &fills)?;
    Some((rendered.filled.len(), rendered))
}

fn render(analysis: &Analysis, fills: &[(&Hole, Expr)]) -> Option<Rendered> {
    render_all(
        &analysis.parsed,
        &fills.iter().map(|(hole, expr)| (*hole, expr)).collect::<Vec<_>>(),
    )
}

/// Gives the holes that are left the goals that they have once `fills` are in place.
fn update(analysis: &Analysis, fills: &[(&Hole, Expr)], goals: &mut [Goal]) -> Option<()> {
    let (last, _) = fills.last()?;
    let rendered =
        render(analysis, fills).filter(|rendered| rendered.filled.contains(&last.span))?;
    let text = apply_edits(analysis.text(), &rendered.edits);
    let now = analysis.of_text(&text, &Interrupt::default())?.checked.holes;
    let left: Vec<_> = analysis
        .checked
        .holes
        .iter()
        .zip(goals)
        .filter(|(hole, _)| !rendered.filled.contains(&hole.span))
        .collect();
    (left.len() == now.len())
        .then(|| left.into_iter().zip(now).for_each(|((_, goal), hole)| *goal = hole.goal))
}
