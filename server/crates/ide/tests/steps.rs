//! Steps, and filling every hole at once. GHC has to accept every result.

mod support;

use expect_test::{Expect, expect};
use inhabit_ide::steps::{fill_all, steps};
use inhabit_syntax::{Span, apply_edits};
use inhabit_types::{Expr, Goal};

/// Lists each step with the lines that it changes.
#[track_caller]
fn check(text: &str, refinements: &[&str], expected: Expect) {
    let text = format!("{{-# LANGUAGE GADTs, RankNTypes #-}}\nmodule Case where\n{text}\n");
    let analysis = support::analyse(&text);
    let hole = &analysis.checked.holes[0];
    let refinements: Vec<_> =
        refinements.iter().map(|source| support::read::fill(hole, source)).collect();
    let mut listing = String::new();
    for step in steps(&analysis.parsed, hole, &refinements) {
        let result = apply_edits(&text, &step.edits);
        assert_eq!(support::complaints("Case.hs", &result, &[]), "", "in\n{result}");
        listing += &format!("{}\n", step.title);
        for line in result.lines().filter(|line| text.lines().all(|old| old != *line)) {
            listing += &format!("    {line}\n");
        }
    }
    expected.assert_eq(&listing);
}

#[test]
fn introduces_arguments() {
    check(
        "g :: (a -> Bool) -> (a -> b) -> [a] -> Int -> [b]\ng = _",
        &[],
        expect![[r#"
        Introduce the arguments: p f xs n
            g p f xs n = _
    "#]],
    );
    check(
        "g :: [Int] -> [Int]\ng n = map _ (reverse n)",
        &[],
        expect![[r#"
        Introduce the argument: m
            g n = map (\m -> _) (reverse n)
        Split on n
            g n = map (case n of { [] -> _; m : ms -> _ }) (reverse n)
    "#]],
    );
}

#[test]
fn splits_and_constructs() {
    check(
        "data T a = Leaf | Node (T a) a (T a)\ng :: (a -> b) -> T a -> T b\ng f t = _",
        &[],
        expect![[r#"
            Split on t
                g f Leaf = _
                g f (Node l a r) = _
            Split on t, and return the same constructor in each case
                g f Leaf = Leaf
                g f (Node l a r) = Node _ _ _
            Use the constructor: Node _ _ _
                g f t = Node _ _ _
        "#]],
    );
    check(
        "data User = User { userName :: String, userAge :: Int }\ng :: User -> IO User\ng u = do\n  print 1\n  pure $ _",
        &[],
        expect![[r#"
            Split on u
                  pure $ case u of
                    User name age -> _
            Split on u, and return the same constructor in each case
                  pure $ case u of
                    User name age -> User _ _
            Use the constructor: User { userName = _, userAge = _ }
                  pure $ User { userName = _, userAge = _ }
        "#]],
    );
}

#[test]
fn leaves_out_impossible_and_hidden_constructors() {
    check(
        "data V a where { I :: Int -> V Int; B :: Bool -> V Bool }\ng :: V Int -> Int\ng v = _",
        &[],
        expect![[r#"
            Split on v
                g (I n) = _
        "#]],
    );
    check("import Prelude (Maybe (Just))\ng :: Maybe a -> a\ng m = _", &[], expect![""]);
}

#[test]
fn refines_unless_a_type_would_be_ambiguous() {
    check(
        "g :: (Int -> Int) -> String\ng f = _",
        &["show _", "map _ \"\""],
        expect![[r#"
        Refine: map _ ""
            g f = map _ ""
    "#]],
    );
}

/// The clauses of the first step that splits.
#[track_caller]
fn splits(text: &str, expected: &[&str]) {
    let analysis = support::analyse(text);
    let all = steps(&analysis.parsed, &analysis.checked.holes[0], &[]);
    let split = all.iter().find(|step| step.title.starts_with("Split")).unwrap();
    let result = apply_edits(text, &split.edits);
    assert_eq!(result.lines().filter(|line| line.ends_with('_')).collect::<Vec<_>>(), expected);
    let flags = ["-main-is", "None", "-Woverlapping-patterns", "-Wname-shadowing"];
    assert_eq!(support::complaints("Case.hs", &result, &flags), "", "in\n{result}");
}

#[test]
fn fields_are_named_by_their_role() {
    let of = |data: &str, ty: &str| format!("data {data}\ng :: {ty} -> ()\ng v = _");
    splits(&of("Expr = Lit Int | Add Expr Expr", "Expr"), &["g (Lit n) = _", "g (Add e1 e2) = _"]);
    splits(&of("Chain a = Link a (Chain a)", "Chain a"), &["g (Link a rest) = _"]);
    splits(&of("Pair a = Pair a a", "Pair a"), &["g (Pair x y) = _"]);
    splits(
        &of("Job = Job { jobType :: Int, title :: String, baseURL :: String }", "Job"),
        &["g (Job t t' url) = _"],
    );
    splits(&of("Point = Point { px :: Int, py :: Int }", "Point"), &["g (Point x y) = _"]);
    splits("data Expr = Neg Expr\ng :: Expr -> ()\ng e = _", &["g (Neg e) = _"]);
    splits(&of("User = User", "[User]"), &["g [] = _", "g (user : users) = _"]);
}

#[test]
fn a_split_leaves_out_what_earlier_clauses_take() {
    let head = "g :: Bool -> Maybe a -> Int\n";
    splits(&format!("{head}g _ Nothing = 0\ng b m | b = 1\ng _ m = _"), &["g _ (Just a) = _"]);
    let both = ["g _ Nothing = _", "g _ (Just a) = _"];
    splits(&format!("{head}g True Nothing = 0\ng _ m = _"), &both);
    splits(&format!("{head}g b Nothing | b = 0\ng _ m = _"), &both);
}

/// Takes the first local that fits.
fn all(text: &str) -> String {
    let analysis = support::analyse(text);
    let mut first = |goal: &Goal| {
        goal.locals
            .iter()
            .filter(|l| l.uses == 0)
            .map(|l| Expr::Local(l.name))
            .filter(|e| goal.accepts(e))
            .collect()
    };
    let (_, rendered) =
        fill_all(&analysis, Span { start: 0, end: text.len() }, &mut first).unwrap();
    let result = apply_edits(text, &rendered.edits);
    assert_eq!(support::complaints("Case.hs", &result, &["-main-is", "None"]), "", "in\n{result}");
    result
}

#[test]
fn holes_that_share_a_type_stay_consistent() {
    assert!(all("g :: Int -> Char -> Int -> Bool\ng a c b = _ == _\n").ends_with("= a == b\n"));
}

/// Offers each hole in turn the expressions in its list.
fn all_from(text: &str, offers: &[&[&str]]) -> String {
    let analysis = support::analyse(text);
    let mut offers = analysis.checked.holes.iter().zip(offers);
    let mut next = |_: &Goal| {
        let (hole, sources) = offers.next().unwrap();
        sources.iter().map(|source| support::read::fill(hole, source)).collect()
    };
    let (_, all) = fill_all(&analysis, Span { start: 0, end: text.len() }, &mut next).unwrap();
    apply_edits(text, &all.edits)
}

#[test]
fn two_local_holes_do_not_call_each_other() {
    let text = "g :: Bool\ng = a where\n  a, b :: Bool\n  a = _\n  b = _\n";
    let filled = all_from(text, &[&["not b"], &["not a", "True"]]);
    assert!(filled.ends_with("  a = not b\n  b = True\n"), "{filled}");
}

#[test]
fn a_fill_that_would_close_a_loop_gives_way_to_the_next() {
    let text = "a, b, c :: Bool\na = _\nb = _\nc = not a\n";
    let filled = all_from(text, &[&["not b"], &["a", "c", "True"]]);
    assert!(filled.ends_with("a = not b\nb = True\nc = not a\n"), "{filled}");
}

#[test]
fn instances_are_not_defined_by_each_other() {
    let text =
        "data C = R\ninstance Show C where\n  show c = _\ninstance Eq C where\n  c == d = _\n";
    let offers: [&[&str]; 2] = [&["show (c == c)"], &["show c == show d", "True"]];
    let filled = all_from(text, &offers);
    assert!(filled.ends_with("c == d = True\n"), "{filled}");
}

#[test]
fn instances_for_different_types_are_no_loop() {
    let text = "data C = R D\ndata D = S Int\ninstance Eq C where\n  R a == R b = _\n\
                instance Eq D where\n  S a == S b = _\n";
    assert!(!all_from(text, &[&["a == b"], &["a == b"]]).contains("= _"));
}

#[test]
fn a_wildcard_binding_hides_no_hole() {
    for text in ["f n = let _ = n in _\n", "f n = _ where _ = n\n", "_ = ()\nf n = _\n"] {
        let analysis = support::analyse(text);
        let starts: Vec<_> = analysis.checked.holes.iter().map(|hole| hole.span.start).collect();
        let hole = text.find("in _").map_or_else(|| text.find("= _").unwrap() + 2, |at| at + 3);
        assert_eq!(starts, [hole], "{text}");
    }
}

#[test]
fn a_variable_inside_a_pattern_is_split_in_place() {
    let head = "g :: Maybe [Int] -> Int\n";
    splits(&format!("{head}g (Just ns) = _"), &["g (Just []) = _", "g (Just (n : ns)) = _"]);
    splits(
        &format!("{head}g m = case m of\n  Just l -> _\n  Nothing -> 0"),
        &["  Just [] -> _", "  Just (n : ns) -> _"],
    );
}

#[test]
fn nested_and_enclosing_patterns_take_their_constructors() {
    let head = "g :: Maybe Bool -> Int\n";
    splits(&format!("{head}g (Just True) = 1\ng (Just b) = _"), &["g (Just False) = _"]);
    splits(&format!("{head}g m = case m of\n  Nothing -> 0\n  _ -> _"), &["    Just b -> _"]);
}

#[test]
fn infix_constructors_are_written_infix() {
    splits("data P = Int :+ Bool\ng :: P -> ()\ng p = _", &["g (n :+ b) = _"]);
}

/// The text after the step that has `title`.
fn after(text: &str, title: &str) -> String {
    let analysis = support::analyse(text);
    let all = steps(&analysis.parsed, &analysis.checked.holes[0], &[]);
    let result = apply_edits(text, &all.iter().find(|it| it.title.contains(title)).unwrap().edits);
    assert_eq!(support::complaints("Case.hs", &result, &[]), "", "in\n{result}");
    result
}

#[test]
fn a_type_without_constructors_is_split_with_the_extension_for_it() {
    let text = "-- Nothing.\nmodule Case where\ndata V\ng :: V -> a\ng v = _\n";
    let result = after(text, "Split on v");
    assert!(result.starts_with("-- Nothing.\n{-# LANGUAGE EmptyCase #-}\nmodule"), "{result}");
    assert!(result.ends_with("g v = case v of {}\n"), "{result}");
}

#[test]
fn a_file_with_lambda_case_gets_another() {
    let head =
        "{-# LANGUAGE LambdaCase #-}\nmodule Case where\nf = \\case () -> ()\ng :: Bool -> Int\n";
    let result = after(&format!("{head}g = _\n"), "Split the argument");
    assert_eq!(result, format!("{head}g = \\case\n  False -> _\n  True -> _\n"));
}

#[test]
fn a_hole_becomes_a_new_function() {
    let text = "module Case where\nimport qualified Data.Map as M\n\
        class Report r where { report :: r -> M.Map k r -> String }\n\
        instance Report Int where\n  report n table = show n ++ unlines _rows\n\nother = 1\n";
    let analysis = support::analyse(text);
    let deadline = std::time::Instant::now() + std::time::Duration::from_secs(600);
    let step = analysis.steps(&analysis.checked.holes[0], deadline, &false.into()).pop().unwrap();
    let result = apply_edits(text, &step.edits);
    assert_eq!(support::complaints("Case.hs", &result, &[]), "", "in\n{result}");
    // The likeliest fill may add `n` to the unused `table`.
    let result = result.replace("rows n table", "rows table").replace(":: Int -> M", ":: M");
    let expected =
        "unlines (rows table)\n\nrows :: M.Map k Int -> [String]\nrows table = _\n\nother = 1\n";
    assert!(result.ends_with(expected), "{result}");
}

#[test]
fn a_block_goes_on_after_its_last_statement_so_far() {
    let going_on = |result: &str| {
        let text = format!(
            "module Case where\nimport System.IO\nopen :: Handle -> IO {result}\nopen h = do\n  \
             hSetBuffering h NoBuffering\n  _hFlush\n"
        );
        let analysis = support::analyse(&text);
        let deadline = std::time::Instant::now() + std::time::Duration::from_secs(600);
        let steps = analysis.steps(&analysis.checked.holes[0], deadline, &false.into());
        let own = steps.into_iter().filter(|it| it.title.starts_with("Write a statement"));
        own.map(|step| apply_edits(&text, &step.edits)).collect::<Vec<_>>()
    };
    let results = going_on("[String]");
    assert!(results.iter().any(|it| it.ends_with("NoBuffering\n  hFlush h\n  _\n")), "{results:?}");
    for result in results {
        assert_eq!(support::complaints("Case.hs", &result, &[]), "", "in\n{result}");
    }
    assert_eq!(going_on("()"), [""; 0]);
}
