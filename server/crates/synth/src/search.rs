//! Runs a problem: first among all plausible types, then among the problem's own.

use std::ops::ControlFlow;

use ecta::{Cheapest, Cost, Domain, Limits, Options, Run, Stop};

use crate::problem::Posed;
use crate::{Library, Problem};

/// A term with a part that has more open class constraints than this is seldom meant.
const MAX_OPEN_CONSTRAINTS: usize = 3;

/// Which of the paper's two reductions to do without.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ablation {
    pub no_static: bool,
    pub no_dynamic: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub threads: usize,
    /// Steps are only repeatable on one thread, so a caller that decides by them can delay threads.
    pub steps_before_threads: Option<u64>,
    /// What a component costs extra when a type variable of it stands for a type that is neither
    /// a plain constructor nor part of the goal or of an input.
    pub novelty: Cost,
    /// Terms that cost more have no such types. They are what makes the search exponential.
    pub horizon: Cost,
    pub max_cost: Cost,
    /// Off only to test the pruning against.
    pub prune: bool,
    pub ablation: Ablation,
}

/// The terms of a [`Problem`], a cost at a time.
pub struct Search {
    terms: Cheapest,
    /// The options for beyond the horizon, until they are in use.
    narrow: Option<Options>,
    earlier_terms: u64,
    earlier_steps: u64,
}

impl Search {
    /// `None` if the goal's type is not known.
    pub fn new(library: &Library, problem: &Problem<'_>, settings: &Settings) -> Option<Self> {
        let Ablation { no_static, no_dynamic } = settings.ablation;
        let Posed { family, query, familiar } =
            problem.pose(library, settings.prune, !no_static)?;
        let mut options = Options::default();
        options.threads = settings.threads;
        options.steps_before_threads =
            settings.steps_before_threads.unwrap_or(options.steps_before_threads);
        options.max_cost = settings.max_cost;
        options.static_reduction = !no_static;
        options.dynamic_reduction = !no_dynamic;
        let mut narrow = None;
        if settings.prune {
            options.determined = true;
            options.max_open_conditions = MAX_OPEN_CONSTRAINTS;
            let application = library.encoder.application();
            let domain = Domain { familiar, depth: 0, surcharge: settings.novelty, application };
            options.domain = Some(domain.clone());
            narrow = Some(options.clone());
            options.domain = Some(Domain { depth: 1, ..domain });
            options.max_cost = settings.horizon.min(settings.max_cost);
        }
        Some(Self {
            terms: Cheapest::new(family, query, options),
            narrow,
            earlier_terms: 0,
            earlier_steps: 0,
        })
    }

    /// A lower bound on the cost of the terms to come, or why there are none.
    pub fn peek(&mut self) -> Result<Cost, Stop> {
        if self.terms.peek() == Err(Stop::Bound) {
            self.narrow_from(self.terms.max_cost() + 1);
        }
        self.terms.peek()
    }

    /// Visits the terms of the next cost, in at most `steps` more steps. At the cap on memory the
    /// search sheds its memo and narrows early, if it has not yet; a term may then come twice.
    pub fn next_cost<V>(
        &mut self,
        limits: &Limits<'_>,
        steps: Option<u64>,
        visit: V,
    ) -> Result<Cost, Stop>
    where
        V: Fn(Run<'_>) -> ControlFlow<()> + Sync,
    {
        let cost = self.peek()?;
        let within = steps.map_or(*limits, |steps| limits.steps(self.terms.steps() + steps));
        match self.terms.next_cost(&within, &visit) {
            Err(Stop::Memory) if self.narrow_from(cost) => {
                tracing::warn!("a search reached its cap on memory, and goes on among fewer types");
                self.terms.next_cost(limits, &visit)
            }
            outcome => outcome,
        }
    }

    fn narrow_from(&mut self, cost: Cost) -> bool {
        let Some(mut options) = self.narrow.take() else { return false };
        (self.earlier_terms, self.earlier_steps) = (self.terms.terms(), self.terms.steps());
        options.min_cost = cost;
        options.steps_before_threads =
            options.steps_before_threads.saturating_sub(self.earlier_steps);
        self.terms.restart(options);
        true
    }

    /// How many terms have been visited.
    pub fn terms(&self) -> u64 {
        self.earlier_terms + self.terms.terms()
    }

    pub fn steps(&self) -> u64 {
        self.earlier_steps + self.terms.steps()
    }
}
