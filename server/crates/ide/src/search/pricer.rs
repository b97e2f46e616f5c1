//! The ranking's costs as prices of transitions.

use inhabit_synth::{Cost, Head, Use};
use inhabit_types::Expr;

use super::inputs::{Offer, may_call};
use super::stream::Request;
use crate::ranking::{Atom, Scorer, Token};

/// The automaton counts in whole units. Finer ones would only mean more passes over it.
const UNITS_PER_NAT: f32 = 1.5;

/// In nats. Calls that cost next to nothing would nest without end.
const LEAST_PRICE_OF_A_CALL: f32 = 1.3;

pub(super) fn units(nats: f32) -> Cost {
    (nats * UNITS_PER_NAT).round() as Cost
}

pub(super) fn nats(units: Cost) -> f32 {
    f32::from(units) / UNITS_PER_NAT
}

pub(super) struct Pricer<'a> {
    pub scorer: &'a Scorer<'a>,
    pub request: Request<'a>,
    pub offers: Vec<Offer>,
}

impl Pricer<'_> {
    pub fn member(&self, member: usize, arguments: usize, at_root: bool) -> Option<f32> {
        let (entry, token) =
            (&self.scorer.surroundings.vocabulary.entries[member], Token::Entry(member));
        let usual = self.scorer.price(token, arguments, false);
        let usable = usual <= self.request.ceiling
            && (!matches!(entry.atom, Atom::Setter(_)) || arguments == 2)
            && (!at_root || (self.request.root)(token, arguments))
            && may_call(self.scorer.goal, entry.head());
        usable.then(|| if at_root { self.scorer.price(token, arguments, true) } else { usual })
    }

    pub fn price(&self, Use { head, arguments, at_root }: Use) -> Option<Cost> {
        let library = &self.scorer.surroundings.vocabulary.library;
        let nats = match head {
            // `_ . f` and `flip _ x` say nothing about what goes in the hole.
            Head::Group(group)
                if self.request.hole.is_some() && library.traits(group).combinator =>
            {
                return None;
            }
            Head::Group(group) => {
                let prices = library
                    .members(group)
                    .iter()
                    .filter_map(|&m| self.member(m, arguments, at_root));
                prices.reduce(f32::min)?.max(if arguments > 0 && !at_root {
                    LEAST_PRICE_OF_A_CALL
                } else {
                    0.0
                })
            }
            Head::Input(input) => {
                let offer = &self.offers[input];
                let usable = match offer.expr {
                    Expr::Hole => arguments == 0 && !at_root,
                    Expr::Local(name) => {
                        may_call(self.scorer.goal, inhabit_types::Head::Local(name))
                            && (!at_root || (self.request.root)(Token::Local(input), arguments))
                    }
                    _ => true,
                };
                usable.then(|| offer.price(self.scorer, arguments, at_root))?
            }
        };
        Some(units(nats).max(1))
    }
}
