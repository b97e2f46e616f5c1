//! Graphviz output.

use rustc_hash::FxHashSet;

use crate::{Automaton, Node, Symbol};

impl Automaton {
    /// Draws what `root` reaches as the paper does: nodes as circles, transitions as boxes.
    pub fn to_dot(&mut self, root: Node, name: impl Fn(Symbol) -> String) -> String {
        let mut lines = vec!["digraph ecta {".to_owned()];
        let (mut unvisited, mut seen) = (vec![root], FxHashSet::from_iter([root]));
        while let Some(node) = unvisited.pop() {
            let (id, shape) = (node.0, if node == root { "doublecircle" } else { "circle" });
            lines.push(format!("  n{id} [shape={shape}, label=\"\"];"));
            for (index, transition) in self.transitions(node).into_iter().enumerate() {
                let mut label = name(transition.symbol).replace('\\', "\\\\").replace('"', "\\\"");
                if !transition.constraints.is_empty() {
                    label += &format!("\\n{}", transition.constraints);
                }
                lines.push(format!("  t{id}_{index} [shape=box, label=\"{label}\"];"));
                lines.push(format!("  n{id} -> t{id}_{index};"));
                for (position, child) in transition.children.into_iter().enumerate() {
                    lines.push(format!("  t{id}_{index} -> n{} [label=\"{position}\"];", child.0));
                    if seen.insert(child) {
                        unvisited.push(child);
                    }
                }
            }
        }
        lines.join("\n") + "\n}\n"
    }
}
