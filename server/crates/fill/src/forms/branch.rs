//! `if` and `case`.

use inhabit_model::Form;
use inhabit_types::{Definition, Goal, Type};

use super::pattern::is_refined;
use crate::grammar::{ALTERNATIVES, Builder, EXPRESSION, Production, variables};

pub(super) fn add_if(builder: &mut Builder) {
    let [ty, environment] = variables(0);
    let bool = builder.constant(builder.rules.known.bool);
    let children = [bool, ty, ty].map(|ty| builder.expression(ty, environment));
    builder.form(Form::If, Production::new(EXPRESSION, ty, environment, &children));
}

/// Whether the alternatives cover the subject is not a matter of types: see [`crate::coverage`].
pub(super) fn add_case(builder: &mut Builder) {
    let [subject, result, outer, inner] = variables(0);
    let types = builder.pair(subject, result);
    let alternatives = builder.place(ALTERNATIVES, types, outer);
    let children = [builder.expression(subject, outer), alternatives];
    builder.form(Form::Case, Production::new(EXPRESSION, result, outer, &children));

    let children =
        [builder.pattern(subject, outer, inner), builder.expression(result, inner), alternatives];
    builder.form(Form::Alternative, Production::new(ALTERNATIVES, types, outer, &children));
    builder.form(Form::End, Production::new(ALTERNATIVES, types, outer, &[]));
}

/// Where a match may refine the goal's type, adds an alternative whose body can have any type. It
/// takes the place of the usual one, and the type checker judges the result.
pub(crate) fn add_refining_alternative(builder: &mut Builder, goal: &Goal) {
    if !goal
        .locals
        .iter()
        .any(|local| may_refine(goal, &goal.declarations.normalise(&local.scheme.body)))
    {
        return;
    }
    let [subject, result, refined, outer, inner] = variables(0);
    let types = builder.pair(subject, result);
    let children = [
        builder.pattern(subject, outer, inner),
        builder.expression(refined, inner),
        builder.place(ALTERNATIVES, types, outer),
    ];
    builder.form(Form::Alternative, Production::new(ALTERNATIVES, types, outer, &children));
}

/// Whether `subject` is a GADT that has a variable of the goal's type as an index.
fn may_refine(goal: &Goal, subject: &Type) -> bool {
    let Some((name, arguments)) = subject.as_constructor() else { return false };
    let is_in_goal = |argument: &&Type| {
        matches!(argument, Type::Rigid(..)) && goal.ty.any(|part| part == *argument)
    };
    let declaration = arguments
        .iter()
        .any(is_in_goal)
        .then(|| goal.declarations.type_declaration(name))
        .flatten();
    let Some(Definition::Data { constructors, .. }) = declaration.as_ref().map(|it| &it.definition)
    else {
        return false;
    };
    let mut values =
        constructors.iter().filter_map(|constructor| goal.declarations.value(constructor.name));
    values.any(|value| is_refined(value.scheme.body.arrows().1))
}
