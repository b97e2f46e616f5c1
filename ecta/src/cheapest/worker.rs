//! One thread's share of a search, and the order in which it deepens goals.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use super::conditions::Conditions;
use super::domain::Novelty;
use super::index::{Candidate, Index};
use super::outline::{Bulk, Fingerprint};
use super::table::{AnswerId, Goal, GoalId, ItemId, Table};
use super::unify::{Instance, Unifier};
use super::{NEVER, Options, Query};
use crate::family::{Cost, Family, Marks, Pattern, State};
use crate::{Limits, Stop};

/// Reading the clock costs as much as a step, so limits are checked only this often.
const STEPS_PER_CHECK: u64 = 512;
const STEPS_PER_WEIGHING: u64 = 32 * STEPS_PER_CHECK;

/// What a thread remembers from one cost to the next. Threads share nothing, so they never wait, and
/// the alignment keeps two memos from sharing even a cache line.
#[derive(Clone, Debug)]
#[repr(align(128))]
pub(super) struct Memo {
    pub table: Table,
    pub unifier: Unifier,
    pub index: Index,
    pub conditions: Conditions,
    pub novelty: Option<Novelty>,
    /// The goal of each transition at the root, once this thread has needed it.
    pub roots: Vec<GoalId>,
    pub steps: u64,
    pub terms: u64,
    /// Items that the goals being deepened have yet to look at, innermost goal last.
    pub agenda: Vec<ItemId>,
    /// The conditions of the item being extended, as stated and as far as they are still open.
    pub stated: Vec<Instance>,
    pub open: Vec<Instance>,
    /// The unifier's variables that stand for those of its goal, if the domain bounds them.
    pub bounded: Range<u32>,
}

impl Memo {
    pub fn new(family: &Family, options: &Options) -> Self {
        Self {
            table: Table::default(),
            unifier: Unifier::new(family.patterns.clone()),
            index: Index::new(family, options),
            conditions: Conditions::new(family),
            novelty: options.domain.as_ref().map(|domain| Novelty::new(domain, &family.patterns)),
            roots: Vec::new(),
            steps: 0,
            terms: 0,
            agenda: Vec::new(),
            stated: Vec::new(),
            open: Vec::new(),
            bounded: 0..0,
        }
    }

    pub fn bytes(&self) -> usize {
        self.table.bytes()
            + self.unifier.patterns.bytes()
            + self.index.bytes()
            + self.conditions.bytes()
            + self.novelty.as_ref().map_or(0, Novelty::bytes)
    }
}

/// Only with both reductions is a goal's label compared, and made of its parent's variables.
fn bulk(
    options: &Options,
    novelty: &mut Option<Novelty>,
    unifier: &mut Unifier,
    label: Pattern,
) -> Bulk {
    let novelty =
        novelty.as_mut().filter(|_| options.static_reduction && options.dynamic_reduction);
    novelty.map_or_else(Bulk::default, |novelty| novelty.bulk(unifier, label))
}

pub(super) struct Worker<'a> {
    pub memo: &'a mut Memo,
    pub family: &'a Family,
    pub query: &'a Query,
    pub options: &'a Options,
    /// Its memory is this thread's share.
    pub limits: Limits<'a>,
    /// Set when another thread has stopped.
    pub halted: &'a AtomicBool,
}

impl Worker<'_> {
    #[inline]
    pub fn step(&mut self) -> Result<(), Stop> {
        self.memo.steps += 1;
        if self.memo.steps.is_multiple_of(STEPS_PER_CHECK) { self.check_limits() } else { Ok(()) }
    }

    #[cold]
    fn check_limits(&self) -> Result<(), Stop> {
        self.limits.check(self.memo.steps)?;
        if self.halted.load(Ordering::Relaxed) {
            return Err(Stop::Cancelled);
        }
        let weigh = self.memo.steps.is_multiple_of(STEPS_PER_WEIGHING);
        if weigh && self.limits.memory.is_some_and(|most| self.memo.bytes() > most) {
            return Err(Stop::Memory);
        }
        Ok(())
    }

    /// A goal of its own for the query with `transition` at the root.
    pub fn root(&mut self, transition: Candidate) -> GoalId {
        let Query { state, label, .. } = *self.query;
        let goal =
            self.memo.table.push_goal(Goal::new(state, label, self.query.marks(), Goal::ROOT));
        self.choose(goal, transition);
        let item = self.memo.agenda.pop().unwrap_or(ItemId::NONE);
        self.memo.table[goal].items = item;
        goal
    }

    #[inline]
    pub fn goal(&mut self, state: State, label: Pattern, unused: Marks) -> GoalId {
        self.memo.table.find_goal(state, label, unused).unwrap_or_else(|| {
            let print = self.memo.index.fingerprint(&self.memo.unifier.patterns, label);
            let bulk = bulk(self.options, &mut self.memo.novelty, &mut self.memo.unifier, label);
            let shortlist = self.memo.index.shortlist(self.family, state, (print, bulk), unused);
            let mut goal = Goal { bulk, ..Goal::new(state, label, unused, shortlist) };
            goal.frontier = self.seek(&mut goal, print, 0).err().unwrap_or(0);
            goal.least = goal.frontier;
            self.memo.table.push_goal(goal)
        })
    }

    /// The next transition of `goal` if it costs at most `most`, or else a bound on the rest.
    #[inline]
    fn seek(&mut self, goal: &mut Goal, print: Fingerprint, most: Cost) -> Result<Candidate, Cost> {
        let Memo { index, novelty, unifier, .. } = &mut *self.memo;
        let bulk_of = |label| bulk(self.options, novelty, unifier, label);
        index.seek(self.family, goal.shortlist, &mut goal.cursor, (print, goal.bulk), most, bulk_of)
    }

    /// Finds every derivation of `goal` up to the cost `most`.
    #[inline]
    pub fn deepen(&mut self, goal: GoalId, most: Cost) -> Result<(), Stop> {
        while self.memo.table[goal].frontier <= most {
            self.advance(goal)?;
        }
        Ok(())
    }

    /// Finds the derivations of `goal` that cost as much as its frontier.
    ///
    /// A goal that is its own subgoal is never entered twice: a rule costs something or uses up a
    /// mark, so the subgoal is only needed below the frontier.
    fn advance(&mut self, id: GoalId) -> Result<(), Stop> {
        let mut goal = self.memo.table[id];
        let (level, floor) = (goal.frontier, self.memo.agenda.len());
        let mut frontier = NEVER;
        if goal.shortlist != Goal::ROOT {
            let print = self.memo.index.fingerprint(&self.memo.unifier.patterns, goal.label);
            frontier = loop {
                match self.seek(&mut goal, print, level) {
                    Ok(transition) => self.choose(id, transition),
                    Err(least) => break least,
                }
                goal.cursor += 1;
                self.step()?;
            };
            self.memo.table[id].cursor = goal.cursor;
        }

        let (mut old, mut kept) = (goal.items, ItemId::NONE);
        loop {
            let item = if self.memo.agenda.len() > floor {
                self.memo.agenda.pop().unwrap_or(ItemId::NONE)
            } else if old != ItemId::NONE {
                let next = self.memo.table[old].next;
                std::mem::replace(&mut old, next)
            } else {
                break;
            };
            let mut wake = self.memo.table[item].wake;
            if wake <= level {
                self.step()?;
                wake = self.resume(id, item, level)?;
            }
            if wake <= self.options.max_cost {
                let row = &mut self.memo.table[item];
                (row.wake, row.next) = (wake, std::mem::replace(&mut kept, item));
            }
            frontier = frontier.min(wake);
        }

        let goal = &mut self.memo.table[id];
        (goal.items, goal.frontier) = (kept, frontier);
        if goal.first_answer == AnswerId::NONE {
            goal.least = frontier;
        }
        Ok(())
    }

    /// Takes `id` as far as the cost `level` allows, and returns when to wake it again.
    fn resume(&mut self, goal: GoalId, id: ItemId, level: Cost) -> Result<Cost, Stop> {
        let item = self.memo.table[id];
        if item.open == 0 {
            self.finish_late(goal, item);
            return Ok(NEVER);
        }
        let first = item.subgoals as usize;
        let subgoals = first..first + item.open.count_ones() as usize;

        // One child without an answer dooms the item. Work grows exponentially with cost, so
        // raising the lowest bound first finds that out soonest.
        let least = loop {
            let (mut least, mut lowest) = (item.cost, (NEVER, GoalId::NONE));
            for &subgoal in &self.memo.table.subgoals[subgoals.clone()] {
                let row = &self.memo.table[subgoal];
                least = least.saturating_add(row.least);
                if row.first_answer == AnswerId::NONE && row.least < lowest.0 {
                    lowest = (row.least, subgoal);
                }
            }
            match lowest.1 {
                _ if least > level => return Ok(least),
                GoalId::NONE => break least,
                subgoal => self.advance(subgoal)?,
            }
        };

        let subgoal = self.memo.table.subgoals[first];
        let others = least - self.memo.table[subgoal].least;
        let most = level - others;
        // Further terms for known answers can wait until a whole term needs them.
        while self.memo.table[subgoal].missing > 0 && self.memo.table[subgoal].frontier <= most {
            self.advance(subgoal)?;
        }
        let untried = self.extend(goal, id, subgoal, most)?;
        let row = &self.memo.table[subgoal];
        let next = match untried {
            AnswerId::NONE if row.missing == 0 => NEVER,
            AnswerId::NONE => row.frontier,
            answer => self.memo.table[answer].cost,
        };
        Ok(others.saturating_add(next))
    }
}
