//! The words that get a meaning: those that the most repositories have, in names or in comments.

use std::cmp::Reverse;
use std::fs;

use inhabit_model::{Feature, spelled_words};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::corpus::{Repository, Split};

const MOST_WORDS: usize = 24_000;
const FEWEST_REPOSITORIES: usize = 2;
/// Shorter ones are variables, and their letters mean nothing to the encoder.
const FEWEST_LETTERS: usize = 3;

/// Prints each stem with its commonest spelling.
pub fn run(repositories: &[Repository]) {
    let words_of = |repository: &Repository| {
        let mut words = FxHashMap::default();
        for text in repository.files.iter().filter_map(|file| fs::read_to_string(file).ok()) {
            let is_plain = |word: &str| word.len() >= FEWEST_LETTERS && word.is_ascii();
            words.extend(spelled_words(&text).filter(|(word, _)| is_plain(word)));
        }
        words
    };
    let each: Vec<_> =
        repositories.par_iter().filter(|it| it.split == Split::Train).map(words_of).collect();
    let mut counts = FxHashMap::<(String, Feature), usize>::default();
    each.into_iter().flatten().for_each(|word| *counts.entry(word).or_default() += 1);
    let mut words: Vec<_> = counts.into_iter().filter(|it| it.1 >= FEWEST_REPOSITORIES).collect();
    words.sort_by(|(a, ours), (b, theirs)| (Reverse(ours), a).cmp(&(Reverse(theirs), b)));
    let mut seen = rustc_hash::FxHashSet::default();
    for ((word, stem), _) in words.iter().filter(|it| seen.insert(it.0.1)).take(MOST_WORDS) {
        println!("{stem}\t{word}");
    }
}
