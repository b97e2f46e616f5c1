//! Checks patterns, and assumes what their constructors prove.

use inhabit_syntax::ast::Literal;

use super::Checker;
use crate::term::{Pattern, Variable};
use crate::{Definition, Name, Scheme, Type, ValueKind, lookup};

/// What a match on a constructor gives.
pub(crate) struct Opened {
    pub fields: Vec<Type>,
    /// A value of the scrutinee's type can have this constructor.
    pub possible: bool,
}

impl Checker<'_> {
    pub(super) fn declare_monomorphic(&mut self, variable: Variable) {
        if !self.variables.contains_key(&variable) {
            let ty = self.fresh();
            self.variables.insert(variable, ty);
        }
    }

    pub(super) fn pattern(&mut self, pattern: &Pattern, ty: &Type) {
        match pattern {
            Pattern::Wildcard => {}
            Pattern::As(variable, inner) => {
                match self.variables.get(variable).cloned() {
                    Some(declared) => {
                        let declared = self.instantiate(&declared);
                        self.unify(&declared, ty);
                    }
                    None => _ = self.variables.insert(*variable, ty.clone()),
                }
                self.pattern(inner, ty);
            }
            Pattern::Literal(literal, _) => {
                if *literal != Literal::Character {
                    self.want_class(self.rules.known.eq, ty);
                }
                self.literal(*literal, ty);
            }
            Pattern::Constructor(name, parts) if name.is_built_in("[]") && parts.is_empty() => {
                drop(self.element_of(ty))
            }
            Pattern::Constructor(name, parts) => match self.open(*name, parts.len(), ty) {
                Some(opened) => {
                    self.errors += usize::from(!opened.possible);
                    parts.iter().zip(&opened.fields).for_each(|(part, ty)| self.pattern(part, ty));
                }
                None => self.opaque_pattern(parts, ty),
            },
            Pattern::List(elements) => {
                let element = self.element_of(ty);
                elements.iter().for_each(|pattern| self.pattern(pattern, &element));
            }
            Pattern::View(view, inner) => {
                let result = self.fresh();
                self.check(view, &Type::function(ty.clone(), result.clone()));
                self.pattern(inner, &result);
            }
            Pattern::Typed(inner, as_written) => {
                for var in self.written(as_written).free_variables() {
                    let meta = self.fresh();
                    self.type_variables.push((var, meta));
                }
                let stated = self.written(as_written);
                self.unify(&stated, ty);
                self.pattern(inner, &stated);
            }
            Pattern::Opaque(parts) => self.opaque_pattern(parts, ty),
        }
    }

    fn opaque_pattern(&mut self, parts: &[Pattern], ty: &Type) {
        self.taint(ty);
        parts.iter().for_each(|part| self.pattern(part, &Type::Unknown));
    }

    /// Matches a constructor or a pattern synonym against a value of type `scrutinee`.
    pub fn open(&mut self, constructor: Name, arity: usize, scrutinee: &Type) -> Option<Opened> {
        let scrutinee = self.instantiate(scrutinee);
        let own = self.variables.get(&Variable::Global(constructor)).map(Type::to_scheme);
        let value = self.declarations.value(constructor)?;
        let is_synonym = matches!(value.kind, ValueKind::PatternSynonym { .. });
        let Scheme { mut vars, mut context, mut body } =
            own.unwrap_or_else(|| value.scheme.clone());
        let required = if is_synonym { std::mem::take(&mut context) } else { Vec::new() };
        if let Type::Forall(inner) = body.clone() {
            vars.extend(&inner.vars);
            context.extend(inner.context.iter().cloned());
            body = inner.body.clone();
        }
        let (mut fields, mut result) = (Vec::new(), &body);
        for _ in 0..arity {
            let field;
            (field, result) = result.as_function()?;
            fields.push(field);
        }

        // The variables of the result are the scrutinee's to choose, unless a GADT refines them.
        let (mut bindings, mut equalities) = (Vec::new(), Vec::new());
        let reduced = self.reduce(result);
        let is_data = |name| {
            self.declarations
                .type_declaration(name)
                .is_some_and(|d| matches!(d.definition, Definition::Data { .. }))
        };
        let shape = match reduced.as_constructor() {
            Some((name, arguments)) if !is_synonym && is_data(name) => {
                let metas: Vec<_> = arguments.iter().map(|_| self.fresh()).collect();
                for (argument, meta) in arguments.into_iter().zip(&metas) {
                    match argument {
                        Type::Var(var) if bindings.iter().all(|(bound, _)| bound != var) => {
                            bindings.push((*var, meta.clone()))
                        }
                        _ => equalities.push((meta.clone(), argument)),
                    }
                }
                Type::Con(name).apply(metas)
            }
            _ => {
                bindings.extend(result.free_variables().into_iter().map(|var| (var, self.fresh())));
                result.substitute(&bindings)
            }
        };
        self.unify(&shape, &scrutinee);
        for var in vars {
            if bindings.iter().all(|(bound, _)| *bound != var) {
                let chosen =
                    required.iter().any(|constraint| constraint.free_variables().contains(&var));
                bindings.push((var, if chosen { self.fresh() } else { self.rigid(var) }));
            }
        }
        let refines = !equalities.is_empty()
            || context.iter().any(|c| super::assume::as_equality(c).is_some());
        self.errors +=
            usize::from(self.strict && refines && !self.has("GADTs") && !self.has("TypeFamilies"));
        required.iter().for_each(|constraint| self.want(constraint.substitute(&bindings)));
        let mut possible = true;
        for (actual, refined) in equalities {
            possible &= self.assume_equal(&actual, &refined.substitute(&bindings));
        }
        for given in &context {
            possible &= self.assume(&given.substitute(&bindings));
        }
        Some(Opened {
            fields: fields.into_iter().map(|field| field.substitute(&bindings)).collect(),
            possible,
        })
    }

    /// Whether a `do` block needs `MonadFail` for the pattern. Where in doubt, it does not.
    pub(super) fn can_fail(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Literal(..) | Pattern::List(_) => true,
            Pattern::Constructor(name, parts) => {
                lookup::siblings(self.declarations, *name).len() > 1
                    || parts.iter().any(|part| self.can_fail(part))
            }
            Pattern::As(_, inner) | Pattern::View(_, inner) | Pattern::Typed(inner, _) => {
                self.can_fail(inner)
            }
            Pattern::Wildcard | Pattern::Opaque(_) => false,
        }
    }
}
