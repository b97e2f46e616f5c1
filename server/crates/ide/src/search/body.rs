//! `f = _` gets the fills of `f x y = _` too, as if the parameters had been written.

use inhabit_synth::Limits;
use inhabit_types::{Goal, Position, Symbol};

use super::binders::lambda;
use super::shortlist::{Draft, Shortlist};
use super::stream::{Request, Source, Stream};
use crate::ranking::relevance::with_parameters;
use crate::ranking::{Scorer, Surroundings};

pub(super) struct Body {
    parameters: Vec<Symbol>,
    goal: Goal,
    surroundings: Surroundings,
}

pub(super) struct BodyList<'a> {
    parameters: &'a [Symbol],
    list: Shortlist<'a>,
    limits: Limits<'a>,
}

impl Body {
    /// `None` unless `function` is a whole right-hand side that takes more arguments.
    pub fn of(function: &Goal, outside: &Surroundings) -> Option<Self> {
        let is_whole = function.context.position == Position::Body;
        let (parameters, mut goal) = is_whole.then(|| with_parameters(function))??;
        goal.context.position = Position::Body;
        goal.locals.iter_mut().rev().take(parameters.len()).for_each(|local| local.distance = 0);
        let surroundings = Surroundings::new(&goal, outside.vocabulary.clone());
        Some(Self { parameters, goal, surroundings })
    }

    pub fn scorer(&self) -> Scorer<'_> {
        Scorer::at_hole(&self.goal, &self.surroundings)
    }

    pub fn search<'a>(
        &'a self,
        scorer: &'a Scorer<'a>,
        limits: Limits<'a>,
    ) -> Option<(Stream<'a>, BodyList<'a>)> {
        let stream = Stream::new(scorer, &Request::new(super::EFFORT))?;
        let list = Shortlist::new(scorer, limits);
        Some((stream, BodyList { parameters: &self.parameters, list, limits }))
    }
}

impl BodyList<'_> {
    pub fn has_fills(&mut self) -> bool {
        !self.list.best(1).is_empty()
    }

    /// Reads `source` up to `steps`, and adds the best `count` to the function's own list.
    pub fn add_to(
        &mut self,
        outer: &mut Shortlist<'_>,
        source: &mut dyn Source,
        count: usize,
        steps: u64,
    ) {
        source.settle(&mut self.list, count, steps, &self.limits, &mut |_| {});
        for draft in self.list.best(count) {
            outer.add(Draft { expr: lambda(self.parameters, draft.expr.clone()), ..draft.clone() });
        }
    }
}
