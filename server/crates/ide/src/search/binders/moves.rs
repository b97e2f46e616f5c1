//! The order in which binders are tried, and the fills that are lambdas or hold one.

use inhabit_types::{Constructor, Definition, Expr, Goal, Head, Name, Scheme, Slot, Type};

use super::assemble::{bound_cost, combine, lambda};
use super::{Place, Solver, best};
use crate::parts::mentions;
use crate::ranking::is_idle;
use crate::ranking::laws::{base_call, normal_form};
use crate::ranking::relevance::with_parameters;
use crate::search::shortlist::Draft;
use crate::search::stream::Request;

// In nats.
const LAMBDA: f32 = 0.7;
const WRAP: f32 = 0.5;
const LAMBDA_AS_ARGUMENT: f32 = 1.0;
/// A branch or a field has to be written whatever it holds, so it costs this much less.
pub(super) const EXPECTED_OF_A_PART: f32 = 2.0;

const MOST_FIELDS: usize = 24;
/// A wider record is better read through its fields.
pub(super) const MOST_FIELDS_TO_MATCH: usize = 4;
/// Of subjects to match on, and of functions to pass a lambda to.
pub(super) const TRIED: usize = 2;

pub(super) fn constructors(goal: &Goal, ty: &Type) -> Option<(Name, Vec<Constructor>)> {
    let name = goal.declarations.normalise(ty).as_constructor()?.0;
    match &goal.declarations.type_declaration(name)?.definition {
        Definition::Data { constructors, .. } => Some((name, constructors.clone())),
        _ => None,
    }
}

impl Solver<'_> {
    /// Fills whose root is a binder, or a constructor or a call around one.
    ///
    /// Binding an argument and opening a tuple lose nothing, so they are simply done. `tried` says
    /// that the plain fills of this very goal are the caller's business.
    pub(super) fn structured(&mut self, goal: &Goal, place: Place<'_>, tried: bool) -> Vec<Draft> {
        if let Some(drafts) = self.introduce(goal, place).or_else(|| self.destructure(goal, place))
        {
            return drafts;
        }
        let mut drafts = if tried { Vec::new() } else { self.leaf(goal, place) };
        type Move<'a> = fn(&mut Solver<'a>, &Goal, Place<'_>) -> Vec<Draft>;
        let moves: [Move<'_>; 5] = [
            Self::construct,
            |solver, goal, place| solver.split_local(goal, place, false),
            Self::split_call,
            Self::pass_lambda,
            |solver, goal, place| solver.split_local(goal, place, true),
        ];
        for next in moves {
            drafts = best(drafts);
            let convinced = drafts.first().is_some_and(|best| place.is_convinced_by(goal, best));
            if place.choices == 0 || convinced || self.is_spent() {
                break;
            }
            drafts.extend(next(self, goal, place));
        }
        best(drafts)
    }

    fn introduce(&mut self, goal: &Goal, place: Place<'_>) -> Option<Vec<Draft>> {
        let (names, inner) = with_parameters(goal)?;
        let bodies = self.structured(&inner, place, false).into_iter();
        let close = |body: Draft| {
            let cost =
                body.cost + LAMBDA + bound_cost(place, &inner, goal.locals.len(), &body.expr);
            place.draft(goal, lambda(&names, body.expr), cost)
        };
        Some(best(bodies.map(close).collect()))
    }

    /// `Parser (\input -> …)`, or a record with a fill of its own for each field.
    fn construct(&mut self, goal: &Goal, place: Place<'_>) -> Vec<Draft> {
        let Some((ty, all)) = constructors(goal, &goal.ty) else { return Vec::new() };
        let [only] = &all[..] else { return Vec::new() };
        let skeleton = Expr::Global(only.name).apply(vec![Expr::Hole; only.arity]);
        let usable = self.is_open(ty)
            && only.arity <= MOST_FIELDS
            && self.surroundings.vocabulary.is_in_scope(only.name);
        let Some(fields) = usable.then(|| goal.hole_goals(&skeleton)).flatten() else {
            return Vec::new();
        };
        let takes_lambda = fields.iter().any(|field| field.introduce().is_some());
        if !takes_lambda && (only.arity < 2 || ty.module.is_empty()) {
            return Vec::new();
        }
        let inside = if only.arity > 1 {
            Place { shared: goal.locals.len(), choices: place.choices.min(2) - 1, ..place }
        } else {
            place
        };
        let mut options = Vec::new();
        for (index, mut field) in fields.into_iter().enumerate() {
            field.context.parent =
                Some(Slot { function: Head::Global(only.name), index: index as u8 });
            let values: Vec<_> = self
                .solve(&field, inside)
                .into_iter()
                .map(|draft| (draft.expr, draft.cost))
                .collect();
            if values.is_empty() {
                return Vec::new();
            }
            options.push(values);
        }
        let whole = |values: &[Expr]| match only.fields.len() {
            0..=MOST_FIELDS_TO_MATCH => Expr::Global(only.name).apply(values.to_vec()),
            _ => Expr::Record(
                only.name,
                only.fields.iter().copied().zip(values.iter().cloned()).collect(),
            ),
        };
        combine(
            goal,
            place,
            &options,
            WRAP - 0.5 * EXPECTED_OF_A_PART * (only.arity as f32 - 1.0),
            &whole,
        )
    }

    /// `fmap (\x -> …) xs`: the automaton finds the call, with a hole where the lambda goes.
    fn pass_lambda(&mut self, goal: &Goal, place: Place<'_>) -> Vec<Draft> {
        let idle = |expr: &Expr| {
            goal.locals.iter().any(|local| is_idle(local) && mentions(expr, local.name))
        };
        let lambda_goal = |call: &Expr| {
            let Expr::App(_, arguments) = call else { return None };
            let position = arguments
                .iter()
                .position(|argument| *argument == Expr::Hole)
                .filter(|_| idle(call) && base_call(call).0 != "uncurry")?;
            let [hole] = having_used(goal, call).hole_goals(call)?.try_into().ok()?;
            hole.ty
                .metas()
                .iter()
                .all(|meta| goal.ty.metas().contains(meta))
                .then_some((position, hole))
        };
        if goal.locals.iter().all(|local| !is_idle(local)) {
            return Vec::new();
        }
        let function = Scheme::mono(Type::function(Type::Var("a".into()), Type::Var("b".into())));
        let request = Request {
            hole: Some((&function, 1.0)),
            outer: (usize::MAX, 0.6),
            effort: 9_000,
            ..Self::request()
        };
        let mut drafts = Vec::new();
        for call in self.terms(goal, &request, TRIED, Some(&|call| lambda_goal(call).is_some())) {
            let Some((position, hole)) = lambda_goal(&call.expr).filter(|_| !self.is_spent())
            else {
                continue;
            };
            for function in self.introduce(&hole, place.after_choice()).unwrap_or_default() {
                // The plain search finds `f` and `id`.
                if base_call(&normal_form(&function.expr)).0 == "id"
                    || !matches!(function.expr, Expr::Lambda(..))
                {
                    continue;
                }
                let mut expr = call.expr.clone();
                if let Expr::App(_, arguments) = &mut expr {
                    arguments[position] = function.expr;
                }
                drafts.push(place.draft(
                    goal,
                    expr,
                    call.cost + function.cost + LAMBDA_AS_ARGUMENT,
                ));
            }
        }
        drafts
    }
}

pub(super) fn having_used(goal: &Goal, expr: &Expr) -> Goal {
    let mut goal = goal.clone();
    goal.locals.iter_mut().for_each(|local| local.uses += u32::from(mentions(expr, local.name)));
    goal
}
