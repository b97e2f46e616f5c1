//! Rules about correctness: what no fill may be, however likely the model finds it.

mod banned;
mod callers;
mod descent;
mod failure;
mod floors;
mod idle;
mod input;
pub(crate) mod laws;
mod progress;
mod siblings;
mod standstill;
mod termination;
mod without_instance;

use inhabit_types::{Expr, Goal, Type};

pub(crate) use self::banned::is_banned;
use self::termination::Termination;

/// Those of one goal.
pub struct Filters<'a> {
    pub(crate) goal: &'a Goal,
    termination: Termination<'a>,
}

impl<'a> Filters<'a> {
    pub fn new(goal: &'a Goal) -> Self {
        Self { goal, termination: Termination::new(goal) }
    }

    /// Whether `expr` adds no way to loop on finite input.
    pub fn ends(&self, expr: &Expr) -> bool {
        self.termination.allows(expr)
    }

    /// Whether GHC would accept `expr`, and it is not bound to crash, loop or do nothing. The
    /// variables that it binds must differ from each other.
    pub fn is_sound(&self, expr: &Expr) -> bool {
        let goal = self.goal;
        !failure::must_fail(expr)
            && !failure::undoes_itself(goal, expr)
            && !failure::spins(goal, expr)
            && !failure::sets_field_twice(expr)
            && !failure::draws_from_nothing(goal, expr)
            && !failure::selects_absent_field(goal, expr)
            && !idle::has_idle_part(goal, expr)
            && goal.accepts(expr)
            && self.ends(expr)
            && !failure::cannot_return(goal, expr)
            && !failure::takes_from_nothing(goal, expr)
            && !failure::computes_nothing(goal, expr)
    }
}

/// A type that nothing in `goal` knows of.
pub(crate) fn stranger(goal: &Goal) -> Type {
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
