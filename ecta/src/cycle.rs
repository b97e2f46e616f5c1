//! Recursive nodes: tying and unfolding them.

use rustc_hash::FxHashMap;

use crate::automaton::Shape;
use crate::{Automaton, Error, Node, Transition};

#[derive(Clone, Copy)]
enum Rewrite {
    /// Turns this placeholder into a reference to a new binder.
    Bind(Node),
    /// Replaces references to the outermost binder with this node.
    Substitute(Node),
}

impl Automaton {
    /// The least node `x` that equals `body(x)`.
    ///
    /// `body` may use its argument as a child of transitions, and for nothing else. No transition
    /// that a recursive node reaches may have constraints.
    ///
    /// ```
    /// # use ecta::*;
    /// let (zero, successor) = (Symbol(0), Symbol(1));
    /// let mut automaton = Automaton::new();
    /// let naturals = automaton.recursive(|automaton, natural| {
    ///     automaton.node([Transition::new(zero, []), Transition::new(successor, [natural])])
    /// })?;
    /// assert!(automaton.accepts(naturals, &Term::new(successor, [Term::new(zero, [])])));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn recursive(&mut self, body: impl FnOnce(&mut Self, Node) -> Node) -> Result<Node, Error> {
        let itself = self.placeholder();
        let body = body(self, itself);
        if matches!(self.shape(body), Shape::Placeholder(_)) {
            return Err(Error::UnguardedCycle);
        }
        let node = self.tie(itself, body);
        if matches!(self.shape(node), Shape::Recursive(_)) && self.summary(node).constrained {
            return Err(Error::ConstraintInCycle);
        }
        Ok(node)
    }

    pub(crate) fn placeholder(&mut self) -> Node {
        self.placeholders += 1;
        self.intern(Shape::Placeholder(self.placeholders))
    }

    /// `μ placeholder. body`, or just `body` if it does not mention the placeholder.
    pub(crate) fn tie(&mut self, placeholder: Node, body: Node) -> Node {
        let body = if self.summary(body).unfinished { self.unfold(body) } else { body };
        let bound = self.rewrite(body, Rewrite::Bind(placeholder), 0, &mut FxHashMap::default());
        if bound == body {
            return body;
        }
        let without_recursion = Rewrite::Substitute(Node::EMPTY);
        if self.rewrite(bound, without_recursion, 0, &mut FxHashMap::default()) == Node::EMPTY {
            return Node::EMPTY;
        }
        self.intern(Shape::Recursive(bound))
    }

    pub(crate) fn unfold(&mut self, node: Node) -> Node {
        let &Shape::Recursive(body) = self.shape(node) else { return node };
        if let Some(&unfolded) = self.unfoldings.get(&node) {
            return unfolded;
        }
        let unfolded = self.rewrite(body, Rewrite::Substitute(node), 0, &mut FxHashMap::default());
        self.unfoldings.insert(node, unfolded);
        unfolded
    }

    fn rewrite(
        &mut self,
        node: Node,
        how: Rewrite,
        level: u32,
        done: &mut FxHashMap<(Node, u32), Node>,
    ) -> Node {
        match how {
            Rewrite::Bind(placeholder) if node == placeholder => {
                return self.intern(Shape::Bound(level));
            }
            Rewrite::Bind(_) if !self.summary(node).unfinished => return node,
            Rewrite::Substitute(_) if self.summary(node).binders <= level => return node,
            _ => {}
        }
        if let Some(&rewritten) = done.get(&(node, level)) {
            return rewritten;
        }
        let rewritten = match (self.shape(node), how) {
            (&Shape::Bound(bound), Rewrite::Substitute(value)) if bound == level => value,
            (Shape::Bound(_) | Shape::Placeholder(_), _) => node,
            (&Shape::Recursive(body), _) => {
                let body = self.rewrite(body, how, level + 1, done);
                // Emptying an outer node may have taken away this one's base case.
                let emptied = matches!(how, Rewrite::Substitute(Node::EMPTY))
                    && self.rewrite(body, how, 0, &mut FxHashMap::default()) == Node::EMPTY;
                if emptied { Node::EMPTY } else { self.intern(Shape::Recursive(body)) }
            }
            (Shape::Union(_), _) => {
                let mut transitions: Vec<Transition> =
                    self.own_transitions(node).cloned().collect();
                for child in transitions.iter_mut().flat_map(|transition| &mut transition.children)
                {
                    *child = self.rewrite(*child, how, level, done);
                }
                self.node(transitions)
            }
        };
        done.insert((node, level), rewritten);
        rewritten
    }
}
