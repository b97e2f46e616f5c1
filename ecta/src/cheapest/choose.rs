//! The paper's `Choose`: from a transition and answers for some children to the next item.

use smallvec::SmallVec;

use super::index::Candidate;
use super::table::{AnswerId, Derivation, DerivationId, Goal, GoalId, Item, ItemId};
use super::unify::Instance;
use super::worker::{Memo, Worker};
use crate::family::{Cost, Pattern, RuleId};
use crate::{Stop, Symbol};

/// The rule of the item in hand has the first variables of the unifier.
const RULE: u32 = 0;

impl Worker<'_> {
    /// Starts on `transition` for `goal`.
    pub fn choose(&mut self, goal: GoalId, transition: Candidate) {
        if !self.enter(goal, transition.rule) {
            return;
        }
        let (spent, unused) = transition.weight.spend(self.memo.table[goal].unused);
        let arity = self.family.stored(transition.rule).arity;
        let item = Item {
            next: ItemId::NONE,
            rule: transition.rule,
            parent: ItemId::NONE,
            taken: AnswerId::NONE,
            open: ((1u64 << arity) - 1) as u32,
            subgoals: 0,
            tried: AnswerId::NONE,
            spent,
            cost: spent,
            wake: 0,
            unused,
            child: 0,
        };
        self.file(goal, item);
    }

    /// Gives `id` the answers of `subgoal` up to the cost `most`, and returns the next one.
    pub fn extend(
        &mut self,
        goal: GoalId,
        id: ItemId,
        subgoal: GoalId,
        most: Cost,
    ) -> Result<AnswerId, Stop> {
        let item = self.memo.table[id];
        let mut next = match item.tried {
            AnswerId::NONE => self.memo.table[subgoal].first_answer,
            tried => self.memo.table[tried].next,
        };
        let mut replayed = false;
        while next != AnswerId::NONE && self.memo.table[next].cost <= most {
            self.step()?;
            if !std::mem::replace(&mut replayed, true) {
                self.replay(goal, &item);
            }
            let answer = self.memo.table[next];
            let (checkpoint, stated) = (self.memo.unifier.checkpoint(), self.memo.stated.len());
            if self.take(item.rule, item.child, next) {
                let longer = Item {
                    parent: id,
                    taken: next,
                    open: item.open & !(1 << item.child),
                    tried: AnswerId::NONE,
                    spent: item.spent.saturating_add(answer.cost),
                    unused: answer.unused,
                    ..item
                };
                self.file(goal, longer);
            }
            self.memo.unifier.undo(checkpoint);
            self.memo.stated.truncate(stated);
            self.memo.table[id].tried = next;
            next = answer.next;
        }
        Ok(next)
    }

    /// Records a complete item that had to wait for the goal to reach its cost.
    pub fn finish_late(&mut self, goal: GoalId, item: Item) {
        self.replay(goal, &item);
        self.file(goal, item);
    }

    /// Binds the variables of `rule` as `goal` demands.
    #[inline]
    fn enter(&mut self, goal: GoalId, rule: RuleId) -> bool {
        let Memo { unifier, stated, table, bounded, .. } = &mut *self.memo;
        *bounded = 0..0;
        let (goal, rule) = (&table[goal], self.family.stored(rule));
        unifier.clear();
        unifier.frame(rule.variables);
        stated.clear();
        stated.extend(self.family.conditions(rule).iter().map(|&c| Instance::new(c, RULE)));
        let demanded = if goal.shortlist == Goal::ROOT {
            let conditions = self.query.conditions.iter().copied();
            let base = unifier.frame(self.family.variables(goal.label, conditions.clone()));
            stated.extend(conditions.map(|condition| Instance::new(condition, base)));
            Instance::new(goal.label, base)
        } else {
            let instance = unifier.instantiate(goal.label);
            // Each stands for a part of some variable of the parent, which would reject it later.
            if self.options.dynamic_reduction {
                let count = u32::from(unifier.patterns.variables(goal.label));
                *bounded = instance.base..instance.base + count;
            }
            instance
        };
        unifier.unify(Instance::new(rule.label, RULE), demanded)
    }

    /// Binds the variables of `rule` as `answer` for its `child` demands.
    #[inline]
    fn take(&mut self, rule: RuleId, child: u8, answer: AnswerId) -> bool {
        let Memo { unifier, stated, table, .. } = &mut *self.memo;
        let mut offered = unifier.instantiate(table[answer].label);
        while offered.pattern.as_variable().is_none() && !offered.pattern.is_ground() {
            let cell = unifier.patterns.cell(offered.pattern);
            if cell.symbol != Symbol::PROVIDED {
                break;
            }
            stated.push(Instance::new(cell.right, offered.base));
            offered.pattern = cell.left;
        }
        let (_, wanted) = self.family.children(self.family.stored(rule))[usize::from(child)];
        unifier.unify(Instance::new(wanted, RULE), offered)
    }

    /// Rebuilds the bindings of `item`. Most items are never extended, so they store none.
    fn replay(&mut self, goal: GoalId, item: &Item) {
        self.enter(goal, item.rule);
        let (mut parent, mut taken) = (item.parent, item.taken);
        while parent != ItemId::NONE {
            let earlier = self.memo.table[parent];
            self.take(item.rule, earlier.child, taken);
            (parent, taken) = (earlier.parent, earlier.taken);
        }
    }

    /// Checks `item` under the current bindings, and puts it on the agenda or among the answers.
    fn file(&mut self, goal: GoalId, mut item: Item) {
        let Some(extra) = self.extra_cost(item.rule) else { return };
        item.cost = item.spent.saturating_add(extra);
        item.wake = item.cost;
        if item.open != 0 {
            self.pose_subgoals(&mut item);
        } else if item.cost <= self.memo.table[goal].frontier {
            return self.finish(goal, &item);
        }
        let id = self.memo.table.push_item(item);
        self.memo.agenda.push(id);
    }

    #[inline]
    fn extra_cost(&mut self, rule: RuleId) -> Option<Cost> {
        let Memo { unifier, stated, open, conditions, novelty, bounded, .. } = &mut *self.memo;
        open.clear();
        let mut extra: Cost = 0;
        if !stated.is_empty() {
            open.extend_from_slice(stated);
            extra = conditions.settle(self.family, unifier, open)?;
        }
        if let Some(novelty) = novelty {
            if !novelty.admits(unifier, bounded.clone()) {
                return None;
            }
            let variables = self.family.stored(rule).variables;
            extra = extra.saturating_add(novelty.surcharge(unifier, RULE, variables)?);
        }
        Some(extra)
    }

    /// Makes a goal of each open child, and picks the most constrained one to answer next.
    fn pose_subgoals(&mut self, item: &mut Item) {
        let children = self.family.children(self.family.stored(item.rule));
        let first = self.memo.table.subgoals.len();
        item.subgoals = first as u32;
        let (mut open, mut best) = (item.open, i32::MIN);
        while open != 0 {
            let child = open.trailing_zeros();
            open &= open - 1;
            let (state, wanted) = children[child as usize];
            let label = self.demand(wanted);
            let subgoal = self.goal(state, label, item.unused);
            let Memo { table, unifier, .. } = &mut *self.memo;
            item.wake = item.wake.saturating_add(table[subgoal].least);
            table.subgoals.push(subgoal);
            let variables = i32::from(unifier.patterns.variables(label));
            let constraint = match variables {
                0 => i32::MAX,
                _ => 2 * i32::from(unifier.patterns.size(label)) - variables,
            };
            if constraint > best {
                (best, item.child) = (constraint, child as u8);
                let last = table.subgoals.len() - 1;
                table.subgoals.swap(first, last);
            }
        }
    }

    /// The label to ask a child for.
    #[inline]
    fn demand(&mut self, wanted: Pattern) -> Pattern {
        let unifier = &mut self.memo.unifier;
        if self.options.dynamic_reduction {
            unifier.export(Instance::new(wanted, RULE))
        } else if self.options.static_reduction {
            let unbound = unifier.instantiate(wanted);
            unifier.export(unbound)
        } else {
            Pattern::variable(0)
        }
    }

    fn finish(&mut self, goal: GoalId, item: &Item) {
        let Some(label) = self.answer_label(goal, item.rule) else { return };
        let rule = self.family.stored(item.rule);
        let table = &mut self.memo.table;
        let children = table.children.len();
        table.children.resize(children + usize::from(rule.arity), AnswerId::NONE);
        let (mut parent, mut taken) = (item.parent, item.taken);
        while parent != ItemId::NONE {
            let earlier = table[parent];
            table.children[children + usize::from(earlier.child)] = taken;
            (parent, taken) = (earlier.parent, earlier.taken);
        }
        let derivation = Derivation {
            symbol: rule.symbol,
            children: children as u32,
            arity: rule.arity,
            cost: table[goal].frontier,
            next: DerivationId::NONE,
        };
        table.derive(goal, label, item.unused, derivation);
    }

    /// The label of a complete item, with the conditions that its context can still decide.
    fn answer_label(&mut self, goal: GoalId, rule: RuleId) -> Option<Pattern> {
        let Memo { unifier, open, table, .. } = &mut *self.memo;
        let rule = self.family.stored(rule);
        let mut label = unifier.export(Instance::new(rule.label, RULE));
        let mut waiting = SmallVec::<[Pattern; 8]>::new();
        while let Some(linked) = open.iter().position(|&c| unifier.has_variable(c, true)) {
            waiting.push(unifier.export_more(open.swap_remove(linked)));
        }
        if self.options.determined {
            let mut variables =
                (0..rule.variables).map(|v| Instance::new(Pattern::variable(v), RULE));
            if variables.any(|variable| unifier.has_variable(variable, false)) {
                return None;
            }
        }
        waiting.sort_unstable();
        waiting.dedup();
        if waiting.len() > self.options.max_open_conditions && table[goal].shortlist != Goal::ROOT {
            return None;
        }
        for condition in waiting {
            label = unifier.patterns.binary(Symbol::PROVIDED, label, condition);
        }
        Some(label)
    }
}
