//! Seeded properties of printing and checking, on generated types, fills and programs.

mod support;

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use inhabit_fill::{Search, SearchOptions};
use inhabit_render::{render, render_all};
use inhabit_syntax::apply_edits;
use inhabit_types::{Expr, Pattern, parse_type};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use support::{analyse, complaints, read};

fn samples<S: Strategy>(strategy: S, count: usize) -> Vec<S::Value> {
    let mut runner = TestRunner::deterministic();
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

/// Source with brackets around everything: each `?` of a form is replaced by a smaller part.
fn source(
    leaves: &'static [&'static str],
    forms: &'static [&'static str],
    depth: u32,
) -> impl Strategy<Value = String> {
    select(leaves).prop_map(str::to_owned).prop_recursive(depth, 12, 2, move |inner| {
        (select(forms), [inner.clone(), inner]).prop_map(|(form, parts)| {
            parts
                .iter()
                .fold(form.to_owned(), |text, part| text.replacen('?', &format!("({part})"), 1))
        })
    })
}

#[test]
fn a_printed_type_reads_back() {
    let forms = &[
        "? -> ?",
        "[?]",
        "(?, ?)",
        "Either ? ?",
        "m ?",
        "? :+: ?",
        "forall b. Eq b => b -> ?",
        "(,) ?",
        "(->) ?",
    ];
    for text in samples(source(&["a", "Int", "()", "3"], forms, 4), 500) {
        let ty = parse_type(&text).unwrap();
        assert_eq!(parse_type(&ty.to_string()), Ok(ty), "{text}");
    }
}

#[test]
fn a_printed_fill_reads_back() {
    let forms = &[
        "(+) ? ?",
        "(-) ? ?",
        "(^) ? ?",
        "(==) ? ?",
        "(>>=) ? ?",
        "div ? ?",
        "(:) ? ?",
        "(,) ? ?",
        "(*) ?",
        "f ? ?",
        "? ?",
        "\\v -> f v ?",
        "(+ ?)",
        "(`div` ?)",
        "if ? then x else ?",
        "let v = ? in f v ?",
        "do { v <- ?; let { w = f v }; f w ? }",
        "[f v | v <- ?, ?]",
        "[? .. ?]",
        "[?, ? ..]",
        "case ? of { 0 -> ?; _ -> x }",
    ];
    let analysis = analyse("g f x = [_]");
    let hole = &analysis.checked.holes[0];
    for text in samples(source(&["x", "1", "[]", "(+)", "Just"], forms, 4), 500) {
        let expr = read::fill(hole, &text);
        let printed = render(&analysis.parsed, hole, &expr).unwrap().expr;
        // Printing joins nested lambdas, and gives a section its other operand.
        let is_applied_section =
            |part: &Expr| matches!(part, Expr::App(head, _) if matches!(**head, Expr::Section(..)));
        if text.matches('\\').count() < 2 && !expr.any(&is_applied_section) {
            assert_eq!(read::fill(hole, &printed), expr, "{printed}");
        }
    }
}

/// Each `?` is an action, so every fill has the type of every hole.
#[test]
fn ghc_accepts_nested_blocks_in_every_place() {
    let forms = &[
        "do { v <- ?; print v; ? }",
        "do { let { v = ? }; v; ? }",
        "let v = ? in v >> ?",
        "let v = ? in let w = ? in v >> w",
        "if b then ? else ?",
        "if b then ? else if n > 0 then ? else a",
        "case n of { 0 -> ?; _ -> ? }",
        "? >>= \\v -> ?",
        "mapM_ (\\v -> ?) [negate n .. n]",
        "sequence_ [? | v <- [?], b]",
        "id ?",
    ];
    let bodies = [
        "_",
        "\n    _",
        "_\n  where c = a",
        "id (_)",
        "_ >> a",
        "_\n  >> a",
        "do\n  _\n  a",
        "do a\n             _",
        "do { a; _ }",
        "c\n  where c = _\n        d = a",
        "if b\n  then _\n  else a",
        "let c = _\n  in c",
    ];
    let cases = samples((source(&["a", "print n"], forms, 3), select(bodies.to_vec())), 240);
    let mut text = "module Case where\n".to_owned();
    for (index, (fill, body)) in cases.iter().enumerate() {
        let declaration = format!("g :: IO () -> Bool -> Int -> IO ()\ng a b n = {body}\n");
        let analysis = analyse(&declaration);
        let hole = &analysis.checked.holes[0];
        let fill = with_fresh_names(read::fill(hole, fill));
        let result =
            apply_edits(&declaration, &render(&analysis.parsed, hole, &fill).unwrap().edits);
        // Renaming in place would move the blocks.
        text += &format!("f{index} = g where\n");
        text.extend(result.lines().map(|line| format!("  {line}\n")));
    }
    assert_eq!(complaints("Case.hs", &text, &[]), "", "in\n{text}");
}

/// A search's variables shadow nothing, and printing counts on that.
fn with_fresh_names(expr: Expr) -> Expr {
    let mut count = 0;
    expr.transform(&mut |part| {
        count += 1;
        let own: Vec<_> = part.patterns().into_iter().flat_map(Pattern::variables).collect();
        part.rename(&|name| {
            if own.contains(&name) { format!("{name}_{count}").into() } else { name }
        })
    })
}

/// In both directions. Random terms are mostly ill-typed, so as many are drawn of either verdict.
#[test]
fn the_checker_agrees_with_ghc() {
    let leaves = &[
        "x", "xs", "f", "1", "\"\"", "[]", "Nothing", "mempty", "show", "length", "pure", "id",
        "not", "read", "sum",
    ];
    let forms = &[
        "? ?",
        "? ?",
        "fmap ? ?",
        "? == ?",
        "? + ?",
        "? >>= ?",
        "const ? ?",
        "show ?",
        "length ?",
        "\\v -> ? v",
        "(?, ?)",
    ];
    let declaration = |n| {
        format!(
            "g{n} :: (Show a, Eq a) => a -> [a] -> (a -> Int) -> ()\ng{n} x xs f = const () _\n"
        )
    };
    let probe = analyse(&declaration(0));
    let probe = &probe.checked.holes[0];
    let (good, bad): (Vec<_>, Vec<_>) = samples(source(leaves, forms, 2), 2000)
        .into_iter()
        .partition(|source| probe.goal.accepts(&read::fill(probe, source)));
    let sources = [&good[..100], &bad[..100]].concat();
    let text =
        format!("module Case where\n{}", (0..sources.len()).map(declaration).collect::<String>());
    let analysis = analyse(&text);
    let exprs: Vec<_> = analysis
        .checked
        .holes
        .iter()
        .zip(&sources)
        .map(|(hole, source)| (hole, read::fill(hole, source)))
        .collect();
    let rendered = render_all(
        &analysis.parsed,
        &exprs.iter().map(|(hole, expr)| (*hole, expr)).collect::<Vec<_>>(),
    )
    .unwrap();
    let output = complaints(
        "Case.hs",
        &apply_edits(&text, &rendered.edits),
        &["-fdefer-type-errors", "-Wdeferred-type-errors"],
    );
    let messages = support::oracle::messages(&output);
    let sound: Vec<_> = exprs
        .iter()
        .filter(|(hole, expr)| hole.goal.accepts(expr))
        .map(|(hole, expr)| (*hole, expr))
        .collect();
    assert_eq!(
        complaints(
            "Case.hs",
            &apply_edits(&text, &render_all(&analysis.parsed, &sound).unwrap().edits),
            &[]
        ),
        ""
    );
    for (index, (hole, expr)) in exprs.iter().enumerate() {
        let mut rejected = messages.iter().any(|(line, _)| *line as usize == 2 * index + 2);
        if !rejected && !hole.goal.accepts(expr) {
            // GHC keeps quiet about some errors while it has others to report.
            let alone = declaration(0).replace('_', &format!("({})", sources[index]));
            rejected =
                !complaints("Case.hs", &format!("module Case where\n{alone}"), &[]).is_empty();
        }
        assert_eq!(hole.goal.accepts(expr), !rejected, "{}", sources[index]);
    }
}

#[test]
fn ghc_accepts_the_fills_of_generated_programs() {
    let ty = || {
        source(
            &["a", "b", "Int", "Bool", "String"],
            &["? -> ?", "[?]", "(?, ?)", "Maybe ?", "Either ? ?", "m ?", "T ?"],
            2,
        )
    };
    let bodies = [
        "_",
        "id _",
        "id $ _",
        "if True then _ else undefined",
        "let r = _ in r",
        "case () of () -> _",
        "undefined `asTypeOf` _",
        "h x where h z = _",
        "h x where h = _",
        "fst (h x, h y `asTypeOf` h x) where h z = _",
        "if h x && h y then undefined else undefined where h z = _",
    ];
    let programs = samples((ty(), ty(), ty(), select(bodies.to_vec())), 30);
    let mut text = "module Case where\ndata T a = A | B { item :: a, rest :: T a }\n".to_owned();
    for (n, (first, second, result, body)) in programs.iter().enumerate() {
        text += &format!(
            "g{n} :: (Monad m, Ord a) => m (a, b) -> ({first}) -> ({second}) -> {result}\ng{n} _ x y = {body}\n"
        );
    }
    let analysis = analyse(&text);
    assert_eq!(analysis.checked.holes.len(), programs.len());
    let options =
        SearchOptions { max: 4, budget: Duration::from_secs(600), threads: 1, deep: true };
    let find = |hole: &inhabit_types::Hole| {
        let outcome = inhabit_syntax::with_deep_stack(|| {
            let cancel = AtomicBool::new(false);
            let search = Search::new(&hole.goal, &analysis.package, options, &cancel);
            Search { effort: Some(2_000), ..search }.run(None, &mut |_| {})
        });
        outcome.candidates.into_iter().map(|candidate| candidate.expr).collect::<Vec<Expr>>()
    };
    let found: Vec<_> = analysis.checked.holes.iter().map(find).collect();
    for rank in 0..options.max {
        let fills: Vec<_> = analysis
            .checked
            .holes
            .iter()
            .zip(&found)
            .filter_map(|(hole, exprs)| Some((hole, exprs.get(rank)?)))
            .collect();
        let result = apply_edits(
            &text,
            &render_all(&analysis.parsed, &fills).expect("some holes have fills").edits,
        );
        assert_eq!(complaints("Case.hs", &result, &[]), "", "in\n{result}");
    }
}
