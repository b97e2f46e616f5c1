//! Every operation of the paper, against the denotation.

mod support;

use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;

use ecta::{
    Automaton, Constraints, Error, Limits, Node, Part, Path, Stop, Symbol, Term, Transition,
};
use proptest::prelude::*;
use support::*;

const DEPTH: usize = 3;

fn full_tree(depth: usize) -> Term {
    let children = if depth == 0 { Vec::new() } else { vec![full_tree(depth - 1); 2] };
    Term::new(Symbol(if depth == 0 { 0 } else { 3 }), children)
}

/// Grows the smallest term that has every path and satisfies the classes, if that ever ends.
fn has_model(classes: &[Vec<Vec<u32>>]) -> bool {
    let mut paths: BTreeSet<Vec<u32>> = classes.iter().flatten().cloned().collect();
    while paths.iter().all(|path| path.len() < 10) {
        let mut implied = paths.clone();
        for (class, path) in
            classes.iter().flat_map(|class| paths.iter().map(move |path| (class, path)))
        {
            for suffix in class.iter().filter_map(|member| path.strip_prefix(&member[..])) {
                implied.extend(class.iter().map(|member| [member, suffix].concat()));
            }
        }
        if implied == paths {
            return true;
        }
        paths = implied;
    }
    false
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn building_and_membership(spec in specs(2, true), other in specs(2, true)) {
        let mut automaton = Automaton::new();
        let (node, terms) = (spec.build(&mut automaton), spec.denotation(DEPTH));
        prop_assert_eq!(spec.build(&mut automaton), node);
        prop_assert_eq!(&naive_terms(&mut automaton, node, DEPTH), &terms);
        for term in other.denotation(DEPTH).iter().chain(&terms) {
            prop_assert_eq!(automaton.accepts(node, term), terms.contains(term));
        }
    }

    #[test]
    fn union_and_intersection(a in specs(2, true), b in specs(2, true)) {
        let mut automaton = Automaton::new();
        let nodes = [a.build(&mut automaton), b.build(&mut automaton)];
        let (a, b) = (a.denotation(DEPTH), b.denotation(DEPTH));
        let (union, common) = (automaton.union(nodes), automaton.intersect(nodes[0], nodes[1]));
        prop_assert_eq!(naive_terms(&mut automaton, union, DEPTH), &a | &b);
        prop_assert_eq!(naive_terms(&mut automaton, common, DEPTH), &a & &b);
    }

    #[test]
    fn paths(a in specs(2, true), b in specs(1, true), steps in proptest::collection::vec(0..2u32, 0..3)) {
        let (mut automaton, path) = (Automaton::new(), Path::new(&steps));
        let (node, allowed) = (a.build(&mut automaton), b.build(&mut automaton));
        let (below, narrowed) = (automaton.at(node, &path), automaton.intersect_at(node, &path, allowed));
        let (mut terms, allowed) = (a.denotation(DEPTH), b.denotation(DEPTH));
        prop_assert!(terms.iter().filter_map(|term| term.at(&path)).all(|part| automaton.accepts(below, part)));
        terms.retain(|term| term.at(&path).is_some_and(|part| allowed.contains(part)));
        prop_assert_eq!(naive_terms(&mut automaton, narrowed, DEPTH), terms);
    }

    #[test]
    fn reduction_keeps_the_terms(spec in specs(2, true)) {
        let mut automaton = Automaton::new();
        let node = spec.build(&mut automaton);
        let reduction = automaton.reduce(node, &Limits::default());
        prop_assert_eq!(naive_terms(&mut automaton, reduction.node, DEPTH), spec.denotation(DEPTH));
        if reduction.stop == Stop::Exhausted {
            prop_assert_eq!(automaton.reduce(reduction.node, &Limits::default()), reduction);
        }
    }

    #[test]
    fn enumeration(spec in specs(2, true)) {
        let mut automaton = Automaton::new();
        let node = spec.build(&mut automaton);
        prop_assert_eq!(enumerated(&mut automaton, node, DEPTH), spec.denotation(DEPTH));
    }

    #[test]
    fn folded_states_stand_for_the_terms(spec in specs(2, false)) {
        let mut automaton = Automaton::new();
        let node = spec.build(&mut automaton);
        let mut terms = BTreeSet::new();
        for folded in automaton.enumerate(node, Limits::default()).collect::<Vec<_>>() {
            let mut rows: Vec<Vec<Term>> = vec![Vec::new()];
            for part in folded.parts() {
                for row in std::mem::take(&mut rows) {
                    let values = match part {
                        Part::Node(node) => naive_terms(&mut automaton, *node, DEPTH),
                        Part::Symbol(symbol, children) => {
                            [Term::new(*symbol, children.iter().map(|&c| row[c].clone()).collect::<Vec<_>>())].into()
                        }
                    };
                    rows.extend(values.into_iter().map(|value| [&row[..], &[value]].concat()));
                }
            }
            prop_assert!(!rows.is_empty());
            terms.extend(rows.into_iter().filter_map(|mut row| row.pop()));
        }
        prop_assert_eq!(terms, spec.denotation(DEPTH));
    }

    #[test]
    fn consistency(classes in classes()) {
        prop_assert_eq!(constraints(&classes).are_consistent(), has_model(&classes));
    }
}

#[test]
fn classes_that_are_each_prefix_free_can_clash() {
    let clash = Constraints::new([[Path::from([0]), [1, 0].into()], [[0, 0].into(), [1].into()]]);
    assert!(!clash.are_consistent());
}

#[test]
fn perfect_trees_stay_folded() {
    let mut automaton = Automaton::new();
    let mut node = automaton.node([0, 1].map(|symbol| Transition::new(Symbol(symbol), [])));
    let mut levels = Vec::new();
    for _ in 0..40 {
        node = automaton
            .node([Transition::new(Symbol(3), [node, node])
                .constrained(&Constraints::new([[[0], [1]]]))]);
        levels.push(node);
    }
    let states: Vec<_> = automaton.enumerate(node, Limits::default()).collect();
    assert_eq!(states.iter().map(|state| state.parts().len()).collect::<Vec<_>>(), [41]);
    assert!(automaton.accepts(levels[2], &full_tree(3)));
}

#[test]
fn reduction_removes_a_function_that_no_argument_fits() {
    let [int, char, bool, x, y, f, g, app] = [0, 1, 2, 3, 4, 5, 6, 7].map(Symbol);
    let mut automaton = Automaton::new();
    let [int, char, bool] = [int, char, bool].map(|symbol| automaton.leaf(symbol));
    let scalar = automaton.node([Transition::new(x, [int]), Transition::new(y, [char])]);
    let unary = automaton.node([Transition::new(f, [bool, bool]), Transition::new(g, [int, bool])]);
    let fits = Constraints::new([[[0, 0], [1, 0]]]);
    let root = automaton.node([Transition::new(app, [unary, scalar]).constrained(&fits)]);

    let reduction = automaton.reduce(root, &Limits::default());
    let left = [Transition::new(g, [int, bool]), Transition::new(x, [int])]
        .map(|only| automaton.node([only]));
    assert_eq!(reduction.node, automaton.node([Transition::new(app, left).constrained(&fits)]));
    assert_eq!(reduction.stop, Stop::Exhausted);
}

#[test]
fn malformed_cycles_are_errors() {
    let mut automaton = Automaton::new();
    let twins = automaton.recursive(|automaton, tree| {
        let pair =
            Transition::new(Symbol(3), [tree, tree]).constrained(&Constraints::new([[[0], [1]]]));
        automaton.node([Transition::new(Symbol(0), []), pair])
    });
    assert_eq!(twins, Err(Error::ConstraintInCycle));
    assert_eq!(automaton.recursive(|_, itself| itself), Err(Error::UnguardedCycle));
    let endless =
        automaton.recursive(|automaton, rest| automaton.node([Transition::new(Symbol(2), [rest])]));
    assert_eq!(endless, Ok(Node::EMPTY));
}

#[test]
fn enumeration_says_why_it_stopped() {
    let mut automaton = Automaton::new();
    let body = |a: &mut Automaton, n| {
        a.node([Transition::new(Symbol(0), []), Transition::new(Symbol(2), [n])])
    };
    let naturals = automaton.recursive(body).unwrap();
    let cancelled = AtomicBool::new(true);
    let mut run = |limits, depth| {
        let mut runs = automaton.enumerate(naturals, limits).unfolded(depth);
        (runs.by_ref().count(), runs.stop())
    };
    assert_eq!(run(Limits::default(), 4), (4, Some(Stop::Bound)));
    assert_eq!(run(Limits::default().cancel(&cancelled), 4), (0, Some(Stop::Cancelled)));
    assert_eq!(run(Limits::default().steps(20), usize::MAX).1, Some(Stop::Steps));
    let mut folded = automaton.enumerate(naturals, Limits::default());
    assert_eq!((folded.by_ref().count(), folded.stop()), (1, Some(Stop::Exhausted)));
}

#[test]
fn graphviz_shows_constraints_and_escapes_names() {
    let mut automaton = Automaton::new();
    let leaf = automaton.leaf(Symbol(0));
    let root =
        automaton
            .node([Transition::new(Symbol(1), [leaf, leaf])
                .constrained(&Constraints::new([[[0], [1]]]))]);
    let dot = automaton.to_dot(root, |symbol| ["\"a\"", "pair"][symbol.0 as usize].to_owned());
    assert!(dot.contains(r#"label="pair\n0=1""#) && dot.contains(r#"label="\"a\"""#), "{dot}");
    assert_eq!(dot.matches("->").count(), 4);
}
