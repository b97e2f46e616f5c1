//! Whether a fill only goes through the motions of using a local.
//!
//! By parametricity, a term that still type-checks when a local gets a new, unknown type cannot
//! depend on its value: `null (map p xs)` never calls `p`. This takes the type checker, so it is
//! only asked of fills that reach the top of the list.

use std::sync::Arc;

use inhabit_types::{Expr, Goal, Type};

use super::features::{Feature, Sink, cost_of};
use super::is_idle;
use super::junk::mentions;

/// A type that nothing in `goal` knows of.
pub(super) fn stranger(goal: &Goal) -> Type {
    let mut last = 0;
    for ty in goal.locals.iter().map(|local| &local.scheme.body).chain([&goal.ty]).chain(&goal.givens) {
        ty.walk(&mut |part| last = if let Type::Rigid(id, _) = part { last.max(*id) } else { last });
    }
    Type::Rigid(last + 1, "stranger".into())
}

/// `ty` with `new` for its final result, or else for its last type argument.
fn with_output(ty: &Type, new: &Type) -> Option<Type> {
    match (ty.as_function(), ty) {
        (Some((from, to)), _) => {
            let to = to.as_function().and_then(|_| with_output(to, new)).unwrap_or_else(|| new.clone());
            Some(Type::function(from.clone(), to))
        }
        (None, Type::App(container, _)) => Some(Type::App(container.clone(), Arc::new(new.clone()))),
        _ => None,
    }
}

pub(super) fn features(sink: &mut impl Sink, goal: &Goal, expr: &Expr) {
    if !matches!(expr, Expr::App(..)) {
        return;
    }
    let mut changed = None;
    for (index, local) in goal.locals.iter().enumerate().filter(|(_, local)| is_idle(local) && mentions(expr, local.name)) {
        let (changed, stranger) = changed.get_or_insert_with(|| {
            let mut changed = goal.clone();
            changed.context.horizons.clear();
            (changed, stranger(goal))
        });
        let mut accepts_as = |ty| {
            changed.locals[index].scheme.body = ty;
            changed.accepts(expr)
        };
        let ty = goal.declarations.normalise(&local.scheme.body);
        if accepts_as(stranger.clone()) {
            sink.add(Feature::IgnoredLocal, 1.0);
        } else if with_output(&ty, stranger).is_some_and(accepts_as) {
            sink.add(if ty.as_function().is_some() { Feature::IgnoredResult } else { Feature::IgnoredElements }, 1.0);
        }
        changed.locals[index].scheme = local.scheme.clone();
    }
}

/// What the locals that `expr` ignores add to its cost.
pub(crate) fn pretence(goal: &Goal, expr: &Expr) -> f32 {
    cost_of(|sink| features(sink, goal, expr)).max(0.0)
}
