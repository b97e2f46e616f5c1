//! The encoding, and each way of pruning against the search without it.

mod support;

use inhabit_synth::suite::{Conditions, Loaded, Suite};
use inhabit_synth::{Ablation, Input, Settings, Stop};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::RngSeed;
use support::meaning::{INPUTS, PRELUDE, evaluate};
use support::{Call, Typed, settings, terms};

const GOALS: &[&str] =
    &["a", "b", "[a]", "[b]", "Maybe a", "Maybe b", "(b, a)", "[(a, b)]", "a -> b", "a -> [b]"];

fn shown(calls: &[Call]) -> Vec<String> {
    calls.iter().map(Call::to_string).collect()
}

fn relevant(components: &[Typed<'_>], inputs: &[Typed<'_>], goal: &str, names: u16) -> Vec<String> {
    shown(&terms(components, inputs, goal, Input::REQUIRED, &settings(names)))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// Whatever a dropped term computes, a term that is kept computes too, and is no larger.
    #[test]
    fn pruning_loses_no_behaviour(inputs in subsequence(INPUTS, 1..=3), goal in select(GOALS)) {
        let all = terms(PRELUDE, &inputs, goal, 0, &Settings { prune: false, ..settings(4) });
        let kept = terms(PRELUDE, &inputs, goal, 0, &settings(4));
        let behaviour = |call: &Call| [true, false].map(|full| evaluate(call, full).show());
        let known: Vec<_> = kept.iter().map(|call| (call.size(), behaviour(call))).collect();
        prop_assert!(kept.iter().all(|call| all.binary_search(call).is_ok()));
        for call in &all {
            let wanted = behaviour(call);
            let covers = |(size, other): &(usize, [Option<String>; 2])| {
                *size <= call.size() && wanted.iter().zip(other).all(|(a, b)| a.is_none() || a == b)
            };
            prop_assert!(wanted == [None, None] || known.iter().any(covers), "lost `{call}`");
        }
    }

    #[test]
    fn threads_and_ablations_change_no_term(inputs in subsequence(INPUTS, 1..=2), goal in select(GOALS)) {
        let search = |settings| terms(PRELUDE, &inputs, goal, Input::REQUIRED, &settings);
        prop_assert_eq!(search(Settings { threads: 3, ..settings(5) }), search(settings(5)));
        let unpruned = Settings { prune: false, ..settings(3) };
        for (no_static, no_dynamic) in [(true, false), (false, true), (true, true)] {
            let ablation = Ablation { no_static, no_dynamic };
            prop_assert_eq!(search(Settings { ablation, ..unpruned }), search(unpruned));
        }
    }
}

#[test]
fn junk_is_pruned() {
    let inputs = [("xs", "[a]"), ("x", "a")];
    let all = shown(&terms(PRELUDE, &inputs, "a", 0, &Settings { prune: false, ..settings(4) }));
    let kept = shown(&terms(PRELUDE, &inputs, "a", 0, &settings(4)));
    for junk in [
        "head []",
        "fromJust Nothing",
        "id x",
        "fst ((,) x xs)",
        "head (singleton x)",
        "($) head xs",
        "const x []",
    ] {
        assert!(all.iter().any(|term| term == junk), "`{junk}` is well typed");
        assert!(kept.iter().all(|term| term != junk), "`{junk}` is kept");
    }
}

#[test]
fn a_scout_loses_only_novel_types() {
    let inputs = [("f", "a -> b"), ("xs", "[a]")];
    let narrow = Settings { novelty: None, ..settings(5) };
    let found = shown(&terms(PRELUDE, &inputs, "[b]", Input::REQUIRED, &narrow));
    assert!(found.contains(&"reverse (map f (reverse xs))".into()));
    let through_pairs = "map snd (zip xs (map f xs))".to_owned();
    let deep = |settings| shown(&terms(PRELUDE, &inputs, "[b]", Input::REQUIRED, &settings));
    assert!(deep(settings(7)).contains(&through_pairs));
    assert!(!deep(Settings { novelty: None, ..settings(7) }).contains(&through_pairs));
}

#[test]
fn every_input_is_used_where_that_is_required() {
    let components = [("fromMaybe", "a -> Maybe a -> a"), ("listToMaybe", "[a] -> Maybe a")];
    let found = relevant(&components, &[("x", "a"), ("xs", "[a]")], "a", 5);
    assert_eq!(found, ["fromMaybe x (listToMaybe xs)"]);
}

#[test]
fn partial_applications_are_arguments() {
    let components = [("map", "(a -> b) -> [a] -> [b]")];
    let found = relevant(&components, &[("f", "a -> b"), ("xss", "[[a]]")], "[[b]]", 5);
    assert_eq!(found, ["map (map f) xss"]);
}

#[test]
fn a_type_variable_can_be_applied() {
    let components = [
        ("mapM", "Monad m -> (a -> m b) -> [a] -> m [b]"),
        ("either", "Monad (Either e)"),
        ("maybe", "Monad Maybe"),
    ];
    let found =
        relevant(&components, &[("f", "a -> Either e b"), ("xs", "[a]")], "Either e [b]", 5);
    assert_eq!(found, ["mapM either f xs"]);
}

fn run(expected: &str) -> Result<Stop, String> {
    let suite: Suite = serde_json::from_value(serde_json::json!({
        "components": [
            { "name": "head", "type": "[a] -> a" },
            { "name": "last", "type": "[b] -> b" },
            { "name": "(,)", "type": "a -> b -> (a, b)" },
        ],
        "queries": [{
            "name": "ends",
            "inputs": [{ "name": "xs", "type": "[a]" }],
            "goal": "(a, a)",
            "expected": expected,
        }],
    }))
    .unwrap();
    let budget = std::time::Duration::from_secs(600);
    let conditions =
        Conditions { budget, threads: 1, memory: 1 << 28, ablation: Ablation::default() };
    Ok(Loaded::new(&suite.components)?.run(&suite.queries[0], &conditions)?.stop)
}

#[test]
fn a_suite_recognises_its_answer_and_nothing_else() {
    assert_eq!(run("(,) (head xs) (last xs)"), Ok(Stop::Satisfied));
    assert_ne!(run("(,) xs (last xs)").unwrap(), Stop::Satisfied);
    assert!(run("(,) (first xs) xs").unwrap_err().contains("uses `first`"));
    assert!(run("(,) (head xs").unwrap_err().contains("is incomplete"));
}

#[test]
fn a_long_pipeline_through_a_novel_type_is_found() {
    let typed = |(name, ty): &(&str, &str)| serde_json::json!({ "name": name, "type": ty });
    let suite: Suite = serde_json::from_value(serde_json::json!({
        "components": PRELUDE.iter().map(typed).collect::<Vec<_>>(),
        "queries": [{
            "name": "backwards",
            "inputs": [{ "name": "xs", "type": "[a]" }, { "name": "ys", "type": "[b]" }],
            "goal": "[b]",
            "expected": "map snd (reverse (zip (reverse xs) (reverse ys)))",
        }],
    }))
    .unwrap();
    let budget = std::time::Duration::from_secs(600);
    let conditions =
        Conditions { budget, threads: 1, memory: 1 << 28, ablation: Ablation::default() };
    let report = Loaded::new(&suite.components).unwrap().run(&suite.queries[0], &conditions);
    assert_eq!(report.unwrap().stop, Stop::Satisfied);
}
