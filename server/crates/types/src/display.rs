//! Types as Haskell source, without qualifiers.

use std::fmt::{Display, Formatter, Result};

use inhabit_syntax::lexer::is_operator;

use crate::{Scheme, Type};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Top,
    LeftOfArrow,
    Operand,
    Argument,
}

struct At<'a>(Level, &'a Type);

fn commas<'a>(types: impl IntoIterator<Item = &'a Type>) -> String {
    types.into_iter().map(Type::to_string).collect::<Vec<_>>().join(", ")
}

impl Display for At<'_> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let At(level, ty) = *self;
        let (head, arguments) = ty.spine();
        let name = if let Type::Con(name) = head { name.text.as_str() } else { "" };
        match (name, arguments.as_slice()) {
            ("[]", [element]) => write!(f, "[{element}]"),
            (_, [_, _, ..]) if name.starts_with("(,") && name.len() == arguments.len() + 1 => {
                write!(f, "({})", commas(arguments))
            }
            ("->", [from, to]) if level == Level::Top => {
                write!(f, "{} -> {to}", At(Level::LeftOfArrow, from))
            }
            (_, [left, right]) if is_operator(name) => match name != "->" && level < Level::Operand
            {
                true => {
                    write!(f, "{} {name} {}", At(Level::Operand, left), At(Level::Operand, right))
                }
                false => write!(f, "({ty})"),
            },
            (_, [_, ..]) if level == Level::Argument => write!(f, "({ty})"),
            (_, [_, ..]) => {
                write!(f, "{}", At(Level::Argument, head))?;
                arguments
                    .iter()
                    .try_for_each(|argument| write!(f, " {}", At(Level::Argument, argument)))
            }
            _ => match head {
                Type::Var(name) | Type::Rigid(_, name) | Type::Literal(name) => f.write_str(name),
                Type::Meta(meta) => write!(f, "t{meta}"),
                Type::Forall(_) if level > Level::Top => write!(f, "({ty})"),
                Type::Forall(scheme) if scheme.vars.is_empty() => write!(f, "{scheme}"),
                Type::Forall(scheme) => {
                    let vars: Vec<_> = scheme.vars.iter().map(|var| var.as_str()).collect();
                    write!(f, "forall {}. {scheme}", vars.join(" "))
                }
                Type::Unknown => f.write_str("?"),
                _ if is_operator(name) && name != "*" => write!(f, "({name})"),
                _ => f.write_str(name),
            },
        }
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter) -> Result {
        At(Level::Top, self).fmt(f)
    }
}

/// The outer `forall` is left implicit.
impl Display for Scheme {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self.context.as_slice() {
            [] => {}
            [one] => write!(f, "{} => ", At(Level::LeftOfArrow, one))?,
            several => write!(f, "({}) => ", commas(several))?,
        }
        self.body.fmt(f)
    }
}
