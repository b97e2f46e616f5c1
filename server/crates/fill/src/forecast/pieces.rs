//! What a run adds to the text that is typed, in the order of writing.

use inhabit_model::{Form, Head};
use inhabit_types::{Expr, Fixity, Place};

use super::place::{Slot, Step};
use super::{Token, Typing, Word};
use crate::grammar::Number;
use crate::search::Product;
use crate::sketch::infix;
use crate::space::Space;
use crate::tree;

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Operand(Expr, Place),
    /// A name, to be written between its operands.
    Operator(Expr),
}

/// The part of a run that spells what is typed.
#[derive(Clone, Copy)]
pub(super) struct Typed {
    /// In choices.
    length: usize,
    /// The index of the call that the cursor is in.
    call: usize,
}

/// A child that the typed part lacks, and the operator to write before it.
type Missing = (Option<Head>, Place);

impl Typed {
    /// For a `path` that is just the typed part.
    pub fn new(product: &Product, path: &[Number]) -> Self {
        let closed = product.sketch.openings.iter().rev().take_while(|it| it.is_closed).count();
        Self { length: path.len(), call: path.len().saturating_sub(closed + 1) }
    }

    /// In the order of writing.
    fn missing(self, space: &Space, typing: &Typing, path: &[Number]) -> Vec<Missing> {
        let Some(start) = typing.start else { return vec![(None, typing.place)] };
        // Each open call with its index, and how many children it has yet to begin.
        let mut open = Vec::<(usize, usize)>::new();
        for (index, &number) in path[..self.length].iter().enumerate() {
            open.retain(|&(_, left)| left > 0);
            open.last_mut().into_iter().for_each(|(_, left)| *left -= 1);
            open.push((index, space.choice(number).children()));
        }
        let children = |&(index, left): &(usize, usize)| {
            let head = space.choice(path[index]).head;
            let right_of = |fixity| Place::RightOf { fixity, last: false };
            let operand = right_of(infix(space.goal, head).unwrap_or(Fixity::NEGATION));
            let child = match index == self.call {
                true if start.ends_in_call => (None, Place::Argument),
                true => (None, operand),
                false => (Some(head), operand),
            };
            std::iter::repeat_n(child, left)
        };
        open.iter().rev().flat_map(children).collect()
    }

    pub fn first_step(self, space: &Space, typing: &Typing, path: &[Number]) -> Step {
        match self.missing(space, typing, path).first() {
            None => Step::Nothing,
            Some(&(Some(head), _)) => {
                Step::Word(Word { token: Token::Of(head), is_infix: true, is_bracketed: false })
            }
            Some(&(None, place)) => Step::Below(Slot {
                follows_bracket: typing.follows_bracket && typing.start.is_none(),
                ..Slot::at(place)
            }),
        }
    }

    /// What `path` has not chosen yet becomes a hole. `value` is as for [`tree::build`].
    pub fn pieces(
        self,
        space: &Space,
        typing: &Typing,
        path: &[Number],
        value: &mut dyn FnMut(usize, Form) -> Expr,
    ) -> Vec<Piece> {
        let choices = space.choices(&path[self.length..]);
        let mut value = |at, form| value(self.length + at, form);
        let mut reader = tree::Reader::new(space.vocabulary, &choices, &mut value);
        let mut pieces = Vec::new();
        for (operator, place) in self.missing(space, typing, path) {
            pieces.extend(operator.and_then(|head| match head {
                Head::Global(name) => Some(Piece::Operator(Expr::Global(name))),
                Head::Local(name) => Some(Piece::Operator(Expr::Local(name))),
                _ => None,
            }));
            pieces.push(Piece::Operand(reader.expr(), place));
        }
        pieces
    }
}
