//! What the clauses above a hole have matched already, so that a split does not repeat it.

use super::Resolver;
use crate::Name;
use crate::term::{Clause, Pattern, Variable};

impl Resolver<'_> {
    /// `first_hole` is the first of the holes in `clauses`.
    pub(super) fn rule_out(&mut self, clauses: &[Clause], first_hole: usize) {
        if first_hole == self.holes.len() {
            return;
        }
        let mut taken = Vec::new();
        for clause in clauses {
            for hole in self.holes.iter_mut().take(crate::MAX_HOLES).skip(first_hole) {
                for (position, pattern) in clause.patterns.iter().enumerate() {
                    if let Pattern::As(Variable::Local(id), _) = *pattern
                        && hole.locals.iter().any(|local| local.id == id)
                    {
                        let here = taken.iter().filter(|(at, _)| *at == position);
                        hole.ruled_out.extend(here.map(|&(_, name)| (self.locals[id].name, name)));
                    }
                }
            }
            taken.extend(takes(clause).filter(|found| !taken.contains(found)));
        }
    }
}

/// The argument and the constructor, if the clause matches all calls with them and no others.
fn takes(clause: &Clause) -> Option<(usize, Name)> {
    clause.bodies.iter().find(|body| body.guards.is_empty())?;
    let mut tests = clause.patterns.iter().enumerate().filter(|(_, it)| !matches_all(it));
    let (Some((position, mut pattern)), None) = (tests.next(), tests.next()) else { return None };
    while let Pattern::As(_, inner) = pattern {
        pattern = inner;
    }
    match pattern {
        Pattern::Constructor(name, parts) if parts.iter().all(matches_all) => {
            Some((position, *name))
        }
        Pattern::List(elements) if elements.is_empty() => Some((position, Name::built_in("[]"))),
        _ => None,
    }
}

fn matches_all(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Wildcard => true,
        Pattern::As(_, inner) | Pattern::Typed(inner, _) => matches_all(inner),
        _ => false,
    }
}
