//! Reads whole terms off the memo. No constraints are left, so no choice is a dead end.

use std::ops::ControlFlow;

use super::table::{AnswerId, DerivationId, GoalId};
use super::worker::Worker;
use super::{NEVER, Run};
use crate::family::Cost;
use crate::{Stop, Symbol};

struct Walk<'a, V> {
    visit: &'a V,
    level: Cost,
    /// The term so far, in prefix order.
    prefix: Vec<(Symbol, u8)>,
    /// The children still to be written, next one last.
    pending: Vec<AnswerId>,
    /// The least by which a term that was passed over exceeds the level.
    excess: Cost,
}

impl Worker<'_> {
    /// Visits the terms of `root` that cost `level`, and returns a lower bound on dearer ones.
    pub fn terms<V>(&mut self, root: GoalId, level: Cost, visit: &V) -> Result<Cost, Stop>
    where
        V: Fn(Run<'_>) -> ControlFlow<()>,
    {
        self.deepen(root, level)?;
        let mut walk =
            Walk { visit, level, prefix: Vec::new(), pending: Vec::new(), excess: NEVER };
        let mut next = self.memo.table[root].frontier;
        let mut id = self.memo.table[root].first_answer;
        while id != AnswerId::NONE {
            let answer = self.memo.table[id];
            let least = answer.cost.saturating_add(self.query.penalty(answer.unused));
            if least <= level {
                self.write(&mut walk, id, level - least)?;
            } else {
                next = next.min(least);
            }
            id = answer.next;
        }
        Ok(next.min(level.saturating_add(walk.excess)))
    }

    /// Writes `id` and then what is pending, spending exactly `slack` more than their least.
    fn write<V>(&mut self, walk: &mut Walk<'_, V>, id: AnswerId, slack: Cost) -> Result<(), Stop>
    where
        V: Fn(Run<'_>) -> ControlFlow<()>,
    {
        let answer = self.memo.table[id];
        let most = answer.cost + slack;
        self.deepen(answer.goal, most)?;
        walk.excess = walk.excess.min(self.memo.table[answer.goal].frontier - most);
        let (pending, mut next) = (walk.pending.len(), answer.first_derivation);
        while next != DerivationId::NONE {
            self.step()?;
            let derivation = self.memo.table[next];
            let Some(slack) = most.checked_sub(derivation.cost) else {
                walk.excess = walk.excess.min(derivation.cost - most);
                break;
            };
            walk.prefix.push((derivation.symbol, derivation.arity));
            let children = &self.memo.table.children[derivation.children as usize..];
            walk.pending.extend(children[..usize::from(derivation.arity)].iter().rev());
            if let Some(child) = walk.pending.pop() {
                self.write(walk, child, slack)?;
                walk.pending.push(child);
            } else if slack == 0 {
                self.memo.terms += 1;
                if (walk.visit)(Run { cost: walk.level, prefix: &walk.prefix }).is_break() {
                    return Err(Stop::Satisfied);
                }
            }
            walk.pending.truncate(pending);
            walk.prefix.pop();
            next = derivation.next;
        }
        Ok(())
    }
}
