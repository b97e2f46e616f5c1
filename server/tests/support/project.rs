//! A scratch folder, and the binary run in it.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::{Value, json};
use tempfile::TempDir;
use tower_lsp_server::ls_types::Uri;

use super::Client;

/// A folder of files, with a cache of its own beside it.
pub struct Project {
    scratch: TempDir,
}

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let project = Self { scratch: tempfile::tempdir().unwrap() };
        fs::create_dir(project.path("")).unwrap();
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    /// The folder's name has a space and an accent, as people's do.
    pub fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join("my café").join(name)
    }

    pub fn cache(&self) -> PathBuf {
        self.scratch.path().join("cache")
    }

    pub fn uri(&self, name: &str) -> String {
        Uri::from_file_path(self.path(name)).unwrap().to_string()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    #[cfg(unix)]
    pub fn script(&self, name: &str, body: &str) -> String {
        use std::os::unix::fs::PermissionsExt;
        self.write(name, format!("#!/bin/sh\n{body}\n"));
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
        self.path(name).to_str().unwrap().to_owned()
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_inhabit"));
        command
            .current_dir(self.path(""))
            .env("INHABIT_CACHE", self.cache())
            .env("INHABIT_LOG", "warn");
        command
    }

    /// The binary, started by a shell that first runs `limits`.
    pub fn limited(&self, limits: &str) -> Command {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("{limits}; exec \"$0\" \"$@\""), env!("CARGO_BIN_EXE_inhabit")]);
        shell.current_dir(self.path("")).env("INHABIT_CACHE", self.cache());
        shell
    }

    pub fn run(&self, arguments: &[&str]) -> Output {
        self.command().args(arguments).output().unwrap()
    }

    /// The holes that a call with `--json` reports.
    pub fn holes(&self, arguments: &[&str]) -> Vec<Value> {
        holes_of(self.command().args(arguments))
    }

    /// A server for a client that can do what VS Code can, with these start-up options.
    pub fn serve(&self, options: Value) -> Client {
        Client::start(self.command(), self.handshake(options)).0
    }

    /// Unless `options` set a budget, it is long enough for a slow machine.
    pub fn handshake(&self, mut options: Value) -> Value {
        if options["budget"].is_null() {
            options["budget"] = json!(100);
        }
        let kinds = json!({"codeActionKind": {"valueSet": ["quickfix", "refactor"]}});
        let capabilities = json!({
            "textDocument": {
                "codeAction": {"codeActionLiteralSupport": kinds},
                "completion": {"completionItem": {"snippetSupport": true}},
                "hover": {"contentFormat": ["markdown"]},
            },
            "workspace": {"workspaceEdit": {"documentChanges": true}},
            "window": {"workDoneProgress": true},
        });
        let folders = json!([{"uri": self.uri(""), "name": "project"}]);
        json!({"capabilities": capabilities, "workspaceFolders": folders, "initializationOptions": options})
    }

    /// Asserts that GHC accepts each text, which has a header `module Test`. Holes may remain.
    pub fn assert_compile(&self, texts: &[String]) {
        let folder = tempfile::tempdir().unwrap();
        let mut ghc = Command::new("ghc");
        ghc.args(["-fno-code", "-w", "-v0", "-fdefer-typed-holes", "-fno-show-valid-hole-fits"]);
        for (index, text) in texts.iter().enumerate() {
            let file = folder.path().join(format!("Test{index}.hs"));
            fs::write(&file, text.replacen("module Test", &format!("module Test{index}"), 1))
                .unwrap();
            ghc.arg(file);
        }
        let output = ghc.current_dir(self.path("")).env("LC_ALL", "C.UTF-8").output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
}

pub fn holes_of(command: &mut Command) -> Vec<Value> {
    let output = command.arg("--json").output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let mut report: Value = serde_json::from_slice(&output.stdout).unwrap();
    std::mem::take(report["holes"].as_array_mut().unwrap())
}
