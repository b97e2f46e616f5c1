//! Depth-first enumeration with dynamic reduction.

mod state;

use self::state::{Focus, State};
use crate::{Automaton, Limits, Node, Stop, Symbol, Term, Transition};

/// A fully enumerated state: a term in which unconstrained nodes stay folded, and in which parts
/// that must be equal are shared. It stands for at least one term, and perhaps for infinitely many.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Folded {
    parts: Vec<Part>,
}

/// A piece of a [`Folded`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Part {
    /// A symbol over earlier parts, given by their index.
    Symbol(Symbol, Vec<usize>),
    /// Any term of this node, the same one wherever the part is used.
    Node(Node),
}

impl Folded {
    /// Children come before their parents, so the root is last.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The part at the end of `steps` from the root, unless a folded node lies on the way.
    pub fn at(&self, steps: &[usize]) -> Option<&Part> {
        steps.iter().try_fold(self.parts.last()?, |part, &step| match part {
            Part::Symbol(_, children) => children.get(step).map(|&child| &self.parts[child]),
            Part::Node(_) => None,
        })
    }

    /// Its one term, if nothing is folded.
    pub fn to_term(&self) -> Option<Term> {
        let mut terms: Vec<Term> = Vec::new();
        for part in &self.parts {
            let Part::Symbol(symbol, children) = part else { return None };
            terms.push(Term::new(
                *symbol,
                children.iter().map(|&c| terms[c].clone()).collect::<Vec<_>>(),
            ));
        }
        terms.pop()
    }

    fn depth(&self) -> usize {
        let mut depths: Vec<usize> = Vec::new();
        for part in &self.parts {
            let children = if let Part::Symbol(_, children) = part { &children[..] } else { &[] };
            depths.push(1 + children.iter().map(|&child| depths[child]).max().unwrap_or(0));
        }
        depths.pop().unwrap_or(0)
    }
}

/// A lazy iterator over the runs of a node. See [`Automaton::enumerate`].
#[derive(Debug)]
pub struct Enumeration<'a> {
    automaton: &'a mut Automaton,
    limits: Limits<'a>,
    max_depth: Option<usize>,
    start: Option<State>,
    /// A state, the cell being chosen at, and its untried transitions.
    choices: Vec<(State, usize, std::vec::IntoIter<Transition>)>,
    steps: u64,
    cut_off: bool,
    stop: Option<Stop>,
}

impl Automaton {
    /// Enumerates `node` until no constraint is left. Together the results stand for exactly its
    /// terms. Constrained nodes are suspended into variables and intersected, not guessed at.
    pub fn enumerate<'a>(&'a mut self, node: Node, limits: Limits<'a>) -> Enumeration<'a> {
        Enumeration {
            automaton: self,
            limits,
            max_depth: None,
            start: (node != Node::EMPTY).then(|| State::new(node)),
            choices: Vec::new(),
            steps: 0,
            cut_off: false,
            stop: None,
        }
    }
}

impl Enumeration<'_> {
    /// Leaves nothing folded, and yields the terms that are at most `max_depth` deep.
    pub fn unfolded(self, max_depth: usize) -> Self {
        Self { max_depth: Some(max_depth), ..self }
    }

    /// Why the iterator ended, once it has.
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }

    fn too_deep(&mut self, depth: usize) -> bool {
        let too_deep = self.max_depth.is_some_and(|most| depth > most);
        self.cut_off |= too_deep;
        too_deep
    }

    fn next_state(&mut self) -> Result<State, Stop> {
        loop {
            self.steps += 1;
            self.limits.check(self.steps)?;
            if let Some(start) = self.start.take() {
                return Ok(start);
            }
            let end = if self.cut_off { Stop::Bound } else { Stop::Exhausted };
            let (state, cell, untried) = self.choices.last_mut().ok_or(end)?;
            match untried.next() {
                None => drop(self.choices.pop()),
                Some(transition) => {
                    self.start = state.clone().choose(self.automaton, *cell, &transition)
                }
            }
        }
    }
}

impl Iterator for Enumeration<'_> {
    type Item = Folded;

    fn next(&mut self) -> Option<Folded> {
        while self.stop.is_none() {
            let state = self.next_state().inspect_err(|&stop| self.stop = Some(stop)).ok()?;
            match state.focus(self.automaton, self.max_depth.is_some()) {
                Focus::Choose { cell, node, depth } if !self.too_deep(depth) => {
                    self.choices.push((state, cell, self.automaton.transitions(node).into_iter()));
                }
                Focus::Finished => {
                    let folded = state.fold();
                    if !self.too_deep(folded.depth()) {
                        return Some(folded);
                    }
                }
                Focus::Choose { .. } | Focus::Circular => {}
            }
        }
        None
    }
}
