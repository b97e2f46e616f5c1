//! Static reduction: folding constraints into the shape of the automaton.

use rustc_hash::FxHashMap;

use crate::{Automaton, Limits, Node, Path, Stop, Transition};

/// Constraints that chase each other into a cycle can unfold it for ever, so rounds are bounded.
const MAX_ROUNDS: usize = 30;

/// The outcome of [`Automaton::reduce`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reduction {
    /// It has the same terms as the original, however early reduction stopped.
    pub node: Node,
    /// [`Stop::Exhausted`] at a fixed point, [`Stop::Bound`] after thirty rounds, or the limit met.
    pub stop: Stop,
}

impl Automaton {
    /// Removes choices that no term satisfying the constraints can make, until nothing changes.
    pub fn reduce(&mut self, mut node: Node, limits: &Limits<'_>) -> Reduction {
        let mut round = Round { limits, steps: 0, reduced: FxHashMap::default() };
        for _ in 0..MAX_ROUNDS {
            match round.node(self, node) {
                Ok(reduced) if reduced == node => return Reduction { node, stop: Stop::Exhausted },
                Ok(reduced) => node = reduced,
                Err(stop) => return Reduction { node, stop },
            }
        }
        Reduction { node, stop: Stop::Bound }
    }

    /// Narrows each path of `class` to what all the others offer. One intersection shared by all
    /// paths would have the same terms, but many more redundant transitions.
    fn reduce_class(&mut self, transition: Transition, class: &[Path]) -> Option<Transition> {
        let mut node = self.node([transition]);
        let offered: Vec<_> = class.iter().map(|path| self.at(node, path)).collect();
        for (index, path) in class.iter().enumerate() {
            let others = offered.iter().enumerate().filter(|&(other, _)| other != index);
            let allowed = others.map(|(_, &node)| node).reduce(|a, b| self.intersect(a, b));
            node = self.intersect_at(node, path, allowed.unwrap_or(offered[index]));
        }
        self.transitions(node).pop()
    }
}

struct Round<'a> {
    limits: &'a Limits<'a>,
    steps: u64,
    reduced: FxHashMap<Node, Node>,
}

impl Round<'_> {
    fn node(&mut self, automaton: &mut Automaton, node: Node) -> Result<Node, Stop> {
        if !automaton.summary(node).constrained {
            return Ok(node);
        }
        if let Some(&reduced) = self.reduced.get(&node) {
            return Ok(reduced);
        }
        let mut transitions = Vec::new();
        for transition in automaton.transitions(node) {
            transitions.extend(self.transition(automaton, transition)?);
        }
        let reduced = automaton.node(transitions);
        self.reduced.insert(node, reduced);
        Ok(reduced)
    }

    fn transition(
        &mut self,
        automaton: &mut Automaton,
        mut transition: Transition,
    ) -> Result<Option<Transition>, Stop> {
        for class in transition.constraints.clone().classes() {
            self.steps += 1;
            self.limits.check(self.steps)?;
            let Some(narrower) = automaton.reduce_class(transition, class) else { return Ok(None) };
            transition = narrower;
        }
        for child in &mut transition.children {
            *child = self.node(automaton, *child)?;
        }
        Ok(Some(transition))
    }
}
