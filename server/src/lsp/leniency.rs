//! Mends the small slips of clients that tower-lsp would refuse a whole message for.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde_json::{Value, json};
use tower_lsp_server::ls_types::Uri;

/// What a path in a URI may not have. Helix, for one, sends `[` and `]` as they are.
const FORBIDDEN: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

pub fn mend(message: &mut Value) {
    let Some(fields) = message.as_object_mut() else { return };
    // Clients write "no parameters" as nothing, `null`, `{}` or `[]`.
    match fields.get("method").and_then(Value::as_str) {
        Some("shutdown" | "exit") => drop(fields.remove("params")),
        Some("initialized") => drop(fields.insert("params".into(), json!({}))),
        _ => fields.get_mut("params").into_iter().for_each(escape_uris),
    }
}

fn escape_uris(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(escape_uris),
        Value::Object(fields) => {
            for (name, field) in fields {
                match (name.as_str(), field) {
                    ("uri" | "rootUri", Value::String(uri)) if uri.parse::<Uri>().is_err() => {
                        *uri = utf8_percent_encode(uri, FORBIDDEN).to_string();
                    }
                    (_, field) => escape_uris(field),
                }
            }
        }
        _ => {}
    }
}
