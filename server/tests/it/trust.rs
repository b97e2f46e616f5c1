//! Without trust, nothing that the workspace controls is run. Each trap leaves a file in `sprung`.

use std::fs;

use serde_json::json;

use crate::support::*;

/// A package with every way to run code that GHC, cabal and stack offer.
fn trapped() -> (Project, String) {
    let project = Project::new(&[("sprung/.keep", "")]);
    let mark = |name: &str| project.path("sprung").join(name).display().to_string();
    let write = |name: &str| format!("writeFile \"{}\" \"\"", mark(name));
    for program in ["ghc", "ghc-9.0.2", "ghc-pkg", "cabal", "stack", "hpack"] {
        project.script(program, &format!("touch '{}'", mark(program)));
    }
    project.script("filter", &format!("touch '{}'; cp \"$2\" \"$3\"", mark("pgmF")));
    project.write(".ghci", write("ghci"));
    project.write(".ghc.environment.x86_64-linux-9.0.2", "package-id no-such-package");
    project.write("Setup.hs", format!("main = {}", write("setup")));
    project.write(
        "Plugin.hs",
        format!(
            "{{-# LANGUAGE TemplateHaskell #-}}\nmodule Plugin where\n\
        import Language.Haskell.TH\nrunIO ({}) >> pure []\n",
            write("plugin")
        ),
    );
    project.write(
        "Plugged.hs",
        "{-# OPTIONS_GHC -fplugin=Plugin #-}\nmodule Plugged where\nx :: ()\nx = _\n",
    );
    project.write("cabal.project", "packages: .\nwith-compiler: ./ghc");
    project.write("cabal.project.local", "with-compiler: ghc-9.0.2");
    project.write(
        "app.cabal",
        "name: app\nbuild-type: Custom\nlibrary\n  exposed-modules: App Plugin Plugged\n  \
         build-depends: base, stm, template-haskell\n  default-language: Haskell2010",
    );
    let text = format!(
        "{{-# LANGUAGE TemplateHaskell #-}}\n{{-# OPTIONS_GHC -F -pgmF ./filter #-}}\nmodule App where\n\
         import Control.Monad.STM\nimport Language.Haskell.TH (runIO)\nimport System.IO.Unsafe\n\
         runIO ({}) >> pure []\n-- >>> unsafePerformIO ({}) `seq` f not True\n-- False\n\
         f :: (a -> b) -> a -> b\nf g x = _\n",
        write("splice"),
        write("doctest")
    );
    project.write("App.hs", &text);
    (project, text)
}

fn sprung(project: &Project) -> Vec<String> {
    let files = fs::read_dir(project.path("sprung")).unwrap();
    let mut names: Vec<_> =
        files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names.split_off(1)
}

#[test]
fn only_verify_and_examples_run_the_workspaces_code() {
    let (project, text) = trapped();
    let path = format!(".::{}", std::env::var("PATH").unwrap());
    let command = || {
        let mut command = project.command();
        command.env("PATH", &path);
        command
    };
    let risky = json!({"verify": true, "examples": true, "ghc": project.path("ghc"), "budget": 60});
    let mut client = Client::start(command(), project.handshake(risky.clone())).0;
    let mut forged = risky;
    forged["trusted"] = json!(true);
    client.notify("workspace/didChangeConfiguration", json!({"settings": {"inhabit": forged}}));
    for name in ["App.hs", "Plugged.hs"] {
        client.open(&project.uri(name), &project.read(name));
        settled_fills(&mut client, &at_hole(&project.uri(name), &project.read(name)));
        holes_of(command().args(["fill", name]));
    }
    assert!(command().arg("doctor").output().unwrap().status.success());
    let fills = settled_fills(&mut client, &at_hole(&project.uri("App.hs"), &text));
    assert_eq!((&fills[0]["expr"], &fills[0]["checked"]), (&json!("g x"), &json!("types")));
    assert!(fills[0]["shows"].is_null());
    assert_eq!(sprung(&project), [""; 0]);

    // The traps do work, and even trust reads no `.ghci` and takes no `ghc` from the workspace.
    holes_of(project.command().args([
        "fill",
        "App.hs",
        "--verify",
        "--examples",
        "--budget",
        "60",
    ]));
    assert_eq!(sprung(&project), ["doctest", "pgmF", "splice"]);
}

#[test]
fn no_project_file_can_have_a_preprocessor_or_a_compiler_run() {
    let project = Project::new(&[("sprung/.keep", "")]);
    let trap = |name: &str| {
        project.script(name, &format!("touch '{}/it'", project.path("sprung").display()))
    };
    let ghc = trap("programs/linux/ghc-9.0.2/bin/ghc");
    let stack =
        format!("compiler: ghc-9.0.2\nlocal-programs-path: {}", project.path("programs").display());
    project.write("stack.yaml", stack);
    project.write(
        "package.yaml",
        format!("library:\n  source-dirs: .\n  ghc-options: -F -pgmF {ghc}"),
    );
    project
        .write("Native.hsc", "module Native where\n#include \"native.h\"\nn :: Int\nn = #const N");
    project.write("App.hs", "module App where\nimport Native\nm :: Int\nm = _\n");
    let script =
        format!("{{- cabal:\n-}}\n{{- project:\nwith-compiler: {ghc}\n-}}\nimport X\nx = _\n");
    project.write("script.hs", script);
    ["hsc2hs", "alex", "happy"].into_iter().for_each(|name| drop(trap(name)));
    for arguments in [&["fill", "App.hs"][..], &["fill", "script.hs"], &["doctor"]] {
        assert!(project.run(arguments).status.success());
    }
    assert_eq!(sprung(&project), [""; 0]);
}

#[test]
fn a_files_name_is_never_an_option_or_a_command() {
    let name = "-e \"x\" $(touch sprung)\n:!touch sprung\n.hs";
    let project = Project::new(&[(name, "module Test where\nf :: a -> a\nf x = _\n")]);
    let holes = project.holes(&["fill", "--verify", &format!("./{name}")]);
    assert_eq!(holes[0]["fills"][0]["checked"], "ghc");
    assert!(!project.path("sprung").exists());
}
