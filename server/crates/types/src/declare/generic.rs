//! The `Rep` of a type that derives `Generic`.

use crate::environment::Environment;
use crate::{Constructor, Declarations, Definition, FamilyEquation, Instance, Known, Name, Type};

/// Adds an equation for each instance of `Generic` that has none.
pub(crate) fn add_representations(environment: &mut Environment, known: &Known) {
    let own = environment.own().clone();
    let derived = own.instances.iter().filter(|instance| instance.class.in_base() == "Generic");
    let is_new = |new: &FamilyEquation| {
        let same_type = |old: &FamilyEquation| {
            old.arguments.iter().map(Type::head).eq(new.arguments.iter().map(Type::head))
        };
        !own.family_instances.iter().any(|old| old.family == new.family && same_type(old))
    };
    let equations: Vec<_> =
        derived.filter_map(|it| equation(it, environment, known)).filter(is_new).collect();
    if !equations.is_empty() {
        drop(own);
        environment.change_own(|own| own.family_instances.extend(equations));
    }
}

fn equation(
    instance: &Instance,
    environment: &Environment,
    known: &Known,
) -> Option<FamilyEquation> {
    let ty = environment.normalise(instance.arguments.first()?);
    let name = ty.as_constructor()?.0;
    let declaration = environment.type_declaration(name)?;
    let Definition::Data { constructors, newtype } = &declaration.definition else { return None };
    let builder = Builder { home: instance.class, environment, known };
    let sums = constructors.iter().map(|it| builder.constructor(it, &ty));
    let sums: Vec<_> = sums.collect::<Option<_>>()?;
    let about = [Type::string(&name.text), Type::string(&name.module), Type::string("main")];
    let about = builder.named("MetaData").apply(about).apply([builder.flag(*newtype)]);
    Some(FamilyEquation {
        family: Name { text: "Rep".into(), ..instance.class },
        result: builder.node("D", about, builder.balanced(&sums, ":+:", "V1")),
        arguments: vec![ty],
    })
}

/// It does not tell packages, fixities or strictness, on which no instance depends in practice.
struct Builder<'a> {
    /// A name of the module that defines the parts of a `Rep`.
    home: Name,
    environment: &'a Environment,
    known: &'a Known,
}

impl Builder<'_> {
    fn named(&self, text: &str) -> Type {
        Type::Con(Name { text: text.into(), ..self.home })
    }

    fn flag(&self, value: bool) -> Type {
        Type::Con(Name { text: if value { "True" } else { "False" }.into(), ..self.known.bool })
    }

    fn node(&self, tag: &str, about: Type, inside: Type) -> Type {
        self.named("M1").apply([self.named(tag), about, inside])
    }

    fn balanced(&self, parts: &[Type], operator: &str, empty: &str) -> Type {
        match parts {
            [] => self.named(empty),
            [only] => only.clone(),
            _ => {
                let (left, right) = parts.split_at(parts.len() / 2);
                self.named(operator)
                    .apply([left, right].map(|it| self.balanced(it, operator, empty)))
            }
        }
    }

    fn constructor(&self, constructor: &Constructor, ty: &Type) -> Option<Type> {
        let value = self.environment.value(constructor.name)?;
        let (fields, result) = value.scheme.body.arrows();
        let binding = |(own, actual): (&Type, &Type)| match own {
            Type::Var(var) => Some((*var, actual.clone())),
            _ => None,
        };
        let bindings = result.spine().1.into_iter().zip(ty.spine().1).map(binding);
        let bindings: Vec<_> = bindings.collect::<Option<_>>()?;
        let field = |(index, ty): (usize, &Type)| {
            self.field(constructor.fields.get(index), ty.substitute(&bindings))
        };
        let products: Vec<_> = fields.into_iter().enumerate().map(field).collect();
        let about = self.named("MetaCons").apply([
            Type::string(&constructor.name.text),
            self.named("PrefixI"),
            self.flag(!constructor.fields.is_empty()),
        ]);
        Some(self.node("C", about, self.balanced(&products, ":*:", "U1")))
    }

    fn field(&self, label: Option<&Name>, ty: Type) -> Type {
        let label = match label {
            Some(label) => Type::Con(self.known.just).apply([Type::string(&label.text)]),
            None => Type::Con(Name { text: "Nothing".into(), ..self.known.just }),
        };
        let lazy = ["NoSourceUnpackedness", "NoSourceStrictness", "DecidedLazy"];
        let about = self.named("MetaSel").apply([label]).apply(lazy.map(|it| self.named(it)));
        self.node("S", about, self.named("K1").apply([self.named("R"), ty]))
    }
}
