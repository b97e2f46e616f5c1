//! Questions about data types that take more than one look-up.

use crate::{Constructor, Declarations, Definition, Name, ValueKind};

/// Those of a data type. A data family has none: each of its instances has its own.
pub(crate) fn constructors(declarations: &dyn Declarations, ty: Name) -> Option<Vec<Constructor>> {
    match &declarations.type_declaration(ty)?.definition {
        Definition::Data { constructors, .. } => Some(constructors.clone()),
        _ => None,
    }
}

/// The constructors of the type that a constructor or a field belongs to.
pub(crate) fn siblings(declarations: &dyn Declarations, member: Name) -> Vec<Constructor> {
    let of = match declarations.value(member).map(|value| value.kind) {
        Some(ValueKind::Constructor { of } | ValueKind::Field { of }) => of,
        _ => member,
    };
    constructors(declarations, of)
        .or_else(|| constructors(declarations, loose(member)))
        .unwrap_or_default()
}

pub(crate) fn constructor(declarations: &dyn Declarations, name: Name) -> Option<Constructor> {
    siblings(declarations, name).into_iter().find(|constructor| constructor.name == name)
}

pub(crate) fn is_synonym(declarations: &dyn Declarations, name: Name) -> bool {
    declarations.value(name).is_some_and(|it| matches!(it.kind, ValueKind::PatternSynonym { .. }))
}

/// A type that no source can name. It lists the constructors in the module of `member` that belong
/// to no data type: those of data instances, and pattern synonyms.
pub(crate) fn loose(member: Name) -> Name {
    Name { module: member.module, text: "$constructors".into() }
}
