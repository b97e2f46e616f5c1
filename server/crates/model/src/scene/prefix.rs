//! The start of a fill.

use smallvec::SmallVec;

use super::candidate::{CLOSELY_RELATED, Stray};
use super::text::WordSet;
use super::{Candidate, Scene};
use crate::cursor::Cursor;
use crate::{Choice, Form, Head, Qualities, Quality, Shape};

#[derive(Clone, Debug)]
pub struct Prefix {
    pub(super) cursor: Cursor,
    pub(super) choices: SmallVec<[Choice; 12]>,
    /// How many children are still to be chosen.
    pub(super) missing: usize,
    /// The words around the hole that its names echo.
    pub(super) echoed: WordSet,
    /// A bit for each of [`Scene::unused`] that it does not use either.
    pub(super) unused: u32,
    /// The variables that it has bound and that are in scope, the latest last.
    pub(super) bound: SmallVec<[Variable; 8]>,
    abandoned: usize,
    /// How many names of the module itself, and how many rare ones of libraries, it uses that
    /// neither the code nor the words around the hole point to.
    stray_names: usize,
    rare_names: usize,
    orphans: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Variable {
    pub is_used: bool,
    /// The form that binds it, and that form's place among the open frames.
    pub binder: Choice,
    frame: usize,
    /// It is inside a constructor's pattern.
    pub is_part: bool,
}

impl Scene<'_> {
    /// The fill with no choice made yet.
    pub fn prefix(&self) -> Prefix {
        Prefix {
            cursor: self.start.clone(),
            choices: SmallVec::new(),
            missing: 1,
            echoed: 0,
            unused: (1 << self.unused.len()) - 1,
            bound: SmallVec::new(),
            abandoned: 0,
            stray_names: 0,
            rare_names: 0,
            orphans: 0,
        }
    }

    pub fn extend(&self, prefix: &mut Prefix, candidate: &Candidate) {
        prefix.stray_names += usize::from(candidate.stray == Some(Stray::Own));
        prefix.rare_names += usize::from(candidate.stray == Some(Stray::Rare));
        prefix.orphans += usize::from(candidate.stray == Some(Stray::Orphan));
        let (related, relation) = candidate.related;
        prefix.echoed |= candidate.echoes | if relation >= CLOSELY_RELATED { related } else { 0 };
        prefix.unused &= !self.unused_bit(candidate);
        prefix.push(candidate.choice);
    }

    pub(super) fn unused_bit(&self, candidate: &Candidate) -> u32 {
        let bit = candidate.local.and_then(|local| self.unused.iter().position(|&it| it == local));
        bit.map_or(0, |bit| 1 << bit)
    }

    /// Sets the qualities that say how well the names of a whole fill answer the words around it.
    pub fn add_word_qualities(&self, fill: &Prefix, qualities: &mut Qualities) {
        let (naming, commenting) = (self.text.naming(), self.text.commenting());
        let rarity = |set: WordSet| -> f32 {
            let words = self.text.words.iter().enumerate().filter(|(bit, _)| set >> bit & 1 == 1);
            words
                .filter(|(_, word)| self.lexicon.is_shared(word.2))
                .map(|(_, word)| self.lexicon.rarity(word.2))
                .sum()
        };
        let missed = naming & !fill.echoed;
        qualities.set(
            Quality::UnechoedName,
            missed.count_ones() as f32 / naming.count_ones().max(1) as f32,
        );
        qualities.set(Quality::EchoedRareWords, rarity(naming & fill.echoed));
        qualities.set(Quality::MissedRareWords, rarity(missed));
        qualities.set(Quality::EchoedComment, rarity(commenting & fill.echoed));
        qualities.set(Quality::StrayNames, fill.stray_names as f32 / 2.0);
        qualities.set(Quality::RareNames, fill.rare_names as f32 / 2.0);
        qualities.set(Quality::Orphans, fill.orphans as f32);
    }
}

impl Prefix {
    pub(super) const MOST_UNUSED: usize = 16;

    pub fn choices(&self) -> &[Choice] {
        &self.choices
    }

    /// How many of the variables that it binds are in scope.
    pub fn variables(&self) -> usize {
        self.bound.len()
    }

    /// How many locals neither it nor the code around it uses.
    pub fn unused_locals(&self) -> usize {
        self.unused.count_ones() as usize
    }

    /// How many variables it binds and does not use.
    pub fn unused_variables(&self) -> usize {
        self.abandoned + self.bound.iter().filter(|variable| !variable.is_used).count()
    }

    /// How many of its variables went out of scope unused.
    pub fn abandoned_variables(&self) -> usize {
        self.abandoned
    }

    pub fn wildcards(&self) -> usize {
        self.choices.iter().filter(|choice| choice.is(Form::Wildcard)).count()
    }

    pub(super) fn variable(&self, index: u8) -> Option<&Variable> {
        self.bound.iter().rev().nth(index.into())
    }

    fn push(&mut self, choice: Choice) {
        match choice.head {
            Head::Bound(index) => self
                .bound
                .iter_mut()
                .rev()
                .skip(index.into())
                .take(1)
                .for_each(|it| it.is_used = true),
            Head::Form(Form::Variable) => {
                let open = &self.cursor.open;
                let binder =
                    open.iter().rposition(|it| !matches!(it.choice.shape, Shape::Pattern(_)));
                self.bound.extend(binder.map(|frame| Variable {
                    is_used: false,
                    binder: open[frame].choice,
                    frame,
                    is_part: frame + 1 < open.len(),
                }));
            }
            _ => {}
        }
        self.choices.push(choice);
        self.missing = self.missing + choice.children() - 1;
        self.cursor.advance(choice);
        // An alternative's variables do not reach the alternatives after it.
        let reaches = |variable: &Variable| {
            let binder = self.cursor.open.get(variable.frame);
            binder.is_some_and(|it| !(it.choice.is(Form::Alternative) && it.is_at_last_child()))
        };
        while let Some(last) = self.bound.last().filter(|last| !reaches(last)) {
            self.abandoned += usize::from(!last.is_used);
            self.bound.pop();
        }
    }
}
