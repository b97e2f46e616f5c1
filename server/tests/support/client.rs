//! An LSP client that drives the real binary over its standard streams.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde_json::{Value, json};

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Client {
    pub process: Child,
    input: Arc<Mutex<Option<ChildStdin>>>,
    messages: Receiver<Value>,
    /// What has arrived and was not yet asked for.
    pub backlog: Vec<Value>,
    last_id: u64,
}

fn write(input: &Mutex<Option<ChildStdin>>, body: &[u8]) {
    let message = [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
    if let Some(input) = input.lock().unwrap().as_mut() {
        input.write_all(&message).ok();
    }
}

fn read(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&read| read > 0)?;
    }
    let length = header.strip_prefix("Content-Length: ")?.trim().parse().ok()?;
    serde_json::from_reader(output.take(length)).ok()
}

impl Client {
    /// `command` is the binary without arguments. The client agrees to all that the server asks,
    /// and takes the first of any choice.
    pub fn start(command: Command, initialize: Value) -> (Self, Value) {
        Self::start_without("", command, initialize)
    }

    /// The same, for a client that does not know the request `unknown`.
    pub fn start_without(
        unknown: &'static str,
        mut command: Command,
        initialize: Value,
    ) -> (Self, Value) {
        command.args(["lsp", "--stdio"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = command.spawn().unwrap();
        let input = Arc::new(Mutex::new(process.stdin.take()));
        let (mut output, replies) = (BufReader::new(process.stdout.take().unwrap()), input.clone());
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            while let Some(message) = read(&mut output) {
                if let (Some(id), Some(method)) = (message.get("id"), message["method"].as_str()) {
                    let result = match method {
                        "workspace/applyEdit" => json!({"applied": true}),
                        "window/showDocument" => json!({"success": true}),
                        "workspace/configuration" => json!([{"maxFills": 2}]),
                        _ => message["params"]["actions"][0].clone(),
                    };
                    let error = json!({"code": -32601, "message": "unknown method"});
                    let reply = match method == unknown {
                        true => json!({"jsonrpc": "2.0", "id": id, "error": error}),
                        false => json!({"jsonrpc": "2.0", "id": id, "result": result}),
                    };
                    write(&replies, reply.to_string().as_bytes());
                }
                sender.send(message).ok();
            }
        });
        let mut client = Self { process, input, messages, backlog: Vec::new(), last_id: 0 };
        let result = client.ask("initialize", initialize);
        client.notify("initialized", json!({}));
        (client, result)
    }

    pub fn send_bytes(&self, body: &[u8]) {
        write(&self.input, body);
    }

    fn send(&self, mut message: Value, params: Value) {
        if !params.is_null() {
            message["params"] = params;
        }
        self.send_bytes(message.to_string().as_bytes());
    }

    pub fn notify(&self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method}), params);
    }

    pub fn request(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.send(json!({"jsonrpc": "2.0", "id": self.last_id, "method": method}), params);
        self.last_id
    }

    pub fn cancel(&self, id: u64) {
        self.notify("$/cancelRequest", json!({"id": id}));
    }

    /// The first message that passes `test`.
    pub fn expect(&mut self, test: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.backlog.iter().position(&test) {
            return self.backlog.remove(index);
        }
        loop {
            let message = self.messages.recv_timeout(PATIENCE).expect("the server answers");
            if test(&message) {
                return message;
            }
            self.backlog.push(message);
        }
    }

    /// The parameters of the next call of `method`.
    pub fn expect_call(&mut self, method: &str) -> Value {
        self.expect(|message| message["method"] == method)["params"].take()
    }

    pub fn response(&mut self, id: u64) -> Value {
        self.expect(|message| message["id"] == id && message.get("method").is_none())
    }

    /// The result of a request that has to succeed.
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let id = self.request(method, params);
        let mut response = self.response(id);
        assert!(response.get("error").is_none(), "{method}: {response}");
        response["result"].take()
    }

    pub fn open(&self, uri: &str, text: &str) {
        let item = json!({"uri": uri, "languageId": "haskell", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    pub fn change(&self, uri: &str, version: usize, change: Value) {
        let document = json!({"uri": uri, "version": version});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": [change]}),
        );
    }

    pub fn close_input(&self) {
        self.input.lock().unwrap().take();
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}
