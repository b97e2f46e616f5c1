//! The expressions of a module that a programmer might have left as a hole.

use inhabit_syntax::ast::{Clause, Declaration, Expr, ExprKind, Guarded, Link, Literal, Statement};
use inhabit_syntax::{ParsedModule, Span};

/// Right-hand sides, statements, branches and arguments, each with its number of names.
pub fn sites(module: &ParsedModule) -> Vec<(Span, usize)> {
    let mut finder = Finder { text: &module.text, found: Vec::new() };
    finder.declarations(&module.declarations);
    finder.found
}

/// Whether `span` is the one right-hand side of a top-level function.
pub fn is_whole_definition(module: &ParsedModule, span: Span) -> bool {
    module.declarations.iter().any(|declaration| {
        let Declaration::Function(_, clauses) = declaration else { return false };
        let [Clause { bodies, bindings, .. }] = &clauses[..] else { return false };
        bindings.is_empty() && matches!(&bodies[..], [only] if only.body.span == span)
    })
}

struct Finder<'a> {
    text: &'a str,
    found: Vec<(Span, usize)>,
}

impl Finder<'_> {
    fn declarations(&mut self, declarations: &[Declaration]) {
        for declaration in declarations {
            match declaration {
                Declaration::Function(_, clauses) => self.clauses(clauses),
                Declaration::PatternBinding(_, clause) => {
                    self.clauses(std::slice::from_ref(clause))
                }
                Declaration::Class(class) => self.declarations(&class.members),
                Declaration::Instance(instance) => self.declarations(&instance.members),
                _ => {}
            }
        }
    }

    fn clauses(&mut self, clauses: &[Clause]) {
        for clause in clauses {
            self.bodies(&clause.bodies);
            self.declarations(&clause.bindings);
        }
    }

    fn bodies(&mut self, bodies: &[Guarded]) {
        for guarded in bodies {
            self.site(&guarded.body);
        }
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Bind(_, expr) | Statement::Expr(expr) => _ = self.site(expr),
                Statement::Let(declarations) => self.declarations(declarations),
                Statement::Recursive(inner) => self.statements(inner),
            }
        }
    }

    fn site(&mut self, expr: &Expr) -> Option<usize> {
        let names = self.names(expr);
        let source = &self.text[expr.span.range()];
        self.found.extend(names.filter(|_| !source.contains('\n')).map(|names| (expr.span, names)));
        names
    }

    /// The number of names in `expr`, if a search could write it without a binder.
    fn names(&mut self, expr: &Expr) -> Option<usize> {
        let total = |parts: Vec<Option<usize>>| parts.into_iter().sum::<Option<usize>>();
        match &expr.kind {
            ExprKind::Name(_) => return Some(1),
            ExprKind::Literal(Literal::Integer) => {
                return matches!(&self.text[expr.span.range()], "0" | "1").then_some(1);
            }
            ExprKind::Parens(inner) => return self.names(inner),
            ExprKind::LeftSection(operand, _) | ExprKind::RightSection(_, operand) => {
                return Some(1 + self.names(operand)?);
            }
            ExprKind::Apply(head, arguments) => {
                return total(
                    [self.names(head)]
                        .into_iter()
                        .chain(arguments.iter().map(|a| self.site(a)))
                        .collect(),
                );
            }
            ExprKind::Chain(links) => {
                let link = |link: &Link<Expr>| match link {
                    Link::Operand(operand) => self.names(operand),
                    Link::Operator(_) => Some(1),
                    Link::Negation => None,
                };
                return total(links.iter().map(link).collect());
            }
            ExprKind::Tuple(parts) => {
                return total(parts.iter().map(|part| self.names(part.as_ref()?)).collect())
                    .map(|n| n.max(1));
            }
            ExprKind::List(elements) => {
                let names = total(elements.iter().map(|element| self.names(element)).collect());
                return names.filter(|_| elements.len() < 2).map(|names| names + 1);
            }
            ExprKind::Record(record, fields) => {
                let mut parts = vec![self.names(record)];
                parts.extend(
                    fields.named.iter().map(|(_, value)| Some(1 + self.site(value.as_ref()?)?)),
                );
                let updates = !self.text[record.span.range()].starts_with(char::is_uppercase);
                return total(parts).filter(|_| updates);
            }
            ExprKind::Lambda(clause) => self.clauses(std::slice::from_ref(clause)),
            ExprKind::LambdaCase(clauses) | ExprKind::Case(_, clauses) => self.clauses(clauses),
            ExprKind::If(parts) => parts.iter().for_each(|part| _ = self.site(part)),
            ExprKind::MultiWayIf(bodies) => self.bodies(bodies),
            ExprKind::Let(declarations, body) => {
                self.declarations(declarations);
                self.site(body);
            }
            ExprKind::Do { statements, .. } => self.statements(statements),
            _ => {}
        }
        None
    }
}
