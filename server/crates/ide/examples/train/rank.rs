//! Where the expression that was cut comes back.

use std::fmt::Write;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use inhabit_ide::search::{SearchOptions, search};

use super::cut::{BANDS, Selection, for_each_cut};

/// A search that has fills ends by its steps, so ranks do not depend on the machine.
const OPTIONS: SearchOptions =
    SearchOptions { max: 5, budget: Duration::from_secs(60), threads: 1, deep: false };

/// The share of answers that come first or among the first five, and then a row for each hole.
pub fn table(selection: &Selection, with_fills: bool) -> String {
    let (mut ranks, mut rows) = (BANDS.map(|_| Vec::new()), Vec::new());
    for_each_cut(selection, |cut| {
        let fills =
            search(&cut.hole.goal, &OPTIONS, &AtomicBool::new(false), None, &mut |_| {}).candidates;
        let rank = fills.iter().position(|fill| cut.is_answer(&fill.expr));
        ranks[cut.band].push(rank);
        let (module, start) = (cut.analysis.parsed.name, cut.hole.span.start);
        let line = cut.analysis.text()[..start].matches('\n').count() + 1;
        let rank = rank.map_or("-".into(), |rank| (rank + 1).to_string());
        let mut row = format!("{rank}\t{module}:{line}\t{}", cut.source);
        for fill in fills.iter().filter(|_| with_fills) {
            write!(row, "\t{} {:.1}", cut.print(&fill.expr), fill.cost).ok();
        }
        rows.push((module, start, row));
    });
    rows.sort();
    rows.dedup();

    let mut table = String::new();
    for ((band, _), ranks) in BANDS.iter().zip(&ranks) {
        let share = |most| {
            100.0 * ranks.iter().flatten().filter(|&&rank| rank < most).count() as f32
                / ranks.len() as f32
        };
        let (holes, first, five) = (ranks.len(), share(1), share(5));
        writeln!(table, "# {band}: {holes} holes, first {first:.1}%, first five {five:.1}%").ok();
    }
    rows.iter().fold(table, |table, (.., row)| table + row + "\n")
}

/// The ranking benchmark. `UPDATE_EXPECT=1` rewrites its table.
#[test]
fn ranks_are_as_committed() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../testdata/ranking");
    let ghc = inhabit_toolchain::GhcChoice::Off;
    let every_hole = Selection { packages: vec![folder.clone()], per_band: 10_000, seed: 0, ghc };
    expect_test::expect_file![folder.join("ranks.tsv")].assert_eq(&table(&every_hole, false));
}
