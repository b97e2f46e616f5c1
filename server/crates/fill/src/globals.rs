//! The transitions of top-level names.

use std::sync::Arc;

use ecta::{Limits, Stop};
use inhabit_encoding::{Expanded, Signature, Traits};
use inhabit_model::{Choice, Head, Lexicon, Shape, Subject};
use inhabit_types::{
    Access, Constructor, Definition, Global, Goal, Name, Type, TypeDeclaration, ValueKind,
    declaration_of,
};
use rustc_hash::FxHashMap;

use crate::actions::Actions;
use crate::grammar::{Builder, Number};
use crate::{forms, sources};

/// What is noted of a module's names as they are added. [`crate::Vocabulary`] explains its parts.
#[derive(Default)]
pub(crate) struct Catalogue {
    /// Each call, with the types whose actions it can be.
    pub overloaded: Vec<(Number, Vec<Name>)>,
    pub consumers: FxHashMap<Name, Vec<Number>>,
    pub left_out: Vec<usize>,
    pub declarations: FxHashMap<Name, Arc<TypeDeclaration>>,
    pub complete_sets: FxHashMap<Name, Vec<Vec<(Name, usize)>>>,
    pub sources: FxHashMap<Name, Vec<Name>>,
}

impl Catalogue {
    /// Adds each global of `goal` that is `described`.
    pub fn new(
        builder: &mut Builder,
        goal: &Goal,
        described: impl Iterator<Item = Option<Described>>,
        limits: &Limits,
    ) -> Result<Self, Stop> {
        let (mut all, mut actions) = (Self::default(), Actions::new(&*goal.declarations));
        for ((index, global), described) in goal.globals.iter().enumerate().zip(described) {
            limits.check(0)?;
            let Some(described) = described else {
                all.left_out.push(index);
                continue;
            };
            let name = global.value.name;
            match add_global(builder, goal, (global, described), false) {
                Some(signature) => all.note(builder, &mut actions, name, &signature),
                None => all.left_out.push(index),
            }
            if let ValueKind::PatternSynonym { .. } = global.value.kind {
                all.complete_sets.insert(name, complete_sets_of(goal, name));
            }
            if let ValueKind::Constructor { .. } = global.value.kind {
                all.declarations
                    .extend(declaration_of(&*goal.declarations, name).map(|it| (name, it)));
            }
        }
        Ok(all)
    }

    fn note(
        &mut self,
        builder: &Builder,
        actions: &mut Actions,
        name: Name,
        signature: &Signature,
    ) {
        let shape = Shape::Applied(signature.parameters.len() as u8);
        let call = builder.grammar.numbers.get(&Choice { head: Head::Global(name), shape });
        self.overloaded.extend(call.map(|&number| (number, actions.types_of(signature))));
        if let (Some(&call), Type::Var(_)) = (call, signature.result.head()) {
            for (ty, _) in signature.parameters.iter().filter_map(Type::as_constructor) {
                self.consumers.entry(ty).or_default().push(call);
            }
        }
        for ty in sources::given_by(signature) {
            self.sources.entry(ty).or_default().push(name);
        }
    }
}

pub(crate) fn whole_type(signature: &Signature) -> Type {
    let parameters = signature.parameters.iter().cloned();
    parameters.rfold(signature.result.clone(), |to, from| Type::function(from, to))
}

/// What can be worked out about a name before it has transitions.
pub(crate) struct Described {
    expanded: Expanded,
    subject: Subject,
    /// It cannot return, or its type is partly unknown.
    is_useless: bool,
}

impl Described {
    pub fn new(lexicon: &Lexicon, goal: &Goal, global: &Global) -> Self {
        let expanded = Expanded::new(&global.value.scheme, &*goal.declarations);
        let (signature, ty) = (&expanded.normal, whole_type(&expanded.normal));
        let is_useless = Traits::of(signature).diverges || ty.has_unknown();
        let classes: Vec<_> =
            signature.context.iter().filter_map(|it| Some(it.as_constructor()?.0)).collect();
        // They are remembered, so the thread that encodes them finds them ready.
        classes.iter().for_each(|&class| drop(goal.declarations.instances(class)));
        Self { subject: lexicon.subject(global, ty, classes), expanded, is_useless }
    }
}

/// Adds the transitions of a name. A useless one is left out unless the user has asked for it.
pub(crate) fn add_global(
    builder: &mut Builder,
    goal: &Goal,
    (global, Described { expanded, subject, is_useless }): (&Global, Described),
    is_asked_for: bool,
) -> Option<Signature> {
    let (signature, encoded) = builder.typing.encode(expanded)?;
    if is_useless && !is_asked_for {
        return None;
    }
    builder.begin(subject);
    forms::call::add(builder, &signature, &encoded);

    let (name, is_in_scope) =
        (global.value.name, !matches!(global.access, Access::Importable { .. }));
    let declared = |test: &dyn Fn(&[Constructor]) -> bool| {
        let declaration = declaration_of(&*goal.declarations, name);
        declaration.is_some_and(|it| matches!(&it.definition, Definition::Data { constructors, .. } if test(constructors)))
    };
    match global.value.kind {
        // Only a `COMPLETE` pragma says when a match on synonyms can end.
        ValueKind::PatternSynonym { .. }
            if is_in_scope && !complete_sets_of(goal, name).is_empty() =>
        {
            forms::pattern::add_constructor(builder, &signature, &encoded);
        }
        ValueKind::Constructor { .. } if is_in_scope => {
            // A run is read back by the declared numbers of fields, so they have to be the type's.
            let arity = signature.parameters.len();
            if !declared(&|all| all.iter().any(|it| it.name == name && it.arity != arity)) {
                forms::pattern::add_constructor(builder, &signature, &encoded);
            }
            if arity > 0
                && declared(&|all| all.iter().any(|it| it.name == name && it.fields.len() == arity))
            {
                forms::record::add_construction(builder, &signature, &encoded);
            }
        }
        // An update crashes on a value that lacks the field.
        ValueKind::Field { .. }
            if name.projected().is_some()
                || is_in_scope
                    && declared(&|all| all.iter().all(|it| it.fields.contains(&name))) =>
        {
            forms::record::add_field(builder, &signature, &encoded)
        }
        _ => {}
    }
    Some(signature)
}

fn complete_sets_of(goal: &Goal, synonym: Name) -> Vec<Vec<(Name, usize)>> {
    let with_arity = |name| {
        let value = goal.declarations.value(name)?;
        Some((name, value.scheme.body.to_scheme().body.arrows().0.len()))
    };
    let sets = goal.declarations.complete_sets(synonym, goal.context.module).into_iter();
    sets.filter_map(|set| set.into_iter().map(with_arity).collect()).collect()
}
