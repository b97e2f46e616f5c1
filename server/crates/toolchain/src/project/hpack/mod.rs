//! Turns a `package.yaml` into the outline of the `.cabal` file that hpack would write.

mod defaults;

use std::path::Path;

use yaml_rust2::Yaml;

use super::Inputs;
use super::package::UNLISTED_MODULES;
use super::yaml::{self, get, items, pairs, scalar};
use crate::fields::{self, Entry};

type Outline = Result<Vec<Entry>, String>;

/// For a text on its own, without the files that it names.
pub fn outline(text: &str) -> Outline {
    package(&yaml::load(text)?, "", &mut |_| Ok(Vec::new()))
}

pub(super) fn read(file: &Path, inputs: &mut Inputs) -> Outline {
    let document = yaml::read(file, inputs)?;
    let folder = file.parent().and_then(Path::file_name).unwrap_or_default().to_string_lossy();
    package(&document, &folder, &mut |section| defaults::read(section, file, inputs))
}

/// A package without a name is called after its `folder`.
fn package(
    document: &Yaml,
    folder: &str,
    defaults_of: &mut dyn FnMut(&Yaml) -> Result<Vec<Yaml>, String>,
) -> Outline {
    let name = scalar(get(document, "name")).unwrap_or_else(|| folder.into());
    let version = scalar(get(document, "version")).unwrap_or_else(|| "0.0.0".into());
    let mut entries = vec![field("name", name.clone()), field("version", version)];
    for (flag, own) in pairs(get(document, "flags")) {
        entries.push(section("flag", flag, stanza(&[own])));
    }
    let shared = defaults_of(document)?;
    for (kind, name, own) in components(document, &name) {
        let defaults = defaults_of(own)?;
        let layers: Vec<_> =
            shared.iter().chain([document]).chain(&defaults).chain([own]).collect();
        entries.push(section(kind, name, component(&layers)));
    }
    Ok(entries)
}

/// Each with the keyword of its stanza and its name.
fn components<'a>(document: &'a Yaml, package: &str) -> Vec<(&'static str, String, &'a Yaml)> {
    let mut all = Vec::new();
    for (key, value) in pairs(document) {
        let each = |kind| pairs(value).into_iter().map(move |(name, own)| (kind, name, own));
        match &*key {
            "library" => all.push(("library", String::new(), value)),
            "executable" => all.push(("executable", package.into(), value)),
            "internal-libraries" => all.extend(each("library")),
            "executables" => all.extend(each("executable")),
            "tests" => all.extend(each("test-suite")),
            "benchmarks" => all.extend(each("benchmark")),
            _ => {}
        }
    }
    all
}

fn field(name: &str, value: String) -> Entry {
    Entry::Field { name: name.into(), value }
}

fn section(name: &str, argument: String, entries: Vec<Entry>) -> Entry {
    Entry::Section { name: name.into(), argument, entries }
}

fn component(layers: &[&Yaml]) -> Vec<Entry> {
    let lists_exposed = layers.iter().any(|layer| !get(layer, "exposed-modules").is_badvalue());
    let mut entries = vec![
        field("default-language", "Haskell2010".into()),
        field(UNLISTED_MODULES, if lists_exposed { "other" } else { "exposed" }.into()),
    ];
    entries.extend(stanza(layers));
    // A `verbatim` at the top of the file is about the package, not about its components.
    for verbatim in layers.last().map_or(&[][..], |own| items(get(own, "verbatim"))) {
        entries.extend(scalar(verbatim).iter().flat_map(|text| fields::parse(text)));
        for (key, value) in pairs(verbatim) {
            entries.retain(|entry| !matches!(entry, Entry::Field { name, .. } if *name == key));
            entries.extend(scalar(value).map(|value| field(&key, value)));
        }
    }
    entries
}

/// Lists add up over the `layers`. A later dependency replaces one of the same name.
fn stanza(layers: &[&Yaml]) -> Vec<Entry> {
    let (mut entries, mut conditionals) = (Vec::new(), Vec::new());
    let mut all_dependencies = Vec::<(String, Vec<Entry>)>::new();
    for (key, value) in layers.iter().flat_map(|layer| pairs(layer)) {
        let texts = || items(value).iter().filter_map(scalar);
        let joined = |separator| texts().collect::<Vec<_>>().join(separator);
        let quoted = |path: String| format!("\"{}\" ", path.replace('\\', "/"));
        match &*key {
            "source-dirs" => entries.push(field("hs-source-dirs", texts().map(quoted).collect())),
            "include-dirs" => entries.push(field(&key, texts().map(quoted).collect())),
            "main" => entries.push(field("main-is", texts().map(main_file).map(quoted).collect())),
            "language" => entries.push(field("default-language", joined(""))),
            "generated-exposed-modules" => entries.push(field("exposed-modules", joined(", "))),
            "generated-other-modules" => entries.push(field("other-modules", joined(", "))),
            "ghc-options" | "cpp-options" => entries.push(field(&key, joined(" "))),
            "when" => conditionals.extend(items(value).iter().flat_map(conditional)),
            "dependencies" => {
                for (name, entries) in dependencies(value) {
                    all_dependencies.retain(|(known, _)| *known != name);
                    all_dependencies.push((name, entries));
                }
            }
            _ => entries.push(field(&key, joined(", "))),
        }
    }
    entries.extend(all_dependencies.into_iter().flat_map(|(_, entries)| entries));
    entries.extend(conditionals);
    entries
}

/// `main` names a file, a module, or a function such as `App.Server.run`.
fn main_file(main: String) -> String {
    if [".hs", ".lhs", ".hsc", ".c"].iter().any(|extension| main.ends_with(extension)) {
        return main;
    }
    let module = main.split('.').take_while(|part| part.starts_with(char::is_uppercase));
    module.collect::<Vec<_>>().join("/") + ".hs"
}

fn conditional(when: &Yaml) -> Vec<Entry> {
    let condition = scalar(get(when, "condition")).unwrap_or_default();
    if get(when, "then").is_badvalue() {
        return vec![section("if", condition, stanza(&[when]))];
    }
    vec![
        section("if", condition, stanza(&[get(when, "then")])),
        section("else", String::new(), stanza(&[get(when, "else")])),
    ]
}

/// A list of `name range` or of objects with a `name`, or a mapping from names.
fn dependencies(value: &Yaml) -> Vec<(String, Vec<Entry>)> {
    let named = |item| Some((scalar(item).or_else(|| scalar(get(item, "name")))?, item));
    let all = match value {
        Yaml::Hash(_) => pairs(value),
        _ => items(value).iter().filter_map(named).collect(),
    };
    let dependency = |(head, details): (String, &Yaml)| {
        let range = scalar(details).filter(|range| *range != head);
        let range = range.or(scalar(get(details, "version"))).unwrap_or_default();
        let exactly = if range.starts_with(|c: char| c.is_ascii_digit()) { "==" } else { "" };
        let mut entries = vec![field("build-depends", format!("{head} {exactly}{range}"))];
        let name = head.split(['<', '>', '=', '^']).next().unwrap_or(&head).trim();
        let mixins = items(get(details, "mixin")).iter().filter_map(scalar);
        entries.extend(mixins.map(|mixin| field("mixins", format!("{name} {mixin}"))));
        (name.to_owned(), entries)
    };
    all.into_iter().map(dependency).collect()
}
