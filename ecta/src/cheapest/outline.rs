//! Summaries of the top of a pattern, which rule most transitions out in a few instructions.

use crate::family::Pattern;
use crate::family::pattern::Patterns;

/// A byte for the symbol at each of the top fifteen places of a pattern. Patterns whose bytes
/// differ where both have one cannot unify.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Fingerprint {
    symbols: u128,
    known: u128,
}

impl Fingerprint {
    pub fn of(patterns: &Patterns, pattern: Pattern) -> Self {
        fn visit(patterns: &Patterns, pattern: Pattern, place: usize, bytes: &mut [[u8; 16]; 2]) {
            if pattern != Pattern::ABSENT && pattern.as_variable().is_none() {
                let cell = patterns.cell(pattern);
                bytes[0][place] = cell.symbol.0 as u8;
                bytes[1][place] = 0xFF;
                if place < 7 {
                    visit(patterns, cell.left, 2 * place + 1, bytes);
                    visit(patterns, cell.right, 2 * place + 2, bytes);
                }
            }
        }
        let mut bytes = [[0; 16]; 2];
        visit(patterns, pattern, 0, &mut bytes);
        Self { symbols: u128::from_le_bytes(bytes[0]), known: u128::from_le_bytes(bytes[1]) }
    }

    #[inline]
    pub fn may_unify(self, other: Self) -> bool {
        (self.symbols ^ other.symbols) & self.known & other.known == 0
    }

    pub(super) fn top(self) -> Top {
        Top { symbols: self.symbols as u32, known: self.known as u32 }
    }

    /// How much of `other` this one pins down.
    pub fn overlap(self, other: Self) -> u32 {
        (self.known & other.known).count_ones()
    }
}

/// The part of a [`Fingerprint`] for the root, its children and its leftmost grandchild.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Top {
    symbols: u32,
    known: u32,
}

impl Top {
    #[inline]
    pub fn may_unify(self, other: Self) -> bool {
        (self.symbols ^ other.symbols) & self.known & other.known == 0
    }
}

/// A bit for each of the same places: whether it has a symbol, and whether what stands there is too
/// far outside the domain for a variable to take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Bulk {
    pub known: u16,
    pub excessive: u16,
}

impl Bulk {
    /// Whether neither has a variable that would have to take an excessive part of the other.
    #[inline]
    pub fn fits(self, other: Self) -> bool {
        (self.excessive & !other.known) | (other.excessive & !self.known) == 0
    }

    pub fn top(self) -> Self {
        Self { known: self.known & 0xF, excessive: self.excessive & 0xF }
    }
}
