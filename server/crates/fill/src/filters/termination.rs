//! A fill may call the function that it is part of only on a smaller part of an argument.

use std::cell::Cell;

use inhabit_types::{Enclosing, Expr, Goal, Head, Local, Position};

use super::Surroundings;
use super::laws::base_call;
use super::without_instance::without_instance;
use crate::parts::{any_part, mentions};

pub(crate) fn as_expr(head: Head) -> Expr {
    match head {
        Head::Local(name) => Expr::Local(name),
        Head::Global(name) => Expr::Global(name),
    }
}

/// Whether `expr` does more with `local` than hand it on to a recursive call.
pub(crate) fn uses(goal: &Goal, expr: &Expr, local: &Local) -> bool {
    let own = goal.context.enclosing.last().filter(|own| own.instance.is_none());
    let Some((own, origin)) = own.zip(local.origin.filter(|origin| origin.depth == 0)) else {
        return mentions(expr, local.name);
    };
    let (function, variable, balance) =
        (as_expr(own.function), Expr::Local(local.name), Cell::new(0));
    any_part(expr, &|part| {
        let hands_on = matches!(part, Expr::App(head, arguments) if **head == function && arguments.get(origin.argument) == Some(&variable));
        balance.set(balance.get() + i32::from(*part == variable) - i32::from(hands_on));
        false
    });
    balance.get() > 0
}

/// Whether `expr`, which has no binders, adds no way to loop on finite input.
pub(crate) fn terminates(goal: &Goal, surroundings: &Surroundings, expr: &Expr) -> bool {
    let enclosing = &goal.context.enclosing;
    let rest = match enclosing.last() {
        Some(own) => Calls { goal, own, position: None }.without_structural(expr),
        None => return true,
    };
    // Where the fill is all there is to a definition, nothing can stop a detour from looping.
    let alone = goal.context.position == Position::Body;
    let loops = any_part(&rest, &|part| {
        let is_own =
            |outer: &Enclosing| outer.instance.is_none() && as_expr(outer.function) == *part;
        enclosing.iter().any(is_own)
            || match *part {
                Expr::Local(name) => {
                    goal.locals.iter().any(|local| local.name == name && local.recursive)
                }
                Expr::Global(name) => alone && surroundings.calls_back(Head::Global(name)),
                _ => false,
            }
    });
    // Any method may lead back here through its instance, as `<$>` does to `fmap`, or
    // through that of a subclass. A few functions exist to be used in just that way.
    let by_custom =
        matches!(base_call(expr).0, "liftM" | "liftA" | "ap" | "fmapDefault" | "foldMapDefault");
    let instance = enclosing.iter().find_map(|outer| outer.instance.as_ref());
    !loops
        && instance.and_then(|head| without_instance(goal, head, !by_custom)).is_none_or(
            |without| {
                // The subject of a match has a type of its own.
                without.accepts(&rest) || !goal.accepts(&rest) && without.infer(&rest).is_some()
            },
        )
}

struct Calls<'a> {
    goal: &'a Goal,
    own: &'a Enclosing,
    /// The argument that gets smaller. All calls must agree on it.
    position: Option<usize>,
}

impl Calls<'_> {
    fn shrinks(&mut self, position: usize, argument: &Expr) -> bool {
        let origin = self
            .goal
            .locals
            .iter()
            .find(|local| Expr::Local(local.name) == *argument)
            .and_then(|l| l.origin);
        origin.is_some_and(|origin| origin.argument == position && origin.depth > 0)
            && *self.position.get_or_insert(position) == position
    }

    /// The arguments of `expr`, if it is a call of the function itself.
    fn own_call<'e>(&self, expr: &'e Expr) -> Option<&'e [Expr]> {
        let (head, arguments) = if let Expr::App(head, arguments) = expr {
            (&**head, &arguments[..])
        } else {
            (expr, &[][..])
        };
        (*head == as_expr(self.own.function)).then_some(arguments)
    }

    /// `expr` with a hole for the head of each structural call.
    fn without_structural(&mut self, expr: &Expr) -> Expr {
        let (mut head, mut arguments) = match expr {
            Expr::App(head, arguments) => ((**head).clone(), arguments.clone()),
            Expr::Update(record, fields) => {
                let fields = fields
                    .iter()
                    .map(|(field, value)| (*field, self.without_structural(value)))
                    .collect();
                return Expr::Update(Box::new(self.without_structural(record)), fields);
            }
            _ => return expr.clone(),
        };
        let mapped = match base_call(expr) {
            (
                "map" | "fmap" | "<$>" | "traverse" | "mapM" | "traverse_" | "mapM_" | "concatMap"
                | "foldMap" | "all" | "any" | "mapMaybe" | "=<<",
                [_, _],
            ) => Some((0, 1)),
            ("forM" | "for" | "forM_" | "for_" | "<&>" | ">>=", [_, _]) => Some((1, 0)),
            ("maybe", [_, _, _]) => Some((1, 2)),
            _ => None,
        };
        if let Some((function, container)) = mapped
            && let Some(given) = self.own_call(&arguments[function])
            && self.shrinks(given.len(), &arguments[container])
        {
            arguments[function] = Expr::Hole.apply(given.to_vec());
        } else if let Some((function, container)) = mapped
            && let ("flip", [call, next]) = base_call(&arguments[function])
            && let Some(given) = self.own_call(call)
            && self.shrinks(given.len(), &arguments[container])
        {
            arguments[function] = Expr::Hole.apply([given, std::slice::from_ref(next)].concat());
        } else if self.own_call(expr).is_some()
            && arguments.iter().enumerate().any(|(i, a)| self.shrinks(i, a))
        {
            head = Expr::Hole;
        }
        head.apply(arguments.iter().map(|argument| self.without_structural(argument)).collect())
    }
}
