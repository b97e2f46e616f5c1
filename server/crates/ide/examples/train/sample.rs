//! The fills of cut holes with their features, for fitting.

use inhabit_ide::ranking::features::Feature;
use inhabit_ide::search::contenders;

use super::cut::{Selection, for_each_cut};

const EFFORT: u64 = 120_000;

/// A paragraph for each hole. If the answer is found, it has a line for each fill: how many wrong
/// fills it stands for, which is 0 for the answer, and its features.
pub fn print_samples(selection: &Selection) {
    for_each_cut(selection, |cut| {
        let fills = contenders(&cut.hole.goal, EFFORT, &|expr| cut.is_answer(expr));
        let found = fills.iter().any(|fill| fill.is_answer);
        println!("# {} {} {}", cut.band, cut.analysis.parsed.name, cut.source);
        for fill in fills.iter().filter(|_| found) {
            let present =
                Feature::NAMES.iter().zip(&fill.features).filter(|(_, value)| **value != 0.0);
            let features: String =
                present.map(|(name, value)| format!(" {name}:{value:.2}")).collect();
            println!("{}{features}", if fill.is_answer { 0 } else { fill.multiplicity });
        }
        println!();
    });
}
