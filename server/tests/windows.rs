//! What differs on Windows. These need no GHC, and also run under Wine.
#![cfg(windows)]

mod support;

use std::fs::{self, OpenOptions};
use std::os::windows::fs::OpenOptionsExt;

use serde_json::{Value, json};
use support::*;

const LIBRARY: &str = "module Data.Lib where\r\nuse :: Char -> ()\r\nuse _ = ()\r\n";
const USER: &str = "module User where\r\nimport Data.Lib\r\nx = use _\r\n";
const SWAP: &str = "module Test where\r\ndata E a b = L a | R b\r\n\
                    swap :: E a b -> E b a\r\nswap e = _\r\n";

fn package() -> Project {
    let cabal = "name: p\r\nversion: 1\r\nlibrary\r\n  hs-source-dirs: app, lib/src\r\n  \
                 exposed-modules: User, Data.Lib\r\n  build-depends: base\r\n";
    Project::new(&[("p.cabal", cabal), ("lib/src/Data/Lib.hs", LIBRARY), ("app/User.hs", USER)])
}

fn assert_filled_with_crlf(text: &str) {
    assert!(text.contains("\r\nswap (R "), "{text:?}");
    assert_eq!(text.matches('\n').count(), text.matches("\r\n").count(), "{text:?}");
}

#[test]
fn a_file_finds_its_package_however_its_path_is_written() {
    let project = package();
    let whole = project.path("app\\User.hs").display().to_string();
    let (verbatim, small) = (format!(r"\\?\{whole}"), whole[..1].to_lowercase() + &whole[1..]);
    for path in ["app/User.hs", r".\lib\..\app\User.hs", &whole, &verbatim, &small] {
        assert_eq!(project.holes(&["fill", path, "--budget", "0.1"])[0]["type"], "Char", "{path}");
    }
}

#[test]
fn doctor_shows_plain_paths() {
    let project = package();
    let report = stdout(project.command().arg("doctor"));
    assert!(report.contains(&format!("from {}", project.path("p.cabal").display())), "{report}");
    assert!(report.contains("all found; files read: 2"), "{report}");
}

#[test]
fn writing_keeps_the_line_ends() {
    let project = Project::new(&[("Test.hs", SWAP)]);
    stdout(project.command().args(["fill", "Test.hs", "--write", "--budget", "100"]));
    assert_filled_with_crlf(&project.read("Test.hs"));
}

#[test]
fn an_edit_keeps_the_line_ends() {
    let project = Project::new(&[]);
    let (mut client, uri) = (project.serve(Value::Null), project.uri("Test.hs"));
    client.open(&uri, SWAP);
    let fills = settled_fills(&mut client, &at_hole(&uri, SWAP));
    assert_filled_with_crlf(&apply(SWAP, &fills[0]["edits"]));
}

#[test]
fn a_buffer_counts_for_its_file_in_each_editors_spelling() {
    let project = package();
    let mut client = project.serve(Value::Null);
    let path = |name| project.path(name).display().to_string().replace('\\', "/");
    let as_neovim = |name| format!("file:///{}", path(name).replace(" café", "%20caf%c3%a9"));
    let as_vs_code = |name| {
        let uri = as_neovim(name);
        format!("file:///{}%3A{}", uri[8..9].to_lowercase(), &uri[10..])
    };
    client.open(&as_vs_code("lib/src/Data/Lib.hs"), &LIBRARY.replace("Char", "Bool"));
    for uri in [as_neovim("app/User.hs"), as_vs_code("app/User.hs")] {
        client.open(&uri, USER);
        let holes = client.ask("inhabit/holes", json!({"textDocument": {"uri": uri}}));
        assert_eq!(each(&holes, "type"), ["Bool"], "{uri}");
    }
}

#[test]
fn a_compiler_is_found_with_or_without_exe() {
    let project = Project::new(&[("bin/ghc", "a script for another shell")]);
    // Any program will do, since its refusal of `--info` shows that it ran.
    for name in ["bin/ghc.exe", "bin/ghc-9.6.6.exe"] {
        fs::copy(env!("CARGO_BIN_EXE_inhabit"), project.path(name)).unwrap();
    }
    for ghc in ["", "ghc.exe", "GHC.EXE", "ghc-9.6.6", r"bin\ghc", "bin/ghc-9.6.6", "bin/ghc.exe"] {
        let mut doctor = project.command();
        let report = stdout(doctor.args(["doctor", "--ghc", ghc]).env("PATH", project.path("bin")));
        assert!(report.contains("unexpected argument '--info'"), "{ghc}: {report}");
    }
}

#[test]
fn the_cache_is_in_the_local_application_data() {
    let project = Project::new(&[]);
    let mut doctor = project.command();
    doctor.arg("doctor").env_remove("INHABIT_CACHE").env_remove("XDG_CACHE_HOME");
    let report = stdout(doctor.env("LOCALAPPDATA", project.path("local")));
    assert!(report.contains(&project.path(r"local\inhabit").display().to_string()), "{report}");
}

/// A server whose GHC never answers, and has started a program that holds the file `held` open.
fn with_stuck_compiler(project: &Project) -> Client {
    project.write("ghc.cmd", "@cmd /c forever.cmd\r\n");
    project.write("forever.cmd", "@call :again > held\r\n:again\r\n@goto again\r\n");
    let client = project.serve(json!({"trusted": true, "ghc": project.path("ghc.cmd")}));
    client.open(&project.uri("Test.hs"), SWAP);
    eventually("the compiler's child runs", || project.path("held").exists() && is_held(project));
    client
}

fn is_held(project: &Project) -> bool {
    OpenOptions::new().write(true).share_mode(0).open(project.path("held")).is_err()
}

#[test]
fn children_end_with_the_server() {
    let project = Project::new(&[]);
    let mut client = with_stuck_compiler(&project);
    client.ask("shutdown", Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.process.wait().unwrap().code(), Some(0));
    eventually("the compiler's child has ended", || !is_held(&project));
}

#[test]
fn children_end_when_the_server_is_killed() {
    let project = Project::new(&[]);
    with_stuck_compiler(&project).process.kill().unwrap();
    eventually("the compiler's child has ended", || !is_held(&project));
}
