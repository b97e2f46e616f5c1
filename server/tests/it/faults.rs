//! Faults stay small, and limits are named.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::packages::{STM, stm_package, uses_stm};
use crate::protocol::Searching;
use crate::support::*;

#[test]
fn no_child_outlives_a_killed_server() {
    let mut searching = Searching::start();
    let children = searching.children();
    searching.client.process.kill().unwrap();
    eventually("its children end", || processes(None).iter().all(|id| !children.contains(id)));
}

#[test]
fn a_broken_ghc_costs_only_its_own_features() {
    for fault in ["echo nonsense", "kill -9 $$", "ghc \"$@\" | head -c 900", "echo no >&2; exit 1"]
    {
        let project = stm_package();
        let ghc =
            project.script("broken", &format!("[ \"$1\" = --info ] && exec ghc --info\n{fault}"));
        let output = project.run(&["fill", "App.hs", "--ghc", &ghc, "--at", "7:12", "--verify"]);
        let [fills, warnings] =
            [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
        assert!(output.status.success() && fills.contains("1. g x\n"), "{fault}: {output:?}");
        assert!(
            warnings.contains("cannot index") && warnings.contains("not verified"),
            "{warnings}"
        );
    }
}

#[test]
fn a_ghc_that_is_missing_or_hangs_leaves_the_built_in_index() {
    let project = stm_package();
    for ghc in ["/no/such/ghc".to_owned(), project.script("hanging", "sleep 600")] {
        let mut client = project.serve(json!({"trusted": true, "ghc": ghc, "budget": 60}));
        client.open(&project.uri("App.hs"), STM);
        assert_eq!(
            settled_fills(&mut client, &at_hole(&project.uri("App.hs"), STM))[0]["expr"],
            "g x"
        );
    }
}

fn damage(folder: &Path) -> usize {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let damage_one = |path: std::path::PathBuf| match fs::read(&path) {
        Ok(bytes) => fs::write(&path, &bytes[..bytes.len() / 2]).map(|()| 1).unwrap(),
        Err(_) => damage(&path),
    };
    entries.map(damage_one).sum()
}

#[test]
fn a_shared_damaged_or_unwritable_cache_loses_nothing() {
    let project = stm_package();
    let fills = |command: &mut Command| {
        assert!(uses_stm(&holes_of(command.args(["fill", "App.hs"]))[0]["fills"]));
    };
    std::thread::scope(|scope| {
        (0..2).for_each(|_| drop(scope.spawn(|| fills(&mut project.command()))))
    });
    assert!(damage(&project.cache()) > 1);
    fills(&mut project.command());
    fills(project.command().env("INHABIT_CACHE", project.path("App.hs")));
}

/// The binary, started by a shell that first runs `limits`.
fn under(project: &Project, limits: &str) -> Command {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{limits}; exec \"$0\" \"$@\""), env!("CARGO_BIN_EXE_inhabit")]);
    shell.current_dir(project.path("")).env("INHABIT_CACHE", project.cache());
    shell
}

#[test]
fn a_full_disk_leaves_the_file_as_it_was() {
    let project = stm_package();
    let mut full = under(&project, "trap '' XFSZ; ulimit -f 0");
    let output = full.args(["fill", "App.hs", "--write"]).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("tryReadTQueue queue"), "{output:?}");
    assert!(String::from_utf8_lossy(&output.stderr).contains("App.hs is left as it was"));
    assert_eq!(project.read("App.hs"), STM);
    assert_eq!(fs::read_dir(project.path("")).unwrap().count(), 2);
}

/// Each runs with a gigabyte of memory and a minute of processor time at most.
#[test]
fn each_limit_is_named() {
    let easy = "easy :: (a -> b) -> a -> b\neasy g x = _\n";
    let nested = format!("deep = {}1{}\n", "(".repeat(100_000), ")".repeat(100_000));
    let chained = format!("long = 1{}\n", " + 1".repeat(100_000));
    let holes: String = (0..600).map(|n| format!("h{n} :: ()\nh{n} = _\n")).collect();
    let large = "-- a comment\n".repeat(700_000);
    for (text, limit) in
        [(nested, "1000"), (chained, "1000"), (holes, "500 holes"), (large, "8 MB")]
    {
        let project = Project::new(&[("Test.hs", &format!("{easy}{text}"))]);
        let mut capped = under(&project, "ulimit -d 1000000; ulimit -t 60");
        let output =
            capped.args(["fill", "Test.hs", "--at", "2:12", "--budget", "30"]).output().unwrap();
        let [fills, message] =
            [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
        assert!(message.contains(limit) && message.contains("limit"), "{limit}: {output:?}");
        assert_eq!(fills.contains("1. g x"), limit != "8 MB", "{limit}: {output:?}");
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
