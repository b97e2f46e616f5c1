//! A normal form under simple laws, so that equal fills take one place in the list.
//!
//! Normal forms are only compared, never shown. Two names may share one if they agree wherever
//! both have the right type, as `Just` and `pure` do. A law that takes names out must keep the type,
//! and may only make a fill more defined.

use inhabit_types::{Expr, Name, Pattern, Statement, Symbol};

/// The name and arguments of a call to `base` or built-in syntax; an empty name for anything else.
pub(crate) fn base_call(expr: &Expr) -> (&'static str, &[Expr]) {
    let (head, arguments) = match expr {
        Expr::App(head, arguments) => (&**head, &arguments[..]),
        other => (other, &[][..]),
    };
    match head {
        Expr::Global(name) if name.module.is_empty() => (name.text.as_str(), arguments),
        // Its `head` and `map` are not the Prelude's.
        Expr::Global(name) if !name.module.ends_with("NonEmpty") => (name.in_base(), arguments),
        _ => ("", arguments),
    }
}

pub(super) fn is_empty(expr: &Expr) -> bool {
    matches!(base_call(&normal_form(expr)), ("[]" | "empty", []))
}

fn synonym(name: &'static str) -> &'static str {
    match name {
        "map" | "<$>" | "<$!>" | "liftM" | "liftA" => "fmap",
        "return" | "Just" | "Right" | "singleton" => "pure",
        "++" | "mappend" => "<>",
        "mapM" => "traverse",
        "mapM_" => "traverse_",
        "sequence" => "sequenceA",
        "sequence_" => "sequenceA_",
        ">>" => "*>",
        "ap" => "<*>",
        "liftM2" => "liftA2",
        "concat" | "mconcat" | "fold" => "join",
        "concatMap" => "=<<",
        "genericLength" => "length",
        "genericTake" => "take",
        "genericDrop" => "drop",
        "genericSplitAt" => "splitAt",
        "genericReplicate" => "replicate",
        "genericIndex" => "!!",
        "foldl'" => "foldl",
        "foldl1'" => "foldl1",
        "iterate'" => "iterate",
        "scanl'" => "scanl",
        "mempty" | "Nothing" => "[]",
        "mzero" => "empty",
        "mplus" => "<|>",
        "msum" => "asum",
        "maybeToList" => "toList",
        "otherwise" => "True",
        "$" | "$!" => "id",
        other => other,
    }
}

fn call<const N: usize>(name: &str, arguments: [&Expr; N]) -> Expr {
    reduce(Expr::Global(Name::built_in(name)).apply(arguments.into_iter().cloned().collect()))
}

fn apply(function: &Expr, argument: &Expr) -> Expr {
    reduce(function.clone().apply(vec![argument.clone()]))
}

/// `asks (view l)`, where the `view` is one that works in any reader by itself.
fn asks_for_view(call: &Expr, getter: &Expr) -> bool {
    fn is(expr: &Expr, module: &str, text: &str) -> bool {
        matches!(expr, Expr::Global(name) if name.text == text && name.module == module)
    }
    is(call.head(), "Control.Monad.Reader.Class", "asks")
        && matches!(getter.spine(), (view, [_]) if is(view, "Control.Lens.Getter", "view"))
}

/// Applies the laws at the root of `expr`, whose arguments are normal already.
fn reduce(expr: Expr) -> Expr {
    let is = |expr: &Expr, name: &str| base_call(expr) == (name, &[]);
    let is_number =
        |expr: &Expr, digits: &str| matches!(expr, Expr::Literal(text) if *text == digits);
    let (name, arguments) = base_call(&expr);
    let inner = arguments.last().map_or(("", &[][..]), base_call);
    match (name, arguments, inner) {
        ("id", [function, rest @ ..], _) => reduce(function.clone().apply(rest.to_vec())),
        ("const", [x, _], _) => x.clone(),
        ("", [getter], _) if asks_for_view(&expr, getter) => getter.clone(),
        ("flip", [f, x, y], _) => apply(&apply(f, y), x),
        ("on", [f, g, x, y], _) => apply(&apply(f, &apply(g, x)), &apply(g, y)),
        (".", [f, g, x], _) => apply(f, &apply(g, x)),
        ("." | "fmap", [f, x], _) | (".", [x, f], _) if is(f, "id") => x.clone(),
        ("fmap", [f], _) if is(f, "id") => f.clone(),
        (".", [f, g], _) => call("fmap", [f, g]),
        ("reverse" | "not" | "swap" | "negate" | "flip", [_], (twice, [x])) if twice == name => {
            x.clone()
        }
        ("sort" | "nub" | "abs" | "void", [once], (twice, [_])) if twice == name => once.clone(),
        (
            "length" | "null" | "sum" | "and" | "or" | "maximum" | "minimum",
            [_],
            ("reverse" | "sort", [x]),
        )
        | ("length" | "null" | "void", [_], ("fmap", [_, x])) => call(name, [x]),
        ("bool", [x, _, choice], _) if is(choice, "False") => x.clone(),
        ("bool", [_, y, choice], _) if is(choice, "True") => y.clone(),
        ("length", [_], ("pure", [_])) => Expr::Literal("1".into()),
        ("isJust" | "isRight", [_], ("pure", [_])) => call("True", []),
        ("null" | "isNothing" | "isLeft", [_], ("pure", [_])) => call("False", []),
        ("bool", [x, y, _], _) if x == y => x.clone(),
        ("\\\\", [x, y], _) if x == y => call("[]", []),
        ("intersect" | "union", [x, y], _) if x == y => x.clone(),
        ("max", [least, x] | [x, least], _) if is(least, "[]") || is(least, "minBound") => {
            x.clone()
        }
        ("head", [_], ("zip", [x, y])) => call("(,)", [&call("head", [x]), &call("head", [y])]),
        ("last", [_], ("zip", [x, y])) if x == y => {
            call("(,)", [&call("last", [x]), &call("last", [y])])
        }
        ("fst", [_], ("splitAt", [n, x])) => call("take", [n, x]),
        ("snd", [_], ("splitAt", [n, x])) => call("drop", [n, x]),
        ("fst", [_], ("span", [p, x])) => call("takeWhile", [p, x]),
        ("snd", [_], ("span", [p, x])) => call("dropWhile", [p, x]),
        ("fst", [_], ("partition", [p, x])) => call("filter", [p, x]),
        ("foldl1", [f, x], _) | ("foldr1", [f, x], _) if is(f, "const") => call("head", [x]),
        ("when" | "unless", [choice, x], _) if is(choice, "True") || is(choice, "False") => {
            let acts = is(choice, "True") == (name == "when");
            if acts { x.clone() } else { call("pure", [&call("()", [])]) }
        }
        ("not", [choice], _) if is(choice, "True") => call("False", []),
        ("not", [choice], _) if is(choice, "False") => call("True", []),
        ("take" | "replicate", [n, _], _) if is_number(n, "0") => call("[]", []),
        ("replicateM", [n, _], _) if is_number(n, "0") => call("pure", [&call("[]", [])]),
        ("replicateM", [n, x], _) if is_number(n, "1") => call("fmap", [&call("pure", []), x]),
        ("div" | "quot" | "/" | "^", [x, n], _) if is_number(n, "1") => x.clone(),
        ("-", [n, x], _) if is_number(n, "0") => call("negate", [x]),
        ("head" | "last", [_], ("replicate", [_, x]) | ("repeat", [x])) => x.clone(),
        ("flip", [f], _) if is(f, "id") => call("&", []),
        ("!!", [list, _], _) if matches!(base_call(list), ("repeat", [_])) => {
            base_call(list).1[0].clone()
        }
        ("find", [p, _], ("repeat", [x])) => call("find", [p, &call("pure", [x])]),
        ("curry", [_], ("uncurry", [f])) | ("uncurry", [_], ("curry", [f])) => f.clone(),
        ("curry", [_], ("const", [x])) => call("const", [&call("const", [x])]),
        ("/=" | "<", [x, y], _) if x == y => call("False", []),
        ("==" | "<=" | "isPrefixOf" | "isSuffixOf" | "isInfixOf", [x, y], _) if x == y => {
            call("True", [])
        }
        ("stripPrefix", [x, y], _) if x == y => call("pure", [&call("[]", [])]),
        ("flip", [f], _)
            if matches!(base_call(f), ("==" | "/=" | "+" | "*" | "max" | "min", [])) =>
        {
            f.clone()
        }
        ("sortOn", [f, x], _) if is(f, "id") || is(f, "pure") => call("sort", [x]),
        ("sortBy", [f, x], _) if is(f, "compare") => call("sort", [x]),
        ("sortBy", [f, x], _) if matches!(base_call(f), ("comparing", [_])) => {
            call("sortOn", [&base_call(f).1[0], x])
        }
        ("nubBy" | "groupBy" | "deleteBy" | "unionBy" | "intersectBy", [f, rest @ ..], _)
            if is(f, "==") =>
        {
            reduce(Expr::Global(Name::built_in(name.trim_end_matches("By"))).apply(rest.to_vec()))
        }
        ("join", [_], ("group", [x])) => x.clone(),
        ("filter" | "takeWhile" | "dropWhile", [p, once], (twice, [q, _]))
            if twice == name && p == q =>
        {
            once.clone()
        }
        ("fmap", [f, _], ("fmap", [g, x])) if is(f, "not") && is(g, "not") => x.clone(),
        ("drop", [n, x], _) if is_number(n, "0") => x.clone(),
        ("replicate", [n, x], _) if is_number(n, "1") => call("pure", [x]),
        ("!!", [list, n], _) if matches!(base_call(list), ("tails", [_])) => {
            call("drop", [n, &base_call(list).1[0]])
        }
        ("!!", [x, n], _) if is_number(n, "0") => call("head", [x]),
        ("catMaybes" | "rights", [_], ("fmap", [f, x])) if is(f, "pure") => x.clone(),
        ("either", [left, right], _) if is(left, "Left") && is(right, "pure") => call("id", []),
        ("either", [left, right, x], _) if is(left, "Left") && is(right, "pure") => x.clone(),
        ("fst", [_], ("partitionEithers", [x])) => call("lefts", [x]),
        ("snd", [_], ("partitionEithers", [x])) => call("rights", [x]),
        ("isNothing", [_], ("listToMaybe", [x])) => call("null", [x]),
        ("flip", [f, x], _) if is(f, "id") => call("&", [x]),
        ("&", [x, f], _) => apply(f, x),
        ("head", [_], ("reverse", [x])) => call("last", [x]),
        ("last", [_], ("reverse", [x])) => call("head", [x]),
        ("head" | "last" | "fromJust", [_], ("fmap", [f, x])) => apply(f, &call(name, [x])),
        ("head" | "last" | "fromJust" | "join", [_], ("pure", [x])) => x.clone(),
        ("fromJust", [_], ("listToMaybe", [x])) => call("head", [x]),
        ("fst", [_], ("swap", [x])) => call("snd", [x]),
        ("snd", [_], ("swap", [x])) => call("fst", [x]),
        ("reverse" | "listToMaybe", [_], ("fmap", [f, x])) => call("fmap", [f, &call(name, [x])]),
        ("fmap", [f, _], ("fmap", [g, x])) => call("fmap", [&call("fmap", [f, g]), x]),
        ("fmap", [f, _], ("pure", [x])) => call("pure", [&apply(f, x)]),
        ("=<<", [f, _], ("pure", [x])) => apply(f, x),
        ("=<<", [f, x], _) if is(f, "pure") => x.clone(),
        ("=<<", [f, x], _) if matches!(base_call(f), ("fmap", [outer, _]) if is(outer, "pure")) => {
            call("fmap", [&base_call(f).1[1], x])
        }
        // The laws above would change the type of a `foldMap`, whose result is any monoid.
        ("=<<" | "foldMap", [f, x], _) => call("join", [&call("fmap", [f, x])]),
        ("mapMaybe", [f, x], _) => call("catMaybes", [&call("fmap", [f, x])]),
        ("traverse", [f, x], _) => call("sequenceA", [&call("fmap", [f, x])]),
        ("fromMaybe", [d, x], _) => call("maybe", [d, &call("id", []), x]),
        ("maybe", [_, f, _], ("pure", [x])) => apply(f, x),
        ("maybe", [d, f, _], ("fmap", [g, x])) => call("maybe", [d, &call("fmap", [f, g]), x]),
        ("maybe", [d, f, x], _) if is(d, "[]") && is(f, "pure") => call("toList", [x]),
        ("<*>", [f, x], _) if matches!(base_call(f), ("pure", [_])) => {
            call("fmap", [&base_call(f).1[0], x])
        }
        ("liftA2", [f, x, y], _) => call("<*>", [&call("fmap", [f, x]), y]),
        (">>=", [x, f], _) => call("=<<", [f, x]),
        ("<&>", [x, f], _) => call("fmap", [f, x]),
        ("forM" | "for", [x, f], _) => call("traverse", [f, x]),
        ("forM_" | "for_", [x, f], _) => call("traverse_", [f, x]),
        ("$>", [x, y], _) => call("<$", [y, x]),
        (">", [x, y], _) => call("<", [y, x]),
        (">=", [x, y], _) => call("<=", [y, x]),
        (":", [x, rest], _) if is(rest, "[]") => call("pure", [x]),
        // The other way round, `Just x <> m` would pass for a detour.
        (":", [x, rest], _) => call("<>", [&call("pure", [x]), rest]),
        ("<>" | "<|>", [x, unit] | [unit, x], _) if is(unit, "[]") => x.clone(),
        ("+" | "-", [x, Expr::Literal(zero)], _) | ("+", [Expr::Literal(zero), x], _)
            if *zero == "0" =>
        {
            x.clone()
        }
        ("*", [x, Expr::Literal(one)] | [Expr::Literal(one), x], _) if *one == "1" => x.clone(),
        ("&&" | "||" | "max" | "min", [x, y], _) if x == y => x.clone(),
        ("==" | "/=" | "+" | "*" | "&&" | "||" | "max" | "min", [x, y], _) if y < x => {
            call(name, [y, x])
        }
        _ => expr,
    }
}

/// Whether a law takes names out of `expr`. Then the search finds the shorter one too.
pub(crate) fn is_roundabout(expr: &Expr, normal: &Expr) -> bool {
    fn size(expr: &Expr) -> usize {
        match (base_call(expr), expr) {
            // `[x]` and `(`f` x)` are written without these.
            ((":", [x, rest]), _) if base_call(rest).0 == "[]" => 1 + size(x),
            (("flip", [f, x]), _) => size(f) + size(x),
            (_, Expr::App(..) | Expr::Section(..)) => expr.parts().into_iter().map(size).sum(),
            _ => 1 + expr.parts().into_iter().map(size).sum::<usize>(),
        }
    }
    // `\x -> f x` is no detour, but another way to write `f`.
    !expr.binds() && !expr.any(&|part| matches!(part, Expr::List(_))) && size(normal) < size(expr)
}

/// Equal for fills that a law makes equal, whatever their variables and guessed literals are.
pub fn normal_form(expr: &Expr) -> Expr {
    Normaliser { bound: Vec::new() }.expr(expr)
}

struct Normaliser {
    /// Variables are renamed to their position here.
    bound: Vec<Symbol>,
}

impl Normaliser {
    fn variable(position: usize) -> Symbol {
        position.to_string().into()
    }

    fn pattern(&mut self, pattern: &Pattern) -> Pattern {
        match pattern {
            Pattern::Constructor(name, parts) => {
                Pattern::Constructor(*name, parts.iter().map(|p| self.pattern(p)).collect())
            }
            Pattern::Literal(_) => pattern.clone(),
            Pattern::Wildcard => self.pattern(&Pattern::Variable("_".into())),
            Pattern::Variable(name) => {
                self.bound.push(*name);
                Pattern::Variable(Self::variable(self.bound.len() - 1))
            }
        }
    }

    fn scoped(&mut self, patterns: &[Pattern], body: &Expr) -> (Vec<Pattern>, Expr) {
        let outer = self.bound.len();
        let scoped =
            (patterns.iter().map(|pattern| self.pattern(pattern)).collect(), self.expr(body));
        self.bound.truncate(outer);
        scoped
    }

    fn expr(&mut self, expr: &Expr) -> Expr {
        match expr {
            Expr::Local(name) => Expr::Local(
                self.bound.iter().rposition(|bound| bound == name).map_or(*name, Self::variable),
            ),
            Expr::Global(_) => match base_call(expr).0 {
                "" => expr.clone(),
                name => Expr::Global(Name::built_in(synonym(name))),
            },
            Expr::App(head, arguments) => {
                // `mempty` is no unit of these, unless it is `[]` or `Nothing`.
                let needs_empty = matches!(base_call(head).0, "<|>" | "mplus" | "max" | "maybe");
                let head = self.expr(head);
                let argument = |it: &Expr| match base_call(it) {
                    ("mempty", []) if needs_empty => call("mempty", []),
                    _ => self.expr(it),
                };
                reduce(head.apply(arguments.iter().map(argument).collect()))
            }
            Expr::Lambda(patterns, body) => {
                let (patterns, body) = self.scoped(patterns, body);
                eta_reduce(patterns, body)
            }
            Expr::Case(subject, arms) => {
                let subject = Box::new(self.expr(subject));
                let arms = arms
                    .iter()
                    .map(|(pattern, body)| self.scoped(std::slice::from_ref(pattern), body));
                Expr::Case(
                    subject,
                    in_any_order(arms.map(|(mut it, body)| (it.remove(0), body)).collect()),
                )
            }
            Expr::Record(name, fields) => {
                Expr::Global(*name).apply(fields.iter().map(|(_, e)| self.expr(e)).collect())
            }
            Expr::Update(record, fields) => Expr::Update(
                Box::new(self.expr(record)),
                fields.iter().map(|(f, e)| (*f, self.expr(e))).collect(),
            ),
            Expr::Section(operator, operand) => {
                call("flip", [&self.expr(operator), &self.expr(operand)])
            }
            Expr::If(parts) => {
                let [choice, yes, no] = parts.each_ref().map(|part| self.expr(part));
                call("bool", [&no, &yes, &choice])
            }
            Expr::Let(pattern, value, body) => {
                self.expr(&Expr::Case(value.clone(), vec![(pattern.clone(), Expr::clone(body))]))
            }
            Expr::Do(statements, last) => self.expr(&unsugared(statements, last, false)),
            Expr::Comprehension(qualifiers, element) => {
                self.expr(&unsugared(qualifiers, &Expr::List(vec![Expr::clone(element)]), true))
            }
            Expr::List(elements) => {
                elements.iter().rfold(call("[]", []), |rest, it| call(":", [&self.expr(it), &rest]))
            }
            Expr::Range { from, then, to } => {
                let name = format!(
                    "enumFrom{}{}",
                    then.as_ref().map_or("", |_| "Then"),
                    to.as_ref().map_or("", |_| "To")
                );
                let bounds = [from].into_iter().chain(then).chain(to).map(|bound| self.expr(bound));
                Expr::Global(Name::built_in(&name)).apply(bounds.collect())
            }
            Expr::Literal(_) | Expr::Slot(_) | Expr::Hole => expr.clone(),
        }
    }
}

/// Alternatives for different constructors can be swapped.
fn in_any_order(mut arms: Vec<(Pattern, Expr)>) -> Vec<(Pattern, Expr)> {
    let is_flat = |pattern: &Pattern| matches!(pattern, Pattern::Constructor(_, parts) if parts.iter().all(|it| matches!(it, Pattern::Variable(_))));
    if arms.iter().all(|(pattern, _)| is_flat(pattern)) {
        arms.sort();
    }
    arms
}

/// Statements as calls of `>>=` and `>>`. A plain one is an action, or with `guards` a condition.
fn unsugared(statements: &[Statement], last: &Expr, guards: bool) -> Expr {
    let named = |name, arguments| Expr::Global(Name::built_in(name)).apply(arguments);
    statements.iter().cloned().rfold(last.clone(), |rest, statement| match statement {
        Statement::Bind(pattern, value) => {
            named(">>=", vec![value, Expr::Lambda(vec![pattern], rest.into())])
        }
        Statement::Let(pattern, value) => Expr::Let(pattern, value.into(), rest.into()),
        Statement::Plain(test) if guards => Expr::If([test, rest, named("[]", Vec::new())].into()),
        Statement::Plain(action) => named(">>", vec![action, rest]),
    })
}

/// `\x -> f x` is `f`, and `\x -> f (g x)` is `f . g`.
fn eta_reduce(mut patterns: Vec<Pattern>, mut body: Expr) -> Expr {
    fn without(body: &Expr, variable: Symbol) -> Option<Expr> {
        if *body == Expr::Local(variable) {
            return Some(call("id", []));
        }
        let Expr::App(head, arguments) = body else { return None };
        let (last, others) = arguments.split_last()?;
        let function = reduce((**head).clone().apply(others.to_vec()));
        let rest = without(last, variable).filter(|_| !function.mentions(variable))?;
        Some(call(".", [&function, &rest]))
    }
    while let Some(&Pattern::Variable(last)) = patterns.last()
        && let Some(shorter) = without(&body, last)
    {
        patterns.pop();
        body = shorter;
    }
    if patterns.is_empty() { body } else { Expr::Lambda(patterns, Box::new(body)) }
}
