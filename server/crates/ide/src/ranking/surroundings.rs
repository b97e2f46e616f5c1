//! What the code around one hole says about each name.

use std::sync::Arc;

use inhabit_types::{Binder, Expr, Goal, Head, Local, Position, Scheme, Slot, Symbol, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::features::{Feature, Sink, cost_of};
use super::vocabulary::{Atom, Entry, Vocabulary};
use super::words::Words;
use crate::parts::any_part;

/// Mentions further from the hole than this many names are not near at all.
const NEIGHBOURHOOD: usize = 300;

pub(crate) struct Surroundings {
    pub vocabulary: Arc<Vocabulary>,
    /// What [`Self::features`] costs for each entry.
    pub(super) costs: Vec<f32>,
    nearness: FxHashMap<Head, f32>,
    in_definition: FxHashSet<Head>,
    /// Top-level definitions that need the one with the hole.
    pub(super) callers: FxHashSet<Symbol>,
    /// How often each name follows the one before the hole, and precedes the one after it.
    pub(super) follows: FxHashMap<Head, u32>,
    pub(super) precedes: FxHashMap<Head, u32>,
    /// The other arguments of the call that the hole is an argument of.
    pub(super) siblings: Vec<Head>,
    pub(super) words_of_definition: Words,
    pub(super) words_of_hole: Words,
    pub(super) words_of_type: Words,
    words_of_locals: Words,
    module: Symbol,
    /// The top-level definition that has the hole.
    definition: Option<Head>,
    locals: FxHashSet<Symbol>,
    /// `C {..}` needs only one of its fields to be used.
    share_of_a_field: f32,
    /// The classes of the givens.
    givens: Vec<Type>,
    /// The hole is the one right-hand side of a top-level definition or a method.
    pub(super) is_whole_body: bool,
    /// It is no method either, so its type was written for it.
    pub(super) is_whole_definition: bool,
}

pub(super) fn text(head: Head) -> Symbol {
    match head {
        Head::Local(name) => name,
        Head::Global(name) => name.text,
    }
}

impl Surroundings {
    pub fn new(goal: &Goal, vocabulary: Arc<Vocabulary>) -> Self {
        let context = &goal.context;
        let (before, after) =
            context.mentions.split_at(context.mentions_before.min(context.mentions.len()));
        let definition = context.enclosing.first().map(|outermost| text(outermost.function));
        let (mut nearness, mut in_definition) = (FxHashMap::default(), FxHashSet::default());
        let outwards = before
            .iter()
            .rev()
            .enumerate()
            .take(NEIGHBOURHOOD)
            .chain(after.iter().enumerate().take(NEIGHBOURHOOD));
        for (distance, mention) in outwards {
            let near: &mut f32 = nearness.entry(mention.head).or_default();
            *near = near.max((NEIGHBOURHOOD as f32 / (distance as f32 + 4.0)).ln());
            in_definition.extend((Some(mention.within) == definition).then_some(mention.head));
        }

        let (mut follows, mut precedes) = (FxHashMap::default(), FxHashMap::default());
        for pair in before.windows(2).chain(after.windows(2)) {
            if before.last().is_some_and(|last| last.head == pair[0].head) {
                *follows.entry(pair[1].head).or_default() += 1;
            }
            if after.first().is_some_and(|next| next.head == pair[1].head) {
                *precedes.entry(pair[0].head).or_default() += 1;
            }
        }

        let beside = |slot: Option<Slot>| {
            slot.zip(context.parent)
                .is_some_and(|(a, b)| a.function == b.function && a.index != b.index)
        };
        let neighbours = before.iter().rev().take(3).chain(after.iter().take(3));
        let (mut words_of_definition, mut words_of_locals, mut words_of_type) =
            <(Words, Words, Words)>::default();
        context
            .enclosing
            .iter()
            .for_each(|enclosing| words_of_definition.add(&text(enclosing.function)));
        goal.locals
            .iter()
            .filter(|local| local.uses == 0)
            .for_each(|local| words_of_locals.add(&local.name));
        goal.ty.walk(&mut |part| {
            if let Type::Con(name) = part {
                words_of_type.add(&name.text);
            }
        });
        let is_whole_body = context.position == Position::Body
            && context.enclosing.len() == 1
            && in_definition.is_empty();
        let is_whole_definition = is_whole_body && context.enclosing[0].instance.is_none();
        let mut surroundings = Self {
            vocabulary,
            costs: Vec::new(),
            nearness,
            in_definition,
            callers: callers(goal, definition),
            follows,
            precedes,
            siblings: neighbours
                .filter(|mention| beside(mention.parent))
                .map(|mention| mention.head)
                .collect(),
            words_of_definition,
            words_of_hole: Words::of(&context.hole),
            words_of_type,
            words_of_locals,
            module: context.module,
            definition: context.enclosing.first().map(|outermost| outermost.function),
            locals: goal
                .locals
                .iter()
                .map(|local| local.name)
                .chain(goal.context.far_locals.iter().copied())
                .collect(),
            share_of_a_field: 1.0
                / goal.locals.iter().filter(|local| local.binder == Binder::Wildcard).count().max(1)
                    as f32,
            givens: goal.givens.iter().map(|given| given.head().clone()).collect(),
            is_whole_body,
            is_whole_definition,
        };
        let entries = surroundings.vocabulary.entries.iter();
        surroundings.costs =
            entries.map(|entry| cost_of(|sink| surroundings.features(sink, entry))).collect();
        surroundings
    }

    pub(super) fn nearness(&self, head: Head) -> f32 {
        self.nearness.get(&head).copied().unwrap_or(0.0)
    }

    /// Whether the top-level `head` cannot be evaluated without the definition that has the hole.
    pub fn calls_back(&self, head: Head) -> bool {
        matches!(head, Head::Global(name) if name.module == self.module && self.callers.contains(&name.text))
    }

    /// What leaving out `local` costs.
    pub fn neglect(&self, local: &Local) -> f32 {
        cost_of(|sink| self.neglected(sink, local))
    }

    pub(super) fn neglected(&self, sink: &mut impl Sink, local: &Local) {
        if !is_idle(local) {
            let idle_field = local.binder == Binder::Wildcard && local.uses == 0;
            return sink.add(
                Feature::NeglectedWildcard,
                if idle_field { self.share_of_a_field } else { 0.0 },
            );
        }
        let feature = match local.binder {
            Binder::Let => Feature::NeglectedLet,
            Binder::Statement => Feature::NeglectedStatement,
            _ if is_part(local) => Feature::NeglectedPart,
            _ => Feature::NeglectedArgument,
        };
        sink.add(feature, 1.0);
        sink.flag(Feature::NeglectedFarAway, local.distance > 1);
        sink.flag(Feature::NeglectedByWholeDefinition, self.is_whole_body);
    }

    /// What a fill pays for having no use for the classes that the signature provides.
    pub fn neglect_of_givens(&self) -> f32 {
        let expected = self.is_whole_definition && !self.givens.is_empty();
        cost_of(|sink| sink.flag(Feature::NeglectedGivens, expected)).max(0.0)
    }

    pub fn neglects_givens(&self, expr: &Expr) -> bool {
        let entry = |name| Some(&self.vocabulary.entries[self.vocabulary.find(Atom::Name(name))?]);
        let asks = |part: &Expr| matches!(part, Expr::Global(name) if entry(*name).is_some_and(|entry| self.needs_given(entry.scheme())));
        self.is_whole_definition && !self.givens.is_empty() && !any_part(expr, &asks)
    }

    fn needs_given(&self, scheme: &Scheme) -> bool {
        scheme.context.iter().any(|constraint| self.givens.contains(constraint.head()))
    }

    pub(super) fn features(&self, sink: &mut impl Sink, entry: &Entry) {
        if Some(entry.head()) != self.definition {
            sink.add(Feature::Unfinished, self.vocabulary.unfinished(entry));
        }
        sink.flag(Feature::NeedsGiven, self.needs_given(entry.scheme()));
        sink.flag(Feature::Shadowed, self.locals.contains(&text(entry.head())));
        sink.add(Feature::Nearness, self.nearness(entry.head()));
        sink.flag(Feature::MentionedInDefinition, self.in_definition.contains(&entry.head()));
        sink.flag(Feature::CallsBack, self.calls_back(entry.head()));
        sink.add(Feature::WordsOfDefinition, entry.words.share_in(&self.words_of_definition));
        sink.add(Feature::WordsOfHole, entry.words.share_in(&self.words_of_hole));
        sink.add(Feature::WordsOfLocals, entry.words.share_in(&self.words_of_locals));
        sink.add(Feature::WordsOfType, entry.words.share_in(&self.words_of_type));
    }
}

pub(super) fn is_part(local: &Local) -> bool {
    local.binder == Binder::Case || local.origin.is_some_and(|origin| origin.depth > 0)
}

/// Whether `local` was bound for a use that it does not have yet.
pub(crate) fn is_idle(local: &Local) -> bool {
    local.uses == 0
        && !local.recursive
        && !local.name.starts_with('_')
        && local.binder != Binder::Wildcard
}

fn callers(goal: &Goal, definition: Option<Symbol>) -> FxHashSet<Symbol> {
    let mut called_by = FxHashMap::<Symbol, Vec<Symbol>>::default();
    for mention in goal.context.mentions.iter() {
        if let Head::Global(name) = mention.head
            && name.module == goal.context.module
        {
            called_by.entry(name.text).or_default().push(mention.within);
        }
    }
    let (mut callers, mut unvisited) = (FxHashSet::default(), Vec::from_iter(definition));
    while let Some(callee) = unvisited.pop() {
        let direct = called_by.remove(&callee).unwrap_or_default();
        unvisited.extend(
            direct
                .into_iter()
                .filter(|&caller| Some(caller) != definition && callers.insert(caller)),
        );
    }
    callers
}
