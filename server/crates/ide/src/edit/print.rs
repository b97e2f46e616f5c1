//! Prints a fill with operators infix, Haskell's own syntax for lists and tuples, and few brackets.

use inhabit_syntax::lexer::is_operator;
use inhabit_types::{Associativity, Expr, Fixity, Head, Hole, Name, Pattern, Place, Symbol};

use super::habits::Habits;
use super::spelling::{Needed, Speller};
use super::tidy::{bound_by, uses};

const DOLLAR: Fixity = Fixity { associativity: Associativity::Right, precedence: 0 };
const NEGATION: Fixity = Fixity { associativity: Associativity::Left, precedence: 6 };

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Atom,
    /// An atom in round brackets of its own: a section, a tuple or an operator.
    Bracketed,
    Application,
    /// `open`: its right operand reaches as far right as it can.
    Operator {
        fixity: Fixity,
        open: bool,
    },
    /// A lambda, `case` or `if`.
    Open,
}

pub(super) struct Printed {
    pub text: String,
    pub shape: Shape,
}

impl Printed {
    fn new(shape: Shape, text: String) -> Self {
        Self { text, shape }
    }

    fn fits(&self, place: Place) -> bool {
        match (self.shape, place) {
            (Shape::Atom | Shape::Bracketed, _) | (_, Place::Anything) => true,
            (_, Place::Argument | Place::Backticks(_) | Place::Section) => false,
            (Shape::Application, _) => true,
            (Shape::Open, place) => matches!(place, Place::RightOf { last: true, .. }),
            (Shape::Operator { open, .. }, Place::Closed) => !open,
            (Shape::Operator { fixity, open }, Place::LeftOf(outer)) => {
                !open && fixity.fits_left_of(outer)
            }
            (Shape::Operator { fixity, open }, Place::RightOf { fixity: outer, last }) => {
                (last || !open) && fixity.fits_right_of(outer)
            }
            (Shape::Operator { .. }, Place::Function) => false,
        }
    }

    /// With brackets if `place` needs them.
    pub fn at(self, place: Place) -> String {
        if self.fits(place) { self.text } else { format!("({})", self.text) }
    }
}

pub(super) struct Spelled {
    pub text: String,
    pub unqualified: &'static str,
}

impl Spelled {
    fn prefix(self) -> Printed {
        match is_operator(self.unqualified) {
            // `(#` and `#)` are tokens of their own under some extensions.
            true if self.text.starts_with('#') || self.text.ends_with('#') => {
                Printed::new(Shape::Atom, format!("( {} )", self.text))
            }
            true => Printed::new(Shape::Bracketed, format!("({})", self.text)),
            false => Printed::new(Shape::Atom, self.text),
        }
    }

    fn infix(&self) -> String {
        if is_operator(self.unqualified) { self.text.clone() } else { format!("`{}`", self.text) }
    }
}

/// The column for the alternatives of a `case`, or `None` to keep to one line.
type Column = Option<usize>;

pub(super) struct Printer<'a> {
    hole: &'a Hole,
    pub habits: &'a Habits<'a>,
    speller: Speller<'a>,
    /// The variables that the fill has bound so far.
    pub bound: Vec<Symbol>,
}

impl<'a> Printer<'a> {
    pub fn new(hole: &'a Hole, habits: &'a Habits, needed: Vec<Needed>) -> Self {
        Self { hole, habits, speller: Speller { hole, needed, in_full: false }, bound: Vec::new() }
    }

    pub fn qualify_imports(&mut self) {
        self.speller.in_full = true;
    }

    pub fn into_imports(self) -> Vec<Needed> {
        self.speller.needed
    }

    fn has(&self, extension: &str) -> bool {
        self.hole.goal.context.rules.extensions.has(extension)
    }

    fn spell(&mut self, name: Name, shadowed: bool) -> Option<Spelled> {
        let text = match self.speller.qualifier(name, shadowed)? {
            qualifier if qualifier.is_empty() => name.text.to_string(),
            qualifier => format!("{qualifier}.{}", name.text),
        };
        Some(Spelled { text, unqualified: name.text.as_str() })
    }

    pub fn name(&mut self, expr: &Expr) -> Option<(Spelled, Fixity)> {
        match *expr {
            Expr::Local(name) => Some((
                Spelled { text: name.to_string(), unqualified: name.as_str() },
                self.hole.site.fixity(name),
            )),
            Expr::Global(name) => {
                let shadowed = self.bound.contains(&name.text)
                    || self.hole.goal.locals.iter().any(|l| l.name == name.text);
                Some((self.spell(name, shadowed)?, self.hole.goal.declarations.fixity(name)))
            }
            _ => None,
        }
    }

    /// The whole of a fill or of a clause's body, where the file's habit of `$` applies.
    pub fn whole(&mut self, expr: &Expr, column: Column) -> Option<Printed> {
        let printed = self.expr(expr, column)?;
        let roomy = matches!(
            self.hole.site.place,
            Place::Anything | Place::RightOf { fixity: DOLLAR, last: true }
        );
        if self.habits.dollar
            && roomy
            && printed.shape == Shape::Application
            && let Expr::App(function, arguments) = expr
            && let Some((last, others)) = arguments.split_last()
            && let (left, right) =
                (self.application(function, others, None)?, self.expr(last, column)?)
            && !right.fits(Place::Argument)
            && right.fits(Place::RightOf { fixity: DOLLAR, last: true })
            && matches!(left.shape, Shape::Atom | Shape::Application)
            && others
                .iter()
                .all(|other| !matches!(other, Expr::App(..) | Expr::Lambda(..) | Expr::Case(..)))
        {
            return Some(operator(left, "$", DOLLAR, right));
        }
        Some(printed)
    }

    fn expr(&mut self, expr: &Expr, column: Column) -> Option<Printed> {
        Some(match expr {
            Expr::Local(_) | Expr::Global(_) => self.name(expr)?.0.prefix(),
            Expr::Literal(text) if text.starts_with('-') => {
                Printed::new(Shape::Operator { fixity: NEGATION, open: false }, text.to_string())
            }
            Expr::Literal(text) => Printed::new(Shape::Atom, text.to_string()),
            Expr::Hole => Printed::new(Shape::Atom, "_".into()),
            Expr::App(function, arguments) => self.application(function, arguments, column)?,
            Expr::Lambda(patterns, body) => self.lambda(patterns, body, column)?,
            Expr::Case(scrutinee, branches) => self.case(scrutinee, branches, column)?,
            Expr::Record(constructor, fields) => {
                self.record(&Expr::Global(*constructor), fields)?
            }
            Expr::Update(record, fields) => self.record(record, fields)?,
        })
    }

    fn commas<'e>(&mut self, elements: impl IntoIterator<Item = &'e Expr>) -> Option<String> {
        let elements = elements.into_iter().map(|element| Some(self.expr(element, None)?.text));
        Some(elements.collect::<Option<Vec<_>>>()?.join(", "))
    }

    fn application(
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
            ("flip", [flipped @ (Expr::Local(_) | Expr::Global(_)), operand]) => {
                let (name, fixity) = self.name(flipped)?;
                if name.unqualified != "-" && !name.unqualified.starts_with(['(', '#']) {
                    let operand =
                        self.expr(operand, None)?.at(Place::RightOf { fixity, last: false });
                    return Some(Printed::new(
                        Shape::Bracketed,
                        format!("({} {operand})", name.infix()),
                    ));
                }
            }
            _ => {}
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

    fn record(&mut self, head: &Expr, fields: &[(Name, Expr)]) -> Option<Printed> {
        let head = self.expr(head, None)?.at(Place::Argument);
        let mut field = |(name, value): &(Name, Expr)| {
            Some(format!(
                "{} = {}",
                self.spell(*name, false)?.prefix().text,
                self.expr(value, None)?.text
            ))
        };
        let fields = fields.iter().map(&mut field).collect::<Option<Vec<_>>>()?;
        Some(Printed::new(Shape::Atom, format!("{head} {{ {} }}", fields.join(", "))))
    }

    fn under(&mut self, patterns: &[Pattern], body: &Expr, column: Column) -> Option<String> {
        let depth = self.bound.len();
        self.bound.extend(patterns.iter().flat_map(bound_by));
        let body = self.expr(body, column);
        self.bound.truncate(depth);
        Some(body?.text)
    }

    fn lambda(&mut self, patterns: &[Pattern], body: &Expr, column: Column) -> Option<Printed> {
        if let ([Pattern::Variable(parameter)], Expr::Case(scrutinee, branches)) = (patterns, body)
            && **scrutinee == Expr::Local(*parameter)
            && branches.iter().all(|(_, branch)| !uses(branch, *parameter))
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

    fn case(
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
                    self.expr(yes, None)?.at(Place::Closed),
                    self.expr(no, column)?.text
                )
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
            Pattern::Variable(name) => {
                return Some(match expand(*name) {
                    None => Printed::new(Shape::Atom, name.to_string()),
                    Some((inner, false)) => self.pattern(&inner, expand)?,
                    Some((inner, true)) => Printed::new(
                        Shape::Atom,
                        format!("{name}@{}", self.pattern(&inner, expand)?.at(Place::Argument)),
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

fn operator(left: Printed, operator: &str, fixity: Fixity, right: Printed) -> Printed {
    // A lambda stands bare only after the loosest operators, such as `$` and `>>=`.
    let place = Place::RightOf { fixity, last: fixity.precedence <= 1 };
    let open = right.fits(place)
        && matches!(right.shape, Shape::Open | Shape::Operator { open: true, .. });
    Printed::new(
        Shape::Operator { fixity, open },
        format!("{} {operator} {}", left.at(Place::LeftOf(fixity)), right.at(place)),
    )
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
