//! Gives the holes of a module their goals, which share what the module has in scope.

use std::sync::Arc;

use inhabit_syntax::ParsedModule;
use rustc_hash::{FxHashMap, FxHashSet};

use super::globals::{self, Staged};
use super::inference::InferredHole;
use super::{Hole, Importable, comments, notation};
use crate::environment::Environment;
use crate::resolve::Resolved;
use crate::{Context, Export, Name, Place, Position, Rules, Scope, Symbol, Written};

pub(super) struct Goals<'a> {
    pub module: &'a ParsedModule,
    pub environment: Arc<Environment>,
    pub scope: Arc<Scope>,
    pub rules: Arc<Rules>,
    pub written: Arc<[Written]>,
    globals: Staged<'a>,
    importable: Arc<FxHashMap<Name, Importable>>,
    /// What the contexts of all holes have in common.
    shared: Context,
}

impl<'a> Goals<'a> {
    pub fn new(
        module: &'a ParsedModule,
        (environment, scope, rules): (Environment, Scope, Rules),
        resolved: &Resolved,
        holes: &[InferredHole],
        importable: &[Symbol],
        spliced: &[Export],
    ) -> Self {
        let (mut globals, importable) =
            globals::collect(&scope, &environment, importable, &module.extensions);
        let mut reachable = FxHashSet::default();
        let of_holes = holes.iter().flat_map(|hole| hole.situation.types());
        for ty in environment.own().values.iter().flat_map(|it| it.scheme.types()).chain(of_holes) {
            globals::reach(ty, &environment, &mut reachable);
        }
        globals.extend(notation::globals(&scope, &environment, &rules, &reachable));
        for ty in globals.iter().flat_map(|global| global.value.scheme.types()) {
            globals::reach(ty, &environment, &mut reachable);
        }
        environment.reach(reachable.into_iter().map(|name| name.module).collect());

        let stubs = resolved.holes.iter().filter_map(|hole| match &hole.enclosing[..] {
            [only] if hole.position == Position::Body && only.instance.is_none() => {
                Some(only.function)
            }
            _ => None,
        });
        let (rules, written) = (Arc::new(rules), resolved.written.clone());
        let shared = Context {
            module: module.name,
            mentions: resolved.mentions.as_slice().into(),
            stubs: stubs.collect(),
            rules: rules.clone(),
            written: written.clone(),
            ..Context::default()
        };
        Self {
            module,
            environment: Arc::new(environment),
            scope: Arc::new(scope),
            rules,
            written,
            globals: Staged::new(module, globals, spliced),
            importable: Arc::new(importable),
            shared,
        }
    }

    pub fn hole(&mut self, resolved: &Resolved, typed: InferredHole) -> Hole {
        let hole = &resolved.holes[typed.number];
        let own = &resolved.written[hole.definition];
        let remark = (hole.site.anchor != own.start).then_some(hole.site.anchor);
        let context = Context {
            hole: hole.name,
            enclosing: hole.enclosing.clone(),
            position: hole.position,
            is_operand: matches!(hole.site.place, Place::LeftOf(_) | Place::RightOf { .. }),
            definition: self.written.partition_point(|other| other.start < own.start),
            around: hole.around.clone(),
            comment: comments::of_definition(self.module, own.name, own.start).into(),
            remark: remark.map(|at| comments::around(self.module, at)).unwrap_or_default().into(),
            next_argument: hole.next_argument,
            ruled_out: hole.ruled_out.clone(),
            far_locals: hole.far_locals.iter().copied().chain(typed.barred).collect(),
            outer_origins: hole.outer_origins.clone(),
            inferred_unless: typed.inferred_unless,
            ..self.shared.clone()
        };
        let globals = self.globals.at(hole.span);
        let goal = typed.situation.into_goal(globals, self.environment.clone(), context);
        Hole {
            name: hole.name,
            span: hole.span,
            goal,
            site: hole.site.clone(),
            scope: self.scope.clone(),
            importable: self.importable.clone(),
            errors: typed.errors,
        }
    }
}
