//! From any automaton to a family, so that its terms can be extracted by cost.

use indexmap::IndexSet;

use super::{Cost, Family, Pattern, Rule, State, Weight};
use crate::{Automaton, Error, Node, Path, Query, Symbol, Transition};

impl Family {
    /// A family and a query with the terms of `root`. Every transition must cost something.
    ///
    /// A state is a node together with the paths into it that constraints above care about, and
    /// its label is the tuple of the subterms at those paths.
    pub fn compile(
        automaton: &mut Automaton,
        root: Node,
        cost: impl Fn(&Transition) -> Cost,
    ) -> Result<(Family, Query), Error> {
        let mut family = Family::new();
        let mut states = IndexSet::from([(root, Vec::new())]);
        let mut next = 0;
        while let Some((node, paths)) = states.get_index(next).cloned() {
            for transition in automaton.transitions(node) {
                if let Some((label, children)) = family.solve(&transition, &paths, &mut states) {
                    let rule = Rule {
                        symbol: transition.symbol,
                        label,
                        children: &children,
                        conditions: &[],
                    };
                    let rule = family.rule(rule)?;
                    family.attach(State(next as u32), rule, Weight::new(cost(&transition)))?;
                }
            }
            next += 1;
        }
        let label = family.pattern(Symbol::TUPLE, &[]);
        Ok((family, Query::new(State(0), label)))
    }

    /// The label and children of the rule for `transition`; `None` if it lacks a path.
    fn solve(
        &mut self,
        transition: &Transition,
        exposed: &[Path],
        states: &mut IndexSet<(Node, Vec<Path>)>,
    ) -> Option<(Pattern, Vec<(State, Pattern)>)> {
        // A variable for each class of paths; a path outside all classes is a class by itself.
        let mut classes = transition.constraints.classes().to_vec();
        let mut variable = |path: &Path| {
            let class =
                classes.iter().position(|class| class.contains(path)).unwrap_or_else(|| {
                    classes.push(vec![path.clone()]);
                    classes.len() - 1
                });
            Pattern::variable(class as u16)
        };
        let mut subterms = Vec::new();
        for path in exposed {
            subterms.push(if path.steps().is_empty() {
                let children = 0..transition.children.len() as u32;
                let children: Vec<_> = children.map(|child| variable(&path.child(child))).collect();
                self.pattern(transition.symbol, &children)
            } else {
                variable(path)
            });
        }

        let mut wanted = vec![Vec::new(); transition.children.len()];
        for (class, paths) in classes.iter().enumerate() {
            for path in paths {
                let (child, rest) = path.split_first()?;
                wanted.get_mut(child)?.push((rest, Pattern::variable(class as u16)));
            }
        }
        let children = transition.children.iter().zip(wanted).map(|(&node, mut wanted)| {
            wanted.sort();
            let (paths, variables): (Vec<_>, Vec<_>) = wanted.into_iter().unzip();
            (
                State(states.insert_full((node, paths)).0 as u32),
                self.pattern(Symbol::TUPLE, &variables),
            )
        });
        let children = children.collect();
        Some((self.pattern(Symbol::TUPLE, &subterms), children))
    }
}
