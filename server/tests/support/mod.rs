//! What the tests and benchmarks of the binary share.
#![allow(dead_code, reason = "each test and benchmark uses a part")]

mod client;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::{Duration, Instant};

pub use client::Client;
use serde_json::{Value, json};
use tempfile::TempDir;
use tower_lsp_server::ls_types::Uri;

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

    pub fn handshake(&self, options: Value) -> Value {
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

pub fn testdata(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../testdata").join(name))
        .unwrap()
}

/// The field `name` of each item of `list`.
pub fn each<'a>(list: &'a Value, name: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|item| item[name].as_str().unwrap()).collect()
}

/// The UTF-16 position of `offset`.
pub fn position(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({"line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count()})
}

fn offset(text: &str, position: &Value) -> usize {
    let number = |name: &str| position[name].as_u64().unwrap() as usize;
    let start: usize = text.split_inclusive('\n').take(number("line")).map(str::len).sum();
    let mut units = 0;
    let before = text[start..].chars().take_while(|c| {
        units += c.len_utf16();
        units <= number("character")
    });
    start + before.map(char::len_utf8).sum::<usize>()
}

/// Applies a list of LSP text edits.
pub fn apply(text: &str, edits: &Value) -> String {
    let mut edits: Vec<_> = edits.as_array().unwrap().iter().collect();
    edits.sort_by_key(|edit| offset(text, &edit["range"]["start"]));
    let mut result = text.to_owned();
    for edit in edits.iter().rev() {
        let range = offset(text, &edit["range"]["start"])..offset(text, &edit["range"]["end"]);
        result.replace_range(range, edit["newText"].as_str().unwrap());
    }
    result
}

/// The parameters of a request at the last `_` of `text`.
pub fn at_hole(uri: &str, text: &str) -> Value {
    at(uri, text, text.rfind('_').unwrap())
}

/// Parameters that serve for hover, completion and an invoked code action alike.
pub fn at(uri: &str, text: &str, offset: usize) -> Value {
    let position = position(text, offset);
    json!({
        "textDocument": {"uri": uri},
        "position": position,
        "range": {"start": position, "end": position},
        "context": {"diagnostics": [], "triggerKind": 1},
    })
}

/// Asks until the list of fills is settled, however busy the machine is.
pub fn settled_fills(client: &mut Client, place: &Value) -> Value {
    let mut list = Value::Null;
    eventually("the fills settle", || {
        list = client.ask("inhabit/fills", place.clone());
        list["settled"] == true
    });
    list["fills"].take()
}

pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !holds() {
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// The live processes with this parent, or all of them.
pub fn processes(parent: Option<u32>) -> Vec<u32> {
    let table = Command::new("ps").args(["-e", "-o", "pid=,ppid=,state="]).output().unwrap().stdout;
    let row = |line: &str| {
        let [id, of, state] = line.split_whitespace().collect::<Vec<_>>()[..] else { return None };
        let is_wanted = parent.is_none_or(|parent| of == parent.to_string()) && state != "Z";
        id.parse().ok().filter(|_| is_wanted)
    };
    String::from_utf8_lossy(&table).lines().filter_map(row).collect()
}

/// A module of about `lines` lines of varied declarations, with `holes` holes spread over it.
pub fn large_module(lines: usize, holes: usize) -> String {
    let mut text = "module Large where\n\nimport qualified Data.Map as Map\nimport Data.Maybe\n\
                    import System.FilePath\n"
        .to_owned();
    let sections = lines / 20;
    for n in 0..sections {
        let has_hole = (n + 1) * holes / sections > n * holes / sections;
        let body = if has_hole { "_" } else { "Map.lookup key table" };
        text += &format!(
            "
data Item{n} = Item{n} {{ name{n} :: String, size{n} :: Int }} | Empty{n}
  deriving (Eq, Show)

-- | The sizes of the items below a folder.
total{n} :: FilePath -> [Item{n}] -> Int
total{n} folder items = sum [weigh item | item <- items, item /= Empty{n}]
  where
    weigh item
      | takeDirectory (name{n} item) == folder = size{n} item
      | otherwise = 0

report{n} items = do
  let names = mapMaybe (listToMaybe . name{n}) items
  putStrLn (names ++ show (total{n} \".\" items))

find{n} :: String -> Map.Map String Item{n} -> Maybe Item{n}
find{n} key table =
  {body}

"
        );
    }
    text
}

/// Numbers from a seed, the same on every machine.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }
}

/// A figure of `/proc/PID/status`, in megabytes.
pub fn memory(client: &Client, name: &str) -> f64 {
    let status = fs::read_to_string(format!("/proc/{}/status", client.process.id())).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix(name)).unwrap();
    line.trim().trim_end_matches(" kB").parse::<f64>().unwrap() / 1024.0
}
