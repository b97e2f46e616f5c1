//! Names of top-level things.

pub use inhabit_syntax::Symbol;
use serde::{Deserialize, Serialize};

/// A top-level name, identified by the module that defines it. Operators have no brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Name {
    /// Empty for built-in syntax: `->`, `[]`, `:`, `()`, `(,)`, `(,,)` and so on, and `~`.
    pub module: Symbol,
    pub text: Symbol,
}

impl Name {
    pub fn new(module: &str, text: &str) -> Self {
        Self { module: module.into(), text: text.into() }
    }

    /// A piece of built-in syntax, which is always in scope.
    pub fn built_in(text: &str) -> Self {
        Self::new("", text)
    }

    /// A name that is not in scope, or syntax that a fill cannot have.
    pub fn unresolved(text: &str) -> Self {
        Self::new("?", text)
    }

    /// `#text`.
    pub fn label(text: Symbol) -> Self {
        Self { module: "#".into(), text }
    }

    pub fn is_label(self) -> bool {
        self.module == "#"
    }

    /// `(.field)` of the record that `constructor` builds, where no selector function stands for it.
    pub fn projection(constructor: Name, field: Symbol) -> Self {
        Self { module: format!(".{} {}", constructor.module, constructor.text).into(), text: field }
    }

    /// The constructor of a [`Self::projection`].
    pub fn projected(self) -> Option<Name> {
        let (module, text) = self.module.strip_prefix('.')?.split_once(' ')?;
        Some(Self::new(module, text))
    }

    /// Whether it is a value or a type that was not found.
    pub fn is_unresolved(self) -> bool {
        self.module.starts_with('?')
    }

    pub fn is_built_in(self, text: &str) -> bool {
        self.module.is_empty() && self.text == text
    }

    /// `()` counts.
    pub fn is_tuple(self) -> bool {
        self.module.is_empty() && self.text.starts_with('(')
    }

    /// The tuple constructor with `width` fields; `()` for none.
    pub fn tuple(width: usize) -> Self {
        Self::built_in(&format!("({})", ",".repeat(width.saturating_sub(1))))
    }
}
