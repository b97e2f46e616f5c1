//! Spells a draft as the search would. The filters refuse other spellings as duplicates, but a
//! draft has only the one.

use inhabit_types::{Expr, Pattern, Statement, Symbol, unnamed};

pub(super) fn tidied(mut expr: Expr) -> Expr {
    Renamer::default().expr(&mut expr);
    let expr = expr.transform(&mut without_idle_binding);
    let used = expr.clone();
    expr.transform(&mut |mut part| {
        part.patterns_mut().into_iter().for_each(|it| blank_unused(it, &used));
        part
    })
}

/// Drops a `let` that is unused, or only renames, as in `let r = f x in r`.
fn without_idle_binding(expr: Expr) -> Expr {
    match expr {
        Expr::Let(pattern, _, body) if !pattern.variables().iter().any(|&it| body.mentions(it)) => {
            *body
        }
        Expr::Let(Pattern::Variable(name), value, body)
            if !value.mentions(name)
                && (*body == Expr::Local(name)
                    || matches!(*value, Expr::Local(_) | Expr::Global(_))) =>
        {
            let variable = Expr::Local(name);
            body.transform(&mut |part| if part == variable { Expr::clone(&value) } else { part })
        }
        other => other,
    }
}

fn blank_unused(pattern: &mut Pattern, whole: &Expr) {
    match pattern {
        Pattern::Variable(name) if !whole.mentions(*name) => *pattern = Pattern::Wildcard,
        Pattern::Constructor(_, parts) => parts.iter_mut().for_each(|it| blank_unused(it, whole)),
        _ => {}
    }
}

/// Gives each variable that a term binds a number of its own, as the filters need.
#[derive(Default)]
struct Renamer {
    visible: Vec<(Symbol, Symbol)>,
    count: usize,
}

impl Renamer {
    fn pattern(&mut self, pattern: &mut Pattern) {
        match pattern {
            Pattern::Variable(name) => {
                self.visible.push((*name, unnamed(self.count)));
                (*name, self.count) = (unnamed(self.count), self.count + 1);
            }
            Pattern::Constructor(_, parts) => parts.iter_mut().for_each(|it| self.pattern(it)),
            Pattern::Wildcard | Pattern::Literal(_) => {}
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        let outer = self.visible.len();
        match expr {
            Expr::Local(name) => {
                *name = self.visible.iter().rfind(|it| it.0 == *name).map_or(*name, |it| it.1);
            }
            Expr::Case(subject, arms) => {
                self.expr(subject);
                for (pattern, body) in arms {
                    self.pattern(pattern);
                    self.expr(body);
                    self.visible.truncate(outer);
                }
            }
            Expr::Do(statements, last) | Expr::Comprehension(statements, last) => {
                statements.iter_mut().for_each(|it| self.statement(it));
                self.expr(last);
            }
            _ => {
                expr.patterns_mut().into_iter().for_each(|it| self.pattern(it));
                expr.parts_mut().into_iter().for_each(|it| self.expr(it));
            }
        }
        self.visible.truncate(outer);
    }

    fn statement(&mut self, statement: &mut Statement) {
        match statement {
            Statement::Bind(pattern, value) => {
                self.expr(value);
                self.pattern(pattern);
            }
            Statement::Let(pattern, value) => {
                self.pattern(pattern);
                self.expr(value);
            }
            Statement::Plain(action) => self.expr(action),
        }
    }
}
