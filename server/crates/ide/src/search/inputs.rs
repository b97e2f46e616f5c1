//! What a search can use beside the vocabulary: locals, recursive calls, and perhaps a hole.

use inhabit_types::{Expr, Goal, Head, Origin, Scheme, Type};

use crate::ranking::features::{Feature, WEIGHTS};
use crate::ranking::termination::as_expr;
use crate::ranking::{Scorer, Token};

/// Each local that a term must be steered towards can double the number of goals.
const MOST_STEERED: usize = 6;

pub(super) struct Offer {
    pub expr: Expr,
    pub scheme: Scheme,
    /// The local that it is, or that it is a recursive call on.
    pub local: Option<usize>,
    /// Beyond the price of that local.
    pub extra: f32,
    /// What leaving it out costs, if the search is to be steered by that.
    pub neglect: f32,
    /// How much less its first use costs than a later one.
    pub discount: f32,
}

impl Offer {
    pub fn new(expr: Expr, scheme: Scheme, local: Option<usize>, extra: f32) -> Self {
        Self { expr, scheme, local, extra, neglect: 0.0, discount: 0.0 }
    }

    pub fn price(&self, scorer: &Scorer<'_>, arguments: usize, at_root: bool) -> f32 {
        self.extra
            + self.local.map_or(0.0, |local| scorer.price(Token::Local(local), arguments, at_root))
    }
}

/// The locals of the goal in order, and then its structural recursive calls.
pub(super) fn offers(scorer: &Scorer<'_>, neglects: &[f32]) -> Vec<Offer> {
    let goal = scorer.goal;
    let mut steered: Vec<_> = (0..neglects.len()).filter(|&index| neglects[index] >= 1.0).collect();
    steered.sort_by(|&a, &b| neglects[b].total_cmp(&neglects[a]).then(b.cmp(&a)));
    steered.truncate(MOST_STEERED);
    let repeat = WEIGHTS[Feature::LocalRepeated as usize].max(0.0);
    let mut offers = Vec::new();
    for (index, local) in goal.locals.iter().enumerate() {
        let mut offer = Offer::new(Expr::Local(local.name), local.scheme.clone(), Some(index), 0.0);
        if steered.contains(&index) {
            // Moving cost from the first use to the neglect changes no difference between whole
            // terms, and lets the search reach those that use the local with less work.
            let moved = offer.price(scorer, 0, false).clamp(0.0, neglects[index] - 0.7);
            (offer.extra, offer.neglect, offer.discount) =
                (repeat, neglects[index] - moved, repeat + moved);
        }
        offers.push(offer);
    }
    for (expr, local) in recursive_calls(scorer) {
        let Some(ty) = goal.infer(&expr) else { continue };
        let extra = WEIGHTS[Feature::Recursion as usize].max(1.0)
            + local.map_or(0.0, |local| offers[local].extra);
        offers.push(Offer::new(expr, opened(goal, &ty), local, extra));
    }
    offers
}

/// Lets the search choose what inference left open in `ty`, unless the goal has a say in it.
fn opened(goal: &Goal, ty: &Type) -> Scheme {
    let mut shared = goal.ty.metas();
    goal.locals.iter().for_each(|local| local.scheme.body.collect_metas(&mut shared));
    Scheme::mono(ty.rewrite(&mut |part| match part {
        Type::Meta(meta) if !shared.contains(meta) => Some(Type::Var(format!("?{meta}").into())),
        _ => None,
    }))
}

/// `go f` and `go f rest`, where `rest` is a part of the second argument. As single heads, they
/// are within reach however many arguments they pass on.
fn recursive_calls(scorer: &Scorer<'_>) -> Vec<(Expr, Option<usize>)> {
    let goal = scorer.goal;
    let Some(own) = goal.context.enclosing.last() else { return Vec::new() };
    let whole = |argument| {
        let origin = Some(Origin { argument, depth: 0 });
        goal.locals.iter().find(|local| local.origin == origin).map(|local| Expr::Local(local.name))
    };
    let mut calls = Vec::new();
    for (index, part) in goal.locals.iter().enumerate() {
        let Some(origin) = part.origin.filter(|origin| origin.depth > 0) else { continue };
        let Some(before) = (0..origin.argument).map(whole).collect::<Option<Vec<_>>>() else {
            continue;
        };
        let prefix = as_expr(own.function).apply(before);
        let call = prefix.clone().apply(vec![Expr::Local(part.name)]);
        let after: Vec<_> = (origin.argument + 1..).map_while(whole).collect();
        // `(>>= k)`, to be mapped over a part.
        if let [next] = &after[..]
            && let Some(flip) = scorer.surroundings.vocabulary.of_base("flip")
        {
            let section = (Expr::Global(flip).apply(vec![prefix.clone(), next.clone()]), None);
            calls.extend((!calls.contains(&section)).then_some(section));
        }
        if !after.is_empty() {
            calls.push((call.clone().apply(after), Some(index)));
        }
        if origin.argument > 0 || own.instance.is_none() {
            calls.push((call, Some(index)));
        }
        if origin.argument > 0 && !calls.contains(&(prefix.clone(), None)) {
            calls.push((prefix, None));
        }
    }
    calls
}

/// Whether a call of `head` could ever be structural.
pub(super) fn may_call(goal: &Goal, head: Head) -> bool {
    let enclosing = &goal.context.enclosing;
    match enclosing.iter().rposition(|outer| outer.instance.is_none() && outer.function == head) {
        Some(index) => {
            index + 1 == enclosing.len()
                && goal.locals.iter().any(|l| l.origin.is_some_and(|origin| origin.depth > 0))
        }
        None => {
            matches!(head, Head::Global(_))
                || !goal
                    .locals
                    .iter()
                    .any(|local| local.recursive && Head::Local(local.name) == head)
        }
    }
}
