//! Calls with holes for arguments, such as `foldr _ _ xs`.

use inhabit_types::{Expr, Goal};

use crate::search::Search;

const OFFERED: usize = 3;

/// The likeliest fills with a hole for each argument that is no local, one for each function.
pub fn refinements(search: &Search) -> Vec<Expr> {
    let goal = search.goal;
    let mut steps = Vec::<Expr>::new();
    for contender in search.run(None, &mut |_| {}).contenders {
        let (head, arguments) = contender.expr.spine();
        let open = |argument: &Expr| {
            if matches!(argument, Expr::Local(_)) { argument.clone() } else { Expr::Hole }
        };
        let step = head.clone().apply(arguments.iter().map(open).collect());
        if step.has_hole()
            && steps.iter().all(|other| other.head() != head)
            && is_progress(goal, &step)
        {
            steps.push(step);
        }
    }
    steps.truncate(OFFERED);
    steps
}

fn is_progress(goal: &Goal, step: &Expr) -> bool {
    let mut unused =
        goal.locals.iter().filter(|local| local.uses == 0 && !local.recursive).peekable();
    let normal = |goal: &Goal| goal.declarations.normalise(&goal.ty);
    !matches!(step.head(), Expr::Global(name) if !goal.has_in_scope(*name))
        // `fromJust _` fits any hole.
        && (unused.peek().is_none() || unused.any(|local| step.mentions(local.name)))
        && goal.accepts_as_step(step)
        // A hole with the type of the whole is no nearer to a fill: `reverse _`.
        && goal.hole_goals(step).is_some_and(|holes| holes.len() > 1 || holes.iter().all(|it| normal(it) != normal(goal)))
}
