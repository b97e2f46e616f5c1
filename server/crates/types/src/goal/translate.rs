//! A fill as a term that the checker takes.

use inhabit_syntax::ast::Literal;

use crate::infer::Checker;
use crate::term::{self, Clause, Guarded, Term, Variable};
use crate::{Expr, Goal, Pattern, Statement, Symbol};

/// Also tells the checker the types of the locals that it uses. `None` if one is not in scope.
pub(super) fn term(goal: &Goal, expr: &Expr, checker: &mut Checker) -> Option<Term> {
    with_variables(goal, expr, checker).map(|(term, _)| term)
}

/// As [`term`], with the variables that `expr` binds.
pub(super) fn with_variables(
    goal: &Goal,
    expr: &Expr,
    checker: &mut Checker,
) -> Option<(Term, Vec<(Symbol, Variable)>)> {
    let (bound, ever_bound, next) = (Vec::new(), Vec::new(), goal.locals.len());
    let mut translator = Translator { goal, checker, bound, ever_bound, next };
    Some((translator.term(expr)?, translator.ever_bound))
}

struct Translator<'a, 'c> {
    goal: &'a Goal,
    checker: &'a mut Checker<'c>,
    bound: Vec<(Symbol, Variable)>,
    ever_bound: Vec<(Symbol, Variable)>,
    next: usize,
}

impl Translator<'_, '_> {
    fn term(&mut self, expr: &Expr) -> Option<Term> {
        Some(match expr {
            Expr::Local(name) => Term::Variable(self.local(*name)?),
            Expr::Global(name) if name.projected().is_some() => Term::Select(name.text),
            Expr::Global(name) => Term::global(*name),
            // Their meaning is then that of whichever `fromInteger` or `>>=` is in scope.
            Expr::Literal(_) | Expr::Slot(_) | Expr::If(_) | Expr::Do(..) | Expr::Range { .. }
                if self.goal.context.rules.extensions.has("RebindableSyntax") =>
            {
                return None;
            }
            Expr::Literal(text) | Expr::Slot(text) => Term::Literal(Literal::of(text), *text),
            Expr::App(function, arguments) => self.term(function)?.apply(self.terms(arguments)?),
            Expr::Section(operator, operand) => {
                Term::RightSection(Box::new(self.term(operator)?), Box::new(self.term(operand)?))
            }
            Expr::If(parts) => {
                let guards = vec![term::Statement::Term(self.term(&parts[0])?)];
                let yes = Guarded { guards, body: self.term(&parts[1])? };
                Term::Guards(vec![yes, Guarded { guards: Vec::new(), body: self.term(&parts[2])? }])
            }
            Expr::Let(pattern, value, body) => {
                let value = self.term(value)?;
                let depth = self.bound.len();
                let block = self.binding(pattern, value);
                let body = self.term(body)?;
                self.bound.truncate(depth);
                Term::Let(block, Box::new(body))
            }
            Expr::Do(statements, last) => {
                let (mut statements, last) = self.statements(statements, last)?;
                statements.push(term::Statement::Term(last));
                Term::Do(statements)
            }
            Expr::Comprehension(qualifiers, element) => {
                let (qualifiers, element) = self.statements(qualifiers, element)?;
                Term::Comprehension(Box::new(element), qualifiers)
            }
            Expr::List(elements) => Term::List(self.terms(elements)?),
            Expr::Range { from, then, to } => {
                let from = Box::new(self.term(from)?);
                let mut bound = |bound: &Option<Box<Expr>>| match bound {
                    Some(bound) => self.term(bound).map(|bound| Some(Box::new(bound))),
                    None => Some(None),
                };
                Term::Range { from, then: bound(then)?, to: bound(to)? }
            }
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

    fn terms(&mut self, exprs: &[Expr]) -> Option<Vec<Term>> {
        exprs.iter().map(|expr| self.term(expr)).collect()
    }

    fn statements(
        &mut self,
        statements: &[Statement],
        last: &Expr,
    ) -> Option<(Vec<term::Statement>, Term)> {
        let (depth, mut translated) = (self.bound.len(), Vec::new());
        for statement in statements {
            let value = self.term(statement.expr())?;
            translated.push(match statement {
                Statement::Bind(pattern, _) => term::Statement::Bind(self.pattern(pattern), value),
                Statement::Let(pattern, _) => term::Statement::Let(self.binding(pattern, value)),
                Statement::Plain(_) => term::Statement::Term(value),
            });
        }
        let last = self.term(last)?;
        self.bound.truncate(depth);
        Some((translated, last))
    }

    /// Brings the variables of `pattern` into scope.
    fn binding(&mut self, pattern: &Pattern, value: Term) -> term::Block {
        let depth = self.bound.len();
        let form = term::Form::Pattern(self.pattern(pattern), Clause::plain(Vec::new(), value));
        let defines = self.bound[depth..].iter().map(|(_, variable)| *variable).collect();
        let binding = term::Binding {
            defines,
            form,
            references: Vec::new(),
            holes: 0..0,
            first_local: 0,
            closed: false,
        };
        term::Block { signatures: Vec::new(), groups: vec![vec![binding]] }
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
            Pattern::Literal(text) => term::Pattern::Literal(Literal::of(text), *text),
            Pattern::Variable(name) => {
                self.next += 1;
                self.bound.push((*name, Variable::Local(self.next)));
                self.ever_bound.extend(self.bound.last());
                term::Pattern::variable(Variable::Local(self.next))
            }
            Pattern::Constructor(name, parts) => term::Pattern::Constructor(
                *name,
                parts.iter().map(|part| self.pattern(part)).collect(),
            ),
        }
    }
}
