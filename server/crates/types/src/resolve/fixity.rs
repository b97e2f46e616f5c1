//! Operator chains to trees.

use std::iter::Peekable;
use std::slice::Iter;

use inhabit_syntax::ast::{Ident, Link};

use crate::{Associativity, Fixity};

pub(crate) enum Tree<'a, T> {
    Leaf(&'a T),
    Binary(Box<Tree<'a, T>>, Ident, Fixity, Box<Tree<'a, T>>),
    Negation(Box<Tree<'a, T>>),
}

/// Operators that may not be mixed, which GHC rejects, nest to the left.
pub(crate) fn associate<'a, T>(
    links: &'a [Link<T>],
    fixity: &impl Fn(Ident) -> Fixity,
) -> Option<Tree<'a, T>> {
    operand(&mut links.iter().peekable(), Fixity::new(Associativity::None, i8::MIN), fixity)
}

/// Reads what binds tighter than the operator on its left.
fn operand<'a, T>(
    links: &mut Peekable<Iter<'a, Link<T>>>,
    outer: Fixity,
    fixity: &impl Fn(Ident) -> Fixity,
) -> Option<Tree<'a, T>> {
    let mut left = match links.next()? {
        Link::Operand(leaf) => Tree::Leaf(leaf),
        Link::Negation => Tree::Negation(Box::new(operand(links, Fixity::NEGATION, fixity)?)),
        Link::Operator(_) => return None,
    };
    while let Some(&&Link::Operator(operator)) = links.peek() {
        let inner = fixity(operator);
        if !inner.fits_right_of(outer) {
            break;
        }
        links.next();
        left =
            Tree::Binary(Box::new(left), operator, inner, Box::new(operand(links, inner, fixity)?));
    }
    Some(left)
}

impl Fixity {
    pub const NEGATION: Fixity = Fixity { associativity: Associativity::Left, precedence: 6 };

    /// Whether an application of this operator needs no brackets as the right operand of `outer`.
    pub fn fits_right_of(self, outer: Fixity) -> bool {
        self.fits(outer, Associativity::Right)
    }

    pub fn fits_left_of(self, outer: Fixity) -> bool {
        self.fits(outer, Associativity::Left)
    }

    fn fits(self, outer: Fixity, side: Associativity) -> bool {
        self.precedence > outer.precedence || self == outer && self.associativity == side
    }
}

impl From<inhabit_syntax::ast::Associativity> for Associativity {
    fn from(associativity: inhabit_syntax::ast::Associativity) -> Self {
        match associativity {
            inhabit_syntax::ast::Associativity::Left => Self::Left,
            inhabit_syntax::ast::Associativity::Right => Self::Right,
            inhabit_syntax::ast::Associativity::None => Self::None,
        }
    }
}
