//! Calls with holes for arguments, such as `foldr _ _ xs`.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use inhabit_synth::Limits;
use inhabit_types::{Expr, Goal, Scheme, Type};

use super::binders::Solver;
use super::stream::Request;

const CONSIDERED: usize = 8;
const OFFERED: usize = 3;
/// In nats. About what a name costs, so that a local is preferred to a hole.
const PRICE_OF_A_HOLE: f32 = 3.0;

/// The likeliest ways to make `goal` a call, where every new hole has some fill.
pub fn refinements(goal: &Goal, deadline: Instant, cancel: &AtomicBool) -> Vec<Expr> {
    let limits = Limits::default().deadline(deadline).cancel(cancel).memory(super::MEMORY_CAP);
    let Ok(surroundings) = super::surroundings(goal, &limits) else { return Vec::new() };
    let mut solver = Solver::new(&surroundings, &limits);
    let is_step = |expr: &Expr| {
        let Expr::App(head, arguments) = expr else { return false };
        arguments.iter().all(|argument| matches!(argument, Expr::Hole | Expr::Local(_)))
            && !matches!(**head, Expr::Global(name) if surroundings.vocabulary.needs_import(name))
            && goal.accepts_as_step(expr)
    };
    let anything = Scheme::mono(Type::Var("a".into()));
    let request = Request {
        hole: Some((&anything, PRICE_OF_A_HOLE)),
        outer: (usize::MAX, 0.5),
        ..Solver::request()
    };
    let mut steps: Vec<Expr> = Vec::new();
    for draft in solver.terms(goal, &request, CONSIDERED, Some(&is_step)) {
        let head =
            |expr: &Expr| if let Expr::App(head, _) = expr { Some(head.clone()) } else { None };
        // A hole with the type of the whole is no progress: `reverse _`.
        let ty = goal.declarations.normalise(&goal.ty);
        let progresses = |holes: &[Goal]| {
            holes.len() > 1 || holes.iter().all(|hole| goal.declarations.normalise(&hole.ty) != ty)
        };
        if steps.len() < OFFERED
            && steps.iter().all(|step| head(step) != head(&draft.expr))
            && let Some(holes) = goal.hole_goals(&draft.expr).filter(|holes| progresses(holes))
            && holes.iter().all(|hole| solver.is_fillable(hole))
        {
            steps.push(draft.expr);
        }
    }
    steps
}
