//! From a term of the automaton, whose heads are groups, to expressions with names.

use inhabit_synth::{Cost, Head, Use};
use inhabit_types::Expr;
use smallvec::SmallVec;

use super::Stream;
use crate::ranking::Atom;
use crate::ranking::termination::uses;
use crate::search::pricer::{nats, units};
use crate::search::shortlist::Draft;

/// In nats: how much dearer than the cheapest of their groups the names of a term may be, in all.
const SPREAD: f32 = 9.0;

impl Stream<'_> {
    /// Adds `run` with each likely choice of a name for each of its groups.
    pub(super) fn spell(
        &mut self,
        run: &[(Head, usize)],
        level: Cost,
        most: usize,
        drafts: &mut Vec<Draft>,
    ) {
        let (pricer, scorer) = (&self.pricer, self.pricer.scorer);
        let mut choices: Vec<(SmallVec<[usize; 8]>, f32)> = vec![(SmallVec::new(), 0.0)];
        let mut priced = 0;
        let mut used = SmallVec::<[usize; 8]>::new();
        for (position, &(head, arguments)) in run.iter().enumerate() {
            let at_root = position == 0;
            let (price, names) =
                self.spellings.entry((head, arguments, at_root)).or_insert_with(|| {
                    let members = if let Head::Group(group) = head {
                        self.library.members(group)
                    } else {
                        &[]
                    };
                    let price = |&member: &usize| {
                        Some((member, pricer.member(member, arguments, at_root)?))
                    };
                    let mut names: SmallVec<[_; 2]> = members.iter().filter_map(price).collect();
                    names.sort_by(|a, b| a.1.total_cmp(&b.1));
                    let least = names.first().map_or(0.0, |first| first.1);
                    names.iter_mut().for_each(|name| name.1 -= least);
                    (pricer.price(Use { head, arguments, at_root }).unwrap_or(0), names)
                });
            if let Head::Input(input) = head {
                let owner = self.inputs[input].stands_for.unwrap_or(input);
                priced += i32::from(self.inputs[owner].discount.max(*price));
                used.push(owner);
                continue;
            }
            priced += i32::from(*price);
            for (chosen, extra) in std::mem::take(&mut choices) {
                for &(member, dearer) in
                    names.iter().take(most).take_while(|name| extra + name.1 <= SPREAD)
                {
                    choices
                        .push((chosen.iter().copied().chain([member]).collect(), extra + dearer));
                }
            }
            choices.sort_by(|a, b| a.1.total_cmp(&b.1));
            choices.truncate(most);
        }
        for (index, input) in self.inputs.iter().enumerate().filter(|(_, input)| input.neglect > 0)
        {
            priced += if used.contains(&index) {
                -i32::from(input.discount)
            } else {
                i32::from(input.neglect)
            };
        }
        let needs_given = |&(head, _): &(Head, usize)| matches!(head, Head::Group(group) if self.library.may_need(group, &scorer.goal.givens));
        let of_givens = if run.iter().any(needs_given) { 0.0 } else { self.neglect_of_givens };
        priced += i32::from(units(of_givens));
        let surprise = nats((i32::from(level) - priced).max(0) as Cost);
        for (members, extra) in choices {
            let expr = self.build(&mut run.iter(), &mut members.iter());
            let locals = scorer.goal.locals.iter().zip(&self.neglects);
            let neglected = locals
                .filter(|(local, neglect)| **neglect != 0.0 && !uses(scorer.goal, &expr, local));
            let cost = scorer.cost(&expr, surprise);
            let total = cost + of_givens + neglected.map(|(_, neglect)| neglect).sum::<f32>();
            let error = nats(level) + self.shift + extra - total;
            self.drafts += 1;
            drafts.push(Draft {
                expr,
                cost,
                total,
                surprise,
                error,
                checked: false,
                pretends: false,
            });
        }
    }

    fn build(
        &self,
        run: &mut std::slice::Iter<'_, (Head, usize)>,
        members: &mut std::slice::Iter<'_, usize>,
    ) -> Expr {
        let &(head, arity) = run.next().expect("a run has each child that it announces");
        let entries = &self.pricer.scorer.surroundings.vocabulary.entries;
        let head = match head {
            Head::Input(input) => self.pricer.offers[input].expr.clone(),
            Head::Group(_) => match entries[*members.next().expect("each group has a name")].atom {
                Atom::Name(name) => Expr::Global(name),
                Atom::Number(digits) => Expr::Literal(digits),
                Atom::Setter(field) => {
                    let value = self.build(run, members);
                    return match self.build(run, members) {
                        Expr::Update(record, mut fields)
                            if fields.iter().all(|(other, _)| *other != field) =>
                        {
                            fields.push((field, value));
                            Expr::Update(record, fields)
                        }
                        record => Expr::Update(Box::new(record), vec![(field, value)]),
                    };
                }
            },
        };
        head.apply((0..arity).map(|_| self.build(run, members)).collect())
    }
}
