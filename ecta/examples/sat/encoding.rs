//! The paper's encoding of satisfiability.

use std::collections::BTreeSet;

use ecta::{Automaton, Constraints, Limits, Part, Path, Symbol, Transition};

use super::dimacs::Formula;

const FALSE: Symbol = Symbol(0);
const TRUE: Symbol = Symbol(1);
const ASSIGNMENT: Symbol = Symbol(2);
const LITERAL: Symbol = Symbol(3);
const AND: Symbol = Symbol(4);

/// Every satisfying assignment.
pub fn models(formula: &Formula) -> BTreeSet<Vec<bool>> {
    let mut automaton = Automaton::new();
    let values = [FALSE, TRUE].map(|symbol| automaton.leaf(symbol));
    let either = automaton.union(values);
    let assignment = automaton.node([Transition::new(ASSIGNMENT, vec![either; formula.variables])]);

    // A clause picks the literal that makes it true, which fixes a variable in its own copy of the
    // assignment. The first child is a clause that always holds, from which the model is read.
    let mut clauses = vec![automaton.node([Transition::new(LITERAL, [assignment, either])])];
    for clause in &formula.clauses {
        clauses.push(automaton.node(clause.iter().map(|&(variable, value)| {
            let fixed = Constraints::new([[Path::from([0, variable as u32]), Path::from([1])]]);
            Transition::new(LITERAL, [assignment, values[usize::from(value)]]).constrained(&fixed)
        })));
    }
    // A class for each variable shows a clash sooner than one for whole assignments would.
    let copies = clauses.len() as u32;
    let agree = (0..formula.variables as u32)
        .map(|variable| (0..copies).map(move |clause| [clause, 0, variable]));
    let root =
        automaton.node([Transition::new(AND, clauses).constrained(&Constraints::new(agree))]);

    let mut models = BTreeSet::new();
    for folded in automaton.enumerate(root, Limits::default()) {
        let mut partial = vec![Vec::new()];
        for variable in 0..formula.variables {
            // A variable that no chosen literal mentions is still folded, and takes both values.
            let Some(&Part::Node(node)) = folded.at(&[0, 0, variable]) else {
                unreachable!("nothing forces a choice")
            };
            let possible =
                [false, true].into_iter().filter(|&value| node != values[usize::from(!value)]);
            partial = possible
                .flat_map(|value| partial.iter().map(move |row| [row, &[value][..]].concat()))
                .collect();
        }
        models.extend(partial);
    }
    models
}
