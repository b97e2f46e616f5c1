//! The SAT example, against trying every assignment.

#[path = "../examples/sat/dimacs.rs"]
mod dimacs;
#[path = "../examples/sat/encoding.rs"]
mod encoding;
mod support;

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;

proptest! {
    #![proptest_config(support::seeded(200))]

    #[test]
    fn lists_all_models(clauses in vec(vec((0..5usize, any::<bool>()), 1..4), 0..8)) {
        let literal = |&(variable, value): &(usize, bool)| format!("{}{} ", if value { "" } else { "-" }, variable + 1);
        let lines: String = clauses.iter().map(|c| c.iter().map(literal).collect::<String>() + "0\n").collect();
        let formula = dimacs::parse(&format!("c random\np cnf 5 {}\n{lines}", clauses.len())).unwrap();
        let assignments = (0..32).map(|bits| (0..5).map(|bit| bits >> bit & 1 == 1).collect::<Vec<_>>());
        let satisfies = |row: &Vec<bool>| clauses.iter().all(|c| c.iter().any(|&(v, value)| row[v] == value));
        prop_assert_eq!(encoding::models(&formula), assignments.filter(satisfies).collect::<BTreeSet<_>>());
    }
}

#[test]
fn malformed_input_names_its_line() {
    assert_eq!(
        dimacs::parse("p cnf 2 1\n1 3 0\n"),
        Err("line 2: `3` is not a literal of 2 variables".into())
    );
    assert_eq!(dimacs::parse("1 0\n"), Err("line 1: expected `p cnf VARIABLES CLAUSES`".into()));
}
