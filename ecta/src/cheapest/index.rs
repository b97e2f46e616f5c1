//! Static reduction of a state: its transitions that can match a label, by least cost.

use rustc_hash::FxHashMap;

use super::{NEVER, Options};
use crate::family::pattern::Patterns;
use crate::family::{Cost, Family, Marks, Pattern, RuleId, State, Weight};

/// A byte for the symbol at each of the top fifteen places of a pattern. Patterns whose bytes
/// differ where both have one cannot unify.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Fingerprint {
    symbols: u128,
    known: u128,
}

impl Fingerprint {
    /// The root, its children and its leftmost grandchild.
    const TOP: u128 = 0xFFFF_FFFF;

    pub fn of(patterns: &Patterns, pattern: Pattern) -> Self {
        fn visit(patterns: &Patterns, pattern: Pattern, place: usize, bytes: &mut [[u8; 16]; 2]) {
            if pattern != Pattern::ABSENT && pattern.as_variable().is_none() {
                let cell = patterns.cell(pattern);
                bytes[0][place] = cell.symbol.0 as u8;
                bytes[1][place] = 0xFF;
                if place < 7 {
                    visit(patterns, cell.left, 2 * place + 1, bytes);
                    visit(patterns, cell.right, 2 * place + 2, bytes);
                }
            }
        }
        let mut bytes = [[0; 16]; 2];
        visit(patterns, pattern, 0, &mut bytes);
        Self { symbols: u128::from_le_bytes(bytes[0]), known: u128::from_le_bytes(bytes[1]) }
    }

    #[inline]
    pub fn may_unify(self, other: Self) -> bool {
        (self.symbols ^ other.symbols) & self.known & other.known == 0
    }

    fn top(self) -> Self {
        Self { symbols: self.symbols & Self::TOP, known: self.known & Self::TOP }
    }

    /// How much of `other` this one pins down.
    pub fn overlap(self, other: Self) -> u32 {
        (self.known & other.known).count_ones()
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub rule: RuleId,
    pub weight: Weight,
    /// No term with this root costs less.
    pub least: Cost,
}

/// The transitions of one state that match the top of a label. It is filled only as far as goals
/// have read it, so transitions that cost too much are never looked at.
#[derive(Clone, Debug)]
struct Shortlist {
    order: usize,
    top: Fingerprint,
    scanned: usize,
    candidates: Vec<Candidate>,
}

#[derive(Clone, Debug)]
pub(super) struct Index {
    /// The least cost of a child that uses up a mark, and of one that does not.
    least_marked: Cost,
    least_plain: Cost,
    reduces: bool,
    orders: Vec<Vec<Candidate>>,
    order_ids: FxHashMap<(State, u32), usize>,
    shortlists: Vec<Shortlist>,
    shortlist_ids: FxHashMap<(State, u32, u64), u32>,
}

/// More unused marks than this count as enough for every child.
const MANY_MARKS: u32 = 3;

/// A stable counting sort: costs are few, and this runs for each state of each search.
fn by_least(candidates: impl Iterator<Item = Candidate> + Clone) -> Vec<Candidate> {
    let (mut starts, mut sorted) =
        (Vec::<usize>::new(), Vec::with_capacity(candidates.size_hint().0));
    for candidate in candidates.clone() {
        let least = usize::from(candidate.least);
        if starts.len() <= least {
            starts.resize(least + 1, 0);
        }
        starts[least] += 1;
        sorted.push(candidate);
    }
    starts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    for candidate in candidates {
        let next = &mut starts[usize::from(candidate.least)];
        sorted[*next] = candidate;
        *next += 1;
    }
    sorted
}

impl Index {
    pub fn new(family: &Family, options: &Options) -> Self {
        let weights = || family.states.iter().flatten().map(|&(_, weight)| weight);
        Self {
            least_marked: weights().map(Weight::least).min().unwrap_or(0),
            least_plain: weights().map(|weight| weight.cost).min().unwrap_or(0),
            reduces: options.static_reduction,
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
        print: Fingerprint,
        unused: Marks,
    ) -> u32 {
        let (top, marks) = (print.top(), unused.count_ones().min(MANY_MARKS));
        let key = (state, marks, (top.symbols | top.known << 32) as u64);
        if let Some(&id) = self.shortlist_ids.get(&key) {
            return id;
        }
        let order = self.order(family, state, marks);
        self.shortlists.push(Shortlist { order, top, scanned: 0, candidates: Vec::new() });
        let id = self.shortlists.len() as u32 - 1;
        self.shortlist_ids.insert(key, id);
        id
    }

    fn order(&mut self, family: &Family, state: State, marks: u32) -> usize {
        if let Some(&id) = self.order_ids.get(&(state, marks)) {
            return id;
        }
        let candidate = |&(rule, weight): &(RuleId, Weight)| {
            let arity = if self.reduces { u32::from(family.stored(rule).arity) } else { 0 };
            let marked = if marks == MANY_MARKS { arity } else { arity.min(marks) };
            let least = u32::from(if marks == 0 { weight.cost } else { weight.least() })
                + marked * u32::from(self.least_marked)
                + (arity - marked) * u32::from(self.least_plain);
            Candidate { rule, weight, least: least.min(NEVER.into()) as Cost }
        };
        self.orders.push(by_least(family.transitions(state).iter().map(candidate)));
        self.order_ids.insert((state, marks), self.orders.len() - 1);
        self.orders.len() - 1
    }

    /// The first candidate from `*cursor` on that may unify with `print` and costs at most `most`,
    /// which `cursor` is left at. Otherwise a lower bound on the cost of the rest.
    #[inline]
    pub fn seek(
        &mut self,
        family: &Family,
        shortlist: u32,
        cursor: &mut u32,
        print: Fingerprint,
        most: Cost,
    ) -> Result<Candidate, Cost> {
        let list = &mut self.shortlists[shortlist as usize];
        loop {
            while let Some(candidate) = list.candidates.get(*cursor as usize) {
                if family.stored(candidate.rule).print.may_unify(print) {
                    return if candidate.least <= most {
                        Ok(*candidate)
                    } else {
                        Err(candidate.least)
                    };
                }
                *cursor += 1;
            }
            loop {
                let Some(next) = self.orders[list.order].get(list.scanned) else {
                    return Err(NEVER);
                };
                if next.least > most {
                    return Err(next.least);
                }
                list.scanned += 1;
                if family.stored(next.rule).print.may_unify(list.top) {
                    list.candidates.push(*next);
                    break;
                }
            }
        }
    }

    pub fn bytes(&self) -> usize {
        self.shortlists.iter().map(|list| size_of_val(&list.candidates[..])).sum()
    }
}
