//! Printed text that knows where it needs brackets.

use inhabit_syntax::lexer::is_operator;
use inhabit_types::{Fixity, Place};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    Atom,
    /// An atom in round brackets of its own: a section, a tuple or an operator.
    Bracketed,
    Application,
    /// `open`: its right operand reaches as far right as it can.
    Operator {
        fixity: Fixity,
        open: bool,
    },
    /// A lambda, `case`, `if`, `let` or `do`.
    Open,
}

impl Shape {
    pub const NEGATION: Self = Self::Operator { fixity: Fixity::NEGATION, open: false };
}

pub(crate) struct Printed {
    pub text: String,
    pub shape: Shape,
}

impl Printed {
    pub fn new(shape: Shape, text: String) -> Self {
        Self { text, shape }
    }

    pub fn literal(text: &str) -> Self {
        Self::new(if text.starts_with('-') { Shape::NEGATION } else { Shape::Atom }, text.into())
    }

    pub fn fits(&self, place: Place) -> bool {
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

pub(crate) struct Spelled {
    pub text: String,
    pub unqualified: &'static str,
}

impl Spelled {
    pub fn prefix(self) -> Printed {
        match is_operator(self.unqualified) {
            // `(#` and `#)` are tokens of their own under some extensions.
            true if self.text.starts_with('#') || self.text.ends_with('#') => {
                Printed::new(Shape::Atom, format!("( {} )", self.text))
            }
            true => Printed::new(Shape::Bracketed, format!("({})", self.text)),
            false => Printed::new(Shape::Atom, self.text),
        }
    }

    pub fn infix(&self) -> String {
        if is_operator(self.unqualified) { self.text.clone() } else { format!("`{}`", self.text) }
    }
}

pub(super) fn operator(left: Printed, operator: &str, fixity: Fixity, right: Printed) -> Printed {
    // A lambda stands bare only after the loosest operators, such as `$` and `>>=`.
    let place = Place::RightOf { fixity, last: fixity.precedence <= 1 };
    let open = right.fits(place)
        && matches!(right.shape, Shape::Open | Shape::Operator { open: true, .. });
    Printed::new(
        Shape::Operator { fixity, open },
        format!("{} {operator} {}", left.at(Place::LeftOf(fixity)), right.at(place)),
    )
}
