//! Values by number, so that comparing is cheap and no call is run twice.

use inhabit_eval::{Machine, Value, digest};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::automaton::{Automaton, Callee};

pub(super) type Id = u32;
pub(super) type Ids = SmallVec<[Id; 4]>;

/// For a call that crashes, or whose result is unknown or too large.
pub(super) const FAILED: Id = 0;
pub(super) const FUEL: u32 = 1_500;
/// In parts. Larger values are seldom on the way to an example's result.
const LARGEST: u32 = 250;
/// What running a call counts for, in evaluations that are only looked up.
const CALL_EFFORT: usize = 40;

struct Entry {
    /// Empty for a value that no constructor built.
    constructor: &'static str,
    fields: Ids,
    size: u32,
    /// The value, or else the step that builds it from the fields.
    value: Result<Value, usize>,
}

pub(super) struct Values<'a> {
    automaton: &'a Automaton,
    entries: Vec<Entry>,
    built: FxHashMap<(&'static str, Ids), Id>,
    atoms: FxHashMap<u64, Id>,
    results: FxHashMap<(usize, Ids), Id>,
    /// Counts the evaluations.
    pub effort: usize,
}

impl<'a> Values<'a> {
    pub fn new(automaton: &'a Automaton) -> Self {
        let failed =
            Entry { constructor: "", fields: Ids::new(), size: 0, value: Ok(Value::Empty) };
        let (built, atoms, results) = Default::default();
        Self { automaton, entries: vec![failed], built, atoms, results, effort: 0 }
    }

    pub fn constructor(&self, id: Id) -> &'static str {
        self.entries[id as usize].constructor
    }

    pub fn fields(&self, id: Id) -> &Ids {
        &self.entries[id as usize].fields
    }

    pub fn size(&self, id: Id) -> u32 {
        self.entries[id as usize].size
    }

    pub fn integer(&self, id: Id) -> Option<i64> {
        if let Ok(Value::Integer(number)) = self.entries[id as usize].value {
            Some(number)
        } else {
            None
        }
    }

    /// A function is new each time, since two cannot be compared.
    pub fn add(&mut self, value: &Value) -> Id {
        if let Some(name) = value.constructor() {
            let fields = value.fields(name).ok().flatten().filter(|_| !is_long(value));
            let Some(fields) = fields else { return FAILED };
            let fields = fields.iter().map(|field| self.add(field)).collect();
            return self.build(name, fields, Ok(value.clone()));
        }
        let next = self.entries.len() as Id;
        let id = match value {
            Value::Function(_) => next,
            Value::Pure(_) | Value::Empty => FAILED,
            _ => digest(value).map_or(FAILED, |digest| *self.atoms.entry(digest).or_insert(next)),
        };
        if id == next {
            self.entries.push(Entry {
                constructor: "",
                fields: Ids::new(),
                size: 1,
                value: Ok(value.clone()),
            });
        }
        id
    }

    fn build(&mut self, constructor: &'static str, fields: Ids, value: Result<Value, usize>) -> Id {
        let size = 1 + fields.iter().map(|field| self.size(*field)).sum::<u32>();
        if size > LARGEST || fields.contains(&FAILED) {
            return FAILED;
        }
        *self.built.entry((constructor, fields.clone())).or_insert_with(|| {
            self.entries.push(Entry { constructor, fields, size, value });
            self.entries.len() as Id - 1
        })
    }

    pub fn value(&mut self, machine: &mut Machine, id: Id) -> Value {
        let step = match &self.entries[id as usize].value {
            Ok(value) => return value.clone(),
            Err(step) => &self.automaton.steps[*step],
        };
        let Callee::Constructor(_, constructor) = &step.callee else {
            unreachable!("only they build")
        };
        let value = self.call(machine, constructor, &self.fields(id).clone());
        self.entries[id as usize].value = Ok(value.clone());
        value
    }

    fn call(&mut self, machine: &mut Machine, function: &Value, arguments: &[Id]) -> Value {
        let arguments: SmallVec<[_; 4]> =
            arguments.iter().map(|id| self.value(machine, *id)).collect();
        machine.run_call(function, &arguments, FUEL)
    }

    /// The result of a step. `variables` start with the function's parameters.
    pub fn apply(
        &mut self,
        machine: &mut Machine,
        step: usize,
        mut arguments: Ids,
        variables: &[Id],
    ) -> Id {
        self.effort += 1;
        let callee = &self.automaton.steps[step].callee;
        match callee {
            _ if arguments.contains(&FAILED) => return FAILED,
            Callee::Constructor(name, _) => return self.build(name, arguments, Err(step)),
            Callee::Parameter(index) => arguments.insert(0, variables[*index]),
            Callee::Function(_) => {}
        }
        let key = (step, arguments);
        if let Some(known) = self.results.get(&key) {
            return *known;
        }
        let result = match callee {
            Callee::Function(function) => self.call(machine, function, &key.1),
            _ => {
                let function = self.value(machine, key.1[0]);
                self.call(machine, &function, &key.1[1..])
            }
        };
        self.effort += CALL_EFFORT + machine.fuel_used(FUEL) as usize;
        let is_name = key.1.is_empty();
        let is_usable = is_name || !matches!(result, Value::Function(_)) && digest(&result).is_ok();
        let id = if is_usable { self.add(&result) } else { FAILED };
        self.results.insert(key, id);
        id
    }
}

fn is_long(value: &Value) -> bool {
    matches!(value, Value::List(list) if list.end.is_some() || list.len() > LARGEST as usize / 2)
}
