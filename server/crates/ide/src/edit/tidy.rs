//! Rewrites a fill into the equal one that a person would write.

use inhabit_types::{Expr, Pattern, Symbol};

use crate::parts::any_part;
pub(super) use crate::parts::mentions as uses;

pub(super) fn contains(expr: &Expr, part: &Expr) -> bool {
    any_part(expr, &|inner| inner == part)
}

pub(super) fn has_hole(expr: &Expr) -> bool {
    contains(expr, &Expr::Hole)
}

pub(super) fn binds(expr: &Expr) -> bool {
    any_part(expr, &|part| matches!(part, Expr::Lambda(..) | Expr::Case(..)))
}

/// Applies `change` to every part, innermost first.
pub(super) fn transform(expr: Expr, change: &impl Fn(Expr) -> Expr) -> Expr {
    let inner = |expr| transform(expr, change);
    let fields =
        |fields: Vec<_>| fields.into_iter().map(|(name, value)| (name, inner(value))).collect();
    change(match expr {
        Expr::App(function, arguments) => {
            inner(*function).apply(arguments.into_iter().map(inner).collect())
        }
        Expr::Lambda(patterns, body) => Expr::Lambda(patterns, Box::new(inner(*body))),
        Expr::Case(scrutinee, branches) => Expr::Case(
            Box::new(inner(*scrutinee)),
            branches.into_iter().map(|(p, body)| (p, inner(body))).collect(),
        ),
        Expr::Record(constructor, values) => Expr::Record(constructor, fields(values)),
        Expr::Update(record, values) => Expr::Update(Box::new(inner(*record)), fields(values)),
        leaf => leaf,
    })
}

/// Joins lambdas, moves a match with one branch into the pattern that binds its scrutinee, and
/// writes `_` for a variable that nothing uses.
pub(super) fn tidy(expr: Expr) -> Expr {
    transform(expr, &|expr| match expr {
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
        && !uses(inner, *variable)
        && let Some(slot) =
            variables(patterns).into_iter().find(|slot| **slot == Pattern::Variable(*variable))
    {
        *slot = pattern.clone();
        body = inner.clone();
    }
    for slot in variables(patterns) {
        if matches!(slot, Pattern::Variable(name) if !uses(&body, *name) && !has_hole(&body)) {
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
            Pattern::Wildcard => {}
        }
    }
    found
}

pub(super) fn bound_by(pattern: &Pattern) -> Vec<Symbol> {
    match pattern {
        Pattern::Variable(name) => vec![*name],
        Pattern::Wildcard => Vec::new(),
        Pattern::Constructor(_, parts) => parts.iter().flat_map(bound_by).collect(),
    }
}
