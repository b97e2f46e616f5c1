//! Hash-consed patterns: the solved form of equality constraints over the `any` node.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::id_table::IdTable;
use crate::Symbol;

/// A tree with variables. A variable stands for the paper's `any` node, and its occurrences within
/// one rule form a path equivalence class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Pattern(pub(crate) u32);

// The hot loop asks both questions all the time, so the id itself answers them.
const VARIABLE: u32 = 1 << 31;
const GROUND: u32 = 1 << 30;

impl Pattern {
    /// The child that a cell does not have.
    pub(crate) const ABSENT: Pattern = Pattern(GROUND);

    /// Variable number `index` of the rule, fact or query that the pattern is used in.
    #[inline]
    pub fn variable(index: u16) -> Self {
        Pattern(VARIABLE | u32::from(index))
    }

    /// Whether it has no variables.
    #[inline]
    pub fn is_ground(self) -> bool {
        self.0 & GROUND != 0
    }

    #[inline]
    pub(crate) fn as_variable(self) -> Option<u32> {
        (self.0 & VARIABLE != 0).then_some(self.0 & !VARIABLE)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        (self.0 & !GROUND) as usize
    }
}

/// Every cell is binary, so that it has a fixed size. Wider symbols nest in [`Symbol::REST`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub symbol: Symbol,
    pub left: Pattern,
    pub right: Pattern,
    /// One more than the highest variable.
    pub variables: u16,
    /// The number of symbols, saturating.
    pub size: u16,
}

#[derive(Clone, Debug)]
pub(crate) struct Patterns {
    cells: Vec<Cell>,
    ids: IdTable,
}

impl Default for Patterns {
    fn default() -> Self {
        let absent = Pattern::ABSENT;
        let cell =
            Cell { symbol: Symbol::REST, left: absent, right: absent, variables: 0, size: 0 };
        Self { cells: vec![cell], ids: IdTable::default() }
    }
}

impl Patterns {
    #[inline]
    pub fn cell(&self, pattern: Pattern) -> Cell {
        self.cells[pattern.index()]
    }

    #[inline]
    pub fn binary(&mut self, symbol: Symbol, left: Pattern, right: Pattern) -> Pattern {
        let hash = FxBuildHasher.hash_one((symbol, u64::from(left.0) << 32 | u64::from(right.0)));
        let ground = left.0 & right.0 & GROUND;
        let fresh = self.cells.len() as u32;
        let index = self.ids.find_or_insert(hash, fresh, |index| {
            let cell = &self.cells[index as usize];
            cell.symbol == symbol && cell.left == left && cell.right == right
        });
        if index == fresh {
            let variables = self.variables(left).max(self.variables(right));
            let size = self.size(left).saturating_add(self.size(right)).saturating_add(1);
            self.cells.push(Cell { symbol, left, right, variables, size });
        }
        Pattern(index | ground)
    }

    pub fn apply(&mut self, symbol: Symbol, children: &[Pattern]) -> Pattern {
        match *children {
            [] => self.binary(symbol, Pattern::ABSENT, Pattern::ABSENT),
            [only] => self.binary(symbol, only, Pattern::ABSENT),
            [left, right] => self.binary(symbol, left, right),
            [first, ref rest @ ..] => {
                let rest = self.apply(Symbol::REST, rest);
                self.binary(symbol, first, rest)
            }
        }
    }

    /// Undoes [`Self::apply`].
    pub fn children(&self, pattern: Pattern) -> Vec<Pattern> {
        let Cell { left, right, .. } = self.cell(pattern);
        let mut children: Vec<_> =
            [left, right].into_iter().filter(|&p| p != Pattern::ABSENT).collect();
        let nests = right != Pattern::ABSENT
            && right.as_variable().is_none()
            && self.cell(right).symbol == Symbol::REST;
        if nests {
            children.pop();
            children.extend(self.children(right));
        }
        children
    }

    #[inline]
    pub fn variables(&self, pattern: Pattern) -> u16 {
        match pattern.as_variable() {
            Some(index) => index as u16 + 1,
            None if pattern.is_ground() => 0,
            None => self.cell(pattern).variables,
        }
    }

    #[inline]
    pub fn size(&self, pattern: Pattern) -> u16 {
        if pattern.as_variable().is_some() { 0 } else { self.cell(pattern).size }
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..]) + self.ids.bytes()
    }
}
