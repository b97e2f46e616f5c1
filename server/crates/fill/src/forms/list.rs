//! Lists by their elements, as ranges, and as comprehensions.

use inhabit_model::Form;

use crate::grammar::{Builder, EXPRESSION, Production, QUALIFIERS, variables};

const MOST_ELEMENTS: usize = 6;

pub(super) fn add_literals(builder: &mut Builder) {
    let [element, environment] = variables(0);
    let (list, child) = (builder.list_of(element), builder.expression(element, environment));
    for count in 1..=MOST_ELEMENTS {
        builder
            .form(Form::List, Production::new(EXPRESSION, list, environment, &vec![child; count]));
    }
}

pub(super) fn add_ranges(builder: &mut Builder) {
    let [element, environment] = variables(0);
    let (list, bound) = (builder.list_of(element), builder.expression(element, environment));
    let enumerates = [builder.typing.condition(builder.rules.known.enumeration, &[element])];
    for (form, count) in
        [(Form::Range, 1), (Form::Range, 2), (Form::SteppedRange, 2), (Form::SteppedRange, 3)]
    {
        let bounds = vec![bound; count];
        builder.form(
            form,
            Production::new(EXPRESSION, list, environment, &bounds).provided(&enumerates),
        );
    }
}

pub(super) fn add_comprehension(builder: &mut Builder) {
    let [element, drawn, outer, inner] = variables(0);
    let [list, source] = [element, drawn].map(|ty| builder.list_of(ty));
    let bool = builder.constant(builder.rules.known.bool);
    let [rest, inner_rest] =
        [outer, inner].map(|environment| builder.place(QUALIFIERS, element, environment));
    builder.form(Form::Comprehension, Production::new(EXPRESSION, list, outer, &[rest]));
    let generator =
        vec![builder.expression(source, outer), builder.pattern(drawn, outer, inner), inner_rest];
    for (form, children) in [
        (Form::Generator, generator),
        (Form::Guard, vec![builder.expression(bool, outer), rest]),
        (Form::Yield, vec![builder.expression(element, outer)]),
    ] {
        builder.form(form, Production::new(QUALIFIERS, element, outer, &children));
    }
}
