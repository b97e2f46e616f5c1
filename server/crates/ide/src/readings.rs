//! The goals that an unfinished expression may have. What is not typed yet can change them.

use std::sync::Arc;

use inhabit_fill::Start;
use inhabit_types::{Expr, Goal, Name, Position, Statement, Type};

fn with_type(goal: &Goal, ty: Type) -> Goal {
    let mut goal = Goal { ty, ..goal.clone() };
    goal.ty.collect_metas(&mut goal.context.open_metas);
    goal
}

/// The goal of a hole that may have any type.
pub(crate) fn untyped(goal: &Goal) -> Goal {
    Goal { wanted: Vec::new(), ..with_type(goal, Type::Meta(goal.unused_meta())) }
}

/// Each with its share of the chance. `goes_on` says that more may be typed after the expression.
pub(crate) fn readings(goal: &Goal, start: Option<&Start>, goes_on: bool) -> Vec<(Goal, f32)> {
    let ty = goal.declarations.normalise(&goal.ty);
    if ty == Type::Unknown {
        return vec![(untyped(goal), 1.0)];
    }
    let mut all = vec![(goal.clone(), 1.0)];
    if let (true, Position::LastStatement, Type::App(monad, _)) =
        (goes_on, goal.context.position, &ty)
    {
        let action = Type::clone(monad).apply([Type::Meta(goal.unused_meta())]);
        all = vec![(goal.clone(), 0.5), (with_next_statement(goal, action), 0.5)];
    }
    // In `print . length $ xs`, the composition is a function that `$` applies.
    let composes =
        |call: &(&Expr, _)| matches!(call.0, Expr::Global(name) if name.in_base() == ".");
    if goes_on
        && start.and_then(Start::calls).is_some_and(|calls| calls.first().is_some_and(composes))
        && ty.as_function().is_none()
    {
        for (goal, _) in &mut all {
            *goal =
                with_type(goal, Type::function(Type::Meta(goal.unused_meta()), goal.ty.clone()));
        }
    }
    all
}

/// The last statement of a block so far, as an `action` that others will follow.
pub(crate) fn with_next_statement(goal: &Goal, action: Type) -> Goal {
    let mut goal = with_type(goal, action);
    let rest = Expr::Global(Name::unresolved("do"));
    let mut followed = |part| match part {
        Expr::Hole => Expr::Do(vec![Statement::Plain(Expr::Hole)], rest.clone().into()),
        other => other,
    };
    let around = goal.context.around.as_deref().map(|it| it.clone().transform(&mut followed));
    (goal.context.position, goal.context.around) = (Position::Statement, around.map(Arc::new));
    goal
}
