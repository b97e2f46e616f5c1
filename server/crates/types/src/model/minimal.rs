//! The methods that an instance has to define.

use std::iter::Peekable;

use inhabit_syntax::lexer::{TokenKind, tokens};
use serde::{Deserialize, Serialize};

use super::Symbol;

const MAX_BRACKETS: usize = 32;

/// The formula of a `MINIMAL` pragma, such as `pure, ((<*>) | liftA2)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Minimal {
    Method(Symbol),
    All(Vec<Minimal>),
    Any(Vec<Minimal>),
}

impl Default for Minimal {
    fn default() -> Self {
        Self::All(Vec::new())
    }
}

impl Minimal {
    /// `None` if `pragma` is another one, or is malformed.
    pub fn parse(pragma: &str) -> Option<Self> {
        let inside = pragma.strip_prefix("{-#")?.strip_suffix("#-}")?;
        let code = tokens(inside, false).filter(|token| token.kind != TokenKind::Comment);
        let mut words = code.map(|token| &inside[token.span.range()]).peekable();
        words.next_if(|word| word.eq_ignore_ascii_case("MINIMAL"))?;
        if words.peek().is_none() {
            return Some(Self::default());
        }
        alternatives(&mut words, 0).filter(|_| words.next().is_none())
    }

    /// The fewest methods that make an instance with `defined` complete.
    pub fn missing(&self, defined: &dyn Fn(Symbol) -> bool) -> Vec<Symbol> {
        match self {
            Self::Method(name) => Vec::from_iter((!defined(*name)).then_some(*name)),
            Self::All(parts) => parts.iter().fold(Vec::new(), |mut missing, part| {
                missing.extend(part.missing(&|name| defined(name) || missing.contains(&name)));
                missing
            }),
            // A class lists first the method that people write, except for `showsPrec | show`.
            Self::Any(parts) => {
                let choices = parts.iter().map(|part| part.missing(defined));
                choices
                    .min_by_key(|it| (it.len(), !it.contains(&"show".into())))
                    .unwrap_or_default()
            }
        }
    }
}

/// A comma binds tighter than a bar.
fn alternatives<'a>(
    words: &mut Peekable<impl Iterator<Item = &'a str>>,
    depth: usize,
) -> Option<Minimal> {
    let mut choices = Vec::new();
    loop {
        let mut parts = vec![operand(words, depth)?];
        while words.next_if_eq(&",").is_some() {
            parts.push(operand(words, depth)?);
        }
        choices.push(joined(parts, Minimal::All));
        if words.next_if_eq(&"|").is_none() {
            return Some(joined(choices, Minimal::Any));
        }
    }
}

fn operand<'a>(
    words: &mut Peekable<impl Iterator<Item = &'a str>>,
    depth: usize,
) -> Option<Minimal> {
    match words.next()? {
        "(" if depth < MAX_BRACKETS => {
            alternatives(words, depth + 1).filter(|_| words.next() == Some(")"))
        }
        "(" | ")" | "," | "|" => None,
        name => Some(Minimal::Method(name.into())),
    }
}

fn joined(mut parts: Vec<Minimal>, join: fn(Vec<Minimal>) -> Minimal) -> Minimal {
    if parts.len() == 1 { parts.remove(0) } else { join(parts) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn missing(formula: &str, defined: &[&str]) -> String {
        let minimal = Minimal::parse(&format!("{{-# MINIMAL {formula} #-}}")).unwrap();
        let names = minimal.missing(&|name| defined.contains(&name.as_str()));
        names.iter().map(|name| name.as_str()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn the_fewest_methods_are_missing() {
        assert_eq!(missing("pure, ((<*>) | liftA2)", &[]), "pure <*>");
        assert_eq!(missing("pure, ((<*>) | liftA2)", &["liftA2"]), "pure");
        assert_eq!(missing("get, put | state", &[]), "state");
        assert_eq!(missing("get, put | state", &["get"]), "put");
        assert_eq!(missing("a, (b | a)", &[]), "a");
        assert_eq!(missing("", &[]), "");
    }

    #[test]
    fn other_and_malformed_pragmas_are_refused() {
        for pragma in ["{-# INLINE f #-}", "{-# MINIMAL a, #-}", "{-# MINIMAL (a | b #-}"] {
            assert_eq!(Minimal::parse(pragma), None, "{pragma}");
        }
    }
}
