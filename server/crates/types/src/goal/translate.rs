//! A fill as a term that the checker takes.

use inhabit_syntax::ast::Literal;

use crate::infer::Checker;
use crate::term::{self, Clause, Term, Variable};
use crate::{Expr, Goal, Pattern, Symbol};

/// Also tells the checker the types of the locals that it uses. `None` if one is not in scope.
pub(super) fn term(goal: &Goal, expr: &Expr, checker: &mut Checker) -> Option<Term> {
    Translator { goal, checker, bound: Vec::new(), next: goal.locals.len() }.term(expr)
}

struct Translator<'a, 'c> {
    goal: &'a Goal,
    checker: &'a mut Checker<'c>,
    bound: Vec<(Symbol, Variable)>,
    next: usize,
}

impl Translator<'_, '_> {
    fn term(&mut self, expr: &Expr) -> Option<Term> {
        Some(match expr {
            Expr::Local(name) => Term::Variable(self.local(*name)?),
            Expr::Global(name) => Term::global(*name),
            // Its meaning is then that of whichever `fromInteger` or `fromString` is in scope.
            Expr::Literal(_) if self.goal.context.rules.extensions.has("RebindableSyntax") => {
                return None;
            }
            Expr::Literal(text) => Term::Literal(match text.chars().next()? {
                '"' => Literal::String,
                '\'' => Literal::Character,
                _ if text.contains('.') => Literal::Fraction,
                _ => Literal::Integer,
            }),
            Expr::App(function, arguments) => self
                .term(function)?
                .apply(arguments.iter().map(|x| self.term(x)).collect::<Option<_>>()?),
            Expr::Lambda(patterns, body) => Term::Lambda(vec![self.clause(patterns, body)?]),
            Expr::Case(scrutinee, branches) => {
                let scrutinee = Box::new(self.term(scrutinee)?);
                let clauses = branches
                    .iter()
                    .map(|(pattern, body)| self.clause(std::slice::from_ref(pattern), body));
                Term::Case(scrutinee, clauses.collect::<Option<_>>()?)
            }
            Expr::Record(constructor, fields) => {
                let fields =
                    fields.iter().map(|(field, value)| Some((field.text, self.term(value)?)));
                Term::Record(*constructor, fields.collect::<Option<_>>()?)
            }
            Expr::Update(record, fields) => {
                let record = Box::new(self.term(record)?);
                let fields = fields.iter().map(|(field, value)| Some((*field, self.term(value)?)));
                Term::Update(record, fields.collect::<Option<_>>()?)
            }
            Expr::Hole => {
                self.next += 1;
                Term::Hole(self.next)
            }
        })
    }

    fn local(&mut self, name: Symbol) -> Option<Variable> {
        if let Some((_, variable)) = self.bound.iter().rfind(|(bound, _)| *bound == name) {
            return Some(*variable);
        }
        let index = self.goal.locals.iter().rposition(|local| local.name == name)?;
        self.checker
            .variables
            .insert(Variable::Local(index), self.goal.locals[index].scheme.clone().into_type());
        Some(Variable::Local(index))
    }

    fn clause(&mut self, patterns: &[Pattern], body: &Expr) -> Option<Clause> {
        let depth = self.bound.len();
        let patterns = patterns.iter().map(|pattern| self.pattern(pattern)).collect();
        let body = self.term(body);
        self.bound.truncate(depth);
        Some(Clause::plain(patterns, body?))
    }

    fn pattern(&mut self, pattern: &Pattern) -> term::Pattern {
        match pattern {
            Pattern::Wildcard => term::Pattern::Wildcard,
            Pattern::Variable(name) => {
                self.next += 1;
                self.bound.push((*name, Variable::Local(self.next)));
                term::Pattern::variable(Variable::Local(self.next))
            }
            Pattern::Constructor(name, parts) => term::Pattern::Constructor(
                *name,
                parts.iter().map(|part| self.pattern(part)).collect(),
            ),
        }
    }
}
