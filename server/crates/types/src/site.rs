//! The syntax around a hole, as far as an edit has to know it.

use inhabit_syntax::Span;

use crate::{Fixity, Symbol};

#[derive(Clone, Debug, Default)]
pub struct Site {
    pub place: Place,
    /// The start of the innermost clause or statement. Further lines must be indented past it.
    pub anchor: usize,
    /// The equation whose whole right-hand side the hole is.
    pub equation: Option<Equation>,
    /// The local operators that have a fixity declaration.
    pub fixities: Vec<(Symbol, Fixity)>,
}

impl Site {
    pub fn fixity(&self, local: Symbol) -> Fixity {
        self.fixities
            .iter()
            .find(|(name, _)| *name == local)
            .map(|(_, fixity)| *fixity)
            .unwrap_or_default()
    }
}

/// What can stand in the place of a hole without brackets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Place {
    #[default]
    Anything,
    /// Operators, but nothing that reaches as far right as it can, such as a lambda.
    Closed,
    LeftOf(Fixity),
    /// `last`: nothing follows, so a lambda fits too.
    RightOf {
        fixity: Fixity,
        last: bool,
    },
    Function,
    Argument,
    /// Between backticks, with the operands if it is the only operator of its chain.
    Backticks(Option<(Span, Span)>),
    /// Between backticks in a section whose operand has no operator.
    Section,
}

#[derive(Clone, Debug)]
pub struct Equation {
    pub span: Span,
    /// What it defines, without brackets or backticks.
    pub name: Span,
    pub patterns: Vec<Span>,
    /// The variables that stand alone in the patterns.
    pub variables: Vec<(Symbol, Span)>,
    /// The function has no other equation.
    pub only: bool,
    pub has_where: bool,
}
