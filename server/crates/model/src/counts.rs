//! How common imports, names and literals are in the corpus.

use std::sync::LazyLock;

use inhabit_types::Symbol;
use rustc_hash::FxHashMap;

/// Each line has a kind, a text and a frequency from 0 to 1. The commonest of a kind come first.
static TABLE: &str = include_str!("../data/counts.tsv");

fn rows(kind: &'static str) -> impl Iterator<Item = (&'static str, f32)> {
    TABLE.lines().filter_map(move |line| {
        let (text, frequency) = line.strip_prefix(kind)?.strip_prefix('\t')?.rsplit_once('\t')?;
        Some((text, frequency.parse().ok()?))
    })
}

/// The modules that a fill may import unasked, the commonest first.
pub fn popular_modules() -> &'static [Symbol] {
    static MODULES: LazyLock<Vec<Symbol>> =
        LazyLock::new(|| rows("import").map(|(module, _)| module.into()).collect());
    &MODULES
}

/// Of a name without its qualifier. 0 for a rare one.
pub(crate) fn frequency(name: &str) -> f32 {
    static NAMES: LazyLock<FxHashMap<&str, f32>> = LazyLock::new(|| rows("name").collect());
    NAMES.get(name).copied().unwrap_or(0.0)
}

pub(crate) fn common_literals() -> &'static [(Symbol, f32)] {
    static LITERALS: LazyLock<Vec<(Symbol, f32)>> =
        LazyLock::new(|| rows("literal").map(|(text, share)| (text.into(), share)).collect());
    &LITERALS
}
