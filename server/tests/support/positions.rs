//! A client's own count of positions, which shares no code with the server's.

use serde_json::{Value, json};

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
