//! `let`, and the statements of `do`. The last child of each is the rest of the block.

use inhabit_model::Form;

use crate::grammar::{Builder, EXPRESSION, Production, variables};

pub(super) fn add_let(builder: &mut Builder) {
    let [value, result, outer, inner] = variables(0);
    let children = [
        builder.expression(value, outer),
        builder.pattern(value, outer, inner),
        builder.expression(result, inner),
    ];
    builder.form(Form::Let, Production::new(EXPRESSION, result, outer, &children));
}

pub(super) fn add_do(builder: &mut Builder) {
    let [monad, value, result, outer, inner] = variables(0);
    let [action, block] = [value, result].map(|ty| builder.typing.apply(monad, ty));
    let is_monad = [builder.typing.condition(builder.rules.known.monad, &[monad])];
    let (pattern, rest) = (builder.pattern(value, outer, inner), builder.expression(block, inner));
    let first = builder.expression(action, outer);
    for (form, children) in [
        (Form::Bind, vec![first, pattern, rest]),
        (Form::Then, vec![first, builder.expression(block, outer)]),
        (Form::Define, vec![builder.expression(value, outer), pattern, rest]),
    ] {
        builder
            .form(form, Production::new(EXPRESSION, block, outer, &children).provided(&is_monad));
    }
}
