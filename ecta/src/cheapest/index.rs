//! Static reduction of a state: its transitions that can match a label, by least cost.

use rustc_hash::FxHashMap;

use super::outline::{Bulk, Fingerprint, Top};
use super::{NEVER, Options};
use crate::family::pattern::Patterns;
use crate::family::{Cost, Family, Marks, Pattern, RuleId, State, Weight};

#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub rule: RuleId,
    pub weight: Weight,
    /// No term with this root costs less.
    pub least: Cost,
    /// Of its label, once it is on a shortlist.
    bulk: Bulk,
}

impl Candidate {
    pub fn new(rule: RuleId, weight: Weight) -> Self {
        Self { rule, weight, least: weight.least(), bulk: Bulk::default() }
    }
}

/// What sorting and scanning need of a transition, so that neither visits its rule.
#[derive(Clone, Copy, Debug)]
struct Row {
    top: Top,
    arity: u8,
    /// Known once a scan has needed it.
    bulk: Option<Bulk>,
}

/// The transitions of one state by least cost, given how many marks are unused.
#[derive(Clone, Debug)]
struct Order {
    state: State,
    /// Their positions in the state.
    positions: Vec<u32>,
    /// Each cost that occurs, with where its positions end.
    costs: Vec<(Cost, u32)>,
}

/// The transitions of one state that match the top of a label. It is filled only as far as goals
/// have read it, so transitions that cost too much are never looked at.
#[derive(Clone, Debug)]
struct Shortlist {
    order: usize,
    top: (Top, Bulk),
    /// How many of the order's costs have been scanned.
    scanned: usize,
    candidates: Vec<Candidate>,
}

#[derive(Clone, Debug)]
pub(super) struct Index {
    /// The least cost of a child that uses up a mark, and of one that does not.
    least_marked: Cost,
    least_plain: Cost,
    reduces: bool,
    /// By state, and empty until the state is first asked for.
    rows: Vec<Vec<Row>>,
    orders: Vec<Order>,
    order_ids: FxHashMap<(State, u32), usize>,
    shortlists: Vec<Shortlist>,
    shortlist_ids: FxHashMap<(State, u32, (Top, Bulk)), u32>,
}

/// More unused marks than this count as enough for every child.
const MANY_MARKS: u32 = 3;

impl Order {
    /// A stable counting sort: costs are few, and this runs for each state of each search.
    fn new(state: State, leasts: &[Cost]) -> Self {
        let mut starts = vec![0; leasts.iter().max().map_or(0, |&most| usize::from(most) + 1)];
        leasts.iter().for_each(|&least| starts[usize::from(least)] += 1);
        let (mut costs, mut end) = (Vec::new(), 0);
        for (cost, count) in starts.iter_mut().enumerate().filter(|(_, count)| **count > 0) {
            end += std::mem::replace(count, end);
            costs.push((cost as Cost, end));
        }
        let mut positions = vec![0; leasts.len()];
        for (position, &least) in leasts.iter().enumerate() {
            let next = &mut starts[usize::from(least)];
            positions[*next as usize] = position as u32;
            *next += 1;
        }
        Self { state, positions, costs }
    }
}

impl Index {
    pub fn new(family: &Family, options: &Options) -> Self {
        let weights = || family.states.iter().flatten().map(|&(_, weight)| weight);
        Self {
            least_marked: weights().map(Weight::least).min().unwrap_or(0),
            least_plain: weights().map(|weight| weight.cost).min().unwrap_or(0),
            reduces: options.static_reduction,
            rows: vec![Vec::new(); family.states.len()],
            orders: Vec::new(),
            order_ids: FxHashMap::default(),
            shortlists: Vec::new(),
            shortlist_ids: FxHashMap::default(),
        }
    }

    pub fn fingerprint(&self, patterns: &Patterns, label: Pattern) -> Fingerprint {
        if self.reduces { Fingerprint::of(patterns, label) } else { Fingerprint::default() }
    }

    pub fn shortlist(
        &mut self,
        family: &Family,
        state: State,
        (print, bulk): (Fingerprint, Bulk),
        unused: Marks,
    ) -> u32 {
        let (top, marks) = ((print.top(), bulk.top()), unused.count_ones().min(MANY_MARKS));
        if let Some(&id) = self.shortlist_ids.get(&(state, marks, top)) {
            return id;
        }
        let order = self.order(family, state, marks);
        self.shortlists.push(Shortlist { order, top, scanned: 0, candidates: Vec::new() });
        let id = self.shortlists.len() as u32 - 1;
        self.shortlist_ids.insert((state, marks, top), id);
        id
    }

    fn order(&mut self, family: &Family, state: State, marks: u32) -> usize {
        if let Some(&id) = self.order_ids.get(&(state, marks)) {
            return id;
        }
        let (transitions, mut leasts) = (family.transitions(state), Vec::new());
        if let Some(rows) = self.rows.get_mut(state.0 as usize) {
            let rules = transitions[rows.len()..].iter().map(|&(rule, _)| family.stored(rule));
            rows.extend(rules.map(|rule| Row {
                top: rule.print.top(),
                arity: rule.arity,
                bulk: None,
            }));
            leasts.extend(transitions.iter().zip(rows).map(|(&(_, weight), row)| {
                let arity = if self.reduces { u32::from(row.arity) } else { 0 };
                let marked = if marks == MANY_MARKS { arity } else { arity.min(marks) };
                let least = u32::from(if marks == 0 { weight.cost } else { weight.least() })
                    + marked * u32::from(self.least_marked)
                    + (arity - marked) * u32::from(self.least_plain);
                least.min(NEVER.into()) as Cost
            }));
        }
        self.orders.push(Order::new(state, &leasts));
        self.order_ids.insert((state, marks), self.orders.len() - 1);
        self.orders.len() - 1
    }

    /// The first candidate from `*cursor` on that may match the label of a goal and costs at most
    /// `most`, which `cursor` is left at. Otherwise a lower bound on the cost of the rest.
    #[inline]
    pub fn seek(
        &mut self,
        family: &Family,
        shortlist: u32,
        cursor: &mut u32,
        (print, bulk): (Fingerprint, Bulk),
        most: Cost,
        mut bulk_of: impl FnMut(Pattern) -> Bulk,
    ) -> Result<Candidate, Cost> {
        let list = &mut self.shortlists[shortlist as usize];
        loop {
            while let Some(candidate) = list.candidates.get(*cursor as usize) {
                if candidate.bulk.fits(bulk) && family.stored(candidate.rule).print.may_unify(print)
                {
                    return if candidate.least <= most {
                        Ok(*candidate)
                    } else {
                        Err(candidate.least)
                    };
                }
                *cursor += 1;
            }
            let Order { state, positions, costs } = &self.orders[list.order];
            let &(least, end) = costs.get(list.scanned).ok_or(NEVER)?;
            if least > most {
                return Err(least);
            }
            let start = list.scanned.checked_sub(1).map_or(0, |previous| costs[previous].1);
            list.scanned += 1;
            let (rows, transitions) =
                (&mut self.rows[state.0 as usize], family.transitions(*state));
            for &position in &positions[start as usize..end as usize] {
                let row = &mut rows[position as usize];
                if row.top.may_unify(list.top.0) {
                    let (rule, weight) = transitions[position as usize];
                    let bulk = *row.bulk.get_or_insert_with(|| bulk_of(family.stored(rule).label));
                    if bulk.top().fits(list.top.1) {
                        list.candidates.push(Candidate { rule, weight, least, bulk });
                    }
                }
            }
        }
    }

    pub fn bytes(&self) -> usize {
        self.shortlists.iter().map(|list| size_of_val(&list.candidates[..])).sum()
    }
}
