//! Names for new variables, as a person would choose them.

use inhabit_syntax::lexer::is_keyword;

use crate::{Goal, Local, Symbol, Type, numbered};

/// A longer name gives way to its last word.
const LONGEST_NAME: usize = 10;

/// `field` is the name of a record field and of its constructor. The new name shadows nothing.
pub(super) fn fresh_name(
    goal: &Goal,
    locals: &[Local],
    ty: &Type,
    field: Option<(Symbol, Symbol)>,
) -> Symbol {
    let is_free = |name: Symbol| {
        name.starts_with(char::is_lowercase)
            && !is_keyword(&name)
            && !goal.context.rules.taken.contains(&name)
            && locals.iter().all(|local| local.name != name)
    };
    let mut ideas =
        field.map_or_else(Vec::new, |(field, constructor)| from_field(&field, &constructor));
    ideas.extend(from_type(ty));
    ideas.retain(|idea| idea.starts_with(char::is_lowercase));
    let stem = ideas.first().map_or("x", String::as_str);
    ideas
        .iter()
        .map(|idea| Symbol::from(idea.as_str()))
        .find(|&name| is_free(name))
        .unwrap_or_else(|| numbered(stem, is_free))
}

fn lower_first(word: &str) -> String {
    let mut letters = word.chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}

fn last_word(name: &str) -> String {
    name[name.rfind(char::is_uppercase).unwrap_or(0)..].to_lowercase()
}

/// `userName` and `_name` both give `name`.
fn from_field(field: &str, constructor: &str) -> Vec<String> {
    let bare = field.trim_start_matches('_');
    let unwraps = ["un", "run", "get"]
        .iter()
        .any(|verb| bare.strip_prefix(verb).is_some_and(|r| r.starts_with(char::is_uppercase)));
    match bare
        .strip_prefix(&lower_first(constructor))
        .filter(|rest| rest.starts_with(char::is_uppercase))
    {
        _ if unwraps => Vec::new(),
        Some(rest) => vec![lower_first(rest)],
        None => vec![bare.to_owned(), last_word(bare)],
    }
}

fn from_type(ty: &Type) -> Vec<String> {
    let words = |words: &str| words.split(' ').map(str::to_owned).collect();
    let is = |ty: &Type, text| matches!(ty, Type::Con(name) if name.text == text);
    let prefixed =
        |prefix: &str, ty| from_type(ty).iter().map(|name| format!("{prefix}{name}")).collect();
    let (head, arguments) = ty.spine();
    match (head, arguments.as_slice()) {
        (Type::Forall(scheme), _) => from_type(&scheme.body),
        (Type::Con(name), arguments) => match (name.text.as_str(), arguments) {
            ("->", _) if is(ty.arrows().1, "Bool") => words("p q f g"),
            ("->", _) => words("f g h k"),
            ("[]", [element]) if is(element, "Char") => words("s t str"),
            ("[]", [Type::Rigid(..) | Type::Meta(_)]) => words("xs ys zs"),
            ("[]", [element]) if is(element, "String") => words("strs xs ys"),
            ("[]", [element]) => from_type(element).into_iter().map(|name| name + "s").collect(),
            ("String" | "Text" | "ByteString", _) => words("s t str"),
            ("FilePath", _) => words("path file"),
            ("Int" | "Integer" | "Word" | "Natural", _) => words("n m i j"),
            ("Double" | "Float", _) => words("x y z"),
            ("Bool", _) => words("b flag"),
            ("Char", _) => words("c ch"),
            ("Maybe", [Type::Rigid(..)]) => prefixed("m", arguments[0]),
            ("Maybe", _) => words("m mx my"),
            ("Either", _) => words("e r"),
            ("IO", _) => words("action io"),
            ("(,)", _) => words("p pair q"),
            (text, _) if !text.starts_with(char::is_uppercase) => words("t u"),
            (text, _) => {
                let word = if text.len() <= LONGEST_NAME && text.chars().any(char::is_lowercase) {
                    lower_first(text)
                } else {
                    last_word(text)
                };
                vec![word.clone(), word.chars().take(1).collect()]
            }
        },
        (Type::Rigid(_, name), []) => vec![name.to_string(), format!("{name}'")],
        (Type::Rigid(_, name), [.., last]) => prefixed(name, last),
        _ => words("x y z"),
    }
}
