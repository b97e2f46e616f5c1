//! Prints a fill with operators infix, Haskell's own syntax for lists and tuples, and few brackets.

mod application;
mod binders;
mod brackets;

use inhabit_types::{Associativity, Expr, Fixity, Hole, Name, Place, Symbol};

use crate::habits::Habits;
use crate::spelling::{Needed, Speller};
pub(crate) use brackets::{Printed, Shape};
use brackets::{Spelled, operator};

const DOLLAR: Fixity = Fixity { associativity: Associativity::Right, precedence: 0 };

/// The column for the alternatives of a `case`, or `None` to keep to one line.
type Column = Option<usize>;

pub(crate) struct Printer<'a> {
    hole: &'a Hole,
    pub habits: &'a Habits<'a>,
    speller: Speller<'a>,
    /// The variables that the fill has bound so far.
    pub bound: Vec<Symbol>,
    /// Those of them that go by another name.
    pub renamed: Vec<(Symbol, Symbol)>,
}

impl<'a> Printer<'a> {
    pub fn new(hole: &'a Hole, habits: &'a Habits, needed: Vec<Needed>) -> Self {
        Self {
            hole,
            habits,
            speller: Speller { hole, needed, in_full: false },
            bound: Vec::new(),
            renamed: Vec::new(),
        }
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

    fn local(&self, name: Symbol) -> Symbol {
        self.renamed.iter().find(|(old, _)| *old == name).map_or(name, |(_, new)| *new)
    }

    /// Whether a new variable of this name would shadow nothing.
    pub fn is_free(&self, name: Symbol) -> bool {
        let goal = &self.hole.goal;
        !self.bound.iter().any(|&bound| bound == name || self.local(bound) == name)
            && !goal.context.rules.taken.contains(&name)
            && !goal.has_local(name)
    }

    pub fn name(&mut self, expr: &Expr) -> Option<(Spelled, Fixity)> {
        match *expr {
            Expr::Local(name) => Some((
                Spelled { text: self.local(name).to_string(), unqualified: name.as_str() },
                self.hole.site.fixity(name),
            )),
            Expr::Global(name) => {
                let shadowed =
                    self.bound.contains(&name.text) || self.hole.goal.has_local(name.text);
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
            Expr::Literal(text) | Expr::Slot(text) if text.starts_with('-') => Printed::new(
                Shape::Operator { fixity: Fixity::NEGATION, open: false },
                text.to_string(),
            ),
            Expr::Literal(text) | Expr::Slot(text) => Printed::new(Shape::Atom, text.to_string()),
            Expr::Hole => Printed::new(Shape::Atom, "_".into()),
            Expr::App(function, arguments) => self.application(function, arguments, column)?,
            Expr::Lambda(patterns, body) => self.lambda(patterns, body, column)?,
            Expr::Case(scrutinee, branches) => self.case(scrutinee, branches, column)?,
            Expr::Record(constructor, fields) => {
                self.record(&Expr::Global(*constructor), fields)?
            }
            Expr::Update(record, fields) => self.record(record, fields)?,
            _ => return None,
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
}
