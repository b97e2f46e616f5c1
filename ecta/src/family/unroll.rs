//! From a family to the automaton that the paper would build for one cost.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::{Cost, Family, Marks, Pattern, State};
use crate::{Automaton, Constraints, Node, Path, Query, Symbol, Transition};

/// A transition's children so far, their cost, and the marks that they leave unused.
type Prefix = (Vec<Node>, Cost, Marks);

struct Unroller<'a> {
    family: &'a Family,
    automaton: &'a mut Automaton,
    any: Node,
    proof_depth: usize,
    terms: FxHashMap<(State, Cost, Marks), BTreeMap<Marks, Node>>,
    proofs: FxHashMap<(usize, Cost), Node>,
}

impl Family {
    /// Writes out the terms of `query` that cost exactly `cost`, as a node of `automaton`.
    ///
    /// A rule with `k` children and conditions becomes a transition with `1 + 2k` children: its
    /// label, then the label that it wants of each, and then those terms and proofs themselves.
    /// The root is such a transition too, with the term as its first child of the last kind.
    /// Proofs from facts are at most `proof_depth` deep.
    pub fn unroll(
        &self,
        automaton: &mut Automaton,
        query: &Query,
        cost: Cost,
        proof_depth: usize,
    ) -> Node {
        let symbols = self.label_symbols(query);
        let any = automaton.recursive(|automaton, any| {
            automaton.node(
                symbols.iter().map(|&(symbol, arity)| Transition::new(symbol, vec![any; arity])),
            )
        });
        let any = any.expect("`any` has no constraints");
        let (terms, proofs) = Default::default();
        let mut unroller = Unroller { family: self, automaton, any, proof_depth, terms, proofs };
        let child = [(query.state, query.label)];
        let start = (Vec::new(), 0, query.marks());
        let mut roots = Vec::new();
        for (nodes, spent, unused) in
            unroller.fill(start, &child, query.conditions.len(), cost, proof_depth)
        {
            if spent.checked_add(query.penalty(unused)) == Some(cost) {
                roots.push(unroller.transition(
                    Symbol::TUPLE,
                    query.label,
                    &child,
                    &query.conditions,
                    nodes,
                ));
            }
        }
        automaton.node(roots)
    }

    fn label_symbols(&self, query: &Query) -> BTreeSet<(Symbol, usize)> {
        let mut unvisited: Vec<_> = (self.rules.iter().map(|rule| rule.label))
            .chain(self.children.iter().map(|&(_, label)| label))
            .chain(self.conditions.iter().chain(&query.conditions).copied())
            .chain(
                self.facts
                    .iter()
                    .flat_map(|fact| fact.conditions.iter().copied().chain([fact.label])),
            )
            .chain([query.label])
            .collect();
        let mut symbols = BTreeSet::new();
        while let Some(pattern) = unvisited.pop() {
            if pattern.as_variable().is_none() {
                let children = self.patterns.children(pattern);
                symbols.insert((self.patterns.cell(pattern).symbol, children.len()));
                unvisited.extend(children);
            }
        }
        symbols
    }
}

impl Unroller<'_> {
    /// The nodes of `state` at `cost`, by the marks that their terms leave of `unused`.
    fn terms(&mut self, state: State, cost: Cost, unused: Marks) -> BTreeMap<Marks, Node> {
        if let Some(known) = self.terms.get(&(state, cost, unused)) {
            return known.clone();
        }
        let family = self.family;
        let mut transitions = BTreeMap::<Marks, Vec<Transition>>::new();
        for &(rule, weight) in family.transitions(state) {
            let rule = family.stored(rule);
            let (children, conditions) = (family.children(rule), family.conditions(rule));
            let (spent, left) = weight.spend(unused);
            let start = (Vec::new(), spent, left);
            for (nodes, spent, left) in
                self.fill(start, children, conditions.len(), cost, self.proof_depth)
            {
                if spent == cost {
                    let transition =
                        self.transition(rule.symbol, rule.label, children, conditions, nodes);
                    transitions.entry(left).or_default().push(transition);
                }
            }
        }
        let nodes: BTreeMap<_, _> =
            transitions.into_iter().map(|(left, all)| (left, self.automaton.node(all))).collect();
        self.terms.insert((state, cost, unused), nodes.clone());
        nodes
    }

    fn proofs(&mut self, depth: usize, cost: Cost) -> Node {
        let Some(deeper) = depth.checked_sub(1) else { return Node::EMPTY };
        if let Some(&known) = self.proofs.get(&(depth, cost)) {
            return known;
        }
        let mut transitions = Vec::new();
        for fact in &self.family.facts {
            for (nodes, spent, _) in
                self.fill((Vec::new(), fact.cost, 0), &[], fact.conditions.len(), cost, deeper)
            {
                if spent == cost {
                    transitions.push(self.transition(
                        Symbol::PROVIDED,
                        fact.label,
                        &[],
                        &fact.conditions,
                        nodes,
                    ));
                }
            }
        }
        let node = self.automaton.node(transitions);
        self.proofs.insert((depth, cost), node);
        node
    }

    /// Every way to share out at most `most` among the children and the conditions.
    fn fill(
        &mut self,
        start: Prefix,
        children: &[(State, Pattern)],
        conditions: usize,
        most: Cost,
        depth: usize,
    ) -> Vec<Prefix> {
        let mut prefixes = if start.1 <= most { vec![start] } else { Vec::new() };
        for position in 0..children.len() + conditions {
            for (nodes, spent, unused) in std::mem::take(&mut prefixes) {
                for cost in 0..=most - spent {
                    let options = match children.get(position) {
                        Some(&(state, _)) => self.terms(state, cost, unused),
                        None => BTreeMap::from([(unused, self.proofs(depth, cost))]),
                    };
                    for (left, node) in options.into_iter().filter(|&(_, node)| node != Node::EMPTY)
                    {
                        prefixes.push(([&nodes[..], &[node]].concat(), spent + cost, left));
                    }
                }
            }
        }
        prefixes
    }

    fn transition(
        &mut self,
        symbol: Symbol,
        label: Pattern,
        children: &[(State, Pattern)],
        conditions: &[Pattern],
        nodes: Vec<Node>,
    ) -> Transition {
        let wanted = children.iter().map(|&(_, label)| label).chain(conditions.iter().copied());
        let mut occurrences = BTreeMap::new();
        let mut all: Vec<_> = ([label].into_iter().chain(wanted).zip(0..))
            .map(|(pattern, position)| {
                self.pattern(pattern, Path::from([position]), &mut occurrences)
            })
            .collect();
        let count = nodes.len() as u32;
        all.extend(nodes);
        let links = (1..=count).map(|i| vec![Path::from([i]), Path::from([count + i, 0])]);
        let shared = occurrences.into_values().filter(|paths| paths.len() > 1);
        Transition::new(symbol, all).constrained(&Constraints::new(links.chain(shared)))
    }

    fn pattern(
        &mut self,
        pattern: Pattern,
        path: Path,
        occurrences: &mut BTreeMap<u32, Vec<Path>>,
    ) -> Node {
        if let Some(variable) = pattern.as_variable() {
            occurrences.entry(variable).or_default().push(path);
            return self.any;
        }
        let patterns = &self.family.patterns;
        let children: Vec<_> = (patterns.children(pattern).into_iter().zip(0..))
            .map(|(child, position)| self.pattern(child, path.child(position), occurrences))
            .collect();
        self.automaton.node([Transition::new(patterns.cell(pattern).symbol, children)])
    }
}
