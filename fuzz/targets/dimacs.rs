//! A formula that is read names only the variables that it declares.
#![no_main]

#[path = "../../ecta/examples/sat/dimacs.rs"]
mod dimacs;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(formula) = dimacs::parse(text) {
        assert!(
            formula.clauses.iter().flatten().all(|&(variable, _)| variable < formula.variables)
        );
    }
});
