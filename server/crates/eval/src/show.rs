//! What `show` gives, for the values whose text does not depend on a declaration.

use crate::value::{Outcome, Stuck, Value};

/// An empty list is unknown, since it may be a string.
pub(crate) fn shown(value: &Value) -> Outcome<String> {
    let each =
        |values: &[Value]| Ok(values.iter().map(shown).collect::<Outcome<Vec<_>>>()?.join(","));
    Ok(match value {
        Value::Bool(truth) => if *truth { "True" } else { "False" }.into(),
        Value::Integer(number) => number.to_string(),
        Value::Fraction(number) if (0.1..1e7).contains(&number.abs()) || *number == 0.0 => {
            format!("{number:?}")
        }
        Value::Character(character) => quoted(&character.to_string(), '\'')?,
        Value::List(list) => match list.first().ok_or(Stuck::Unknown)? {
            Value::Character(_) => quoted(&value.string()?, '"')?,
            _ => format!("[{}]", each(&value.whole()?)?),
        },
        Value::Data(data) if data.tag.is_custom => return Err(Stuck::Unknown),
        Value::Data(data) if data.tag.name.starts_with('(') => format!("({})", each(&data.fields)?),
        Value::Data(data) if data.fields.is_empty() => data.tag.name.into(),
        _ => return Err(value.obstacle()),
    })
}

pub(crate) fn quoted(text: &str, quote: char) -> Outcome<String> {
    let escaped = |character: char| match character {
        '\n' => Ok("\\n".into()),
        _ if character == quote || character == '\\' => Ok(format!("\\{character}")),
        ' '..='~' => Ok(character.to_string()),
        _ => Err(Stuck::Unknown),
    };
    Ok(format!("{quote}{}{quote}", text.chars().map(escaped).collect::<Outcome<String>>()?))
}
