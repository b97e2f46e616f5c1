//! What to search for, how, and what comes back.

use super::{Domain, NEVER};
use crate::family::{Cost, Family, Marks, Pattern, State};
use crate::{Symbol, Term};

/// The terms of one state with one label: the paper's `query` transition.
#[derive(Clone, Debug)]
pub struct Query {
    pub(crate) state: State,
    pub(crate) label: Pattern,
    pub(crate) conditions: Vec<Pattern>,
    pub(crate) penalties: [Cost; Family::MAX_MARKS],
}

impl Query {
    /// Asks for the terms of `state` whose label unifies with `label`.
    pub fn new(state: State, label: Pattern) -> Self {
        Self { state, label, conditions: Vec::new(), penalties: [0; Family::MAX_MARKS] }
    }

    /// Adds a condition, which shares its variables with the label.
    pub fn provided(mut self, condition: Pattern) -> Self {
        self.conditions.push(condition);
        self
    }

    /// Adds `penalty` to each term that does not use `mark`. Marks that the query neither prefers
    /// nor requires count as used already.
    ///
    /// # Panics
    /// If `mark` is not below [`Family::MAX_MARKS`].
    pub fn prefer(mut self, mark: u8, penalty: Cost) -> Self {
        self.penalties[usize::from(mark)] = penalty;
        self
    }

    /// Leaves out the terms that do not use `mark`. Panics as [`Self::prefer`] does.
    pub fn require(self, mark: u8) -> Self {
        self.prefer(mark, NEVER)
    }

    pub(crate) fn marks(&self) -> Marks {
        self.penalties.iter().rev().fold(0, |marks, &penalty| marks << 1 | Marks::from(penalty > 0))
    }

    pub(crate) fn penalty(&self, unused: Marks) -> Cost {
        let missed = self.penalties.iter().enumerate().filter(|(mark, _)| unused >> mark & 1 == 1);
        missed.fold(0, |total, (_, &penalty)| total.saturating_add(penalty))
    }
}

/// How a [`Cheapest`](super::Cheapest) searches. The default prunes nothing and uses one thread.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The most threads to use.
    pub threads: usize,
    /// The search stays on one thread until it has taken this many steps, so that an easy one
    /// pays for no thread's start and no copy of the memo.
    pub steps_before_threads: u64,
    /// Terms that cost less are skipped.
    pub min_cost: Cost,
    /// The search ends after terms of this cost.
    pub max_cost: Cost,
    /// What variables range over, if not everything.
    pub domain: Option<Domain>,
    /// Leaves out terms with a variable that neither the query nor the rest of the term decides.
    pub determined: bool,
    /// Leaves out terms with a part that has more undecided conditions than this.
    pub max_open_conditions: usize,
    /// Narrows states by the labels of their transitions beforehand. Off only to measure its worth.
    pub static_reduction: bool,
    /// Hands what is known of a label down to the children. Off only to measure its worth.
    pub dynamic_reduction: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            threads: 1,
            steps_before_threads: 20_000,
            min_cost: 0,
            max_cost: 1000,
            domain: None,
            determined: false,
            max_open_conditions: usize::MAX,
            static_reduction: true,
            dynamic_reduction: true,
        }
    }
}

/// A term as the search hands it out, borrowed so that passing over it costs nothing.
#[derive(Clone, Copy, Debug)]
pub struct Run<'a> {
    pub(super) cost: Cost,
    pub(super) prefix: &'a [(Symbol, u8)],
}

impl<'a> Run<'a> {
    /// The cost of its rules, facts and penalties.
    pub fn cost(self) -> Cost {
        self.cost
    }

    /// The symbol of each rule with its number of children, in prefix order.
    pub fn prefix(self) -> &'a [(Symbol, u8)] {
        self.prefix
    }

    /// The term as a tree.
    pub fn to_term(self) -> Term {
        let mut built = Vec::new();
        for &(symbol, arity) in self.prefix.iter().rev() {
            let children: Vec<_> = built.drain(built.len() - usize::from(arity)..).rev().collect();
            built.push(Term::new(symbol, children));
        }
        built.swap_remove(0)
    }
}
