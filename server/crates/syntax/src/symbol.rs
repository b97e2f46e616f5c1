//! Interned strings.
//!
//! The usual crates either reserve megabytes at start-up or hash by address, and an order of
//! iteration that changed from run to run would make faults hard to repeat.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::{Mutex, PoisonError};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

struct Entry {
    hash: u64,
    text: &'static str,
}

static EMPTY: Entry = Entry { hash: 0, text: "" };

/// Several tables, so that threads seldom wait for each other.
static TABLES: [Mutex<HashTable<Symbol>>; 16] = [const { Mutex::new(HashTable::new()) }; 16];

/// A string that is stored once and for good. Equality and hashing take constant time, and the
/// order is that of the text.
#[derive(Clone, Copy)]
pub struct Symbol(&'static Entry);

impl Symbol {
    #[inline]
    pub fn as_str(&self) -> &'static str {
        self.0.text
    }
}

impl From<&str> for Symbol {
    fn from(text: &str) -> Self {
        if text.is_empty() {
            return Self::default();
        }
        let hash = FxBuildHasher.hash_one(text);
        let table = &TABLES[(hash >> 32) as usize % TABLES.len()];
        let mut table = table.lock().unwrap_or_else(PoisonError::into_inner);
        let new = || Self(Box::leak(Box::new(Entry { hash, text: Box::leak(text.into()) })));
        *table.entry(hash, |known| *known == text, |known| known.0.hash).or_insert_with(new).get()
    }
}

impl From<String> for Symbol {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<&String> for Symbol {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl Default for Symbol {
    #[inline]
    fn default() -> Self {
        Self(&EMPTY)
    }
}

impl Deref for Symbol {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl PartialEq for Symbol {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Symbol {}

impl PartialEq<str> for Symbol {
    #[inline]
    fn eq(&self, other: &str) -> bool {
        self.as_str() == other
    }
}

impl PartialEq<&str> for Symbol {
    #[inline]
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl PartialEq<String> for Symbol {
    fn eq(&self, other: &String) -> bool {
        self.as_str() == other
    }
}

impl Ord for Symbol {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other { Ordering::Equal } else { self.as_str().cmp(other.as_str()) }
    }
}

impl PartialOrd for Symbol {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.as_str(), f)
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}

impl Serialize for Symbol {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self)
    }
}

impl<'de> Deserialize<'de> for Symbol {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Interning;

        impl de::Visitor<'_> for Interning {
            type Value = Symbol;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a string")
            }

            fn visit_str<E>(self, text: &str) -> Result<Symbol, E> {
                Ok(text.into())
            }
        }
        deserializer.deserialize_str(Interning)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_agree_on_each_symbol_and_symbols_sort_as_text() {
        let texts = || (0..2000).map(|n| "é".repeat(n % 3) + &n.to_string()).chain([String::new()]);
        let intern = move || texts().map(Symbol::from).collect::<Vec<_>>();
        let other = std::thread::spawn(intern);
        let (mut symbols, mut texts) = (intern(), texts().collect::<Vec<_>>());
        assert_eq!(symbols, other.join().unwrap());
        symbols.sort();
        texts.sort();
        assert_eq!(symbols.iter().map(Symbol::as_str).collect::<Vec<_>>(), texts);
        assert_eq!(symbols[0], Symbol::default());
    }
}
