//! Calls with holes for arguments, such as `foldr _ _ xs`.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use inhabit_synth::Limits;
use inhabit_types::{Expr, Goal, Local, Scheme, Type};

use super::binders::Solver;
use super::stream::Request;
use crate::parts::{head_of, mentions};
use crate::ranking::is_idle;

const CONSIDERED: usize = 8;
const OFFERED: usize = 3;
/// In nats. About what a name costs, so that a local is preferred to a hole.
const PRICE_OF_A_HOLE: f32 = 3.0;

/// In nats, for steps as their best fills would complete them.
const BEHIND_THE_BEST: f32 = 4.0;

/// The likeliest ways to make `goal` a call, judged by how well their new holes can be filled.
pub fn refinements(goal: &Goal, deadline: Instant, cancel: &AtomicBool) -> Vec<Expr> {
    let limits = Limits::default().deadline(deadline).cancel(cancel).memory(super::MEMORY_CAP);
    let Ok(surroundings) = super::surroundings(goal, &limits) else { return Vec::new() };
    let mut solver = Solver::new(&surroundings, &limits);
    let is_step = |expr: &Expr| {
        let Expr::App(head, arguments) = expr else { return false };
        arguments.iter().all(|argument| matches!(argument, Expr::Hole | Expr::Local(_)))
            && !surroundings.vocabulary.imports_for(head)
            // `fromJust _` fits any hole.
            && (!goal.locals.iter().any(is_idle) || goal.locals.iter().any(|local| mentions(expr, local.name)))
            && goal.accepts_as_step(expr)
    };
    let anything = Scheme::mono(Type::Var("a".into()));
    let request = Request {
        hole: Some((&anything, PRICE_OF_A_HOLE)),
        outer: (usize::MAX, 0.5),
        ..Solver::request()
    };
    let ty = goal.declarations.normalise(&goal.ty);
    let mut steps = Vec::<(Expr, f32)>::new();
    for draft in solver.terms(goal, &request, CONSIDERED, Some(&is_step)) {
        // A hole with the type of the whole is no progress: `reverse _`.
        let progresses = |holes: &Vec<Goal>| {
            holes.len() > 1 || holes.iter().all(|hole| goal.declarations.normalise(&hole.ty) != ty)
        };
        let Some(holes) = goal.hole_goals(&draft.expr).filter(progresses) else { continue };
        let parts: Option<Vec<_>> = holes.iter().map(|hole| solver.cheapest(hole)).collect();
        let Some(parts) = parts else { continue };
        let is_used = |local: &Local| {
            parts.iter().chain([&draft]).any(|part| mentions(&part.expr, local.name))
        };
        let neglects = goal
            .locals
            .iter()
            .filter(|local| !is_used(local))
            .map(|local| surroundings.neglect(local));
        let cost = parts.iter().chain([&draft]).map(|part| part.cost).chain(neglects).sum();
        steps.push((draft.expr, cost));
    }
    steps.sort_by(|a, b| a.1.total_cmp(&b.1));
    let most = steps.first().map_or(0.0, |best| best.1 + BEHIND_THE_BEST);
    let mut offered = Vec::new();
    for (step, _) in steps.into_iter().filter(|step| step.1 <= most) {
        if offered.len() < OFFERED && offered.iter().all(|other| head_of(other) != head_of(&step)) {
            offered.push(step);
        }
    }
    offered
}
