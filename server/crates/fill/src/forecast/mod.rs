//! What the user types next: the likeliest next words, and the likeliest ways to go on.
//!
//! It walks the same product as a search, but adds up chances where a search keeps whole fills. The
//! chance of a word is that of all the runs which put it next, finished or not.

mod pieces;
mod place;

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use ecta::{Limits, Stop};
use inhabit_model::{Form, Head, Package};
use inhabit_types::{Access, Expr, Goal};
use rustc_hash::FxHashMap;

pub use self::pieces::Piece;
use self::pieces::Typed;
use self::place::{Slot, Step};
use crate::cost::Cost;
use crate::grammar::Number;
use crate::search::{Expander, Outlook, Product, Run, Width};
use crate::sketch::{Compiled, Sketch, Start};
use crate::space::Space;
use crate::vocabulary::Vocabulary;

// The most expansions: for each call that is typed, for the next word, and for what follows it.
const EFFORT_OF_A_CALL: usize = 10;
const EFFORT_OF_THE_WORD: usize = 20;
const EFFORT_OF_THE_REST: usize = 50;
/// A run goes on past the next word if it has this share of the chance of all that fit the letters.
const WORTH_GOING_ON: f32 = 0.02;
/// So many transitions that fit the letters are tried, beside the usual ones.
const MOST_BY_LETTERS: usize = 300;

/// A cursor in an expression.
pub struct Typing<'a> {
    /// That of the whole expression.
    pub goal: &'a Goal,
    pub package: &'a Package,
    /// What is written of it. `None` if the cursor is at its start.
    pub start: Option<&'a Start>,
    pub place: inhabit_types::Place,
    /// It stands right after an opening bracket, which a tuple or a section can take for its own.
    pub follows_bracket: bool,
    /// What fits the letters before the cursor, if there are any.
    pub letters: Option<&'a dyn Fn(Token) -> bool>,
    /// The letters are enough to point to a rare name that needs an import.
    pub wants_rare_imports: bool,
    /// Otherwise only the next word is asked for.
    pub wants_rest: bool,
    pub cost: &'a dyn Cost,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Token {
    Of(Head),
    /// Several forms may start with one, as all statements do with `do`.
    Keyword(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Word {
    pub token: Token,
    /// It stands between what is typed and what follows.
    pub is_infix: bool,
    /// A bracket has to open before it.
    pub is_bracketed: bool,
}

/// All chances are shares of the runs that start with what is typed, whatever the letters.
#[derive(Clone, Debug, Default)]
pub struct Forecast {
    /// The automaton has a run that starts with what is typed.
    pub is_possible: bool,
    /// In no order.
    pub words: Vec<(Word, f32)>,
    /// No run counts for two of them. A piece may have holes, for what is still uncertain.
    pub continuations: Vec<(Vec<Piece>, f32)>,
    /// Of all runs that fit the letters. Without letters, those that end here count too.
    pub total: f32,
}

/// A run that waits its turn, the cheapest first.
struct Queued<T>(Run, T);

impl<T> Ord for Queued<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.cost.total_cmp(&self.0.cost).then_with(|| other.0.path.cmp(&self.0.path))
    }
}

impl<T> PartialOrd for Queued<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Queued<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Queued<T> {}

impl Typing<'_> {
    pub fn forecast(&self, limits: &Limits) -> Result<Forecast, Stop> {
        let goal = self.goal;
        let vocabulary =
            Vocabulary::of((goal, self.package), Vocabulary::suits_while_typing, (1, limits))?;
        let sketch = Sketch { start: self.start.cloned(), ..Sketch::default() };
        let is_asked_for = |global: &inhabit_types::Global| {
            let name = global.value.name;
            let fits = || self.letters.is_some_and(|fits| fits(Token::Of(Head::Global(name))));
            match global.access {
                Access::Importable { .. } => self.wants_rare_imports && fits(),
                _ => sketch.mentions(name) || fits(),
            }
        };
        let Some((space, stepper)) = Space::with_names(&vocabulary, goal, &is_asked_for) else {
            return Ok(Forecast::default());
        };
        let Some(sketch) = Compiled::new(&sketch, &space) else { return Ok(Forecast::default()) };
        let pricer = self.cost.at_hole(&space);
        let product =
            Product::new((&space, &sketch), &*pricer, Width::NARROW, &self.by_letters(&space));
        let mut walk =
            Walk { typing: self, expander: Expander::new(&product, stepper, &*pricer), limits };

        let starts = walk.starts()?;
        let is_possible = !starts.is_empty();
        let (words, leading, mut total) = walk.words(starts)?;
        let continuations =
            if self.wants_rest { walk.rests(leading, &mut total)? } else { Vec::new() };
        Ok(Forecast { is_possible, words, continuations, total })
    }

    /// The likeliest transitions whose names fit the letters.
    fn by_letters(&self, space: &Space) -> Vec<Number> {
        let Some(fits) = self.letters else { return Vec::new() };
        // The transitions of one name are neighbours.
        let mut last = (Head::Form(Form::Hole), false);
        let mut numbers: Vec<_> = (space.vocabulary.names.start..space.transitions())
            .filter(|&number| {
                let head = space.choice(number).head;
                last = if last.0 == head { last } else { (head, fits(Token::Of(head))) };
                last.1
            })
            .collect();
        let prior = |number: Number| space.subject(number).prior * space.transition(number).share;
        numbers.sort_by(|&a, &b| prior(b).total_cmp(&prior(a)));
        numbers.truncate(MOST_BY_LETTERS);
        numbers
    }
}

struct Walk<'a> {
    typing: &'a Typing<'a>,
    expander: Expander<'a>,
    limits: &'a Limits<'a>,
}

fn chance(run: &Run) -> f32 {
    (-run.cost).exp()
}

impl Walk<'_> {
    /// The likeliest runs that spell just what is typed. Their chances add up to 1.
    fn starts(&mut self) -> Result<Vec<Run>, Stop> {
        let sketch = self.expander.product.sketch;
        let (mut queue, mut starts) = (BinaryHeap::from([Queued(Run::default(), 0)]), Vec::new());
        // An operator that fits the letters has its own share, or likelier ones would use it all up.
        let mut efforts = vec![[0; 2]; sketch.openings.len()];
        let (space, letters) = (self.expander.product.space, self.typing.letters);
        let is_being_typed = |run: &Run| {
            letters
                .zip(run.path.last())
                .is_some_and(|(fits, &last)| fits(Token::Of(space.choice(last).head)))
        };
        while let Some(Queued(run, matched)) = queue.pop() {
            self.limits.check(0)?;
            let Some(effort) =
                efforts.get_mut(matched).map(|it| &mut it[usize::from(is_being_typed(&run))])
            else {
                starts.extend(self.expander.admits(&run.path).then_some(run));
                continue;
            };
            if *effort < EFFORT_OF_A_CALL
                && let Outlook::Open(at, prices) = self.expander.outlook(&run.path)
            {
                *effort += usize::from(!sketch.openings[matched].is_closed || prices.len() > 1);
                for (number, price) in prices {
                    let progress = sketch.automaton.advance(at.progress, ecta::Symbol(number));
                    queue.extend(
                        progress.map(|it| Queued(run.then(number, price.cost), it.matched())),
                    );
                }
            }
        }
        let given = -inhabit_model::log_sum_exp(starts.iter().map(|run| -run.cost));
        starts.iter_mut().for_each(|run| run.cost -= given);
        Ok(starts)
    }

    /// The next words that fit the letters, the runs that have got as far as one, and the chance
    /// of all that fit.
    #[allow(clippy::type_complexity, reason = "it has one caller")]
    fn words(
        &mut self,
        starts: Vec<Run>,
    ) -> Result<(Vec<(Word, f32)>, Vec<Queued<Typed>>, f32), Stop> {
        let (product, letters) = (self.expander.product, self.typing.letters);
        let (mut words, mut leading, mut total) =
            (FxHashMap::<Word, f32>::default(), Vec::new(), 0.0);
        let mut queue = BinaryHeap::new();
        let mut take = |queue: &mut BinaryHeap<_>, run: Run, typed: Typed, step| match step {
            // Letters are typed where they are to stand.
            Step::Below(Slot { is_bracketed: true, .. }) if letters.is_some() => {}
            Step::Below(slot) => queue.push(Queued(run, (typed, slot))),
            Step::Word(word)
                if letters.is_none_or(|fits| !word.is_bracketed && fits(word.token)) =>
            {
                total += chance(&run);
                *words.entry(word).or_default() += chance(&run);
                leading.push(Queued(run, typed));
            }
            Step::Word(_) => {}
            Step::Nothing => total += if letters.is_none() { chance(&run) } else { 0.0 },
        };
        for run in starts {
            let typed = Typed::new(product, &run.path);
            let step = typed.first_step(product.space, self.typing, &run.path);
            take(&mut queue, run, typed, step);
        }
        for _ in 0..EFFORT_OF_THE_WORD {
            self.limits.check(0)?;
            let Some(Queued(run, (typed, slot))) = queue.pop() else { break };
            let Outlook::Open(_, prices) = self.expander.outlook(&run.path) else { continue };
            for (number, price) in prices {
                let step = slot.choose(product.space.goal, product.space.choice(number));
                take(&mut queue, run.then(number, price.cost), typed, step);
            }
        }
        Ok((words.into_iter().collect(), leading, total))
    }

    /// Follows the likeliest of `leading`. What turns out to be impossible comes off `total`.
    fn rests(
        &mut self,
        leading: Vec<Queued<Typed>>,
        total: &mut f32,
    ) -> Result<Vec<(Vec<Piece>, f32)>, Stop> {
        let (space, least) = (self.expander.product.space, WORTH_GOING_ON * *total);
        let likely = leading.into_iter().filter(|it| chance(&it.0) > least);
        let mut queue: BinaryHeap<_> =
            likely.map(|it| Queued(it.0, (it.1, None::<usize>))).collect();
        // Each keeps the chance of those of its children that are not among them.
        let mut rests = Vec::<(Vec<Piece>, f32)>::new();
        let mut effort = 0;
        while let Some(Queued(run, (typed, parent))) =
            queue.pop().filter(|_| effort < EFFORT_OF_THE_REST)
        {
            self.limits.check(0)?;
            // The user names the variables, so nothing past a binder can be foretold.
            if run.path.last().is_some_and(|&last| place::binds(space.choice(last))) {
                continue;
            }
            let outlook = self.expander.outlook(&run.path);
            if matches!(outlook, Outlook::Finished) && !space.is_well_typed(&run.path) {
                continue;
            }
            parent.into_iter().for_each(|parent| rests[parent].1 -= chance(&run));
            match outlook {
                Outlook::Dead => {
                    *total -= chance(&run);
                    continue;
                }
                Outlook::Finished => {}
                Outlook::Open(_, prices) => {
                    let children = prices.into_iter().map(|(number, it)| run.then(number, it.cost));
                    let likely = children.filter(|child| chance(child) > least);
                    queue.extend(likely.map(|child| Queued(child, (typed, Some(rests.len())))));
                    effort += 1;
                }
            }
            let mut value =
                |at: usize, form| match self.expander.pricer.literal(&run.path[..at], form) {
                    Expr::Slot(_) => Expr::Hole,
                    certain => certain,
                };
            rests.push((typed.pieces(space, self.typing, &run.path, &mut value), chance(&run)));
        }
        Ok(rests)
    }
}
