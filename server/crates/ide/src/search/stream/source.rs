//! Reading a stream until its list is settled, whichever thread runs its search.

use std::thread::Scope;

use inhabit_synth::Limits;

use super::Stream;
use crate::search::Stop;
use crate::search::errand::Errand;
use crate::search::shortlist::{Draft, Shortlist};

// In nats.
/// A list is settled once the search is this far past its last fill, or that far past its first.
const PAST_LAST: f32 = 1.0;
const PAST_FIRST: f32 = 8.0;

/// A few milliseconds. An easy search is over before anyone could read its progress.
const STEPS_TO_FIRST_REPORT: u64 = 20_000;

pub(in crate::search) trait Source {
    fn steps(&self) -> u64;

    /// About the least that a term still to come can cost.
    fn frontier(&mut self) -> Result<f32, Stop>;

    /// Adds the terms of the next cost to `list`. Unless the list is empty, it may stop among
    /// them, when the effort is spent.
    fn read(&mut self, list: &mut Shortlist<'_>, limits: &Limits<'_>) -> Result<(), Stop>;

    /// Searches until the best `count` of `list` are unlikely to change, or it has taken `steps`.
    /// Returns `None` if the search could go on.
    fn settle(
        &mut self,
        list: &mut Shortlist<'_>,
        count: usize,
        steps: u64,
        limits: &Limits<'_>,
        report: &mut dyn FnMut(&mut Shortlist<'_>),
    ) -> Option<Stop> {
        let mut next_report = STEPS_TO_FIRST_REPORT;
        loop {
            if self.steps() >= next_report {
                next_report = 2 * self.steps();
                report(list);
            }
            let best = list.best(count);
            let frontier = match self.frontier() {
                Ok(frontier) => frontier,
                Err(stop) => return Some(stop),
            };
            let error = best.iter().map(|draft| draft.error).fold(0.0, f32::max);
            let past = |draft: &Draft, margin| frontier - error > draft.total + margin;
            let full = best.last().filter(|_| best.len() == count);
            let settled = best.first().is_some_and(|first| past(first, PAST_FIRST))
                || full.is_some_and(|last| past(last, PAST_LAST));
            if settled || self.steps() >= steps {
                return None;
            }
            if let Err(stop) = self.read(list, limits) {
                return Some(stop);
            }
        }
    }
}

impl Source for Stream<'_> {
    fn steps(&self) -> u64 {
        Stream::steps(self)
    }

    fn frontier(&mut self) -> Result<f32, Stop> {
        Stream::frontier(self)
    }

    fn read(&mut self, list: &mut Shortlist<'_>, limits: &Limits<'_>) -> Result<(), Stop> {
        let within_effort = !list.best(1).is_empty() || self.pricer.request.ceiling.is_finite();
        self.advance(list, limits, within_effort)
    }
}

/// The terms of one cost, and the state of the stream after them.
struct Level {
    drafts: Vec<Draft>,
    outcome: Result<(), Stop>,
    steps: u64,
    frontier: Result<f32, Stop>,
}

/// A stream that runs ahead on another thread, to the end of its effort. Its reader sees what the
/// stream itself would have shown to a list that is not empty, so threads change no fill.
pub(in crate::search) struct Ahead {
    levels: Errand<Level>,
    steps: u64,
    frontier: Result<f32, Stop>,
}

impl Ahead {
    pub fn start<'scope>(
        scope: &'scope Scope<'scope, '_>,
        stream: &'scope mut Stream<'_>,
        limits: Limits<'scope>,
    ) -> Self {
        let (steps, frontier) = (stream.steps(), stream.frontier());
        let levels = Errand::start(scope, limits, move |limits, hand_in| {
            let mut goes_on = true;
            while goes_on && stream.steps() < stream.pricer.request.effort {
                let mut drafts = Vec::new();
                let outcome = stream.next_level(&mut drafts, limits, None);
                goes_on = outcome.is_ok();
                hand_in(Level {
                    drafts,
                    outcome,
                    steps: stream.steps(),
                    frontier: stream.frontier(),
                });
            }
        });
        Self { levels, steps, frontier }
    }
}

impl Source for Ahead {
    fn steps(&self) -> u64 {
        self.steps
    }

    fn frontier(&mut self) -> Result<f32, Stop> {
        self.frontier
    }

    fn read(&mut self, list: &mut Shortlist<'_>, limits: &Limits<'_>) -> Result<(), Stop> {
        let level = self.levels.next(limits).ok_or(Stop::Cancelled)?;
        (self.steps, self.frontier) = (level.steps, level.frontier);
        level.drafts.into_iter().for_each(|draft| list.add(draft));
        level.outcome
    }
}
