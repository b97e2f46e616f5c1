//! Places in a term.

use std::fmt;

use smallvec::SmallVec;

/// The children to take, from the root down, to reach a subterm.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Path(SmallVec<[u32; 4]>);

impl Path {
    /// The path with these steps; none for the root.
    pub fn new(steps: &[u32]) -> Self {
        Self(steps.into())
    }

    /// The index of the child to take at each level.
    pub fn steps(&self) -> &[u32] {
        &self.0
    }

    /// This path, and then one more step.
    pub fn child(&self, step: u32) -> Self {
        let mut longer = self.clone();
        longer.0.push(step);
        longer
    }

    /// The first step and the rest; `None` for the root.
    pub fn split_first(&self) -> Option<(usize, Path)> {
        self.0.split_first().map(|(&first, rest)| (first as usize, Path::new(rest)))
    }
}

impl<const N: usize> From<[u32; N]> for Path {
    fn from(steps: [u32; N]) -> Self {
        Self::new(&steps)
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let steps: Vec<_> = self.0.iter().map(u32::to_string).collect();
        f.write_str(&if steps.is_empty() { "ε".into() } else { steps.join(".") })
    }
}
