//! The cost of an expression without binders, in nats.

use inhabit_types::{
    Binder, Definition, Expr, Goal, Head, Local, Name, Origin, Position, Slot, Symbol, Type,
    ValueKind,
};
use smallvec::SmallVec;

use super::corpus::{CORPUS, LOCAL, Row};
use super::features::{Feature, Sink, cost_of, damped};
use super::junk::{any_part, leaves_endless_list};
use super::surroundings::{Surroundings, is_part, text};
use super::termination::uses;
use super::vocabulary::Atom;
use super::words::Words;

/// A head, resolved to an entry of the vocabulary or a local of the goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Entry(usize),
    Local(usize),
}

/// What one pass over an expression has met.
#[derive(Default)]
struct Seen {
    tokens: SmallVec<[Token; 12]>,
    depth: usize,
}

struct Parent {
    slot: Slot,
    row: Row,
    /// Of the field, if the slot is one, and otherwise of the function.
    words: Words,
    /// The type of the slot has variables.
    polymorphic: bool,
}

pub(crate) struct Scorer<'a> {
    pub goal: &'a Goal,
    pub surroundings: &'a Surroundings,
    /// Under a binder of the fill, the code around the hole is not next to the head.
    at_hole: bool,
    parent: Option<Parent>,
    local_words: Vec<Words>,
    local_costs: Vec<f32>,
}

impl<'a> Scorer<'a> {
    pub fn at_hole(goal: &'a Goal, surroundings: &'a Surroundings) -> Self {
        Self { at_hole: true, ..Self::under_binder(goal, surroundings) }
    }

    pub fn under_binder(goal: &'a Goal, surroundings: &'a Surroundings) -> Self {
        let local_words = goal.locals.iter().map(|local| Words::of(&local.name)).collect();
        let mut scorer = Self {
            goal,
            surroundings,
            at_hole: false,
            parent: None,
            local_words,
            local_costs: Vec::new(),
        };
        scorer.parent = goal.context.parent.map(|slot| scorer.parent(slot));
        scorer.local_costs =
            (0..goal.locals.len()).map(|i| cost_of(|sink| scorer.local(sink, i))).collect();
        scorer
    }

    /// The cost of `expr`, without that of the locals that it neglects.
    pub fn cost(&self, expr: &Expr, surprise: f32) -> f32 {
        cost_of(|sink| self.expression(sink, expr, surprise))
    }

    /// One part of a fill cannot tell whether another needs the givens.
    pub fn neglect_of_givens(&self) -> f32 {
        if self.at_hole { self.surroundings.neglect_of_givens() } else { 0.0 }
    }

    /// All the features of `expr`, in the order of [`Feature::ALL`].
    pub fn features(&self, expr: &Expr, surprise: f32) -> Vec<f32> {
        let mut features = vec![0.0; Feature::ALL.len()];
        self.expression(&mut features, expr, surprise);
        let left_out = self.goal.locals.iter().filter(|local| !uses(self.goal, expr, local));
        left_out.for_each(|local| self.surroundings.neglected(&mut features, local));
        features.flag(Feature::NeglectedGivens, self.surroundings.neglects_givens(expr));
        super::relevance::features(&mut features, self.goal, self.surroundings, expr);
        features
    }

    /// The part of the cost that the head alone decides, which is what the search can see.
    pub fn price(&self, token: Token, arguments: usize, at_root: bool) -> f32 {
        cost_of(|sink| {
            self.call(sink, token, arguments);
            if at_root {
                self.root(sink, token, arguments);
            }
            self.name_count(sink, 1.0);
        })
    }

    fn expression(&self, sink: &mut impl Sink, expr: &Expr, surprise: f32) {
        sink.add(Feature::TypeSurprise, surprise);
        let mut seen = Seen::default();
        self.node(sink, expr, None, 1, &mut seen);
        let locals = || {
            seen.tokens.iter().filter_map(|token| match token {
                Token::Local(index) => Some(*index),
                Token::Entry(_) => None,
            })
        };
        let fresh = || locals().filter(|&index| self.goal.locals[index].uses == 0);
        let inversions = fresh().zip(fresh().skip(1)).filter(|(a, b)| a > b).count();
        sink.add(Feature::LocalsOutOfOrder, inversions as f32);
        let alike = |a: usize, b: usize| self.goal.locals[a].scheme == self.goal.locals[b].scheme;
        let swaps = fresh()
            .enumerate()
            .flat_map(|(n, a)| fresh().skip(n + 1).filter(move |&b| a > b && alike(a, b)));
        sink.add(Feature::LocalsSwapped, swaps.count() as f32);
        sink.flag(Feature::UsesNoLocal, locals().next().is_none() && !self.goal.locals.is_empty());
        if self.at_hole && self.surroundings.is_whole_definition {
            sink.flag(
                Feature::TrivialDefinition,
                seen.tokens.len() == 1 && !self.goal.locals.is_empty(),
            );
        }
        sink.flag(Feature::Endless, leaves_endless_list(expr));
        sink.add(Feature::Depth, seen.depth.saturating_sub(2) as f32);
        self.name_count(sink, seen.tokens.len() as f32);
        if let Some(&last) = seen.tokens.last().filter(|_| self.at_hole) {
            let count = self.surroundings.precedes.get(&self.head(last));
            sink.add(Feature::LastPrecedes, damped(count.copied().unwrap_or(0)));
        }
    }

    fn name_count(&self, sink: &mut impl Sink, names: f32) {
        let by_position =
            [Feature::NamesAsArgument, Feature::NamesAsBody, Feature::NamesAsStatement];
        self.position(by_position).into_iter().for_each(|feature| sink.add(feature, names));
    }

    fn position(&self, [argument, body, statement]: [Feature; 3]) -> Option<Feature> {
        match self.goal.context.position {
            _ if !self.at_hole => Some(body),
            Position::Argument => Some(argument),
            Position::Body => Some(body),
            Position::Statement | Position::LastStatement | Position::Bound => Some(statement),
            _ => None,
        }
    }

    fn node(
        &self,
        sink: &mut impl Sink,
        expr: &Expr,
        parent: Option<&Parent>,
        depth: usize,
        seen: &mut Seen,
    ) {
        let Some((token, arguments)) = self.split(expr) else { return };
        seen.depth = seen.depth.max(depth);
        let head = self.head(token);
        // A recursive call is one idea, however many arguments it passes on as they are.
        let passed_on = |index: usize, argument: &Expr| {
            let origin = Some(Origin { argument: index, depth: 0 });
            matches!(argument, Expr::Local(name) if self.goal.locals.iter().any(|l| l.name == *name && l.origin == origin))
        };
        let own = self.goal.context.enclosing.last().filter(|own| own.function == head);
        let recursive = own.is_some_and(|own| own.instance.is_none() || depth > 1 || !self.at_hole);
        if recursive {
            sink.add(Feature::Recursion, 1.0);
        } else {
            self.call(sink, token, arguments.len());
            let repeated = if matches!(token, Token::Local(_)) {
                Feature::LocalRepeated
            } else {
                Feature::RepeatedGlobal
            };
            sink.flag(repeated, seen.tokens.contains(&token));
        }
        seen.tokens.push(token);
        if let Expr::Update(_, fields) = expr {
            let more = fields[1..]
                .iter()
                .filter_map(|(field, _)| self.surroundings.vocabulary.find(Atom::Setter(*field)));
            more.for_each(|setter| self.call(sink, Token::Entry(setter), 2));
        }
        match parent {
            None if depth == 1 => self.root(sink, token, arguments.len()),
            None => {}
            Some(parent) => {
                use Feature::*;
                self.pair(
                    sink,
                    parent,
                    token,
                    [
                        CorpusPair,
                        CorpusPairOfLocal,
                        ModulePair,
                        ModulePairOfLocal,
                        WordsOfParent,
                        Nested,
                    ],
                );
                sink.flag(ConstantArgument, arguments.is_empty() && self.is_constant(token));
                sink.flag(
                    ClosedArgument,
                    !arguments.is_empty()
                        && !any_part(expr, &|part| matches!(part, Expr::Local(_))),
                );
                sink.flag(
                    WrappedForPolymorphicCall,
                    parent.polymorphic && !arguments.is_empty() && self.wraps(token),
                );
            }
        }
        for (index, &argument) in arguments.iter().enumerate() {
            if !(recursive && passed_on(index, argument)) {
                sink.flag(Feature::SameArguments, arguments[..index].contains(&argument));
                let parallel = |other: &&Expr| matches!((argument, other), (Expr::App(a, _), Expr::App(b, _)) if a == b);
                sink.flag(Feature::ParallelArguments, arguments[..index].iter().any(parallel));
                let parent = self.parent(Slot { function: head, index: index as u8 });
                self.node(sink, argument, Some(&parent), depth + 1, seen);
            }
        }
    }

    fn split<'e>(&self, expr: &'e Expr) -> Option<(Token, SmallVec<[&'e Expr; 4]>)> {
        let entry = |atom| self.surroundings.vocabulary.find(atom).map(Token::Entry);
        match expr {
            Expr::Local(name) => Some((Token::Local(self.find_local(*name)?), SmallVec::new())),
            Expr::Global(name) => Some((entry(Atom::Name(*name))?, SmallVec::new())),
            Expr::Literal(text) => Some((entry(Atom::Number(*text))?, SmallVec::new())),
            Expr::App(head, arguments) => Some((self.split(head)?.0, arguments.iter().collect())),
            Expr::Update(record, fields) => {
                let (field, value) = fields.first()?;
                let others = fields[1..].iter().map(|(_, value)| value);
                Some((
                    entry(Atom::Setter(*field))?,
                    [value, record].into_iter().chain(others).collect(),
                ))
            }
            _ => None,
        }
    }

    fn find_local(&self, name: Symbol) -> Option<usize> {
        self.goal.locals.iter().rposition(|local| local.name == name)
    }

    fn head(&self, token: Token) -> Head {
        match token {
            Token::Entry(index) => self.surroundings.vocabulary.entries[index].head(),
            Token::Local(index) => Head::Local(self.goal.locals[index].name),
        }
    }

    fn body(&self, token: Token) -> &Type {
        match token {
            Token::Entry(index) => &self.surroundings.vocabulary.entries[index].scheme().body,
            Token::Local(index) => &self.goal.locals[index].scheme.body,
        }
    }

    fn is_constant(&self, token: Token) -> bool {
        matches!(token, Token::Entry(_)) && self.body(token).as_function().is_none()
    }

    fn wraps(&self, token: Token) -> bool {
        matches!(self.head(token), Head::Global(name) if name.module.is_empty() || matches!(name.in_base(), "pure" | "return" | "Just" | "Left" | "Right"))
    }

    fn parent(&self, slot: Slot) -> Parent {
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

    fn call(&self, sink: &mut impl Sink, token: Token, arguments: usize) {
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

    fn local(&self, sink: &mut impl Sink, index: usize) {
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

    fn pair(&self, sink: &mut impl Sink, parent: &Parent, token: Token, features: [Feature; 6]) {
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

    fn root(&self, sink: &mut impl Sink, token: Token, arguments: usize) {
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
