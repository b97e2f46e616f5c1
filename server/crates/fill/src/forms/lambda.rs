//! `\x y -> body`.

use ecta::Pattern;
use inhabit_model::Form;

use crate::grammar::{Builder, EXPRESSION, Production};

const MOST_PARAMETERS: u16 = 5;

pub(super) fn add(builder: &mut Builder) {
    for count in 1..=MOST_PARAMETERS {
        let parameters: Vec<_> = (0..count).map(Pattern::variable).collect();
        let (result, environment) =
            (Pattern::variable(count), |after| Pattern::variable(count + 1 + after));
        let pattern = |index| {
            builder.pattern(Pattern::variable(index), environment(index), environment(index + 1))
        };
        let mut children: Vec<_> = (0..count).map(pattern).collect();
        children.push(builder.expression(result, environment(count)));
        let ty = builder.typing.function(&parameters, result);
        builder.form(Form::Lambda, Production::new(EXPRESSION, ty, environment(0), &children));
    }
}
