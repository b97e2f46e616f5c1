//! The words in a name.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;
use smallvec::SmallVec;

/// Hashes of the words of `camelCase` and `snake_case` names, without case or a plural `s`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Words(SmallVec<[u32; 4]>);

impl Words {
    pub fn of(name: &str) -> Self {
        let mut words = Self::default();
        words.add(name);
        words
    }

    pub fn add(&mut self, name: &str) {
        let (mut start, mut previous) = (0, ' ');
        for (index, letter) in name.char_indices().chain([(name.len(), ' ')]) {
            let begins = letter.is_uppercase() && !previous.is_uppercase();
            if begins || !letter.is_alphabetic() {
                self.push(&name[start..index]);
                start = if begins { index } else { index + letter.len_utf8() };
            }
            previous = letter;
        }
    }

    fn push(&mut self, word: &str) {
        let stem = word.strip_suffix('s').filter(|stem| stem.len() > 2).unwrap_or(word);
        let mut hasher = FxHasher::default();
        stem.bytes().for_each(|byte| byte.to_ascii_lowercase().hash(&mut hasher));
        if stem.len() > 1 && !self.0.contains(&(hasher.finish() as u32)) {
            self.0.push(hasher.finish() as u32);
        }
    }

    /// The share of these words that `other` has too.
    pub fn share_in(&self, other: &Self) -> f32 {
        self.0.iter().filter(|word| other.0.contains(word)).count() as f32
            / self.0.len().max(1) as f32
    }
}

#[cfg(test)]
mod tests {
    use super::Words;

    #[test]
    fn case_and_plurals_do_not_matter() {
        assert_eq!(Words::of("jobRetries").share_in(&Words::of("_with_retries'")), 0.5);
        assert_eq!(Words::of("names").share_in(&Words::of("userName")), 1.0);
        assert_eq!(Words::of("x").share_in(&Words::of("x")), 0.0);
    }
}
