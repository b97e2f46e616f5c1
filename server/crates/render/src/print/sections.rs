//! Operators that are given their right operand only, and negation.

use inhabit_types::{Expr, Name, Pattern, Place, Symbol};

use super::{Printed, Printer, Shape};

impl Printer<'_> {
    /// `(+ 1)`. Where Haskell has no such section, it is a lambda.
    pub(super) fn section(&mut self, function: &Expr, operand: &Expr) -> Option<Printed> {
        if *function == Expr::Global(Name::tuple(2)) && self.has("TupleSections") {
            let text = format!("(, {})", self.expr(operand, None)?.text);
            return Some(Printed::new(Shape::Bracketed, text));
        }
        // `(- n)` would be a negation.
        if matches!(function, Expr::Global(name) if name.in_base() == "-")
            && let Some(subtract) = self.in_scope("subtract")
        {
            return self.application(&subtract, std::slice::from_ref(operand), None);
        }
        match self.name(function) {
            Some((name, fixity))
                if name.unqualified != "-" && !name.unqualified.starts_with(['(', '#']) =>
            {
                let operand = self.expr(operand, None)?.at(Place::RightOf { fixity, last: false });
                Some(Printed::new(Shape::Bracketed, format!("({} {operand})", name.infix())))
            }
            _ => self.section_as_lambda(function, operand),
        }
    }

    fn section_as_lambda(&mut self, function: &Expr, operand: &Expr) -> Option<Printed> {
        let numbered = (1..).map(|number| Symbol::from(format!("x{number}")));
        let mut names = ["x", "y", "z"].map(Symbol::from).into_iter().chain(numbered);
        let name = names.find(|&name| self.is_free(name) && !operand.mentions(name))?;
        let body = function.clone().apply(vec![Expr::Local(name), operand.clone()]);
        self.lambda(&[Pattern::Variable(name)], &body, None)
    }

    /// `-x`.
    pub(super) fn negation(&mut self, operand: &Expr) -> Option<Printed> {
        // Under this extension, `-f x` means `(-f) x`.
        let place = if self.has("LexicalNegation") { Place::Argument } else { Place::Function };
        Some(Printed::new(Shape::NEGATION, format!("-{}", self.expr(operand, None)?.at(place))))
    }
}
