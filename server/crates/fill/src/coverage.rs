//! Keeps the patterns of a run complete and free of dead alternatives, as it grows.
//!
//! A `case` ends exactly when its alternatives cover the subject, and other patterns must not fail.
//! Only the type checker can tell whether a GADT's constructor is needed, so a `case` may end without.
//! The test is usefulness, from Maranget's *Warnings for pattern matching*.

use inhabit_model::{Choice, Form, Head, Shape};
use inhabit_types::{Constructor, Expr, Goal, Name, Pattern, siblings};

use crate::forms::refinement::refines;
use crate::vocabulary::Vocabulary;

/// What the patterns of an unfinished run allow next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Next {
    Anything,
    Nothing,
    /// These forms continue or end a `case`.
    Only(&'static [Form]),
}

pub(crate) fn next(vocabulary: &Vocabulary, choices: &[Choice]) -> Next {
    let matters = |choice: &Choice| {
        choice.is(Form::Case)
            || matches!(choice.shape, Shape::Pattern(_)) && !choice.is(Form::Variable)
    };
    if !choices.iter().any(matters) {
        return Next::Anything;
    }
    Walk { vocabulary, rest: choices.iter() }.node().err().unwrap_or(Next::Anything)
}

/// Whether a `case` has no alternative for a GADT's constructor that its subject can have.
pub(crate) fn lacks_alternative(goal: &Goal, expr: &Expr) -> bool {
    expr.any(&|part| {
        let Expr::Case(subject, arms) = part else { return false };
        let Some(&(Pattern::Constructor(first, _), _)) = arms.first() else { return false };
        let constructors = siblings(&*goal.declarations, first);
        let patterns: Vec<_> = arms.iter().map(|it| it.0.clone()).collect();
        // The checker rejects an alternative that cannot match.
        let can_match = |pattern| {
            let whole = Expr::Case(subject.clone(), [&arms[..], &[(pattern, Expr::Hole)]].concat());
            goal.accepts(
                &expr.clone().transform(&mut |it| if it == *part { whole.clone() } else { it }),
            )
        };
        let refining = constructors.iter().filter(|it| refines(goal, it.name));
        unmatched(refining, &patterns).into_iter().any(can_match)
    })
}

/// A pattern for each of `constructors` that none of `patterns` starts to match.
fn unmatched<'c>(
    constructors: impl Iterator<Item = &'c Constructor>,
    patterns: &[Pattern],
) -> Vec<Pattern> {
    let starts = |pattern: &Pattern, name| !matches!(pattern, Pattern::Constructor(other, _) if *other != name);
    let others = constructors.filter(|it| !patterns.iter().any(|pattern| starts(pattern, it.name)));
    others.map(|it| Pattern::Constructor(it.name, vec![Pattern::Wildcard; it.arity])).collect()
}

/// Its methods fail where the run ends, or where it has gone wrong.
struct Walk<'a> {
    vocabulary: &'a Vocabulary,
    rest: std::slice::Iter<'a, Choice>,
}

impl Walk<'_> {
    fn node(&mut self) -> Result<(), Next> {
        let choice = *self.rest.next().ok_or(Next::Anything)?;
        if choice.is(Form::Case) {
            self.node()?;
            return self.alternatives();
        }
        for _ in 0..choice.children() {
            if !self
                .rest
                .as_slice()
                .first()
                .is_some_and(|next| matches!(next.shape, Shape::Pattern(_)))
            {
                self.node()?;
                continue;
            }
            // A generator skips the elements that do not match.
            let pattern = self.pattern();
            if !choice.is(Form::Generator)
                && self.is_useful(&[vec![&pattern]], &[&Pattern::Wildcard])
            {
                return Err(Next::Nothing);
            }
        }
        Ok(())
    }

    fn alternatives(&mut self) -> Result<(), Next> {
        let mut patterns = Vec::new();
        loop {
            let Some(choice) = self.rest.next() else {
                return Err(Next::Only(self.after(&patterns)));
            };
            if choice.is(Form::End) {
                return Ok(());
            }
            let (is_chosen, pattern) = (self.rest.len() > 0, self.pattern());
            let rows: Vec<_> = patterns.iter().map(|pattern| vec![pattern]).collect();
            if !self.is_useful(&rows, &[&pattern])
                || is_chosen && rows.is_empty() && !self.is_worth_a_case(&pattern)
            {
                return Err(Next::Nothing);
            }
            patterns.push(pattern);
            self.node()?;
        }
    }

    /// What can follow the alternatives that have `patterns`.
    fn after(&self, patterns: &[Pattern]) -> &'static [Form] {
        let cover = |patterns: &[Pattern]| {
            let rows: Vec<_> = patterns.iter().map(|pattern| vec![pattern]).collect();
            !rows.is_empty() && !self.is_useful(&rows, &[&Pattern::Wildcard])
        };
        if cover(patterns) {
            return &[Form::End];
        }
        let siblings = match patterns.first() {
            Some(Pattern::Constructor(name, _)) => self.vocabulary.siblings_of(*name),
            _ => None,
        };
        let refining = siblings.into_iter().flatten().filter(|it| self.vocabulary.refines(it.name));
        let doubtful = unmatched(refining, patterns);
        if !doubtful.is_empty() && cover(&[patterns, &doubtful].concat()) {
            &[Form::Alternative, Form::End]
        } else {
            &[Form::Alternative]
        }
    }

    /// Whether a `case` that starts with `pattern` does what no variable or selector does.
    fn is_worth_a_case(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Constructor(name, _) => !self.vocabulary.is_plain_record(*name),
            Pattern::Literal(_) => true,
            Pattern::Variable(_) | Pattern::Wildcard => false,
        }
    }

    /// Its parts that are still to be chosen match anything.
    fn pattern(&mut self) -> Pattern {
        let Some(&choice) = self.rest.next() else { return Pattern::Wildcard };
        match choice.head {
            Head::Global(name) => {
                Pattern::Constructor(name, (0..choice.children()).map(|_| self.pattern()).collect())
            }
            Head::Literal(text) => Pattern::Literal(text),
            // Its value is not chosen yet, so a second one of its form might repeat it.
            _ if choice.needs_value() => Pattern::Literal(Default::default()),
            _ => Pattern::Wildcard,
        }
    }

    /// Whether some values match `row` and none of `rows`.
    fn is_useful(&self, rows: &[Vec<&Pattern>], row: &[&Pattern]) -> bool {
        let Some((&first, rest)) = row.split_first() else { return rows.is_empty() };
        let under = |name: Name, arity: usize| {
            let rows: Vec<_> = rows.iter().filter_map(|row| opened(row, name, arity)).collect();
            opened(row, name, arity).is_some_and(|row| self.is_useful(&rows, &row))
        };
        let without_first = |matches: &dyn Fn(&Pattern) -> bool| {
            let rows: Vec<_> =
                rows.iter().filter(|row| matches(row[0])).map(|row| row[1..].to_vec()).collect();
            self.is_useful(&rows, rest)
        };
        let constructor = rows.iter().find_map(|row| match row[0] {
            Pattern::Constructor(name, _) => Some(*name),
            _ => None,
        });
        match first {
            Pattern::Constructor(name, parts) => under(*name, parts.len()),
            Pattern::Literal(_) => {
                without_first(&|other| other == first || *other == Pattern::Wildcard)
            }
            _ => {
                match &constructor.map_or(Vec::new(), |it| self.vocabulary.complete_sets(it))[..] {
                    [] => without_first(&|other| *other == Pattern::Wildcard),
                    sets => {
                        sets.iter().all(|set| set.iter().any(|&(name, arity)| under(name, arity)))
                    }
                }
            }
        }
    }
}

/// `row` with the parts of its first pattern in place of that, if it matches the constructor.
fn opened<'p>(row: &[&'p Pattern], constructor: Name, arity: usize) -> Option<Vec<&'p Pattern>> {
    let parts = match row[0] {
        Pattern::Constructor(name, parts) if *name == constructor => parts.iter().collect(),
        Pattern::Wildcard => vec![&Pattern::Wildcard; arity],
        _ => return None,
    };
    Some([&parts, &row[1..]].concat())
}
