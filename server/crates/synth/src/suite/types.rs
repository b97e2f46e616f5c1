//! The types of a suite: names, applications, lists, tuples and arrows.
//!
//! The full Haskell parser would take longer over a query's types than the search does.

use inhabit_types::{Name, Type};

/// Types are walked by recursion, so their size is bounded.
const MOST_BYTES: usize = 4_000;

pub(super) fn parse(text: &str) -> Result<Type, String> {
    if text.len() > MOST_BYTES {
        return Err(format!("it is longer than {MOST_BYTES} bytes"));
    }
    let mut reader = Reader { rest: text.trim_start() };
    let ty = reader.function()?;
    if reader.rest.is_empty() { Ok(ty) } else { Err(reader.expected("its end")) }
}

struct Reader<'a> {
    rest: &'a str,
}

impl Reader<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn expected(&self, what: &str) -> String {
        match self.rest {
            "" => format!("{what} is missing at the end"),
            rest => format!("{what} should come before `{rest}`"),
        }
    }

    fn close(&mut self, bracket: &str, ty: Type) -> Result<Type, String> {
        if self.eat(bracket) { Ok(ty) } else { Err(self.expected(&format!("`{bracket}`"))) }
    }

    fn function(&mut self) -> Result<Type, String> {
        let mut ty = self.atom()?.ok_or_else(|| self.expected("a type"))?;
        while let Some(argument) = self.atom()? {
            ty = ty.apply([argument]);
        }
        Ok(if self.eat("->") { Type::function(ty, self.function()?) } else { ty })
    }

    fn atom(&mut self) -> Result<Option<Type>, String> {
        if self.eat("[") {
            let element = self.function()?;
            return self.close("]", Type::list(element)).map(Some);
        }
        if self.eat("(") {
            let mut parts = Vec::new();
            while !self.rest.starts_with(')') && (parts.is_empty() || self.eat(",")) {
                parts.push(self.function()?);
            }
            let ty = match <[_; 1]>::try_from(parts) {
                Ok([only]) => only,
                Err(parts) => Type::Con(Name::tuple(parts.len())).apply(parts),
            };
            return self.close(")", ty).map(Some);
        }
        let in_name = |c: char| c.is_alphanumeric() || "_'.".contains(c);
        let name = &self.rest[..self.rest.find(|c| !in_name(c)).unwrap_or(self.rest.len())];
        Ok(match name.chars().next().filter(|_| self.eat(name)) {
            Some(first) if first.is_uppercase() => Some(Type::Con(Name::built_in(name))),
            Some(_) => Some(Type::Var(name.into())),
            None => None,
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::parse;

    fn types() -> impl Strategy<Value = String> {
        "a|b'|Int|Maybe|\\(\\)".prop_recursive(4, 24, 2, |ty| {
            (ty.clone(), ty, 0..5).prop_map(|(a, b, form)| match form {
                0 => format!("{a} -> {b}"),
                1 => format!("({a}, {b})"),
                2 => format!("[{a}]"),
                3 => format!("f ({a}) ({b})"),
                _ => format!("( {a} )->{b}"),
            })
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn agrees_with_the_haskell_parser(text in types()) {
            prop_assert_eq!(parse(&text), inhabit_types::parse_type(&text));
        }
    }

    #[test]
    fn a_fault_says_where_it_is() {
        assert_eq!(parse("a -> ").unwrap_err(), "a type is missing at the end");
        assert_eq!(parse("[a) -> b").unwrap_err(), "`]` should come before `) -> b`");
        assert_eq!(parse("Eq a => a").unwrap_err(), "its end should come before `=> a`");
    }
}
