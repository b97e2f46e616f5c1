//! The instances of `deriving` clauses.

use inhabit_syntax::Interrupt;

use super::contexts::with_contexts;
use crate::environment::Environment;
use crate::{Declarations, Definition, Instance, Name, Rules, Type};

/// Superclasses may be cyclic.
const MAX_SUPERCLASSES: usize = 8;

pub(crate) struct Derivation {
    /// Without its last argument.
    pub class: Type,
    pub ty: Type,
    pub fields: Vec<Type>,
    /// The type whose instance it could reuse.
    pub through: Option<Type>,
    /// The clause names its strategy.
    pub stated: bool,
}

/// Adds the derived instances to the module.
pub(crate) fn derive(
    derivations: &[Derivation],
    environment: &mut Environment,
    rules: &Rules,
    interrupt: &Interrupt,
) {
    let (instances, needs): (Vec<_>, Vec<_>) =
        interrupt.within(derivations).filter_map(|d| d.instance(environment)).unzip();
    let instances = with_contexts(instances, &needs, environment, rules, interrupt);
    environment.change_own(|own| own.instances.extend(instances));
}

fn without_arguments(mut ty: &Type, count: usize) -> Option<Type> {
    for _ in 0..count {
        let Type::App(function, _) = ty else { return None };
        ty = function;
    }
    Some(ty.clone())
}

impl Derivation {
    /// The instance without a context, and what has to hold for it.
    fn instance(&self, environment: &Environment) -> Option<(Instance, Vec<Type>)> {
        let class_type = environment.normalise(&self.class);
        let (class, leading) = class_type.as_constructor()?;
        let arity = parameter_arity(environment, class, leading.len(), 0);
        let ty = without_arguments(&self.ty, arity)?;
        let stock = matches!(class.text.as_str(), "Functor" | "Foldable" | "Traversable");
        let through = self.through.as_ref().filter(|_| self.stated || !stock);
        let subjects = match (class.text.as_str(), through) {
            ("Generic" | "Generic1" | "Typeable", _) => Vec::new(),
            (_, Some(through)) if self.stated && self.fields.first() != Some(through) => {
                vec![through.clone()]
            }
            (_, Some(through)) => vec![without_arguments(&environment.normalise(through), arity)?],
            _ if arity == 0 => self.fields.clone(),
            _ => {
                let last = self.ty.spine().1.pop()?;
                let mut containers = Vec::new();
                self.fields.iter().for_each(|field| {
                    containers_of(last, &environment.normalise(field), &mut containers)
                });
                containers
            }
        };
        let variables = ty.free_variables();
        let open = |subject: &Type| {
            subject.any(|part| matches!(part, Type::Var(v) if variables.contains(v)))
        };
        let needs =
            subjects.into_iter().filter(open).map(|subject| class_type.clone().apply([subject]));
        let arguments = leading.iter().copied().cloned().chain([ty]).collect();
        Some((Instance { class, arguments, context: Vec::new(), overlaps: false }, needs.collect()))
    }
}

/// What a derived `fmap` has to map over to reach `element` in `field`.
fn containers_of(element: &Type, field: &Type, containers: &mut Vec<Type>) {
    let Type::App(container, inner) = field else { return };
    if matches!(field.head(), Type::Con(name) if name.module.is_empty()) {
        field.spine().1.into_iter().for_each(|part| containers_of(element, part, containers));
    } else if inner.any(|part| part == element) {
        containers.push(Type::clone(container));
        containers_of(element, inner, containers);
    }
}

/// How many arguments a parameter of a class takes, as its methods and superclasses show.
fn parameter_arity(environment: &Environment, class: Name, position: usize, depth: usize) -> usize {
    let Some(declaration) =
        environment.type_declaration(class).filter(|_| depth < MAX_SUPERCLASSES)
    else {
        return 0;
    };
    let Definition::Class(definition) = &declaration.definition else { return 0 };
    let mut arity = 0;
    for method in definition.methods.iter().filter_map(|&method| environment.value(method)) {
        let parameter =
            method.scheme.context.first().and_then(|own| own.spine().1.get(position).copied());
        method.scheme.body.walk(&mut |part| {
            if Some(part.head()) == parameter {
                arity = arity.max(part.spine().1.len());
            }
        });
    }
    let parameter = declaration.parameters.get(position).copied().map(Type::Var);
    let inherited = definition.superclasses.iter().filter_map(|superclass| {
        let (name, arguments) = superclass.as_constructor()?;
        let position =
            arguments.iter().position(|argument| Some(*argument) == parameter.as_ref())?;
        Some(parameter_arity(environment, name, position, depth + 1))
    });
    if arity > 0 { arity } else { inherited.take(4).max().unwrap_or(0) }
}
