//! The paper's enumeration states, and its rules `Choose` and `Suspend`.

use super::{Folded, Part};
use crate::{Automaton, Node, Path, Symbol, Transition};

/// Demands that the subterm at a path equals a variable.
type Fragment = (Path, usize);

#[derive(Clone, Debug)]
enum Cell {
    /// A variable that no node has been suspended into yet.
    Unset,
    /// A node that has not been enumerated, inside the value of the variable `owner`.
    Open {
        node: Node,
        fragments: Vec<Fragment>,
        owner: usize,
        depth: usize,
    },
    Chosen(Symbol, Vec<usize>),
    /// Equal to a variable. Following these stands in for the rule `Subst`.
    Same(usize),
}

/// Variables and parts of terms alike are cells. The first one is the root.
#[derive(Clone, Debug)]
pub(super) struct State {
    cells: Vec<Cell>,
}

pub(super) enum Focus {
    Choose {
        cell: usize,
        node: Node,
        depth: usize,
    },
    Finished,
    /// The remaining variables wait for each other, so a term would have to contain itself.
    Circular,
}

impl State {
    pub fn new(node: Node) -> Self {
        Self { cells: vec![Cell::Open { node, fragments: Vec::new(), owner: 0, depth: 1 }] }
    }

    fn find(&self, mut cell: usize) -> usize {
        while let Cell::Same(other) = self.cells[cell] {
            cell = other;
        }
        cell
    }

    /// The next node to choose at: the one with the fewest transitions among those in a solved
    /// variable. Unconstrained nodes are left alone unless `everything` is to be enumerated.
    pub fn focus(&self, automaton: &Automaton, everything: bool) -> Focus {
        let mut unsolved = vec![false; self.cells.len()];
        for cell in &self.cells {
            if let Cell::Open { fragments, .. } = cell {
                fragments.iter().for_each(|&(_, variable)| unsolved[self.find(variable)] = true);
            }
        }
        let (mut focus, mut best) = (Focus::Finished, (true, usize::MAX));
        for (cell, content) in self.cells.iter().enumerate() {
            let &Cell::Open { node, ref fragments, owner, depth } = content else { continue };
            let free = fragments.is_empty() && !automaton.summary(node).constrained;
            let rank = (free, automaton.own_transitions(node).count());
            if free && !everything {
                continue;
            } else if !unsolved[self.find(owner)] && rank < best {
                (focus, best) = (Focus::Choose { cell, node, depth }, rank);
            } else if matches!(focus, Focus::Finished) {
                focus = Focus::Circular;
            }
        }
        focus
    }

    /// Picks `transition` for `cell`, and suspends the children that constraints end at.
    /// Returns `None` if no term is left.
    pub fn choose(
        mut self,
        automaton: &mut Automaton,
        cell: usize,
        transition: &Transition,
    ) -> Option<Self> {
        let Cell::Open { mut fragments, owner, depth, .. } = self.cells[cell].clone() else {
            return None;
        };
        for class in transition.constraints.classes() {
            fragments.extend(class.iter().map(|path| (path.clone(), self.cells.len())));
            self.cells.push(Cell::Unset);
        }
        let mut projected = vec![Vec::new(); transition.children.len()];
        for (path, variable) in fragments {
            let (child, rest) = path.split_first()?;
            projected.get_mut(child)?.push((rest, variable));
        }
        let first = self.cells.len();
        self.cells[cell] =
            Cell::Chosen(transition.symbol, (first..first + projected.len()).collect());
        for (&node, mut fragments) in transition.children.iter().zip(projected) {
            let equal: Vec<_> =
                fragments.extract_if(.., |(path, _)| path.steps().is_empty()).collect();
            let child = self.cells.len();
            self.cells.push(Cell::Open { node, fragments, owner, depth: depth + 1 });
            for (_, variable) in equal {
                self.suspend(automaton, child, variable)?;
            }
        }
        Some(self)
    }

    fn suspend(&mut self, automaton: &mut Automaton, cell: usize, variable: usize) -> Option<()> {
        let (cell, variable) = (self.find(cell), self.find(variable));
        if cell == variable {
            return Some(());
        }
        let moved = std::mem::replace(&mut self.cells[cell], Cell::Same(variable));
        let Cell::Open { mut node, mut fragments, mut depth, .. } = moved else { return None };
        if let Cell::Open { node: other, fragments: more, depth: deeper, .. } =
            &mut self.cells[variable]
        {
            node = automaton.intersect(node, *other);
            fragments.append(more);
            depth = depth.max(*deeper);
        }
        self.cells[variable] = Cell::Open { node, fragments, owner: variable, depth };
        (node != Node::EMPTY).then_some(())
    }

    pub fn fold(&self) -> Folded {
        let mut folded = Folded { parts: Vec::new() };
        self.fold_cell(0, &mut folded.parts, &mut vec![None; self.cells.len()]);
        folded
    }

    fn fold_cell(
        &self,
        cell: usize,
        parts: &mut Vec<Part>,
        numbers: &mut [Option<usize>],
    ) -> usize {
        let cell = self.find(cell);
        if let Some(number) = numbers[cell] {
            return number;
        }
        let part = match &self.cells[cell] {
            Cell::Chosen(symbol, children) => Part::Symbol(
                *symbol,
                children.iter().map(|&c| self.fold_cell(c, parts, numbers)).collect(),
            ),
            Cell::Open { node, .. } => Part::Node(*node),
            Cell::Unset | Cell::Same(_) => unreachable!("a part of a term has a value"),
        };
        parts.push(part);
        *numbers[cell].insert(parts.len() - 1)
    }
}
