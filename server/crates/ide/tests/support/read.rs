//! Haskell source as a fill.

use inhabit_syntax::ast::{self, Declaration, ExprKind, Ident, Link, PatternKind};
use inhabit_syntax::{Interrupt, ParseOptions, parse};
use inhabit_types::{Expr, Fixity, Hole, Name, Namespace, Pattern, Statement, Symbol};

/// Besides the names in scope, `source` may use importable ones, qualified by their source or not.
pub fn fill(hole: &Hole, source: &str) -> Expr {
    try_fill(hole, source).unwrap_or_else(|| panic!("{source} is no fill"))
}

/// `None` if it has a name that the hole's fills cannot use.
pub fn try_fill(hole: &Hole, source: &str) -> Option<Expr> {
    let lexical = ["OverloadedLabels", "MagicHash"].into_iter();
    let own = lexical.filter(|it| hole.goal.context.rules.extensions.has(it));
    let pragma: String = own.map(|it| format!("{{-# LANGUAGE {it} #-}}\n")).collect();
    let module =
        parse(&format!("{pragma}it = {source}"), &ParseOptions::default(), &Interrupt::default());
    let [Declaration::Function(_, clauses)] = module.declarations.as_slice() else {
        panic!("cannot parse {source}")
    };
    expression(hole, &module.text, &clauses[0].bodies[0].body)
}

/// `None` if it has syntax that fills do not have.
pub fn expression(hole: &Hole, text: &str, expr: &ast::Expr) -> Option<Expr> {
    Reader { hole, text, bound: Vec::new() }.expr(expr)
}

struct Reader<'a> {
    hole: &'a Hole,
    text: &'a str,
    bound: Vec<Symbol>,
}

impl Reader<'_> {
    fn global(&self, name: Ident) -> Option<Name> {
        let mut all = self.hole.goal.globals.iter().map(|global| global.value.name);
        let projection = all.find(|it| it.text == name.text && it.projected().is_some());
        projection.or_else(|| self.hole.scope.find(Namespace::Value, name)).or_else(|| {
            let mut names = self.hole.goal.globals.iter().map(|global| global.value.name);
            let from = |found: &Name| {
                self.hole
                    .importable
                    .get(found)
                    .is_some_and(|source| source.from.starts_with(&*name.qualifier))
            };
            names.find(|found| found.text == name.text && from(found))
        })
    }

    fn name(&self, name: Ident) -> Option<Expr> {
        let local = self.bound.contains(&name.text)
            || self.hole.goal.locals.iter().any(|l| l.name == name.text);
        match name.text.as_str() {
            "_" => Some(Expr::Hole),
            _ if local && name.qualifier.is_empty() => Some(Expr::Local(name.text)),
            _ => self.global(name).map(Expr::Global),
        }
    }

    fn all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e ast::Expr>) -> Option<Vec<Expr>> {
        exprs.into_iter().map(|expr| self.expr(expr)).collect()
    }

    fn expr(&mut self, expr: &ast::Expr) -> Option<Expr> {
        Some(match &expr.kind {
            ExprKind::Name(name) => self.name(*name)?,
            ExprKind::Literal(_) => Expr::Literal(self.text[expr.span.range()].into()),
            ExprKind::Label(text) => Expr::Global(Name::label(*text)),
            ExprKind::Apply(function, arguments) => {
                self.expr(function)?.apply(self.all(arguments)?)
            }
            ExprKind::Parens(inner) => self.expr(inner)?,
            ExprKind::LeftSection(left, operator) => {
                self.name(*operator)?.apply(vec![self.expr(left)?])
            }
            ExprKind::RightSection(operator, right) => {
                Expr::Section(self.name(*operator)?.into(), self.expr(right)?.into())
            }
            ExprKind::Tuple(elements) if matches!(elements[..], [None, Some(_)]) => {
                let right = self.expr(elements[1].as_ref()?)?;
                Expr::Section(Expr::Global(Name::tuple(2)).into(), right.into())
            }
            ExprKind::Tuple(elements) => {
                let elements: Option<Vec<_>> = elements.iter().map(Option::as_ref).collect();
                let elements = self.all(elements?)?;
                Expr::Global(Name::tuple(elements.len())).apply(elements)
            }
            ExprKind::List(elements) => {
                let cons =
                    |rest, element| Expr::Global(Name::built_in(":")).apply(vec![element, rest]);
                self.all(elements)?.into_iter().rfold(Expr::Global(Name::built_in("[]")), cons)
            }
            ExprKind::Sequence(bounds) => {
                let has_step = self.text[bounds[0].span.end..].trim_start().starts_with(',');
                let mut bounds = self.all(bounds)?.into_iter().map(Box::new);
                let from = bounds.next()?;
                Expr::Range {
                    from,
                    then: has_step.then(|| bounds.next()).flatten(),
                    to: bounds.next(),
                }
            }
            ExprKind::If(parts) => Expr::If(self.all(parts.iter())?.try_into().ok()?),
            ExprKind::Let(declarations, body) => {
                let depth = self.bound.len();
                let (bindings, body) = (self.bindings(declarations)?, self.expr(body)?);
                self.bound.truncate(depth);
                let nest =
                    |body, (pattern, value)| Expr::Let(pattern, Box::new(value), Box::new(body));
                bindings.into_iter().rfold(body, nest)
            }
            ExprKind::Do { statements, qualified: false } => {
                let [first @ .., ast::Statement::Expr(last)] = &statements[..] else { return None };
                let (first, last) = self.statements(first, last)?;
                if first.is_empty() { last } else { Expr::Do(first, last.into()) }
            }
            ExprKind::Comprehension(element, qualifiers) => {
                let (qualifiers, element) = self.statements(qualifiers, element)?;
                Expr::Comprehension(qualifiers, element.into())
            }
            ExprKind::Chain(links) => self.chain(&mut links.as_slice(), None)?,
            ExprKind::Lambda(clause) => {
                self.clause(clause).map(|(patterns, body)| Expr::Lambda(patterns, body.into()))?
            }
            ExprKind::Case(scrutinee, clauses) => {
                let scrutinee = self.expr(scrutinee)?;
                let branches = clauses
                    .iter()
                    .map(|c| self.clause(c).and_then(|(mut p, body)| Some((p.pop()?, body))));
                Expr::Case(scrutinee.into(), branches.collect::<Option<_>>()?)
            }
            ExprKind::Record(head, fields) if !fields.wildcard && !fields.named.is_empty() => {
                let head = self.expr(head)?;
                let values = fields
                    .named
                    .iter()
                    .map(|(name, value)| Some((self.global(*name)?, self.expr(value.as_ref()?)?)));
                match (head, values.collect::<Option<_>>()?) {
                    (Expr::Global(name), values) if name.text.starts_with(char::is_uppercase) => {
                        Expr::Record(name, values)
                    }
                    (record, values) => Expr::Update(record.into(), values),
                }
            }
            _ => return None,
        })
    }

    fn statements(
        &mut self,
        statements: &[ast::Statement],
        last: &ast::Expr,
    ) -> Option<(Vec<Statement>, Expr)> {
        let (depth, mut read) = (self.bound.len(), Vec::new());
        for statement in statements {
            match statement {
                ast::Statement::Bind(pattern, value) => {
                    let value = self.expr(value)?;
                    read.push(Statement::Bind(self.pattern(pattern)?, value));
                }
                ast::Statement::Let(declarations) => {
                    let bindings = self.bindings(declarations)?.into_iter();
                    read.extend(bindings.map(|(pattern, value)| Statement::Let(pattern, value)));
                }
                ast::Statement::Expr(expr) => read.push(Statement::Plain(self.expr(expr)?)),
                ast::Statement::Recursive(_) => return None,
            }
        }
        let last = self.expr(last)?;
        self.bound.truncate(depth);
        Some((read, last))
    }

    /// Only bindings without arguments, each of which sees those before it.
    fn bindings(&mut self, declarations: &[Declaration]) -> Option<Vec<(Pattern, Expr)>> {
        let binding = |declaration: &Declaration| match declaration {
            Declaration::Function(name, clauses) if clauses[0].patterns.is_empty() => {
                let (_, value) = self.clause(&clauses[0])?;
                self.bound.push(name.text);
                Some((Pattern::Variable(name.text), value))
            }
            Declaration::PatternBinding(pattern, clause) => {
                let (_, value) = self.clause(clause)?;
                Some((self.pattern(pattern)?, value))
            }
            _ => None,
        };
        declarations.iter().map(binding).collect()
    }

    fn chain(&mut self, links: &mut &[Link<ast::Expr>], outer: Option<Fixity>) -> Option<Expr> {
        let Link::Operand(first) = links.split_off_first()? else { return None };
        let mut left = self.expr(first)?;
        while let Some(Link::Operator(name)) = links.first() {
            let operator = self.name(*name)?;
            let fixity = match operator {
                Expr::Global(name) => self.hole.goal.declarations.fixity(name),
                _ => self.hole.site.fixity(name.text),
            };
            if outer.is_some_and(|outer| !fixity.fits_right_of(outer)) {
                break;
            }
            links.split_off_first();
            let right = self.chain(links, Some(fixity))?;
            left = if name.text == "$" {
                left.apply(vec![right])
            } else {
                operator.apply(vec![left, right])
            };
        }
        Some(left)
    }

    fn clause(&mut self, clause: &ast::Clause) -> Option<(Vec<Pattern>, Expr)> {
        let ([only], []) = (clause.bodies.as_slice(), clause.bindings.as_slice()) else {
            return None;
        };
        let depth = self.bound.len();
        let patterns =
            clause.patterns.iter().map(|pattern| self.pattern(pattern)).collect::<Option<_>>()?;
        let body = self.expr(&only.body).filter(|_| only.guards.is_empty())?;
        self.bound.truncate(depth);
        Some((patterns, body))
    }

    fn pattern(&mut self, pattern: &ast::Pattern) -> Option<Pattern> {
        Some(match &pattern.kind {
            PatternKind::Wildcard => Pattern::Wildcard,
            PatternKind::Variable(name) => {
                self.bound.push(name.text);
                Pattern::Variable(name.text)
            }
            PatternKind::Literal(_) => Pattern::Literal(self.text[pattern.span.range()].into()),
            PatternKind::Wrapped(inner) => self.pattern(inner)?,
            PatternKind::List(elements) if elements.is_empty() => {
                Pattern::Constructor(Name::built_in("[]"), Vec::new())
            }
            PatternKind::Constructor(name, parts) => Pattern::Constructor(
                self.global(*name)?,
                parts.iter().map(|part| self.pattern(part)).collect::<Option<_>>()?,
            ),
            PatternKind::Chain(links) => {
                let [Link::Operand(left), Link::Operator(name), Link::Operand(right)] = &links[..]
                else {
                    return None;
                };
                Pattern::Constructor(
                    self.global(*name)?,
                    vec![self.pattern(left)?, self.pattern(right)?],
                )
            }
            _ => return None,
        })
    }
}
