//! A goal as it would be without the instance that its hole is in.

use std::sync::Arc;

use inhabit_types::{
    Declarations, Definition, FamilyEquation, Fixity, Goal, Instance, Name, Type, TypeDeclaration,
    Value,
};

/// Class hierarchies are shallow, unless they are cyclic.
const MOST_SUPERCLASSES: usize = 8;

/// With `subclasses`, the instances that build on the one for `head` go too. The methods `spared`
/// do without it.
pub(super) fn without_instance(
    goal: &Goal,
    head: &Type,
    subclasses: bool,
    spared: &[Name],
) -> Option<Goal> {
    let head = goal.declarations.normalise(head);
    let (class, arguments) = head.as_constructor()?;
    let subjects = arguments.into_iter().map(subject).collect();
    let mut goal = goal.clone();
    goal.givens.retain(|given| *given != head);
    goal.declarations = Arc::new(WithoutInstance {
        all: goal.declarations,
        class,
        subjects,
        subclasses,
        spared: spared.to_vec(),
    });
    Some(goal)
}

fn subject(ty: &Type) -> Option<Name> {
    ty.as_constructor().map(|(name, _)| name)
}

struct WithoutInstance {
    all: Arc<dyn Declarations>,
    class: Name,
    subjects: Vec<Option<Name>>,
    subclasses: bool,
    spared: Vec<Name>,
}

impl WithoutInstance {
    fn builds_on(&self, class: Name, depth: usize) -> bool {
        let declaration = || self.all.type_declaration(class).filter(|_| depth < MOST_SUPERCLASSES);
        class == self.class
            || self.subclasses
                && declaration().is_some_and(|declaration| {
                    let Definition::Class(own) = &declaration.definition else { return false };
                    own.superclasses
                        .iter()
                        .filter_map(subject)
                        .any(|above| self.builds_on(above, depth + 1))
                })
    }

    fn filter(&self, class: Name, instances: Arc<[Instance]>) -> Arc<[Instance]> {
        if !self.builds_on(class, 0) {
            return instances;
        }
        let other = |instance: &&Instance| {
            !instance.arguments.iter().map(subject).eq(self.subjects.iter().copied())
        };
        instances.iter().filter(other).cloned().collect()
    }
}

impl Declarations for WithoutInstance {
    fn value(&self, name: Name) -> Option<Arc<Value>> {
        let mut value = self.all.value(name)?;
        if self.spared.contains(&name) {
            let context = &mut Arc::make_mut(&mut value).scheme.context;
            context.retain(|constraint| subject(constraint) != Some(self.class));
        }
        Some(value)
    }

    fn type_declaration(&self, name: Name) -> Option<Arc<TypeDeclaration>> {
        self.all.type_declaration(name)
    }

    fn fixity(&self, name: Name) -> Fixity {
        self.all.fixity(name)
    }

    fn instances(&self, class: Name) -> Arc<[Instance]> {
        self.filter(class, self.all.instances(class))
    }

    fn instances_for(&self, class: Name, arguments: &[Type]) -> Vec<Arc<[Instance]>> {
        self.all
            .instances_for(class, arguments)
            .into_iter()
            .map(|some| self.filter(class, some))
            .collect()
    }

    fn family_equations(&self, family: Name, arguments: &[Type]) -> Vec<FamilyEquation> {
        self.all.family_equations(family, arguments)
    }

    fn is_stated_nominal(&self, ty: Name, place: usize) -> bool {
        self.all.is_stated_nominal(ty, place)
    }

    fn normalise(&self, ty: &Type) -> Type {
        self.all.normalise(ty)
    }
}
