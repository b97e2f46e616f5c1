//! Fills with lambdas and pattern matches. Each leaf is a goal for the automaton, with more locals.

mod assemble;
mod fieldwise;
mod matching;
mod moves;

use std::hash::{BuildHasher, Hash};

use inhabit_synth::Limits;
use inhabit_types::{Expr, Goal, Position};
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(super) use self::assemble::lambda;
use super::Stop;
use super::shortlist::{Draft, Shortlist};
use super::stream::{Request, Source, Stream};
use crate::ranking::termination::uses;
use crate::ranking::{Scorer, Surroundings, is_idle};

/// Steps for one leaf, and for all of them. Setting a leaf up counts as some steps too.
const EFFORT_OF_A_LEAF: u64 = 28_000;
const EFFORT: u64 = 420_000;
const STEPS_TO_SET_UP: u64 = 4_000;
/// Fills kept for each part.
const BEAM: usize = 4;
/// How many choices, of what to match on or to pass a lambda to, may be nested.
const CHOICES: u32 = 3;

// In nats.
/// Dearer names are not worth trying at each leaf.
const CEILING: f32 = 9.0;
/// Most holes are small, and one that is not a whole right-hand side is even more likely to be.
const OUTSIDE_A_BODY: f32 = 4.0;
/// For each better fill with binders. They differ in a leaf, and should not crowd the list.
const VARIATION: f32 = 1.0;
/// A fill that uses every new variable at less than this needs no rival with binders.
const CONVINCING: f32 = 6.0;
/// The share of its neglect that a variable costs in one of several parts that could use it.
const SHARED: f32 = 0.15;

/// Where in a fill a goal stands.
#[derive(Clone, Copy)]
struct Place<'a> {
    surroundings: &'a Surroundings,
    /// The first so many locals are also in scope in other parts.
    shared: usize,
    choices: u32,
}

impl<'a> Place<'a> {
    fn root(surroundings: &'a Surroundings) -> Self {
        Self { surroundings, shared: 0, choices: CHOICES }
    }

    fn after_choice(self) -> Self {
        Self { choices: self.choices - 1, ..self }
    }

    /// What leaving out the locals of `goal` that `expr` does not mention costs here.
    fn neglect(self, goal: &Goal, expr: &Expr) -> f32 {
        let unused = goal.locals.iter().enumerate().filter(|(_, local)| !uses(goal, expr, local));
        unused
            .map(|(index, local)| {
                self.surroundings.neglect(local) * if index < self.shared { SHARED } else { 1.0 }
            })
            .sum()
    }

    fn draft(self, goal: &Goal, expr: Expr, cost: f32) -> Draft {
        Draft {
            total: cost + self.neglect(goal, &expr),
            expr,
            cost,
            surprise: 0.0,
            error: 0.0,
            checked: false,
            pretends: false,
        }
    }

    /// Whether binders are not worth trying against `draft`. They may do without its import.
    fn is_convinced_by(self, goal: &Goal, draft: &Draft) -> bool {
        self.is_good_enough(goal, draft) && !self.surroundings.vocabulary.imports_for(&draft.expr)
    }

    /// Whether `draft` is cheap, and leaves no variable to nobody.
    fn is_good_enough(self, goal: &Goal, draft: &Draft) -> bool {
        let mut own = goal.locals.iter().skip(self.shared).filter(|local| is_idle(local));
        let count = own.clone().count() as f32;
        draft.total < CONVINCING + 2.0 * count
            && !draft.pretends
            && own.all(|local| uses(goal, &draft.expr, local))
    }
}

pub(super) struct Solver<'a> {
    surroundings: &'a Surroundings,
    limits: &'a Limits<'a>,
    steps: u64,
    /// The plain fills of each goal met so far.
    leaves: FxHashMap<u64, Vec<Draft>>,
}

/// Whether no plain fill can make binders pointless.
pub(super) fn are_always_tried(&Scorer { goal, surroundings, .. }: &Scorer<'_>) -> bool {
    // A plain fill can use a tuple and still miss half of it.
    let has_parts = || Solver::new(surroundings, &Limits::default()).has_own_data(goal);
    goal.context.position == Position::Body && (goal.introduce().is_some() || has_parts())
}

pub(super) fn may_beat(scorer: &Scorer<'_>, plain: &Draft) -> bool {
    !Place::root(scorer.surroundings).is_convinced_by(scorer.goal, plain)
}

/// The fills that need a binder.
pub(super) fn fills(scorer: &Scorer<'_>, limits: &Limits<'_>) -> (Vec<Draft>, Option<Stop>) {
    let Scorer { goal, surroundings, .. } = *scorer;
    let whole_body = goal.context.position == Position::Body;
    let mut drafts =
        Solver::new(surroundings, limits).structured(goal, Place::root(surroundings), true);
    for (rank, draft) in drafts.iter_mut().enumerate() {
        draft.total += rank as f32 * VARIATION + if whole_body { 0.0 } else { OUTSIDE_A_BODY };
        if surroundings.neglects_givens(&draft.expr) {
            draft.total += surroundings.neglect_of_givens();
        }
    }
    (drafts, limits.check(0).err().map(Stop::from))
}

/// Whether `draft` leaves little reason to search on.
pub(super) fn is_convincing(scorer: &Scorer<'_>, draft: &Draft) -> bool {
    Place::root(scorer.surroundings).is_good_enough(scorer.goal, draft)
}

impl<'a> Solver<'a> {
    pub fn new(surroundings: &'a Surroundings, limits: &'a Limits<'a>) -> Self {
        Self { surroundings, limits, steps: 0, leaves: FxHashMap::default() }
    }

    pub fn request() -> Request<'static> {
        Request { ceiling: CEILING, ..Request::new(EFFORT_OF_A_LEAF) }
    }

    /// The best fill of one of several holes that share their locals.
    pub fn cheapest(&mut self, goal: &Goal) -> Option<Draft> {
        let place =
            Place { surroundings: self.surroundings, shared: goal.locals.len(), choices: 0 };
        self.solve(goal, place).into_iter().next()
    }

    fn is_spent(&self) -> bool {
        self.steps >= EFFORT || self.limits.check(0).is_err()
    }

    /// The best `count` terms of the automaton for `goal`.
    pub fn terms(
        &mut self,
        goal: &Goal,
        request: &Request<'_>,
        count: usize,
        check: Option<&dyn Fn(&Expr) -> bool>,
    ) -> Vec<Draft> {
        if self.limits.check(0).is_err() {
            return Vec::new();
        }
        let scorer = Scorer::under_binder(goal, self.surroundings);
        // Parts that have been started are still finished, but in haste.
        let request = Request {
            effort: if self.is_spent() { request.effort / 8 } else { request.effort },
            ..*request
        };
        let Some(mut stream) = Stream::new(&scorer, &request) else { return Vec::new() };
        let mut list = Shortlist::new(&scorer, *self.limits);
        if let Some(check) = check {
            list = list.checked_by(check);
        }
        stream.settle(&mut list, count, request.effort, self.limits, &mut |_| {});
        self.steps += stream.steps() + STEPS_TO_SET_UP;
        list.best(count).to_vec()
    }

    fn leaf(&mut self, goal: &Goal, place: Place<'_>) -> Vec<Draft> {
        let key =
            (&goal.ty, &goal.locals, &goal.givens, &goal.wanted, goal.context.parent, place.shared);
        let key = fingerprint(key);
        if let Some(known) = self.leaves.get(&key) {
            return known.clone();
        }
        let drafts = self.terms(
            goal,
            &Request { outer: (place.shared, SHARED), ..Self::request() },
            BEAM,
            None,
        );
        self.leaves.insert(key, drafts.clone());
        drafts
    }

    /// The best fills of a part, with or without further binders.
    fn solve(&mut self, goal: &Goal, place: Place<'_>) -> Vec<Draft> {
        let mut drafts = self.leaf(goal, place);
        if !drafts.first().is_some_and(|best| place.is_convinced_by(goal, best)) {
            drafts.extend(self.structured(goal, place, true));
        }
        best(drafts)
    }
}

fn fingerprint(key: impl Hash) -> u64 {
    FxBuildHasher.hash_one(key)
}

fn best(mut drafts: Vec<Draft>) -> Vec<Draft> {
    drafts.sort();
    drafts.dedup_by(|a, b| a.expr == b.expr);
    drafts.truncate(BEAM);
    drafts
}
