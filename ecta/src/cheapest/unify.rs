//! Dynamic reduction on patterns: variables, a trail, and no allocation once warm.
//!
//! `any` is the identity of intersection, and two patterns intersect to their unifier, so the
//! paper's `Suspend` rules come down to binding a variable.

use crate::family::Pattern;
use crate::family::pattern::Patterns;

/// A pattern whose variables start at `base` in the unifier. Patterns are never copied to be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Instance {
    pub pattern: Pattern,
    pub base: u32,
}

impl Instance {
    #[inline]
    pub fn new(pattern: Pattern, base: u32) -> Self {
        Self { pattern, base }
    }

    #[inline]
    fn slot(self) -> Option<u32> {
        self.pattern.as_variable().map(|index| self.base + index)
    }
}

const UNBOUND: Instance = Instance { pattern: Pattern::ABSENT, base: u32::MAX };

#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    bindings: usize,
    trail: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Unifier {
    pub patterns: Patterns,
    bindings: Vec<Instance>,
    trail: Vec<u32>,
    /// The unbound variables that exports have met, in the order of their new numbers.
    numbering: Vec<u32>,
}

impl Unifier {
    pub fn new(patterns: Patterns) -> Self {
        Self { patterns, ..Self::default() }
    }

    pub fn clear(&mut self) {
        self.bindings.clear();
        self.trail.clear();
    }

    /// Makes `count` fresh variables, and returns their base.
    #[inline]
    pub fn frame(&mut self, count: u16) -> u32 {
        let base = self.bindings.len();
        self.bindings.resize(base + usize::from(count), UNBOUND);
        base as u32
    }

    /// `pattern` with fresh variables.
    #[inline]
    pub fn instantiate(&mut self, pattern: Pattern) -> Instance {
        Instance::new(pattern, self.frame(self.patterns.variables(pattern)))
    }

    #[inline]
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { bindings: self.bindings.len(), trail: self.trail.len() }
    }

    #[inline]
    pub fn undo(&mut self, to: Checkpoint) {
        for slot in self.trail.drain(to.trail..) {
            self.bindings[slot as usize] = UNBOUND;
        }
        self.bindings.truncate(to.bindings);
    }

    #[inline]
    pub fn resolve(&self, mut instance: Instance) -> Instance {
        while let Some(slot) = instance.slot() {
            let bound = self.bindings[slot as usize];
            if bound.base == UNBOUND.base {
                break;
            }
            instance = bound;
        }
        instance
    }

    #[inline]
    fn halves(&self, instance: Instance) -> (Instance, Instance) {
        let cell = self.patterns.cell(instance.pattern);
        (Instance::new(cell.left, instance.base), Instance::new(cell.right, instance.base))
    }

    /// A failure leaves bindings behind, for the caller to undo.
    pub fn unify(&mut self, mut a: Instance, mut b: Instance) -> bool {
        loop {
            (a, b) = (self.resolve(a), self.resolve(b));
            if a.pattern.is_ground() && b.pattern.is_ground() {
                return a.pattern == b.pattern;
            }
            match (a.slot(), b.slot()) {
                (Some(x), Some(y)) if x == y => return true,
                (Some(slot), _) => return self.bind(slot, b),
                (_, Some(slot)) => return self.bind(slot, a),
                (None, None) => {}
            }
            if self.patterns.cell(a.pattern).symbol != self.patterns.cell(b.pattern).symbol {
                return false;
            }
            let ((a_left, a_right), (b_left, b_right)) = (self.halves(a), self.halves(b));
            if !self.unify(a_left, b_left) {
                return false;
            }
            (a, b) = (a_right, b_right);
        }
    }

    #[inline]
    fn bind(&mut self, slot: u32, value: Instance) -> bool {
        if value.pattern == Pattern::ABSENT || self.mentions(value, &|other| other == slot) {
            return false;
        }
        self.bindings[slot as usize] = value;
        self.trail.push(slot);
        true
    }

    fn mentions(&self, instance: Instance, wanted: &impl Fn(u32) -> bool) -> bool {
        let instance = self.resolve(instance);
        if instance.pattern.is_ground() {
            return false;
        }
        instance.slot().map(wanted).unwrap_or_else(|| {
            let (left, right) = self.halves(instance);
            self.mentions(left, wanted) || self.mentions(right, wanted)
        })
    }

    /// The pattern that `instance` has become, its variables numbered in order of appearance, so
    /// that patterns which are equal up to renaming get one id.
    #[inline]
    pub fn export(&mut self, instance: Instance) -> Pattern {
        self.numbering.clear();
        self.export_more(instance)
    }

    /// Like [`Self::export`], keeping the numbers of the exports since the last one.
    pub fn export_more(&mut self, instance: Instance) -> Pattern {
        let instance = self.resolve(instance);
        if instance.pattern.is_ground() {
            return instance.pattern;
        }
        if let Some(slot) = instance.slot() {
            let number = self.numbering.iter().position(|&s| s == slot).unwrap_or_else(|| {
                self.numbering.push(slot);
                self.numbering.len() - 1
            });
            return Pattern::variable(number as u16);
        }
        let cell = self.patterns.cell(instance.pattern);
        let left = self.export_more(Instance::new(cell.left, instance.base));
        let right = self.export_more(Instance::new(cell.right, instance.base));
        if (left, right) == (cell.left, cell.right) {
            return instance.pattern;
        }
        self.patterns.binary(cell.symbol, left, right)
    }

    /// Whether `instance` has a variable that the current exports have (or have not) met.
    pub fn has_variable(&self, instance: Instance, exported: bool) -> bool {
        self.mentions(instance, &|slot| self.numbering.contains(&slot) == exported)
    }
}
