//! The finished runs of a search, one for each behaviour. Only the likeliest are ever checked.

use ecta::Limits;
use inhabit_model::{Qualities, Ranker, log_sum_exp};
use inhabit_types::Expr;
use rustc_hash::FxHashMap;

use crate::filters::{Filters, laws};
use crate::qualities::Assessor;
use crate::search::{Expander, Run, Search};
use crate::tree;

/// How many fills the ranker weighs, beside those that a long list asks for.
const WEIGHED: usize = 20;
/// In nats, for each variable that a fill leaves unused. It only decides which are weighed first.
const UNUSED: f32 = 1.5;
/// In nats, for each choice. Of two fills that behave alike, people want the shorter.
const LENGTH: f32 = 0.7;
/// Freeing more than this would delay the answer to a cancellation.
const MOST_FREED_IN_PLACE: usize = 2_000;

/// A sound fill that has been weighed against the others.
#[derive(Clone, Debug, PartialEq)]
pub struct Contender {
    /// Ready to be printed.
    pub expr: Expr,
    /// In nats, of all its spellings together.
    pub cost: f32,
    pub qualities: Qualities,
    pub confidence: f32,
}

/// The runs that a law makes equal.
struct Behaviour {
    /// Those that have not been checked, the least clumsy last.
    spellings: Vec<Run>,
    cost: f32,
    handicap: f32,
    /// Its least clumsy sound spelling, and how clumsy that is.
    sound: Option<Box<(Expr, f32, Qualities)>>,
}

fn clumsiness(run: &Run) -> f32 {
    run.cost + LENGTH * run.path.len() as f32
}

pub(crate) struct Pool<'a> {
    expander: Expander<'a>,
    filters: Filters<'a>,
    assessor: Assessor<'a>,
    ranker: &'a Ranker,
    behaviours: Vec<Behaviour>,
    by_form: FxHashMap<Expr, usize>,
    /// How many of `behaviours` [`Self::take_sound`] has been through.
    taken: usize,
    /// Best first.
    contenders: Vec<Contender>,
}

impl<'a> Pool<'a> {
    pub fn new(search: &Search<'a>, expander: Expander<'a>) -> Self {
        let pricing = expander.pricing;
        let (behaviours, by_form, contenders) = Default::default();
        Self {
            filters: Filters::new(search.goal),
            assessor: Assessor::new(search.goal, pricing.scene),
            ranker: search.ranker,
            expander,
            behaviours,
            by_form,
            taken: 0,
            contenders,
        }
    }

    pub fn add(&mut self, mut finished: Vec<Run>) {
        finished.sort_by(|a, b| a.cost.total_cmp(&b.cost).then_with(|| a.path.cmp(&b.path)));
        for run in finished {
            let pricing = self.expander.pricing;
            let prefix = pricing.prefix(&run.path);
            let expr = tree::build(pricing.space.vocabulary, prefix.choices(), &mut |_, form| {
                tree::any_value(form)
            });
            let form = laws::normal_form(&expr);
            if laws::is_roundabout(&expr, &form) {
                continue;
            }
            let index = *self.by_form.entry(form).or_insert(self.behaviours.len());
            if index == self.behaviours.len() {
                let handicap = UNUSED
                    * (prefix.unused_locals() + prefix.unused_variables() + prefix.wildcards())
                        .min(3) as f32;
                self.behaviours.push(Behaviour {
                    spellings: Vec::new(),
                    cost: f32::INFINITY,
                    handicap,
                    sound: None,
                });
            }
            let behaviour = &mut self.behaviours[index];
            behaviour.cost = -log_sum_exp([-behaviour.cost, -run.cost].into_iter());
            behaviour.spellings.insert(
                behaviour.spellings.partition_point(|other| clumsiness(other) > clumsiness(&run)),
                run,
            );
        }
    }

    /// Checks the spellings of a behaviour until one is sound, and says whether one is.
    fn settle(&mut self, index: usize, assess: bool) -> bool {
        let behaviour = &mut self.behaviours[index];
        let best = behaviour.sound.as_ref().map_or(f32::INFINITY, |sound| sound.1);
        while let Some(run) = behaviour.spellings.pop_if(|run| clumsiness(run) < best) {
            let pricing = self.expander.pricing;
            let (prefix, vocabulary) = (pricing.prefix(&run.path), pricing.space.vocabulary);
            let mut value = |at: usize, form| self.expander.value(&run.path[..at], form);
            let expr = tree::build(vocabulary, prefix.choices(), &mut value);
            if self.filters.is_sound(&expr) {
                let qualities = if assess {
                    self.assessor.assess(&expr, &prefix)
                } else {
                    Qualities::default()
                };
                let named =
                    if expr.binds() { self.filters.goal.name_variables(expr) } else { expr };
                behaviour.sound = Some(Box::new((named, clumsiness(&run), qualities)));
                break;
            }
        }
        behaviour.sound.is_some()
    }

    /// Brings the contenders up to date, with at least `wanted` if there are so many.
    pub fn weigh(&mut self, wanted: usize, limits: &Limits) {
        let is_alive = |it: &Behaviour| it.sound.is_some() || !it.spellings.is_empty();
        let alive = self.behaviours.iter().enumerate().filter(|(_, it)| is_alive(it));
        let mut order: Vec<_> = alive.map(|(index, it)| (it.cost + it.handicap, index)).collect();
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let mut chosen = Vec::new();
        for (_, index) in order {
            if chosen.len() == WEIGHED + wanted {
                break;
            }
            let is_known = self.behaviours[index].sound.is_some();
            if limits.check(0).map_or(is_known, |()| self.settle(index, true)) {
                chosen.push(index);
            }
        }
        let contender = |index: usize| {
            let Behaviour { cost, sound, .. } = &self.behaviours[index];
            let (expr, _, qualities) = sound.as_deref()?.clone();
            Some(Contender { expr, cost: *cost, qualities, confidence: 0.0 })
        };
        self.contenders = chosen.into_iter().filter_map(contender).collect();
        let mut rivals: Vec<_> =
            self.contenders.iter_mut().map(|it| (it.cost, &mut it.qualities)).collect();
        let confidences = self.ranker.confidences(&mut rivals);
        self.contenders
            .iter_mut()
            .zip(confidences)
            .for_each(|(it, confidence)| it.confidence = confidence);
        self.contenders.sort_by(|a, b| b.confidence.total_cmp(&a.confidence));
    }

    /// The sound fills that it has not handed out yet, with costs that favour short ones.
    pub fn take_sound(&mut self, limits: &Limits) -> Vec<(Expr, f32)> {
        let mut fills = Vec::new();
        while self.taken < self.behaviours.len() && limits.check(0).is_ok() {
            self.settle(self.taken, false);
            let Behaviour { handicap, sound, .. } = &mut self.behaviours[self.taken];
            fills.extend(sound.take().map(|sound| (sound.0, sound.1 + *handicap)));
            self.taken += 1;
        }
        fills
    }

    pub fn contenders(&self) -> &[Contender] {
        &self.contenders
    }

    pub fn into_contenders(self) -> Vec<Contender> {
        let tables = (self.behaviours, self.by_form);
        if tables.0.len() > MOST_FREED_IN_PLACE {
            drop(std::thread::Builder::new().spawn(move || drop(tables)));
        }
        self.contenders
    }

    /// An estimate: a behaviour has a run and an expression of about ten parts.
    pub fn bytes(&self) -> usize {
        self.behaviours.len() * (size_of::<Behaviour>() + size_of::<Run>() + 10 * size_of::<Expr>())
    }
}
