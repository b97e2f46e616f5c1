//! Intersection, of whole nodes and at a path.

use rustc_hash::FxHashMap;

use crate::{Automaton, Node, Path, Transition};

/// The pairs being intersected further up, each with a placeholder once it has been met again.
type Ancestors = FxHashMap<(Node, Node), Option<Node>>;

impl Automaton {
    /// The node with the terms that `a` and `b` have in common.
    pub fn intersect(&mut self, a: Node, b: Node) -> Node {
        self.intersect_below(a, b, &mut Ancestors::default())
    }

    fn intersect_below(&mut self, a: Node, b: Node, ancestors: &mut Ancestors) -> Node {
        let pair = (a.min(b), a.max(b));
        if a == b || pair.0 == Node::EMPTY {
            return pair.0;
        }
        if let Some(&known) = self.intersections.get(&pair) {
            return known;
        }
        if let Some(placeholder) = ancestors.get_mut(&pair) {
            return *placeholder.get_or_insert_with(|| self.placeholder());
        }
        ancestors.insert(pair, None);
        let (lefts, rights) = (self.transitions(a), self.transitions(b));
        let mut common = Vec::new();
        for left in &lefts {
            // Transitions are ordered by symbol, so this is a merge join.
            let alike = rights[rights.partition_point(|right| right.symbol < left.symbol)..].iter();
            for right in alike.take_while(|right| right.symbol == left.symbol) {
                common.extend(self.intersect_transitions(left, right, ancestors));
            }
        }
        let mut node = self.node(common);
        if let Some(placeholder) = ancestors.remove(&pair).flatten() {
            node = self.tie(placeholder, node);
        }
        if !self.summary(node).unfinished {
            self.intersections.insert(pair, node);
        }
        node
    }

    fn intersect_transitions(
        &mut self,
        a: &Transition,
        b: &Transition,
        ancestors: &mut Ancestors,
    ) -> Option<Transition> {
        if a.children.len() != b.children.len() {
            return None;
        }
        let children = (a.children.iter().zip(&b.children))
            .map(|(&a, &b)| {
                Some(self.intersect_below(a, b, ancestors)).filter(|&n| n != Node::EMPTY)
            })
            .collect::<Option<_>>()?;
        Some(Transition {
            symbol: a.symbol,
            children,
            constraints: a.constraints.and(&b.constraints),
        })
    }

    /// A node with at least the subterms that the terms of `node` have at `path`.
    pub fn at(&mut self, node: Node, path: &Path) -> Node {
        let mut reached = vec![node];
        for &step in path.steps() {
            let transitions = reached.into_iter().flat_map(|node| self.transitions(node));
            reached = transitions.filter_map(|t| t.children.get(step as usize).copied()).collect();
            reached.sort_unstable();
            reached.dedup();
        }
        self.union(reached)
    }

    /// The terms of `node` whose subterm at `path` is a term of `allowed`.
    pub fn intersect_at(&mut self, node: Node, path: &Path, allowed: Node) -> Node {
        let Some((step, rest)) = path.split_first() else { return self.intersect(node, allowed) };
        let mut transitions = self.transitions(node);
        transitions.retain(|transition| step < transition.children.len());
        for transition in &mut transitions {
            transition.children[step] =
                self.intersect_at(transition.children[step], &rest, allowed);
        }
        self.node(transitions)
    }
}
