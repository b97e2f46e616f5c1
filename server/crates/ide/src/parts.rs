//! The names by which `ranking` and `search` know the traversals of an expression.

use inhabit_types::{Expr, Symbol};

pub(crate) fn mentions(expr: &Expr, local: Symbol) -> bool {
    expr.mentions(local)
}

pub(crate) fn any_part(expr: &Expr, test: &impl Fn(&Expr) -> bool) -> bool {
    expr.any(test)
}

/// Puts `new` in place of each part that passes `test`.
pub(crate) fn replace_parts(expr: &mut Expr, test: &impl Fn(&Expr) -> bool, new: &Expr) {
    if test(expr) {
        return expr.clone_from(new);
    }
    expr.parts_mut().into_iter().for_each(|part| replace_parts(part, test, new));
}

pub(crate) fn head_of(expr: &Expr) -> &Expr {
    expr.head()
}
