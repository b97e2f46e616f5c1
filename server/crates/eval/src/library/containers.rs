//! `Data.Map` and `Data.Set`.

use std::rc::Rc;

use super::Primitive::{self, *};
use super::searches::filtered;
use super::{base, known};
use crate::compare::compare;
use crate::machine::Machine;
use crate::value::{Outcome, Stuck, Value};

type Entry = (Value, Value);

/// A set is read as a map from each item to itself.
fn entries(container: &Value) -> Outcome<Rc<[Entry]>> {
    match container {
        Value::Map(entries) => Ok(entries.clone()),
        Value::Set(items) => Ok(items.iter().map(|it| (it.clone(), it.clone())).collect()),
        Value::Empty => Ok([].into()),
        _ => Err(container.obstacle()),
    }
}

/// `Ok` with the place of `key`, or `Err` with the place where it would go.
fn place(entries: &[Entry], key: &Value) -> Outcome<Result<usize, usize>> {
    let mut stuck = None;
    let found = entries.binary_search_by(|entry| {
        compare(&entry.0, key).unwrap_or_else(|why| {
            stuck = Some(why);
            std::cmp::Ordering::Equal
        })
    });
    stuck.map_or(Ok(found), Err)
}

fn get(container: &Value, key: &Value) -> Outcome<Option<Value>> {
    let entries = entries(container)?;
    Ok(place(&entries, key)?.ok().map(|index| entries[index].1.clone()))
}

/// `combine` takes the new value and the old one.
fn collected(
    all: impl IntoIterator<Item = Entry>,
    mut combine: impl FnMut(&Value, &Value) -> Value,
) -> Outcome<Vec<Entry>> {
    let mut entries = Vec::new();
    for (key, value) in all {
        match place(&entries, &key)? {
            Ok(index) => entries[index].1 = combine(&value, &entries[index].1),
            Err(index) => entries.insert(index, (key, value)),
        }
    }
    Ok(entries)
}

pub(crate) fn map_of(all: impl IntoIterator<Item = Entry>) -> Outcome {
    Ok(Value::Map(collected(all, |new, _| new.clone())?.into()))
}

pub(crate) fn set_of(items: impl IntoIterator<Item = Value>) -> Outcome {
    let entries = collected(items.into_iter().map(|it| (it, Value::Empty)), |new, _| new.clone())?;
    Ok(Value::Set(entries.into_iter().map(|entry| entry.0).collect()))
}

fn map_with(
    machine: &mut Machine,
    combine: &Value,
    all: impl IntoIterator<Item = Entry>,
) -> Outcome {
    Ok(Value::Map(collected(all, |new, old| machine.call2(combine, new, old))?.into()))
}

/// A map or a set, as `model` is.
fn like(model: &Value, entries: Vec<Entry>) -> Outcome {
    match model {
        Value::Set(_) => set_of(entries.into_iter().map(|entry| entry.0)),
        Value::Empty if entries.is_empty() => Ok(Value::Empty),
        _ => map_of(entries),
    }
}

fn retain(container: &Value, mut keep: impl FnMut(&Entry) -> Outcome<bool>) -> Outcome {
    let mut kept = Vec::new();
    for entry in entries(container)?.iter() {
        kept.extend(keep(entry)?.then(|| entry.clone()));
    }
    like(container, kept)
}

pub(super) fn union(left: &Value, right: &Value) -> Outcome {
    let model = if matches!(left, Value::Empty) { right } else { left };
    like(model, [entries(right)?, entries(left)?].concat())
}

fn pairs(list: &Value) -> Outcome<Vec<Entry>> {
    list.whole()?
        .iter()
        .map(|pair| pair.pair().map(|(key, it)| (key.clone(), it.clone())))
        .collect()
}

fn alter(
    map: &Value,
    key: &Value,
    change: impl FnOnce(Option<Value>) -> Outcome<Option<Value>>,
) -> Outcome {
    let mut entries = entries(map)?.to_vec();
    let found = place(&entries, key)?;
    if let Some(new) = change(found.ok().map(|index| entries.remove(index).1))? {
        entries.insert(found.unwrap_or_else(|index| index), (key.clone(), new));
    }
    Ok(Value::Map(entries.into()))
}

fn of_both(name: &str) -> Option<Primitive> {
    Some(match name {
        "size" => return base("length"),
        "null" | "foldr" | "foldl" | "foldl'" => return base(name),
        "elems" => return base("toList"),
        "member" => Binary(|_, key, it| Ok(get(it, key)?.is_some().into())),
        "notMember" => Binary(|_, key, it| Ok(get(it, key)?.is_none().into())),
        "delete" => Binary(|_, key, it| retain(it, |entry| Ok(compare(&entry.0, key)?.is_ne()))),
        "filter" => Binary(|m, p, it| retain(it, |entry| m.holds(p, &entry.1))),
        "union" => Binary(|_, left, right| union(left, right)),
        "unions" => Unary(|_, all| {
            all.whole()?.iter().try_fold(Value::Empty, |so_far, it| union(&so_far, it))
        }),
        "intersection" | "restrictKeys" => {
            Binary(|_, left, right| retain(left, |entry| Ok(get(right, &entry.0)?.is_some())))
        }
        "difference" | "\\\\" | "withoutKeys" => {
            Binary(|_, left, right| retain(left, |entry| Ok(get(right, &entry.0)?.is_none())))
        }
        _ => return None,
    })
}

pub(super) fn of_sets(name: &str) -> Option<Primitive> {
    Some(match name {
        "empty" => Nullary(|| Value::Set([].into())),
        "singleton" => Unary(|_, x| set_of([x.clone()])),
        "fromList" => Unary(|_, xs| set_of(xs.whole()?.iter().cloned())),
        "toList" | "toAscList" => return base("toList"),
        "insert" => Binary(|_, x, set| set_of(set.whole()?.iter().chain([x]).cloned())),
        "map" => Binary(|m, f, set| set_of(set.whole()?.iter().map(|x| m.call1(f, x)))),
        "findMin" => return base("head"),
        "findMax" => return base("last"),
        "isSubsetOf" => Binary(|_, part, set| {
            Ok(filtered(part, |x| Ok(get(set, x)?.is_none()))?.whole()?.is_empty().into())
        }),
        _ => return of_both(name),
    })
}

pub(super) fn of_maps(name: &str) -> Option<Primitive> {
    Some(match name {
        "empty" => Nullary(|| Value::Map([].into())),
        "singleton" => Binary(|_, key, x| map_of([(key.clone(), x.clone())])),
        "fromList" => Unary(|_, list| map_of(pairs(list)?)),
        "fromListWith" => Binary(|m, f, list| map_with(m, f, pairs(list)?)),
        "toList" | "toAscList" | "assocs" => {
            Unary(|_, map| Ok(entries(map)?.iter().cloned().map(Value::from).collect()))
        }
        "keys" => Unary(|_, map| Ok(entries(map)?.iter().map(|entry| entry.0.clone()).collect())),
        "keysSet" => Unary(|_, map| set_of(entries(map)?.iter().map(|entry| entry.0.clone()))),
        "lookup" => Binary(|_, key, map| Ok(get(map, key)?.into())),
        "!?" => Binary(|_, map, key| Ok(get(map, key)?.into())),
        "!" => Binary(|_, map, key| get(map, key)?.ok_or(Stuck::Crash)),
        "findWithDefault" => {
            Ternary(|_, none, key, map| Ok(get(map, key)?.unwrap_or(none.clone())))
        }
        "insert" => Ternary(|_, key, x, map| alter(map, key, |_| Ok(Some(x.clone())))),
        "insertWith" => Quaternary(|m, f, key, x, map| {
            alter(map, key, |old| Ok(Some(old.map_or(x.clone(), |old| m.call2(f, x, &old)))))
        }),
        "adjust" => {
            Ternary(|m, f, key, map| alter(map, key, |old| Ok(old.map(|old| m.call1(f, &old)))))
        }
        "alter" => Ternary(|m, f, key, map| {
            alter(map, key, |old| Ok(m.call1(f, &old.into()).optional()?.cloned()))
        }),
        "update" => Ternary(|m, f, key, map| {
            alter(map, key, |old| Ok(m.call2(&known(">>="), &old.into(), f).optional()?.cloned()))
        }),
        "map" => return base("fmap"),
        "mapWithKey" => Binary(|m, f, map| {
            map_of(entries(map)?.iter().map(|(key, x)| (key.clone(), m.call2(f, key, x))))
        }),
        "mapKeys" => Binary(|m, f, map| {
            map_of(entries(map)?.iter().map(|(key, x)| (m.call1(f, key), x.clone())))
        }),
        "filterWithKey" => Binary(|m, p, map| retain(map, |(key, x)| m.call2(p, key, x).truth())),
        "unionWith" => {
            Ternary(|m, f, left, right| map_with(m, f, [entries(right)?, entries(left)?].concat()))
        }
        _ => return of_both(name),
    })
}
