//! Past a limit, the refusal names it. Below them, large inputs get their fills.

use serde_json::{Value, json};

use crate::support::*;

/// Each runs with a gigabyte of memory and a minute of processor time at most.
#[test]
fn each_limit_is_named() {
    let easy = "easy :: (a -> b) -> a -> b\neasy g x = _\n";
    let nested = format!("deep = {}1{}\n", "(".repeat(100_000), ")".repeat(100_000));
    let chained = format!("long = 1{}\n", " + 1".repeat(100_000));
    let holes: String = (0..600).map(|n| format!("h{n} :: ()\nh{n} = _\n")).collect();
    let large = "-- a comment\n".repeat(700_000);
    for (text, limit) in
        [(nested, "100 deep"), (chained, "1000"), (holes, "500 holes"), (large, "8 MB")]
    {
        let project = Project::new(&[("Test.hs", &format!("{easy}{text}"))]);
        let mut capped = project.limited("ulimit -d 1000000; ulimit -t 60");
        let output =
            capped.args(["fill", "Test.hs", "--at", "2:12", "--budget", "30"]).output().unwrap();
        let [fills, message] =
            [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
        assert!(message.contains(limit) && message.contains("limit"), "{limit}: {output:?}");
        assert_eq!(fills.contains("1. g x"), limit != "8 MB", "{limit}: {output:?}");
    }
}

#[test]
fn a_type_that_doubles_with_each_let_meets_the_limit_on_types() {
    let lets: String = (1..40).map(|n| format!("a{n} = (a{0}, a{0}); ", n - 1)).collect();
    let text = format!("f a0 = let {lets} in a39 `asTypeOf` _\n");
    let project = Project::new(&[("Test.hs", &text)]);
    let output =
        project.limited("ulimit -d 1000000; ulimit -t 60").args(["fill", "Test.hs"]).output();
    let shown = String::from_utf8(output.unwrap().stdout).unwrap();
    assert!(shown.contains("the limit of 2000 parts"), "{shown}");
}

#[test]
fn code_that_is_long_in_any_one_way_gets_its_fills() {
    for (name, text) in shaped_modules(2_000) {
        let project = Project::new(&[("Large.hs", &text)]);
        let mut capped = project.limited("ulimit -d 1000000; ulimit -t 60");
        let holes = holes_of(capped.args(["fill", "Large.hs", "--ghc", "off", "--budget", "30"]));
        assert!(holes[0]["fills"][0].is_object(), "{name}: {holes:?}");
    }
}

#[test]
fn the_server_names_the_limit_on_size_and_goes_on() {
    let project = Project::new(&[]);
    let (mut client, uri) = (project.serve(Value::Null), project.uri("Test.hs"));
    let (padding, small) = ("-- a comment\n".repeat(700_000), "f :: a -> a\nf x = _\n");
    client.open(&uri, &format!("{small}{padding}"));
    let id = client.request("inhabit/fills", at_hole(&uri, small));
    assert!(client.response(id)["error"]["message"].to_string().contains("8 MB"));
    client.change(&uri, 2, json!({"text": small}));
    assert_eq!(settled_fills(&mut client, &at_hole(&uri, small))[0]["expr"], "x");
}

#[test]
fn a_module_that_imports_all_of_lens_gets_its_fills() {
    let text = testdata("Lenses.hs").replace("module Lenses", "module Test");
    let project = Project::new(&[("Test.hs", &text)]);
    let hole = project.holes(&["fill", "Test.hs", "--budget", "100"]).remove(0);
    assert!(each(&hole["fills"], "expr").iter().any(|it| it.contains("age")), "{hole}");
    let fills = hole["fills"].as_array().unwrap().iter();
    project.assert_compile(&fills.map(|fill| apply(&text, &fill["edits"])).collect::<Vec<_>>());
}

#[test]
fn a_view_needs_no_asks_in_a_reader() {
    let text = "module Test where\nimport Control.Lens\nimport Control.Monad.Reader\n\
                data Pool = Pool Int\nsize :: Lens' Pool Int\nsize f (Pool n) = Pool <$> f n\n\
                askSize :: Reader Pool Int\naskSize = _view\n";
    let project = Project::new(&[("Test.hs", text)]);
    let hole = project.holes(&["fill", "Test.hs", "--budget", "100"]).remove(0);
    let fills = each(&hole["fills"], "expr");
    assert!(fills.contains(&"view size"), "{hole}");
    assert!(!fills.contains(&"asks (view size)"), "{hole}");
}
