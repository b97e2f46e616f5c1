//! Finding and replacing the parts of an expression.

use inhabit_types::{Expr, Symbol};

pub(crate) fn mentions(expr: &Expr, local: Symbol) -> bool {
    any_part(expr, &|part| *part == Expr::Local(local))
}

pub(crate) fn any_part(expr: &Expr, test: &impl Fn(&Expr) -> bool) -> bool {
    test(expr)
        || match expr {
            Expr::App(head, arguments) => {
                any_part(head, test) || arguments.iter().any(|a| any_part(a, test))
            }
            Expr::Lambda(_, body) => any_part(body, test),
            Expr::Case(subject, arms) => {
                any_part(subject, test) || arms.iter().any(|(_, e)| any_part(e, test))
            }
            Expr::Record(_, fields) => fields.iter().any(|(_, e)| any_part(e, test)),
            Expr::Update(record, fields) => {
                any_part(record, test) || fields.iter().any(|(_, e)| any_part(e, test))
            }
            Expr::Local(_) | Expr::Global(_) | Expr::Literal(_) | Expr::Hole => false,
        }
}

/// Puts `new` in place of each part that passes `test`.
pub(crate) fn replace_parts(expr: &mut Expr, test: &impl Fn(&Expr) -> bool, new: &Expr) {
    if test(expr) {
        return expr.clone_from(new);
    }
    let parts: Vec<&mut Expr> = match expr {
        Expr::App(head, arguments) => arguments.iter_mut().chain([&mut **head]).collect(),
        Expr::Lambda(_, body) => vec![body],
        Expr::Case(subject, arms) => {
            arms.iter_mut().map(|(_, e)| e).chain([&mut **subject]).collect()
        }
        Expr::Record(_, fields) => fields.iter_mut().map(|(_, e)| e).collect(),
        Expr::Update(record, fields) => {
            fields.iter_mut().map(|(_, e)| e).chain([&mut **record]).collect()
        }
        Expr::Local(_) | Expr::Global(_) | Expr::Literal(_) | Expr::Hole => Vec::new(),
    };
    parts.into_iter().for_each(|part| replace_parts(part, test, new));
}

/// What is applied, or `expr` itself.
pub(crate) fn head_of(expr: &Expr) -> &Expr {
    if let Expr::App(head, _) = expr { head } else { expr }
}
