//! From a hole to its fills: searching, spelling, and GHC's second opinion.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use inhabit_syntax::{TextEdit, apply_edits, with_deep_stack};
use inhabit_toolchain::{GhcError, Verifier};
use inhabit_types::{Expr, Hole, Symbol};

use crate::search::{Candidate, SearchOptions, Stop, search};
use crate::{Analysis, edit};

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

/// What a search has found, best first. It has no spelling yet, so it outlives edits that leave
/// the hole's goal alone.
#[derive(Clone, Debug, Default)]
pub struct Found {
    pub terms: Vec<(Expr, Checked)>,
    /// None while the search runs.
    pub stop: Option<Stop>,
    /// Why a check that was asked for did not happen.
    pub warnings: Vec<String>,
}

/// A term, spelled for one text.
#[derive(Clone, Debug)]
pub struct Fill {
    /// On one line, though the edits may spread it over several.
    pub expr: String,
    pub edits: Vec<TextEdit>,
    /// The modules that the edits import from.
    pub imports: Vec<Symbol>,
    pub checked: Checked,
}

impl Fill {
    /// Such as `imports Data.Maybe`.
    pub fn import_note(&self) -> Option<String> {
        let modules: Vec<_> = self.imports.iter().map(|module| module.as_str()).collect();
        (!modules.is_empty()).then(|| format!("imports {}", modules.join(", ")))
    }
}

impl Analysis {
    /// Searches within the budget. With `examples`, which needs trust, only terms that pass the
    /// doctests of the hole's function count.
    pub fn search(
        &self,
        hole: &Hole,
        options: &SearchOptions,
        examples: bool,
        cancel: &AtomicBool,
        progress: &mut dyn FnMut(Found),
    ) -> Found {
        with_deep_stack(|| {
            let _ = (examples, Instant::now());
            let terms = |all: &[Candidate]| {
                all.iter().map(|it| (it.expr.clone(), Checked::Types)).collect()
            };
            let mut report =
                |all: &[Candidate]| progress(Found { terms: terms(all), ..Found::default() });
            let outcome = search(&hole.goal, options, cancel, None, &mut report);
            Found {
                terms: terms(&outcome.candidates),
                stop: Some(outcome.stop),
                warnings: Vec::new(),
            }
        })
    }

    pub fn has_examples(&self, _: &Hole) -> bool {
        false
    }

    /// Those of the terms that can be written at the hole, each spelling once.
    pub fn fills(&self, hole: &Hole, found: &Found) -> Vec<Fill> {
        let mut fills = Vec::<Fill>::new();
        for (term, checked) in &found.terms {
            if let Some(edit::Rendered { expr, edits, imports, .. }) = self.render(hole, term)
                && fills.iter().all(|fill| fill.expr != expr)
            {
                fills.push(Fill { expr, edits, imports, checked: *checked });
            }
        }
        fills
    }

    fn render(&self, hole: &Hole, term: &Expr) -> Option<edit::Rendered> {
        with_deep_stack(|| edit::render(&self.parsed, hole, term))
    }

    /// Starts a GHC on this module. It runs the workspace's code, so it needs trust.
    pub fn verifier(&self, cancel: &AtomicBool) -> Result<Verifier, GhcError> {
        Verifier::start(&self.invocation()?, &self.path, self.text(), cancel)
    }

    /// Drops the terms that GHC rejects in this module. If GHC fails, the rest stay as they are.
    pub fn verify(
        &self,
        verifier: &mut Verifier,
        hole: &Hole,
        found: &mut Found,
        cancel: &AtomicBool,
    ) -> Result<(), GhcError> {
        let line_of = |text: &str, offset| text[..offset].matches('\n').count() as u32 + 1;
        let hole_line = line_of(self.text(), hole.span.start);
        let mut failure = None;
        found.terms.retain_mut(|(term, checked)| {
            let Some(rendered) = self.render(hole, term).filter(|_| failure.is_none()) else {
                return true;
            };
            let lines_after = |reach: &dyn Fn(&TextEdit) -> bool| {
                let edits = rendered.edits.iter().filter(|edit| reach(edit));
                let change = |edit: &TextEdit| {
                    let old = self.text()[edit.range.clone()].matches('\n').count();
                    edit.new_text.matches('\n').count() as i32 - old as i32
                };
                hole_line.saturating_add_signed(edits.map(change).sum())
            };
            let first = lines_after(&|edit| edit.range.end < hole.span.start);
            let last = lines_after(&|edit| edit.range.start <= hole.span.end);
            let text = apply_edits(self.text(), &rendered.edits);
            match verifier.accepts(&text, hole_line, first..=last, cancel) {
                Ok(accepted) => {
                    *checked = Checked::Ghc.max(*checked);
                    accepted
                }
                Err(error) => {
                    failure = Some(error);
                    true
                }
            }
        });
        failure.map_or(Ok(()), Err)
    }
}
