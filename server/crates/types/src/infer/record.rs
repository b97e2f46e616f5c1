//! Record construction and update.

use super::Checker;
use crate::term::Term;
use crate::{Constructor, Name, Symbol, Type, lookup};

impl Checker<'_> {
    /// The fields and the result of a fresh instance of a constructor.
    pub(super) fn constructor_type(
        &mut self,
        constructor: Name,
        arity: usize,
    ) -> Option<(Vec<Type>, Type)> {
        let scheme = self.declarations.value(constructor)?.scheme.clone();
        let mut result = self.instantiate(&scheme.into_type());
        let mut fields = Vec::new();
        for _ in 0..arity {
            let (field, rest) = self.arrow(&result);
            fields.push(field);
            result = rest;
        }
        Some((fields, result))
    }

    pub(super) fn construction(&mut self, name: Name, values: &[(Symbol, Term)], expected: &Type) {
        let constructor = lookup::constructor(self.declarations, name);
        let typed =
            constructor.and_then(|c| Some((self.constructor_type(name, c.arity)?, c.fields)));
        let Some(((types, result), fields)) = typed else {
            return self.opaque(values.iter().map(|(_, value)| value), expected);
        };
        self.errors += usize::from(self.strict && values.len() != types.len());
        self.unify(&result, expected);
        for (label, value) in values {
            let ty = fields.iter().zip(&types).find(|(field, _)| field.text == *label);
            self.check(value, ty.map_or(&Type::Unknown, |(_, ty)| ty));
        }
    }

    pub(super) fn update(&mut self, record: &Term, values: &[(Name, Term)], expected: &Type) {
        let has_all = |c: &Constructor| values.iter().all(|(field, _)| c.fields.contains(field));
        let mut candidates =
            values.iter().flat_map(|(field, _)| lookup::siblings(self.declarations, *field));
        let found =
            candidates.find(has_all).and_then(|c| Some((self.declarations.value(c.name)?, c)));
        let untyped = |(field, _): &(Name, Term)| {
            self.declarations.value(*field).is_none_or(|v| v.scheme.body == Type::Unknown)
        };
        let Some((value, constructor)) =
            found.filter(|_| !self.has("FieldSelectors") || !values.iter().any(untyped))
        else {
            return self.opaque(values.iter().map(|(_, value)| value).chain([record]), expected);
        };
        let (types, result) = value.scheme.body.arrows();
        let (mut changing, mut fixed) = (Vec::new(), Vec::new());
        for (field, ty) in constructor.fields.iter().zip(&types) {
            let updated = values.iter().any(|(name, _)| name == field);
            if updated { &mut changing } else { &mut fixed }.extend(ty.free_variables());
        }
        let before: Vec<_> = value.scheme.vars.iter().map(|&var| (var, self.fresh())).collect();
        let mut after = before.clone();
        for (var, ty) in &mut after {
            if changing.contains(var) && !fixed.contains(var) {
                *ty = self.fresh();
            }
        }
        self.unify(&result.substitute(&after), expected);
        self.check(record, &result.substitute(&before));
        for (name, value) in values {
            let ty = constructor.fields.iter().zip(&types).find(|(field, _)| *field == name);
            self.check(value, &ty.map_or(Type::Unknown, |(_, ty)| ty.substitute(&after)));
        }
    }
}
