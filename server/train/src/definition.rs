//! A whole function as the answer to `name parameters = _`.
//!
//! People write clauses and point-free bodies where a fill has a `case` and arguments.

use inhabit_types::{Expr, Name, Pattern, Symbol, call, unnamed};

/// The patterns and the body of each clause.
fn clauses(function: &Expr) -> Vec<(Vec<Pattern>, &Expr)> {
    let Expr::Lambda(parameters, body) = function else { return vec![(Vec::new(), function)] };
    let columns = |pattern: &Pattern| match pattern {
        Pattern::Constructor(_, columns) if parameters.len() > 1 => columns.clone(),
        only => vec![only.clone()],
    };
    match &**body {
        Expr::Case(_, arms) if parameters.first() == Some(&Pattern::Variable(unnamed(0))) => {
            arms.iter().map(|(pattern, body)| (columns(pattern), body)).collect()
        }
        _ => vec![(parameters.clone(), body)],
    }
}

fn tuple<T>(mut parts: Vec<T>, build: impl FnOnce(Name, Vec<T>) -> T) -> T {
    if parts.len() == 1 { parts.remove(0) } else { build(Name::tuple(parts.len()), parts) }
}

/// A name for each parameter that the function's type has, and the body over them. `spare` has a
/// name for each, which is used where the author gave none. `None` if names would clash.
pub fn with_parameters(function: &Expr, spare: &[Symbol]) -> Option<(Vec<Symbol>, Expr)> {
    let clauses = clauses(function);
    let written = clauses.first()?.0.len();
    if written > spare.len() || clauses.iter().any(|(patterns, _)| patterns.len() != written) {
        return None;
    }
    let column = |index: usize| clauses.iter().map(move |(patterns, _)| &patterns[index]);
    let is_matched = |&index: &usize| {
        column(index).any(|it| !matches!(it, Pattern::Variable(_) | Pattern::Wildcard))
    };
    let matched: Vec<_> = (0..written).filter(is_matched).collect();
    let name = |index: usize| {
        let is_plain = index < written && !matched.contains(&index);
        let own = is_plain.then(|| column(index).flat_map(Pattern::variables).next());
        own.flatten().unwrap_or(spare[index])
    };
    let names: Vec<_> = (0..spare.len()).map(name).collect();
    if (1..names.len()).any(|index| names[..index].contains(&names[index])) {
        return None;
    }

    let mut arms = Vec::new();
    for (patterns, body) in &clauses {
        let new_name = |old| {
            let index = patterns.iter().position(|pattern| *pattern == Pattern::Variable(old));
            index.filter(|index| !matched.contains(index)).map_or(old, |index| names[index])
        };
        // A part of a matched parameter may have its name, as in `f (x : xs)`.
        let clashes = |(index, &name): (usize, &Symbol)| {
            !matched.contains(&index)
                && patterns.get(index) != Some(&Pattern::Variable(name))
                && body.mentions(name)
        };
        if names.iter().enumerate().any(clashes) {
            return None;
        }
        let extra = names[written..].iter().copied().map(Expr::Local).collect();
        let body = call(Expr::clone(body).rename(&new_name), extra);
        arms.push((
            tuple(matched.iter().map(|&it| patterns[it].clone()).collect(), Pattern::Constructor),
            body,
        ));
    }
    if matched.is_empty() {
        return (arms.len() == 1).then(|| (names, arms.remove(0).1));
    }
    let subjects = matched.iter().map(|&index| Expr::Local(names[index])).collect();
    let subject = tuple(subjects, |name, parts| Expr::Global(name).apply(parts));
    Some((names, Expr::Case(subject.into(), arms)))
}

/// How often to use the body that [`with_parameters`] gives, beside the one that was written.
/// Whoever means to match on an argument mostly writes the patterns before they ask for a fill.
pub fn chance_of_reshaping(function: &Expr, parameters: usize) -> f32 {
    match &clauses(function)[..] {
        [(patterns, _)] if patterns.iter().any(|it| matches!(it, Pattern::Constructor(..))) => 0.1,
        [(patterns, _)] => f32::from(patterns.len() < parameters),
        _ => 0.25,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn local(name: &str) -> Expr {
        Expr::Local(name.into())
    }

    #[test]
    fn a_composition_gets_its_argument() {
        let [f, g, dot] = [("M", "f"), ("M", "g"), ("GHC.Base", ".")]
            .map(|(m, it)| Expr::Global(Name::new(m, it)));
        let (_, body) =
            with_parameters(&dot.apply(vec![f.clone(), g.clone()]), &["x".into()]).unwrap();
        assert_eq!(body, f.apply(vec![g.apply(vec![local("x")])]));
    }

    #[test]
    fn clauses_match_only_the_parameters_that_they_take_apart() {
        let constructor = |name| Pattern::Constructor(Name::new("M", name), Vec::new());
        let row = |variable: &str, name| {
            let columns = vec![Pattern::Variable(variable.into()), constructor(name)];
            (Pattern::Constructor(Name::tuple(2), columns), local(variable))
        };
        let parameters = [0, 1].map(|index| Pattern::Variable(unnamed(index))).into();
        let function = Expr::Lambda(
            parameters,
            Expr::Case(Expr::Hole.into(), vec![row("a", "A"), row("b", "B")]).into(),
        );
        let (names, body) = with_parameters(&function, &["p".into(), "q".into()]).unwrap();
        assert_eq!(names, ["a", "q"]);
        let arms = vec![(constructor("A"), local("a")), (constructor("B"), local("a"))];
        assert_eq!(body, Expr::Case(local("q").into(), arms));
    }
}
