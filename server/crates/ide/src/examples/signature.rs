//! The types that examples suggest for a function that has none.

use inhabit_syntax::Interrupt;
use inhabit_syntax::ast::Declaration;
use inhabit_types::{Head, Hole, Type};

use super::{Example, Expected};
use crate::Analysis;
use crate::query::appended;

/// A definition in which inference finds the type that `examples` give to `function`.
pub(crate) fn probe(function: &str, examples: &[Example]) -> String {
    let sides = |example: &Example| match &example.expected {
        Expected::Value(result) | Expected::Output(result) if !result.contains("...") => {
            format!("[({}), ({result})], ", example.expression()).replace('\n', " ")
        }
        _ => String::new(),
    };
    let all: String = examples.iter().map(sides).collect();
    format!("probe' {function} = ({all}_)\n")
}

/// From the analysis of a text that ends in a [`probe`]: the type with a variable for its numbers,
/// if that can have fills, and then the one with `Int` or `Double`.
pub(crate) fn likely_types(probe: &Analysis) -> Vec<Type> {
    let hole = probe.checked.holes.last().filter(|hole| hole.errors == 0);
    let function = hole.and_then(|hole| Some(hole.goal.locals.first()?.scheme.body.clone()));
    let Some(ty) = function.filter(|it| !it.has_unknown()) else { return Vec::new() };
    let text = probe.text();
    let start = text.rfind("probe' ").unwrap_or_default();
    let tokens = probe.parsed.tokens.iter().filter(|token| token.span.start > start);
    let is_fraction = |token: &str| token.contains('.') && token.parse::<f64>().is_ok();
    let is_fractional = tokens.map(|token| &text[token.span.range()]).any(is_fraction);
    let with = |name: &str| {
        ty.rewrite(&mut |part| matches!(part, Type::Meta(_)).then(|| Type::Var(name.into())))
    };
    let (parameters, result) = ty.arrows();
    let is_general = !ty.metas().is_empty()
        && (result.metas().is_empty() || parameters.iter().any(|it| !it.metas().is_empty()));
    let plain = with(if is_fractional { "Double" } else { "Int" });
    is_general.then(|| with("a")).into_iter().chain([plain]).collect()
}

impl Analysis {
    /// This module with each likely signature for the hole's function, if that lacks one.
    pub(super) fn with_likely_signatures(&self, hole: &Hole, examples: &[Example]) -> Vec<Self> {
        let Some(Head::Global(function)) = hole
            .goal
            .context
            .enclosing
            .first()
            .filter(|outer| outer.instance.is_none())
            .map(|outer| outer.function)
        else {
            return Vec::new();
        };
        let signs = |declaration: &Declaration| {
            matches!(declaration, Declaration::Signature(names, _)
                if names.iter().any(|name| name.text == function.text))
        };
        if self.parsed.declarations.iter().any(signs)
            || !function.text.starts_with(char::is_alphabetic)
        {
            return Vec::new();
        }
        let with = |code: String| {
            let text = appended(self.text(), &code, self.parsed.options.literate);
            self.of_text(&text, &Interrupt::default())
        };
        let types = with(probe(&function.text, examples)).as_ref().map(likely_types);
        let drafts = types
            .into_iter()
            .flatten()
            .filter_map(|ty| with(format!("{} :: {ty}\n", function.text)));
        let fits = |draft: &Self| {
            draft
                .hole_at(hole.span.start)
                .is_some_and(|it| it.errors == 0 && !it.goal.ty.has_unknown())
        };
        drafts.filter(fits).collect()
    }
}
