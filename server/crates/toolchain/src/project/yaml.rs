//! Reads YAML within bounds, since a workspace may hold anything.

use std::collections::HashMap;

use yaml_rust2::parser::Parser;
use yaml_rust2::{Event, Yaml, YamlLoader};

const MAX_DEPTH: usize = 64;
/// Aliases can double a document with each line.
const MAX_NODES: usize = 200_000;

pub(super) fn load(text: &str) -> Result<Yaml, String> {
    let text = text.trim_start_matches('\u{feff}');
    check_size(text)?;
    let documents = YamlLoader::load_from_str(text).map_err(|error| error.to_string())?;
    Ok(documents.into_iter().next().unwrap_or(Yaml::Null))
}

fn check_size(text: &str) -> Result<(), String> {
    let mut parser = Parser::new_from_str(text);
    let (mut nodes, mut open, mut anchored) = (0, Vec::new(), HashMap::new());
    while nodes <= MAX_NODES && open.len() <= MAX_DEPTH {
        nodes += 1;
        match parser.next_token().map_err(|error| error.to_string())?.0 {
            Event::StreamEnd => return Ok(()),
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                open.push((anchor, nodes));
            }
            Event::SequenceEnd | Event::MappingEnd => {
                anchored.extend(open.pop().map(|(anchor, start)| (anchor, nodes - start)));
            }
            Event::Alias(anchor) => nodes += anchored.get(&anchor).unwrap_or(&0),
            _ => {}
        }
    }
    Err(format!("it has over {MAX_NODES} values, or nests over {MAX_DEPTH} deep"))
}

/// The pairs of a mapping, with those that `<<` merges in.
pub(super) fn pairs(mapping: &Yaml) -> Vec<(String, &Yaml)> {
    let mut all = Vec::new();
    for (key, value) in mapping.as_hash().into_iter().flatten() {
        match scalar(key) {
            Some(key) if key == "<<" => all.extend(items(value).iter().flat_map(pairs)),
            key => all.extend(key.map(|key| (key, value))),
        }
    }
    all
}

/// A list, or one value in place of a list.
pub(super) fn items(value: &Yaml) -> &[Yaml] {
    match value {
        Yaml::Array(items) => items,
        Yaml::Null | Yaml::BadValue => &[],
        one => std::slice::from_ref(one),
    }
}

pub(super) fn scalar(value: &Yaml) -> Option<String> {
    match value {
        Yaml::String(text) | Yaml::Real(text) => Some(text.clone()),
        Yaml::Integer(number) => Some(number.to_string()),
        Yaml::Boolean(truth) => Some(truth.to_string()),
        _ => None,
    }
}
