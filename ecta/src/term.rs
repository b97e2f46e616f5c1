//! Symbols and the trees made of them.

use crate::Path;

/// A function symbol. Its name is the caller's business; the top few values are reserved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub u32);

impl Symbol {
    /// Groups patterns inside the library.
    pub(crate) const TUPLE: Symbol = Symbol(u32::MAX);
    /// Holds the second and later children of a wide pattern.
    pub(crate) const REST: Symbol = Symbol(u32::MAX - 1);
    /// Pairs a label with the conditions that still wait on it.
    pub(crate) const PROVIDED: Symbol = Symbol(u32::MAX - 2);
}

/// A finite tree of symbols.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term {
    /// The symbol at the root.
    pub symbol: Symbol,
    /// The subterms, in order.
    pub children: Vec<Term>,
}

impl Term {
    /// `symbol(children…)`.
    pub fn new(symbol: Symbol, children: impl Into<Vec<Term>>) -> Self {
        Self { symbol, children: children.into() }
    }

    /// The subterm at `path`, if there is one.
    pub fn at(&self, path: &Path) -> Option<&Term> {
        path.steps().iter().try_fold(self, |term, &step| term.children.get(step as usize))
    }

    /// The number of symbols on the longest branch.
    pub fn depth(&self) -> usize {
        1 + self.children.iter().map(Term::depth).max().unwrap_or(0)
    }
}
