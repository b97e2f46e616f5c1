//! What in a module may run the definition that holds the hole.

use inhabit_types::{Definition, Expr, Goal, Name, Symbol, Type, Written};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(super) struct Callers {
    pub definitions: FxHashSet<Symbol>,
    /// The heads of the instances that have such a method.
    pub instances: Vec<Type>,
}

/// The globals that a definition mentions.
fn mentioned(written: &Written) -> Vec<Name> {
    let mut names = Vec::new();
    written.body.walk(&mut |part| {
        names.extend(if let Expr::Global(name) = part { Some(*name) } else { None })
    });
    names
}

impl Callers {
    /// Those of the top-level function `own`.
    pub fn of(goal: &Goal, own: Symbol) -> Self {
        let context = &goal.context;
        let mut users = FxHashMap::<Symbol, Vec<&Written>>::default();
        for written in context.written.iter() {
            for name in mentioned(written).into_iter().filter(|name| name.module == context.module)
            {
                users.entry(name.text).or_default().push(written);
            }
        }
        let (mut callers, mut waiting) = (Self::default(), users.remove(&own).unwrap_or_default());
        while let Some(written) = waiting.pop() {
            match &written.instance {
                None if callers.definitions.insert(written.name) => {
                    waiting.extend(users.remove(&written.name).into_iter().flatten())
                }
                Some(head) if !callers.instances.contains(head) => {
                    callers.instances.push(head.clone());
                    waiting.extend(
                        context.written.iter().filter(|other| builds_on(goal, other, head)),
                    );
                }
                _ => {}
            }
        }
        callers
    }
}

/// Whether `written` is a method for the type of the instance `head`, and is defined through that
/// instance's class, as `fmap = liftM` is through `Monad`.
fn builds_on(goal: &Goal, written: &Written, head: &Type) -> bool {
    let subjects =
        |head: &Type| head.spine().1.into_iter().map(|ty| ty.head().clone()).collect::<Vec<_>>();
    let Some((class, _)) = head.as_constructor() else { return false };
    let needs_class = |name: Name| {
        let value = goal.declarations.value(name);
        value.is_some_and(|value| {
            value.scheme.context.iter().any(|it| is_or_extends(goal, it, class, 0))
        })
    };
    written.instance.as_ref().is_some_and(|own| subjects(own) == subjects(head))
        && mentioned(written).into_iter().any(needs_class)
}

/// Class hierarchies are shallow, unless they are cyclic.
const MOST_SUPERCLASSES: usize = 8;

fn is_or_extends(goal: &Goal, constraint: &Type, class: Name, depth: usize) -> bool {
    let Some((own, _)) = constraint.as_constructor().filter(|_| depth < MOST_SUPERCLASSES) else {
        return false;
    };
    own == class
        || goal.declarations.type_declaration(own).is_some_and(|declaration| {
            matches!(&declaration.definition, Definition::Class(own)
                if own.superclasses.iter().any(|above| is_or_extends(goal, above, class, depth + 1)))
        })
}
