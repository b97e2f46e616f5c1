//! Path equivalence classes, and whether any term can satisfy them.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::{Path, Term};

/// Disjoint classes of paths. A term satisfies them if it has every path, with equal subterms
/// within each class.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Constraints {
    classes: Vec<Vec<Path>>,
}

impl Constraints {
    /// No constraint at all.
    pub fn none() -> Self {
        Self::default()
    }

    /// These classes, merged where they share a path.
    pub fn new<P: Into<Path>>(
        classes: impl IntoIterator<Item = impl IntoIterator<Item = P>>,
    ) -> Self {
        let mut merged: Vec<BTreeSet<Path>> = Vec::new();
        for class in classes {
            let mut class: BTreeSet<Path> = class.into_iter().map(Into::into).collect();
            let shared: Vec<_> =
                merged.extract_if(.., |other| !other.is_disjoint(&class)).collect();
            class.extend(shared.into_iter().flatten());
            merged.push(class);
        }
        // Every term has a root.
        merged.retain(|class| class.iter().any(|path| !path.steps().is_empty()));
        merged.sort();
        Self { classes: merged.into_iter().map(Vec::from_iter).collect() }
    }

    /// The classes, each sorted.
    pub fn classes(&self) -> &[Vec<Path>] {
        &self.classes
    }

    /// Whether every term satisfies them.
    pub fn is_empty(&self) -> bool {
        self.classes.is_empty()
    }

    /// Both sets of constraints at once.
    pub fn and(&self, other: &Self) -> Self {
        Self::new(self.classes.iter().chain(&other.classes).cloned())
    }

    /// Whether `term` satisfies them.
    pub fn hold_for(&self, term: &Term) -> bool {
        self.classes.iter().all(|class| {
            let first = term.at(&class[0]);
            first.is_some() && class[1..].iter().all(|path| term.at(path) == first)
        })
    }

    /// Whether each class of `other` lies within one of these.
    pub(crate) fn include(&self, other: &Self) -> bool {
        let within = |class: &Vec<Path>| {
            self.classes.iter().any(|own| class.iter().all(|p| own.contains(p)))
        };
        other.classes.iter().all(within)
    }

    /// Whether some term satisfies them: their congruence closure must not make a term equal to a
    /// part of itself.
    pub fn are_consistent(&self) -> bool {
        let mut graph = PathGraph { places: vec![Place::default()] };
        for class in &self.classes {
            let first = graph.place(&class[0]);
            for path in &class[1..] {
                let other = graph.place(path);
                graph.merge(first, other);
            }
        }
        !graph.has_cycle(0, &mut vec![Visit::New; graph.places.len()])
    }
}

impl fmt::Display for Constraints {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let class =
            |paths: &Vec<Path>| paths.iter().map(Path::to_string).collect::<Vec<_>>().join("=");
        f.write_str(&self.classes.iter().map(class).collect::<Vec<_>>().join(", "))
    }
}

/// An e-graph in which "child number n" is a function of one argument.
struct PathGraph {
    places: Vec<Place>,
}

#[derive(Default)]
struct Place {
    merged_into: Option<usize>,
    children: BTreeMap<u32, usize>,
}

#[derive(Clone, Copy)]
enum Visit {
    New,
    Entered,
    Left,
}

impl PathGraph {
    fn find(&self, mut place: usize) -> usize {
        while let Some(other) = self.places[place].merged_into {
            place = other;
        }
        place
    }

    fn place(&mut self, path: &Path) -> usize {
        path.steps().iter().fold(0, |parent, &step| {
            let (parent, fresh) = (self.find(parent), self.places.len());
            let child = *self.places[parent].children.entry(step).or_insert(fresh);
            if child == fresh {
                self.places.push(Place::default());
            }
            child
        })
    }

    fn merge(&mut self, a: usize, b: usize) {
        let mut equal = vec![(a, b)];
        while let Some((a, b)) = equal.pop() {
            let (kept, gone) = (self.find(a), self.find(b));
            if kept != gone {
                self.places[gone].merged_into = Some(kept);
                for (step, child) in std::mem::take(&mut self.places[gone].children) {
                    equal.push((*self.places[kept].children.entry(step).or_insert(child), child));
                }
            }
        }
    }

    fn has_cycle(&self, place: usize, visits: &mut [Visit]) -> bool {
        let place = self.find(place);
        match visits[place] {
            Visit::Entered => true,
            Visit::Left => false,
            Visit::New => {
                visits[place] = Visit::Entered;
                let cycle = self.places[place]
                    .children
                    .values()
                    .any(|&child| self.has_cycle(child, visits));
                visits[place] = Visit::Left;
                cycle
            }
        }
    }
}
