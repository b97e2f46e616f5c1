//! A fill before it has a spelling.

use super::{Name, Symbol};

/// Operators, tuples and lists are plain applications here; the printer gives them their syntax.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Expr {
    /// A local of the goal, or a variable that the fill binds.
    Local(Symbol),
    Global(Name),
    /// A whole number or a string, as written: `0`, `""`.
    Literal(Symbol),
    /// The function is never an application itself, and there is at least one argument.
    App(Box<Expr>, Vec<Expr>),
    Lambda(Vec<Pattern>, Box<Expr>),
    Case(Box<Expr>, Vec<(Pattern, Expr)>),
    Record(Name, Vec<(Name, Expr)>),
    Update(Box<Expr>, Vec<(Name, Expr)>),
    /// Only in steps: a fill has none.
    Hole,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Pattern {
    Variable(Symbol),
    Wildcard,
    Constructor(Name, Vec<Pattern>),
}

impl Expr {
    pub fn apply(self, mut arguments: Vec<Expr>) -> Expr {
        match self {
            _ if arguments.is_empty() => self,
            Expr::App(function, mut first) => {
                first.append(&mut arguments);
                Expr::App(function, first)
            }
            function => Expr::App(Box::new(function), arguments),
        }
    }
}
