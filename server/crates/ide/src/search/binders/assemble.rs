//! Putting the fills of parts together, and what the whole costs.

use inhabit_types::{Expr, Goal, Local, Name, Pattern, Symbol};

use super::{BEAM, Place, best};
use crate::parts::{head_of, mentions};
use crate::ranking::termination::{as_expr, uses};
use crate::ranking::{Words, is_idle};
use crate::search::shortlist::Draft;

// In nats.
/// A variable is bound in order to be used, so its first use costs this much less.
const EXPECTED_OF_A_VARIABLE: f32 = 0.7;
/// For a branch that builds the constructor that it matched, or calls something named like it.
const LIKE_FOR_LIKE: f32 = 2.0;
/// For a branch that is nothing but a recursive call, and so forgets its constructor.
const ONLY_RECURSES: f32 = 2.0;

/// A condition is usually named for the case in which there is something to do.
const CONSTANT_WHEN_TRUE: f32 = 0.5;
/// For each earlier variable that `then` leaves to `else`.
const SKIPPED_WHEN_TRUE: f32 = 0.1;

/// What the locals of `inner` from `first` on add to a body, by being used in it or not.
pub(super) fn bound_cost(place: Place<'_>, inner: &Goal, first: usize, body: &Expr) -> f32 {
    let cost = |local: &Local| match uses(inner, body, local) {
        true => -EXPECTED_OF_A_VARIABLE,
        false => place.surroundings.neglect(local),
    };
    inner.locals[first..].iter().map(cost).sum()
}

/// What the head of a branch says, given the constructor that the branch is for.
pub(super) fn branch_cost(goal: &Goal, pattern: &Pattern, body: &Expr) -> f32 {
    let Pattern::Constructor(matched, _) = pattern else { return 0.0 };
    if matched.in_base() == "True" {
        let mut idle = goal.locals.iter().filter(|local| is_idle(local));
        let first = idle.position(|local| mentions(body, local.name));
        return first.map_or(CONSTANT_WHEN_TRUE, |skipped| SKIPPED_WHEN_TRUE * skipped as f32);
    }
    let head = head_of(body);
    let alike = |name: Symbol| Words::of(&matched.text).share_in(&Words::of(&name)) > 0.0;
    match head {
        _ if goal.context.enclosing.last().is_some_and(|own| as_expr(own.function) == *head) => {
            ONLY_RECURSES
        }
        Expr::Global(built) if built == matched && !matched.text.starts_with('(') => -LIKE_FOR_LIKE,
        Expr::Global(Name { text: name, .. }) | Expr::Local(name) if alike(*name) => -LIKE_FOR_LIKE,
        _ => 0.0,
    }
}

/// `pattern` with `_` for each variable that `body` does not use.
fn tidy(pattern: &Pattern, body: &Expr) -> Pattern {
    match pattern {
        Pattern::Variable(name) if !mentions(body, *name) => Pattern::Wildcard,
        Pattern::Constructor(name, parts) => {
            Pattern::Constructor(*name, parts.iter().map(|part| tidy(part, body)).collect())
        }
        other => other.clone(),
    }
}

fn find_variable(pattern: &mut Pattern, name: Symbol) -> Option<&mut Pattern> {
    match pattern {
        Pattern::Variable(own) if *own == name => Some(pattern),
        Pattern::Constructor(_, parts) => {
            parts.iter_mut().find_map(|part| find_variable(part, name))
        }
        _ => None,
    }
}

/// Moves the one-branch matches at the top of `body` into `patterns`, where these bind the subject.
fn absorb(patterns: &mut [Pattern], body: Expr) -> Expr {
    let Expr::Case(subject, mut arms) = body else { return body };
    if arms.len() != 1 {
        return Expr::Case(subject, arms);
    }
    let (pattern, inner) = arms.remove(0);
    if let Expr::Local(name) = *subject
        && !mentions(&inner, name)
        && let Some(variable) = patterns.iter_mut().find_map(|outer| find_variable(outer, name))
    {
        *variable = pattern;
        return absorb(patterns, inner);
    }
    Expr::Case(subject, vec![(pattern, inner)])
}

pub(in crate::search) fn lambda(names: &[Symbol], body: Expr) -> Expr {
    let mut patterns: Vec<_> =
        names.iter().map(|&name| tidy(&Pattern::Variable(name), &body)).collect();
    let body = absorb(&mut patterns, body);
    // `\x y -> f x y` is just `f`.
    if let Expr::App(head, arguments) = &body
        && let Some(kept) = arguments.len().checked_sub(names.len())
    {
        let function = (**head).clone().apply(arguments[..kept].to_vec());
        let passed_on =
            |(&name, argument)| Expr::Local(name).eq(argument) && !mentions(&function, name);
        if names.iter().zip(&arguments[kept..]).all(passed_on) {
            return function;
        }
    }
    Expr::Lambda(patterns, Box::new(body))
}

/// One branch of a `case`, with any further matches on its variables inside its pattern.
pub(super) fn arm(pattern: &Pattern, body: Expr) -> (Pattern, Expr) {
    let mut patterns = [tidy(pattern, &body)];
    let body = absorb(&mut patterns, body);
    let [pattern] = patterns;
    (pattern, body)
}

/// The best wholes with one of its `options` for each part. Which is best for a part depends on
/// the variables that the others use, so they are chosen together.
pub(super) fn combine(
    goal: &Goal,
    place: Place<'_>,
    options: &[Vec<(Expr, f32)>],
    cost: f32,
    whole: &dyn Fn(&[Expr]) -> Expr,
) -> Vec<Draft> {
    let mut beam = vec![(Vec::<Expr>::new(), cost, 0.0)];
    for part in options {
        for (chosen, cost, _) in std::mem::take(&mut beam) {
            for (expr, extra) in part {
                let chosen = [&chosen[..], std::slice::from_ref(expr)].concat();
                let neglect = place.neglect(goal, &Expr::Hole.apply(chosen.clone()));
                beam.push((chosen, cost + extra, cost + extra + neglect));
            }
        }
        beam.sort_by(|a, b| a.2.total_cmp(&b.2));
        beam.truncate(4 * BEAM);
    }
    best(
        beam.into_iter().map(|(chosen, cost, _)| place.draft(goal, whole(&chosen), cost)).collect(),
    )
}
