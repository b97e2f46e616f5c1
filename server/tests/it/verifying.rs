//! `--verify` and examples lose no right fill.

use serde_json::json;

use crate::support::*;

const TWO_FILLS: &str = "module Test where\nf :: a -> a -> a\nf x y = _\n";

/// A GHC whose GHCi is run by the shell command `ghci`.
fn with_ghci(project: &Project, ghci: &str) -> String {
    project.script(
        "wrapper",
        &format!("case \"$*\" in *--interactive*) {ghci};; *) ghc \"$@\";; esac"),
    )
}

#[test]
fn either_stream_may_lag_behind_the_other() {
    // Only GHC knows that `Gone` is left out.
    let text = "{-# LANGUAGE CPP #-}\nmodule Test where\ndata T = Kept\n#ifndef __GLASGOW_HASKELL_TH__\n  \
                | Gone\n#endif\nt :: T\nt = _\n";
    let project = Project::new(&[("Test.hs", text)]);
    let lag = "while IFS= read -r line; do sleep 0.1; printf '%s\\n' \"$line\"; done";
    for ghci in
        [format!("ghc \"$@\" | {lag}"), format!("{{ ghc \"$@\" 2>&1 >&3 | {lag} >&2; }} 3>&1")]
    {
        let ghc = with_ghci(&project, &ghci);
        let hole =
            project.holes(&["fill", "Test.hs", "--max", "2", "--verify", "--ghc", &ghc]).remove(0);
        assert_eq!(each(&hole["fills"], "expr"), ["Kept"], "{ghci}");
        assert_eq!(each(&hole["fills"], "checked"), ["ghc"], "{ghci}");
    }
}

fn assert_unchecked(project: &Project, arguments: &[&str], reason: &str) {
    let output = project.run(&[&["fill", "Test.hs"], arguments].concat());
    let [fills, warning] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    let lists = |fill| fills.lines().any(|line| line.split_whitespace().nth(1) == Some(fill));
    assert!(lists("x") && lists("y"), "{output:?}");
    assert!(warning.contains(reason), "{warning}");
}

#[test]
fn a_check_that_breaks_off_leaves_the_fills_and_says_why() {
    let text = format!("{{-# OPTIONS_GHC -F -pgmF ./once #-}}\n{TWO_FILLS}");
    let project = Project::new(&[("Test.hs", &text)]);
    project.script("once", "grep -q '= _' \"$2\" && cp \"$2\" \"$3\"");
    assert_unchecked(&project, &["--verify"], "not verified: GHC failed: ");
}

#[test]
fn a_ghci_that_dies_fails_no_candidate() {
    let text = TWO_FILLS.replace("f ::", "-- >>> f 1 1\n-- 1\nf ::");
    let project = Project::new(&[("Test.hs", &text)]);
    let ghc = with_ghci(&project, "sed -u 's/^InhabitDriver.run.*/:quit/;/^:quit/q' | ghc \"$@\"");
    assert_unchecked(&project, &["--examples", "--budget", "100", "--ghc", &ghc], "were not run");
}

#[test]
fn each_component_keeps_its_own_flags() {
    let executable = "executable app\n  hs-source-dirs: app\n  main-is: Main.lhs\n  \
                      build-depends: base, p\n  default-extensions: LambdaCase, CPP\n  cpp-options: -DAPP";
    let fields = ["hs-source-dirs: src", "default-extensions: OverloadedStrings"];
    let lib =
        "module Lib where\nimport Data.Functor.Identity\nname :: Identity String\nname = \"p\"\n";
    let main = "A program.\n\n> import Lib\n> import Paths_p ()\n\n#if APP && MIN_VERSION_p(1,0,0)\n\n\
                > main :: IO ()\n> main = pure ()\n\n#endif\n\n\
                > width :: Int -> Int\n> width = \\case n -> length \"abc\" + _\n";
    let project = Project::new(&[
        ("p.cabal", &(library("p", "Lib", "base", &fields) + executable)),
        ("src/Lib.hs", lib),
        ("app/Main.lhs", main),
    ]);
    assert_eq!(project.verified_fill("app/Main.lhs"), "n");
}

#[test]
fn a_prelude_from_the_project_is_checked_against_its_build() {
    let mixins = "mixins: base hiding (Prelude), badge (Badge as Prelude)";
    let project = Project::new(&[
        ("cabal.project", "packages: app badge"),
        ("badge/badge.cabal", &library("badge", "Badge", "base", &[])),
        ("badge/Badge.hs", &badge("award").replace("(Badge,", "(Badge, String,")),
        ("app/app.cabal", &library("app", "App", "base, badge", &[mixins])),
        ("app/App.hs", &WINNER.replace("import Badge\n", "")),
    ]);
    let output = project.run(&["fill", "app/App.hs", "--verify", "--json"]);
    let unverified: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(unverified["holes"][0]["fills"][0]["expr"], "award name");
    assert!(String::from_utf8_lossy(&output.stderr).contains("needs a current build of `badge`"));
    project.build();
    assert_eq!(project.verified_fill("app/App.hs"), "award name");
}

#[test]
fn searches_with_examples_share_one_ghci() {
    let with = |result| TWO_FILLS.replace("f ::", &format!("-- >>> f 1 2\n-- {result}\nf ::"));
    let project = Project::new(&[("Test.hs", &with(1))]);
    let starts = project.path("starts");
    let ghc = with_ghci(&project, &format!("echo >> '{}'; ghc \"$@\"", starts.display()));
    let options = json!({"trusted": true, "examples": true, "ghc": ghc, "budget": 100});
    let (mut client, uri) = (project.serve(options), project.uri("Test.hs"));
    // Until it knows its compiler, the server has no lasting environment.
    client.open(&uri, TWO_FILLS);
    settled_fills(&mut client, &at_hole(&uri, TWO_FILLS));
    for (result, fill) in [(1, "x"), (2, "y"), (1, "x")] {
        client.open(&uri, &with(result));
        let fills = settled_fills(&mut client, &at_hole(&uri, &with(result)));
        assert_eq!((&fills[0]["expr"], &fills[0]["checked"]), (&json!(fill), &json!("examples")));
    }
    assert_eq!(project.read("starts"), "\n");
}

#[test]
fn a_trusted_editor_runs_splices_when_it_asks_for_fills() {
    let text = "{-# LANGUAGE TemplateHaskell #-}\nmodule Test where\nimport Language.Haskell.TH\n\
                data Pet\nrunIO (writeFile \"ran\" \"\") >> [d| { rex :: Pet; rex = undefined } |]\n\
                pets :: Maybe Pet\npets = Just _\n";
    let project = Project::new(&[("Test.hs", text)]);
    let mut client = project.serve(json!({"trusted": true, "verify": true, "budget": 100}));
    let uri = project.uri("Test.hs");
    client.open(&uri, text);
    client.ask("inhabit/holes", json!({"textDocument": {"uri": uri}}));
    assert!(!project.path("ran").exists());
    assert_eq!(settled_fills(&mut client, &at_hole(&uri, text))[0]["expr"], "rex");
    assert!(project.path("ran").exists());
}

#[test]
fn a_warning_that_the_project_makes_an_error_drops_the_fill() {
    let text = "module Test (t) where\nimport Old\nt :: T\nt = _\n";
    let old = "module Old where\ndata T = Kept | Gone\n{-# DEPRECATED Gone \"no\" #-}\n";
    for (options, expected) in [("-Wall", &["Gone", "Kept"][..]), ("-Wall -Werror", &["Kept"])] {
        let cabal = library("p", "Test, Old", "base", &[&format!("ghc-options: {options}")]);
        let project = Project::new(&[("p.cabal", &cabal), ("Test.hs", text), ("Old.hs", old)]);
        let hole = project.holes(&["fill", "Test.hs", "--max", "2", "--verify"]).remove(0);
        let mut fills = each(&hole["fills"], "expr");
        fills.sort();
        assert_eq!(fills, expected, "{options}");
    }
}

#[test]
fn a_file_with_its_own_werror_is_verified_and_run() {
    let text = TWO_FILLS.replace("f ::", "-- >>> f 1 2\n-- 2\nf ::");
    let project =
        Project::new(&[("Test.hs", &format!("{{-# OPTIONS_GHC -Wall -Werror #-}}\n{text}"))]);
    for (flag, checked) in [("--verify", "ghc"), ("--examples", "examples")] {
        let hole = project.holes(&["fill", "Test.hs", flag, "--budget", "100"]).remove(0);
        assert_eq!(hole["fills"][0]["checked"], checked);
    }
}
