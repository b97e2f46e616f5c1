//! A normal form under simple laws, so that equal fills take one place in the list.
//!
//! Normal forms are only compared, never shown, so they need not be well typed: `Just`, `Right`
//! and `pure` share one name. This file removes syntactic sugar, and `table` has the laws.

mod rule;
mod table;

use inhabit_types::{Expr, Name, Pattern, Statement, Symbol};

pub(crate) use self::rule::preload;
use self::rule::{canonical, reduce};
pub use self::table::LAWS;

/// The name and arguments of a call to `base` or built-in syntax; an empty name for anything else.
pub(crate) fn base_call(expr: &Expr) -> (&'static str, &[Expr]) {
    let (head, arguments) = match expr {
        Expr::App(head, arguments) => (&**head, &arguments[..]),
        other => (other, &[][..]),
    };
    match head {
        Expr::Global(name) if name.module.is_empty() => (name.text.as_str(), arguments),
        // The `head` and `map` of `Data.List.NonEmpty` are not the Prelude's.
        Expr::Global(name) if !name.module.ends_with("NonEmpty") => (name.in_base(), arguments),
        _ => ("", arguments),
    }
}

pub(super) fn is_empty(expr: &Expr) -> bool {
    is_empty_form(&normal_form(expr))
}

pub(super) fn is_empty_form(normal: &Expr) -> bool {
    matches!(base_call(normal), ("[]" | "empty", []))
}

fn call<const N: usize>(name: &str, arguments: [&Expr; N]) -> Expr {
    reduce(Expr::Global(Name::built_in(name)).apply(arguments.into_iter().cloned().collect()))
}

/// Whether `expr` has more names than its `normal` form. Then the search finds a shorter fill too.
pub(crate) fn is_roundabout(expr: &Expr, normal: &Expr) -> bool {
    fn size(expr: &Expr) -> usize {
        match (base_call(expr), expr) {
            // `[x]` and `(`f` x)` are written without these.
            ((":", [x, rest]), _) if base_call(rest).0 == "[]" => 1 + size(x),
            (("flip", [f, x]), _) => size(f) + size(x),
            (_, Expr::App(..) | Expr::Section(..)) => expr.parts().into_iter().map(size).sum(),
            _ => 1 + expr.parts().into_iter().map(size).sum::<usize>(),
        }
    }
    // `\x -> f x` is another way to write `f`, and not a longer one.
    !expr.binds() && !expr.any(&|part| matches!(part, Expr::List(_))) && size(normal) < size(expr)
}

/// Equal for fills that a law makes equal, whatever their variables and guessed literals are.
pub fn normal_form(expr: &Expr) -> Expr {
    Normaliser { bound: Vec::new() }.expr(expr)
}

struct Normaliser {
    /// The variables in scope. Each is renamed to its index in this list.
    bound: Vec<Symbol>,
}

impl Normaliser {
    fn variable(position: usize) -> Symbol {
        position.to_string().into()
    }

    fn pattern(&mut self, pattern: &Pattern) -> Pattern {
        match pattern {
            Pattern::Constructor(name, parts) => {
                Pattern::Constructor(*name, parts.iter().map(|p| self.pattern(p)).collect())
            }
            Pattern::Literal(_) => pattern.clone(),
            Pattern::Wildcard => self.pattern(&Pattern::Variable("_".into())),
            Pattern::Variable(name) => {
                self.bound.push(*name);
                Pattern::Variable(Self::variable(self.bound.len() - 1))
            }
        }
    }

    fn scoped(&mut self, patterns: &[Pattern], body: &Expr) -> (Vec<Pattern>, Expr) {
        let outer = self.bound.len();
        let scoped =
            (patterns.iter().map(|pattern| self.pattern(pattern)).collect(), self.expr(body));
        self.bound.truncate(outer);
        scoped
    }

    fn expr(&mut self, expr: &Expr) -> Expr {
        match expr {
            Expr::Local(name) => Expr::Local(
                self.bound.iter().rposition(|bound| bound == name).map_or(*name, Self::variable),
            ),
            Expr::Global(_) if base_call(expr).0.is_empty() => expr.clone(),
            Expr::Global(name) => Expr::Global(canonical(name.text)),
            Expr::App(head, arguments) => {
                // `mempty` is no unit of these, unless it is `[]` or `Nothing`.
                let needs_empty = matches!(base_call(head).0, "<|>" | "mplus" | "max" | "maybe");
                let head = self.expr(head);
                let argument = |it: &Expr| match base_call(it) {
                    ("mempty", []) if needs_empty => call("mempty", []),
                    _ => self.expr(it),
                };
                reduce(head.apply(arguments.iter().map(argument).collect()))
            }
            Expr::Lambda(patterns, body) => {
                let (patterns, body) = self.scoped(patterns, body);
                eta_reduce(patterns, body)
            }
            Expr::Case(subject, arms) => {
                let subject = Box::new(self.expr(subject));
                let arms = arms
                    .iter()
                    .map(|(pattern, body)| self.scoped(std::slice::from_ref(pattern), body));
                Expr::Case(
                    subject,
                    in_any_order(arms.map(|(mut it, body)| (it.remove(0), body)).collect()),
                )
            }
            Expr::Record(name, fields) => {
                Expr::Global(*name).apply(fields.iter().map(|(_, e)| self.expr(e)).collect())
            }
            Expr::Update(record, fields) => Expr::Update(
                Box::new(self.expr(record)),
                fields.iter().map(|(f, e)| (*f, self.expr(e))).collect(),
            ),
            Expr::Section(operator, operand) => {
                call("flip", [&self.expr(operator), &self.expr(operand)])
            }
            Expr::If(parts) => {
                let [choice, yes, no] = parts.each_ref().map(|part| self.expr(part));
                call("bool", [&no, &yes, &choice])
            }
            Expr::Let(pattern, value, body) => {
                self.expr(&Expr::Case(value.clone(), vec![(pattern.clone(), Expr::clone(body))]))
            }
            Expr::Do(statements, last) => self.expr(&unsugared(statements, last, false)),
            Expr::Comprehension(qualifiers, element) => {
                self.expr(&unsugared(qualifiers, &Expr::List(vec![Expr::clone(element)]), true))
            }
            Expr::List(elements) => {
                elements.iter().rfold(call("[]", []), |rest, it| call(":", [&self.expr(it), &rest]))
            }
            Expr::Range { from, then, to } => {
                let name = format!(
                    "enumFrom{}{}",
                    then.as_ref().map_or("", |_| "Then"),
                    to.as_ref().map_or("", |_| "To")
                );
                let bounds = [from].into_iter().chain(then).chain(to).map(|bound| self.expr(bound));
                Expr::Global(Name::built_in(&name)).apply(bounds.collect())
            }
            Expr::Literal(_) | Expr::Slot(_) | Expr::Hole => expr.clone(),
        }
    }
}

/// Alternatives for different constructors can be swapped.
fn in_any_order(mut arms: Vec<(Pattern, Expr)>) -> Vec<(Pattern, Expr)> {
    let is_flat = |pattern: &Pattern| matches!(pattern, Pattern::Constructor(_, parts) if parts.iter().all(|it| matches!(it, Pattern::Variable(_))));
    if arms.iter().all(|(pattern, _)| is_flat(pattern)) {
        arms.sort();
    }
    arms
}

/// Statements as calls of `>>=` and `>>`. A plain one is an action, or with `guards` a condition.
fn unsugared(statements: &[Statement], last: &Expr, guards: bool) -> Expr {
    let named = |name, arguments| Expr::Global(Name::built_in(name)).apply(arguments);
    statements.iter().cloned().rfold(last.clone(), |rest, statement| match statement {
        Statement::Bind(pattern, value) => {
            named(">>=", vec![value, Expr::Lambda(vec![pattern], rest.into())])
        }
        Statement::Let(pattern, value) => Expr::Let(pattern, value.into(), rest.into()),
        Statement::Plain(test) if guards => Expr::If([test, rest, named("[]", Vec::new())].into()),
        Statement::Plain(action) => named(">>", vec![action, rest]),
    })
}

/// `\x -> f x` is `f`, and `\x -> f (g x)` is `f . g`.
fn eta_reduce(mut patterns: Vec<Pattern>, mut body: Expr) -> Expr {
    fn without(body: &Expr, variable: Symbol) -> Option<Expr> {
        if *body == Expr::Local(variable) {
            return Some(call("id", []));
        }
        let Expr::App(head, arguments) = body else { return None };
        let (last, others) = arguments.split_last()?;
        let function = reduce((**head).clone().apply(others.to_vec()));
        let rest = without(last, variable).filter(|_| !function.mentions(variable))?;
        Some(call(".", [&function, &rest]))
    }
    while let Some(&Pattern::Variable(last)) = patterns.last()
        && let Some(shorter) = without(&body, last)
    {
        patterns.pop();
        body = shorter;
    }
    if patterns.is_empty() { body } else { Expr::Lambda(patterns, Box::new(body)) }
}
