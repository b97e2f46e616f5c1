//! Whether a fill only goes through the motions of using a local.
//!
//! By parametricity, a term that still type-checks when a local gets a new, unknown type cannot
//! depend on its value: `null (map p xs)` never calls `p`. This takes the type checker, so it is
//! only asked of fills that reach the top of the list.

use inhabit_types::{Expr, Goal, Local, Symbol, Type};

use super::features::{Feature, Sink, cost_of};
use super::{Surroundings, is_idle};
use crate::parts::mentions;

/// A type that nothing in `goal` knows of.
pub(super) fn stranger(goal: &Goal) -> Type {
    let mut last = 0;
    for ty in
        goal.locals.iter().map(|local| &local.scheme.body).chain([&goal.ty]).chain(&goal.givens)
    {
        ty.walk(&mut |part| {
            last = if let Type::Rigid(id, _) = part { last.max(*id) } else { last }
        });
    }
    Type::Rigid(last + 1, "stranger".into())
}

const MOST_PARAMETERS: usize = 12;

/// If `goal` is a function, names for its parameters and the goal of its body.
pub(crate) fn with_parameters(goal: &Goal) -> Option<(Vec<Symbol>, Goal)> {
    let (first, mut inner) = goal.introduce()?;
    let mut names = vec![first];
    while let Some((name, deeper)) = inner.introduce().filter(|_| names.len() < MOST_PARAMETERS) {
        names.push(name);
        inner = deeper;
    }
    Some((names, inner))
}

/// Types with more parts than this are only probed that far.
const MOST_PROBES: usize = 8;

/// Finds the parts of one local's type that a fill does not depend on.
struct Probe<'a> {
    stranger: &'a Type,
    accepts_as: &'a mut dyn FnMut(Type) -> bool,
    left: usize,
    ignored: Vec<Feature>,
}

impl Probe<'_> {
    /// `whole` rebuilds the local's type around a replacement for `ty`.
    fn part(&mut self, ty: &Type, whole: &dyn Fn(Type) -> Type, feature: Feature) {
        let Some(left) = self.left.checked_sub(1) else { return };
        self.left = left;
        if (self.accepts_as)(whole(self.stranger.clone())) {
            return self.ignored.push(feature);
        }
        let (parameters, result) = ty.arrows();
        if !parameters.is_empty() {
            let function =
                |to| parameters.iter().rfold(to, |to, &from| Type::function(from.clone(), to));
            return self.part(result, &|new| whole(function(new)), Feature::IgnoredResult);
        }
        let (head, arguments) = ty.spine();
        let is_product = matches!(head, Type::Con(name) if name.text.starts_with("(,") || name.in_base() == "Either");
        // The earlier arguments of other types are seldom data: the `s` of `State s a`.
        let first = if is_product { 0 } else { arguments.len().saturating_sub(1) };
        for (index, argument) in arguments.iter().enumerate().skip(first) {
            let rebuilt = |new| {
                let mut arguments: Vec<_> = arguments.iter().copied().cloned().collect();
                arguments[index] = new;
                whole(head.clone().apply(arguments))
            };
            let feature = match feature {
                _ if !is_product => Feature::IgnoredElements,
                // `fst (step state)` drops half of what the function is there for.
                Feature::IgnoredResult => feature,
                _ => Feature::IgnoredComponent,
            };
            self.part(argument, &rebuilt, feature);
        }
    }
}

pub(super) fn features(
    sink: &mut impl Sink,
    goal: &Goal,
    surroundings: &Surroundings,
    expr: &Expr,
) {
    let bound = goal.locals.len();
    // A function is judged by what it does with its parameters too.
    let applied = match expr {
        Expr::Lambda(..) | Expr::Case(..) => None,
        _ => with_parameters(goal),
    };
    let (goal, expr) = match &applied {
        Some((names, inner)) => {
            (inner, &expr.clone().apply(names.iter().copied().map(Expr::Local).collect()))
        }
        None => (goal, expr),
    };
    if !matches!(expr, Expr::App(..)) {
        return;
    }
    let (mut changed, stranger) = (goal.clone(), stranger(goal));
    changed.context.horizons.clear();
    let used = |local: &Local| is_idle(local) && mentions(expr, local.name);
    for (index, local) in goal.locals.iter().enumerate().filter(|(_, local)| used(local)) {
        let mut accepts_as = |ty| {
            changed.locals[index].scheme.body = ty;
            changed.accepts(expr)
        };
        let mut probe = Probe {
            stranger: &stranger,
            accepts_as: &mut accepts_as,
            left: MOST_PROBES,
            ignored: Vec::new(),
        };
        let feature = if index < bound { Feature::IgnoredLocal } else { Feature::IgnoredParameter };
        probe.part(&goal.declarations.normalise(&local.scheme.body), &|ty| ty, feature);
        for feature in probe.ignored {
            sink.add(feature, 1.0);
            sink.flag(Feature::IgnoredByWholeDefinition, surroundings.is_whole_body);
        }
        changed.locals[index].scheme = local.scheme.clone();
    }
    let keeps_all = |simpler: &&Expr| {
        goal.locals.iter().filter(|local| used(local)).all(|local| mentions(simpler, local.name))
    };
    let removable =
        with_a_call_removed(expr).iter().filter(keeps_all).any(|simpler| goal.accepts(simpler));
    sink.flag(Feature::Removable, removable);
    if surroundings.neglect_of_givens() > 0.0 && !surroundings.neglects_givens(expr) {
        changed.givens.clear();
        sink.flag(Feature::IgnoredGivens, changed.accepts(expr));
    }
}

/// Each way to put one of its arguments in the place of a call.
fn with_a_call_removed(expr: &Expr) -> Vec<Expr> {
    let Expr::App(head, arguments) = expr else { return Vec::new() };
    let mut all = arguments.clone();
    for (index, argument) in arguments.iter().enumerate() {
        all.extend(with_a_call_removed(argument).into_iter().map(|simpler| {
            let mut arguments = arguments.clone();
            arguments[index] = simpler;
            Expr::App(head.clone(), arguments)
        }));
    }
    all
}

/// The fills that are `expr` less one call.
pub(crate) fn simplifications(goal: &Goal, expr: &Expr) -> Vec<Expr> {
    let mut all = with_a_call_removed(expr);
    all.retain(|simpler| goal.accepts(simpler));
    all
}

/// What the locals and givens that `expr` ignores add to its cost.
pub(crate) fn pretence(goal: &Goal, surroundings: &Surroundings, expr: &Expr) -> f32 {
    cost_of(|sink| features(sink, goal, surroundings, expr)).max(0.0)
}
