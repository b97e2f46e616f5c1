//! Rewrites a fill into the equal one that a person would write.

use inhabit_types::{Expr, Pattern, Statement};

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
        Expr::Let(mut pattern, value, body) => {
            blank_unused(std::slice::from_mut(&mut pattern), &[&body]);
            Expr::Let(pattern, value, body)
        }
        Expr::Do(statements, last) => Expr::Do(tidy_statements(statements, &last), last),
        Expr::Comprehension(qualifiers, element) => {
            Expr::Comprehension(tidy_statements(qualifiers, &element), element)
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
    blank_unused(patterns, &[&body]);
    body
}

fn tidy_statements(mut statements: Vec<Statement>, last: &Expr) -> Vec<Statement> {
    let mut rest = &mut statements[..];
    while let Some(statement) = rest.split_off_first_mut() {
        if let Some(pattern) = statement.pattern_mut() {
            let scope: Vec<_> = rest.iter().map(Statement::expr).chain([last]).collect();
            blank_unused(std::slice::from_mut(pattern), &scope);
        }
    }
    statements
}

/// A hole in `scope` may yet use any variable.
fn blank_unused(patterns: &mut [Pattern], scope: &[&Expr]) {
    let is_used = |name| scope.iter().any(|expr| expr.mentions(name) || expr.has_hole());
    for variable in variables(patterns) {
        if matches!(variable, Pattern::Variable(name) if !is_used(*name)) {
            *variable = Pattern::Wildcard;
        }
    }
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
