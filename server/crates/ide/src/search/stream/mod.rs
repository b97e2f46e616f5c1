//! The terms of one goal, from the automaton to scored expressions.

mod source;
mod spell;

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use inhabit_synth::{Ablation, Cost, Head, Input, Library, Limits, Problem, Run, Search, Settings};
use inhabit_types::{Expr, Scheme, Type};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(super) use self::source::{Ahead, Source};
use super::Stop;
use super::inputs::{Offer, offers};
use super::pricer::{Pricer, nats, units};
use super::shortlist::{Draft, Shortlist};
use crate::ranking::{Scorer, Token};

// In nats.
const NOVEL_TYPE: f32 = 1.3;
const GUESSED_TYPE: f32 = 3.0;
const HORIZON: f32 = 24.0;
const MAX_COST: f32 = 120.0;
const SPELLINGS_OF_A_TERM: usize = 48;
/// Scoring an expression takes about as long as this many steps.
const STEPS_PER_DRAFT: u64 = 12;
const MOST_DRAFTS: usize = 250_000;

#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub effort: u64,
    pub threads: usize,
    /// Scales the neglect of the first so many locals, which other parts of the fill may use.
    pub outer: (usize, f32),
    /// A hole of this type and price may stand for a part of the term, and has to.
    pub hole: Option<(&'a Scheme, f32)>,
    /// Replaces the type of the goal.
    pub ty: Option<&'a Type>,
    /// Says whether a head may stand at the root with so many arguments.
    pub root: &'a (dyn Fn(Token, usize) -> bool + Sync),
    /// Names that cost more are left out.
    pub ceiling: f32,
}

impl Request<'_> {
    pub fn new(effort: u64) -> Self {
        Self {
            effort,
            threads: 1,
            outer: (0, 1.0),
            hole: None,
            ty: None,
            root: &|_, _| true,
            ceiling: f32::INFINITY,
        }
    }
}

/// The price of a group, and its names, cheapest first, each with how much dearer it is.
type Spellings = (Cost, SmallVec<[(usize, f32); 2]>);

pub(super) struct Stream<'a> {
    pricer: Pricer<'a>,
    library: &'a Library,
    search: Search,
    inputs: Vec<Input>,
    neglects: Vec<f32>,
    neglect_of_givens: f32,
    /// What the search's cost of any term lacks, since first uses are discounted.
    shift: f32,
    spellings: FxHashMap<(Head, usize, bool), Spellings>,
    drafts: u64,
}

impl<'a> Stream<'a> {
    /// `None` if the type of the goal is not known.
    pub fn new(scorer: &'a Scorer<'a>, request: &Request<'a>) -> Option<Self> {
        let (goal, library) = (scorer.goal, &scorer.surroundings.vocabulary.library);
        let scale = |index| if index < request.outer.0 { request.outer.1 } else { 1.0 };
        let neglects: Vec<_> = goal
            .locals
            .iter()
            .enumerate()
            .map(|(i, l)| scorer.surroundings.neglect(l) * scale(i))
            .collect();
        let mut offers = offers(scorer, &neglects);
        let mut inputs: Vec<_> = (offers.iter().enumerate())
            .map(|(index, offer)| Input {
                scheme: offer.scheme.clone(),
                neglect: units(offer.neglect),
                discount: units(offer.discount),
                stands_for: offer.local.filter(|&local| local != index),
            })
            .collect();
        let steered = offers.iter().zip(&neglects).filter(|(offer, _)| offer.neglect > 0.0);
        let shift = steered.map(|(offer, neglect)| neglect - offer.neglect).sum();
        if let Some((scheme, price)) = request.hole {
            offers.push(Offer::new(Expr::Hole, scheme.clone(), None, price));
            inputs.push(Input {
                scheme: scheme.clone(),
                neglect: Input::REQUIRED,
                discount: 0,
                stands_for: None,
            });
        }

        let neglect_of_givens = scorer.neglect_of_givens() * scale(0);
        let pricer = Pricer { scorer, request: *request, offers };
        let problem = Problem {
            goal: request.ty.unwrap_or(&goal.ty),
            wanted: if request.ty.is_some() { &[] } else { &goal.wanted },
            givens: &goal.givens,
            neglect_of_givens: units(neglect_of_givens),
            inputs: &inputs,
            familiar: &[Type::list(Type::Con(goal.context.rules.known.char))],
            price: &|usage| pricer.price(usage),
            guess: units(GUESSED_TYPE),
        };
        let settings = Settings {
            threads: request.threads,
            steps_before_threads: Some(request.effort),
            novelty: units(NOVEL_TYPE),
            horizon: units(HORIZON),
            max_cost: units(MAX_COST),
            prune: true,
            ablation: Ablation::default(),
        };
        let search = Search::new(library, &problem, &settings)?;
        Some(Self {
            pricer,
            library,
            search,
            inputs,
            neglects,
            neglect_of_givens,
            shift,
            spellings: FxHashMap::default(),
            drafts: 0,
        })
    }

    pub fn start_over(&mut self) {
        let Pricer { scorer, request, .. } = self.pricer;
        *self = Self::new(scorer, &request).expect("it has been posed before");
    }

    pub fn effort(&self) -> u64 {
        self.pricer.request.effort
    }

    pub fn steps(&self) -> u64 {
        self.search.steps() + self.drafts * STEPS_PER_DRAFT
    }

    /// About the least that a term still to come can cost.
    pub fn frontier(&mut self) -> Result<f32, Stop> {
        Ok(nats(self.search.peek()?) + self.shift)
    }

    /// Adds the terms of the next cost to `list`.
    pub fn advance(
        &mut self,
        list: &mut Shortlist<'_>,
        limits: &Limits<'_>,
        within_effort: bool,
    ) -> Result<(), Stop> {
        let mut drafts = Vec::new();
        let room = (!within_effort).then(|| MOST_DRAFTS.saturating_sub(list.len()));
        let outcome = self.next_level(&mut drafts, limits, room);
        drafts.into_iter().for_each(|draft| list.add(draft));
        outcome
    }

    /// It takes as many terms as there is `room` for, or else as the effort allows.
    fn next_level(
        &mut self,
        drafts: &mut Vec<Draft>,
        limits: &Limits<'_>,
        room: Option<usize>,
    ) -> Result<(), Stop> {
        let affordable = self.effort().saturating_sub(self.steps());
        let left = room.is_none().then_some(affordable);
        let room = room.unwrap_or(MOST_DRAFTS.min((affordable / STEPS_PER_DRAFT) as usize));
        let (level, library) = (self.search.peek()?, self.library);
        let runs = Mutex::new(Vec::<SmallVec<[(Head, usize); 8]>>::new());
        let outcome = self.search.next_cost(limits, left, |run: Run<'_>| {
            let mut runs = runs.lock().unwrap_or_else(PoisonError::into_inner);
            runs.push(
                run.prefix()
                    .iter()
                    .map(|&(symbol, arity)| (Head::of(symbol, library), arity.into()))
                    .collect(),
            );
            if runs.len() > room { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let runs = runs.into_inner().unwrap_or_else(PoisonError::into_inner);
        let spellings = (4 * room / runs.len().max(1)).clamp(1, SPELLINGS_OF_A_TERM);
        for (index, run) in runs.iter().enumerate() {
            if index % 16 == 15 {
                limits.check(0)?;
            }
            self.spell(run, level, spellings, drafts);
        }
        match outcome {
            Err(inhabit_synth::Stop::Satisfied) if left.is_none() => Err(Stop::Memory),
            outcome => outcome.map(drop).map_err(Stop::from),
        }
    }
}
