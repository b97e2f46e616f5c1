//! What a search can ask of a goal.

mod matches;
mod naming;
mod situation;
mod translate;
mod variables;

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use crate::infer::{Checker, Fuel, Wanted};
use crate::{
    Access, Binder, Constructor, Context, Expr, Global, Goal, Head, Local, Name, Origin, Pattern,
    Position, Symbol, Type,
};
pub use matches::Matched;
use naming::Namer;
pub(crate) use situation::{Situation, connected};

/// A larger type is not split: nobody would read the result.
pub const MAX_CONSTRUCTORS: usize = 1000;
/// Of one pattern.
const MAX_VARIABLES: usize = 100;

impl Goal {
    /// Whether GHC would accept `expr` here. [`Expr::Hole`] has any type.
    pub fn accepts(&self, expr: &Expr) -> bool {
        self.checked(expr, true).is_some()
    }

    /// As [`Self::accepts`], but no hole may be needed to settle an ambiguous type.
    pub fn accepts_as_step(&self, expr: &Expr) -> bool {
        self.checked(expr, false).is_some()
    }

    fn checked(&self, expr: &Expr, holes_are_open: bool) -> Option<Checker<'_>> {
        let mut checker = self.checker_for(expr);
        let term = translate::term(self, expr, &mut checker)?;
        checker.check(&term, &self.ty);
        let unconstrained = &self.context.unconstrained;
        let needed = if unconstrained.is_empty() { Vec::new() } else { checker.wanted.clone() };
        checker.solve(0);
        let is_restricted = |wanted: &Wanted| {
            checker.zonk(&wanted.constraint).any(|part| unconstrained.contains(part))
        };
        if !checker.is_faultless() || needed.iter().any(is_restricted) {
            return None;
        }
        let mut open = Vec::new();
        if !checker.wanted.is_empty() {
            let holes = checker.holes.iter().filter(|_| holes_are_open).map(|hole| hole.ty.clone());
            let holes = holes.chain(self.context.further_arguments.iter().cloned());
            for ty in self.context.open_metas.iter().copied().map(Type::Meta).chain(holes) {
                checker.zonk(&ty).collect_metas(&mut open);
            }
            checker.apply_defaults(|meta| open.contains(&meta));
        }
        let can_wait = |wanted: &Wanted| {
            let (_, arguments) = wanted.constraint.spine();
            arguments
                .iter()
                .any(|argument| matches!(argument.head(), Type::Meta(meta) if open.contains(meta)))
        };
        (checker.is_faultless() && checker.wanted.iter().all(can_wait)).then_some(checker)
    }

    /// The type of `expr`, whatever the goal's. Metas in it that the goal does not have are new.
    pub fn infer(&self, expr: &Expr) -> Option<Type> {
        let mut checker = self.checker();
        let ty = self.infer_with(&mut checker, expr)?;
        Some(checker.refined(&ty))
    }

    /// Whether `expr` gives `()` in `x <- _`, where code that is still to come is to use `x`.
    pub fn binds_only_unit(&self, expr: &Expr) -> bool {
        let is_open = |ty: &Type| matches!(ty, Type::Meta(meta) if self.is_open(*meta));
        let gives_unit = |ty: Type| matches!(self.declarations.normalise(&ty), Type::App(_, it) if *it == Type::Con(Name::tuple(0)));
        self.context.position == Position::Bound
            && matches!(&self.ty, Type::App(_, result) if is_open(result))
            && self.infer(expr).is_some_and(gives_unit)
    }

    fn infer_with(&self, checker: &mut Checker, expr: &Expr) -> Option<Type> {
        let term = translate::term(self, expr, checker)?;
        let ty = checker.infer(&term);
        checker.solve(0);
        let hopeless = |wanted: &Wanted| wanted.constraint.metas().is_empty();
        (checker.is_faultless() && !checker.wanted.iter().any(hopeless)).then_some(ty)
    }

    /// The goal of each [`Expr::Hole`] in `expr`, from left to right. They do not know the
    /// variables that `expr` binds.
    pub fn hole_goals(&self, expr: &Expr) -> Option<Vec<Goal>> {
        let mut checker = self.checked(expr, true)?;
        let mut holes = std::mem::take(&mut checker.holes);
        holes.sort_by_key(|hole| hole.number);
        let metas: Vec<_> = holes.iter().map(|hole| checker.zonk(&hole.ty).metas()).collect();
        let mut goals = Vec::new();
        for (index, hole) in holes.into_iter().enumerate() {
            let elsewhere = |meta| {
                metas.iter().enumerate().any(|(other, own)| other != index && own.contains(&meta))
            };
            checker.assumptions = hole.assumptions;
            let is_open = |meta| self.is_open(meta) || elsewhere(meta);
            let situation = Situation::of(&checker, &hole.ty, self.locals.clone(), is_open);
            goals.push(situation.into_goal(
                self.globals.clone(),
                self.declarations.clone(),
                self.part_context(),
            ));
        }
        Some(goals)
    }

    /// The first of the metas that it does not have.
    pub fn unused_meta(&self) -> u32 {
        let locals = self.locals.iter().flat_map(|local| local.scheme.types());
        let types = locals.chain(&self.wanted).chain(&self.givens).chain([&self.ty]);
        types.flat_map(Type::metas).max().map_or(0, |last| last + 1)
    }

    /// Whether something other than the fill can settle the meta.
    fn is_open(&self, meta: u32) -> bool {
        self.context.open_metas.contains(&meta)
            || self.context.further_arguments.iter().any(|ty| ty.metas().contains(&meta))
    }

    fn part_context(&self) -> Context {
        Context {
            position: Position::Argument,
            next_argument: None,
            further_arguments: Vec::new(),
            ..self.context.clone()
        }
    }

    /// The goal of a part of a fill.
    pub fn with_type(&self, ty: Type) -> Goal {
        let mut context = self.part_context();
        // The rest of the fill may settle what this part leaves open.
        self.wanted.iter().for_each(|wanted| wanted.collect_metas(&mut context.open_metas));
        Goal { ty, context, ..self.clone() }
    }

    /// The local that stands for all of the argument at `index`, if it has a name.
    pub fn parameter(&self, index: usize) -> Option<&Local> {
        let whole = Origin { argument: index, depth: 0 };
        self.locals.iter().find(|local| local.origin == Some(whole))
    }

    /// The patterns of the definition's one clause, if the hole is all of its right-hand side.
    pub fn only_clause(&self) -> Option<&[Pattern]> {
        match self.context.around.as_deref()? {
            Expr::Lambda(patterns, body) => (**body == Expr::Hole).then_some(patterns),
            other => (*other == Expr::Hole).then_some(&[]),
        }
    }

    /// Whether the hole is in the definition of the top-level `name`.
    pub fn is_within(&self, name: Name) -> bool {
        self.context.enclosing.iter().any(|outer| outer.function == Head::Global(name))
    }

    /// Binds the first argument of a function, and gives the goal of the lambda's body.
    pub fn introduce(&self) -> Option<(Symbol, Goal)> {
        let mut checker = self.checker();
        let function = checker.skolemise(&self.ty, false);
        let function = checker.reduce(&function);
        let (parameter, result) = function.as_function()?;
        let argument = self.context.next_argument;
        let mut locals = self.outer_locals();
        let origin = argument.map(|argument| Origin { argument, depth: 0 });
        let name = Namer::new(self).argument(parameter);
        locals.push(new_local(name, parameter, Binder::Lambda, origin));
        Some((name, self.inner(&checker, result, locals, argument.map(|argument| argument + 1))))
    }

    /// A branch for each constructor that `scrutinee` can have. `None` if one is not in scope, or if the type
    /// is too large.
    pub fn split(&self, scrutinee: &Expr) -> Option<Vec<(Pattern, Goal)>> {
        let mut checker = self.checker();
        let ty = self.infer_with(&mut checker, scrutinee)?;
        let constructors = checker.constructors_of(&ty)?;
        let can_match = |it: &Constructor| it.arity <= MAX_VARIABLES && self.has_in_scope(it.name);
        if constructors.len() > MAX_CONSTRUCTORS || !constructors.iter().all(can_match) {
            return None;
        }
        let source = self.locals.iter().position(|local| *scrutinee == Expr::Local(local.name));
        let origin = source
            .and_then(|index| self.locals[index].origin)
            .map(|o| Origin { depth: o.depth + 1, ..o });
        let is_ruled_out = |constructor: &Constructor| {
            source.is_some_and(|index| {
                self.context.ruled_out.contains(&(self.locals[index].name, constructor.name))
            })
        };
        let mut branches = Vec::new();
        for constructor in constructors.iter().filter(|constructor| !is_ruled_out(constructor)) {
            let mut checker = self.checker_for(scrutinee);
            let ty = self.infer_with(&mut checker, scrutinee)?;
            let opened = checker
                .open(constructor.name, constructor.arity, &ty)
                .filter(|_| checker.is_faultless())?;
            if !opened.possible {
                continue;
            }
            let mut locals = self.outer_locals();
            source.into_iter().for_each(|index| locals[index].uses += 1);
            let types: Vec<_> = opened.fields.iter().map(|ty| checker.refined(ty)).collect();
            let names = Namer::new(self).fields(constructor, &types, &checker.refined(&ty));
            let bound = names.iter().zip(&types);
            locals.extend(bound.map(|(&name, ty)| new_local(name, ty, Binder::Case, origin)));
            let parts = names.into_iter().map(Pattern::Variable).collect();
            let pattern = Pattern::Constructor(constructor.name, parts);
            branches.push((pattern, self.inner(&checker, &self.ty, locals, None)));
        }
        (!branches.is_empty() || self.context.rules.extensions.has("EmptyCase")).then_some(branches)
    }

    /// That of a local or a global, with its synonyms and without its constraints.
    pub fn declared_type(&self, name: &Expr) -> Option<Type> {
        match *name {
            Expr::Global(name) => Some(self.declarations.value(name)?.scheme.body.clone()),
            Expr::Local(name) => {
                Some(self.locals.iter().find(|it| it.name == name)?.scheme.body.clone())
            }
            _ => None,
        }
    }

    /// Whether a variable around the hole has this name.
    pub fn has_local(&self, name: Symbol) -> bool {
        self.locals.iter().any(|local| local.name == name)
            || self.context.far_locals.contains(&name)
    }

    /// Whether a fill can use the value without a new import.
    pub fn has_in_scope(&self, name: Name) -> bool {
        let is_it =
            |it: &Global| it.value.name == name && !matches!(it.access, Access::Importable { .. });
        name.module.is_empty() || self.globals.iter().any(is_it)
    }

    /// Equal for two goals that have the same fills.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = FxHasher::default();
        let Context {
            module,
            hole,
            enclosing,
            around,
            comment,
            remark,
            position,
            rules,
            open_metas,
            horizons,
            ruled_out,
            far_locals,
            outer_origins,
            inferred_unless,
            unconstrained,
            further_arguments,
            ..
        } = &self.context;
        (&self.ty, &self.wanted, &self.givens, &self.locals, self.declarations.digest())
            .hash(&mut hasher);
        (module, hole, enclosing, position, open_metas, horizons, ruled_out, far_locals)
            .hash(&mut hasher);
        (outer_origins, inferred_unless, unconstrained, further_arguments).hash(&mut hasher);
        (around, comment, remark, &rules.extensions, &rules.defaults).hash(&mut hasher);
        (&self.context.start, &self.context.must_use).hash(&mut hasher);
        self.globals.iter().for_each(|global| (&global.value, global.access).hash(&mut hasher));
        hasher.finish()
    }

    fn checker_for(&self, expr: &Expr) -> Checker<'_> {
        let mut checker = self.checker();
        let unless = self.context.inferred_unless.as_ref();
        checker.is_inferred = unless.is_some_and(|all| !all.iter().any(|&it| expr.mentions(it)));
        checker
    }

    fn checker(&self) -> Checker<'_> {
        let mut checker = Checker::new(&*self.declarations, &self.context.rules);
        checker.strict = true;
        checker.fuel = Fuel::new(Some(&self.context.interrupt));
        let mut metas = 0;
        let locals = self.locals.iter().flat_map(|local| local.scheme.types());
        let own = [&self.ty].into_iter().chain(&self.context.further_arguments);
        for ty in locals.chain(&self.wanted).chain(&self.givens).chain(own) {
            ty.walk(&mut |part| match part {
                Type::Meta(meta) => metas = metas.max(meta + 1),
                Type::Rigid(id, _) => checker.clock = checker.clock.max(*id),
                _ => {}
            });
        }
        checker.reserve(metas, &self.context.horizons);
        checker.assume_closed(&self.givens);
        let wanted = |constraint: &Type| Wanted {
            constraint: constraint.clone(),
            assumptions: checker.assumptions.clone(),
        };
        checker.wanted = self.wanted.iter().map(wanted).collect();
        checker
    }

    /// The locals as they are inside one more binding form.
    fn outer_locals(&self) -> Vec<Local> {
        self.locals
            .iter()
            .map(|local| Local { distance: local.distance + 1, ..local.clone() })
            .collect()
    }

    fn inner(
        &self,
        checker: &Checker,
        ty: &Type,
        locals: Vec<Local>,
        next_argument: Option<usize>,
    ) -> Goal {
        let context = Context { position: Position::Branch, next_argument, ..self.context.clone() };
        let situation = Situation::of(checker, ty, locals, |meta| self.is_open(meta));
        situation.into_goal(self.globals.clone(), self.declarations.clone(), context)
    }
}

fn new_local(name: Symbol, ty: &Type, binder: Binder, origin: Option<Origin>) -> Local {
    Local { name, scheme: ty.to_scheme(), binder, uses: 0, distance: 0, origin, recursive: false }
}
