//! What the user already knows narrows the search. These tests use a cost without weights.

mod support;

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use inhabit_eval::Trials;
use inhabit_fill::cost::BySize;
use inhabit_fill::{Outcome, Search, SearchOptions, Sketch};
use inhabit_ide::{Query, Subject};

const OPTIONS: SearchOptions =
    SearchOptions { max: 10, budget: Duration::from_secs(120), threads: 1, deep: false };
/// So few names are in scope that size alone finds a fill.
const SHOP: &str = "module Case where\nimport Prelude ()\n\
                    data Cart\ndata Price\ndata Label\ndata Coupon\n\
                    total, net_total, total_ :: Cart -> Price\n\
                    discount :: Coupon -> Price -> Price\nrounded :: Price -> Price\n\
                    emptied :: Cart -> Cart\nlabel :: Cart -> Label\n";

fn search(code: &str, threads: usize) -> (Vec<String>, Outcome) {
    let analysis = support::analyse(&format!("{SHOP}{code}\n"));
    let (hole, cancel) = (&analysis.checked.holes[0], AtomicBool::new(false));
    let mut goal = hole.goal.clone();
    goal.globals =
        goal.globals.iter().filter(|it| it.value.name.module == "Case").cloned().collect();
    let options = SearchOptions { threads, ..OPTIONS };
    let search =
        Search { cost: &BySize, ..Search::new(&goal, &analysis.package, options, &cancel) };
    let outcome = search.run(None, &mut |_| {});
    let print = |expr| inhabit_render::render(&analysis.parsed, hole, expr).unwrap().expr;
    (outcome.contenders.iter().map(|it| print(&it.expr)).collect(), outcome)
}

fn due(hole: &str) -> (Vec<String>, Outcome) {
    search(&format!("due :: Coupon -> Cart -> Price\ndue coupon cart = {hole}"), 1)
}

fn sketch(code: &str) -> [Vec<String>; 2] {
    let analysis = support::analyse(&format!("module Case where\n{code}\n"));
    let Sketch { required, preferred, .. } = Sketch::of_hole(&analysis.checked.holes[0].goal);
    [required, preferred].map(|names| names.iter().map(ToString::to_string).collect())
}

#[test]
fn every_fill_has_every_hint() {
    assert!(due("_").0.iter().any(|fill| !fill.contains("rounded")));
    let (fills, outcome) = due("_emptied_rounded_coupon");
    assert!(
        fills.contains(&"rounded (discount coupon (total (emptied cart)))".into()),
        "{fills:#?}"
    );
    for fill in &fills {
        assert!(["emptied", "rounded", "coupon"].iter().all(|it| fill.contains(it)), "{fill}");
    }
    assert!(outcome.unmet.is_empty());
}

#[test]
fn a_part_that_names_nothing_is_only_a_word() {
    assert_eq!(due("_the_rounded_sum_of_it_all").0[0].matches("rounded").count(), 1);
}

#[test]
fn the_longest_name_is_the_hint() {
    let hints = |hole| sketch(&format!("net, total, net_total :: Int\nf :: IO ()\nf = {hole}"));
    assert_eq!(hints("_net_total")[0], ["net_total"]);
    assert_eq!(hints("_total_net")[0], ["total", "net"]);
    assert_eq!(hints("_mapM__print")[0], ["mapM_", "print"]);
    assert_eq!(hints("_f"), [[""; 0]; 2]);
}

#[test]
fn a_name_counts_under_any_qualifier_and_one_that_needs_an_import_is_only_preferred() {
    let code = "import qualified Data.Map as M\nf :: Int\nf = _unionWith_fromMaybe";
    assert_eq!(sketch(code), [["unionWith"], ["fromMaybe"]]);
}

#[test]
fn hints_that_no_fill_has_become_words() {
    // Nothing takes a label, and a `let` that only holds one is redundant.
    let (fills, outcome) = due("_label_rounded");
    assert_eq!(outcome.unmet, ["label", "rounded"]);
    assert!(!fills.is_empty());
}

#[test]
fn threads_change_nothing_under_a_sketch() {
    let code = "due :: Coupon -> Cart -> Price\ndue coupon cart = _discount_emptied_rounded";
    assert_eq!(search(code, 1).0, search(code, 3).0);
}

fn fills_of(subject: &Subject) -> (Vec<inhabit_ide::Fill>, Option<String>) {
    let found = subject.search(&OPTIONS, Vec::new(), &AtomicBool::new(false), &mut |_| {});
    (subject.fills(&found), found.reason)
}

#[test]
fn a_hint_brings_a_name_that_no_other_fill_may_use() {
    let analysis = support::analyse("module Case where\nf :: String -> Int\nf why = _error\n");
    let (fills, reason) = fills_of(&Subject::of_hole(&analysis, &analysis.checked.holes[0]));
    assert!(!fills.is_empty() && fills.iter().all(|it| it.expr.contains("error")), "{fills:#?}");
    assert_eq!(reason, None);
}

#[test]
fn a_hole_that_ends_a_call_supplies_all_that_it_lacks() {
    for code in [
        "f :: (a -> b -> b) -> b -> [a] -> b\nf step start xs = foldr _",
        "f :: a -> Maybe a -> [a]\nf x m = maybe [x, x] _",
        "f :: [a] -> [b] -> Int\nf xs ys = 1 + length (zipWith (\\a b -> (b, a)) _)",
        "f :: [Int] -> IO ()\nf xs = print $ foldl max _ where _unused = ()",
        "f :: [Int] -> [Int]\nf xs = zipWith3 (\\a b c -> a + b * c) (take 30 xs :: [Int]) _",
    ] {
        let text = format!("module Case where\n{code}\n");
        let analysis = support::analyse(&text);
        let subject = Subject::of_hole(&analysis, &analysis.checked.holes[0]);
        let (fills, _) = fills_of(&subject);
        assert!(subject.ends_call() && !fills.is_empty(), "{code}");
        for fill in fills.iter().take(2) {
            assert!(fill.edits.iter().any(|it| it.range == subject.span().range()), "{fill:?}");
            let filled = inhabit_syntax::apply_edits(&text, &fill.edits);
            assert_eq!(
                support::complaints("Case.hs", &filled, &["-fno-code", "-v0"]),
                "",
                "{filled}"
            );
        }
    }
}

#[test]
fn the_rest_of_a_recursive_call_does_not_loop() {
    let code = "module Case where\nf :: Int -> [a] -> Int\nf n [] = n\nf n (_ : xs) = f _\n";
    let analysis = support::analyse(code);
    let (fills, _) = fills_of(&Subject::of_hole(&analysis, &analysis.checked.holes[0]));
    assert!(!fills.is_empty() && fills.iter().all(|it| it.expr.contains("xs")), "{fills:#?}");
}

fn query(ty: &str) -> (Vec<String>, Option<String>) {
    let query = Query::new(ty).unwrap();
    let analysis = support::analyse(&query.append_to("module Case where\n", false));
    let (fills, reason) = fills_of(&Subject::of_query(&analysis, query.hole(&analysis).unwrap()));
    (fills.into_iter().map(|fill| fill.expr).collect(), reason)
}

#[test]
fn a_query_uses_every_argument_if_it_can() {
    let (fills, reason) = query("b -> [Either a b] -> b");
    assert!(!fills.is_empty() && reason.is_none());
    for fill in fills {
        let parameters = fill.strip_prefix('\\').and_then(|it| it.split_once(" ->"));
        assert!(fill != "const" && parameters.is_none_or(|it| !it.0.contains('_')), "{fill}");
    }
    assert_eq!(query("a -> a").0, ["id"]);
    let (fills, reason) = query("a -> b -> b");
    assert!(!fills.is_empty() && reason.is_some(), "{fills:?}");
}

#[test]
fn a_query_takes_no_term_that_only_names_an_argument() {
    let analysis = support::analyse("module Case where\nf :: a -> [a] -> a\nf x xs = _\n");
    let hole = &analysis.checked.holes[0];
    let list = hole.goal.locals.iter().find(|it| it.name == "xs").unwrap();
    let ignores = |code| Trials::new(&hole.goal).ignores(&support::read::fill(hole, code), list);
    assert!(ignores("foldr (const id) x xs") && ignores("last (xs ++ [x])"));
    assert!(!ignores("foldr const x xs") && !ignores("if length xs == 2 then head xs else x"));
    assert!(!ignores("if length xs == 500 then head xs else x"));

    let (fills, _) = query("a -> [Maybe a] -> a");
    let is_idle = |it: &String| ["foldr (const id)", "foldr (flip const)"].contains(&it.as_str());
    assert!(!fills.is_empty() && !fills.iter().any(is_idle), "{fills:?}");
}

#[test]
fn a_query_takes_no_loop_that_only_hands_an_argument_on() {
    let (fills, _) = query("([(Char, b)] -> [(Char, b)]) -> [Char] -> [b] -> [Char]");
    let is_idle_loop = |fill: &String| fill.ends_with(" in go") && !fill.contains("f (");
    assert!(!fills.is_empty() && !fills.iter().any(is_idle_loop), "{fills:?}");
}
