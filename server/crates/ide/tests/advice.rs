//! What an adviser is sent, and what becomes of its drafts. GHC checks every advised fill.

mod support;

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use expect_test::expect;
use inhabit_fill::Candidate;
use inhabit_fill::advice::rank_together;
use inhabit_ide::advice::{Consultation, MAX_PROMPT_BYTES, Part, Prompt};
use inhabit_ide::{Fill, Subject};
use inhabit_syntax::apply_edits;
use inhabit_types::Expr;

const HEADER: &str = "module Case where

newtype Knots = Knots Int deriving (Eq, Ord)
data Boat = Boat {speed :: Knots, crew :: [String]}
data Tide = Ebb | Flood

";

/// For the last hole.
fn advise(text: &str, parts: &[Part], draft: &str) -> (Prompt, Vec<Fill>) {
    let analysis = support::analyse(text);
    let subject = Subject::of_hole(&analysis, analysis.checked.holes.last().unwrap());
    let mut sent = None;
    let ask = &mut |prompt: &Prompt, _, _| {
        sent = Some(prompt.clone());
        Ok(draft.to_owned())
    };
    let (budget, cancel) = (Duration::from_secs(600), &AtomicBool::new(false));
    let found = subject
        .advice(Consultation { ask, parts, examples: Vec::new(), budget, cancel }, &mut |_| {});
    (sent.unwrap(), subject.fills(&found))
}

fn fills(code: &str, draft: &str) -> Vec<String> {
    let text = format!("{HEADER}{code}\n");
    let (_, fills) = advise(&text, &[], draft);
    for fill in &fills {
        let result = apply_edits(&text, &fill.edits);
        let flags = ["-fno-code", "-Werror=name-shadowing", "-Werror=incomplete-patterns"];
        assert_eq!(support::complaints("Case.hs", &result, &flags), "", "{result}");
        assert!(fill.is_advised);
    }
    fills.into_iter().map(|it| it.expr).collect()
}

#[track_caller]
fn gives(code: &str, draft: &str, expected: &str) {
    let all = fills(code, draft);
    assert!(all.iter().any(|it| it == expected), "{expected} is not in {all:?}");
}

#[test]
fn a_well_typed_draft_is_a_fill_with_its_imports() {
    let code = "f :: [Boat] -> [Boat]\nf boats = _";
    gives(
        code,
        " take 3 $ sortOn (Down . speed) boats\n\ng = 1",
        "take 3 (sortOn (Down . speed) boats)",
    );
    gives("f :: [Int] -> Int\nf xs = foldr _", " max 17 xs", "max 17 xs");
    gives("f :: [Int] -> [Int]\nf xs = map _ xs", " (* 17) xs", "(* 17)");
}

#[test]
fn local_definitions_become_part_of_the_expression() {
    let code = "f :: [Int] -> Int\nf ns = _";
    gives(code, " total\n  where total = sum ns", "sum ns");
    gives(code, " let total = sum ns; idle = 17 in total", "sum ns");
    gives(code, " n * n where n = sum ns", "let n = sum ns in n * n");
    let helper = " scaled 17 ns\n  where\n    scaled :: Int -> [Int] -> Int\n    scaled _ [] = 0\n    scaled k (x : _) = k * x";
    let all = fills(code, helper);
    assert!(all.len() == 1 && all[0].starts_with("let"), "{all:?}");

    assert!(fills(code, " go ns\n  where go xs = go xs").iter().all(|it| !it.contains("let")));
}

#[test]
fn a_draft_may_match_on_two_values_at_once() {
    let draft = "case (a, b) of { (Just x, Just y) -> x * y; _ -> 17 }";
    assert_eq!(fills("f :: Maybe Int -> Maybe Int -> Int\nf a b = _", draft).len(), 1);
}

#[test]
fn its_variables_shadow_nothing() {
    let all = fills(
        "f :: Int -> [Int] -> [Int]\nf n ns = _",
        "map (\\n -> n * n) (filter (\\x -> x * x > n) ns)",
    );
    assert_eq!(all.len(), 1);
}

#[test]
fn an_ill_typed_draft_is_mended() {
    gives("f :: Boat -> Knots\nf boat = _", "boat.speed", "speed boat");
    gives("f :: Boat -> Maybe Knots\nf boat = _", "boat.speed", "Just (speed boat)");
    gives("f :: [Boat] -> [String]\nf boats = _", "map crew boats", "concatMap crew boats");
    gives("f :: Boat -> Int\nf boat = _", "lenght (crew boat)", "length (crew boat)");
}

#[test]
fn what_no_search_would_offer_is_dropped() {
    let header = "f :: IO Int -> Tide -> Int\nf action tide = _";
    for draft in [
        "undefined",
        "1 + error \"no\"",
        "$(runIO launch)",
        "[sql| drop |]",
        "f action tide",
        "case tide of { Ebb -> 1 }",
        "case tide of",
        "helper\nhelper = 17",
        "1) + (2",
        "As a language model, I cannot.",
    ] {
        let all = fills(header, draft);
        assert!(all.iter().all(|it| it == "1"), "{draft}: {all:?}");
    }
    let text = "module Case where\nimport System.IO.Unsafe\nf :: IO Int -> Int\nf action = _\n";
    let (_, fills) = advise(text, &[], "unsafePerformIO action");
    assert!(fills.iter().all(|it| !it.expr.contains("unsafe")), "{fills:?}");
}

#[test]
fn a_draft_has_to_use_the_names_of_the_hole() {
    assert_eq!(fills("f :: [Int] -> Int\nf xs = _sum", "sum xs"), ["sum xs"]);
    assert!(
        fills("f :: [Int] -> Int\nf xs = _sum", "length xs").iter().all(|it| it.contains("sum"))
    );
}

#[test]
fn types_write_the_prompt() {
    let code = "todo :: Int\ntodo = _\n\n-- | Too slow.\nf :: Int -> Boat -> Bool\nf n boat = not _\n\ng = 1\n";
    let (prompt, _) = advise(&format!("{HEADER}{code}"), &[Part::Types, Part::Hole], "");
    expect![[r#"
        data Boat = Boat {speed :: Knots, crew :: [String]}
        newtype Knots = Knots Int

        -- The missing expression has the type Bool.
        --   boat :: Boat
        --   n :: Int

        -- | Too slow.
        f :: Int -> Boat -> Bool
        f n boat = not"#]]
    .assert_eq(&prompt.before);

    let (prompt, _) = advise(&format!("{HEADER}{code}"), &Part::ALL, "");
    assert_eq!(prompt.before.matches("data Boat").count(), 1);
    assert!(
        !prompt.before.contains("todo =") && prompt.before.contains("-- speed :: Boat -> Knots"),
        "{}",
        prompt.before
    );
    assert_eq!(prompt.after, "\n\ng = 1\n");
}

#[test]
fn the_prompt_keeps_its_size() {
    let others =
        |prefix: &str| (0..300).map(|it| format!("{prefix}{it} = \"é\"\n\n")).collect::<String>();
    let lets: String = (0..150).map(|it| format!("  let größe{it} = {it} :: Int\n")).collect();
    let text = format!("{HEADER}{}f :: IO Int\nf = do\n{lets}  _\n\n{}", others("a"), others("b"));
    let (Prompt { before, after }, _) = advise(&text, &Part::ALL, "");
    assert!((MAX_PROMPT_BYTES / 2..=MAX_PROMPT_BYTES).contains(&(before.len() + after.len())));
}

#[test]
fn agreement_counts_for_more_than_a_draft_alone() {
    let analysis = support::analyse("module Case where\nf :: Int -> Int -> Int\nf a b = _\n");
    let hole = &analysis.checked.holes[0];
    let candidate =
        |code, confidence| Candidate { expr: support::read::fill(hole, code), confidence };
    let first = |own: [f32; 2], draft| {
        let own = [candidate("max a b", own[0]), candidate("min a b", own[1])];
        let row = rank_together(&hole.goal, &own, &[candidate(draft, 1.0)])[0];
        (row.own, row.advised.is_some())
    };
    assert_eq!(first([0.6, 0.2], "min b a"), (Some(1), true));
    assert_eq!(first([0.6, 0.2], "gcd a b"), (Some(0), false));
    let guess = Candidate { expr: Expr::Slot("0".into()), confidence: 0.5 };
    assert_eq!(rank_together(&hole.goal, &[guess], &[candidate("17", 1.0)]).len(), 1);
    assert_eq!(first([0.1, 0.05], "gcd a b"), (None, true));
}
