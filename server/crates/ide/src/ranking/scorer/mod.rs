//! The cost of an expression without binders, in nats.

mod head;

use inhabit_types::{Binder, Expr, Goal, Head, Origin, Position, Slot, Symbol, Type};
use smallvec::SmallVec;

use super::corpus::Row;
use super::features::{Feature, Sink, cost_of, damped};
use super::junk::leaves_endless_list;
use super::surroundings::Surroundings;
use super::termination::uses;
use super::vocabulary::Atom;
use super::words::Words;
use crate::parts::any_part;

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
        } else if !(seen.tokens.contains(&token) && self.is_for_reuse(token)) {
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
                sink.flag(Rewrapped, self.rewraps(token, &arguments));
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

    /// An argument is only given a polymorphic type so that it can be used at several.
    fn is_for_reuse(&self, token: Token) -> bool {
        let Token::Local(index) = token else { return false };
        let local = &self.goal.locals[index];
        local.binder != Binder::Let && !local.scheme.vars.is_empty()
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
}
