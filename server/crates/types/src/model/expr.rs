//! An expression with resolved names and no spelling: a fill, or code that someone wrote.

use super::{Name, Symbol};

/// Operators and tuples are plain applications here; the printer gives them their syntax.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Expr {
    /// A local of the goal, or a variable that the fill binds.
    Local(Symbol),
    Global(Name),
    /// A number, a character or a string, as written: `0`, `""`.
    Literal(Symbol),
    /// A literal whose value is a guess, for the user to type over.
    Slot(Symbol),
    /// The function is never an application itself, and there is at least one argument.
    App(Box<Expr>, Vec<Expr>),
    /// A name and its right operand: `(+ 1)`.
    Section(Box<Expr>, Box<Expr>),
    Lambda(Vec<Pattern>, Box<Expr>),
    Case(Box<Expr>, Vec<(Pattern, Expr)>),
    /// The condition and the two branches.
    If(Box<[Expr; 3]>),
    /// The value and the body. In a fill, only a function's value uses the pattern's variable.
    Let(Pattern, Box<Expr>, Box<Expr>),
    /// One statement or more, and the last action.
    Do(Vec<Statement>, Box<Expr>),
    /// The qualifiers and the element.
    Comprehension(Vec<Statement>, Box<Expr>),
    /// One element or more. The empty list is a name.
    List(Vec<Expr>),
    Range {
        from: Box<Expr>,
        then: Option<Box<Expr>>,
        to: Option<Box<Expr>>,
    },
    Record(Name, Vec<(Name, Expr)>),
    Update(Box<Expr>, Vec<(Name, Expr)>),
    /// Only in steps and in the code around a hole: a fill has none.
    Hole,
}

/// Of a `do` block or a comprehension.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Statement {
    Bind(Pattern, Expr),
    Let(Pattern, Expr),
    /// An action, or a comprehension's condition.
    Plain(Expr),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Pattern {
    Variable(Symbol),
    Wildcard,
    Literal(Symbol),
    Constructor(Name, Vec<Pattern>),
}

/// A variable that has no name yet. No source can spell it.
pub fn unnamed(number: usize) -> Symbol {
    format!("{number}").into()
}

impl Statement {
    pub fn expr(&self) -> &Expr {
        let (Self::Bind(_, expr) | Self::Let(_, expr) | Self::Plain(expr)) = self;
        expr
    }

    pub fn expr_mut(&mut self) -> &mut Expr {
        let (Self::Bind(_, expr) | Self::Let(_, expr) | Self::Plain(expr)) = self;
        expr
    }

    pub fn pattern(&self) -> Option<&Pattern> {
        match self {
            Self::Bind(pattern, _) | Self::Let(pattern, _) => Some(pattern),
            Self::Plain(_) => None,
        }
    }

    pub fn pattern_mut(&mut self) -> Option<&mut Pattern> {
        match self {
            Self::Bind(pattern, _) | Self::Let(pattern, _) => Some(pattern),
            Self::Plain(_) => None,
        }
    }
}

impl Pattern {
    /// From left to right.
    pub fn variables(&self) -> Vec<Symbol> {
        match self {
            Pattern::Variable(name) => vec![*name],
            Pattern::Wildcard | Pattern::Literal(_) => Vec::new(),
            Pattern::Constructor(_, parts) => parts.iter().flat_map(Pattern::variables).collect(),
        }
    }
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

    /// What is applied, or the expression itself.
    pub fn head(&self) -> &Expr {
        self.spine().0
    }

    /// What is applied, and its arguments.
    pub fn spine(&self) -> (&Expr, &[Expr]) {
        match self {
            Expr::App(head, arguments) => (head, arguments),
            other => (other, &[]),
        }
    }
}
