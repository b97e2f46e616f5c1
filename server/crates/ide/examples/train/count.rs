//! Counts how packages use the names of other packages.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use inhabit_ide::Workspace;
use inhabit_ide::ranking::corpus::{MOST_ARGUMENTS, key};
use inhabit_toolchain::{GhcChoice, built_in_modules};
use inhabit_types::Head;

/// A package with more mentions than this is scaled down to it, so that none sets the tone.
const MENTIONS_OF_A_PACKAGE: f32 = 15_000.0;
const PACKAGES_OF_A_NAME: usize = 2;
const PACKAGES_OF_AN_IMPORT: usize = 4;
const LEAST_OF_A_SLOT: f32 = 8.0;
const LEAST_OF_A_PAIR: f32 = 1.5;

type Key = (&'static str, &'static str);

// These sort before every name, which puts them in the rows that the reader expects.
const LOCAL: Key = ("", " local");
const UNCOUNTED: Key = ("", " other");

#[derive(Default)]
struct Counts {
    arities: [f32; MOST_ARGUMENTS + 1],
    packages: BTreeSet<usize>,
    /// The heads of each argument.
    arguments: BTreeMap<u8, BTreeMap<Key, f32>>,
}

/// Whether a fill should bring the module in unasked.
fn is_everyday(module: &str) -> bool {
    let special = [
        "GHC.",
        "Foreign",
        "Unsafe",
        "Debug",
        "Internal",
        "Prelude",
        "Typeable",
        "Data.Data",
        "Text.Parser",
    ];
    !special.iter().any(|part| module.contains(part))
        && built_in_modules().interface(module.into()).is_some()
}

pub fn print_table(packages: &[PathBuf]) {
    let mut names = BTreeMap::<Key, Counts>::new();
    let mut imports = BTreeMap::<&str, BTreeSet<usize>>::new();
    for (index, package) in packages.iter().enumerate() {
        let workspace = Workspace::waiting(GhcChoice::Automatic);
        let modules: Vec<_> =
            super::sources(package).iter().filter_map(|path| workspace.open(path).ok()).collect();
        let own: BTreeSet<_> = modules.iter().map(|module| module.parsed.name).collect();
        let key = |head| match head {
            Head::Local(_) => LOCAL,
            Head::Global(name) if own.contains(&name.module) => UNCOUNTED,
            Head::Global(name) => key(name),
        };
        let mentions = || modules.iter().flat_map(|module| module.checked.mentions.iter());
        let weight = (MENTIONS_OF_A_PACKAGE / mentions().count() as f32).min(1.0);
        eprintln!(
            "{}: {} modules, {} mentions",
            package.display(),
            modules.len(),
            mentions().count()
        );
        for mention in mentions() {
            let counts = names.entry(key(mention.head)).or_default();
            counts.arities[usize::from(mention.arguments).min(MOST_ARGUMENTS)] += weight;
            counts.packages.insert(index);
            if let Some(slot) = mention.parent {
                let heads = names
                    .entry(key(slot.function))
                    .or_default()
                    .arguments
                    .entry(slot.index)
                    .or_default();
                *heads.entry(key(mention.head)).or_default() += weight;
            }
        }
        for import in modules.iter().flat_map(|module| &module.parsed.imports) {
            imports.entry(import.module.as_str()).or_default().insert(index);
        }
    }

    println!(
        "# Written by the `train` example from the packages in packages.tsv. See docs/ranking.md."
    );
    let mut imports: Vec<_> =
        imports.into_iter().map(|(module, users)| (users.len(), module)).collect();
    imports.retain(|&(users, module)| users >= PACKAGES_OF_AN_IMPORT && is_everyday(module));
    imports.sort_by_key(|&(users, module)| (std::cmp::Reverse(users), module));
    imports.iter().for_each(|(users, module)| println!("import\t{module}\t{users}"));

    names.retain(|_, counts| counts.packages.len() >= PACKAGES_OF_A_NAME);
    let rows: BTreeMap<_, _> = names.keys().copied().zip(0..).collect();
    for ((module, text), counts) in &names {
        let arities = counts.arities.map(|count| count.round().to_string()).join("\t");
        println!("name\t{module}\t{text}\t{arities}");
        for (index, heads) in counts
            .arguments
            .iter()
            .filter(|(_, heads)| heads.values().sum::<f32>() >= LEAST_OF_A_SLOT)
        {
            let mut by_row = BTreeMap::<u32, f32>::new();
            for (head, count) in heads {
                *by_row.entry(rows.get(head).copied().unwrap_or(rows[&UNCOUNTED])).or_default() +=
                    count;
            }
            let common = by_row.iter().filter(|(_, count)| **count >= LEAST_OF_A_PAIR);
            let pairs: String =
                common.map(|(row, count)| format!("\t{row}:{}", count.round())).collect();
            println!("argument\t{index}\t{}{pairs}", heads.values().sum::<f32>().round());
        }
    }
}
