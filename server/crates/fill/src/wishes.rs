//! What a hole's name and its types ask for, where finished code has too few examples to learn it.

use inhabit_model::{Choice, Head, Shape};
use inhabit_synth::stores_function;
use inhabit_types::{Access, Goal, ValueKind};

use crate::grammar::Number;
use crate::vocabulary::Vocabulary;

/// In nats: how much likelier a fill is for granting a wish.
pub(crate) const GRANTED: f32 = 5.0;
/// How many ways to take a function out of a container are tried.
const MOST_EXTRACTIONS: usize = 6;

/// The value that the hole is named after, as `table` is by `_table`.
pub(crate) fn requested(goal: &Goal) -> Option<Head> {
    let text = goal.context.hole.strip_prefix('_')?;
    // People also name a hole after the function that it stands in.
    let is_own = |outer: &inhabit_types::Enclosing| match outer.function {
        inhabit_types::Head::Global(name) => name.text == text,
        inhabit_types::Head::Local(name) => name == text,
    };
    let local = goal.locals.iter().find(|it| it.name == text).map(|it| Head::Local(it.name));
    let global = || {
        let mut in_scope =
            goal.globals.iter().filter(|it| !matches!(it.access, Access::Importable { .. }));
        in_scope.find(|it| it.value.name.text == text).map(|it| Head::Global(it.value.name))
    };
    local.or_else(global).filter(|_| !goal.context.enclosing.iter().any(is_own))
}

/// The calls that take a function out of a container and apply it, as `(table ! key) x` does, for
/// each container of functions that is a local or a constant of the module. In rising order.
pub(crate) fn extractions(goal: &Goal, vocabulary: &Vocabulary) -> Vec<Number> {
    let own = goal
        .globals
        .iter()
        .filter(|it| it.access == Access::Here && it.value.kind == ValueKind::Function);
    let schemes = goal.locals.iter().map(|it| &it.scheme).chain(own.map(|it| &it.value.scheme));
    let types = schemes
        .filter(|it| it.body.as_function().is_none())
        .map(|it| goal.declarations.normalise(&it.body));
    let containers = types.filter(stores_function).filter_map(|ty| Some(ty.as_constructor()?.0));
    let with_extra_argument = |&call: &Number| {
        let choice = vocabulary.grammar.transitions[call as usize].choice;
        let shape = Shape::Applied(choice.children() as u8 + 1);
        vocabulary.grammar.numbers.get(&Choice { shape, ..choice }).copied()
    };
    let calls = containers.filter_map(|name| vocabulary.consumers.get(&name));
    let mut numbers: Vec<_> = calls
        .flat_map(|calls| calls.iter().filter_map(with_extra_argument).take(MOST_EXTRACTIONS))
        .collect();
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}
