//! The words in names and comments.

use smallvec::SmallVec;

use crate::feature::{Feature, text_hash};

/// The words of `camelCase`, `snake_case` or prose, in lower case and without their endings.
pub(crate) fn stems(text: &str) -> impl Iterator<Item = String> {
    words(text).map(stem)
}

/// The words of `text` in lower case, each with the hash of its stem.
pub fn spelled_words(text: &str) -> impl Iterator<Item = (String, Feature)> {
    words(text).map(|word| (word.to_lowercase(), text_hash(&stem(word))))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphabetic()).filter(|run| !run.is_empty()).flat_map(humps)
}

/// `parseHTTPHeader` is `parse`, `HTTP` and `Header`.
fn humps(run: &str) -> Vec<&str> {
    let (mut words, mut start) = (Vec::new(), 0);
    let letters: Vec<_> = run.char_indices().collect();
    for (index, &(offset, letter)) in letters.iter().enumerate().skip(1) {
        let ends_acronym = || letters.get(index + 1).is_some_and(|next| next.1.is_lowercase());
        if letter.is_uppercase() && (!letters[index - 1].1.is_uppercase() || ends_acronym()) {
            words.push(&run[std::mem::replace(&mut start, offset)..offset]);
        }
    }
    words.push(&run[start..]);
    words
}

fn stem(word: &str) -> String {
    let word = word.to_lowercase();
    let without = |ending| word.strip_suffix(ending).filter(|stem| stem.len() > 2);
    if let Some(stem) = without("ies") {
        return format!("{stem}y");
    }
    let plural = without("s").filter(|stem| !stem.ends_with('s'));
    let stem = without("ing").filter(|stem| stem.len() > 3).or(without("ed")).or(plural);
    let stem = stem.unwrap_or(&word);
    stem.strip_suffix('e').filter(|stem| stem.len() > 2).unwrap_or(stem).to_owned()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Word {
    pub stem: Feature,
    /// The hashes of its first three and four letters, if it is longer.
    pub starts: [Option<Feature>; 2],
}

impl Word {
    pub fn new(stem: &str) -> Self {
        let start = |length| stem.get(..length).filter(|_| stem.len() > length).map(text_hash);
        Self { stem: text_hash(stem), starts: [start(3), start(4)] }
    }
}

/// Those of one name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Words {
    pub all: SmallVec<[Word; 3]>,
    /// A bit for each, so that most comparisons end at once.
    signature: u64,
}

impl Words {
    const MOST: usize = 5;

    pub fn of(name: &str) -> Self {
        let all: SmallVec<[_; 3]> = stems(name).take(Self::MOST).map(|it| Word::new(&it)).collect();
        Self { signature: all.iter().fold(0, |bits, word| bits | 1 << (word.stem % 64)), all }
    }

    /// How much of the two names is shared, from 0 to 1.
    pub fn likeness(&self, other: &Self) -> f32 {
        if self.signature & other.signature == 0 {
            return 0.0;
        }
        let shared = self.all.iter().filter(|word| other.all.contains(word)).count();
        (2.0 * shared as f32 / (self.all.len() + other.all.len()) as f32).min(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::{Words, stems};

    #[test]
    fn case_and_endings_do_not_matter() {
        let words = |text| stems(text).collect::<Vec<_>>().join(" ");
        assert_eq!(words("parseHTTPHeaders'"), "pars http header");
        assert_eq!(words("-- Parsing the sorted_entries."), "pars the sort entry");
        assert_eq!(words("class is"), "class is");
    }

    #[test]
    fn likeness_counts_both_names() {
        let likeness = |a, b| Words::of(a).likeness(&Words::of(b));
        assert_eq!(likeness("jobRetries", "_with_retry"), 0.5);
        assert_eq!(likeness("userNames", "user_name"), 1.0);
        assert_eq!(likeness("<$>", "<$>"), 0.0);
    }
}
