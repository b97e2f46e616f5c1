//! The expression of an `#if`.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::split_identifier;
use crate::ParseOptions;

/// Bounds nesting and macros that expand to themselves.
const MAX_STEPS: u32 = 500;

/// Longer operators come before their prefixes.
const OPERATORS: [(&str, u8); 13] = [
    ("||", 1),
    ("&&", 2),
    ("==", 3),
    ("!=", 3),
    ("<=", 4),
    (">=", 4),
    ("<", 4),
    (">", 4),
    ("+", 5),
    ("-", 5),
    ("*", 6),
    ("/", 6),
    ("%", 6),
];

pub(super) struct Macros<'a> {
    pub values: FxHashMap<String, String>,
    pub options: &'a ParseOptions,
}

impl Macros<'_> {
    pub fn is_defined(&self, name: &str) -> bool {
        let package = name.strip_prefix("MIN_VERSION_").or(name.strip_prefix("VERSION_"));
        self.values.contains_key(name)
            || package.is_some_and(|package| {
                self.version(package).is_some() || self.options.package_versions.is_empty()
            })
    }

    /// A condition that cannot be read does not hold.
    pub fn holds(&self, condition: &str) -> bool {
        let steps = Cell::new(0);
        Reader { rest: condition, macros: self, steps: &steps }.binary(0).is_some_and(|n| n != 0)
    }

    fn version(&self, package: &str) -> Option<&[u32]> {
        if package == "GLASGOW_HASKELL" {
            return Some(&self.options.ghc_version);
        }
        let mut versions = self.options.package_versions.iter();
        versions.find(|(name, _)| name.replace('-', "_") == package).map(|(_, v)| v.as_slice())
    }
}

struct Reader<'a> {
    rest: &'a str,
    macros: &'a Macros<'a>,
    steps: &'a Cell<u32>,
}

impl<'a> Reader<'a> {
    fn skip_space(&mut self) {
        self.rest = self.rest.trim_start();
        while let Some(comment) = self.rest.strip_prefix("/*") {
            self.rest = comment.split_once("*/").map_or("", |(_, rest)| rest.trim_start());
        }
    }

    fn eat(&mut self, token: &str) -> bool {
        self.skip_space();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self) -> &'a str {
        self.skip_space();
        let (word, rest) = split_identifier(self.rest);
        self.rest = rest;
        word
    }

    fn binary(&mut self, above: u8) -> Option<i64> {
        let mut left = self.unary()?;
        loop {
            self.skip_space();
            let next = OPERATORS.iter().find(|(operator, _)| self.rest.starts_with(operator));
            let Some(&(operator, level)) = next.filter(|(_, level)| *level > above) else {
                return Some(left);
            };
            self.eat(operator);
            let right = self.binary(level)?;
            left = match operator {
                "||" => (left != 0 || right != 0).into(),
                "&&" => (left != 0 && right != 0).into(),
                "==" => (left == right).into(),
                "!=" => (left != right).into(),
                "<=" => (left <= right).into(),
                ">=" => (left >= right).into(),
                "<" => (left < right).into(),
                ">" => (left > right).into(),
                "+" => left.checked_add(right)?,
                "-" => left.checked_sub(right)?,
                "*" => left.checked_mul(right)?,
                "/" => left.checked_div(right)?,
                _ => left.checked_rem(right)?,
            };
        }
    }

    fn unary(&mut self) -> Option<i64> {
        if self.steps.replace(self.steps.get() + 1) > MAX_STEPS {
            return None;
        } else if self.eat("!") {
            return Some((self.unary()? == 0).into());
        } else if self.eat("-") {
            return self.unary()?.checked_neg();
        } else if self.eat("(") {
            return self.binary(0).filter(|_| self.eat(")"));
        }
        let word = self.word();
        if word.starts_with(|c: char| c.is_ascii_digit()) {
            let digits = word.trim_end_matches(['u', 'U', 'l', 'L']);
            let hex = digits.strip_prefix("0x");
            hex.map_or(digits.parse(), |hex| i64::from_str_radix(hex, 16)).ok()
        } else if word == "defined" {
            let bracket = self.eat("(");
            let defined = self.macros.is_defined(self.word());
            (!bracket || self.eat(")")).then_some(defined.into())
        } else if self.eat("(") {
            let mut wanted = vec![u32::try_from(self.binary(0)?).ok()?];
            while self.eat(",") {
                wanted.push(u32::try_from(self.binary(0)?).ok()?);
            }
            while wanted.pop_if(|part| *part == 0).is_some() {}
            let version = self.macros.version(word.strip_prefix("MIN_VERSION_")?);
            self.eat(")").then_some(version.is_none_or(|version| *version >= *wanted).into())
        } else {
            match self.macros.values.get(word) {
                Some(value) if value.is_empty() => Some(1),
                Some(value) => Reader { rest: value, ..*self }.binary(0),
                None => (!word.is_empty()).then_some(0),
            }
        }
    }
}
