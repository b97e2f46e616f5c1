//! Names that say "not". `unreadBooks` shares its words with `bookRead`, and means the opposite.

use super::text::name_of;
use super::{Prefix, Scene};
use crate::feature::{Feature, text_hash};
use crate::words::{Words, stems};
use crate::{Head, Qualities, Quality};

const PREFIXES: [&str; 6] = ["un", "in", "im", "non", "dis", "de"];
const WORDS: [&str; 4] = ["not", "non", "no", "without"];
/// In letters. `mark` is in `unmark`, but `it` is not in `unit`.
const SHORTEST_STEM: usize = 3;

/// The stems that `name` negates.
fn negated(name: &str) -> Vec<Feature> {
    let words: Vec<_> = stems(name).collect();
    let after_word = words.windows(2).filter(|it| WORDS.contains(&&*it[0])).map(|it| &*it[1]);
    let after_prefix = words.iter().flat_map(|word| PREFIXES.map(|it| word.strip_prefix(it)));
    let stems = after_word.chain(after_prefix.flatten()).filter(|it| it.len() >= SHORTEST_STEM);
    stems.map(text_hash).collect()
}

impl Scene<'_> {
    pub fn add_negation_qualities(&self, fill: &Prefix, qualities: &mut Qualities) {
        let Some(own) = self.goal.context.enclosing.last() else { return };
        let denied = negated(&name_of(own.function));
        if denied.is_empty() {
            return;
        }
        let (mut has_stem, mut negates) = (false, false);
        for choice in &fill.choices {
            let Head::Global(name) = choice.head else { continue };
            has_stem |= Words::of(&name.text).all.iter().any(|it| denied.contains(&it.stem));
            negates |= matches!(name.in_base(), "not" | "/=" | "False" | "Nothing" | "isNothing")
                || negated(&name.text).iter().any(|it| denied.contains(it));
        }
        qualities.flag(Quality::KeepsNegation, has_stem && negates);
        qualities.flag(Quality::MissesNegation, has_stem && !negates);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_prefix_or_a_word_negates_a_stem() {
        assert_eq!(negated("unreadBooks"), [text_hash("read")]);
        assert_eq!(negated("isNotPaid"), [text_hash("paid")]);
        assert_eq!(negated("unit"), []);
        assert_eq!(negated("readBooks"), []);
    }
}
