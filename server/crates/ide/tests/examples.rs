//! Examples filter candidates in a real GHCi.

mod support;

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use inhabit_ide::Workspace;
use inhabit_ide::examples::{
    Example, ExampleError, Examples, Expected, Preparation, doctests, of_query,
};
use inhabit_toolchain::GhcChoice;

fn run(text: &str, query: Option<&str>, candidates: &[&str]) -> Result<Vec<bool>, ExampleError> {
    let folder = tempfile::tempdir().unwrap();
    let analysis = Workspace::waiting(GhcChoice::Automatic)
        .analyse(&folder.path().join("Case.hs"), text)
        .unwrap();
    let hole = &analysis.checked.holes[0];
    let examples = query.map_or_else(
        || doctests(&analysis.parsed, hole),
        |query| vec![of_query("f", query).unwrap()],
    );
    let candidates: Vec<_> =
        candidates.iter().map(|source| support::read::fill(hole, source)).collect();
    let deadline = Instant::now() + Duration::from_secs(120);
    let cancel = AtomicBool::new(false);
    Examples::new(&analysis, hole, examples, &cancel)?.filter(&candidates, deadline, &cancel)
}

/// Candidates that pass start with `+`.
fn check(text: &str, query: Option<&str>, marked: &[&str]) {
    let candidates: Vec<_> = marked.iter().map(|source| source.trim_start_matches('+')).collect();
    let expected: Vec<_> = marked.iter().map(|source| source.starts_with('+')).collect();
    assert_eq!(run(text, query, &candidates).unwrap(), expected, "{marked:?}");
}

#[test]
fn a_candidate_that_loops_or_throws_fails_alone() {
    let text =
        "module Case where\n-- | Counts.\n--\n-- >>> f \"abc\"\n-- 3\nf :: [a] -> Int\nf xs = _\n";
    let candidates = [
        "0",
        "+length xs",
        "length (repeat xs)",
        "+length (reverse xs)",
        "head []",
        "f xs",
        "Data.Function.fix id",
        "length (reverse (cycle xs))",
        "+Data.List.genericLength xs",
    ];
    check(text, None, &candidates);
}

#[test]
fn a_constant_does_not_remember_the_candidate_before() {
    check(
        "-- >>> f\n-- [1, 2]\nf :: [Int]\nf = take _ [1 ..]\n",
        None,
        &["1", "+2", "3", "+1 + 1"],
    );
    check(
        "-- >>> g\n-- 3\nf :: Int -> Int\nf n = _\ng :: Int\ng = f 2\n",
        None,
        &["n", "+n + 1", "0"],
    );
    check(
        "f :: [a] -> [a]\nf = _\n",
        Some("[1, 2] -> [2, 1]"),
        &["id", "+reverse", "cycle", "+\\xs -> reverse xs"],
    );
}

#[test]
fn a_candidate_can_call_its_own_method() {
    let text = "module Case where\ndata T a = L | N a (T a) deriving Show\n\
        -- >>> let t = N 1 (N 2 L)\n-- >>> fmap succ t -- all\n-- N 2 (N 3 L)\n\
        instance Functor T where\n  fmap f t = _\n";
    check(text, None, &["L", "+case t of { L -> L; N a r -> N (f a) (fmap f r) }"]);
}

#[test]
fn doctests_may_prepare_span_lines_elide_throw_and_state_properties() {
    let with =
        |comment: &str| format!("module Case where\n{comment}\nf :: [Int] -> Int\nf xs = _\n");
    let setup = "-- $setup\n-- >>> :set -XLambdaCase\n-- >>> import Data.Char\n-- >>> digits = map digitToInt\n\n\
        -- >>> (\\case { 0 -> 1; n -> n }) (f (digits \"23\"))\n-- 5";
    check(&with(setup), None, &["length xs", "+sum xs"]);
    let block = "-- >>> :{\n-- let ys = [2, 3]\n--     g n = case n of\n--       5 -> 'y'\n--       _ -> 'n'\n-- :}\n\
        --\n-- >>> g (f ys)\n-- 'y'";
    check(&with(block), None, &["length xs", "+sum xs"]);
    check(&with("-- >>> map f [[1], [9], [2, 3]]\n-- [1,...,5]"), None, &["length xs", "+sum xs"]);
    check(
        &with("-- >>> f []\n-- *** Exception: ...empty list"),
        None,
        &["0", "+head xs", "1 `div` 0"],
    );
    check(
        &with("-- prop> \\xs -> not (null xs) ==> f xs `elem` xs"),
        None,
        &["sum xs", "+head xs"],
    );
}

#[test]
fn nothing_with_io_runs() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("written");
    let effect = format!("writeFile {path:?} \"\"");
    let text = "import System.IO.Unsafe\n-- >>> f 1\n-- ()\nf :: Int -> ()\nf n = _\n";
    check(text, None, &[&format!("unsafePerformIO ({effect})"), "+()"]);
    let action = run("-- >>> f 1\n-- ()\nf :: Int -> IO ()\nf n = _\n", None, &[&effect]);
    assert!(matches!(action, Err(ExampleError::Io)));
    let call = run(&format!("-- >>> {effect}\n-- ()\nf :: Int -> ()\nf n = _\n"), None, &["()"]);
    assert!(call.unwrap_err().to_string().contains("an example does not compile"));
    let command =
        run("f :: Int -> ()\nf n = _\n", Some(&format!("1\n:! touch {path:?}\n -> ()")), &["()"]);
    assert!(command.is_err());
    assert!(!path.exists());
}

#[test]
fn reads_the_comment_right_above() {
    let text = "-- >>> other\n-- 1\n\n{- | Text.\n\n>>> import Data.List\n>>> :t f\nf :: Int\n>>> f\n[1,\n 2]\n\nMore.\n-}\nf :: [Int]\nf = _\n";
    let analysis = support::analyse(text);
    let expected = Example {
        call: "f".into(),
        expected: Expected::Output("[1,\n2]".into()),
        preparations: vec![Preparation::Declaration("import Data.List".into())],
    };
    assert_eq!(doctests(&analysis.parsed, &analysis.checked.holes[0]), [expected]);
}

#[test]
fn a_query_divides_at_its_last_outer_arrow() {
    assert_eq!(of_query("f", "(\\x -> x) \"->\" -> 1").unwrap().call, "f (\\x -> x) \"->\"");
    for malformed in ["1 2", "1 ->", "1) -> (2", "1 -> 2 -- 3"] {
        assert!(of_query("f", malformed).is_err(), "{malformed}");
    }
}
