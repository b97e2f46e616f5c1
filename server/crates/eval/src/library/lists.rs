//! Building lists, and taking them apart by position.

use super::Primitive::{self, *};
use super::known;
use crate::machine::Machine;
use crate::value::{List, Outcome, PREFIX, Stuck, Value};

/// The lists one after the other. `end` follows the last.
pub(super) fn joined<'a>(
    lists: impl IntoIterator<Item = &'a Value>,
    mut end: Option<Stuck>,
) -> Value {
    let mut items = Vec::new();
    for list in lists {
        let own = list.items().map(|list| {
            items.extend_from_slice(&list);
            list.end
        });
        let is_long = items.len() > crate::value::LONGEST_LIST;
        if let Some(stuck) = own.unwrap_or_else(Some).or(is_long.then_some(Stuck::Unknown)) {
            end = Some(stuck);
            break;
        }
    }
    Value::list(items, end)
}

pub(super) fn mapped(machine: &mut Machine, function: &Value, list: &List) -> Value {
    Value::list(list.iter().map(|item| machine.call1(function, item)), list.end)
}

fn take(count: &Value, list: &Value) -> Outcome {
    let count = count.count()?;
    if count == 0 {
        return Ok(Value::list([], None));
    }
    let list = list.items()?;
    let end = list.end.filter(|_| count > list.len()).map(Stuck::undecided);
    Ok(Value::list(list.iter().take(count).cloned(), end))
}

fn first(list: &List) -> Outcome<Option<Value>> {
    list.first().cloned().map_or_else(|| list.at_end(None), |first| Ok(Some(first)))
}

fn zipped(lists: &[&Value], mut combine: impl FnMut(&[Value]) -> Value) -> Outcome {
    let mut all = Vec::new();
    for list in lists {
        all.push(list.items()?);
        // The later lists are not looked at, which `zip xs (tail xs)` relies on.
        if all.last().is_some_and(|it| it.is_empty() && it.end.is_none()) {
            return Ok(Value::list([], None));
        }
    }
    let length = all.iter().map(|list| list.len()).min().unwrap_or(0);
    let shortest = all.iter().filter(|list| list.len() == length).map(|list| list.end);
    let is_endless = all.iter().all(|list| list.end == Some(Stuck::Endless));
    let end = shortest
        .reduce(Option::and)
        .flatten()
        .map(|end| if is_endless { end } else { end.undecided() });
    let row =
        |index: usize| combine(&all.iter().map(|list| list[index].clone()).collect::<Vec<_>>());
    Ok(Value::list((0..length).map(row), end))
}

fn intersperse(separator: &Value, list: &Value) -> Outcome {
    let list = list.items()?;
    Ok(Value::list(list.iter().flat_map(|item| [separator, item]).skip(1).cloned(), list.end))
}

fn transpose(rows: &Value) -> Outcome {
    let rows = rows.whole().map_err(Stuck::undecided)?;
    let rows: Vec<_> =
        rows.iter().map(|row| row.whole().map_err(Stuck::undecided)).collect::<Outcome<_>>()?;
    let column =
        |index: usize| rows.iter().filter_map(|row| row.get(index).cloned()).collect::<Value>();
    Ok((0..rows.iter().map(|row| row.len()).max().unwrap_or(0)).map(column).collect())
}

pub(super) fn find(name: &str) -> Option<Primitive> {
    Some(match name {
        "[]" => Nullary(|| Value::list([], None)),
        ":" => Binary(|_, x, xs| Ok(joined([&Value::list([x.clone()], None), xs], None))),
        "++" => Binary(|_, xs, ys| Ok(joined([xs, ys], None))),
        "singleton" => Unary(|_, x| Ok(Value::list([x.clone()], None))),
        "toList" | "maybeToList" => Unary(|_, xs| xs.items().map(Value::List)),
        "concat" => Unary(|_, lists| lists.items().map(|lists| joined(lists.iter(), lists.end))),
        "map" => Binary(|m, f, xs| Ok(mapped(m, f, &xs.items()?))),
        "concatMap" => Binary(|m, f, xs| {
            let lists = mapped(m, f, &xs.items()?);
            Ok(m.call1(&known("concat"), &lists))
        }),
        "head" => Unary(|_, xs| first(&xs.items()?)?.ok_or(Stuck::Crash)),
        "listToMaybe" => Unary(|_, xs| Ok(first(&xs.items()?)?.into())),
        "null" => Unary(|_, xs| Ok(first(&xs.items()?)?.is_none().into())),
        "tail" => Unary(|_, xs| Ok(xs.fields(":")?.ok_or(Stuck::Crash)?[1].clone())),
        "uncons" => Unary(|_, xs| {
            Ok(xs.fields(":")?.map(|it| (it[0].clone(), it[1].clone()).into()).into())
        }),
        "last" => Unary(|_, xs| xs.whole()?.last().cloned().ok_or(Stuck::Crash)),
        "init" => Unary(|_, xs| {
            Ok(xs.whole().map_err(Stuck::undecided)?.split_last().ok_or(Stuck::Crash)?.1.into())
        }),
        "length" | "genericLength" => Unary(|_, xs| Ok(xs.whole()?.len().into())),
        "reverse" => Unary(|_, xs| Ok(xs.whole()?.iter().rev().cloned().collect())),
        "!!" | "genericIndex" => Binary(|_, xs, index| {
            let (list, index) =
                (xs.items()?, usize::try_from(index.integer()?).or(Err(Stuck::Crash))?);
            list.get(index).cloned().map_or_else(|| list.at_end(()).and(Err(Stuck::Crash)), Ok)
        }),
        "take" | "genericTake" => Binary(|_, count, xs| take(count, xs)),
        "drop" | "genericDrop" => Binary(|_, count, xs| Ok(xs.items()?.skip(count.count()?))),
        "splitAt" => {
            Binary(|_, count, xs| Ok((take(count, xs)?, xs.items()?.skip(count.count()?)).into()))
        }
        "replicate" | "genericReplicate" => {
            Binary(|_, count, x| Ok(std::iter::repeat_n(x.clone(), count.count()?).collect()))
        }
        "repeat" => Unary(|_, x| {
            Ok(Value::list(std::iter::repeat_n(x.clone(), PREFIX), Some(Stuck::Endless)))
        }),
        "cycle" => Unary(|_, xs| {
            let list = xs.whole().map_err(Stuck::undecided)?;
            list.first().ok_or(Stuck::Crash)?;
            Ok(Value::list(list.iter().cycle().take(PREFIX).cloned(), Some(Stuck::Endless)))
        }),
        "iterate" | "iterate'" => Binary(|m, f, x| {
            let items = std::iter::successors(Some(x.clone()), |last| Some(m.call1(f, last)));
            Ok(Value::list(items.take(PREFIX), Some(Stuck::Endless)))
        }),
        "zip" => Binary(|_, xs, ys| zipped(&[xs, ys], |it| (it[0].clone(), it[1].clone()).into())),
        "zip3" => Ternary(|m, xs, ys, zs| zipped(&[xs, ys, zs], |row| m.call(&known("(,,)"), row))),
        "zipWith" => Ternary(|m, f, xs, ys| zipped(&[xs, ys], |row| m.call(f, row))),
        "unzip" => Unary(|m, pairs| {
            let pairs = pairs.items()?;
            Ok((mapped(m, &known("fst"), &pairs), mapped(m, &known("snd"), &pairs)).into())
        }),
        "intersperse" => Binary(|_, separator, xs| intersperse(separator, xs)),
        "intercalate" => {
            Binary(|m, separator, xs| Ok(m.call1(&known("concat"), &intersperse(separator, xs)?)))
        }
        "transpose" => Unary(|_, rows| transpose(rows)),
        "tails" => Unary(|_, xs| {
            xs.items()
                .map(|list| Value::list((0..=list.len()).map(|count| list.skip(count)), list.end))
        }),
        "inits" => Unary(|_, xs| {
            let list = xs.items()?;
            let end = list.end.or((list.len() > PREFIX).then_some(Stuck::Unknown));
            Ok(Value::list((0..=list.len().min(PREFIX)).map(|count| list[..count].into()), end))
        }),
        _ => return None,
    })
}
