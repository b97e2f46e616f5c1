//! Package versions and cabal's version ranges.

use std::fmt;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Version(pub Vec<u32>);

impl Version {
    pub fn parse(text: &str) -> Option<Self> {
        text.trim().split('.').map(|part| part.parse().ok()).collect::<Option<_>>().map(Self)
    }

    /// The component at `index`; 0 past the end.
    pub fn part(&self, index: usize) -> u32 {
        self.0.get(index).copied().unwrap_or(0)
    }

    /// Whether it lies in a range such as `>= 4.9 && < 5 || == 3.*`. An empty range holds all.
    pub fn within(&self, range: &str) -> bool {
        crate::formula::evaluate(range, &|bound| self.within_bound(bound)).unwrap_or(true)
    }

    fn within_bound(&self, bound: &str) -> bool {
        let (relation, operand) = bound.split_at(bound.find(|c| !"<>=^".contains(c)).unwrap_or(0));
        if operand == "-none" {
            return false;
        }
        operand.trim().trim_matches(['{', '}']).split(',').any(|operand| {
            let prefix = operand.trim().strip_suffix(".*");
            let Some(other) = Self::parse(prefix.unwrap_or(operand)) else { return true };
            match relation {
                "==" if prefix.is_some() => self.0.starts_with(&other.0),
                "==" => *self == other,
                ">=" => *self >= other,
                "<=" => *self <= other,
                ">" => *self > other,
                "<" => *self < other,
                "^>=" => *self >= other && (0..2).all(|i| self.part(i) == other.part(i)),
                _ => true,
            }
        })
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(u32::to_string).collect::<Vec<_>>().join("."))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges() {
        let version = Version::parse("4.15.1").unwrap();
        let inside = [
            "",
            "-any",
            ">=4.9 && <5",
            "==4.*",
            "^>= 4.15",
            "<4 || (>4.1 && <=4.15.1)",
            "^>= {3, 4.15}",
        ];
        for range in inside {
            assert!(version.within(range), "{range}");
        }
        for range in ["-none", "<4.15", "== 4.15", "^>=4.14", "== {4.1, 4.2}", "(>5 || <4) && >1"] {
            assert!(!version.within(range), "{range}");
        }
    }
}
