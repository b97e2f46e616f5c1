//! Which word a run writes first. It chooses `+` before `length` in `length xs + 1`.

use inhabit_model::{Choice, Form, Head, Shape};
use inhabit_syntax::lexer::is_operator;
use inhabit_types::{Fixity, Goal, Place, Position};

use super::{Token, Word};
use crate::sketch::infix;

/// A missing child that the next word is the first of.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub place: Place,
    /// The user has just opened a bracket.
    pub follows_bracket: bool,
    /// One more has to open before the word.
    pub is_bracketed: bool,
}

pub(super) enum Step {
    Word(Word),
    /// The word is in the first child of the choice.
    Below(Slot),
    /// The expression ends here, or goes on with a lambda or a literal.
    Nothing,
}

pub(super) fn binds(choice: Choice) -> bool {
    use Form::{Bind, Case, Comprehension, Define, Lambda, Let, Then};
    matches!(choice.head, Head::Form(Bind | Case | Comprehension | Define | Lambda | Let | Then))
}

fn fits(fixity: Fixity, place: Place) -> bool {
    match place {
        Place::Anything | Place::Closed => true,
        Place::LeftOf(outer) => fixity.fits_left_of(outer),
        Place::RightOf { fixity: outer, .. } => fixity.fits_right_of(outer),
        Place::Function | Place::Argument | Place::Backticks(_) | Place::Section => false,
    }
}

impl Slot {
    pub fn at(place: Place) -> Self {
        Self { place, follows_bracket: false, is_bracketed: false }
    }

    /// The one that `form` starts with here, if any.
    fn keyword(self, goal: &Goal, form: Form) -> Option<&'static str> {
        let is_statement =
            matches!(goal.context.position, Position::Statement | Position::LastStatement)
                && matches!(self.place, Place::Anything | Place::Closed);
        match form {
            _ if matches!(self.place, Place::Backticks(_) | Place::Section | Place::LeftOf(_)) => {
                None
            }
            Form::If => Some("if"),
            Form::Case => Some("case"),
            Form::Let => Some("let"),
            Form::Define if is_statement => Some("let"),
            Form::Define | Form::Bind | Form::Then if !is_statement => Some("do"),
            _ => None,
        }
    }

    pub fn choose(self, goal: &Goal, choice: Choice) -> Step {
        let below = |place, needs_bracket| {
            Step::Below(Self {
                place,
                follows_bracket: false,
                is_bracketed: self.is_bracketed || needs_bracket,
            })
        };
        let word = |is_infix, needs_bracket| {
            Step::Word(Word {
                token: Token::Of(choice.head),
                is_infix,
                is_bracketed: self.is_bracketed || needs_bracket,
            })
        };
        let text = match choice.head {
            Head::Global(name) => name.text,
            Head::Local(name) => name,
            Head::Form(Form::Update) => return below(Place::Argument, false),
            Head::Form(Form::List | Form::Range | Form::SteppedRange) | Head::Literal(_) => {
                return word(false, false);
            }
            Head::Form(form) if let Some(keyword) = self.keyword(goal, form) => {
                let is_bracketed = self.is_bracketed || self.place == Place::Argument;
                return Step::Word(Word {
                    token: Token::Keyword(keyword),
                    is_infix: false,
                    is_bracketed,
                });
            }
            _ => return Step::Nothing,
        };
        let is_between_backticks = matches!(self.place, Place::Backticks(_) | Place::Section);
        match (choice.shape, infix(goal, choice.head)) {
            (Shape::Applied(0), _) if is_between_backticks && !is_operator(&text) => {
                word(false, false)
            }
            _ if is_between_backticks => Step::Nothing,
            (Shape::Applied(count), _)
                if text.starts_with("(,") && usize::from(count) + 1 == text.len() =>
            {
                below(Place::Anything, !self.follows_bracket)
            }
            (Shape::Applied(2), Some(fixity)) => {
                below(Place::LeftOf(fixity), !fits(fixity, self.place))
            }
            (Shape::Applied(1), Some(fixity)) if is_operator(&text) => {
                below(Place::LeftOf(fixity), !self.follows_bracket)
            }
            (Shape::Section, _) => word(true, !self.follows_bracket),
            (Shape::Applied(_), _) if is_operator(&text) || text.starts_with("(,") => Step::Nothing,
            (Shape::Applied(count), _) => word(false, count > 0 && self.place == Place::Argument),
            _ => word(false, false),
        }
    }
}
