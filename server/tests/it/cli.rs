//! `fill`, `query` and `doctor`.

use std::fs;

use serde_json::json;

use crate::support::*;

const APPLY: &str = "module Test where\nf :: (a -> b) -> a -> b\nf g x = _\n";

#[test]
fn every_fill_of_the_demo_compiles_and_no_ghc_is_needed() {
    let demo = testdata("Demo.hs").replace("module Demo", "module Test");
    let project = Project::new(&[("Test.hs", &demo)]);
    let holes =
        holes_of(project.command().args(["fill", "Test.hs"]).env("PATH", "").env("HOME", ""));
    assert!(!project.cache().exists());
    assert_eq!(holes[1]["fills"][0]["expr"], "Map.lookup player scores");
    let fills = holes.iter().flat_map(|hole| hole["fills"].as_array().unwrap());
    // Without a GHC, fills are for the Prelude of 9.6. The GHC that checks them may be older.
    let with_new_prelude = |text: String| {
        text.replacen("\nimport ", "\nimport Control.Applicative (liftA2)\nimport ", 1)
    };
    let filled = fills.map(|fill| with_new_prelude(apply(&demo, &fill["edits"])));
    project.assert_compile(&filled.collect::<Vec<_>>());
}

#[test]
fn output_for_people_counts_from_one_and_json_from_zero() {
    let project = Project::new(&[("Test.hs", APPLY)]);
    let output = project.run(&["fill", "Test.hs", "--max", "1", "--at", "3:9"]);
    assert_eq!(String::from_utf8_lossy(&output.stdout), "Test.hs:3:9: _ :: b\n   1. g x\n\n");

    let hole = project.holes(&["fill", "Test.hs", "--max", "1"]).remove(0);
    let range = json!({"start": {"line": 2, "character": 8}, "end": {"line": 2, "character": 9}});
    let confidence = hole["fills"][0]["confidence"].as_f64().unwrap();
    assert!((0.5..=1.0).contains(&confidence), "{confidence}");
    let fill = json!({
        "expr": "g x",
        "edits": [{"range": range, "newText": "g x"}],
        "checked": "types",
        "confidence": confidence,
        "slots": [],
    });
    assert_eq!((&hole["name"], &hole["type"], &hole["range"]), (&json!("_"), &json!("b"), &range));
    assert_eq!(hole["fills"], json!([fill]));
    assert!(hole["millis"].is_f64());
}

#[test]
fn deep_lists_as_many_fills_as_max_allows() {
    let project =
        Project::new(&[("Test.hs", "module Test where\nf :: Int -> [Int] -> Int\nf n xs = _\n")]);
    for command in [["fill", "Test.hs"], ["query", "Int -> [Int] -> Int"]] {
        let count = |flags: &[&str]| {
            let hole = project.holes(&[&command, flags].concat()).remove(0);
            hole["fills"].as_array().unwrap().len()
        };
        assert_eq!(count(&["--deep", "--max", "12"]), 12);
        assert!(count(&["--max", "2"]) <= 2);
    }
}

#[test]
fn a_wrong_call_gets_one_line_and_status_2() {
    let project = Project::new(&[("Test.hs", APPLY), ("Binary.hs", "a\0b\0\0\0c")]);
    project.write("Wide.hs", b"\xff\xfef\0 \0");
    for (arguments, cause) in [
        (&["fill", "Missing.hs"][..], "cannot read Missing.hs: No such file"),
        (&["fill", ".", "--at", "1:1"], "needs one file"),
        (&["fill", "Binary.hs"], "cannot read Binary.hs"),
        (&["fill", "Wide.hs"], "UTF-16"),
        (&["fill"], "<PATH>"),
        (&["fill", "Test.hs", "--jsno"], "--json"),
        (&["fill", "Test.hs", "--budget", "nan"], "--budget"),
        (&["fill", "Test.hs", "--max", "0"], "1 or more"),
        (&["fill", "Test.hs", "--threads", "0"], "1 or more"),
        (&["query", "Maybe"], "`Maybe` takes 1 type argument, but is given 0"),
        (&["query", "[Maybe] -> Int"], "`Maybe` takes 1 type argument"),
        (&["query", "Maybe Int Int"], "but is given 2"),
        (&["query", "Eq a"], "`Eq` is a class"),
        (&["query", "Maybe a => a"], "`Maybe` is a type"),
        (&["query", "Int -> Int", "--example", "1 -> nope", "--budget", "60"], "does not compile"),
        (&["fill", "Test.hs", "--at", "0:1"], "counted from 1"),
        (&["fill", "Test.hs", "--at", "1:1"], "the nearest is at 3:9"),
        (&["fill", "Test.hs", "--ghc", "/no/ghc"], "`/no/ghc` was not found"),
        (&["fill", "Test.hs", "--ghc", "off", "--verify"], "need GHC"),
        (&["query", "a -> -> b"], "is not a type"),
        (&["query", "Nonesuch a -> a"], "`Nonesuch` is not in scope"),
        (&["query", "a -> a", "--import", "No.Such"], "No.Such is not installed"),
        (&["query", "a -> a", "--example", "1"], "ARGUMENTS -> RESULT"),
        (&["doctor", "missing"], "cannot read missing"),
    ] {
        let output = project.run(arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(2), "{arguments:?}: {message}");
        assert!(
            message.contains(cause) && message.lines().count() == 1,
            "{arguments:?}: {message}"
        );
        assert!(output.stdout.is_empty(), "{arguments:?}");
    }
}

#[test]
fn write_changes_only_the_holes_and_imports_once() {
    let before = b"\xef\xbb\xbfmodule Test where\r\n-- caf\xe9\r\n\
        f :: [Either a b] -> ([a], [b])\r\nf es = _\r\ng :: [Either a b] -> [a]\r\ng es = _";
    let project = Project::new(&[]);
    project.write("Test.hs", before);
    assert!(project.run(&["fill", "Test.hs", "--write"]).status.success());
    let after = fs::read(project.path("Test.hs")).unwrap();
    let shown = after.escape_ascii().to_string();
    assert!(after.starts_with(b"\xef\xbb\xbfmodule Test where\r\n"), "{shown}");
    assert!(
        shown.contains(r"-- caf\xe9\r\n") && !after.ends_with(b"_") && !after.ends_with(b"\n"),
        "{shown}"
    );
    assert_eq!(shown.matches("import Data.Either").count(), 1, "{shown}");
    assert_eq!(shown.matches(r"\n").count(), shown.matches(r"\r\n").count(), "{shown}");
    project.assert_compile(&[String::from_utf8_lossy(&after[3..]).into_owned()]);
}

#[test]
fn a_file_gives_the_same_fills_however_it_was_saved() {
    let clean =
        "module Test where\n-- note \nf :: Int -> [a] -> [a]\nf n xs = ys\n        where ys = _\n";
    let project = Project::new(&[]);
    let fills = |bytes: &[u8]| {
        project.write("Test.hs", bytes);
        each(&project.holes(&["fill", "Test.hs"])[0]["fills"], "expr").join("\n")
    };
    let expected = fills(clean.as_bytes());
    assert!(expected.contains("take n xs"), "{expected}");
    let (before, after) = clean.split_once(" \n").unwrap();
    for bytes in [
        clean.replace('\n', "\r\n").into_bytes(),
        format!("\u{feff}{clean}").into_bytes(),
        clean.replace("        ", "\t").into_bytes(),
        clean.trim_end().into(),
        clean.replace("= _", "= {- 宽😀 -} _").into_bytes(),
        [before.as_bytes(), b" \xe9\n", after.as_bytes()].concat(),
    ] {
        assert_eq!(fills(&bytes), expected, "{}", bytes.escape_ascii());
    }
}

#[test]
fn write_refuses_a_file_that_changed_during_the_search() {
    let project = Project::new(&[("Test.hs", APPLY)]);
    let file = project.path("Test.hs");
    let edits_meanwhile =
        format!("[ \"$1\" = --info ] || echo '-- mine' >> '{}'\nexec ghc \"$@\"", file.display());
    let ghc = project.script("ghc", &edits_meanwhile);
    let output = project.run(&["fill", "Test.hs", "--write", "--verify", "--ghc", &ghc]);
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("it changed during the search"));
    assert_eq!(project.read("Test.hs"), format!("{APPLY}-- mine\n"));
}

/// Only GHC knows that `Gone` is left out, since an option of its preprocessor decides that.
#[test]
fn verify_drops_what_ghc_rejects_despite_an_error_elsewhere() {
    let text = "{-# LANGUAGE CPP #-}\n{-# OPTIONS_GHC -optP-includeflags.h #-}\nmodule Test where\n\
                data T = Kept\n#ifndef GHC_ONLY\n  | Gone\n#endif\nwrong :: Int\nwrong = 'x'\nt :: T\nt = _\n";
    let project = Project::new(&[("Test.hs", text), ("flags.h", "#define GHC_ONLY\n")]);
    let plain = project.holes(&["fill", "Test.hs", "--max", "2"]).remove(0);
    assert!(each(&plain["fills"], "expr").contains(&"Gone"));
    let verified = project.holes(&["fill", "Test.hs", "--max", "2", "--verify"]).remove(0);
    assert_eq!(each(&verified["fills"], "expr"), ["Kept"]);
    assert_eq!(each(&verified["fills"], "checked"), ["ghc"]);

    let mut client = project.serve(json!({"trusted": true, "verify": true, "maxFills": 2}));
    client.open(&project.uri("Test.hs"), text);
    eventually("the editor's fills are verified", || {
        let fills = settled_fills(&mut client, &at_hole(&project.uri("Test.hs"), text));
        each(&fills, "expr") == ["Kept"] && fills[0]["checked"] == "ghc"
    });
}

#[test]
#[cfg(unix)]
fn examples_and_ghc_leave_no_file_behind() {
    let text = "module Test where\n-- >>> f 1 2\n-- 2\nf :: a -> a -> a\nf x y = _\n";
    let (project, scratch) = (Project::new(&[("Test.hs", text)]), tempfile::tempdir().unwrap());
    let mut command = project.command();
    command.args(["fill", "Test.hs", "--examples", "--verify", "--budget", "60"]);
    let output = command.env("TMPDIR", scratch.path()).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("passes the examples"), "{output:?}");
    assert_eq!(std::fs::read_dir(scratch.path()).unwrap().count(), 0);
}

#[test]
fn examples_choose_among_fills_of_one_type() {
    let text =
        "module Test where\n-- >>> f 2 \"abcde\"\n-- \"cde\"\nf :: Int -> [a] -> [a]\nf n xs = _\n";
    let project = Project::new(&[("Test.hs", text)]);
    let fill =
        project.holes(&["fill", "Test.hs", "--examples", "--budget", "60"])[0]["fills"][0].clone();
    assert_eq!((&fill["expr"], &fill["checked"]), (&json!("drop n xs"), &json!("examples")));

    let query = ["query", "[a] -> [a]", "--example", "[1, 2, 3] -> [3, 2, 1]", "--budget", "60"];
    assert_eq!(project.holes(&query)[0]["fills"][0]["expr"], "reverse");
}

#[test]
fn fills_that_pass_the_examples_and_behave_alike_share_a_row() {
    let text = "module Test where\n-- >>> f (Just 1) (Just 2)\n-- Just 1\n\
                -- >>> f Nothing (Just 2)\n-- Just 2\n\
                f :: Maybe a -> Maybe a -> Maybe a\nf a b = _\n";
    let project = Project::new(&[("Test.hs", text)]);
    let hole = project.holes(&["fill", "Test.hs", "--examples", "--budget", "60"]).remove(0);
    let spellings = ["a <|> b", "maybe b Just a"];
    let fills = each(&hole["fills"], "expr");
    assert_eq!(fills.iter().filter(|it| spellings.contains(&&it[..])).count(), 1, "{fills:?}");
}

#[test]
fn a_query_without_a_type_takes_one_from_its_examples() {
    let project = Project::new(&[]);
    let first =
        |example| project.holes(&["query", "--example", example, "--budget", "200"])[0].clone();
    let hole = first("[2, 3, 1] -> [1, 3, 2]");
    assert_eq!(
        (&hole["type"], &hole["fills"][0]["expr"]),
        (&json!("[a] -> [a]"), &json!("reverse"))
    );
    assert_eq!(first("\"a b\" -> [\"a\", \"b\"]")["fills"][0]["expr"], "words");
}

#[test]
fn write_leaves_a_hole_whose_examples_cannot_run() {
    let text = "module Test where\n-- >>> f nope\n-- 1\nf :: Int -> Int\nf n = _\n";
    let project = Project::new(&[("Test.hs", text)]);
    let output = project.run(&["fill", "Test.hs", "--examples", "--write", "--budget", "60"]);
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(message.contains("were not run") && message.contains("filled 0 of 1"), "{message}");
    assert_eq!(project.read("Test.hs"), text);
}

#[test]
fn a_query_finds_common_types_and_takes_imports() {
    let project = Project::new(&[]);
    let finds = |arguments: &[&str], name: &str| {
        let hole = project.holes(arguments).remove(0);
        assert!(each(&hole["fills"], "expr").iter().any(|expr| expr.contains(name)), "{hole}");
    };
    finds(&["query", "Ord k => k -> Map k v -> Maybe v"], "lookup");
    finds(&["query", "TVar a -> STM a", "--import", "Control.Concurrent.STM"], "readTVar");
    let of_base = project.holes(&["query", "[Maybe a] -> [a]"]).remove(0);
    let mut fills = of_base["fills"].as_array().unwrap().iter();
    let named = fills.find(|it| it["expr"] == "catMaybes").unwrap();
    assert!(named["edits"].to_string().contains("import Data.Maybe"), "{named}");
    assert!(!project.holes(&["query", "IO String"])[0]["fills"].to_string().contains("query'"));
}

#[test]
fn doctor_says_how_to_get_a_missing_dependency() {
    let cabal = "name: p\nversion: 1\nlibrary\n  build-depends: base, no-such-package";
    let report = Project::new(&[("p.cabal", cabal)]).run(&["doctor"]).stdout;
    let report = String::from_utf8_lossy(&report);
    for line in
        ["ok    ghc", "ok    package   p-1", "not installed: no-such-package", "cabal build"]
    {
        assert!(report.contains(line), "{report}");
    }
}

#[test]
fn a_recursive_answer_to_a_query_stands_alone() {
    // No library function swaps neighbours.
    let examples = [
        "[] -> []",
        "[1] -> [1]",
        "[1,2] -> [2,1]",
        "[1,2,3] -> [2,1,3]",
        "[1,2,3,4] -> [2,1,4,3]",
    ];
    let mut arguments = vec!["query", "[a] -> [a]", "--budget", "100"];
    arguments.extend(examples.iter().flat_map(|example| ["--example", example]));
    let project = Project::new(&[]);
    let hole = project.holes(&arguments).remove(0);
    let fill = hole["fills"][0]["expr"].as_str().unwrap();
    assert!(fill.starts_with("let "), "{fill}");
    let indented = fill.replace('\n', "\n  ");
    project.assert_compile(&[format!("module Test where\nf :: [a] -> [a]\nf =\n  {indented}\n")]);
}
