//! The cases that a definition has dealt with by the time it gets to some place, as far as they end
//! a count downwards: `n - 1` is smaller than `n` only below a clause or a test for 0.

use inhabit_types::{Expr, Pattern, Symbol};

use super::laws::base_call;

#[derive(Clone, Copy, PartialEq)]
enum Floor {
    Not(i64),
    Above(i64),
}

/// What is known of the variables at one place.
#[derive(Clone, Default)]
pub(super) struct Floors(Vec<(Symbol, Floor)>);

fn number(expr: &Expr) -> Option<i64> {
    let (Expr::Literal(text) | Expr::Slot(text)) = expr else { return None };
    text.parse().ok()
}

/// Whether the last guard of `body` may fail, so that the next clause is tried.
fn may_fall_through(body: &Expr) -> bool {
    match body {
        Expr::If(parts) => may_fall_through(&parts[2]),
        _ => matches!(body.head(), Expr::Global(name) if name.is_unresolved() && name.text == "|"),
    }
}

/// The parts of a match on several values at once.
fn columns<'p>(subject: &Expr, pattern: &'p Pattern) -> Vec<&'p Pattern> {
    match pattern {
        Pattern::Constructor(_, parts) if base_call(subject).0.starts_with("(,") => {
            parts.iter().collect()
        }
        _ => vec![pattern],
    }
}

impl Floors {
    pub fn at_hole(definition: &Expr) -> Self {
        let way = definition.way_to_hole();
        way.fold(Self::default(), |floors, (expr, index)| floors.within(expr, index))
    }

    /// Those at the part of `expr` that has this `index`.
    pub fn within(&self, expr: &Expr, index: usize) -> Self {
        let mut floors = self.clone();
        for name in expr.patterns().into_iter().flat_map(Pattern::variables) {
            floors.0.retain(|it| it.0 != name);
        }
        match (expr, index) {
            (Expr::If(parts), 1..) => floors.assume(&parts[0], index == 1),
            (Expr::Case(subject, arms), 1..) => floors.pass(subject, &arms[..index]),
            (Expr::App(..), 2) => match base_call(expr) {
                ("&&", [test, _]) => floors.assume(test, true),
                ("||", [test, _]) => floors.assume(test, false),
                _ => {}
            },
            _ => {}
        }
        floors
    }

    fn assume(&mut self, test: &Expr, holds: bool) {
        match (base_call(test), holds) {
            (("&&", parts), true) | (("||", parts), false) => {
                parts.iter().for_each(|part| self.assume(part, holds))
            }
            ((relation, [Expr::Local(name), bound]), _) => {
                let floor = number(bound).and_then(|bound| match (relation, holds) {
                    ("==", false) | ("/=", true) => Some(Floor::Not(bound)),
                    ("<=", false) | (">", true) => Some(Floor::Above(bound)),
                    ("<", false) | (">=", true) => Some(Floor::Above(bound - 1)),
                    _ => None,
                });
                self.0.extend(floor.map(|floor| (*name, floor)));
            }
            _ => {}
        }
    }

    /// Goes past all of `arms` but the last.
    fn pass(&mut self, subject: &Expr, arms: &[(Pattern, Expr)]) {
        let Some(((own, _), earlier)) = arms.split_last() else { return };
        let own_columns = columns(subject, own);
        for (pattern, _) in earlier.iter().filter(|arm| !may_fall_through(&arm.1)) {
            let row = columns(subject, pattern);
            let is_test = |it: &Pattern| !matches!(it, Pattern::Variable(_) | Pattern::Wildcard);
            let tests: Vec<_> = (0..row.len()).filter(|&at| is_test(row[at])).collect();
            let (&[at], true) = (&tests[..], row.len() == own_columns.len()) else { continue };
            let name = match (own_columns[at], subject) {
                (Pattern::Variable(name), _) => *name,
                (Pattern::Wildcard, Expr::Local(name)) => *name,
                _ => continue,
            };
            if let Pattern::Literal(text) = row[at] {
                self.0.extend(text.parse().ok().map(|it| (name, Floor::Not(it))));
            }
        }
    }

    /// The variable that `step` takes towards a case that has been dealt with. Only a whole number,
    /// by `is_whole`, is sure to hit a single value.
    pub fn counted_down(&self, step: &Expr, is_whole: impl Fn(Symbol) -> bool) -> Option<Symbol> {
        let (operator, name, amount) = match base_call(step) {
            ("pred", [Expr::Local(name)]) => ("-", *name, 1),
            ("mod" | "rem", [_, Expr::Local(name)]) => ("mod", *name, 0),
            (operator @ ("-" | "div" | "quot"), [Expr::Local(name), amount]) => {
                (operator, *name, number(amount)?)
            }
            _ => return None,
        };
        let floors = || self.0.iter().filter(|it| it.0 == name).map(|it| it.1);
        let is_above =
            |least: i64| floors().any(|it| matches!(it, Floor::Above(bound) if bound >= least));
        let is_not = |value| is_whole(name) && floors().any(|it| it == Floor::Not(value));
        let ends = match (operator, amount) {
            ("-", 1..) => {
                let stops_from = |first: i64| (0..amount).all(|it| is_not(first + it));
                is_above(i64::MIN) || stops_from(0) || stops_from(1)
            }
            ("div" | "quot", 2..) | ("mod", 0) => is_above(0) || is_not(0),
            _ => false,
        };
        ends.then_some(name)
    }
}
