//! What a fill does on random values of its locals.
//!
//! No code of the workspace runs for this. A name that the interpreter does not know gets a random
//! value of its type, so two fills that agree do so whatever it stands for.

use std::hash::Hash;

use inhabit_types::{Enclosing, Expr, Goal, Head, Local, Name, Pattern, Symbol, Type};
use rustc_hash::FxHashMap;

use crate::compare::mix;
use crate::invent::Sort;
use crate::machine::{Machine, Scope};
use crate::value::{Outcome, Stuck, Value};

/// Of each trial: see [`crate::invent::Inventor::variety`].
const VARIETIES: [u64; 20] =
    [0, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 6, 9, ANY, ANY, ANY, ANY, ANY, ANY];
const ANY: u64 = u64::MAX;
const FUEL: u32 = 1_500;
/// In each trial, for a local that may not matter.
const OTHER_VALUES: usize = 4;

/// The results of one fill, in the same trials as its rivals.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Behaviour {
    results: [Outcome<u64>; VARIETIES.len()],
    /// The locals that it names, in the goal's order.
    locals: Vec<Symbol>,
    /// Of its unknown names and unusual literals. Random values seldom hit `x == "needle"`, so
    /// fills that differ in these, or in their locals, are never taken for the same.
    ingredients: u64,
}

impl Behaviour {
    /// The share of the trials in which it crashes or never ends.
    pub fn failures(&self) -> f32 {
        share(self.results.iter().map(Result::is_err))
    }

    /// The share of the trials that have its commonest result.
    pub fn monotony(&self) -> f32 {
        let like =
            |one: &Outcome<u64>| share(self.results.iter().map(|it| it.is_ok() && it == one));
        self.results.iter().map(like).fold(0.0, f32::max)
    }

    /// The share of the trials in which the two give the same, or either fails.
    pub fn agreement(&self, other: &Self) -> f32 {
        share(
            self.results
                .iter()
                .zip(&other.results)
                .map(|(a, b)| a == b || a.is_err() || b.is_err()),
        )
    }

    /// Whether `other` gives the same results without some of its locals, and with nothing new.
    pub fn has_spare_local(&self, other: &Self) -> bool {
        (self.results, self.ingredients) == (other.results, other.ingredients)
            && self.varies()
            && other.locals.len() < self.locals.len()
            && other.locals.iter().all(|local| self.locals.contains(local))
    }

    /// Whether its results vary enough that a fill with the same ones is the same function.
    pub fn varies(&self) -> bool {
        self.monotony() + self.failures() < 0.95
    }
}

fn share(trials: impl Iterator<Item = bool>) -> f32 {
    trials.filter(|holds| *holds).count() as f32 / VARIETIES.len() as f32
}

/// The trials of one hole.
pub struct Trials<'a> {
    goal: &'a Goal,
    machine: Machine,
    result: Sort,
    /// A local's value in each trial.
    locals: FxHashMap<Symbol, Vec<Value>>,
}

impl<'a> Trials<'a> {
    pub fn new(goal: &'a Goal) -> Self {
        let mut machine = Machine::sealed(goal);
        Self {
            goal,
            result: machine.inventor.sort(&goal.ty),
            machine,
            locals: FxHashMap::default(),
        }
    }

    fn begin(&mut self, trial: usize) {
        let inventor = &mut self.machine.inventor;
        (inventor.trial, inventor.variety) = (trial as u64, VARIETIES[trial]);
    }

    /// One for each trial.
    fn invent(&mut self, ty: &Type, seed: impl Hash + Copy) -> Vec<Value> {
        let sort = self.machine.inventor.sort(ty);
        let value = |trial| {
            self.begin(trial);
            self.machine.invent(sort, mix((seed, trial)))
        };
        (0..VARIETIES.len()).map(value).collect()
    }

    /// Whether `fill` names `local`, and yet gives the same results for other values of it.
    pub fn ignores(&mut self, fill: &Expr, local: &Local) -> bool {
        if !fill.mentions(local.name) || fill.any(&is_unusual) {
            return false;
        }
        let Some(usual) = self.behaviour(fill).filter(Behaviour::varies) else { return false };
        let own = self.locals[&local.name].clone();
        let is_same = (0..OTHER_VALUES).all(|round| {
            let others = self.invent(&local.scheme.body, (local.name, round));
            self.locals.insert(local.name, others);
            self.behaviour(fill).as_ref() == Some(&usual)
        });
        self.locals.insert(local.name, own);
        is_same
    }

    /// `None` if the interpreter cannot tell.
    pub fn behaviour(&mut self, fill: &Expr) -> Option<Behaviour> {
        let (mut ingredients, mut unknown) = (Vec::new(), Vec::new());
        let (mut inputs, goal) = (Vec::new(), self.goal);
        for local in goal.locals.iter().filter(|local| fill.mentions(local.name)) {
            inputs.push((local.name, local.scheme.body.clone()));
        }
        let locals = inputs.iter().map(|(name, _)| *name).collect();
        // An unknown name becomes a local, so that its value differs between trials.
        let fill = tied(goal, fill).transform(&mut |part| match part {
            Expr::Global(name)
                if !name.is_unresolved() && self.machine.built_in(name).is_none() =>
            {
                unknown.push(name);
                Expr::Local(variable_for(name))
            }
            Expr::Literal(text) | Expr::Slot(text) if is_unusual(&part) => {
                ingredients.push(text);
                part
            }
            other => other,
        });
        for name in unknown {
            ingredients.push(variable_for(name));
            inputs.push((variable_for(name), goal.declarations.value(name)?.scheme.body.clone()));
        }
        for (name, ty) in &inputs {
            if !self.locals.contains_key(name) {
                let values = self.invent(ty, *name);
                self.locals.insert(*name, values);
            }
        }
        ingredients.sort_unstable();
        ingredients.dedup();

        let (code, mut results) = (self.machine.compile(&fill), [Ok(0); VARIETIES.len()]);
        for (trial, result) in results.iter_mut().enumerate() {
            self.begin(trial);
            let bind = |scope: Scope, (name, _): &(Symbol, _)| {
                scope.with(*name, self.locals[name][trial].clone())
            };
            let value = self.machine.run(&code, &inputs.iter().fold(Scope::default(), bind), FUEL);
            *result = match self.machine.observe(&value, self.result, 0) {
                Err(Stuck::Unknown) => return None,
                observed => observed.map_err(|_| Stuck::Crash),
            };
        }
        Some(Behaviour { results, locals, ingredients: mix(ingredients) })
    }
}

/// A literal that random values seldom hit.
fn is_unusual(part: &Expr) -> bool {
    matches!(part, Expr::Literal(text) | Expr::Slot(text) if !matches!(&**text, "0" | "1" | "2" | "\"\""))
}

/// `fill` as a local function, if it is a whole body that calls itself.
fn tied(goal: &Goal, fill: &Expr) -> Expr {
    let tie = || {
        let [Enclosing { function: Head::Global(own), instance: None, arguments, .. }] =
            goal.context.enclosing[..]
        else {
            return None;
        };
        let is_call = |part: &Expr| *part == Expr::Global(own);
        let is_whole = goal.only_clause()?.iter().all(|it| matches!(it, Pattern::Variable(_)));
        (is_whole && fill.any(&is_call)).then_some(())?;
        let parameter = |index| Some(goal.parameter(index)?.name);
        let names: Vec<_> = (0..arguments).map(parameter).collect::<Option<_>>()?;
        let name = variable_for(own);
        let body =
            fill.clone().transform(&mut |it| if is_call(&it) { Expr::Local(name) } else { it });
        let function = match arguments {
            0 => body,
            _ => Expr::Lambda(names.iter().copied().map(Pattern::Variable).collect(), body.into()),
        };
        let argument = |&it| if fill.mentions(it) { Expr::Local(it) } else { Expr::Hole };
        let call = Expr::Local(name).apply(names.iter().map(argument).collect());
        Some(Expr::Let(Pattern::Variable(name), function.into(), call.into()))
    };
    tie().unwrap_or_else(|| fill.clone())
}

fn variable_for(name: Name) -> Symbol {
    format!("{}.{}", name.module, name.text).into()
}
