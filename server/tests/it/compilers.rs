//! Which GHC's libraries and language a file in no package gets.

use crate::support::*;

/// `liftA2` is in the `Prelude` from GHC 9.6.
const PRELUDE: &str = "x :: Maybe Int\nx = liftA2 _ (Just 'a') (Just ())";
/// From GHC 9.2, the default language has `ScopedTypeVariables`.
const EDITION: &str = "f :: forall a. a -> [a]\nf x = [y]\n  where\n    y :: a\n    y = _";

/// Whether the file has the `Prelude` of 9.6, and whether it has the language of 9.2.
fn is_modern(flags: &[&str]) -> (bool, bool) {
    let project = Project::new(&[("A.hs", PRELUDE), ("B.hs", EDITION)]);
    let hole = |file| project.holes(&[&["fill", file, "--max", "1"], flags].concat()).remove(0);
    (hole("A.hs")["type"] == "Char -> () -> Int", hole("B.hs")["fills"][0]["expr"] == "x")
}

#[test]
fn without_a_compiler_a_current_one_is_assumed() {
    assert_eq!(is_modern(&["--ghc", "off"]), (true, true));
}

#[test]
fn a_loose_file_gets_what_its_compiler_has() {
    let version: Vec<u32> = ghc_version().split('.').map(|part| part.parse().unwrap()).collect();
    assert_eq!(is_modern(&[]), (version >= vec![9, 6], version >= vec![9, 2]));
}
