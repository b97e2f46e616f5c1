//! Questions about data types that take more than one look-up.

use std::sync::Arc;

use crate::{
    Constructor, Declarations, Definition, FamilyEquation, Name, Type, TypeDeclaration, ValueKind,
};

/// Those of a data type. A data family has none: each of its instances has its own.
pub(crate) fn constructors(declarations: &dyn Declarations, ty: Name) -> Option<Vec<Constructor>> {
    match &declarations.type_declaration(ty)?.definition {
        Definition::Data { constructors, .. } => Some(constructors.clone()),
        _ => None,
    }
}

/// The declaration that lists a constructor or a field: that of a data type, or of a data instance.
pub fn declaration_of(
    declarations: &dyn Declarations,
    member: Name,
) -> Option<Arc<TypeDeclaration>> {
    let own = declarations.type_declaration(owner(declarations, member)?)?;
    match own.definition {
        Definition::Data { .. } => Some(own),
        _ => declarations.type_declaration(representation(&data_instance(declarations, member)?)?),
    }
}

fn owner(declarations: &dyn Declarations, member: Name) -> Option<Name> {
    match declarations.value(member)?.kind {
        ValueKind::Constructor { of } | ValueKind::Field { of } => Some(of),
        _ => None,
    }
}

/// The instance of a data family that has this constructor or field.
pub(crate) fn data_instance(
    declarations: &dyn Declarations,
    member: Name,
) -> Option<FamilyEquation> {
    let lists = |it: &Constructor| it.name == member || it.fields.contains(&member);
    let has_member = |equation: &FamilyEquation| {
        let own = representation(equation).and_then(|name| constructors(declarations, name));
        own.is_some_and(|all| all.iter().any(lists))
    };
    // As an argument, the member leads to the equations of its module.
    let equations =
        declarations.family_equations(owner(declarations, member)?, &[Type::Con(member)]);
    equations.into_iter().find(has_member)
}

/// See [`crate::Interface::add_data_instance`].
pub(crate) fn representation(data_instance: &FamilyEquation) -> Option<Name> {
    data_instance.result.as_constructor().map(|(name, _)| name)
}

/// The constructors of the type that a constructor or a field belongs to.
pub fn siblings(declarations: &dyn Declarations, member: Name) -> Vec<Constructor> {
    let home = declaration_of(declarations, member).map_or_else(|| loose(member), |it| it.name);
    constructors(declarations, home).unwrap_or_default()
}

pub(crate) fn constructor(declarations: &dyn Declarations, name: Name) -> Option<Constructor> {
    siblings(declarations, name).into_iter().find(|constructor| constructor.name == name)
}

pub(crate) fn is_synonym(declarations: &dyn Declarations, name: Name) -> bool {
    declarations.value(name).is_some_and(|it| matches!(it.kind, ValueKind::PatternSynonym { .. }))
}

/// A type that no source can name. It lists the pattern synonyms in the module of `member`.
pub(crate) fn loose(member: Name) -> Name {
    Name { module: member.module, text: "$constructors".into() }
}
