//! Filtering, searching, grouping and sorting lists.

use std::cmp::Ordering;

use super::Primitive::{self, *};
use super::functions::ordering;
use super::known;
use super::lists::mapped;
use crate::compare::{compare, equal};
use crate::machine::Machine;
use crate::value::{List, Outcome, Stuck, Value};

/// The functions that compare each item with each take no longer list.
const LONGEST_SQUARED: usize = 200;

fn kept(list: &Value, mut keep: impl FnMut(&Value) -> Outcome<Option<Value>>) -> Outcome {
    let (list, mut items) = (list.items()?, Vec::new());
    for item in list.iter() {
        match keep(item) {
            Ok(item) => items.extend(item),
            Err(stuck) => return Ok(Value::list(items, Some(stuck))),
        }
    }
    Ok(Value::list(items, list.end))
}

pub(super) fn filtered(list: &Value, mut test: impl FnMut(&Value) -> Outcome<bool>) -> Outcome {
    kept(list, |item| Ok(test(item)?.then(|| item.clone())))
}

fn position(list: &List, mut test: impl FnMut(&Value) -> Outcome<bool>) -> Outcome<Option<usize>> {
    for (index, item) in list.iter().enumerate() {
        if test(item)? {
            return Ok(Some(index));
        }
    }
    list.at_end(None)
}

fn any(list: &Value, test: impl FnMut(&Value) -> Outcome<bool>) -> Outcome<bool> {
    Ok(position(&list.items()?, test)?.is_some())
}

fn has(list: &Value, item: &Value) -> Outcome<bool> {
    any(list, |other| equal(item, other))
}

/// Splits before the first item for which `test` gives `stop`.
fn split(machine: &mut Machine, test: &Value, list: &Value, stop: bool) -> Outcome<(Value, Value)> {
    let list = list.items()?;
    let index = position(&list, |item| Ok(machine.holds(test, item)? == stop))
        .map_err(|_| Stuck::Unknown)?;
    let index = index.unwrap_or(list.len());
    Ok((list[..index].into(), list.skip(index)))
}

fn short(list: &Value) -> Outcome<List> {
    let list = list.whole().map_err(|_| Stuck::Unknown)?;
    if list.len() > LONGEST_SQUARED { Err(Stuck::Unknown) } else { Ok(list) }
}

fn delete(item: &Value, list: &Value) -> Outcome {
    let list = short(list)?;
    let found = position(&list, |other| equal(item, other))?;
    Ok((0..list.len())
        .filter(|index| Some(*index) != found)
        .map(|index| list[index].clone())
        .collect())
}

fn distinct(list: &Value, mut same: impl FnMut(&Value, &Value) -> Outcome<bool>) -> Outcome {
    let mut items = Vec::new();
    for item in short(list)?.iter() {
        if !any(&items[..].into(), |earlier| same(earlier, item))? {
            items.push(item.clone());
        }
    }
    Ok(items[..].into())
}

fn grouped(list: &Value, mut same: impl FnMut(&Value, &Value) -> Outcome<bool>) -> Outcome {
    let mut groups = Vec::<Vec<Value>>::new();
    for item in short(list)?.iter() {
        match groups.last_mut() {
            Some(group) if same(&group[0], item)? => group.push(item.clone()),
            _ => groups.push(vec![item.clone()]),
        }
    }
    Ok(groups.iter().map(|group| Value::from(&group[..])).collect())
}

/// By insertion, since the standard sort may panic on an order that is not total.
fn sorted(list: &Value, mut order: impl FnMut(&Value, &Value) -> Outcome<Ordering>) -> Outcome {
    list.whole()?;
    let mut items = short(list)?.to_vec();
    for next in 1..items.len() {
        let mut index = next;
        while index > 0 && order(&items[index - 1], &items[index])?.is_gt() {
            items.swap(index - 1, index);
            index -= 1;
        }
    }
    Ok(items[..].into())
}

pub(super) fn starts_with(list: &[Value], prefix: &[Value]) -> Outcome<bool> {
    list.get(..prefix.len()).map_or(Ok(false), |start| equal(&start.into(), &prefix.into()))
}

fn indices(list: &Value, mut test: impl FnMut(&Value) -> Outcome<bool>) -> Outcome {
    let mut count = 0;
    kept(list, |item| {
        count += 1;
        Ok(test(item)?.then(|| Value::Integer(count - 1)))
    })
}

pub(super) fn find(name: &str) -> Option<Primitive> {
    Some(match name {
        "filter" => Binary(|m, p, xs| filtered(xs, |x| m.holds(p, x))),
        "partition" => Binary(|m, p, xs| {
            Ok((filtered(xs, |x| m.holds(p, x))?, filtered(xs, |x| Ok(!m.holds(p, x)?))?).into())
        }),
        "catMaybes" => Unary(|_, xs| kept(xs, |x| Ok(x.optional()?.cloned()))),
        "mapMaybe" => Binary(|m, f, xs| kept(xs, |x| Ok(m.call1(f, x).optional()?.cloned()))),
        "rights" => Unary(|_, xs| kept(xs, |x| Ok(x.either()?.ok().cloned()))),
        "lefts" => Unary(|_, xs| kept(xs, |x| Ok(x.either()?.err().cloned()))),
        "partitionEithers" => {
            Unary(|m, xs| Ok((m.call1(&known("lefts"), xs), m.call1(&known("rights"), xs)).into()))
        }
        "span" => Binary(|m, p, xs| Ok(split(m, p, xs, false)?.into())),
        "break" => Binary(|m, p, xs| Ok(split(m, p, xs, true)?.into())),
        "takeWhile" => Binary(|m, p, xs| Ok(split(m, p, xs, false)?.0)),
        "dropWhile" => Binary(|m, p, xs| Ok(split(m, p, xs, false)?.1)),
        "dropWhileEnd" => Binary(|m, p, xs| {
            let backwards = short(xs)?.iter().rev().cloned().collect();
            Ok(split(m, p, &backwards, false)?.1.whole()?.iter().rev().cloned().collect())
        }),

        "any" => Binary(|m, p, xs| Ok(any(xs, |x| m.holds(p, x))?.into())),
        "all" => Binary(|m, p, xs| Ok((!any(xs, |x| Ok(!m.holds(p, x)?))?).into())),
        "or" => Unary(|_, xs| Ok(any(xs, Value::truth)?.into())),
        "and" => Unary(|_, xs| Ok((!any(xs, |x| Ok(!x.truth()?))?).into())),
        "elem" => Binary(|_, x, xs| Ok(has(xs, x)?.into())),
        "notElem" => Binary(|_, x, xs| Ok((!has(xs, x)?).into())),
        "find" => Binary(|m, p, xs| {
            let list = xs.items()?;
            Ok(position(&list, |x| m.holds(p, x))?.map(|index| list[index].clone()).into())
        }),
        "lookup" => Binary(|_, key, pairs| {
            let list = pairs.items()?;
            let found = position(&list, |pair| equal(key, pair.pair()?.0))?;
            Ok(found.map(|index| list[index].pair().map(|it| it.1.clone()).into()).into())
        }),
        "findIndex" => Binary(|m, p, xs| {
            Ok(position(&xs.items()?, |x| m.holds(p, x))?.map(Value::from).into())
        }),
        "elemIndex" => {
            Binary(|_, x, xs| Ok(position(&xs.items()?, |y| equal(x, y))?.map(Value::from).into()))
        }
        "findIndices" => Binary(|m, p, xs| indices(xs, |x| m.holds(p, x))),
        "elemIndices" => Binary(|_, x, xs| indices(xs, |y| equal(x, y))),

        "isPrefixOf" => Binary(|_, part, xs| Ok(starts_with(&short(xs)?, &short(part)?)?.into())),
        "isSuffixOf" => Binary(|_, part, xs| {
            let (list, part) = (short(xs)?, short(part)?);
            Ok(starts_with(&list[list.len().saturating_sub(part.len())..], &part)?.into())
        }),
        "isInfixOf" => Binary(|m, part, xs| {
            let part = short(part)?;
            Ok(any(&m.call1(&known("tails"), xs), |rest| starts_with(&short(rest)?, &part))?.into())
        }),
        "stripPrefix" => Binary(|_, part, xs| {
            let (list, part) = (short(xs)?, short(part)?);
            Ok(starts_with(&list, &part)?.then(|| list.skip(part.len())).into())
        }),

        "delete" => Binary(|_, x, xs| delete(x, xs)),
        "\\\\" => {
            Binary(|_, xs, ys| short(ys)?.iter().try_fold(xs.clone(), |rest, y| delete(y, &rest)))
        }
        "intersect" => Binary(|_, xs, ys| filtered(&Value::List(short(xs)?), |x| has(ys, x))),
        "union" => Binary(|_, xs, ys| {
            let new = filtered(&distinct(ys, equal)?, |y| Ok(!has(xs, y)?))?;
            Ok(super::lists::joined([xs, &new], None))
        }),
        "nub" => Unary(|_, xs| distinct(xs, equal)),
        "nubBy" => Binary(|m, same, xs| distinct(xs, |x, y| m.call2(same, x, y).truth())),
        "group" => Unary(|_, xs| grouped(xs, equal)),
        "groupBy" => Binary(|m, same, xs| grouped(xs, |x, y| m.call2(same, x, y).truth())),
        "sort" => Unary(|_, xs| sorted(xs, compare)),
        "sortBy" => Binary(|m, order, xs| sorted(xs, |x, y| ordering(&m.call2(order, x, y)))),
        "sortOn" => Binary(|m, key, xs| {
            let keys = mapped(m, key, &xs.whole()?);
            let pairs = sorted(&m.call2(&known("zip"), &keys, xs), |x, y| {
                compare(x.pair()?.0, y.pair()?.0)
            })?;
            Ok(mapped(m, &known("snd"), &pairs.items()?))
        }),
        "insert" => Binary(|_, x, xs| {
            let list = short(xs)?;
            let (before, after) = list
                .split_at(position(&list, |y| Ok(compare(x, y)?.is_le()))?.unwrap_or(list.len()));
            Ok(before.iter().chain([x]).chain(after).cloned().collect())
        }),
        _ => return None,
    })
}
