//! Turns a `package.yaml` into the outline of the `.cabal` file that hpack would write.

use yaml_rust2::Yaml;

use super::yaml::{items, load, pairs, scalar};
use crate::fields::Entry;

pub fn outline(text: &str) -> Result<Vec<Entry>, String> {
    let document = load(text)?;
    let name = scalar(&document["name"]).unwrap_or_default();
    let mut shared = vec![field("default-language", "Haskell2010".into())];
    shared.extend(stanza(&document));
    let component = |kind: &str, name: &str, own: &Yaml| {
        section(kind, name.into(), [shared.clone(), stanza(own)].concat())
    };
    let mut entries = Vec::new();
    for (key, value) in pairs(&document) {
        let kind = match &*key {
            "internal-libraries" => "library",
            "executables" => "executable",
            "tests" => "test-suite",
            "benchmarks" => "benchmark",
            "flags" => "flag",
            _ => "",
        };
        match &*key {
            "name" | "version" => entries.extend(scalar(value).map(|value| field(&key, value))),
            "library" => entries.push(component("library", "", value)),
            "executable" => entries.push(component("executable", &name, value)),
            "flags" => entries.extend(
                pairs(value).into_iter().map(|(flag, own)| section(kind, flag, stanza(own))),
            ),
            _ if kind.is_empty() => {}
            _ => entries.extend(pairs(value).iter().map(|(name, own)| component(kind, name, own))),
        }
    }
    Ok(entries)
}

fn field(name: &str, value: String) -> Entry {
    Entry::Field { name: name.into(), value }
}

fn section(name: &str, argument: String, entries: Vec<Entry>) -> Entry {
    Entry::Section { name: name.into(), argument, entries }
}

fn stanza(mapping: &Yaml) -> Vec<Entry> {
    let mut entries = Vec::new();
    for (key, value) in pairs(mapping) {
        let texts = || items(value).iter().filter_map(scalar);
        let paths = || texts().map(|path| format!("\"{}\" ", path.replace('\\', "/"))).collect();
        match &*key {
            "source-dirs" => entries.push(field("hs-source-dirs", paths())),
            "include-dirs" => entries.push(field("include-dirs", paths())),
            "main" => entries.push(field("main-is", paths())),
            "language" => entries.push(field("default-language", texts().collect())),
            "dependencies" => entries.extend(dependencies(value)),
            "when" => entries.extend(items(value).iter().flat_map(conditional)),
            "ghc-options" | "cpp-options" => {
                entries.push(field(&key, texts().collect::<Vec<_>>().join(" ")));
            }
            _ => entries.push(field(&key, texts().collect::<Vec<_>>().join(", "))),
        }
    }
    entries
}

fn conditional(when: &Yaml) -> Vec<Entry> {
    let condition = scalar(&when["condition"]).unwrap_or_default();
    if when["then"].is_badvalue() {
        return vec![section("if", condition, stanza(when))];
    }
    vec![
        section("if", condition, stanza(&when["then"])),
        section("else", String::new(), stanza(&when["else"])),
    ]
}

/// A list of `name range` or of objects with a `name`, or a mapping from names.
fn dependencies(value: &Yaml) -> Vec<Entry> {
    let named = |item| Some((scalar(item).or_else(|| scalar(&item["name"]))?, item));
    let all = match value {
        Yaml::Hash(_) => pairs(value),
        _ => items(value).iter().filter_map(named).collect(),
    };
    let mut entries = Vec::new();
    for (name, details) in all {
        let range = scalar(details).filter(|range| *range != name).or(scalar(&details["version"]));
        let range = range.unwrap_or_default();
        let exactly = if range.starts_with(|c: char| c.is_ascii_digit()) { "==" } else { "" };
        entries.push(field("build-depends", format!("{name} {exactly}{range}")));
        let mixins = items(&details["mixin"]).iter().filter_map(scalar);
        entries.extend(mixins.map(|mixin| field("mixins", format!("{name} {mixin}"))));
    }
    entries
}
