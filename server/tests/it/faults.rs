//! Faults stay small.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::json;

use crate::cancelling::Searching;
use crate::packages::{STM, stm_package, uses_stm};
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
        let mut client = project.serve(json!({"trusted": true, "ghc": ghc}));
        client.open(&project.uri("App.hs"), STM);
        let list = first_fills(&mut client, &at_hole(&project.uri("App.hs"), STM));
        assert_eq!(list["fills"][0]["expr"], "g x");
    }
}

#[test]
fn hover_names_the_modules_that_are_missing() {
    let project = stm_package();
    let ghc = project.script("broken", "echo nonsense");
    let mut client = project.serve(json!({"trusted": true, "ghc": ghc}));
    client.open(&project.uri("App.hs"), STM);
    let warning = client.expect_call("window/showMessage")["message"].to_string();
    assert!(warning.contains("broken") && warning.contains("not understood"), "{warning}");
    eventually("hover says so", || {
        let hover = client.ask("textDocument/hover", at_hole(&project.uri("App.hs"), STM));
        hover.to_string().contains("Cannot find `Control.Concurrent.STM.TQueue`")
    });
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

#[test]
fn a_full_disk_leaves_the_file_as_it_was() {
    let project = stm_package();
    let mut full = project.limited("trap '' XFSZ; ulimit -f 0");
    let output = full.args(["fill", "App.hs", "--write"]).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("tryReadTQueue queue"), "{output:?}");
    assert!(String::from_utf8_lossy(&output.stderr).contains("App.hs is left as it was"));
    assert_eq!(project.read("App.hs"), STM);
    assert_eq!(fs::read_dir(project.path("")).unwrap().count(), 2);
}

#[test]
fn a_project_file_that_cannot_be_read_is_named() {
    let text = "f :: a -> a\nf x = _\n";
    let project = Project::new(&[("package.yaml", "name: [unclosed"), ("Test.hs", text)]);
    let output = project.run(&["fill", "Test.hs"]);
    let [fills, warning] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    assert!(fills.contains("1. x\n") && warning.contains("package.yaml"), "{output:?}");

    let mut client = project.serve(json!({}));
    client.open(&project.uri("Test.hs"), text);
    assert!(client.expect_call("window/showMessage").to_string().contains("package.yaml"));
}
