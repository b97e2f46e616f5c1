//! Applications: prefix, infix, as a section, or in the syntax of tuples and lists.

use inhabit_syntax::lexer::is_operator;
use inhabit_types::{Expr, Fixity, Head, Name, Pattern, Place, Symbol, ValueKind};

use super::brackets::{Spelled, operator};
use super::{Column, Printed, Printer, Shape};

impl Printer<'_> {
    fn commas<'e>(&mut self, elements: impl IntoIterator<Item = &'e Expr>) -> Option<String> {
        let elements = elements.into_iter().map(|element| Some(self.expr(element, None)?.text));
        Some(elements.collect::<Option<Vec<_>>>()?.join(", "))
    }

    pub(super) fn application(
        &mut self,
        function: &Expr,
        arguments: &[Expr],
        column: Column,
    ) -> Option<Printed> {
        let global = if let Expr::Global(name) = function { Some(*name) } else { None };
        let width =
            global.filter(|name| name.text.starts_with("(,")).map(|name| name.text.len() - 1);
        if width == Some(arguments.len()) {
            return Some(Printed::new(Shape::Bracketed, format!("({})", self.commas(arguments)?)));
        } else if let Some(elements) =
            list_elements(function, arguments).filter(|_| !self.has("OverloadedLists"))
        {
            return Some(Printed::new(Shape::Atom, format!("[{}]", self.commas(elements)?)));
        }
        match (global.map_or("", Name::in_base), arguments) {
            (".", [outer, inner, argument, rest @ ..]) => {
                let inner = inner.clone().apply(vec![argument.clone()]);
                return self.expr(
                    &outer.clone().apply([inner].into_iter().chain(rest.to_vec()).collect()),
                    column,
                );
            }
            ("flip", [flipped, first, second, rest @ ..]) => {
                let arguments = [second, first].into_iter().chain(rest).cloned().collect();
                return self.expr(&flipped.clone().apply(arguments), column);
            }
            _ => {}
        }
        let special = match arguments {
            [flipped, operand] if global.is_some_and(|name| name.in_base() == "flip") => {
                self.right_section(flipped, operand)
            }
            [left] if width == Some(2) => self.half_pair(left, true),
            [record] if self.has("OverloadedRecordDot") => {
                self.projection(function, record).map(|text| Printed::new(Shape::Atom, text))
            }
            _ => None,
        };
        if special.is_some() {
            return special;
        }
        let (head, rest) = match (self.name(function), arguments) {
            (Some((name, fixity)), [left, right, rest @ ..])
                if is_operator(name.unqualified)
                    || rest.is_empty() && self.reads_infix(global, &name, fixity) =>
            {
                let (left, right) =
                    (self.expr(left, None)?, self.expr(right, column.filter(|_| rest.is_empty()))?);
                (operator(left, &name.infix(), fixity, right), rest)
            }
            (Some((name, fixity)), [left])
                if is_operator(name.unqualified) && !name.text.ends_with('#') =>
            {
                let left = self.expr(left, None)?.at(Place::LeftOf(fixity));
                return Some(Printed::new(Shape::Bracketed, format!("({left} {})", name.text)));
            }
            _ => (self.expr(function, None)?, arguments),
        };
        if rest.is_empty() {
            return Some(head);
        }
        let mut text = head.at(Place::Function);
        for (index, argument) in rest.iter().enumerate() {
            text.push(' ');
            text += &self
                .expr(argument, column.filter(|_| index + 1 == rest.len()))?
                .at(Place::Argument);
        }
        Some(Printed::new(Shape::Application, text))
    }

    /// The file writes it between backticks, or has no habit and the function is meant for them.
    fn reads_infix(&self, global: Option<Name>, name: &Spelled, fixity: Fixity) -> bool {
        let mentioned = |global| {
            self.hole
                .goal
                .context
                .mentions
                .iter()
                .any(|m| m.head == Head::Global(global) && m.arguments == 2)
        };
        let relation = name.unqualified.starts_with("is") && name.unqualified.ends_with("Of");
        self.habits.infix.contains(name.unqualified)
            || global.is_some_and(|global| {
                (fixity != Fixity::default() || relation) && !mentioned(global)
            })
    }

    /// A pair of which only one side is given.
    fn half_pair(&mut self, given: &Expr, on_the_left: bool) -> Option<Printed> {
        if self.has("TupleSections") {
            let given = self.expr(given, None)?.text;
            let text = if on_the_left { format!("({given},)") } else { format!("(, {given})") };
            return Some(Printed::new(Shape::Bracketed, text));
        } else if on_the_left {
            return None;
        }
        let name =
            ["x", "y", "z"].map(Symbol::from).into_iter().find(|&name| self.is_free(name))?;
        let pair = Expr::Global(Name::tuple(2)).apply(vec![Expr::Local(name), given.clone()]);
        self.lambda(&[Pattern::Variable(name)], &pair, None)
    }

    /// `flip function operand`.
    fn right_section(&mut self, function: &Expr, operand: &Expr) -> Option<Printed> {
        if *function == Expr::Global(Name::tuple(2)) {
            return self.half_pair(operand, false);
        }
        let (name, fixity) = self.name(function)?;
        if matches!(function, Expr::Global(name) if name.in_base() == "-") {
            // `(- n)` would be a negation.
            let mut names = self.hole.goal.globals.iter().map(|global| global.value.name);
            let subtract = names
                .find(|name| name.in_base() == "subtract" && self.hole.goal.has_in_scope(*name))?;
            return self.application(&Expr::Global(subtract), std::slice::from_ref(operand), None);
        } else if name.unqualified == "-" || name.unqualified.starts_with(['(', '#']) {
            return None;
        }
        let operand = self.expr(operand, None)?.at(Place::RightOf { fixity, last: false });
        Some(Printed::new(Shape::Bracketed, format!("({} {operand})", name.infix())))
    }

    /// `user.name`. It needs the type of the record to be known, as that of a local of the goal is.
    fn projection(&self, function: &Expr, record: &Expr) -> Option<String> {
        let (Expr::Global(field), goal) = (function, &self.hole.goal) else { return None };
        let selector = goal
            .declarations
            .value(*field)
            .filter(|it| matches!(it.kind, ValueKind::Field { .. }))?;
        let (whole, part) = selector.scheme.body.as_function()?;
        let is_plain = !is_operator(&field.text)
            && goal.has_in_scope(*field)
            && part.to_scheme().vars.is_empty();
        let record = match record {
            Expr::Local(name) if !self.bound.contains(name) => {
                let local = goal.locals.iter().find(|local| local.name == *name)?;
                (local.scheme.body.head() == whole.head()).then(|| name.to_string())?
            }
            Expr::App(function, arguments) if arguments.len() == 1 => {
                self.projection(function, &arguments[0])?
            }
            _ => return None,
        };
        is_plain.then(|| format!("{record}.{}", field.text))
    }
}

/// The elements of `a : b : []`.
fn list_elements<'e>(function: &Expr, arguments: &'e [Expr]) -> Option<Vec<&'e Expr>> {
    let (Expr::Global(cons), [first, rest]) = (function, arguments) else { return None };
    let mut elements = match rest {
        _ if !cons.is_built_in(":") => return None,
        Expr::Global(nil) if nil.is_built_in("[]") => Vec::new(),
        Expr::App(function, arguments) => list_elements(function, arguments)?,
        _ => return None,
    };
    elements.insert(0, first);
    Some(elements)
}
