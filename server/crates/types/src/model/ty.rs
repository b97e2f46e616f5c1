//! Types. A class constraint is a type too: `Eq a` is `App(Con(Eq), a)`.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Name, Symbol};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Type {
    Con(Name),
    /// Application is curried, also for arrows, so that `m a` can meet `Either e a` and `r -> a`.
    App(Arc<Type>, Arc<Type>),
    /// Bound by an enclosing scheme or declaration.
    Var(Symbol),
    /// A variable of a signature or an existential, seen from inside: equal only to itself.
    Rigid(u32, Symbol),
    /// A type that inference has not settled. A fill may choose it.
    Meta(u32),
    Forall(Arc<Scheme>),
    /// A type-level number or string, as written.
    Literal(Symbol),
    /// What could not be understood. No fill may rely on it.
    Unknown,
}

/// `forall vars. context => body`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Scheme {
    pub vars: Vec<Symbol>,
    pub context: Vec<Type>,
    pub body: Type,
}

impl Scheme {
    pub fn mono(body: Type) -> Self {
        Self { vars: Vec::new(), context: Vec::new(), body }
    }
}

impl Type {
    pub fn apply(self, arguments: impl IntoIterator<Item = Type>) -> Type {
        arguments.into_iter().fold(self, |f, x| Type::App(Arc::new(f), Arc::new(x)))
    }

    pub fn function(from: Type, to: Type) -> Type {
        Type::Con(Name::built_in("->")).apply([from, to])
    }

    /// The head of an application, and its arguments in order.
    pub fn spine(&self) -> (&Type, Vec<&Type>) {
        let (mut head, mut arguments) = (self, Vec::new());
        while let Type::App(function, argument) = head {
            arguments.push(&**argument);
            head = function;
        }
        arguments.reverse();
        (head, arguments)
    }

    pub fn as_function(&self) -> Option<(&Type, &Type)> {
        let Type::App(partial, to) = self else { return None };
        let Type::App(head, from) = &**partial else { return None };
        matches!(**head, Type::Con(name) if name.is_built_in("->")).then_some((from, to))
    }
}
