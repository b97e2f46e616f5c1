//! The variables that a fill binds. Their types are read off the environment.

use ecta::Pattern;
use inhabit_model::{Head, Shape, Subject};

use crate::grammar::{Builder, EXPRESSION, Production, variables};

/// A fill can use this many of its variables, the latest ones.
const MOST_VARIABLES: u8 = 10;
const MOST_ARGUMENTS: u16 = 3;

pub(crate) fn add(builder: &mut Builder) {
    let ([result, older], first) = (variables(0), 2);
    for index in 0..MOST_VARIABLES {
        builder.begin(Subject::new(Head::Bound(index), None));
        for count in 0..=MOST_ARGUMENTS {
            let parameters: Vec<_> = (first..first + count).map(Pattern::variable).collect();
            let own = builder.typing.function(&parameters, result);
            let later = (first + count..).take(index.into()).map(Pattern::variable);
            let environment =
                [own].into_iter().chain(later).fold(older, |rest, ty| builder.pair(ty, rest));
            let arguments: Vec<_> =
                parameters.iter().map(|&ty| builder.expression(ty, environment)).collect();
            builder.add(
                Shape::Applied(count as u8),
                Production::new(EXPRESSION, result, environment, &arguments),
            );
        }
    }
}
