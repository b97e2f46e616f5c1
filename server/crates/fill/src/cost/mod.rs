//! All that orders fills. The search asks a [`Cost`] and knows no weights, so a test can give it a
//! plain one.

mod favourites;
mod learned;
mod plain;
mod qualities;

use ecta::Demand;
use inhabit_model::{Fit, Form, Qualities};
use inhabit_types::{Expr, Type};

pub use self::learned::Learned;
pub use self::plain::BySize;
use crate::grammar::Number;
use crate::pool::Contender;
use crate::search::Run;
use crate::space::{Expectation, Space};

/// A way to order fills. All costs are in nats.
pub trait Cost: Sync {
    fn at_hole<'a>(&'a self, space: &'a Space<'a>) -> Box<dyn Pricer + 'a>;
}

/// A [`Cost`] at one hole, on one thread. Its answers do not depend on what it was asked before.
pub trait Pricer: Send + Sync {
    /// One for another thread, or for another stepper.
    fn fork(&self) -> Box<dyn Pricer + '_>;

    /// A rough chance that a fill uses each transition of a name. Only the likeliest are tried at
    /// every step.
    fn priors(&self) -> Vec<(Number, f32)>;

    /// Transitions that are worth trying however rare: at every step, or where `expected` is asked for.
    fn favourites(&self, _expected: Option<&Type>) -> Vec<Number> {
        Vec::new()
    }

    /// One for each of the question's options, in their order.
    fn prices(&mut self, question: &Question) -> Vec<Price>;

    /// [`Price::to_come`] of a transition that has no rival, where `later` is as in a [`Question`].
    fn to_come(&self, path: &[Number], next: Number, later: usize) -> f32;

    /// The value of the literal that follows `path`.
    fn literal(&mut self, path: &[Number], form: Form) -> Expr;

    /// What is quick to say of a finished run.
    fn glance(&self, _run: &Run) -> Glance {
        Glance::default()
    }

    /// What takes the type checker to say of a sound fill.
    fn assess(&mut self, _run: &Run, _expr: &Expr) -> Qualities {
        Qualities::default()
    }

    /// How far each of some rivals is ahead of the chance that none of them was meant. It may
    /// complete their qualities.
    fn scores(&self, rivals: &mut [Contender]) -> Vec<f32>;
}

/// One choice of a run that is to be priced.
pub struct Question<'q> {
    /// The transitions so far.
    pub path: &'q [Number],
    /// Equal for questions that have the same expectation.
    pub demand: Demand,
    pub expectation: &'q Expectation,
    /// Those of the fill's own variables, the latest first.
    pub variable_types: &'q [Type],
    /// The transitions that the automaton admits, in rising order.
    pub options: &'q [(Number, Fit)],
    /// How many expressions the run lacks after this one.
    pub later: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Price {
    pub cost: f32,
    /// A guess at what the rest of the fill will cost. It only changes the order of the search.
    pub to_come: f32,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Glance {
    /// Only decides which fills are checked first.
    pub delay: f32,
    /// The arguments that it ignores are those that other clauses use.
    pub leaves_to_other_clauses: bool,
}
