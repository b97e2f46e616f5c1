//! Runs a problem, by rising cost.

use ecta::{Cheapest, Cost, Domain, Options};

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
    /// Small searches are faster on one thread. `None` leaves the choice to the library.
    pub steps_before_threads: Option<u64>,
    /// What a component costs extra when a type variable of it stands for a type that is neither
    /// a plain constructor nor part of the goal or of an input. `None` leaves such terms out.
    pub novelty: Option<Cost>,
    /// Terms that cost less are skipped.
    pub min_cost: Cost,
    pub max_cost: Cost,
    /// Off only to test the pruning against.
    pub prune: bool,
    pub ablation: Ablation,
}

impl Problem<'_> {
    /// Its terms, a cost at a time. `None` if the goal's type is not known.
    pub fn search(&self, library: &Library, settings: &Settings) -> Option<Cheapest> {
        let Ablation { no_static, no_dynamic } = settings.ablation;
        let Posed { family, query, familiar } = self.pose(library, settings.prune, !no_static)?;
        let mut options = Options::default();
        options.threads = settings.threads;
        options.steps_before_threads =
            settings.steps_before_threads.unwrap_or(options.steps_before_threads);
        (options.min_cost, options.max_cost) = (settings.min_cost, settings.max_cost);
        options.static_reduction = !no_static;
        options.dynamic_reduction = !no_dynamic;
        if settings.prune {
            options.determined = true;
            options.max_open_conditions = MAX_OPEN_CONSTRAINTS;
            let application = library.encoder.application();
            let (depth, surcharge) = settings.novelty.map_or((0, 0), |surcharge| (1, surcharge));
            options.domain = Some(Domain { familiar, depth, surcharge, application });
        }
        Some(Cheapest::new(family, query, options))
    }
}
