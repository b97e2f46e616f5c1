//! Conditions: children that are only chosen once there is nothing to choose.

use rustc_hash::FxHashMap;

use super::outline::Fingerprint;
use super::unify::{Instance, Unifier};
use crate::Symbol;
use crate::family::{Cost, Family, Pattern};

/// Facts may loop, so one call applies only so many, and nests only so deep.
const MAX_STEPS: usize = 48;
const MAX_DEPTH: usize = 24;

#[derive(Clone, Copy, Debug)]
enum Verdict {
    Fails,
    Holds(Cost),
    /// Only this fact can meet the condition.
    Forced(u32),
    Waits,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Conditions {
    facts: FxHashMap<Symbol, Vec<(u32, Fingerprint)>>,
    verdicts: FxHashMap<Pattern, Verdict>,
}

impl Conditions {
    pub fn new(family: &Family) -> Self {
        let mut facts = FxHashMap::<_, Vec<_>>::default();
        for (index, fact) in family.facts.iter().enumerate() {
            if fact.label.as_variable().is_none() {
                let print = Fingerprint::of(&family.patterns, fact.label);
                let symbol = family.patterns.cell(fact.label).symbol;
                facts.entry(symbol).or_default().push((index as u32, print));
            }
        }
        Self { facts, verdicts: FxHashMap::default() }
    }

    /// Removes from `open` what can be decided, and returns its cost; `None` if a condition fails.
    pub fn settle(
        &mut self,
        family: &Family,
        unifier: &mut Unifier,
        open: &mut Vec<Instance>,
    ) -> Option<Cost> {
        self.settle_at(family, unifier, open, 0)
    }

    fn settle_at(
        &mut self,
        family: &Family,
        unifier: &mut Unifier,
        open: &mut Vec<Instance>,
        depth: usize,
    ) -> Option<Cost> {
        let (mut total, mut steps, mut next): (Cost, _, _) = (0, 0, 0);
        while let Some(&condition) = open.get(next) {
            let pattern = unifier.export(condition);
            match self.verdict(family, unifier, pattern, depth) {
                Verdict::Fails => return None,
                Verdict::Waits => next += 1,
                Verdict::Holds(cost) => {
                    open.swap_remove(next);
                    total = total.saturating_add(cost);
                }
                Verdict::Forced(fact) => {
                    open.swap_remove(next);
                    total = total.saturating_add(apply(family, unifier, fact, condition, open)?);
                    // Its bindings may decide a condition that was waiting.
                    next = 0;
                    steps += 1;
                    if steps > MAX_STEPS {
                        return None;
                    }
                }
            }
        }
        Some(total)
    }

    fn verdict(
        &mut self,
        family: &Family,
        unifier: &mut Unifier,
        condition: Pattern,
        depth: usize,
    ) -> Verdict {
        if let Some(&verdict) = self.verdicts.get(&condition) {
            return verdict;
        }
        if condition.as_variable().is_some() {
            return Verdict::Waits;
        }
        if depth > MAX_DEPTH {
            return Verdict::Fails;
        }
        // A proof that needs itself is no proof.
        self.verdicts.insert(condition, Verdict::Fails);
        let print = Fingerprint::of(&unifier.patterns, condition);
        let facts = self.facts.get(&unifier.patterns.cell(condition).symbol);
        let alike = facts.into_iter().flatten().filter(|(_, other)| other.may_unify(print));
        let mut verdict = Verdict::Fails;
        for fact in alike.map(|&(fact, _)| fact).collect::<Vec<_>>() {
            let (checkpoint, mut premises) = (unifier.checkpoint(), Vec::new());
            let instance = unifier.instantiate(condition);
            if let Some(cost) = apply(family, unifier, fact, instance, &mut premises) {
                verdict = if condition.is_ground() {
                    let proof = self.settle_at(family, unifier, &mut premises, depth + 1);
                    match (proof.map(|rest| rest.saturating_add(cost)), verdict) {
                        (Some(new), Verdict::Holds(old)) => Verdict::Holds(new.min(old)),
                        (Some(new), _) => Verdict::Holds(new),
                        (None, old) => old,
                    }
                } else if matches!(verdict, Verdict::Fails) {
                    Verdict::Forced(fact)
                } else {
                    Verdict::Waits
                };
            }
            unifier.undo(checkpoint);
            if matches!(verdict, Verdict::Waits) {
                break;
            }
        }
        self.verdicts.insert(condition, verdict);
        verdict
    }

    pub fn bytes(&self) -> usize {
        self.verdicts.capacity() * size_of::<(Pattern, Verdict)>()
    }
}

fn apply(
    family: &Family,
    unifier: &mut Unifier,
    fact: u32,
    condition: Instance,
    premises: &mut Vec<Instance>,
) -> Option<Cost> {
    let fact = &family.facts[fact as usize];
    let base = unifier.frame(fact.variables);
    premises.extend(fact.conditions.iter().map(|&premise| Instance::new(premise, base)));
    unifier.unify(Instance::new(fact.label, base), condition).then_some(fact.cost)
}
