//! Synchronising, settings and the life cycle.

use serde_json::{Value, json};

use crate::cancelling::Searching;
use crate::support::*;

const EASY: &str = "module Test where\nf :: (a -> b) -> a -> (String, b)\nf g x = (\"é😀\", _)\n";

#[test]
fn a_cached_search_is_spelled_for_the_new_text() {
    let project = Project::new(&[]);
    let (mut client, uri) = (project.serve(Value::Null), project.uri("Test.hs"));
    client.open(&uri, EASY);
    settled_fills(&mut client, &at_hole(&uri, EASY));
    let start = position(EASY, 0);
    client.change(&uri, 7, json!({"range": {"start": start, "end": start}, "text": "-- a\r\n"}));

    let text = format!("-- a\r\n{EASY}");
    let actions = client.ask("textDocument/codeAction", at_hole(&uri, &text));
    assert_eq!(client.ask("inhabit/text", at_hole(&uri, &text)), text);
    let change = &actions[0]["edit"]["documentChanges"][0];
    assert_eq!(change["textDocument"]["version"], 7);
    assert_eq!(apply(&text, &change["edits"]), text.replace('_', "g x"));
}

#[test]
fn positions_count_in_the_agreed_encoding() {
    for (offered, agreed, column) in [
        (json!(["utf-8"]), "utf-8", 19),
        (json!(["utf-8", "utf-16"]), "utf-16", 16),
        (json!(["utf-32"]), "utf-32", 15),
    ] {
        let project = Project::new(&[]);
        let handshake = json!({"capabilities": {"general": {"positionEncodings": offered}}});
        let (mut client, result) = Client::start(project.command(), handshake);
        assert_eq!(result["capabilities"]["positionEncoding"], agreed);
        client.open("untitled:Untitled-1", EASY);
        let start = json!({"line": 2, "character": column});
        let place = json!({"textDocument": {"uri": "untitled:Untitled-1"}, "position": start});
        assert_eq!(settled_fills(&mut client, &place)[0]["edits"][0]["range"]["start"], start);
    }
}

#[test]
fn a_byte_order_mark_in_a_buffer_counts_as_a_column() {
    let (project, text) = (Project::new(&[]), "\u{feff}f x = (_ :: ()) where y = x");
    let (mut client, uri) = (project.serve(Value::Null), project.uri("Test.hs"));
    client.open(&uri, text);
    let fills = settled_fills(&mut client, &at_hole(&uri, text));
    // An import would come before it.
    let in_hole = fills[0]["edits"].as_array().unwrap().last().unwrap();
    assert_eq!(in_hole["range"]["start"], json!({"line": 0, "character": 8}));
}

#[test]
fn settings_are_pulled_and_pushed() {
    let (project, text) = (Project::new(&[]), "f :: [Int] -> Int\nf ns = _");
    let handshake = json!({"capabilities": {"workspace": {"configuration": true}}});
    let (mut client, uri) = (Client::start(project.command(), handshake).0, project.uri("Test.hs"));
    client.open(&uri, text);
    let count =
        |client: &mut Client| each(&settled_fills(client, &at_hole(&uri, text)), "expr").len();
    eventually("the client's setting applies", || count(&mut client) == 2);

    let settings = json!({"settings": {"inhabit": {"maxFills": 3, "budget": "soon"}}});
    client.notify("workspace/didChangeConfiguration", settings);
    assert_eq!(count(&mut client), 3);
    assert!(client.expect_call("window/showMessage")["message"].to_string().contains("`budget`"));
}

#[test]
fn each_folder_has_its_own_modules_and_buffers_come_first() {
    let library = |ty: &str| format!("module Lib where\nuse :: {ty} -> ()\nuse _ = ()");
    let project = Project::new(&[("a/Lib.hs", &library("Int")), ("b/Lib.hs", &library("Char"))]);
    let mut client = project.serve(json!({"ghc": "off"}));
    let added = json!([{"uri": project.uri("b"), "name": "b"}]);
    client.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({"event": {"added": added, "removed": []}}),
    );
    let hole_type = |client: &mut Client, file: &str| {
        client.open(&project.uri(file), "import Lib\nx = use _");
        client.ask("inhabit/holes", json!({"textDocument": {"uri": project.uri(file)}}))[0]["type"]
            .take()
    };
    assert_eq!(hole_type(&mut client, "a/Main.hs"), "Int");
    assert_eq!(hole_type(&mut client, "b/Main.hs"), "Char");
    client.open(&project.uri("b/Lib.hs"), &library("Bool"));
    assert_eq!(hole_type(&mut client, "b/Main.hs"), "Bool");
}

#[test]
fn a_new_project_file_is_picked_up_when_it_is_reported() {
    let project = Project::new(&[
        ("app/app.cabal", "name: app\nlibrary\n  build-depends: base, lib"),
        ("lib/lib.cabal", "name: lib\nlibrary\n  exposed-modules: Lib\n  build-depends: base"),
        ("lib/Lib.hs", "module Lib where\nuse :: Char -> ()\nuse _ = ()"),
    ]);
    let (mut client, uri) = (project.serve(Value::Null), project.uri("app/App.hs"));
    client.open(&uri, "module App where\nimport Lib\nx = use _");
    let document = json!({"textDocument": {"uri": uri}});
    assert_ne!(client.ask("inhabit/holes", document.clone())[0]["type"], "Char");
    project.write("cabal.project", "packages: */");
    let created = json!({"changes": [{"uri": project.uri("cabal.project"), "type": 1}]});
    client.notify("workspace/didChangeWatchedFiles", created);
    assert_eq!(client.ask("inhabit/holes", document)[0]["type"], "Char");
}

#[test]
fn malformed_messages_cost_nothing_else() {
    let project = Project::new(&[]);
    let (mut client, uri) = (project.serve(Value::Null), project.uri("Test.hs"));
    client.send_bytes(b"{ not json");
    assert!(client.expect(|it| it["error"]["code"] == -32700)["id"].is_null());
    client.send_bytes(br#"{"id": 99, "method": "shutdown"}"#);
    assert_eq!(client.response(99)["error"]["code"], -32600);
    let open = json!({"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": {"textDocument":
        {"uri": uri, "languageId": "haskell", "version": 1, "text": format!("{EASY}-- HALF BYTE")}}});
    let open = open.to_string().replace("HALF", "\\ud83d");
    let (before, after) = open.split_once("BYTE").unwrap();
    client.send_bytes(&[before.as_bytes(), b"\xe9", after.as_bytes()].concat());
    let id = client.request("textDocument/hover", json!({"position": 3}));
    assert_eq!(client.response(id)["error"]["code"], -32602);
    assert_eq!(client.ask("textDocument/hover", at_hole("file:///not/open.hs", EASY)), Value::Null);
    assert_eq!(settled_fills(&mut client, &at_hole(&uri, EASY))[0]["expr"], "g x");
}

#[test]
fn the_exit_status_says_whether_there_was_a_shutdown() {
    let project = Project::new(&[]);
    let mut client = project.serve(Value::Null);
    client.ask("shutdown", Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.process.wait().unwrap().code(), Some(0));

    let mut searching = Searching::start();
    searching.client.close_input();
    assert_eq!(searching.client.process.wait().unwrap().code(), Some(1));
}

/// After each of a fixed series of scrambling edits to a module and its sibling, the server that
/// saw them all reports the holes that a new process does.
#[test]
fn incremental_analysis_equals_a_fresh_one() {
    let library = "module Lib where\ntype Key = Int\nopen :: Key -> [a] -> a\nopen k xs = xs !! k\n\
                   wrap x = Just x\nclose b = not b\n";
    let user = "module User where\nimport Lib\na :: Char\na = open _ _\nb = close _\nc :: Maybe Key\n\
                c = wrap _\n";
    let words = ["Int", "Bool", "Key", "[a]", "Just", "not", "_", "x", "\n", "(", "Char", ""];
    let mut files = [("Lib.hs", library.to_owned()), ("User.hs", user.to_owned())];
    let (edited, saved) = (Project::new(&[("Lib.hs", library)]), Project::new(&[]));
    let mut client = edited.serve(json!({"ghc": "off"}));
    files.iter().for_each(|(name, text)| client.open(&edited.uri(name), text));
    let mut random = Random(7);
    for version in 2..60 {
        let index = random.below(2);
        let (name, text) = &mut files[index];
        let starts: Vec<_> = text.match_indices(' ').map(|(at, _)| at + 1).skip(3).collect();
        let start = starts[random.below(starts.len())];
        let end = text[start..].find([' ', '\n']).map_or(text.len(), |length| start + length);
        let change = match random.below(4) {
            0 => json!({"range": {"start": position(text, 0), "end": position(text, text.len())},
                        "newText": ([library, user][index])}),
            _ => json!({"range": {"start": position(text, start), "end": position(text, end)},
                        "newText": words[random.below(words.len())]}),
        };
        client.change(
            &edited.uri(name),
            version,
            json!({"range": change["range"], "text": change["newText"]}),
        );
        *text = apply(text, &json!([change]));

        files.iter().for_each(|(name, text)| saved.write(name, text));
        let fresh =
            saved.holes(&["fill", "User.hs", "--budget", "0.001", "--ghc", "off"]).into_iter();
        let fresh =
            fresh.map(|it| json!({"name": it["name"], "range": it["range"], "type": it["type"]}));
        let holes =
            client.ask("inhabit/holes", json!({"textDocument": {"uri": edited.uri("User.hs")}}));
        assert_eq!(holes, fresh.collect::<Value>(), "{files:#?}");
    }
}
