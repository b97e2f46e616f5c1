//! Which matches on the locals can succeed at all.

use crate::infer::Checker;
use crate::{Expr, Goal, Pattern, Symbol, Type, lookup};

impl Goal {
    /// Whether the types allow values of these locals that match all the patterns at once.
    pub fn can_match(&self, matches: &[(Symbol, &Pattern)]) -> bool {
        let mut checker = self.checker();
        matches.iter().all(|(local, pattern)| {
            let ty = self.locals.iter().find(|it| it.name == *local).map(|it| &it.scheme.body);
            self.is_inhabited(&mut checker, pattern, ty.unwrap_or(&Type::Unknown))
        })
    }

    /// Whether the local has a data type with no constructors, such as `Void`.
    pub fn has_empty_type(&self, local: Symbol) -> bool {
        let mut checker = self.checker();
        let ty = self.infer_with(&mut checker, &Expr::Local(local));
        ty.is_some_and(|ty| !self.is_inhabited(&mut checker, &Pattern::Wildcard, &ty))
    }

    fn is_inhabited(&self, checker: &mut Checker, pattern: &Pattern, ty: &Type) -> bool {
        let Pattern::Constructor(name, parts) = pattern else {
            let Type::Con(name) = *checker.reduce(ty).head() else { return true };
            return lookup::constructors(&*self.declarations, name).is_none_or(|it| !it.is_empty());
        };
        checker.open(*name, parts.len(), ty).is_none_or(|opened| {
            let mut fields = parts.iter().zip(&opened.fields);
            opened.possible && fields.all(|(part, ty)| self.is_inhabited(checker, part, ty))
        })
    }
}
