//! A narrower node than `any` for variables to range over.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::outline::Bulk;
use super::unify::{Instance, Unifier};
use crate::Symbol;
use crate::family::pattern::Patterns;
use crate::family::{Cost, Pattern};

/// Keeps the variables of rules near a set of familiar labels.
///
/// Over `any`, rules such as `head : [a] -> a` ask for ever deeper labels. A domain makes their
/// number finite. Every term that can be labelled within the domain is still produced. So are a few
/// others, since a variable is not checked again once its rule is complete.
#[derive(Clone, Debug, Default)]
pub struct Domain {
    /// These ground patterns, their parts, and all symbols without children are familiar.
    pub familiar: Vec<Pattern>,
    /// How many levels of other symbols a variable's value may have above familiar ones.
    pub depth: u8,
    /// Added for each use of a rule with an unfamiliar value.
    pub surcharge: Cost,
    /// A curried application, whose left child is on the same level as itself.
    pub application: Option<Symbol>,
}

const NOT_YET: u8 = u8::MAX;

/// Measures how far patterns are from a [`Domain`], once each.
#[derive(Clone, Debug)]
pub(super) struct Novelty {
    domain: Domain,
    depths: Vec<u8>,
}

impl Novelty {
    pub fn new(domain: &Domain, patterns: &Patterns) -> Self {
        let mut seen = FxHashSet::default();
        let mut familiar = Vec::new();
        let mut depths = vec![NOT_YET; patterns.len()];
        let mut unvisited = domain.familiar.clone();
        while let Some(pattern) = unvisited.pop() {
            if pattern.as_variable().is_none() && pattern != Pattern::ABSENT && seen.insert(pattern)
            {
                let cell = patterns.cell(pattern);
                unvisited.extend([cell.left, cell.right]);
                if pattern.is_ground() {
                    depths[pattern.index()] = 0;
                    familiar.push(pattern);
                }
            }
        }
        Self { domain: Domain { familiar, ..domain.clone() }, depths }
    }

    /// What the values of the `count` variables from `base` add; `None` if one is out of bounds.
    #[inline]
    pub fn surcharge(&mut self, unifier: &mut Unifier, base: u32, count: u16) -> Option<Cost> {
        let mut surcharge = 0;
        for variable in 0..count {
            let value = unifier.export(Instance::new(Pattern::variable(variable), base));
            match self.depth(unifier, value) {
                0 => {}
                depth if depth <= self.domain.depth => surcharge = self.domain.surcharge,
                _ => return None,
            }
        }
        Some(surcharge)
    }

    /// Whether the values of `variables` are within bounds.
    #[inline]
    pub fn admits(&mut self, unifier: &mut Unifier, mut variables: Range<u32>) -> bool {
        variables.all(|slot| {
            let value = unifier.export(Instance::new(Pattern::variable(0), slot));
            self.depth(unifier, value) <= self.domain.depth
        })
    }

    pub fn bulk(&mut self, unifier: &mut Unifier, pattern: Pattern) -> Bulk {
        let mut bulk = Bulk::default();
        self.weigh(unifier, pattern, 0, true, &mut bulk);
        bulk
    }

    /// A part of what is within bounds is within bounds, and is not `suspect`.
    fn weigh(
        &mut self,
        unifier: &mut Unifier,
        part: Pattern,
        place: u32,
        suspect: bool,
        bulk: &mut Bulk,
    ) {
        if part != Pattern::ABSENT && part.as_variable().is_none() {
            let excessive = suspect && self.depth(unifier, part) > self.domain.depth;
            bulk.known |= 1 << place;
            bulk.excessive |= u16::from(excessive) << place;
            if place < 7 {
                let cell = unifier.patterns.cell(part);
                self.weigh(unifier, cell.left, 2 * place + 1, excessive, bulk);
                self.weigh(unifier, cell.right, 2 * place + 2, excessive, bulk);
            }
        }
    }

    #[inline]
    fn depth(&mut self, unifier: &mut Unifier, pattern: Pattern) -> u8 {
        if pattern.as_variable().is_some() {
            return 0;
        }
        match self.depths.get(pattern.index()) {
            Some(&depth) if depth != NOT_YET => depth,
            _ => self.measure(unifier, pattern),
        }
    }

    fn measure(&mut self, unifier: &mut Unifier, pattern: Pattern) -> u8 {
        let cell = unifier.patterns.cell(pattern);
        let depth = if cell.left == Pattern::ABSENT || self.may_become_familiar(unifier, pattern) {
            0
        } else {
            let (left, right) = (self.depth(unifier, cell.left), self.depth(unifier, cell.right));
            let step = u8::from(Some(cell.symbol) != self.domain.application);
            (left + step).max(right + u8::from(cell.symbol != Symbol::REST)).min(NOT_YET - 1)
        };
        self.depths.resize(unifier.patterns.len(), NOT_YET);
        self.depths[pattern.index()] = depth;
        depth
    }

    fn may_become_familiar(&self, unifier: &mut Unifier, pattern: Pattern) -> bool {
        !pattern.is_ground()
            && self.domain.familiar.iter().any(|&familiar| {
                let checkpoint = unifier.checkpoint();
                let instance = unifier.instantiate(pattern);
                let matches = unifier.unify(instance, Instance::new(familiar, 0));
                unifier.undo(checkpoint);
                matches
            })
    }

    pub fn bytes(&self) -> usize {
        self.depths.len()
    }
}
