//! Terms that come from outside the search: which may be fills, and where they rank among its own.

mod tidy;
mod votes;

use inhabit_types::{Expr, Goal, Name, Pattern, Type, Value};

use self::tidy::tidied;
pub use self::votes::{Joint, has_slots, rank_together};
use crate::Sketch;
use crate::filters::{Filters, is_banned};

/// `expr` as a fill, if it passes all that a term of the search has to.
pub fn admit(goal: &Goal, expr: Expr) -> Option<Expr> {
    let expr = tidied(expr);
    let may_use = |name: Name| {
        let is_it = |value: &Value| value.name == name && !is_banned(value) && can_return(value);
        name.module.is_empty()
            || name.is_label()
            || name.projected().is_some()
            || goal.globals.iter().any(|it| is_it(&it.value))
    };
    let is_foreign = |part: &Expr| match part {
        Expr::Global(name) | Expr::Record(name, _) => !may_use(*name),
        Expr::Case(_, arms) if arms.is_empty() => true,
        _ => part.patterns().into_iter().any(has_unknown_constructor),
    };
    let is_fill = !expr.any(&is_foreign)
        && Sketch::of_hole(goal).is_met_by(&expr)
        && Filters::new(goal).is_sound(&expr);
    is_fill.then(|| goal.name_variables(expr))
}

/// Not so for `undefined` and `error`, whose result is of any type that is asked for.
fn can_return(value: &Value) -> bool {
    let result = value.scheme.body.arrows().1;
    let mut mentions = 0;
    value
        .scheme
        .types()
        .for_each(|ty| ty.walk(&mut |part| mentions += usize::from(part == result)));
    !matches!(result, Type::Var(_)) || mentions > 1
}

fn has_unknown_constructor(pattern: &Pattern) -> bool {
    matches!(pattern, Pattern::Constructor(name, parts) if name.is_unresolved() || parts.iter().any(has_unknown_constructor))
}
