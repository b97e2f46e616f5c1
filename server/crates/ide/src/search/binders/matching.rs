//! Fills that match on a local, or on the result of a call.

use inhabit_types::{
    Binder, Constructor, Expr, Goal, Head, Local, Name, Origin, Pattern, Type, ValueKind,
};

use super::assemble::{arm, bound_cost, branch_cost, combine};
use super::moves::{EXPECTED_OF_A_PART, MOST_FIELDS_TO_MATCH, TRIED, constructors, having_used};
use super::{Place, Solver, best};
use crate::parts::{any_part, mentions, replace_parts};
use crate::ranking::laws::base_call;
use crate::ranking::{Token, is_idle};
use crate::search::shortlist::Draft;
use crate::search::stream::Request;

// In nats.
const DESTRUCTURE: f32 = 1.0;
const SPLIT: f32 = 2.5;
const NESTED_SPLIT: f32 = 2.0;
/// These come with functions that say it better.
const SPLIT_OF_A_LIST: f32 = 4.0;
const SPLIT_OF_A_LIBRARY_TYPE: f32 = 1.5;
/// Off for each further field, where a fill uses them all.
const EVERY_FIELD: f32 = 3.0;
const CALL_AS_SUBJECT: f32 = 2.0;
const OUT_OF_ORDER: f32 = 0.5;

const MOST_NESTED_MATCHES: usize = 6;
const MOST_BRANCHES: usize = 12;

impl Solver<'_> {
    /// The locals that nothing uses yet, innermost first, each with the constructors of its type.
    fn subjects(&self, goal: &Goal) -> Vec<(Expr, Name, Vec<Constructor>)> {
        // In `t@(Node l r)`, `t` has been taken apart already.
        let has_parts = |whole: Origin| {
            let mut origins = goal.locals.iter().filter_map(|local| local.origin);
            whole.depth == 0
                && origins.any(|part| part.argument == whole.argument && part.depth > 0)
        };
        let idle = goal
            .locals
            .iter()
            .rev()
            .filter(|local| is_idle(local) && !local.origin.is_some_and(has_parts));
        idle.filter_map(|local| {
            let (ty, constructors) = constructors(goal, &local.scheme.body)?;
            Some((Expr::Local(local.name), ty, constructors))
        })
        .collect()
    }

    /// Whether people take values of this type apart, as opposed to using its functions.
    pub(super) fn is_open(&self, ty: Name) -> bool {
        ty.module.is_empty() || self.surroundings.vocabulary.in_package(ty)
    }

    pub(super) fn has_own_data(&self, goal: &Goal) -> bool {
        self.subjects(goal).iter().any(|&(_, ty, _)| {
            self.is_open(ty) && !ty.is_built_in("[]") || ty == goal.context.rules.known.bool
        })
    }

    pub(super) fn destructure(&mut self, goal: &Goal, place: Place<'_>) -> Option<Vec<Draft>> {
        let worth_opening = |ty: Name, only: &Constructor| {
            (self.is_open(ty) && !ty.is_built_in("()")
                || matches!(ty.in_base(), ":~:" | "NonEmpty"))
                && only.fields.len() <= MOST_FIELDS_TO_MATCH
        };
        let mut subjects = self.subjects(goal).into_iter().rev();
        let (subject, (pattern, inner)) = subjects.find_map(|(subject, ty, constructors)| {
            let narrow = matches!(&constructors[..], [only] if worth_opening(ty, only));
            let branch = narrow.then(|| goal.split(&subject))??.pop()?;
            Some((subject, branch))
        })?;
        // A recursive type would be opened for ever.
        if self.is_spent() || depth(&inner) > MOST_NESTED_MATCHES {
            return None;
        }
        let mut bodies = self.fieldwise(&inner, place, &pattern);
        bodies.extend(self.structured(&inner, place, false));
        let bound = &inner.locals[goal.locals.len()..];
        let close = |body: Draft| {
            if bound.iter().all(|local| !mentions(&body.expr, local.name))
                && goal.accepts(&body.expr)
            {
                return place.draft(goal, body.expr, body.cost);
            }
            let cost =
                body.cost + DESTRUCTURE + bound_cost(place, &inner, goal.locals.len(), &body.expr)
                    - every_field(bound, &body.expr);
            place.draft(
                goal,
                Expr::Case(Box::new(subject.clone()), vec![arm(&pattern, body.expr)]),
                cost,
            )
        };
        let is_copy = |part: &Expr| rebuilds(&pattern, part);
        let only_copies = |body: &Expr| {
            let mut plain = body.clone();
            replace_parts(&mut plain, &is_copy, &subject);
            // A copy can change a phantom type, and then the subject will not do.
            plain != *body
                && bound.iter().all(|local| !mentions(&plain, local.name))
                && goal.accepts(&plain)
        };
        bodies.retain(|body| !only_copies(&body.expr));
        // With its parts named, nobody writes `fst pair`.
        let projects =
            |part: &Expr| matches!(base_call(part), ("fst" | "snd", [pair]) if *pair == subject);
        bodies.retain(|body| !any_part(&body.expr, &projects));
        Some(best(bodies.into_iter().map(close).collect()))
    }

    /// Lists are apart from the other types, since they are the last thing worth the effort.
    pub(super) fn split_local(&mut self, goal: &Goal, place: Place<'_>, lists: bool) -> Vec<Draft> {
        let subjects = self.subjects(goal).into_iter().filter(|(_, ty, all)| {
            (2..=MOST_BRANCHES).contains(&all.len()) && ty.is_built_in("[]") == lists
        });
        // Where a part can go to a recursive call, matching on it only unrolls that call.
        let unrolls = |subject: &Expr| {
            let part = goal.locals.iter().find(|local| *subject == Expr::Local(local.name));
            let origin = part.and_then(|part| part.origin).filter(|origin| origin.depth > 0);
            origin.zip(part).is_some_and(|(origin, part)| {
                let whole = Some(Origin { depth: 0, ..origin });
                goal.locals.iter().any(|other| {
                    other.origin == whole && other.scheme.body.head() == part.scheme.body.head()
                })
            })
        };
        let subjects: Vec<_> =
            subjects.filter(|(subject, ..)| !unrolls(subject)).take(TRIED).collect();
        let nested = NESTED_SPLIT * (super::CHOICES - place.choices) as f32;
        let mut drafts = Vec::new();
        for (subject, ty, _) in subjects {
            let has_functions = match ty {
                _ if ty.is_built_in("[]") => SPLIT_OF_A_LIST,
                _ if self.is_open(ty) || ty == goal.context.rules.known.bool => 0.0,
                _ => SPLIT_OF_A_LIBRARY_TYPE,
            };
            drafts.extend(self.split(goal, place, &subject, nested + has_functions));
        }
        drafts
    }

    pub(super) fn split_call(&mut self, goal: &Goal, place: Place<'_>) -> Vec<Draft> {
        let vocabulary = &self.surroundings.vocabulary;
        let idle = || goal.locals.iter().skip(place.shared).filter(|local| is_idle(local));
        let root = |token, arguments| {
            arguments > 0
                && match token {
                    Token::Local(_) => true,
                    Token::Entry(index) => {
                        let entry = &vocabulary.entries[index];
                        let own = matches!(entry.head(), Head::Global(name) if vocabulary.in_package(name));
                        own && !matches!(entry.kind(), ValueKind::Constructor { .. })
                    }
                }
        };
        let can_match = |expr: &Expr| {
            let Some((ty, all)) = goal.infer(expr).and_then(|ty| constructors(goal, &ty)) else {
                return false;
            };
            let telling = if all.len() == 1 {
                self.is_open(ty)
            } else {
                all.len() <= MOST_BRANCHES && !ty.is_built_in("[]")
            };
            telling && idle().any(|local| mentions(expr, local.name))
        };
        if idle().next().is_none() {
            return Vec::new();
        }
        let anything = Type::Var("a".into());
        let request = Request {
            ty: Some(&anything),
            root: &root,
            outer: (usize::MAX, 0.25),
            effort: 4_000,
            ..Self::request()
        };
        let mut subjects = Solver::new(self.surroundings, self.limits).terms(
            goal,
            &request,
            TRIED,
            Some(&can_match),
        );
        self.steps += 2 * request.effort;
        // Effects are sequenced from left to right.
        let skipped = |subject: &Draft| {
            idle().take_while(|local| !mentions(&subject.expr, local.name)).count()
        };
        subjects.sort_by_key(skipped);
        let split = |subject: Draft| {
            self.split(
                &having_used(goal, &subject.expr),
                place,
                &subject.expr,
                subject.cost + CALL_AS_SUBJECT + OUT_OF_ORDER * skipped(&subject) as f32,
            )
        };
        let drafts: Vec<_> = subjects.into_iter().flat_map(split).collect();
        drafts.into_iter().map(|draft| place.draft(goal, draft.expr, draft.cost)).collect()
    }

    fn split(&mut self, goal: &Goal, place: Place<'_>, subject: &Expr, cost: f32) -> Vec<Draft> {
        let Some(branches) = goal.split(subject).filter(|_| !self.is_spent()) else {
            return Vec::new();
        };
        let several = branches.len() > 1;
        let inside = if several { Place { shared: goal.locals.len(), ..place } } else { place }
            .after_choice();
        let mut options = Vec::new();
        for (pattern, inner) in &branches {
            let price = |body: Draft| {
                let cost = body.cost
                    + bound_cost(place, inner, goal.locals.len(), &body.expr)
                    + branch_cost(inner, pattern, &body.expr)
                    - if several {
                        0.0
                    } else {
                        every_field(&inner.locals[goal.locals.len()..], &body.expr)
                    };
                (body.expr, cost)
            };
            let mut bodies = self.fieldwise(inner, inside, pattern);
            let easy = if bodies.is_empty() { inside } else { Place { choices: 0, ..inside } };
            bodies.extend(self.structured(inner, easy, false));
            let bodies: Vec<_> = best(bodies).into_iter().map(price).collect();
            if bodies.is_empty() {
                return Vec::new();
            }
            options.push(bodies);
        }
        let cost = cost + if several { SPLIT } else { DESTRUCTURE }
            - EXPECTED_OF_A_PART * (branches.len() as f32 - 1.0);
        let whole = |bodies: &[Expr]| {
            let arms =
                branches.iter().zip(bodies).map(|((pattern, _), body)| arm(pattern, body.clone()));
            Expr::Case(Box::new(subject.clone()), arms.collect())
        };
        // A match whose branches all agree decides nothing.
        let decides = |draft: &Draft| {
            !several
                || !matches!(&draft.expr, Expr::Case(_, arms) if arms.iter().all(|arm| arm.1 == arms[0].1 && is_blank(&arm.0)))
        };
        combine(goal, place, &options, cost, &whole).into_iter().filter(decides).collect()
    }
}

fn every_field(bound: &[Local], body: &Expr) -> f32 {
    let uses_all = bound.iter().all(|local| mentions(body, local.name));
    if uses_all { EVERY_FIELD * bound.len().saturating_sub(1) as f32 } else { 0.0 }
}

/// Whether `body` only puts together what `pattern` took apart.
fn rebuilds(pattern: &Pattern, body: &Expr) -> bool {
    match (pattern, body) {
        (Pattern::Variable(bound), Expr::Local(used)) => bound == used,
        (Pattern::Constructor(name, parts), Expr::App(head, arguments)) => {
            **head == Expr::Global(*name)
                && parts.len() == arguments.len()
                && parts.iter().zip(arguments).all(|(part, argument)| rebuilds(part, argument))
        }
        _ => false,
    }
}

fn is_blank(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Variable(_) => false,
        Pattern::Wildcard | Pattern::Literal(_) => true,
        Pattern::Constructor(_, parts) => parts.iter().all(is_blank),
    }
}

/// How many matches of the fill the innermost variable is under.
fn depth(goal: &Goal) -> usize {
    let mut distances: Vec<_> =
        goal.locals.iter().filter(|l| l.binder == Binder::Case).map(|l| l.distance).collect();
    distances.dedup();
    distances.len()
}
