//! Look-ups in everything that a module can reach.

use std::sync::Arc;

use super::{FamilyEquation, Fixity, Instance, Name, Type, TypeDeclaration, Value};

/// Loads interfaces on demand, and is cheap to ask again.
pub trait Declarations: Send + Sync {
    fn value(&self, name: Name) -> Option<Arc<Value>>;

    fn type_declaration(&self, name: Name) -> Option<Arc<TypeDeclaration>>;

    fn fixity(&self, name: Name) -> Fixity;

    /// The visible instances of `class`, with their synonyms expanded.
    fn instances(&self, class: Name) -> Arc<[Instance]>;

    /// Those of [`Self::instances`] that could apply to `arguments`, and perhaps more.
    fn instances_for(&self, class: Name, _arguments: &[Type]) -> Vec<Arc<[Instance]>> {
        vec![self.instances(class)]
    }

    /// The equations of an open type family that could apply to `arguments`.
    fn family_equations(&self, _family: Name, _arguments: &[Type]) -> Vec<FamilyEquation> {
        Vec::new()
    }

    /// Whether a role annotation makes a parameter of `ty` nominal. Places count from the last.
    fn is_stated_nominal(&self, ty: Name, place: usize) -> bool;

    /// Changes when a reachable type or instance does.
    fn digest(&self) -> u64 {
        0
    }

    /// Expands synonyms, and reduces type families as far as they go.
    fn normalise(&self, ty: &Type) -> Type;
}
