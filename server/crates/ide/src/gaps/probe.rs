//! Asks inference about what seems to be missing. Types name its variables, and rule some of it out.

use inhabit_syntax::{Interrupt, TextEdit, apply_edits};
use inhabit_types::Goal;
use rustc_hash::FxHashMap;

use super::Gap;
use crate::Analysis;

/// What the syntax shows to be missing.
pub(super) trait Suspect {
    /// Edits that put holes where it would go. Each call of `hole` gives the text for one.
    fn probe(&self, hole: &mut dyn FnMut() -> String) -> Vec<TextEdit>;

    /// The gap, if there is one, given the goals of those holes.
    fn gap(&self, goals: &[&Goal]) -> Option<Gap>;
}

/// One analysis serves all suspects. `None` if it is interrupted.
pub(super) fn confirm(
    analysis: &Analysis,
    suspects: &[Box<dyn Suspect + '_>],
    interrupt: &Interrupt,
) -> Option<Vec<Gap>> {
    if suspects.is_empty() {
        return Some(Vec::new());
    }
    let (mut edits, mut holes) = (Vec::new(), Vec::new());
    for (number, suspect) in suspects.iter().enumerate() {
        let mut own = Vec::new();
        edits.extend(suspect.probe(&mut || {
            let name = format!("_probe'{number}'{}", own.len());
            own.push(name.clone());
            name
        }));
        holes.push(own);
    }
    let probed = analysis.of_text(&apply_edits(analysis.text(), &edits), interrupt)?;
    let goals: FxHashMap<_, _> =
        probed.checked.holes.iter().map(|hole| (hole.name.as_str(), &hole.goal)).collect();
    let gap = |(suspect, holes): (&dyn Suspect, Vec<String>)| {
        let goals: Option<Vec<_>> = holes.iter().map(|name| goals.get(&**name).copied()).collect();
        suspect.gap(&goals?)
    };
    Some(interrupt.within(suspects.iter().map(|it| &**it).zip(holes)).filter_map(gap).collect())
}
