//! What the clauses around a hole have matched already, so that a split does not repeat it.

use inhabit_syntax::ast;

use super::Resolver;
use crate::term::{Clause, Pattern, Term, Variable};
use crate::{MAX_HOLES, Name, lookup};

/// A local, and a constructor that it cannot have.
type Exclusion = (usize, Name);

impl Resolver<'_> {
    /// `clauses` are `written`, resolved. `first_hole` is the first of the holes in them.
    pub(super) fn rule_out(
        &mut self,
        written: &[ast::Clause],
        clauses: &[Clause],
        scrutinee: Option<&Term>,
        first_hole: usize,
    ) {
        let scrutinee = match scrutinee {
            Some(Term::Variable(Variable::Local(id))) => Some(*id),
            _ => None,
        };
        for number in first_hole..self.holes.len().min(MAX_HOLES) {
            let start = self.holes[number].span.start;
            let index = written.partition_point(|clause| clause.span.end <= start);
            let Some(own) = clauses.get(index) else { continue };
            let mut exclusions: Vec<_> = clauses[..index]
                .iter()
                .flat_map(|earlier| takes(earlier, own, scrutinee))
                .collect();
            own.patterns.iter().for_each(|it| self.matched(it, scrutinee, &mut exclusions));
            let hole = &mut self.holes[number];
            for (id, constructor) in exclusions {
                let entry = (self.locals[id].name, constructor);
                if hole.locals.iter().any(|it| it.id == id) && !hole.ruled_out.contains(&entry) {
                    hole.ruled_out.push(entry);
                }
            }
        }
    }

    /// In `xs@(_ : _)`, `xs` has no other constructor. `value` is what `pattern` is matched with.
    fn matched(&self, pattern: &Pattern, value: Option<usize>, exclusions: &mut Vec<Exclusion>) {
        let (names, bare) = peel(pattern);
        let Some((name, parts)) = constructor(bare) else { return };
        // Pattern synonyms overlap.
        let is_exclusive = !lookup::is_synonym(self.names.environment, name);
        for id in names.into_iter().chain(value).filter(|_| is_exclusive) {
            let siblings = lookup::siblings(self.names.environment, name);
            exclusions.extend(siblings.iter().filter(|it| it.name != name).map(|it| (id, it.name)));
        }
        parts.iter().for_each(|part| self.matched(part, None, exclusions));
    }
}

/// What `earlier` leaves no longer possible in `own`: it has to match all that `own` matches, but
/// for one value, of which it matches a whole constructor.
fn takes(earlier: &Clause, own: &Clause, scrutinee: Option<usize>) -> Vec<Exclusion> {
    let mut tests = Vec::new();
    let mut pairs = earlier.patterns.iter().zip(&own.patterns);
    let applies = earlier.bodies.iter().any(|body| body.guards.is_empty())
        && pairs.all(|(earlier, own)| covers(earlier, own, scrutinee, &mut tests));
    match tests.pop() {
        Some(only) if applies && tests.is_empty() => only,
        _ => Vec::new(),
    }
}

/// Whether `earlier` matches all that `own` does, but for the `tests` that it adds.
fn covers(
    earlier: &Pattern,
    own: &Pattern,
    value: Option<usize>,
    tests: &mut Vec<Vec<Exclusion>>,
) -> bool {
    let ((_, earlier), (names, own)) = (peel(earlier), peel(own));
    let (theirs, ours) = match (earlier, own, constructor(earlier), constructor(own)) {
        _ if matches_all(earlier) => return true,
        (_, Pattern::Wildcard, Some((name, parts)), _) => {
            tests.push(names.into_iter().chain(value).map(|id| (id, name)).collect());
            return parts.iter().all(matches_all);
        }
        (Pattern::Literal(_, a), Pattern::Literal(_, b), ..) => return a == b && *a != "\"",
        (Pattern::List(a), Pattern::List(b), ..) if a.len() == b.len() => (&a[..], &b[..]),
        (.., Some((a, theirs)), Some((b, ours))) if a == b => (theirs, ours),
        _ => return false,
    };
    theirs.iter().zip(ours).all(|(earlier, own)| covers(earlier, own, None, tests))
}

/// The locals that stand for the whole of a pattern, and what it tests.
fn peel(mut pattern: &Pattern) -> (Vec<usize>, &Pattern) {
    let mut names = Vec::new();
    while let Pattern::As(_, inner) | Pattern::Typed(inner, _) = pattern {
        if let Pattern::As(Variable::Local(id), _) = pattern {
            names.push(*id);
        }
        pattern = inner;
    }
    (names, pattern)
}

fn constructor(pattern: &Pattern) -> Option<(Name, &[Pattern])> {
    match pattern {
        Pattern::Constructor(name, parts) => Some((*name, parts)),
        Pattern::List(elements) if elements.is_empty() => Some((Name::built_in("[]"), &[])),
        _ => None,
    }
}

fn matches_all(pattern: &Pattern) -> bool {
    match peel(pattern).1 {
        Pattern::Wildcard => true,
        Pattern::Constructor(name, parts) => name.is_tuple() && parts.iter().all(matches_all),
        _ => false,
    }
}
