//! `Coercible`: types that differ only in newtypes whose constructors are in scope.

use super::Checker;
use super::reduce::deeper;
use crate::{Definition, Name, Type, declaration_of};

/// The parameters that have been looked at, each a type and a place.
type Seen = Vec<(Name, usize)>;

impl Checker<'_> {
    /// What would make `class from to` hold. The types are in normal form.
    pub(super) fn coercible(&mut self, class: Name, from: &Type, to: &Type) -> Option<Vec<Type>> {
        let between = |from: &Type, to: &Type| Type::Con(class).apply([from.clone(), to.clone()]);
        let is_given = self.assumptions.givens.iter().any(|it| self.same(it, &between(to, from)));
        if is_given || from == to && !from.has_unknown() {
            return Some(Vec::new());
        } else if let Some(inner) = self.unwrapped(from) {
            return Some(vec![between(&inner, to)]);
        } else if let Some(inner) = self.unwrapped(to) {
            return Some(vec![between(from, &inner)]);
        }
        let ((name, ours), (other, theirs)) = (from.as_constructor()?, to.as_constructor()?);
        if name != other || ours.len() != theirs.len() || self.is_stuck(from) {
            return None;
        }
        let relate = |(place, (a, b)): (usize, (&&Type, &&Type))| match self.is_nominal(
            name,
            place,
            &mut Seen::new(),
        ) {
            true => Type::equality(Type::clone(a), Type::clone(b)),
            false => between(a, b),
        };
        Some(ours.iter().zip(&theirs).enumerate().map(relate).collect())
    }

    /// What a newtype holds, if it may be unwrapped here. One that holds itself never ends.
    fn unwrapped(&self, ty: &Type) -> Option<Type> {
        let constructors = self.constructors_of(ty)?;
        let [only] = &constructors[..] else { return None };
        let home = declaration_of(self.declarations, only.name)?;
        if !matches!(home.definition, Definition::Data { newtype: true, .. })
            || !self.rules.constructors.contains(&only.name)
        {
            return None;
        }
        let constructor = self.declarations.value(only.name)?;
        let (inner, whole) = constructor.scheme.body.as_function()?;
        let bindings = self.instance_of(std::slice::from_ref(whole), std::slice::from_ref(ty))?;
        let is_recursive = self.normalise(inner).any(|part| part == whole.head());
        (!is_recursive).then(|| inner.substitute(&bindings))
    }

    /// Whether a coercion has to leave this argument of `ty` alone. In doubt, it has to.
    fn is_nominal(&self, ty: Name, place: usize, seen: &mut Seen) -> bool {
        if ty.is_built_in("->") || seen.contains(&(ty, place)) {
            return false;
        }
        seen.push((ty, place));
        let Some(declaration) = self.declarations.type_declaration(ty) else { return true };
        let (Definition::Data { constructors, .. }, Some(from_last)) =
            (&declaration.definition, declaration.parameters.len().checked_sub(place + 1))
        else {
            return true;
        };
        // An installed type states its roles, so constructors that the index lacks do not matter.
        let mut known = constructors.iter().filter_map(|it| self.declarations.value(it.name));
        self.declarations.is_stated_nominal(ty, from_last)
            || known.any(|constructor| {
                let (fields, result) = constructor.scheme.body.arrows();
                let indices = result.spine().1;
                let Some(&own @ Type::Var(_)) = indices.get(place) else { return true };
                let mentions = |ty: &Type| ty.any(|part| part == own);
                indices.iter().filter(|index| mentions(index)).count() > 1
                    || constructor.scheme.context.iter().any(mentions)
                    || fields.iter().any(|it| self.is_nominal_in(own, &self.normalise(it), seen))
            })
    }

    fn is_nominal_in(&self, variable: &Type, ty: &Type, seen: &mut Seen) -> bool {
        let mentions = |ty: &Type| ty.any(|part| part == variable || *part == Type::Unknown);
        deeper(|| match ty.spine() {
            (Type::Unknown, _) => true,
            (Type::Forall(scheme), _) => {
                scheme.context.iter().any(mentions)
                    || self.is_nominal_in(variable, &scheme.body, seen)
            }
            (&Type::Con(name), arguments) => arguments.iter().enumerate().any(|(place, it)| {
                mentions(it)
                    && (self.is_nominal(name, place, seen)
                        || self.is_nominal_in(variable, it, seen))
            }),
            (_, arguments) => arguments.into_iter().any(mentions),
        })
    }
}
