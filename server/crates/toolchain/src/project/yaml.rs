//! Reads YAML within bounds, since a workspace may hold anything.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use yaml_rust2::parser::Parser;
use yaml_rust2::{Event, Yaml, YamlLoader};

use super::{Inputs, beside};

const MAX_DEPTH: usize = 64;
/// Aliases can double a document with each line.
const MAX_NODES: usize = 200_000;
/// So can files that include each other.
const MAX_INCLUDES: usize = 100;
const MAX_BYTES: usize = 16 << 20;

/// Reads a file with those that it names by `!include FILE`.
pub(super) fn read(file: &Path, inputs: &mut Inputs) -> Result<Yaml, String> {
    let mut splicer = Splicer { inputs, text: String::new(), includes: 0 };
    let text = splicer.inputs.read(file)?;
    splicer.append(&text, file, 0)?;
    load(&splicer.text)
}

/// Puts included files in as text, since the anchors of one file can be used in the next.
struct Splicer<'a> {
    inputs: &'a mut Inputs,
    text: String,
    includes: usize,
}

impl Splicer<'_> {
    fn append(&mut self, text: &str, file: &Path, indent: usize) -> Result<(), String> {
        for line in text.trim_start_matches('\u{feff}').lines() {
            if self.text.len() > MAX_BYTES || self.includes > MAX_INCLUDES {
                return Err("its includes form a cycle, or are too many or too large".into());
            }
            if indent > 0 && ["---", "..."].contains(&line.trim_end()) {
                continue;
            }
            let (own, included) = split_include(line).map_or((line, None), |(a, b)| (a, Some(b)));
            self.text += &format!("{}{own}\n", " ".repeat(indent));
            if let Some(name) = included {
                let file = beside(file, name);
                let text = self.inputs.read(&file);
                let text = text.map_err(|why| format!("it includes {}: {why}", file.display()))?;
                self.includes += 1;
                self.append(&text, &file, indent + own.len() + 1)?;
            }
        }
        Ok(())
    }
}

/// What comes before the `!include` that ends a line, and the file's name.
fn split_include(line: &str) -> Option<(&str, &str)> {
    let (before, name) = line.split(" #").next()?.split_once("!include ")?;
    let last = before.split_whitespace().next_back();
    let starts_value = last.is_none_or(|it| it.ends_with(':') || it == "-" || it.starts_with('&'));
    (starts_value && !before.starts_with('#'))
        .then(|| (before, name.trim().trim_matches(['"', '\''])))
}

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

/// The pairs of a mapping, and those that `<<` merges in for the keys that it lacks.
pub(super) fn pairs(mapping: &Yaml) -> Vec<(String, &Yaml)> {
    let own = mapping.as_hash().into_iter().flatten();
    let own = own.filter_map(|(key, value)| Some((scalar(key)?, value)));
    let (merges, mut all): (Vec<_>, Vec<_>) = own.partition(|(key, _)| key == "<<");
    let mut keys: HashSet<_> = all.iter().map(|(key, _)| key.clone()).collect();
    let merged = merges.into_iter().flat_map(|(_, value)| items(value)).flat_map(pairs);
    all.extend(merged.filter(|(key, _)| keys.insert(key.clone())));
    all
}

/// Unlike indexing, it sees what `<<` merges in.
pub(super) fn get<'a>(mapping: &'a Yaml, key: &str) -> &'a Yaml {
    let found = pairs(mapping).into_iter().find(|(name, _)| name == key);
    found.map_or(&Yaml::BadValue, |(_, value)| value)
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
