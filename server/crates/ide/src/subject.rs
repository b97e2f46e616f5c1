//! What a user asks to have filled: a hole, or a gap, which may need several bodies.

use std::hash::{Hash, Hasher};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use inhabit_fill::{SearchOptions, Stop};
use inhabit_syntax::{Interrupt, Span, with_deep_stack};
use inhabit_toolchain::{GhcError, Verifier};
use inhabit_types::{Expr, Hole};
use rustc_hash::FxHasher;

use crate::advice::{self, Consultation};
use crate::examples::Example;
use crate::gaps::{Draft, Gap, Kind, WithArguments, added_code};
use crate::query::with_usual_imports;
use crate::rest_of_call::{RestOfCall, lacks_several_arguments};
use crate::steps::Step;
use crate::{Analysis, Checked, Fill, Found};

#[derive(Clone)]
pub struct Subject {
    /// Of the user's text, to which all edits apply.
    pub analysis: Arc<Analysis>,
    /// For a gap, the first hole of its draft, whose span is not in the user's text.
    pub hole: Hole,
    draft: Option<Arc<Draft>>,
    is_query: bool,
    /// For a hole that ends a call. It takes an analysis, so it waits until it is needed.
    call: Arc<OnceLock<Option<RestOfCall>>>,
}

impl Subject {
    pub fn of_hole(analysis: &Arc<Analysis>, hole: &Hole) -> Self {
        let (analysis, hole) = (analysis.clone(), hole.clone());
        Self { analysis, hole, draft: None, is_query: false, call: Arc::default() }
    }

    /// As the paper does, a query asks for terms that use every argument of its type.
    pub fn of_query(analysis: &Arc<Analysis>, hole: &Hole) -> Self {
        Self { is_query: true, ..Self::of_hole(analysis, hole) }
    }

    /// `None` if it is interrupted, or the gap cannot be written where it is.
    pub fn of_gap(analysis: &Arc<Analysis>, gap: &Gap, interrupt: &Interrupt) -> Option<Self> {
        let draft = Draft::new(analysis, gap, interrupt)?;
        let plain = Self::of_hole(analysis, &draft.holes[0]);
        Some(Self { draft: Some(Arc::new(draft)), ..plain })
    }

    pub fn kind(&self) -> Kind {
        self.draft.as_ref().map_or(Kind::Hole, |draft| draft.gap.kind)
    }

    pub fn name(&self) -> &str {
        self.draft.as_ref().map_or(self.hole.name.as_str(), |draft| &draft.gap.name)
    }

    /// In the user's text.
    pub fn span(&self) -> Span {
        self.draft.as_ref().map_or(self.hole.span, |draft| draft.gap.span)
    }

    /// Whether it stands for several arguments of the call that it ends, as in `foldr _`.
    pub fn ends_call(&self) -> bool {
        self.rest_of_call().is_some()
    }

    fn rest_of_call(&self) -> Option<&RestOfCall> {
        (self.draft.is_none() && lacks_several_arguments(&self.hole)).then_some(())?;
        self.call
            .get_or_init(|| with_deep_stack(|| RestOfCall::new(&self.analysis, &self.hole)))
            .as_ref()
    }

    /// The analysis that has its holes, the first of them, and the others.
    fn holes(&self) -> (&Analysis, &Hole, &[Hole]) {
        match &self.draft {
            Some(draft) => (&draft.analysis, &self.hole, &draft.holes[1..]),
            None if let Some(call) = self.rest_of_call() => (&call.analysis, &call.hole, &[]),
            None => (&self.analysis, &self.hole, &[]),
        }
    }

    /// Equal for two subjects that have the same fills.
    pub fn fingerprint(&self) -> u64 {
        let (_, first, others) = self.holes();
        others.iter().fold(first.goal.fingerprint(), |earlier, hole| {
            let mut hasher = FxHasher::default();
            (earlier, hole.goal.fingerprint()).hash(&mut hasher);
            hasher.finish()
        })
    }

    /// The doctests of its function. One of several bodies cannot pass them alone, so it has none.
    pub fn examples(&self) -> Vec<Example> {
        let (analysis, first, others) = self.holes();
        if others.is_empty() { analysis.examples(first) } else { Vec::new() }
    }

    /// As [`Analysis::search`]. The bodies of a gap share the budget.
    pub fn search(
        &self,
        options: &SearchOptions,
        examples: Vec<Example>,
        cancel: &AtomicBool,
        progress: &mut dyn FnMut(Found),
    ) -> Found {
        let (analysis, first, others) = self.holes();
        let deadline = Instant::now() + options.budget;
        let share = |bodies_left: usize| SearchOptions {
            budget: deadline.saturating_duration_since(Instant::now()) / bodies_left as u32,
            ..*options
        };
        let interrupt = Interrupt { cancel: None, deadline: Some(deadline) };
        // Examples are compiled in the module, where more imports could make their names ambiguous.
        let wider = (self.is_query && examples.is_empty())
            .then(|| with_deep_stack(|| with_usual_imports(analysis, first, &interrupt)))
            .flatten();
        let (analysis, first) = wider.as_ref().map_or((analysis, first), |it| (&it.0, &it.1));
        let with_arguments = match &self.draft {
            Some(draft) => WithArguments::new(draft, &interrupt),
            None => self
                .is_query
                .then(|| WithArguments::of_query(analysis, first, &interrupt))
                .flatten(),
        };
        let mut unmet = None;
        if let Some(body) = with_arguments {
            let functions = |found| with_deep_stack(|| body.functions(found, &first.goal));
            let mut progress = |found| progress(functions(found));
            let (options, examples) = (share(2), examples.clone());
            let found = functions(body.analysis.search(
                &body.hole,
                &options,
                examples,
                cancel,
                &mut progress,
            ));
            // A lambda can take its arguments apart more cheaply, so it gets the rest of the time.
            // It also finds `const` for a query that has no use for an argument.
            match (found.terms.is_empty(), &found.reason) {
                (false, Some(reason)) if self.is_query => unmet = Some(reason.clone()),
                (false, _) if self.is_query && body.has_idle_argument() => {
                    let reason = Some("nothing of this type can use every argument".into());
                    return Found { reason, ..found };
                }
                (false, _) => return found,
                (true, _) => {}
            }
        }
        let mut found =
            analysis.search(first, &share(others.len() + 1), examples, cancel, progress);
        found.reason = found.reason.or(unmet);
        for (done, hole) in others.iter().enumerate() {
            progress(Found { stop: None, ..found.clone() });
            let options = share(others.len() - done);
            let body = analysis.search(hole, &options, Vec::new(), cancel, &mut |_| {});
            found.further.push(body.terms);
            if body.stop != Some(Stop::Exhausted)
                && matches!(found.stop, Some(Stop::Enough | Stop::Exhausted))
            {
                found.stop = body.stop;
            }
        }
        found
    }

    /// The terms that an adviser's drafts for the first body lead to, for [`Self::with_advice`].
    pub fn advice(&self, consultation: Consultation, progress: &mut dyn FnMut(Found)) -> Found {
        let (analysis, first, _) = self.holes();
        let body = self.draft.as_ref().and_then(|it| WithArguments::new(it, &Interrupt::default()));
        let Some(body) = body else {
            let lead = self.rest_of_call().map_or("", |call| &call.lead);
            return with_deep_stack(|| analysis.advice((first, lead), consultation, progress));
        };
        let functions = |found| body.functions(found, &first.goal);
        let mut progress = |found| progress(functions(found));
        with_deep_stack(|| {
            functions(body.analysis.advice((&body.hole, ""), consultation, &mut progress))
        })
    }

    /// One list of at most `max` terms, from that of [`Self::search`] and that of [`Self::advice`].
    pub fn with_advice(&self, own: Found, advice: &Found, max: usize) -> Found {
        with_deep_stack(|| advice::join(&self.holes().1.goal, own, advice, max))
    }

    /// Best first. None has a hole left in it.
    pub fn fills(&self, found: &Found) -> Vec<Fill> {
        match &self.draft {
            Some(draft) => with_deep_stack(|| draft.fills(found)),
            None if let Some(call) = self.rest_of_call() => {
                with_deep_stack(|| call.fills(&self.analysis, &self.hole, found))
            }
            None => self.analysis.fills(&self.hole, found),
        }
    }

    /// As [`Analysis::explain`].
    pub fn explain(&self, found: &mut Found) {
        let (analysis, first, _) = self.holes();
        analysis.explain(first, found);
    }

    /// What is missing, with each body that is likely, and `_` for the others. `None` for a hole,
    /// and for a stub without a likely fill.
    pub fn outline(&self, found: &Found) -> Option<Fill> {
        with_deep_stack(|| self.draft.as_ref()?.outline(found))
    }

    /// What `fill` writes, on one line. For what is missing, that is more than its bodies.
    pub fn code(&self, fill: &Fill) -> String {
        match self.draft.as_ref().filter(|draft| draft.gap.kind != Kind::Stub) {
            Some(draft) => added_code(self.analysis.text(), &draft.gap, &fill.edits),
            None => fill.expr.clone(),
        }
    }

    /// What an editor lists: the outline, the other fills, and last the outline with no body.
    pub fn offers(&self, found: &Found) -> Vec<Fill> {
        let found = &with_deep_stack(|| with_counts_as_slots(found.clone()));
        let mut fills = self.fills(found);
        if let Some(outline) = self.outline(found) {
            fills.retain(|fill| fill.edits != outline.edits);
            fills.insert(0, outline);
        }
        let bare = self.outline(&Found::default());
        fills.extend(bare.filter(|bare| bare.edits != fills[0].edits));
        fills
    }

    /// As [`Analysis::steps`], for the first body.
    pub fn steps(&self, deadline: Instant, cancel: &AtomicBool) -> Vec<Step> {
        if self.ends_call() {
            return Vec::new();
        }
        let (analysis, first, _) = self.holes();
        let mut steps = analysis.steps(first, deadline, cancel);
        if let Some(draft) = &self.draft {
            steps.iter_mut().for_each(|step| step.edits = draft.with_scaffold(&step.edits));
        }
        steps
    }

    /// Whether a verifier of `other` will do for this too.
    pub fn shares_module_with(&self, other: &Self) -> bool {
        std::ptr::eq(self.holes().0, other.holes().0)
    }

    /// As [`Analysis::verifier`].
    pub fn verifier(&self, cancel: &AtomicBool) -> Result<Verifier, GhcError> {
        self.holes().0.verifier(cancel)
    }

    /// As [`Analysis::verify`], for each body.
    pub fn verify(
        &self,
        verifier: &mut Verifier,
        found: &mut Found,
        cancel: &AtomicBool,
    ) -> Result<(), GhcError> {
        let (analysis, first, others) = self.holes();
        analysis.verify(verifier, first, &mut found.terms, cancel)?;
        let mut bodies = others.iter().zip(&mut found.further);
        bodies.try_for_each(|(hole, terms)| analysis.verify(verifier, hole, terms, cancel))
    }
}

/// The search has `1` and `2` as constants. But unless they are part of some arithmetic, or examples
/// have confirmed them, they are as much a guess as any other number.
fn with_counts_as_slots(mut found: Found) -> Found {
    let is_small = |text: &str| matches!(text, "1" | "2");
    let is_arithmetic = |function: &Expr| {
        let Expr::Global(name) = function else { return false };
        ["+", "-", "*", "/", "^", "**", "div", "mod", "quot", "rem", "subtract"]
            .contains(&name.text.as_str())
    };
    let keep = |operand: &mut Expr| match *operand {
        Expr::Slot(text) if is_small(&text) => *operand = Expr::Literal(text),
        _ => {}
    };
    let mut mark = |mut part: Expr| {
        match &mut part {
            Expr::Literal(text) if is_small(text) => return Expr::Slot(*text),
            Expr::App(function, operands) if is_arithmetic(function) => {
                operands.iter_mut().for_each(keep)
            }
            Expr::Section(function, operand) if is_arithmetic(function) => keep(operand),
            _ => {}
        }
        part
    };
    let terms = found.terms.iter_mut().chain(found.further.iter_mut().flatten());
    for term in terms.filter(|term| term.checked != Checked::Examples) {
        term.expr = term.expr.clone().transform(&mut mark);
    }
    found
}
