//! Numbers, characters and strings, as expressions and as patterns.

use inhabit_model::{Choice, Form, Head, Shape, Subject};

use crate::grammar::{Builder, EXPRESSION, PATTERN, Production, variables};

pub(super) fn add(builder: &mut Builder) {
    let [any, environment] = variables(0);
    let known = &builder.rules.known;
    let char = builder.constant(known.char);
    let mut of_class = |class| (any, vec![builder.typing.condition(class, &[any])]);
    let (integer, fraction) = (of_class(known.num), of_class(known.fractional));
    let string = match builder.rules.extensions.has("OverloadedStrings") {
        true => of_class(known.is_string),
        false => (builder.list_of(char), Vec::new()),
    };
    let character = (char, Vec::new());
    let numbers = Choice::NUMBERS.map(|digits| (Head::Literal(digits.into()), &integer));
    let others = [
        (Head::Literal(Choice::EMPTY_STRING.into()), &string),
        (Head::Form(Form::Integer), &integer),
        (Head::Form(Form::Fraction), &fraction),
        (Head::Form(Form::Character), &character),
        (Head::Form(Form::String), &string),
    ];
    let unchanged = builder.pair(environment, environment);
    for (head, (ty, conditions)) in numbers.into_iter().chain(others) {
        builder.begin(Subject::new(head, None));
        builder.add(
            Shape::Applied(0),
            Production::new(EXPRESSION, *ty, environment, &[]).provided(conditions),
        );
        builder.add(
            Shape::Pattern(0),
            Production::new(PATTERN, *ty, unchanged, &[]).provided(conditions),
        );
    }
}
