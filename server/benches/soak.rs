//! Types modules in key by key, with requests and cancels between. It fails if a request goes
//! unanswered, if the texts drift apart, or if memory keeps growing.
//!
//!     cargo bench -p inhabit --bench soak -- [EDITS] [FILE.hs…]

#[path = "../tests/support/mod.rs"]
mod support;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use support::*;

const PROBE: &str = "\n-}\nprobe :: a -> a\nprobe x = _\n";

fn haskell_files(folder: &Path, files: &mut Vec<PathBuf>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            haskell_files(&path, files);
        } else if path.extension().is_some_and(|extension| extension == "hs") {
            files.push(path);
        }
    }
}

struct Typist {
    client: Client,
    uri: String,
    text: String,
    edits: usize,
    random: Random,
    latencies: Vec<Duration>,
    abandoned: usize,
}

impl Typist {
    fn replace_end(&mut self, from: usize, new: &str) {
        let range = json!({"start": position(&self.text, from), "end": position(&self.text, self.text.len())});
        self.edits += 1;
        self.client.change(&self.uri, self.edits + 1, json!({"range": range, "text": new}));
        self.text.replace_range(from.., new);
    }

    /// Types a hole, asks about it, and deletes it. Half the requests are cancelled or typed over.
    fn try_hole(&mut self) {
        let end = self.text.len();
        self.replace_end(end, "_");
        let methods = ["textDocument/codeAction", "textDocument/completion", "textDocument/hover"];
        let mut place = at(&self.uri, &self.text, end);
        place["context"]["triggerKind"] = json!(2);
        let (start, fate) = (Instant::now(), self.random.below(4));
        let id = self.client.request(methods[self.random.below(3)], place);
        match fate {
            0 => self.client.cancel(id),
            1 => self.replace_end(end, ""),
            _ => {}
        }
        let response = self.client.response(id);
        let was_abandoned =
            fate < 2 && [json!(-32800), json!(-32801)].contains(&response["error"]["code"]);
        assert!(response.get("error").is_none() || was_abandoned, "{response}");
        if fate < 2 {
            self.abandoned += 1;
        } else {
            self.latencies.push(start.elapsed());
        }
        if fate != 1 {
            self.replace_end(end, "");
        }
        self.client.backlog.clear();
    }

    /// The server has no way to show its text, so it has to agree on every hole, down to a last
    /// one, with a copy that is sent whole.
    fn check_text(&mut self) {
        let end = self.text.len();
        self.replace_end(end, PROBE);
        let copy = self.uri.replace(".hs", "-copy.hs");
        self.client.open(&copy, &self.text);
        let [typed, whole] = [&self.uri, &copy].map(|uri| {
            let mut holes = self.client.ask("inhabit/holes", json!({"textDocument": {"uri": uri}}));
            holes
                .as_array_mut()
                .unwrap()
                .iter_mut()
                .map(|hole| hole["range"].take())
                .collect::<Value>()
        });
        assert_eq!(typed, whole, "the texts differ after {} edits", self.edits);
        self.client.notify("textDocument/didClose", json!({"textDocument": {"uri": copy}}));
        self.replace_end(end, "");
    }
}

fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).filter(|it| it != "--bench").collect();
    let wanted =
        arguments.first().map_or(100_000, |count| count.parse().expect("a number of edits"));
    let mut files: Vec<_> = arguments.iter().skip(1).map(PathBuf::from).collect();
    if files.is_empty() {
        haskell_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../testdata"), &mut files);
        files.sort();
    }
    let project = Project::new(&[]);
    let mut typist = Typist {
        client: project.serve(Value::Null),
        uri: String::new(),
        text: String::new(),
        edits: 0,
        random: Random(1),
        latencies: Vec::new(),
        abandoned: 0,
    };
    let mut resident = Vec::new();
    'typing: for file in files.iter().cycle() {
        let path = file.canonicalize().unwrap();
        let uri = tower_lsp_server::ls_types::Uri::from_file_path(&path).unwrap();
        (typist.uri, typist.text) = (uri.to_string(), String::new());
        typist.client.open(&typist.uri, "");
        for key in fs::read_to_string(&path).unwrap().chars() {
            typist.replace_end(typist.text.len(), key.encode_utf8(&mut [0; 4]));
            if typist.text.ends_with(" = ") && typist.random.below(2) == 0 {
                typist.try_hole();
                resident.push(memory(&typist.client, "VmRSS:"));
            }
            if typist.edits >= wanted {
                typist.check_text();
                break 'typing;
            }
        }
        typist.check_text();
        typist.client.notify("textDocument/didClose", json!({"textDocument": {"uri": typist.uri}}));
    }

    let Typist { client, edits, mut latencies, abandoned, .. } = typist;
    latencies.sort();
    let percentile = |percent: usize| latencies[(latencies.len() - 1) * percent / 100];
    println!(
        "{edits} edits; {} requests answered, {abandoned} of them cancelled or typed over",
        latencies.len() + abandoned
    );
    println!("latency: median {:.1?}, 99th percentile {:.1?}", percentile(50), percentile(99));
    let median = |samples: &[f64]| {
        let mut samples = samples.to_vec();
        samples.sort_by(f64::total_cmp);
        samples[samples.len() / 2]
    };
    let quarters: Vec<_> = resident.chunks(resident.len().div_ceil(4)).map(median).collect();
    println!(
        "memory: peak {:.0} MB; median by quarter {quarters:.0?} MB",
        memory(&client, "VmHWM:")
    );
    assert!(quarters[quarters.len() - 1] <= 1.25 * quarters[1] + 50.0, "memory does not level off");
}
