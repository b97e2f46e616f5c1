//! Hash-consed nodes and transitions.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{Constraints, Symbol, Term};

/// A set of terms. Nodes that are built alike have the same id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(pub(crate) u32);

impl Node {
    /// The node without transitions, in every automaton.
    pub const EMPTY: Node = Node(0);
}

/// A symbol over the terms of some nodes, where they satisfy some constraints.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Transition {
    /// The root of its terms.
    pub symbol: Symbol,
    /// Where each subterm comes from.
    pub children: Vec<Node>,
    /// Paths start at this transition, so their first step picks a child.
    pub constraints: Constraints,
}

impl Transition {
    /// A transition without constraints.
    pub fn new(symbol: Symbol, children: impl Into<Vec<Node>>) -> Self {
        Self { symbol, children: children.into(), constraints: Constraints::none() }
    }

    /// The same transition under these constraints too.
    pub fn constrained(self, constraints: &Constraints) -> Self {
        Self { constraints: self.constraints.and(constraints), ..self }
    }

    fn includes(&self, other: &Self) -> bool {
        self.symbol == other.symbol
            && self.children == other.children
            && other.constraints.include(&self.constraints)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    /// Indices of transitions, ordered by symbol.
    Union(Vec<usize>),
    /// The paper's `μx. body`.
    Recursive(Node),
    /// The enclosing recursive node this many levels up. Without names, equal cycles get one id.
    Bound(u32),
    /// A recursive node that is still being built.
    Placeholder(u32),
}

/// What is true of a node or of anything below it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Summary {
    pub constrained: bool,
    pub unfinished: bool,
    /// How many recursive nodes it needs around it.
    pub binders: u32,
}

/// Owns nodes and transitions. Any [`Node`] in it is the root of an ECTA.
///
/// Nodes are always normal: a transition with an empty child or inconsistent constraints is dropped.
#[derive(Clone, Debug)]
pub struct Automaton {
    nodes: IndexMap<Shape, Summary, FxBuildHasher>,
    transitions: IndexSet<Transition, FxBuildHasher>,
    pub(crate) placeholders: u32,
    pub(crate) unfoldings: FxHashMap<Node, Node>,
    pub(crate) intersections: FxHashMap<(Node, Node), Node>,
}

impl Default for Automaton {
    fn default() -> Self {
        Self {
            nodes: [(Shape::Union(Vec::new()), Summary::default())].into_iter().collect(),
            transitions: IndexSet::default(),
            placeholders: 0,
            unfoldings: FxHashMap::default(),
            intersections: FxHashMap::default(),
        }
    }
}

impl Automaton {
    /// An automaton with only [`Node::EMPTY`].
    pub fn new() -> Self {
        Self::default()
    }

    /// The node with these transitions.
    pub fn node(&mut self, transitions: impl IntoIterator<Item = Transition>) -> Node {
        let mut ids: Vec<_> = (transitions.into_iter())
            .filter(|t| !t.children.contains(&Node::EMPTY) && t.constraints.are_consistent())
            .map(|transition| (transition.symbol, self.transitions.insert_full(transition).0))
            .collect();
        ids.sort_unstable();
        ids.dedup();
        // Intersection breeds copies of a transition that only add constraints to it.
        let mut kept = Vec::new();
        for alike in ids.chunk_by(|a, b| a.0 == b.0) {
            let included = |id| {
                alike.iter().any(|&(_, other)| {
                    other != id && self.transitions[other].includes(&self.transitions[id])
                })
            };
            kept.extend(alike.iter().map(|&(_, id)| id).filter(|&id| !included(id)));
        }
        self.intern(Shape::Union(kept))
    }

    /// The node with the single term `symbol`.
    pub fn leaf(&mut self, symbol: Symbol) -> Node {
        self.node([Transition::new(symbol, [])])
    }

    /// The node with the terms of all of `nodes`.
    pub fn union(&mut self, nodes: impl IntoIterator<Item = Node>) -> Node {
        let mut nodes: Vec<_> = nodes.into_iter().filter(|&node| node != Node::EMPTY).collect();
        nodes.sort_unstable();
        nodes.dedup();
        if let [only] = nodes[..] {
            return only;
        }
        let transitions: Vec<_> =
            nodes.into_iter().flat_map(|node| self.transitions(node)).collect();
        self.node(transitions)
    }

    /// The transitions of `node`, ordered by symbol. A recursive node is unfolded once.
    pub fn transitions(&mut self, node: Node) -> Vec<Transition> {
        let unfolded = self.unfold(node);
        self.own_transitions(unfolded).cloned().collect()
    }

    /// Whether `term` is one of the terms of `node`.
    pub fn accepts(&mut self, node: Node, term: &Term) -> bool {
        self.transitions(node).iter().any(|transition| {
            transition.symbol == term.symbol
                && transition.children.len() == term.children.len()
                && transition.constraints.hold_for(term)
                && transition.children.iter().zip(&term.children).all(|(&n, t)| self.accepts(n, t))
        })
    }

    pub(crate) fn own_transitions(&self, node: Node) -> impl Iterator<Item = &Transition> {
        let ids = if let Shape::Union(ids) = self.shape(node) { &ids[..] } else { &[] };
        ids.iter().map(|&id| &self.transitions[id])
    }

    pub(crate) fn shape(&self, node: Node) -> &Shape {
        self.nodes.get_index(node.0 as usize).expect("the node belongs to another automaton").0
    }

    pub(crate) fn summary(&self, node: Node) -> Summary {
        self.nodes[node.0 as usize]
    }

    pub(crate) fn intern(&mut self, shape: Shape) -> Node {
        if let Some(id) = self.nodes.get_index_of(&shape) {
            return Node(id as u32);
        }
        let mut summary = Summary::default();
        match &shape {
            Shape::Bound(level) => summary.binders = level + 1,
            Shape::Placeholder(_) => summary.unfinished = true,
            Shape::Recursive(body) => {
                summary = self.summary(*body);
                summary.binders = summary.binders.saturating_sub(1);
            }
            Shape::Union(ids) => {
                for transition in ids.iter().map(|&id| &self.transitions[id]) {
                    summary.constrained |= !transition.constraints.is_empty();
                    for child in transition.children.iter().map(|&child| self.summary(child)) {
                        summary.constrained |= child.constrained;
                        summary.unfinished |= child.unfinished;
                        summary.binders = summary.binders.max(child.binders);
                    }
                }
            }
        }
        Node(self.nodes.insert_full(shape, summary).0 as u32)
    }
}
