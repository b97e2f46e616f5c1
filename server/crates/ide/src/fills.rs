//! From a hole to its fills: searching and spelling.

use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use inhabit_eval::{Demonstration, demonstrate};
use inhabit_fill::waste::ignores_named_argument;
use inhabit_fill::{Candidate, Outcome, Search, SearchOptions, Sketch, Stop, refinements};
use inhabit_render::{Rendered, Slot, render};
use inhabit_syntax::{Span, TextEdit, with_deep_stack};
use inhabit_types::{Expr, Goal, Hole, Symbol};

use crate::Analysis;
use crate::examples::{Example, doctests};
use crate::steps::{Step, fill_all, new_helper, next_statement, steps};

/// The confidence at which a fill goes in without the user seeing it first.
pub(crate) const CLEAR: f32 = 0.6;
/// The confidence at which a body goes into new code. A less likely one is left as a hole.
pub(crate) const LIKELY: f32 = 0.3;
/// From this confidence on, a menu does not show it.
const SURE: f32 = 0.8;
/// In expansions: enough to see which locals a hole is likely to need.
const EFFORT_OF_A_GLANCE: usize = 100;

/// The strongest check that a fill has passed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Checked {
    #[default]
    Types,
    Ghc,
    Examples,
}

impl Checked {
    pub fn name(self) -> &'static str {
        match self {
            Self::Types => "types",
            Self::Ghc => "ghc",
            Self::Examples => "examples",
        }
    }
}

/// A fill without a spelling.
#[derive(Clone, Debug)]
pub struct Term {
    pub expr: Expr,
    /// From 0 to 1: how often a fill that claims this is what was meant.
    pub confidence: f32,
    pub checked: Checked,
    /// It is an adviser's draft, is mended from one, or does what one does.
    pub is_advised: bool,
    pub shows: Option<Demonstration>,
}

/// What a search has found, best first. It has no spelling yet, so it outlives edits that leave
/// the hole's goal alone.
#[derive(Clone, Debug, Default)]
pub struct Found {
    pub terms: Vec<Term>,
    /// Those for each further body of a gap.
    pub further: Vec<Vec<Term>>,
    /// None while the search runs.
    pub stop: Option<Stop>,
    /// Why a check that was asked for did not happen.
    pub warnings: Vec<String>,
    /// There were examples, but none could be run. A warning says why.
    pub skipped_examples: bool,
    /// Why no term passed the examples, or why the terms lack a name that was asked for.
    pub reason: Option<String>,
}

impl Found {
    pub(crate) fn of_outcome(outcome: &Outcome, goal: &Goal, checked: Checked) -> Self {
        let names: Vec<_> = outcome.unmet.iter().map(|name| format!("`{name}`")).collect();
        let reason = match &names[..] {
            [] => None,
            _ if !goal.context.must_use.is_empty() => {
                Some("nothing was found that uses every argument".into())
            }
            [only] => Some(format!("no fill with {only} was found, so it only counts as a word")),
            _ => Some(format!(
                "no fill with all of {} was found, so they only count as words",
                names.join(", ")
            )),
        };
        Self { reason, ..Self::of(&outcome.candidates, checked, Some(outcome.stop)) }
    }

    pub fn of(candidates: &[Candidate], checked: Checked, stop: Option<Stop>) -> Self {
        let term = |it: &Candidate| Term {
            expr: it.expr.clone(),
            confidence: it.confidence,
            checked,
            is_advised: false,
            shows: None,
        };
        Self { terms: candidates.iter().map(term).collect(), stop, ..Self::default() }
    }
}

/// A term, spelled for one text.
#[derive(Clone, Debug)]
pub struct Fill {
    /// On one line, though the edits may spread it over several.
    pub expr: String,
    /// Where `expr` has its guessed literals, and an outline its holes.
    pub expr_slots: Vec<Range<usize>>,
    pub edits: Vec<TextEdit>,
    /// Where the edits have them.
    pub slots: Vec<Slot>,
    /// The modules that the edits import from.
    pub imports: Vec<Symbol>,
    /// As that of a [`Term`].
    pub confidence: f32,
    /// It is a whole body that leaves a named argument unused, so the user has to choose it.
    pub ignores_argument: bool,
    pub checked: Checked,
    pub is_advised: bool,
    pub shows: Option<Demonstration>,
}

impl Fill {
    /// Its guessed literals, as they are written.
    pub fn guesses(&self) -> Vec<&str> {
        self.expr_slots.iter().map(|slot| &self.expr[slot.clone()]).collect()
    }

    /// Without the noise digits that an `f32` gets in JSON.
    pub fn rounded_confidence(&self) -> f64 {
        (f64::from(self.confidence) * 1e4).round() / 1e4
    }

    /// Such as `advised; imports Data.Maybe; 40%`, where the last is a confidence that is not high.
    pub fn note(&self) -> Option<String> {
        let modules: Vec<_> = self.imports.iter().map(|module| module.as_str()).collect();
        let imports = (!modules.is_empty()).then(|| format!("imports {}", modules.join(", ")));
        let doubt =
            (self.confidence < SURE).then(|| format!("{:.0}%", (100.0 * self.confidence).max(1.0)));
        let notes = [self.is_advised.then(|| "advised".into()), imports, doubt];
        let notes: Vec<_> = notes.into_iter().flatten().collect();
        (!notes.is_empty()).then(|| notes.join("; "))
    }
}

impl Analysis {
    /// The doctests of the hole's function.
    pub fn examples(&self, hole: &Hole) -> Vec<Example> {
        doctests(&self.parsed, hole)
    }

    /// Searches within the budget for terms that pass `examples`. Giving any runs the module's
    /// code, so it needs trust. If they cannot be run, a warning says why, and types alone count.
    pub fn search(
        &self,
        hole: &Hole,
        options: &SearchOptions,
        examples: Vec<Example>,
        cancel: &AtomicBool,
        progress: &mut dyn FnMut(Found),
    ) -> Found {
        if !examples.is_empty() {
            return with_deep_stack(|| {
                self.search_with_examples(hole, options, examples, cancel, progress)
            });
        }
        let mut report = |all: &[Candidate]| progress(Found::of(all, Checked::Types, None));
        let search = Search::new(&hole.goal, &self.package, *options, cancel);
        let outcome = with_deep_stack(|| search.run(None, &mut report));
        Found::of_outcome(&outcome, &hole.goal, Checked::Types)
    }

    /// Ends after about `effort` expansions, with or without a fill, and keeps its sketch.
    pub(crate) fn search_briefly(
        &self,
        (goal, sketch): (&Goal, Sketch),
        effort: usize,
        options: SearchOptions,
        cancel: &AtomicBool,
    ) -> Outcome {
        let usual = Search::new(goal, &self.package, options, cancel);
        Search { sketch, effort: Some(effort), ..usual }.run(None, &mut |_| {})
    }

    /// Gives each term a call that tells it from the others. It runs the module's definitions, so it
    /// needs trust.
    pub fn explain(&self, hole: &Hole, found: &mut Found) {
        let exprs: Vec<_> = found.terms.iter().map(|term| &term.expr).collect();
        let shown = with_deep_stack(|| demonstrate(&hole.goal, &exprs));
        found.terms.iter_mut().zip(shown).for_each(|(term, shows)| term.shows = shows);
    }

    /// Edits that leave new holes. Those that need a search come only if there is time.
    pub fn steps(&self, hole: &Hole, deadline: Instant, cancel: &AtomicBool) -> Vec<Step> {
        let budget = deadline.saturating_duration_since(Instant::now());
        let options = SearchOptions { max: 1, budget, threads: 1, deep: false };
        let search = Search::new(&hole.goal, &self.package, options, cancel);
        with_deep_stack(|| {
            let sketched = (&hole.goal, search.sketch.clone());
            let likeliest =
                self.search_briefly(sketched, EFFORT_OF_A_GLANCE, options, cancel).candidates.pop();
            let mut all = next_statement::steps(self, hole, options, cancel);
            all.extend(steps(&self.parsed, hole, &refinements(&search)));
            all.extend(new_helper::step(&self.parsed, hole, likeliest.as_ref()));
            all
        })
    }

    /// Fills each hole in `span` whose best fill is likely and guesses no literal, and says how many.
    pub fn fill_clear_holes(
        &self,
        span: Span,
        options: SearchOptions,
        cancel: &AtomicBool,
    ) -> Option<(usize, Rendered)> {
        let mut best = |goal: &Goal| {
            // One argument of several would leave the call as unfinished as it is.
            if !goal.context.further_arguments.is_empty() {
                return Vec::new();
            }
            let is_clear = |best: &Candidate| {
                best.confidence >= CLEAR
                    && !best.expr.any(&|part| matches!(part, Expr::Slot(_)))
                    && !ignores_named_argument(goal, &best.expr)
            };
            let candidates =
                Search::new(goal, &self.package, options, cancel).run(None, &mut |_| {}).candidates;
            candidates.into_iter().take(1).filter(is_clear).map(|best| best.expr).collect()
        };
        with_deep_stack(|| fill_all(self, span, &mut best))
    }

    /// Those of the terms that can be written at the hole, each spelling once.
    pub fn fills(&self, hole: &Hole, found: &Found) -> Vec<Fill> {
        let mut fills = Vec::<Fill>::new();
        for &Term { expr: ref term, confidence, checked, is_advised, ref shows } in &found.terms {
            if let Some(Rendered { expr, expr_slots, edits, slots, imports, .. }) =
                self.render(hole, term)
                && fills.iter().all(|fill| fill.expr != expr)
            {
                fills.push(Fill {
                    expr,
                    expr_slots,
                    edits,
                    slots,
                    imports,
                    confidence,
                    ignores_argument: ignores_named_argument(&hole.goal, term),
                    checked,
                    is_advised,
                    shows: shows.clone(),
                });
            }
        }
        fills
    }

    pub(crate) fn render(&self, hole: &Hole, term: &Expr) -> Option<Rendered> {
        with_deep_stack(|| render(&self.parsed, hole, term))
    }
}
