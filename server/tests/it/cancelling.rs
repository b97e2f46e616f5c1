//! What stops long work, and what does not wait for it.

use serde_json::{Value, json};

use crate::packages::{STM, stm_package};
use crate::support::*;

const CANCELLED: i64 = -32800;
const CONTENT_MODIFIED: i64 = -32801;

/// A server that is in the middle of a long search, and the request that waits for it.
pub struct Searching {
    pub project: Project,
    pub client: Client,
    request: u64,
}

impl Searching {
    pub fn start() -> Self {
        let (project, text) = (Project::new(&[]), testdata("Endless.hs"));
        let mut client = project.serve(json!({"trusted": true, "examples": true, "budget": 600}));
        client.open(&project.uri("Endless.hs"), &text);
        let request =
            client.request("textDocument/codeAction", at_hole(&project.uri("Endless.hs"), &text));
        let searching = Self { project, client, request };
        eventually("it searches", || searching.children().len() >= 2);
        searching
    }

    /// It has some for as long as the search runs.
    pub fn children(&self) -> Vec<u32> {
        processes(Some(self.client.process.id()))
    }

    fn response_after_stop(&mut self) -> Value {
        let response = self.client.response(self.request);
        eventually("the search stops", || self.children().is_empty());
        response
    }
}

#[test]
fn cancelling_the_request_stops_the_search() {
    let mut searching = Searching::start();
    searching.client.cancel(searching.request);
    assert_eq!(searching.response_after_stop()["error"]["code"], CANCELLED);
}

#[test]
fn the_cancel_button_stops_the_search_and_ends_the_progress() {
    let mut searching = Searching::start();
    let begin = searching.client.expect_call("$/progress");
    assert_eq!(begin["value"]["cancellable"], true);
    searching.client.notify("window/workDoneProgress/cancel", json!({"token": begin["token"]}));
    assert!(searching.response_after_stop()["result"].is_array());
    assert_eq!(searching.client.expect_call("$/progress")["value"]["kind"], "end");
}

#[test]
fn closing_the_file_stops_the_search() {
    let mut searching = Searching::start();
    let document = json!({"textDocument": {"uri": searching.project.uri("Endless.hs")}});
    searching.client.notify("textDocument/didClose", document);
    assert_eq!(searching.response_after_stop()["error"]["code"], CONTENT_MODIFIED);
}

#[test]
fn an_edit_that_changes_the_goal_stops_the_search() {
    let mut searching = Searching::start();
    let text = testdata("Endless.hs").replace("-> Int\n", "-> Bool\n");
    searching.client.change(&searching.project.uri("Endless.hs"), 2, json!({"text": text}));
    assert_eq!(searching.response_after_stop()["error"]["code"], CONTENT_MODIFIED);
}

#[test]
fn an_automatic_request_does_not_wait_for_the_search() {
    let Searching { project, client, .. } = &mut Searching::start();
    let mut place = at_hole(&project.uri("Endless.hs"), &testdata("Endless.hs"));
    assert_eq!(client.ask("textDocument/completion", place.clone())["isIncomplete"], true);
    place["context"]["triggerKind"] = json!(2);
    eventually("the list ends in an action that waits", || {
        let actions = client.ask("textDocument/codeAction", place.clone());
        actions
            .as_array()
            .unwrap()
            .last()
            .is_some_and(|it| it["command"]["command"] == "inhabit.more")
    });
}

/// A GHC that says what it is, and does nothing else for longer than any test waits.
fn stalling_ghc(project: &Project) -> String {
    project.script("stalling", "[ \"$1\" = --info ] && exec ghc --info\nsleep 6000")
}

#[test]
fn the_budget_holds_while_examples_wait_for_ghc() {
    let project = Project::new(&[("Endless.hs", &testdata("Endless.hs"))]);
    let ghc = stalling_ghc(&project);
    let hole = project
        .holes(&["fill", "Endless.hs", "--examples", "--budget", "2", "--ghc", &ghc])
        .remove(0);
    assert!(!each(&hole["fills"], "checked").contains(&"examples"), "{hole}");
}

#[test]
fn the_cancel_button_stops_indexing_until_a_file_is_opened() {
    let project = stm_package();
    let ghc = stalling_ghc(&project);
    let mut client = project.serve(json!({"trusted": true, "ghc": ghc}));
    client.open(&project.uri("App.hs"), STM);
    let names_a_module = |it: &Value| it["params"]["value"]["message"].is_string();
    let token = client.expect(names_a_module)["params"]["token"].take();
    client.notify("window/workDoneProgress/cancel", json!({"token": token}));
    client.expect(|it| it["params"]["token"] == token && it["params"]["value"]["kind"] == "end");
    let fills = settled_fills(&mut client, &at_hole(&project.uri("App.hs"), STM));
    assert_eq!(fills[0]["expr"], "g x");
    assert_eq!(processes(Some(client.process.id())), [0; 0]);

    client.open(&project.uri("Other.hs"), "");
    client.ask("inhabit/holes", json!({"textDocument": {"uri": project.uri("App.hs")}}));
    eventually("indexing goes on", || !processes(Some(client.process.id())).is_empty());
}

#[test]
fn an_edit_overtakes_the_analysis_of_a_large_module() {
    let (project, large) = (Project::new(&[]), large_module(100_000, 1));
    let (mut client, uri) = (project.serve(Value::Null), project.uri("Large.hs"));
    client.open(&uri, &large);
    let request = client.request("inhabit/holes", json!({"textDocument": {"uri": uri}}));
    let small = "f :: a -> a\nf x = _";
    client.change(&uri, 2, json!({"text": small}));
    assert_eq!(client.response(request)["error"]["code"], CONTENT_MODIFIED);
    assert_eq!(settled_fills(&mut client, &at_hole(&uri, small))[0]["expr"], "x");
}
