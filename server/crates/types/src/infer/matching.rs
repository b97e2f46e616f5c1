//! One-way matching, which settles no meta.

use super::Checker;
use super::reduce::deeper;
use crate::{Symbol, Type};

/// Ordered so that the outcome for a whole is the least of those for its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Match {
    No,
    /// Not yet, but perhaps for some choice of its variables.
    Maybe,
    Yes,
}

pub(super) type Bindings = Vec<(Symbol, Type)>;

impl Checker<'_> {
    pub(super) fn match_all(
        &self,
        patterns: &[Type],
        types: &[Type],
        bindings: &mut Bindings,
    ) -> Match {
        let mut outcome = if patterns.len() == types.len() { Match::Yes } else { Match::No };
        for (pattern, ty) in patterns.iter().zip(types) {
            if outcome != Match::No {
                outcome = outcome.min(self.matches(pattern, ty, Some(bindings)));
            }
        }
        outcome
    }

    pub(super) fn same(&self, left: &Type, right: &Type) -> bool {
        self.bounded(|| self.matches(left, right, None)) == Some(Match::Yes)
    }

    /// With `bindings`, the variables of `pattern` stand for anything.
    fn matches(&self, pattern: &Type, ty: &Type, mut bindings: Option<&mut Bindings>) -> Match {
        if let (Type::Var(name), Some(bindings)) = (pattern, &mut bindings) {
            if let Some((_, earlier)) = bindings.iter().find(|(var, _)| var == name) {
                return self.matches(earlier, ty, None);
            }
            bindings.push((*name, ty.clone()));
            return Match::Yes;
        }
        let (pattern, ty) = (self.head_form(pattern), self.head_form(ty));
        let outcome = match (&pattern, &ty) {
            (Type::Var(_), _) if bindings.is_some() => {
                return self.matches(&pattern, &ty, bindings);
            }
            (Type::Unknown, _) | (_, Type::Unknown) => Match::Maybe,
            (Type::App(f, x), Type::App(g, y)) => {
                deeper(|| match self.matches(f, g, bindings.as_deref_mut()) {
                    Match::No => Match::No,
                    outcome => outcome.min(self.matches(x, y, bindings)),
                })
            }
            _ if pattern == ty => Match::Yes,
            (Type::Meta(_) | Type::Rigid(..) | Type::Var(_), _) => Match::Maybe,
            (_, Type::Meta(_) | Type::Rigid(..) | Type::Var(_)) => Match::Maybe,
            _ => Match::No,
        };
        let same_family = pattern.head() == ty.head();
        match outcome {
            Match::Yes if same_family => Match::Yes,
            _ if self.is_stuck(&ty) || self.is_stuck(&pattern) => Match::Maybe,
            _ => outcome,
        }
    }
}
