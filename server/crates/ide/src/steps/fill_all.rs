//! One edit that fills every hole whose best fill is clear.

use inhabit_fill::Filters;
use inhabit_render::{Rendered, render_all};
use inhabit_syntax::{Interrupt, Span, apply_edits};
use inhabit_types::{Expr, Goal, Hole};

use crate::Analysis;

/// Fills the holes in `span` from first to last, and says how many. `best` gives the fills that
/// will do for a goal, and the first that closes no loop is taken. A fill that settles a type, or
/// adds to the call graph, is in place before the later holes are searched.
pub fn fill_all(
    analysis: &Analysis,
    span: Span,
    best: &mut dyn FnMut(&Goal) -> Vec<Expr>,
) -> Option<(usize, Rendered)> {
    let holes = &analysis.checked.holes;
    let mut goals: Vec<_> = holes.iter().map(|hole| hole.goal.clone()).collect();
    let mut fills: Vec<(&Hole, Expr)> = Vec::new();
    let chosen: Vec<_> = (0..holes.len()).filter(|&it| span.contains(holes[it].span)).collect();
    // A fill does not say which instances it uses.
    let is_method =
        |hole: &Hole| hole.goal.context.enclosing.iter().any(|it| it.instance.is_some());
    let has_methods = chosen.iter().any(|&it| is_method(&holes[it]));
    for index in chosen {
        let goal = &goals[index];
        let filters = Filters::new(goal);
        let Some(expr) = best(goal).into_iter().find(|expr| filters.ends(expr)) else { continue };
        let concerns_others =
            has_methods || !goal.context.open_metas.is_empty() || names_a_definition(goal, &expr);
        fills.push((&holes[index], expr));
        if concerns_others && update(analysis, &fills, &mut goals).is_none() {
            fills.pop();
        }
    }
    let rendered = render(analysis, &fills)?;
    Some((rendered.filled.len(), rendered))
}

/// Whether `expr` has a name that the module defines, other than a function's argument.
fn names_a_definition(goal: &Goal, expr: &Expr) -> bool {
    expr.any(&|part| match *part {
        Expr::Global(name) => name.module == goal.context.module,
        Expr::Local(name) => goal.locals.iter().any(|it| it.name == name && it.origin.is_none()),
        _ => false,
    })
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
