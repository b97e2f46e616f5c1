//! Look-ups in everything that a module can reach.

use std::sync::Arc;

use super::{Fixity, Instance, Name, Type, TypeDeclaration, Value};

/// Loads interfaces on demand, and is cheap to ask again.
pub trait Declarations: Send + Sync {
    fn value(&self, name: Name) -> Option<Arc<Value>>;

    fn type_declaration(&self, name: Name) -> Option<Arc<TypeDeclaration>>;

    fn fixity(&self, name: Name) -> Fixity;

    /// The visible instances of `class`, with their synonyms expanded.
    fn instances(&self, class: Name) -> Arc<[Instance]>;

    /// Expands synonyms, and reduces type families as far as they go.
    fn normalise(&self, ty: &Type) -> Type;
}
