//! An interpreter for a small Prelude, which tells whether two terms do the same.

use std::rc::Rc;

use super::{Call, Typed};

/// No two have one type, so a group of the library is one name. Nothing makes a `Handle`.
pub const PRELUDE: &[Typed<'static>] = &[
    ("id", "a -> a"),
    ("const", "a -> b -> a"),
    ("flip", "(a -> b -> c) -> b -> a -> c"),
    ("(.)", "(b -> c) -> (a -> b) -> a -> c"),
    ("($)", "(a -> b) -> a -> b"),
    ("[]", "[a]"),
    ("(:)", "a -> [a] -> [a]"),
    ("singleton", "a -> [a]"),
    ("Nothing", "Maybe a"),
    ("Just", "a -> Maybe a"),
    ("(,)", "a -> b -> (a, b)"),
    ("fst", "(a, b) -> a"),
    ("snd", "(a, b) -> b"),
    ("uncurry", "(a -> b -> c) -> (a, b) -> c"),
    ("head", "[a] -> a"),
    ("reverse", "[a] -> [a]"),
    ("map", "(a -> b) -> [a] -> [b]"),
    ("zip", "[a] -> [b] -> [(a, b)]"),
    ("foldr", "(a -> b -> b) -> b -> [a] -> b"),
    ("maybe", "b -> (a -> b) -> Maybe a -> b"),
    ("fromJust", "Maybe a -> a"),
    ("listToMaybe", "[a] -> Maybe a"),
    ("catMaybes", "[Maybe a] -> [a]"),
    ("readFrom", "Handle -> a -> Maybe a"),
];

#[derive(Clone)]
pub enum Value {
    Crash,
    /// A value of a rigid type, named for how it was made.
    Opaque(String),
    /// A list, a `Maybe` or a pair.
    Parts(Vec<Value>),
    Function(Rc<dyn Fn(Value) -> Value>),
}

use Value::{Crash, Function, Opaque, Parts};

impl Value {
    fn to(&self, argument: &Value) -> Value {
        if let Function(function) = self { function(argument.clone()) } else { Crash }
    }

    fn with_parts(&self, then: impl FnOnce(&[Value]) -> Value) -> Value {
        if let Parts(parts) = self { then(parts) } else { Crash }
    }

    fn part(&self, index: usize) -> Value {
        self.with_parts(|parts| parts.get(index).cloned().unwrap_or(Crash))
    }

    /// `None` if any part of it crashes.
    pub fn show(&self) -> Option<String> {
        match self {
            Crash => None,
            Opaque(name) => Some(name.clone()),
            Parts(parts) => Some(format!(
                "[{}]",
                parts.iter().map(Value::show).collect::<Option<Vec<_>>>()?.join(",")
            )),
            Function(function) => function(Opaque("argument".into())).show(),
        }
    }
}

fn curried(arity: usize, given: Vec<Value>, body: fn(&[Value]) -> Value) -> Value {
    if given.len() == arity {
        return body(&given);
    }
    Function(Rc::new(move |next| curried(arity, [&given[..], &[next]].concat(), body)))
}

fn primitive(name: &str) -> Value {
    let (arity, body): (usize, fn(&[Value]) -> Value) = match name {
        "id" | "($)" => (1, |v| v[0].clone()),
        "const" => (2, |v| v[0].clone()),
        "flip" => (3, |v| v[0].to(&v[2]).to(&v[1])),
        "(.)" => (3, |v| v[0].to(&v[1].to(&v[2]))),
        "[]" | "Nothing" => (0, |v| Parts(v.to_vec())),
        "singleton" | "Just" => (1, |v| Parts(v.to_vec())),
        "(,)" => (2, |v| Parts(v.to_vec())),
        "(:)" => (2, |v| v[1].with_parts(|rest| Parts([&v[..1], rest].concat()))),
        "fst" | "head" | "fromJust" => (1, |v| v[0].part(0)),
        "snd" => (1, |v| v[0].part(1)),
        "uncurry" => (2, |v| v[0].to(&v[1].part(0)).to(&v[1].part(1))),
        "reverse" => (1, |v| v[0].with_parts(|xs| Parts(xs.iter().rev().cloned().collect()))),
        "map" => (2, |v| v[1].with_parts(|xs| Parts(xs.iter().map(|x| v[0].to(x)).collect()))),
        "zip" => (2, |v| {
            let pair = |(x, y): (&Value, &Value)| Parts(vec![x.clone(), y.clone()]);
            v[0].with_parts(|xs| v[1].with_parts(|ys| Parts(xs.iter().zip(ys).map(pair).collect())))
        }),
        "foldr" => {
            (3, |v| v[2].with_parts(|xs| xs.iter().rfold(v[1].clone(), |z, x| v[0].to(x).to(&z))))
        }
        "maybe" => (3, |v| v[2].with_parts(|m| m.first().map_or(v[0].clone(), |x| v[1].to(x)))),
        "listToMaybe" => (1, |v| v[0].with_parts(|xs| Parts(xs.iter().take(1).cloned().collect()))),
        "catMaybes" => (1, |v| {
            let prepend = |rest: Value, m: &Value| {
                m.with_parts(|m| rest.with_parts(|xs| Parts([m, xs].concat())))
            };
            v[0].with_parts(|ms| ms.iter().rfold(Parts(Vec::new()), prepend))
        }),
        _ => (2, |_| Crash),
    };
    curried(arity, Vec::new(), body)
}

/// The inputs that a goal may have.
pub const INPUTS: &[Typed<'static>] = &[
    ("x", "a"),
    ("y", "b"),
    ("xs", "[a]"),
    ("m", "Maybe a"),
    ("p", "(a, b)"),
    ("ms", "[Maybe b]"),
    ("f", "a -> b"),
    ("fs", "[a -> b]"),
];

/// Terms are run twice: with full containers, and with empty ones.
pub fn evaluate(call: &Call, full: bool) -> Value {
    let opaque = |name: &str| Opaque(name.into());
    let function = |name: &'static str| {
        Function(Rc::new(move |x: Value| {
            x.show().map_or(Crash, |x| Opaque(format!("{name}({x})")))
        }))
    };
    let container = |parts| Parts(if full { parts } else { Vec::new() });
    let head = match call.0 {
        "x" | "y" => opaque(call.0),
        "xs" => container(vec![opaque("x1"), opaque("x2")]),
        "m" => container(vec![opaque("x3")]),
        "p" => Parts(vec![opaque("x4"), opaque("y1")]),
        "ms" => container(vec![Parts(Vec::new()), Parts(vec![opaque("y2")])]),
        "f" => function("f"),
        "fs" => container(vec![function("f1"), function("f2")]),
        name => primitive(name),
    };
    call.1.iter().fold(head, |function, argument| function.to(&evaluate(argument, full)))
}
