//! Functors and monads: lists, `Maybe` and `Either`. Maps, pairs and functions are only mapped over.

use std::rc::Rc;

use super::Primitive::{self, *};
use super::known;
use super::lists::{joined, mapped};
use crate::machine::Machine;
use crate::value::{Outcome, Stuck, Value};

fn pure(value: Value) -> Value {
    Value::Pure(Rc::new(value))
}

fn unit() -> Value {
    Value::plain("()", 0, [])
}

fn bind(
    machine: &mut Machine,
    action: &Value,
    next: &mut dyn FnMut(&mut Machine, &Value) -> Value,
) -> Outcome {
    match action {
        Value::Pure(value) => Ok(next(machine, value)),
        Value::Empty => Ok(Value::Empty),
        Value::List(list) => {
            machine.spend(list.len())?;
            Ok(joined(&list.iter().map(|item| next(machine, item)).collect::<Vec<_>>(), list.end))
        }
        Value::Data(data) => match data.tag.name {
            "Nothing" | "Left" => Ok(action.clone()),
            "Just" | "Right" => Ok(match next(machine, &data.fields[0]) {
                Value::Pure(value) => Value::data(data.tag, [Value::clone(&value)]),
                other => other,
            }),
            _ => Err(Stuck::Unknown),
        },
        _ => Err(action.obstacle()),
    }
}

fn map(machine: &mut Machine, function: &Value, container: &Value) -> Outcome {
    Ok(match container {
        Value::List(list) => mapped(machine, function, list),
        Value::Map(entries) => Value::Map(
            entries.iter().map(|(key, it)| (key.clone(), machine.call1(function, it))).collect(),
        ),
        Value::Function(_) => machine.call2(&known("."), function, container),
        Value::Data(pair) if pair.tag.name == "(,)" => {
            (pair.fields[0].clone(), machine.call1(function, &pair.fields[1])).into()
        }
        _ => bind(machine, container, &mut |m, x| pure(m.call1(function, x)))?,
    })
}

fn lift(
    machine: &mut Machine,
    (first, second): (&Value, &Value),
    combine: &dyn Fn(&mut Machine, &Value, &Value) -> Value,
) -> Outcome {
    bind(machine, first, &mut |m, x| bind(m, second, &mut |m, y| pure(combine(m, x, y))).into())
}

fn traverse(machine: &mut Machine, function: &Value, container: &Value) -> Outcome {
    // Any other container would have to be built again in its own shape.
    let Value::List(list) = container else { return Err(container.obstacle()) };
    list.at_end(())?;
    list.iter().try_rfold(pure(Value::list([], None)), |rest, item| {
        let action = machine.call1(function, item);
        lift(machine, (&action, &rest), &|m, x, xs| m.call2(&known(":"), x, xs))
    })
}

fn discard(machine: &mut Machine, action: Outcome) -> Outcome {
    bind(machine, &action?, &mut |_, _| pure(unit()))
}

fn choose(first: &Value, second: &Value) -> Outcome {
    match (first, second) {
        (Value::Empty, other) | (other, Value::Empty) => Ok(other.clone()),
        (Value::List(_), _) | (_, Value::List(_)) => Ok(joined([first, second], None)),
        (Value::Pure(_), Value::Pure(_)) => Err(Stuck::Unknown),
        _ => Ok(if first.optional()?.is_some() { first } else { second }.clone()),
    }
}

pub(super) fn find(name: &str) -> Option<Primitive> {
    Some(match name {
        "pure" | "return" => Unary(|_, x| Ok(pure(x.clone()))),
        "empty" | "mzero" => Nullary(|| Value::Empty),
        "fmap" | "<$>" | "<$!>" | "liftM" | "liftA" => Binary(map),
        "<&>" => Binary(|m, xs, f| map(m, f, xs)),
        "<$" => Binary(|m, x, xs| map(m, &pure(x.clone()), xs)),
        "$>" => Binary(|m, xs, x| map(m, &pure(x.clone()), xs)),
        "void" => Unary(|m, xs| map(m, &pure(unit()), xs)),
        ">>=" => Binary(|m, action, f| bind(m, action, &mut |m, x| m.call1(f, x))),
        "=<<" => Binary(|m, f, action| bind(m, action, &mut |m, x| m.call1(f, x))),
        ">=>" => Ternary(|m, f, g, x| {
            let action = m.call1(f, x);
            bind(m, &action, &mut |m, y| m.call1(g, y))
        }),
        "<=<" => {
            Ternary(|m, g, f, x| Ok(m.call(&known(">=>"), &[f.clone(), g.clone(), x.clone()])))
        }
        "join" => Unary(|m, action| bind(m, action, &mut |_, inner| inner.clone())),
        ">>" | "*>" => Binary(|m, first, second| bind(m, first, &mut |_, _| second.clone())),
        "<*" => Binary(|m, first, second| lift(m, (first, second), &|_, x, _| x.clone())),
        "<*>" | "ap" => {
            Binary(|m, first, second| lift(m, (first, second), &|m, f, x| m.call1(f, x)))
        }
        "liftA2" | "liftM2" => {
            Ternary(|m, f, first, second| lift(m, (first, second), &|m, x, y| m.call2(f, x, y)))
        }
        "<|>" | "mplus" => Binary(|_, first, second| choose(first, second)),
        "asum" | "msum" => Unary(|_, xs| {
            xs.whole()
                .map_err(Stuck::undecided)?
                .iter()
                .try_rfold(Value::Empty, |rest, x| choose(x, &rest))
        }),
        "guard" => Unary(|_, test| Ok(if test.truth()? { pure(unit()) } else { Value::Empty })),
        "when" => {
            Binary(|_, test, action| Ok(if test.truth()? { action.clone() } else { pure(unit()) }))
        }
        "unless" => {
            Binary(|_, test, action| Ok(if test.truth()? { pure(unit()) } else { action.clone() }))
        }
        "mfilter" => Binary(|m, p, action| {
            bind(m, action, &mut |m, x| {
                m.holds(p, x).map(|holds| if holds { pure(x.clone()) } else { Value::Empty }).into()
            })
        }),
        "traverse" | "mapM" => Binary(traverse),
        "for" | "forM" => Binary(|m, xs, f| traverse(m, f, xs)),
        "sequence" | "sequenceA" => Unary(|m, xs| traverse(m, &known("id"), xs)),
        "traverse_" | "mapM_" => Binary(|m, f, xs| {
            let action = traverse(m, f, &Value::List(xs.items()?));
            discard(m, action)
        }),
        "for_" | "forM_" => Binary(|m, xs, f| Ok(m.call2(&known("mapM_"), f, xs))),
        "sequence_" | "sequenceA_" => Unary(|m, xs| Ok(m.call2(&known("mapM_"), &known("id"), xs))),
        _ => return None,
    })
}
