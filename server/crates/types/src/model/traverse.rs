//! Walks and substitutions over types.

use std::sync::Arc;

use super::{Scheme, Symbol, Type};

impl Type {
    /// Calls `visit` on every part, from left to right.
    pub fn walk(&self, visit: &mut impl FnMut(&Type)) {
        visit(self);
        match self {
            Type::App(function, argument) => {
                function.walk(visit);
                argument.walk(visit);
            }
            Type::Forall(scheme) => scheme.types().for_each(|ty| ty.walk(visit)),
            _ => {}
        }
    }

    pub fn any(&self, test: impl Fn(&Type) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |part| found = found || test(part));
        found
    }

    pub fn has_unknown(&self) -> bool {
        self.any(|part| matches!(part, Type::Unknown))
    }

    /// Adds the metas that `metas` does not have yet.
    pub fn collect_metas(&self, metas: &mut Vec<u32>) {
        self.walk(&mut |part| match part {
            Type::Meta(meta) if !metas.contains(meta) => metas.push(*meta),
            _ => {}
        });
    }

    pub fn metas(&self) -> Vec<u32> {
        let mut metas = Vec::new();
        self.collect_metas(&mut metas);
        metas
    }

    /// In the order of their first occurrence.
    pub fn free_variables(&self) -> Vec<Symbol> {
        fn collect(ty: &Type, bound: &mut Vec<Symbol>, free: &mut Vec<Symbol>) {
            match ty {
                Type::Var(name) if !bound.contains(name) && !free.contains(name) => {
                    free.push(*name)
                }
                Type::App(function, argument) => {
                    collect(function, bound, free);
                    collect(argument, bound, free);
                }
                Type::Forall(scheme) => {
                    bound.extend(&scheme.vars);
                    scheme.types().for_each(|ty| collect(ty, bound, free));
                    bound.truncate(bound.len() - scheme.vars.len());
                }
                _ => {}
            }
        }
        let mut free = Vec::new();
        collect(self, &mut Vec::new(), &mut free);
        free
    }

    /// Replaces the outermost parts for which `replace` answers, without regard to binders.
    pub fn rewrite(&self, replace: &mut impl FnMut(&Type) -> Option<Type>) -> Type {
        replace(self).unwrap_or_else(|| match self {
            Type::App(function, argument) => {
                Type::App(Arc::new(function.rewrite(replace)), Arc::new(argument.rewrite(replace)))
            }
            Type::Forall(scheme) => Type::Forall(Arc::new(scheme.map(|ty| ty.rewrite(replace)))),
            leaf => leaf.clone(),
        })
    }

    /// Replaces free variables. A later binding of a name hides an earlier one.
    pub fn substitute(&self, bindings: &[(Symbol, Type)]) -> Type {
        if bindings.is_empty() {
            return self.clone();
        }
        self.rewrite(&mut |part| match part {
            Type::Var(name) => {
                bindings.iter().rfind(|(var, _)| var == name).map(|(_, ty)| ty.clone())
            }
            Type::Forall(scheme) => Some(Type::Forall(Arc::new(scheme.substitute(bindings)))),
            _ => None,
        })
    }

    /// The outer quantifiers and constraints, if any, and what is under them.
    pub fn to_scheme(&self) -> Scheme {
        match self {
            Type::Forall(scheme) => Scheme::clone(scheme),
            body => Scheme::mono(body.clone()),
        }
    }

    /// Quantifies over the free variables too.
    pub fn generalised(&self) -> Scheme {
        let mut scheme = self.to_scheme();
        scheme.vars.splice(0..0, self.free_variables());
        scheme
    }
}

impl Scheme {
    /// Its constraints and its body.
    pub fn types(&self) -> impl Iterator<Item = &Type> {
        self.context.iter().chain([&self.body])
    }

    pub fn map(&self, mut change: impl FnMut(&Type) -> Type) -> Scheme {
        let context = self.context.iter().map(&mut change).collect();
        Scheme { vars: self.vars.clone(), context, body: change(&self.body) }
    }

    pub fn into_type(self) -> Type {
        match self.vars.is_empty() && self.context.is_empty() {
            true => self.body,
            false => Type::Forall(Arc::new(self)),
        }
    }

    /// Renames its own variables where they would capture one of a replacement.
    fn substitute(&self, outer: &[(Symbol, Type)]) -> Scheme {
        let mut bindings: Vec<_> =
            outer.iter().filter(|(v, _)| !self.vars.contains(v)).cloned().collect();
        let mut taken: Vec<_> = bindings.iter().flat_map(|(_, ty)| ty.free_variables()).collect();
        let mut vars = self.vars.clone();
        for var in &mut vars {
            if taken.contains(var) {
                taken.extend(self.types().flat_map(Type::free_variables));
                let fresh =
                    numbered(var, |name| !taken.contains(&name) && !self.vars.contains(&name));
                bindings.push((*var, Type::Var(fresh)));
                taken.push(fresh);
                *var = fresh;
            }
        }
        Scheme { vars, ..self.map(|ty| ty.substitute(&bindings)) }
    }
}

/// The first of `stem`, `stem1`, `stem2` and so on that is free.
pub(crate) fn numbered(stem: &str, is_free: impl Fn(Symbol) -> bool) -> Symbol {
    let (mut name, mut number) = (Symbol::from(stem), 0);
    while !is_free(name) {
        number += 1;
        name = format!("{stem}{number}").into();
    }
    name
}
