//! Guesses for the other holes that an example runs into.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use inhabit_fill::{Search, SearchOptions};
use inhabit_syntax::TextEdit;
use inhabit_types::{Head, Hole, Place, Symbol};
use rustc_hash::FxHashSet;

use super::{Example, words};
use crate::Analysis;

const MOST_GUESSES: usize = 4;
const SEARCH: SearchOptions =
    SearchOptions { max: 1, budget: Duration::from_millis(500), threads: 1, deep: false };

/// Edits that put its likeliest fill in each, and the modules that those need imported qualified.
pub(super) fn guesses(
    analysis: &Analysis,
    hole: &Hole,
    examples: &[Example],
    cancel: &AtomicBool,
) -> (Vec<TextEdit>, Vec<Symbol>) {
    let mut reached: FxHashSet<_> = examples.iter().flat_map(words).collect();
    loop {
        let count = reached.len();
        for mention in hole.goal.context.mentions.iter() {
            if let (Head::Global(name), true) = (mention.head, reached.contains(&mention.within)) {
                reached.insert(name.text);
            }
        }
        if reached.len() == count {
            break;
        }
    }
    let is_reached = |other: &&Hole| {
        let outermost = other.goal.context.enclosing.first().map(|outer| outer.function);
        other.span != hole.span
            && !matches!(other.site.place, Place::Backticks(_) | Place::Section)
            && matches!(outermost, Some(Head::Global(name)) if reached.contains(&name.text))
    };
    let (mut edits, mut modules) = (Vec::new(), Vec::new());
    for other in analysis.checked.holes.iter().filter(is_reached).take(MOST_GUESSES) {
        let found =
            Search::new(&other.goal, &analysis.package, SEARCH, cancel).run(None, &mut |_| {});
        let best = found.candidates.iter().map(|it| &it.expr);
        let (texts, needed) = inhabit_render::standalone(&analysis.parsed, other, best);
        let edit = |text| TextEdit { range: other.span.range(), new_text: format!("({text})") };
        edits.extend(texts.into_iter().flatten().map(edit));
        modules.extend(needed);
    }
    (edits, modules)
}
