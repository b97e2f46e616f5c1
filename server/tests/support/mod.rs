//! What the tests and benchmarks of the binary share.
#![allow(dead_code, unused_imports, reason = "each test and benchmark uses a part")]

mod client;
mod machine;
mod positions;
mod processes;
mod project;
mod samples;

use std::time::{Duration, Instant};

use serde_json::Value;

pub use self::{client::*, machine::*, positions::*, processes::*, project::*, samples::*};

/// The field `name` of each item of `list`.
pub fn each<'a>(list: &'a Value, name: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|item| item[name].as_str().unwrap()).collect()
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

/// Waits for the first fills, though the list may not be settled.
pub fn first_fills(client: &mut Client, place: &Value) -> Value {
    let mut list = Value::Null;
    eventually("there is a fill", || {
        list = client.ask("inhabit/fills", place.clone());
        list["fills"][0].is_object()
    });
    list
}

pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(300);
    while !holds() {
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}
