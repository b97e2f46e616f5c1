//! Bindings and branches that change nothing, so that a shorter fill does the same.

use inhabit_types::{Expr, Goal, Name, Pattern, Statement, ValueKind, siblings};

use super::laws::{base_call, is_empty_form, normal_form};

pub(super) fn has_redundant_part(goal: &Goal, expr: &Expr) -> bool {
    let can_be = |part: &Expr, plain: &Expr| {
        let mut without = |other: Expr| if other == *part { plain.clone() } else { other };
        goal.accepts(&expr.clone().transform(&mut without))
    };
    expr.any(&|part| match part {
        Expr::App(_, arguments) if base_call(part).0 == "coerce" => {
            can_be(part, &arguments[0].clone().apply(arguments[1..].to_vec()))
        }
        Expr::App(_, arguments) if is_absurd(part) => is_absurd(&arguments[0]),
        Expr::App(head, arguments) if packs_and_unpacks(head, &arguments[0]) => {
            can_be(part, &arguments[0].spine().1[0])
        }
        Expr::App(..) | Expr::Comprehension(..) if let Some(list) = copied_list(part) => {
            can_be(part, list)
        }
        Expr::App(_, arguments) if is_roundabout_repetition(part, &arguments[0]) => true,
        Expr::Lambda(patterns, body) if let [only @ Pattern::Constructor(..)] = &patterns[..] => {
            let same = |name| Expr::Lambda(vec![Pattern::Variable(name)], Expr::Local(name).into());
            rebuilds(only, body)
                && only.variables().first().is_some_and(|&it| can_be(part, &same(it)))
        }
        Expr::Let(pattern, value, body) => is_redundant_binding(pattern, value, body),
        Expr::Do(statements, _) => statements.iter().any(|statement| match statement {
            Statement::Let(pattern, value) => is_redundant_binding(pattern, value, part),
            Statement::Bind(_, action) | Statement::Plain(action) => has_no_effect(action),
        }),
        Expr::Update(record, fields) => fields.iter().any(|(field, value)| {
            value.spine() == (&Expr::Global(*field), std::slice::from_ref(&**record))
        }),
        // Selecting one field of an update ignores the update, or else the record.
        Expr::App(head, arguments) if matches!(arguments[0], Expr::Update(..)) => {
            let Expr::Global(name) = **head else { return false };
            goal.declarations
                .value(name)
                .is_some_and(|it| matches!(it.kind, ValueKind::Field { .. }))
        }
        Expr::If(parts) => parts[1] == parts[2] || is_constant(&parts[0]),
        Expr::Case(subject, arms) => {
            let ignores_pattern =
                |(pattern, body): &(Pattern, Expr)| !is_used(pattern, body) && *body == arms[0].1;
            let gives_subject = |(pattern, body): &(Pattern, Expr)| {
                *body == **subject
                    || rebuilds_by_a_law(pattern, body)
                    || *pattern == Pattern::Wildcard && is_the_rest(goal, arms, body)
            };
            // A match can refine a type, and building a value again can change a phantom one.
            // The arms of `case (x, y) of` look at the parts.
            is_constant(subject) && !(arms.len() > 1 && is_tuple(subject))
                || arms.iter().all(ignores_pattern) && can_be(part, &arms[0].1)
                || arms.iter().all(gives_subject) && can_be(part, subject)
        }
        _ => false,
    })
}

/// The `xs` of `foldr (:) [] xs` or of `[x | x <- xs]`.
fn copied_list(expr: &Expr) -> Option<&Expr> {
    let is_named = |part: &Expr, text| matches!(part, Expr::Global(name) if name.text == text);
    match (expr, base_call(expr)) {
        (_, ("foldr", [cons, nil, list])) if is_named(cons, ":") && is_named(nil, "[]") => {
            Some(list)
        }
        (Expr::Comprehension(qualifiers, element), _) => match &qualifiers[..] {
            [Statement::Bind(Pattern::Variable(name), list)] if **element == Expr::Local(*name) => {
                Some(list)
            }
            _ => None,
        },
        _ => None,
    }
}

/// `concat (repeat xs)` is `cycle xs`, and `iterate id x` is `repeat x`. Neither ends, so no test
/// could run them as laws.
fn is_roundabout_repetition(call: &Expr, argument: &Expr) -> bool {
    matches!(
        (base_call(call).0, base_call(argument)),
        ("concat", ("repeat", _)) | ("iterate" | "iterate'", ("id", []))
    )
}

fn is_absurd(call: &Expr) -> bool {
    matches!(base_call(call), ("absurd", [_]))
}

/// Whether `outer` converts a text back to what `call` has just made it from.
fn packs_and_unpacks(outer: &Expr, call: &Expr) -> bool {
    let (Expr::Global(outer), (Expr::Global(inner), [_])) = (outer, call.spine()) else {
        return false;
    };
    let is_of_text =
        |name: &Name| ["Data.Text", "Data.ByteString"].iter().any(|it| name.module.starts_with(it));
    // Packing as `Char8` cuts each character down to a byte.
    let is_lossy = inner.text == "pack" && inner.module.ends_with("Char8");
    matches!((&*outer.text, &*inner.text), ("pack", "unpack") | ("unpack", "pack"))
        && is_of_text(outer)
        && is_of_text(inner)
        && !is_lossy
}

fn is_used(pattern: &Pattern, scope: &Expr) -> bool {
    pattern.variables().into_iter().any(|variable| scope.mentions(variable))
}

fn is_redundant_binding(pattern: &Pattern, value: &Expr, scope: &Expr) -> bool {
    let renames =
        matches!((pattern, value), (Pattern::Variable(_), Expr::Local(_) | Expr::Global(_)));
    renames || !is_used(pattern, scope) || rebuilds(pattern, scope)
}

fn has_no_effect(action: &Expr) -> bool {
    matches!(base_call(action), ("pure" | "return", [_]))
}

/// Whether the outermost constructor of the scrutinee is written out, so the branch is known.
fn is_constant(subject: &Expr) -> bool {
    match subject.head() {
        Expr::Global(name) => {
            inhabit_syntax::lexer::is_constructor(&name.text) || name.is_built_in("[]")
        }
        head => matches!(head, Expr::Literal(_) | Expr::Slot(_) | Expr::List(_)),
    }
}

fn is_tuple(expr: &Expr) -> bool {
    matches!(expr.spine(), (Expr::Global(name), parts) if *name == Name::tuple(parts.len()))
}

/// As `Just x -> pure x` does, if both sides have one type.
fn rebuilds_by_a_law(pattern: &Pattern, body: &Expr) -> bool {
    value_of(pattern).is_some_and(|value| {
        let sides = [normal_form(&value), normal_form(body)];
        sides[0] == sides[1] || sides.iter().all(is_empty_form)
    })
}

/// Whether `body` is the one value that `arms` leave to a wildcard.
fn is_the_rest(goal: &Goal, arms: &[(Pattern, Expr)], body: &Expr) -> bool {
    let Expr::Global(own) = *body else { return false };
    let takes_all = |name| {
        let is_variable = |part: &Pattern| matches!(part, Pattern::Variable(_));
        arms.iter().any(|it| matches!(&it.0, Pattern::Constructor(it, parts) if *it == name && parts.iter().all(is_variable)))
    };
    let all = siblings(&*goal.declarations, own);
    all.iter().any(|it| it.name == own)
        && all.iter().all(|it| (it.name == own) != takes_all(it.name))
}

fn rebuilds(pattern: &Pattern, body: &Expr) -> bool {
    value_of(pattern).as_ref() == Some(body)
}

/// What `pattern` matched, built again from its variables.
fn value_of(pattern: &Pattern) -> Option<Expr> {
    match pattern {
        Pattern::Variable(name) => Some(Expr::Local(*name)),
        Pattern::Constructor(name, parts) => {
            Some(Expr::Global(*name).apply(parts.iter().map(value_of).collect::<Option<_>>()?))
        }
        Pattern::Literal(_) | Pattern::Wildcard => None,
    }
}
