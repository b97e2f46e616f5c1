//! `user.name`, for fields that have no selector function to stand for them.

use crate::{Binder, Goal, Local, Scheme, Type, lookup};

impl Goal {
    /// Adds a local called `user.name` for each such field of each local record.
    pub(crate) fn with_projections(mut self, in_scope: impl Fn(crate::Name) -> bool) -> Self {
        let mut projections = Vec::new();
        for (index, record) in self.locals.iter().enumerate() {
            let ty = self.declarations.normalise(&record.scheme.body);
            let constructors = ty
                .as_constructor()
                .and_then(|(name, _)| lookup::constructors(&*self.declarations, name));
            let (Some([constructor]), true) =
                (constructors.as_deref(), record.scheme.vars.is_empty())
            else {
                continue;
            };
            let mut checker = self.checker();
            let Some(opened) = checker.open(constructor.name, constructor.arity, &ty) else {
                continue;
            };
            for (&field, field_type) in constructor.fields.iter().zip(&opened.fields) {
                let field_type = checker.refined(field_type);
                let has_selector = self
                    .declarations
                    .value(field)
                    .is_some_and(|it| it.scheme.body != Type::Unknown);
                let is_hidden = |part: &Type| match part {
                    Type::Rigid(..) | Type::Meta(_) => !ty.any(|own| own == part),
                    _ => matches!(part, Type::Forall(_) | Type::Unknown),
                };
                if !has_selector && in_scope(field) && !field_type.any(is_hidden) {
                    let name = format!("{}.{}", record.name, field.text).into();
                    let scheme = Scheme::mono(field_type);
                    projections.push((
                        index,
                        Local {
                            name,
                            scheme,
                            binder: Binder::Wildcard,
                            uses: 0,
                            origin: None,
                            ..record.clone()
                        },
                    ));
                }
            }
        }
        for (index, projection) in projections {
            // An edit has to keep the record's name, and a fill need not use it otherwise.
            self.locals[index].uses += 1;
            self.locals.push(projection);
        }
        self
    }
}
