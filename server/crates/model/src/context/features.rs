//! The features of a hole, which the network reads once.

use inhabit_types::{Position, Type};
use serde::{Deserialize, Serialize};

use super::HoleContext;
use super::text::{Source, WordSet, name_of};
use crate::feature::{
    self, Bag, Feature, both, fact, magnitude, outline, skeleton, text_hash, type_head,
};
use crate::meanings::Meaning;
use crate::{Form, Head, Node};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct HoleFeatures {
    /// The name, the comment, the signature, the locals, the place, and the code nearby.
    pub summary: [Bag; Self::BAGS],
    /// What each step can attend to, the words in their order. The first bag of each has a word or a
    /// type and where it stands, and the second what a word is made of.
    pub tokens: Vec<[Bag; 2]>,
}

/// A bit for each of the first [`HoleFeatures::tokens`].
pub type TokenSet = u64;

impl HoleFeatures {
    pub const BAGS: usize = 6;

    /// Whether the hole is a right-hand side of a top-level definition.
    pub fn is_whole_body(&self) -> bool {
        self.summary.iter().any(|bag| bag.contains(&nesting(Position::Body, 1)))
    }
}

fn nesting(position: Position, depth: usize) -> Feature {
    both(fact("position", position as u32), fact("depth", depth.min(3)))
}

/// How many choices on each side of the hole count as nearby.
const NEARBY: usize = 10;
const DESCRIBED_LOCALS: usize = 5;

impl HoleContext<'_> {
    pub fn features(&self) -> HoleFeatures {
        let words = |wanted: u64| {
            let chosen =
                self.text.words.iter().enumerate().filter(move |(bit, _)| wanted >> bit & 1 == 1);
            chosen.map(|(_, &(_, _, word))| word).collect::<Bag>()
        };
        let mut name = words(self.text.naming());
        let own = self.goal.context.enclosing.last().map(|inner| name_of(inner.function));
        name.extend(own.map(|own| fact("defines", text_hash(&own))));
        let mut own_words = self.text.words.iter().filter(|it| it.0 == Source::Name).map(|it| it.2);
        if let Some(first) = own_words.next() {
            name.push(fact("first word", first));
            name.extend(own_words.next_back().map(|last| fact("last word", last)));
        }
        name.extend_from_slice(&self.text.affixes);
        let meanings = self.text.words.iter().zip(&self.text.meanings);
        let of_name = meanings.filter(|(word, _)| word.0 == Source::Name);
        name.extend(of_name.filter_map(|(_, meaning)| meaning.map(Meaning::topic)));
        let summary = [
            name,
            words(self.text.commenting()),
            self.signature(),
            self.locals(),
            self.place(),
            self.code_nearby(),
        ];
        HoleFeatures { summary, tokens: self.tokens() }
    }

    /// The tokens of some words. Those of types and locals have none.
    pub(super) fn tokens_of(&self, words: WordSet) -> TokenSet {
        (words & (self.text.naming() | self.text.commenting())) << 1
    }

    fn tokens(&self) -> Vec<[Bag; 2]> {
        let plain = |bag| [bag, Bag::new()];
        let mut tokens = vec![plain(Bag::from_slice(&[fact("no token", 0)]))];
        let words = self.text.words.iter().zip(&self.text.meanings).zip(&self.text.spellings);
        for ((&(source, position, word), meaning), spelling) in words {
            let place = both(fact("source", source as u32), magnitude(position, 5));
            let own = [word, place].into_iter().chain(meaning.map(Meaning::topic));
            let parts = spelling.iter().copied().chain(meaning.iter().flat_map(|it| it.codes()));
            tokens.push([own.collect(), parts.collect()]);
        }
        for (order, &local) in self.unused.iter().rev().take(DESCRIBED_LOCALS).enumerate() {
            let (ty, name) = (&self.local_types[local], self.goal.locals[local].name);
            tokens.push(plain(Bag::from_slice(&[
                fact("unused local", order),
                fact("outline", outline(ty, 3)),
                fact("local skeleton", skeleton(ty)),
                fact("local layout", self.layout(ty) as u32),
                feature::of_head(Head::Local(name)).1,
            ])));
        }
        tokens.extend(self.suggested.iter().map(|it| plain(it.features.clone())));
        tokens
    }

    /// The type of a function from the unused locals to the goal, and the constraints that hold.
    fn signature(&self) -> Bag {
        let goal = self.goal.declarations.normalise(&self.goal.ty);
        let inputs =
            self.unused.iter().rev().take(DESCRIBED_LOCALS).map(|&it| &self.local_types[it]);
        let whole = inputs.fold(goal.clone(), |to, from| Type::function(from.clone(), to));
        let mut bag = Bag::from_slice(&[
            fact("signature", outline(&whole, 3)),
            fact("signature outline", outline(&whole, 2)),
            fact("signature skeleton", skeleton(&whole)),
            fact("goal", outline(&goal, 2)),
            fact("goal as written", type_head(&self.goal.ty)),
            fact("goal is unknown", goal.has_unknown()),
            fact("goal layout", self.layout(&goal) as u32),
        ]);
        bag.extend(self.goal.givens.iter().take(4).map(|given| fact("given", type_head(given))));
        let instance = self.goal.context.enclosing.iter().find_map(|outer| outer.instance.as_ref());
        bag.extend(instance.map(|head| fact("instance", type_head(head))));
        bag
    }

    pub(super) fn local_features(&self, ty: &Type, is_used: bool) -> [Feature; 3] {
        [
            both(fact("local type", is_used), outline(ty, 2)),
            both(fact("local kind", is_used), skeleton(ty)),
            both(fact("local layout", self.layout(ty) as u32), is_used.into()),
        ]
    }

    fn locals(&self) -> Bag {
        let describe =
            |index| self.local_features(&self.local_types[index], !self.unused.contains(&index));
        let mut bag: Bag = self.near_locals().take(DESCRIBED_LOCALS).flat_map(describe).collect();
        bag.extend(
            self.unused.last().into_iter().flat_map(|&it| self.field_types(&self.local_types[it])),
        );
        bag
    }

    /// Those of the hole's definition that are written after it.
    pub(super) fn choices_after(&self) -> usize {
        let is_written =
            |node: &&Node| !matches!(node.choice.head, Head::Global(name) if name.is_unresolved());
        self.own.nodes.iter().skip(self.hole + 1).filter(is_written).count()
    }

    fn place(&self) -> Bag {
        let context = &self.goal.context;
        let position = fact("position", context.position as u32);
        let later = magnitude(self.choices_after(), 3);
        let mut bag = Bag::from_slice(&[
            // Code that is still being typed ends at the hole, and often its module does too.
            fact("code after", later),
            both(both(position, fact("ends", later == 0)), self.unused.len().min(3) as u32),
            fact("code below", self.replaced.end < self.lexicon.module.size()),
            position,
            both(position, fact("operand", context.is_operand)),
            nesting(context.position, context.enclosing.len()),
            fact("arguments", context.enclosing.last().map_or(0, |own| own.arguments.min(5))),
            fact("unused", self.unused.len().min(6)),
            fact("locals", magnitude(self.goal.locals.len(), 6)),
            fact("definition size", magnitude(self.own.size(), 9)),
            fact("module size", magnitude(self.module_size(), 13) / 2),
            fact("has package", !self.package().is_empty()),
            fact("hole has name", context.hole != "_"),
        ]);
        bag.extend(
            self.written_literals()
                .map(|(text, _)| fact("comment has", Form::of_literal(&text) as u32))
                .take(2),
        );
        bag
    }

    fn code_nearby(&self) -> Bag {
        let nodes = &self.own.nodes;
        let near = &nodes[self.hole.saturating_sub(NEARBY)..nodes.len().min(self.hole + NEARBY)];
        let names = near.iter().filter(|node| matches!(node.choice.head, Head::Global(_)));
        names.map(|node| feature::of_head(node.choice.head).1).collect()
    }
}
