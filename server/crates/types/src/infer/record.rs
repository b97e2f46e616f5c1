//! Record construction and update.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::term::Term;
use crate::{Constructor, Name, Symbol, Type, ValueKind, lookup};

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
        let types: FxHashMap<_, _> = fields.iter().map(|field| field.text).zip(types).collect();
        for (label, value) in values {
            self.check(value, types.get(label).unwrap_or(&Type::Unknown));
        }
    }

    /// A constructor with all the fields. Where their names are ambiguous, the types at hand decide.
    fn updated_constructor(
        &self,
        record: &Term,
        values: &[(Name, Term)],
        expected: &Type,
    ) -> Option<Constructor> {
        let is_selector = |field| {
            self.declarations.value(field).is_some_and(|value| {
                matches!(value.kind, ValueKind::Field { .. }) && value.scheme.body != Type::Unknown
            })
        };
        let candidates = if let Some(constructor) = values.first()?.0.projected() {
            lookup::siblings(self.declarations, constructor)
        } else if values.iter().all(|(field, _)| is_selector(*field)) {
            lookup::siblings(self.declarations, values.first()?.0)
        } else {
            let variable = if let Term::Variable(variable) = record {
                self.variables.get(variable)
            } else {
                None
            };
            let of_type = |ty| self.constructors_of(ty);
            variable.into_iter().chain([expected]).find_map(of_type).filter(|_| !self.strict)?
        };
        let has = |constructor: &Constructor, field: &Name| {
            constructor.fields.iter().any(|own| own.text == field.text)
        };
        candidates
            .into_iter()
            .find(|constructor| values.iter().all(|(field, _)| has(constructor, field)))
    }

    pub(super) fn update(&mut self, record: &Term, values: &[(Name, Term)], expected: &Type) {
        let found = self.updated_constructor(record, values, expected);
        let Some((value, constructor)) =
            found.and_then(|c| Some((self.declarations.value(c.name)?, c)))
        else {
            return self.opaque(values.iter().map(|(_, value)| value).chain([record]), expected);
        };
        let (types, result) = value.scheme.body.arrows();
        let (mut changing, mut fixed) = (Vec::new(), Vec::new());
        for (field, ty) in constructor.fields.iter().zip(&types) {
            let updated = values.iter().any(|(name, _)| name.text == field.text);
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
            let ty =
                constructor.fields.iter().zip(&types).find(|(field, _)| field.text == name.text);
            self.check(value, &ty.map_or(Type::Unknown, |(_, ty)| ty.substitute(&after)));
        }
    }
}
