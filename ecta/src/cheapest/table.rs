//! The memo of dynamic reduction: an automaton without constraints that grows on demand.
//!
//! A *goal* is an unenumerated node of the paper, up to renaming: a state, the label that its
//! context demands, and the marks not used yet. Its *answers* are the ways in which a term can
//! refine that context. Contexts continue once an answer, however many terms stand behind it.
//! Answers are the nodes of the plain automaton, and *derivations* are their transitions.
//!
//! Everything lives in flat vectors, linked by index.

use std::hash::BuildHasher;
use std::ops::{Index, IndexMut};

use rustc_hash::FxBuildHasher;

use super::outline::Bulk;
use crate::Symbol;
use crate::family::id_table::IdTable;
use crate::family::{Cost, Marks, Pattern, RuleId, State};

macro_rules! ids {
    ($($id:ident => $field:ident: $row:ty),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(super) struct $id(pub u32);

        impl $id {
            pub const NONE: Self = Self(u32::MAX);
        }

        impl Index<$id> for Table {
            type Output = $row;

            #[inline]
            fn index(&self, id: $id) -> &$row {
                &self.$field[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Table {
            #[inline]
            fn index_mut(&mut self, id: $id) -> &mut $row {
                &mut self.$field[id.0 as usize]
            }
        }
    )*};
}

ids! {
    GoalId => goals: Goal,
    ItemId => items: Item,
    AnswerId => answers: Answer,
    DerivationId => derivations: Derivation
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    pub state: State,
    pub label: Pattern,
    pub unused: Marks,
    pub bulk: Bulk,
    /// Every derivation that costs less is known.
    pub frontier: Cost,
    /// The cost of the first answer, or the frontier while there is none.
    pub least: Cost,
    /// How many more answers there can be, if that is known.
    pub missing: u16,
    /// Where the untried transitions are; [`Goal::ROOT`] for a root, which is given just one.
    pub shortlist: u32,
    pub cursor: u32,
    pub items: ItemId,
    /// Cheapest first.
    pub first_answer: AnswerId,
    pub last_answer: AnswerId,
}

impl Goal {
    pub const ROOT: u32 = u32::MAX;
    pub const UNCOUNTED: u16 = u16::MAX;

    pub fn new(state: State, label: Pattern, unused: Marks, shortlist: u32) -> Self {
        let countable = label.is_ground() && unused.count_ones() < 8;
        Self {
            state,
            label,
            unused,
            bulk: Bulk::default(),
            frontier: 0,
            least: 0,
            missing: if countable { 1 << unused.count_ones() } else { Self::UNCOUNTED },
            shortlist,
            cursor: 0,
            items: ItemId::NONE,
            first_answer: AnswerId::NONE,
            last_answer: AnswerId::NONE,
        }
    }
}

/// A transition with some of its children answered.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub next: ItemId,
    pub rule: RuleId,
    /// The item that became this one by taking `taken`. Following these rebuilds the bindings.
    pub parent: ItemId,
    pub taken: AnswerId,
    /// The children without an answer, a bit each.
    pub open: u32,
    /// Where their goals start in [`Table::subgoals`], the goal of `child` first.
    pub subgoals: u32,
    /// The last answer for `child` that has been tried.
    pub tried: AnswerId,
    /// The cost of the rule and the answers taken.
    pub spent: Cost,
    /// The same with conditions and surcharges, which are worked out afresh at each step.
    pub cost: Cost,
    /// It can give nothing new below this cost.
    pub wake: Cost,
    pub unused: Marks,
    /// The child to answer next.
    pub child: u8,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Answer {
    pub goal: GoalId,
    pub label: Pattern,
    pub unused: Marks,
    pub cost: Cost,
    pub next: AnswerId,
    /// Cheapest first.
    pub first_derivation: DerivationId,
    last_derivation: DerivationId,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Derivation {
    pub symbol: Symbol,
    /// Where its answers start in [`Table::children`].
    pub children: u32,
    pub arity: u8,
    /// With the cheapest term of each child.
    pub cost: Cost,
    pub next: DerivationId,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    goals: Vec<Goal>,
    items: Vec<Item>,
    answers: Vec<Answer>,
    derivations: Vec<Derivation>,
    pub subgoals: Vec<GoalId>,
    pub children: Vec<AnswerId>,
    goal_ids: IdTable,
    answer_ids: IdTable,
}

impl Table {
    /// The id of a known goal, or else the id that the caller must fill with [`Self::push_goal`].
    #[inline]
    pub fn find_goal(&mut self, state: State, label: Pattern, unused: Marks) -> Option<GoalId> {
        let fresh = self.goals.len() as u32;
        let hash = FxBuildHasher.hash_one((label, state, unused));
        let id = self.goal_ids.find_or_insert(hash, fresh, |id| {
            let goal = &self.goals[id as usize];
            (goal.label, goal.state, goal.unused) == (label, state, unused)
        });
        (id != fresh).then_some(GoalId(id))
    }

    pub fn push_goal(&mut self, goal: Goal) -> GoalId {
        self.goals.push(goal);
        GoalId(self.goals.len() as u32 - 1)
    }

    pub fn push_item(&mut self, item: Item) -> ItemId {
        self.items.push(item);
        ItemId(self.items.len() as u32 - 1)
    }

    /// Adds a transition to the answer of `goal` with this label and these marks.
    pub fn derive(&mut self, goal: GoalId, label: Pattern, unused: Marks, derivation: Derivation) {
        let new = DerivationId(self.derivations.len() as u32);
        self.derivations.push(derivation);
        let fresh = AnswerId(self.answers.len() as u32);
        let hash = FxBuildHasher.hash_one((label, goal, unused));
        let id = AnswerId(self.answer_ids.find_or_insert(hash, fresh.0, |id| {
            let answer = &self.answers[id as usize];
            (answer.label, answer.goal, answer.unused) == (label, goal, unused)
        }));
        if id != fresh {
            let last = std::mem::replace(&mut self[id].last_derivation, new);
            self[last].next = new;
            return;
        }
        let (cost, next) = (derivation.cost, AnswerId::NONE);
        self.answers.push(Answer {
            goal,
            label,
            unused,
            cost,
            next,
            first_derivation: new,
            last_derivation: new,
        });
        let goal = &mut self[goal];
        if goal.missing != Goal::UNCOUNTED {
            goal.missing = goal.missing.saturating_sub(1);
        }
        match std::mem::replace(&mut goal.last_answer, id) {
            AnswerId::NONE => (goal.first_answer, goal.least) = (id, cost),
            last => self[last].next = id,
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.goals[..])
            + size_of_val(&self.items[..])
            + size_of_val(&self.answers[..])
            + size_of_val(&self.derivations[..])
            + size_of_val(&self.subgoals[..])
            + size_of_val(&self.children[..])
            + self.goal_ids.bytes()
            + self.answer_ids.bytes()
    }
}
