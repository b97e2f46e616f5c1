//! Ways in which a fill throws a value away.

use inhabit_types::{Binder, Expr, Goal, Local, Position, Scheme, Type};

use crate::filters::laws::base_call;

/// Whether `fill` is a whole body, and leaves unused an argument that the user has given a name.
pub fn ignores_named_argument(goal: &Goal, fill: &Expr) -> bool {
    let is_ignored = |local: &Local| {
        local.origin.is_some()
            && local.binder == Binder::Argument
            && local.uses == 0
            && !local.name.as_str().starts_with('_')
            && !fill.mentions(local.name)
    };
    goal.context.position == Position::Body && goal.locals.iter().any(is_ignored)
}

/// Whether `fill` only hands the argument `local` on to itself, as `f (n - 1) ys` may do with `n`.
pub fn only_hands_on(goal: &Goal, fill: &Expr, local: &Local) -> bool {
    let context = &goal.context;
    let (Some(origin), [own]) = (local.origin, &context.enclosing[..]) else { return false };
    // Another clause or branch may look at the argument.
    let branches = |part: &Expr| matches!(part, Expr::Case(..) | Expr::If(_));
    if context.around.as_ref().is_none_or(|body| body.any(&branches)) {
        return false;
    }
    let function = Expr::from(own.function);
    let without_it = fill.clone().transform(&mut |part| match part {
        Expr::App(head, mut arguments)
            if *head == function && origin.argument < arguments.len() =>
        {
            arguments[origin.argument] = Expr::Hole;
            Expr::App(head, arguments)
        }
        other => other,
    });
    !without_it.mentions(local.name)
}

/// Whether `fill` takes only one half of the pair that a variable returns, as in `fst (step s)`.
pub fn drops_half_a_result(fill: &Expr) -> bool {
    fill.any(&|part| match base_call(part) {
        (half @ ("fst" | "snd"), [call @ Expr::App(head, _), ..]) => {
            let other = if half == "fst" { "snd" } else { "fst" };
            let takes_other = |it: &Expr| {
                let (name, arguments) = base_call(it);
                name == other && arguments.first() == Some(call)
            };
            matches!(**head, Expr::Local(_)) && !fill.any(&takes_other)
        }
        _ => false,
    })
}

/// Whether the local at `index` is an argument of higher rank, and `fill` could do with a plain one.
pub(crate) fn uses_at_one_type(goal: &Goal, fill: &Expr, index: usize) -> bool {
    let local = &goal.locals[index];
    let scheme = if let Type::Forall(inner) = &local.scheme.body { inner } else { &local.scheme };
    if local.binder == Binder::Let || scheme.vars.is_empty() || !scheme.context.is_empty() {
        return false;
    }
    let bindings: Vec<_> =
        scheme.vars.iter().copied().zip((goal.unused_meta()..).map(Type::Meta)).collect();
    let mut plain = goal.clone();
    plain.locals[index].scheme = Scheme::mono(scheme.body.substitute(&bindings));
    plain.accepts(fill)
}
