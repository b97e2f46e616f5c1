//! Rewrites a fill into the equal one that a person would write.

use inhabit_types::{Expr, Pattern};

/// Joins lambdas, moves a match with one branch into the pattern that binds its scrutinee, and
/// writes `_` for a variable that nothing uses.
pub(crate) fn tidy(expr: Expr) -> Expr {
    expr.transform(&mut |expr| match expr {
        Expr::Lambda(mut patterns, mut body) => {
            if let Expr::Lambda(more, inner) = *body {
                patterns.extend(more);
                body = inner;
            }
            let body = absorb(&mut patterns, *body);
            Expr::Lambda(patterns, Box::new(body))
        }
        Expr::Case(scrutinee, branches) => {
            let branch = |(mut pattern, body)| {
                let body = absorb(std::slice::from_mut(&mut pattern), body);
                (pattern, body)
            };
            Expr::Case(scrutinee, branches.into_iter().map(branch).collect())
        }
        other => other,
    })
}

fn absorb(patterns: &mut [Pattern], mut body: Expr) -> Expr {
    while let Expr::Case(scrutinee, branches) = &body
        && let (Expr::Local(variable), [(pattern, inner)]) = (&**scrutinee, branches.as_slice())
        && !inner.mentions(*variable)
        && let Some(slot) =
            variables(patterns).into_iter().find(|slot| **slot == Pattern::Variable(*variable))
    {
        *slot = pattern.clone();
        body = inner.clone();
    }
    for slot in variables(patterns) {
        if matches!(slot, Pattern::Variable(name) if !body.mentions(*name) && !body.has_hole()) {
            *slot = Pattern::Wildcard;
        }
    }
    body
}

fn variables(patterns: &mut [Pattern]) -> Vec<&mut Pattern> {
    let mut found = Vec::new();
    for pattern in patterns {
        match pattern {
            Pattern::Constructor(_, parts) => found.extend(variables(parts)),
            Pattern::Variable(_) => found.push(pattern),
            Pattern::Wildcard | Pattern::Literal(_) => {}
        }
    }
    found
}
