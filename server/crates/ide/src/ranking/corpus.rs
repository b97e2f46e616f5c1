//! How public packages use library names. The `train` example writes the table.

use std::sync::LazyLock;

use inhabit_types::{Name, Symbol};
use rustc_hash::FxHashMap;

/// Applications to more arguments than this count as this many.
pub const MOST_ARGUMENTS: usize = 4;

/// The row of a name in the table, or one of the two rows below.
pub type Row = u32;
/// Stands for every local variable.
pub const LOCAL: Row = 0;
/// Stands for every name that has no row of its own.
pub const UNCOUNTED: Row = 1;

/// Where a name is defined, in a form that survives the move of `base` into `ghc-internal`.
pub fn key(name: Name) -> (&'static str, &'static str) {
    let module = name.module.as_str();
    let module = module
        .strip_prefix("GHC.Internal.")
        .or_else(|| module.strip_prefix("GHC."))
        .unwrap_or(module);
    (module, name.text.as_str())
}

#[derive(Debug, Default)]
pub(crate) struct Corpus {
    modules: Vec<Symbol>,
    rows: FxHashMap<(&'static str, &'static str), Row>,
    /// Mentions of each row, by their number of arguments.
    mentions: Vec<[f32; MOST_ARGUMENTS + 1]>,
    total: f32,
    /// How often a row heads the given argument of another.
    pairs: FxHashMap<(Row, u8, Row), f32>,
    slots: FxHashMap<(Row, u8), f32>,
}

pub(crate) static CORPUS: LazyLock<Corpus> = LazyLock::new(|| {
    Corpus::parse(include_str!("../../data/corpus.tsv")).expect("the table is generated")
});

/// The modules that are worth offering an import from, the one to prefer first.
pub fn popular_modules() -> &'static [Symbol] {
    &CORPUS.modules
}

impl Corpus {
    fn parse(table: &'static str) -> Option<Self> {
        let mut corpus = Self::default();
        for line in table.lines().filter(|line| !line.starts_with('#')) {
            let mut cells = line.split('\t');
            match cells.next()? {
                "import" => corpus.modules.push(cells.next()?.into()),
                "name" => {
                    corpus
                        .rows
                        .insert((cells.next()?, cells.next()?), corpus.mentions.len() as Row);
                    let mut counts = [0.0; MOST_ARGUMENTS + 1];
                    for count in &mut counts {
                        *count = cells.next()?.parse::<u32>().ok()? as f32;
                        corpus.total += *count;
                    }
                    corpus.mentions.push(counts);
                }
                // Belongs to the name above it.
                "argument" => {
                    let slot = (corpus.mentions.len() as Row - 1, cells.next()?.parse().ok()?);
                    corpus.slots.insert(slot, cells.next()?.parse::<u32>().ok()? as f32);
                    for pair in cells {
                        let (row, count) = pair.split_once(':')?;
                        corpus.pairs.insert(
                            (slot.0, slot.1, row.parse().ok()?),
                            count.parse::<u32>().ok()? as f32,
                        );
                    }
                }
                _ => return None,
            }
        }
        Some(corpus)
    }

    pub fn row(&self, name: Name) -> Row {
        self.rows.get(&key(name)).copied().unwrap_or(UNCOUNTED)
    }

    pub fn mentions(&self, row: Row) -> f32 {
        self.mentions[row as usize].iter().sum()
    }

    /// How surprising, in nats, this number of arguments is for `row`.
    pub fn arity_surprise(&self, row: Row, arguments: usize) -> f32 {
        let count = self.mentions[row as usize][arguments.min(MOST_ARGUMENTS)];
        ((self.mentions(row) + 2.0) / (count + 0.4)).ln()
    }

    /// The log of how much more often than elsewhere `child` heads argument `index` of `parent`.
    pub fn affinity(&self, parent: Row, index: u8, child: Row) -> f32 {
        /// A slot that was seen fewer times than this says little.
        const PRIOR: f32 = 30.0;
        let Some(seen) = self.slots.get(&(parent, index)) else { return 0.0 };
        let usual = self.mentions(child).max(1.0) / self.total;
        let here = self.pairs.get(&(parent, index, child)).copied().unwrap_or(0.0);
        // Rare pairs are left out of the table, so a count of none means "few".
        let floor = (1.0 / usual).min(*seen);
        ((here / usual + PRIOR + if here == 0.0 { floor * 0.5 } else { 0.0 }) / (seen + PRIOR)).ln()
    }
}
