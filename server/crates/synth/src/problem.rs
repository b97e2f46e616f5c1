//! One goal over a library, as a family of automata and a query.

use ecta::{Cost, Family, Pattern, Query, RuleId, State, Symbol, Weight};
use inhabit_types::{Scheme, Type};

use crate::Library;
use crate::encode::{Encoder, Scope, flatten};
use crate::parametricity::{place, stores_function};

/// A variable in scope at the hole.
#[derive(Clone, Debug)]
pub struct Input {
    pub scheme: Scheme,
    /// What a term pays for not using it: nothing, a little, or [`Input::REQUIRED`].
    pub neglect: Cost,
    /// How much less its first use costs, if neglect costs anything. No use costs less than this.
    pub discount: Cost,
    /// Using it counts as using this earlier input, whose neglect and discount apply.
    pub stands_for: Option<usize>,
}

impl Input {
    /// The paper's relevancy.
    pub const REQUIRED: Cost = Cost::MAX;
}

/// What stands at the head of an application.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// Any member of this group of the library.
    Group(usize),
    Input(usize),
}

impl Head {
    pub(crate) fn symbol(self, library: &Library) -> Symbol {
        Symbol(match self {
            Head::Group(group) => group,
            Head::Input(input) => library.groups() + input,
        } as u32)
    }

    /// Reads a symbol of a [`Run`](ecta::Run).
    pub fn of(symbol: Symbol, library: &Library) -> Self {
        let index = symbol.0 as usize;
        index.checked_sub(library.groups()).map_or(Head::Group(index), Head::Input)
    }
}

/// One way to use a head, to be priced.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub head: Head,
    pub arguments: usize,
    /// It is the head of the whole term.
    pub at_root: bool,
}

pub struct Problem<'a> {
    pub goal: &'a Type,
    /// Constraints on the unsettled parts of `goal`.
    pub wanted: &'a [Type],
    pub givens: &'a [Type],
    /// What a term pays if no component in it [may need](Library::may_need) a given.
    pub neglect_of_givens: Cost,
    pub inputs: &'a [Input],
    /// Types that are no novelty, beside those of the goal and the inputs.
    pub familiar: &'a [Type],
    /// `None` forbids the use.
    pub price: &'a dyn Fn(Use) -> Option<Cost>,
    /// Added where a term relies on settling the unsettled type of an input.
    pub guess: Cost,
}

pub(crate) struct Posed {
    pub family: Family,
    pub query: Query,
    /// The types of the goal and the inputs.
    pub familiar: Vec<Pattern>,
}

const ARGUMENT_PLACES: [State; 3] = [place::ANYWHERE, place::OPENED, place::OPENED_ALONE];

impl Problem<'_> {
    /// `None` if the goal is not known. Without `prune`, every well-typed term is in the family.
    pub(crate) fn pose(&self, library: &Library, prune: bool, reduce: bool) -> Option<Posed> {
        let (mut encoder, mut classes) = (library.encoder.clone(), library.classes.clone());
        let goal = classes.normalise(self.goal);
        let inputs: Vec<_> =
            self.inputs.iter().map(|input| classes.signature(&input.scheme)).collect();
        let input_types =
            || inputs.iter().flat_map(|input| input.parameters.iter().chain([&input.result]));

        let mut scope = Scope::default();
        let mut query = Query::new(place::ROOT, encoder.ty(&goal, &mut scope)?);
        let wanted = flatten(self.wanted.to_vec());
        for condition in wanted.iter().filter_map(|c| encoder.constraint(c, &mut scope)) {
            query = query.provided(condition);
        }
        classes.load(&mut encoder, &wanted);
        let familiar = self
            .familiar
            .iter()
            .chain([&goal])
            .chain(self.givens.iter().flat_map(|given| given.spine().1));
        let mut familiar: Vec<_> =
            familiar.filter_map(|ty| encoder.ty(ty, &mut Scope::with_rigid_metas())).collect();
        for given in self.givens {
            let label = encoder.constraint(given, &mut Scope::with_rigid_metas());
            label.into_iter().for_each(|label| encoder.family.fact(label, &[], 0));
        }

        let allowed = |group| {
            let at = |arguments| Use { head: Head::Group(group), arguments, at_root: false };
            (0..=library.parameters(group)).any(|arguments| (self.price)(at(arguments)).is_some())
        };
        if prune && reduce && !library.reach.has_source(&goal, &inputs, self.givens, allowed) {
            return Some(Posed { family: encoder.family, query, familiar });
        }

        let mark_of_givens = (self.neglect_of_givens > 0).then_some(0);
        let mut marks = 0;
        if let Some(mark) = mark_of_givens {
            (query, marks) = (query.prefer(mark, self.neglect_of_givens), 1);
        }
        let mut marks_of = vec![None; inputs.len()];
        for (index, (input, signature)) in self.inputs.iter().zip(&inputs).enumerate() {
            let head = Head::Input(index);
            let Some(rigid) = encoder.signature(signature, &mut Scope::with_rigid_metas()) else {
                continue;
            };
            let flexible =
                encoder.signature(signature, &mut Scope::default()).filter(|other| *other != rigid);
            classes.load(&mut encoder, &signature.context);
            familiar.push(
                rigid.parameters.iter().rfold(rigid.result, |to, &from| encoder.arrow(from, to)),
            );
            if input.stands_for.is_none()
                && input.neglect > 0
                && usize::from(marks) < Family::MAX_MARKS
            {
                marks_of[index] = Some(marks);
                (query, marks) = (query.prefer(marks, input.neglect), marks + 1);
            }
            let owner = input.stands_for.unwrap_or(index);
            let (mark, discount) = (marks_of[owner], self.inputs[owner].discount);
            let places = vec![place::ANYWHERE; signature.parameters.len()];
            for (encoded, extra) in
                [(rigid, 0)].into_iter().chain(flexible.map(|encoded| (encoded, self.guess)))
            {
                let rules = encoder.applications(head.symbol(library), &encoded, &places);
                self.attach(
                    &mut encoder,
                    head,
                    &rules,
                    |_, _| true,
                    |cost| {
                        let weight = Weight::new(cost.max(discount) + extra);
                        mark.map_or(weight, |mark| weight.marked(mark, discount))
                    },
                );
            }
        }

        let usable = library.reach.usable(input_types().chain([&goal]).chain(self.givens));
        // Unless a function is stored in data, `head fs x` can be written without the extra argument.
        let over_applies = !prune || input_types().chain([&goal]).any(stores_function);
        for (index, group) in library.groups.iter().enumerate() {
            if usable[index] || !prune || !reduce {
                let allowed = |arguments: usize, place| match arguments.cmp(&group.parameters) {
                    std::cmp::Ordering::Less => !prune || arguments == 0 || !group.traits.identity,
                    std::cmp::Ordering::Equal => !prune || group.traits.saturated_at(place),
                    std::cmp::Ordering::Greater => over_applies,
                };
                let mark = mark_of_givens.filter(|_| library.may_need(index, self.givens));
                let weight =
                    |cost| mark.into_iter().fold(Weight::new(cost), |w, mark| w.marked(mark, 0));
                self.attach(&mut encoder, Head::Group(index), &group.rules, allowed, weight);
            }
        }
        Some(Posed { family: encoder.family, query, familiar })
    }

    fn attach(
        &self,
        encoder: &mut Encoder,
        head: Head,
        rules: &[RuleId],
        allowed: impl Fn(usize, State) -> bool,
        weight: impl Fn(Cost) -> Weight,
    ) {
        for (arguments, &rule) in rules.iter().enumerate() {
            for (at_root, places) in [(true, &[place::ROOT][..]), (false, &ARGUMENT_PLACES)] {
                let Some(cost) = (self.price)(Use { head, arguments, at_root }) else { continue };
                for &place in places.iter().filter(|&&place| allowed(arguments, place)) {
                    let attached = encoder.family.attach(place, rule, weight(cost.max(1)));
                    attached.expect("costs are positive and marks are counted");
                }
            }
        }
    }
}
