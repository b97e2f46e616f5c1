//! The part of kind checking that catches slips in a query: the number of arguments.

use inhabit_types::{Declarations, Definition, Goal, Type};

pub(crate) fn check(goal: &Goal) -> Result<(), String> {
    let declarations = &*goal.declarations;
    goal.givens.iter().try_for_each(|given| constraint(declarations, given))?;
    of_values(declarations, &declarations.normalise(&goal.ty))
}

fn constraint(declarations: &dyn Declarations, ty: &Type) -> Result<(), String> {
    let Some((name, arguments)) = ty.as_constructor() else { return Ok(()) };
    // Tuples and equalities are constraints too.
    let declaration = declarations.type_declaration(name).filter(|_| !name.module.is_empty());
    let Some(declaration) = declaration else { return Ok(()) };
    match declaration.definition {
        Definition::Class(_) => count(&name.text, declaration.parameters.len(), arguments.len()),
        Definition::Data { .. } => Err(format!("`{}` is a type, not a class", name.text)),
        _ => Ok(()),
    }
}

/// Checks a type that stands where values have it.
fn of_values(declarations: &dyn Declarations, ty: &Type) -> Result<(), String> {
    if let Type::Forall(scheme) = ty {
        return of_values(declarations, &scheme.body);
    }
    let Some((name, arguments)) = ty.as_constructor() else { return Ok(()) };
    // The arguments of other types may be of any kind.
    if name.module.is_empty() {
        arguments.iter().try_for_each(|argument| of_values(declarations, argument))?;
    }
    if name.is_built_in("->") {
        return count("->", 2, arguments.len());
    }
    let Some(declaration) = declarations.type_declaration(name) else { return Ok(()) };
    // A kind signature can add parameters to the named ones. A constructor's result has them all.
    let exact = match &declaration.definition {
        Definition::Class(_) => {
            return Err(format!("`{}` is a class, not a type; it belongs before `=>`", name.text));
        }
        Definition::Data { constructors, .. } => {
            let value = constructors.first().and_then(|first| declarations.value(first.name));
            value.and_then(|value| {
                let (result, arguments) = value.scheme.body.arrows().1.as_constructor()?;
                (result == name).then_some(arguments.len())
            })
        }
        _ => None,
    };
    let wanted = exact.unwrap_or(declaration.parameters.len().max(arguments.len()));
    count(&name.text, wanted, arguments.len())
}

fn count(name: &str, wanted: usize, given: usize) -> Result<(), String> {
    if wanted == given {
        return Ok(());
    }
    let plural = if wanted == 1 { "" } else { "s" };
    Err(format!("`{name}` takes {wanted} type argument{plural}, but is given {given}"))
}
