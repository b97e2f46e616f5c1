//! From the likeliest fills to a list worth reading, where each adds something to those above it.

use inhabit_types::{Expr, Local, Type};

use super::shortlist::{Draft, Shortlist};
use super::{Candidate, FEWEST_SETTLED};
use crate::parts::mentions;
use crate::ranking::Scorer;
use crate::ranking::relevance::simplifications;

// In nats.
/// For each better fill that is the same call with other trimmings.
const VARIATION: f32 = 1.2;
/// How far behind the first fill its plain form may be: a number or a flag can be meant for later.
const PLAIN_FORM: f32 = 1.5;
/// A fill is not worth an import if one that needs none is this far ahead.
const LEAD_OVER_AN_IMPORT: f32 = 4.0;

/// Fills beyond the end of the menu, which move up as others are pushed down.
const RESERVES: usize = 8;

pub(super) struct Menu<'a> {
    scorer: &'a Scorer<'a>,
    length: usize,
    /// What `shown` was made from.
    pool: Vec<Draft>,
    pub shown: Vec<Candidate>,
}

impl<'a> Menu<'a> {
    pub fn new(scorer: &'a Scorer<'a>, length: usize) -> Self {
        Self { scorer, length, pool: Vec::new(), shown: Vec::new() }
    }

    /// Brings the menu up to date with `list`, and says whether it changed.
    pub fn update(&mut self, list: &mut Shortlist<'_>) -> bool {
        let pool = list.best(self.length.max(FEWEST_SETTLED).saturating_add(RESERVES));
        if pool == self.pool {
            return false;
        }
        self.pool = pool.to_vec();
        let (mut fills, mut met) = (Vec::<Candidate>::new(), Vec::<Vec<Expr>>::new());
        for draft in self.worth_their_imports() {
            let mut forms = simplifications(self.scorer.goal, &draft.expr);
            forms.retain(|form| matches!(form, Expr::App(..)));
            let alike = met.iter().filter(|other| forms.iter().any(|form| other.contains(form)));
            let cost = draft.total + VARIATION * alike.count() as f32;
            fills.push(Candidate { expr: draft.expr.clone(), cost, confidence: 0.0 });
            if met.is_empty()
                && let Some(plain) = forms
                    .iter()
                    .find(|form| self.only_spares_values(&draft.expr, form) && list.is_sound(form))
            {
                fills.push(Candidate {
                    expr: plain.clone(),
                    cost: cost + PLAIN_FORM,
                    confidence: 0.0,
                });
            }
            forms.push(draft.expr.clone());
            met.push(forms);
        }
        fills.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut shown = Vec::<Candidate>::new();
        for fill in fills {
            if shown.len() < self.length && shown.iter().all(|other| other.expr != fill.expr) {
                shown.push(fill);
            }
        }
        std::mem::replace(&mut self.shown, shown) != self.shown
    }

    /// Whether the locals that `plain` does without are of types that say little, such as `Int`.
    fn only_spares_values(&self, expr: &Expr, plain: &Expr) -> bool {
        let spared = |local: &&Local| mentions(expr, local.name) && !mentions(plain, local.name);
        let mut spared = self.scorer.goal.locals.iter().filter(spared).peekable();
        spared.peek().is_some() && spared.all(|local| matches!(local.scheme.body, Type::Con(_)))
    }

    fn worth_their_imports(&self) -> impl Iterator<Item = &Draft> {
        let vocabulary = &self.scorer.surroundings.vocabulary;
        let imports = |draft: &Draft| vocabulary.imports_for(&draft.expr);
        let at_hand = self.pool.iter().find(|draft| !imports(draft));
        let most = at_hand.map_or(f32::INFINITY, |best| best.total + LEAD_OVER_AN_IMPORT);
        self.pool.iter().filter(move |draft| draft.total <= most || !imports(draft))
    }
}
