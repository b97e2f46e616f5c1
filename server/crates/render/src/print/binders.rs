//! Lambdas, `case`, `if` and patterns.

use inhabit_syntax::lexer::is_operator;
use inhabit_types::{Expr, Pattern, Place, Symbol};

use super::brackets::operator;
use super::{Column, Printed, Printer, Shape};

impl Printer<'_> {
    fn under(&mut self, patterns: &[Pattern], body: &Expr, column: Column) -> Option<String> {
        let depth = self.bound.len();
        self.bound.extend(patterns.iter().flat_map(Pattern::variables));
        let body = self.expr(body, column);
        self.bound.truncate(depth);
        Some(body?.text)
    }

    pub(super) fn lambda(
        &mut self,
        patterns: &[Pattern],
        body: &Expr,
        column: Column,
    ) -> Option<Printed> {
        if let ([Pattern::Variable(parameter)], Expr::Case(scrutinee, branches)) = (patterns, body)
            && **scrutinee == Expr::Local(*parameter)
            && branches.iter().all(|(_, branch)| !branch.mentions(*parameter))
            && self.has("LambdaCase")
        {
            return Some(Printed::new(
                Shape::Open,
                format!("\\case{}", self.branches(branches, column)?),
            ));
        }
        let parameters = patterns
            .iter()
            .map(|pattern| Some(self.pattern(pattern, &|_| None)?.at(Place::Argument)));
        let parameters = parameters.collect::<Option<Vec<_>>>()?.join(" ");
        Some(Printed::new(
            Shape::Open,
            format!("\\{parameters} -> {}", self.under(patterns, body, column)?),
        ))
    }

    /// The branches for `True` and `False`, if they read as an `if`.
    pub fn as_if<'e>(&self, branches: &'e [(Pattern, Expr)]) -> Option<(&'e Expr, &'e Expr)> {
        let branch = |text| {
            branches
                .iter()
                .find(|(p, _)| matches!(p, Pattern::Constructor(name, _) if name.in_base() == text))
        };
        Some((&branch("True")?.1, &branch("False")?.1)).filter(|_| !self.has("RebindableSyntax"))
    }

    /// A match that only names the parts of a tuple. Without the restriction, `let` could leave
    /// their types ambiguous.
    fn reads_as_let(&self, branches: &[(Pattern, Expr)]) -> bool {
        let [(Pattern::Constructor(name, parts), body)] = branches else { return false };
        name.text.starts_with("(,")
            && !parts.iter().any(|part| matches!(part, Pattern::Constructor(..)))
            && !body.has_hole()
            && self.has("MonomorphismRestriction")
    }

    pub(super) fn case(
        &mut self,
        scrutinee: &Expr,
        branches: &[(Pattern, Expr)],
        column: Column,
    ) -> Option<Printed> {
        let scrutinee = self.expr(scrutinee, None)?.at(Place::Closed);
        let text = match self.as_if(branches) {
            Some((yes, no)) => {
                format!(
                    "if {scrutinee} then {} else {}",
                    self.expr(yes, None)?.text,
                    self.expr(no, column)?.text
                )
            }
            None if self.reads_as_let(branches) => {
                let (pattern, body) = &branches[0];
                let body = self.under(std::slice::from_ref(pattern), body, column)?;
                format!("let {} = {scrutinee} in {body}", self.pattern(pattern, &|_| None)?.text)
            }
            None => format!("case {scrutinee} of{}", self.branches(branches, column)?),
        };
        Some(Printed::new(Shape::Open, text))
    }

    fn branches(&mut self, branches: &[(Pattern, Expr)], column: Column) -> Option<String> {
        let inner = column.map(|column| column + self.habits.indent);
        let mut branch = |(pattern, body): &(Pattern, Expr)| {
            let body = self.under(std::slice::from_ref(pattern), body, inner)?;
            Some(format!("{} -> {body}", self.pattern(pattern, &|_| None)?.text))
        };
        let lines = branches.iter().map(&mut branch).collect::<Option<Vec<_>>>()?;
        Some(match column {
            _ if lines.is_empty() => " {}".into(),
            Some(column) => {
                lines.iter().map(|line| format!("\n{}{line}", " ".repeat(column))).collect()
            }
            None => format!(" {{ {} }}", lines.join("; ")),
        })
    }

    /// `expand` may give a pattern to stand for a variable, and say whether the variable stays too.
    pub fn pattern(
        &mut self,
        pattern: &Pattern,
        expand: &dyn Fn(Symbol) -> Option<(Pattern, bool)>,
    ) -> Option<Printed> {
        let (name, parts) = match pattern {
            Pattern::Wildcard => return Some(Printed::new(Shape::Atom, "_".into())),
            Pattern::Literal(_) => return None,
            Pattern::Variable(name) => {
                return Some(match expand(*name) {
                    None => Printed::new(Shape::Atom, self.local(*name).to_string()),
                    Some((inner, false)) => self.pattern(&inner, expand)?,
                    Some((inner, true)) => Printed::new(
                        Shape::Atom,
                        format!(
                            "{}@{}",
                            self.local(*name),
                            self.pattern(&inner, expand)?.at(Place::Argument)
                        ),
                    ),
                });
            }
            Pattern::Constructor(name, parts) => (*name, parts),
        };
        let spelled = self.spell(name, false)?;
        let mut parts =
            parts.iter().map(|part| self.pattern(part, expand)).collect::<Option<Vec<_>>>()?;
        Some(if name.text.starts_with("(,") {
            let parts: Vec<_> = parts.into_iter().map(|part| part.text).collect();
            Printed::new(Shape::Bracketed, format!("({})", parts.join(", ")))
        } else if parts.is_empty() {
            spelled.prefix()
        } else if parts.len() == 2 && is_operator(&name.text) {
            operator(
                parts.remove(0),
                &spelled.text,
                self.hole.goal.declarations.fixity(name),
                parts.remove(0),
            )
        } else {
            let parts: Vec<_> = parts.into_iter().map(|part| part.at(Place::Argument)).collect();
            Printed::new(
                Shape::Application,
                format!("{} {}", spelled.prefix().text, parts.join(" ")),
            )
        })
    }
}
