//! What splices declare, from a module's last build and from GHC.

mod support;

use std::fs;
use std::process::Command;
use std::sync::Arc;

use inhabit_ide::{Analysis, Workspace};
use inhabit_toolchain::GhcChoice;
use support::read;
use tempfile::TempDir;

/// Its splice leaves a file behind, to show that it has run.
const MODEL: &str = "{-# LANGUAGE TemplateHaskell, TypeFamilies #-}\nmodule Model where\n\
    import Language.Haskell.TH\ndata Pet = Cat | Dog\ndata family Key a\nearly :: Pet -> String\n\
    early pet = \"\"\ndo\n  runIO (writeFile \"ran\" \"\")\n  \
    [d| { data Owner = Owner { ownerAge :: Int }; newtype instance Key Pet = PetKey Int\n      \
    ; instance Show Pet where { show _ = \"pet\" }; firstOwner :: Owner; firstOwner = Owner 1 } |]\n\
    legs :: Pet -> Int\nlegs _ = 4\n";
const HOLE: &str = "f :: Pet -> Key Pet -> String\nf pet key = _\n";
const FILLS: [&str; 3] =
    ["show pet", "show (ownerAge firstOwner)", "case key of PetKey n -> show n"];

struct Folder {
    root: TempDir,
    workspace: Workspace,
}

impl Folder {
    fn new() -> Self {
        let workspace = Workspace::waiting(GhcChoice::default());
        let folder = Self { root: tempfile::tempdir().unwrap(), workspace };
        fs::write(folder.root.path().join("Model.hs"), MODEL).unwrap();
        folder
    }

    fn build(&self) {
        let mut ghc = Command::new("ghc");
        ghc.current_dir(&self.root).args(["-package-env=-", "-v0", "-c", "Model.hs"]);
        assert!(ghc.status().unwrap().success());
        fs::remove_file(self.root.path().join("ran")).unwrap();
    }

    fn has_run(&self) -> bool {
        self.root.path().join("ran").exists()
    }

    fn analyse(&self, file: &str, text: &str) -> Arc<Analysis> {
        self.workspace.analyse(&self.root.path().join(file), text).unwrap()
    }
}

fn accepts(analysis: &Analysis, source: &str) -> bool {
    let hole = &analysis.checked.holes[0];
    let is_offered = |part: &inhabit_types::Expr| match part {
        inhabit_types::Expr::Global(name) => hole.goal.has_in_scope(*name),
        _ => true,
    };
    read::try_fill(hole, source)
        .is_some_and(|fill| hole.goal.accepts(&fill) && !fill.any(&|part| !is_offered(part)))
}

fn warning(analysis: &Analysis) -> &str {
    analysis.checked.problems.first().map_or("", |problem| &problem.message)
}

#[test]
fn the_last_build_shows_what_a_splice_declares() {
    let (folder, text) = (Folder::new(), format!("{MODEL}{HOLE}"));
    let before = folder.analyse("Model.hs", &text);
    assert_eq!(FILLS.map(|fill| accepts(&before, fill)), [false; 3]);
    assert!(warning(&before).contains("unknown until the module is built"));

    folder.build();
    let after = folder.analyse("Model.hs", &text);
    assert_eq!(FILLS.map(|fill| accepts(&after, fill)), [true; 3]);
    assert!(warning(&after).contains("may be out of date"));
    assert!(!folder.has_run());
}

#[test]
fn a_module_above_sees_it_too() {
    let (folder, text) = (Folder::new(), format!("module App where\nimport Model\n{HOLE}"));
    assert!(!accepts(&folder.analyse("App.hs", &text), FILLS[0]));
    folder.build();
    let analysis = folder.analyse("App.hs", &text);
    assert_eq!(FILLS.map(|fill| accepts(&analysis, fill)), [true; 3]);
    assert!(!folder.has_run());
}

#[test]
fn what_was_deleted_since_or_comes_later_is_not_offered() {
    let folder = Folder::new();
    folder.build();
    let text = format!("{MODEL}{HOLE}").replace("legs", "paws").replace(" | Dog", "");
    let analysis = folder.analyse("Model.hs", &text);
    assert!(accepts(&analysis, "show (paws Cat)"));
    assert!(!accepts(&analysis, "show (legs Cat)") && !accepts(&analysis, "show Dog"));

    let above = folder.analyse("Model.hs", &MODEL.replace("early pet = \"\"", "early pet = _"));
    assert!(!accepts(&above, FILLS[0]) && !accepts(&above, FILLS[1]));
}

#[test]
fn with_trust_ghc_runs_the_splices() {
    let folder = Folder::new();
    folder.workspace.toolchain.set_trust(true);
    let text = format!("{MODEL}{HOLE}").replace("Model where", "Model (f) where");
    let analysis = folder.analyse("Model.hs", &text);
    assert_eq!(FILLS.map(|fill| accepts(&analysis, fill)), [true; 3]);
    assert_eq!(warning(&analysis), "");
    assert!(folder.has_run());
}
