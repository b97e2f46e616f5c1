//! Fills that are well typed and never wanted.

use inhabit_types::{Definition, Expr, Goal, Name, Scheme, Type, Value, ValueKind};

use super::laws::{base_call, is_empty};
use super::relevance::stranger;
use crate::parts::{any_part, head_of};

/// Names that break the rules of the language, or are only for debugging.
pub(super) fn is_banned(value: &Value) -> bool {
    let (module, text) = (value.name.module.as_str(), value.name.text.as_str());
    value.kind == ValueKind::PatternSynonym { builds: false }
        || text.contains("nsafe")
        || text.ends_with('#') && text.contains(char::is_alphabetic)
        || module.contains("Unsafe")
        || module.ends_with("Debug.Trace")
        || text == "accursedUnutterablePerformIO"
        // They would bring in recursion that is not structural.
        || matches!(text, "fix" | "mfix" | "fixIO" | "fixST")
        // These only say when to evaluate, or at which type, and would pass for a use of anything.
        || matches!(text, "seq" | "deepseq" | "assert" | "asTypeOf" | "$!" | "$!!")
}

/// Whether it fails on some ordinary input.
pub(super) fn is_partial(value: &Value) -> bool {
    // The element of a container that may be empty has to come from somewhere else: `head`, `fromJust`.
    let (parameters, result) = value.scheme.body.arrows();
    let may_be_empty = |ty: &Type| match ty.head() {
        Type::Con(name) => {
            name.is_built_in("[]")
                || matches!(name.text.as_str(), "Maybe" | "Map" | "IntMap" | "Set" | "Seq")
        }
        _ => value.name.module.ends_with("Foldable"),
    };
    let from_container = matches!(result, Type::Var(_))
        && !parameters.contains(&result)
        && !matches!(value.name.in_base(), "sum" | "product" | "fold" | "mconcat")
        && parameters.iter().any(|ty| {
            matches!(ty, Type::App(_, element) if **element == *result) && may_be_empty(ty)
        });
    from_container || matches!(value.name.in_base(), "tail" | "init" | "cycle" | "read" | "toEnum")
}

fn is_or_holds_nothing(list: &Expr) -> bool {
    is_empty(list)
        || match base_call(list) {
            ("fail", [_]) => true,
            (
                "zip" | "zipWith" | "map" | "fmap" | "<$>" | "reverse" | "concat" | "listToMaybe",
                arguments,
            ) => arguments.iter().any(is_or_holds_nothing),
            _ => false,
        }
}

/// Whether a part of `expr` has every type at once. By parametricity, it cannot return.
pub(crate) fn cannot_return(goal: &Goal, expr: &Expr) -> bool {
    let ty = goal.declarations.normalise(&goal.ty);
    let is_open = |part: &Expr| match part {
        Expr::Local(name) => {
            goal.locals.iter().any(|local| local.name == *name && !is_settled(&local.scheme))
        }
        part => *part == Expr::Hole || base_call(part).0 == "absurd",
    };
    let to_anything = || {
        ty.arrows().0.into_iter().rfold(stranger(goal), |to, from| Type::function(from.clone(), to))
    };
    if matches!(expr, Expr::App(..))
        && !any_part(expr, &is_open)
        && goal.with_type(to_anything()).accepts(expr)
    {
        return true;
    }
    any_part(expr, &|part| {
        let Expr::App(head, arguments) = part else { return false };
        let Expr::Global(name) = **head else { return false };
        let Some(value) = goal.declarations.value(name) else { return false };
        let (parameters, result) = value.scheme.body.arrows();
        if !matches!(result, Type::Var(_))
            || name.in_base() == "absurd"
            || any_part(part, &|p| *p == Expr::Hole)
        {
            return false;
        }
        let call =
            Expr::Global(name).apply(arguments.iter().take(parameters.len()).cloned().collect());
        arguments.len() >= parameters.len() && goal.with_type(stranger(goal)).accepts(&call)
    })
}

fn is_settled(scheme: &Scheme) -> bool {
    scheme.vars.is_empty()
        && !scheme.body.any(|part| matches!(part, Type::Meta(_) | Type::Forall(_)))
}

/// Whether a call in `expr` is a list or a `Maybe` of any type at all, which can only be empty.
pub(crate) fn computes_nothing(goal: &Goal, expr: &Expr) -> bool {
    let of_strangers = |call: &Expr| {
        let Some(Type::App(container, element)) = goal.infer(call) else { return false };
        // `fail s` suits any monad, and here it is the goal's.
        let container = match (&*container, goal.declarations.normalise(&goal.ty)) {
            (Type::Meta(_), Type::App(own, _)) => own,
            _ => container,
        };
        matches!(*container, Type::Con(name) if name.is_built_in("[]") || name.in_base() == "Maybe")
            && matches!(*element, Type::Meta(_))
            && goal.with_type(Type::App(container, stranger(goal).into())).accepts(call)
    };
    goal.locals.iter().all(|local| local.scheme.body.metas().is_empty())
        && !any_part(expr, &|part| *part == Expr::Hole)
        && any_part(expr, &|part| matches!(part, Expr::App(..)) && of_strangers(part))
}

/// Whether `expr` repeats something for ever with no effect that could end or show it.
pub(crate) fn spins(goal: &Goal, expr: &Expr) -> bool {
    let repeats = |part: &Expr| matches!(base_call(part), ("forever", [_, ..]));
    let ty = goal.declarations.normalise(&goal.ty);
    let pure = !matches!(ty, Type::App(..))
        || matches!(ty.head(), Type::Con(name) if name.module.is_empty() || matches!(name.in_base(), "Maybe" | "Either" | "Identity"));
    // Whoever asks for a result expects to get there.
    let has_result = match &ty {
        Type::App(monad, result) => match (monad.head(), result.head()) {
            (_, Type::Con(name)) => !name.is_built_in("()") && name.in_base() != "Void",
            (Type::Con(name), Type::Rigid(..)) => name.in_base() != "IO",
            _ => false,
        },
        _ => false,
    };
    match base_call(expr) {
        ("forever", [body]) => pure || has_result || any_part(body, &repeats),
        _ => any_part(expr, &repeats),
    }
}

/// Whether `expr` reads a field from the constructor that it has just applied, or the reverse.
pub(crate) fn undoes_itself(goal: &Goal, expr: &Expr) -> bool {
    let kind = |call: &Expr| match head_of(call) {
        Expr::Global(name) => goal.declarations.value(*name).map(|value| value.kind),
        _ => None,
    };
    any_part(expr, &|part| {
        let (outer, inner) = match (base_call(part), part) {
            // The update overwrites what the constructor was just given.
            (_, Expr::Update(record, _)) => {
                return matches!(kind(record), Some(ValueKind::Constructor { .. }));
            }
            ((".", [outer, inner]), _) => (outer, inner),
            (_, Expr::App(outer, arguments))
                if arguments.len() == 1 || matches!(kind(part), Some(ValueKind::Field { .. })) =>
            {
                (&**outer, &arguments[0])
            }
            _ => return false,
        };
        let inner = if let (".", [first, _]) = base_call(inner) { first } else { inner };
        match (kind(outer), kind(inner)) {
            (Some(ValueKind::Field { of }), Some(ValueKind::Constructor { of: built })) => {
                of == built
            }
            (Some(ValueKind::Constructor { of: built }), Some(ValueKind::Field { of })) => {
                of == built && matches!(outer, Expr::Global(_)) && is_newtype(goal, of)
            }
            _ => false,
        }
    })
}

pub(super) fn is_newtype(goal: &Goal, ty: Name) -> bool {
    let declaration = goal.declarations.type_declaration(ty);
    declaration.is_some_and(|declaration| {
        matches!(declaration.definition, Definition::Data { newtype: true, .. })
    })
}

fn is_endless(expr: &Expr) -> bool {
    match base_call(expr) {
        ("repeat" | "cycle" | "enumFrom", [_])
        | ("iterate" | "iterate'" | "enumFromThen", [_, _]) => true,
        ("zip", lists @ [_, _]) | ("zipWith", [_, lists @ ..]) => {
            lists.len() == 2 && lists.iter().all(is_endless)
        }
        ("++" | "<>" | "<|>", lists @ [_, _]) => lists.iter().any(is_endless),
        ("tail" | "init" | "concat" | "join" | "inits" | "tails" | "toList", [list])
        | ("map" | "fmap" | "<$>" | "drop" | ":" | "intersperse" | "intercalate", [_, list]) => {
            is_endless(list)
        }
        _ => false,
    }
}

/// Whether `expr` makes a list without an end, and has nothing that would cut it short.
pub(super) fn leaves_endless_list(expr: &Expr) -> bool {
    let calls = |names: &[&str]| any_part(expr, &|part| names.contains(&base_call(part).0));
    calls(&["repeat", "cycle", "iterate", "iterate'", "enumFrom", "enumFromThen"])
        && (is_endless(expr)
            || !calls(&[
                "take",
                "takeWhile",
                "splitAt",
                "zip",
                "zip3",
                "zipWith",
                "!!",
                "find",
                "head",
            ]))
}

fn needs_whole_list(function: &str) -> bool {
    matches!(
        function,
        "length"
            | "last"
            | "reverse"
            | "sum"
            | "product"
            | "maximum"
            | "minimum"
            | "maximumBy"
            | "minimumBy"
            | "sort"
            | "sortBy"
            | "sortOn"
            | "foldl"
            | "foldl'"
            | "foldl1"
            | "foldl1'"
            | "genericLength"
    )
}

/// Whether `expr` has a part that crashes or never ends whatever its inputs are.
pub(crate) fn must_fail(expr: &Expr) -> bool {
    any_part(expr, &|part| match base_call(part) {
        (
            "head" | "last" | "tail" | "init" | "fromJust" | "maximum" | "minimum" | "cycle"
            | "read" | "!!",
            [list, ..],
        )
        | ("foldr1" | "foldl1" | "maximumBy" | "minimumBy", [_, list])
            if is_or_holds_nothing(list) =>
        {
            true
        }
        (
            "div" | "mod" | "quot" | "rem" | "divMod" | "quotRem" | "/" | "%",
            [_, Expr::Literal(zero)],
        ) => *zero == "0",
        ("!!", [_, index]) => matches!(base_call(index).0, "minBound" | "maxBound"),
        // It either fails or changes nothing.
        ("Just", [inner]) => base_call(inner).0 == "fromJust",
        // Of the monads that never stop repeating, these are the ones that a type does not give away.
        ("forever" | "many" | "some", [body, ..]) => {
            matches!(base_call(body).0, "pure" | "return" | "Just" | "Right" | "(,)" | ":")
        }
        (function, [.., list]) => needs_whole_list(function) && is_endless(list),
        _ => false,
    })
}
