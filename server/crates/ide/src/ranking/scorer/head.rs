//! The features of one head: on its own, as an argument, and at the root.

use inhabit_types::{Binder, Definition, Expr, Head, Local, Name, Position, Slot, Type, ValueKind};

use super::{Parent, Scorer, Token};
use crate::ranking::corpus::{CORPUS, LOCAL};
use crate::ranking::features::{Feature, Sink, damped};
use crate::ranking::junk::is_newtype;
use crate::ranking::surroundings::{is_part, text};
use crate::ranking::{Atom, Surroundings, Words};

impl Scorer<'_> {
    pub(super) fn is_constant(&self, token: Token) -> bool {
        matches!(token, Token::Entry(_)) && self.body(token).as_function().is_none()
    }

    pub(super) fn wraps(&self, token: Token) -> bool {
        matches!(self.head(token), Head::Global(name) if name.module.is_empty() || matches!(name.in_base(), "pure" | "return" | "Just" | "Left" | "Right"))
    }

    pub(super) fn rewraps(&self, token: Token, arguments: &[&Expr]) -> bool {
        let (Token::Entry(index), [Expr::Local(name)]) = (token, arguments) else { return false };
        let kind = self.surroundings.vocabulary.entries[index].kind();
        let origin = self.find_local(*name).and_then(|local| self.goal.locals[local].origin);
        origin.is_some_and(|origin| origin.depth > 0)
            && matches!(kind, ValueKind::Constructor { of } if is_newtype(self.goal, of))
    }

    pub(super) fn parent(&self, slot: Slot) -> Parent {
        let Head::Global(name) = slot.function else {
            return Parent {
                slot,
                row: LOCAL,
                words: Words::of(&text(slot.function)),
                polymorphic: false,
            };
        };
        let vocabulary = &self.surroundings.vocabulary;
        let Some(entry) = vocabulary.find(Atom::Name(name)).map(|index| &vocabulary.entries[index])
        else {
            return Parent {
                slot,
                row: CORPUS.row(name),
                words: Words::of(&name.text),
                polymorphic: false,
            };
        };
        let field = || {
            let ValueKind::Constructor { of } = entry.kind() else { return None };
            let declaration = self.goal.declarations.type_declaration(of)?;
            let Definition::Data { constructors, .. } = &declaration.definition else {
                return None;
            };
            constructors
                .iter()
                .find(|c| c.name == name)?
                .fields
                .get(usize::from(slot.index))
                .copied()
        };
        let words = field().map_or_else(|| entry.words.clone(), |field| Words::of(&field.text));
        let parameter = (0..slot.index)
            .try_fold(&entry.scheme().body, |ty, _| Some(ty.as_function()?.1))
            .and_then(Type::as_function);
        let polymorphic = !matches!(entry.kind(), ValueKind::Constructor { .. })
            && parameter.is_some_and(|(from, _)| from.any(|part| matches!(part, Type::Var(_))));
        Parent { slot, row: entry.row, words, polymorphic }
    }

    pub(super) fn call(&self, sink: &mut impl Sink, token: Token, arguments: usize) {
        let Surroundings { vocabulary, costs, .. } = self.surroundings;
        match token {
            Token::Entry(index) => {
                let entry = &vocabulary.entries[index];
                let own = entry.costs.get(arguments).or(entry.costs.last()).copied().unwrap_or(0.0);
                sink.known(own + costs[index], |sink| {
                    vocabulary.name_features(sink, entry);
                    vocabulary.call_features(sink, entry, arguments);
                    self.surroundings.features(sink, entry);
                });
            }
            Token::Local(index) => {
                sink.known(self.local_costs[index], |sink| self.local(sink, index));
                sink.flag(Feature::LocalApplied, arguments > 0);
                sink.flag(Feature::LocalUnsaturated, arguments < self.body(token).arrows().0.len());
            }
        }
    }

    pub(super) fn local(&self, sink: &mut impl Sink, index: usize) {
        let (local, around) = (&self.goal.locals[index], self.surroundings);
        sink.add(Feature::Local, 1.0);
        sink.add(Feature::LocalUses, damped(local.uses));
        sink.add(Feature::LocalDistance, damped(local.distance));
        sink.flag(Feature::LocalInnermost, local.distance == 0);
        sink.flag(Feature::LocalIsLet, local.binder == Binder::Let);
        sink.flag(Feature::LocalIsStatement, local.binder == Binder::Statement);
        sink.flag(Feature::LocalIsWildcard, local.binder == Binder::Wildcard);
        sink.flag(Feature::LocalIsPart, is_part(local));
        sink.flag(Feature::LocalUnderscore, local.name.starts_with('_'));
        sink.flag(Feature::LocalUnsettled, matches!(local.scheme.body, Type::Meta(_)));
        sink.flag(Feature::CallsBack, local.recursive);
        sink.add(
            Feature::LocalNearness,
            if local.uses > 0 { around.nearness(Head::Local(local.name)) } else { 0.0 },
        );
        let words = &self.local_words[index];
        sink.add(
            Feature::LocalWords,
            words.share_in(&around.words_of_definition).max(words.share_in(&around.words_of_type)),
        );
        sink.add(Feature::WordsOfHole, words.share_in(&around.words_of_hole));
        let succeeds = |later: &Local| {
            let suffix = later.name.strip_prefix(local.name.as_str());
            suffix.is_some_and(|suffix| suffix.chars().all(|c| c == '\'' || c.is_ascii_digit()))
        };
        sink.flag(Feature::LocalSuperseded, self.goal.locals[index + 1..].iter().any(succeeds));
    }

    pub(super) fn pair(
        &self,
        sink: &mut impl Sink,
        parent: &Parent,
        token: Token,
        features: [Feature; 6],
    ) {
        let [corpus, corpus_of_local, module, module_of_local, shared_words, same] = features;
        let (vocabulary, head) = (&self.surroundings.vocabulary, self.head(token));
        let (corpus, module, row, words) = match token {
            Token::Entry(index) => {
                (corpus, module, vocabulary.entries[index].row, &vocabulary.entries[index].words)
            }
            Token::Local(index) => {
                (corpus_of_local, module_of_local, LOCAL, &self.local_words[index])
            }
        };
        sink.add(corpus, CORPUS.affinity(parent.row, parent.slot.index, row));
        if let Some(&count) = vocabulary.habits.pairs_in_any_slot.get(&(parent.slot.function, head))
        {
            sink.add(Feature::ModulePairAnySlot, damped(count));
            sink.add(
                module,
                damped(vocabulary.habits.pairs.get(&(parent.slot, head)).copied().unwrap_or(0)),
            );
        }
        if head == parent.slot.function {
            sink.add(same, 1.0);
        } else {
            sink.add(shared_words, words.share_in(&parent.words));
        }
    }

    pub(super) fn root(&self, sink: &mut impl Sink, token: Token, arguments: usize) {
        use Feature::*;
        let (lone, by_position) = match token {
            Token::Local(_) => {
                (LoneLocal, [LoneLocalAsArgument, LoneLocalAsBody, LoneLocalAsStatement])
            }
            Token::Entry(_) => {
                (LoneGlobal, [LoneGlobalAsArgument, LoneGlobalAsBody, LoneGlobalAsStatement])
            }
        };
        if let Some(parent) = &self.parent {
            let features = [
                RootCorpusPair,
                RootCorpusPairOfLocal,
                RootModulePair,
                RootModulePairOfLocal,
                RootWordsOfParent,
                RootIsParent,
            ];
            self.pair(sink, parent, token, features);
        }
        if !self.at_hole {
            return;
        }
        let head = self.head(token);
        if arguments == 0 {
            [lone]
                .into_iter()
                .chain(self.position(by_position))
                .for_each(|feature| sink.add(feature, 1.0));
            sink.flag(RootIsSibling, self.surroundings.siblings.contains(&head));
        }
        sink.add(RootFollows, damped(self.surroundings.follows.get(&head).copied().unwrap_or(0)));
        let result = (0..arguments).try_fold(self.body(token), |ty, _| Some(ty.as_function()?.1));
        sink.flag(RootSameSynonym, result == Some(&self.goal.ty));
        sink.flag(RootIsVariableResult, matches!(result, Some(Type::Var(_))));
        if let (Type::App(_, wanted), Some(Type::App(_, value))) = (&self.goal.ty, result)
            && matches!(**wanted, Type::Meta(_))
            && **value != Type::Con(Name::tuple(0))
        {
            sink.add(
                if self.goal.context.position == Position::Statement {
                    DroppedResult
                } else {
                    OpenResult
                },
                1.0,
            );
        }
        sink.flag(BuildsForOpenType, matches!(self.goal.ty, Type::Meta(_)) && self.wraps(token));
        let lifts =
            || matches!(head, Head::Global(name) if matches!(name.in_base(), "pure" | "return"));
        sink.flag(
            IdleStatement,
            matches!(self.goal.context.position, Position::Statement | Position::Bound) && lifts(),
        );
    }
}
