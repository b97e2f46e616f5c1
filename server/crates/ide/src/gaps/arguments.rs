//! Searches for `f x y = _` in place of `f = undefined`. Courses leave the arguments out, and the
//! search does much better when they have names.

use inhabit_syntax::Interrupt;
use inhabit_types::{Expr, Goal, Hole, Pattern, Symbol, Type};

use super::draft::for_search;
use super::{Draft, Kind};
use crate::{Analysis, Found};

/// A name for each arrow that the type shows. One inside a synonym gets none.
pub(crate) fn names(goal: &Goal) -> Vec<Symbol> {
    let mut ty = &goal.ty;
    while let Type::Forall(scheme) = ty {
        ty = &scheme.body;
    }
    let introduced = std::iter::successors(goal.introduce(), |(_, inner)| inner.introduce());
    introduced.take(ty.arrows().0.len()).map(|(name, _)| name).collect()
}

/// Not so if its type is a variable that stands nowhere else.
fn can_matter(goal: &Goal, argument: Symbol) -> bool {
    let Some(own @ Type::Rigid(..)) = goal.declared_type(&Expr::Local(argument)) else {
        return true;
    };
    let others = goal.locals.iter().filter(|it| it.name != argument).map(|it| &it.scheme.body);
    others.chain(&goal.givens).chain([&goal.ty]).any(|ty| ty.any(|part| *part == own))
}

/// The stub of a draft or the hole of a query, with more arguments left of its `=`.
pub(crate) struct WithArguments {
    pub analysis: Analysis,
    pub hole: Hole,
    names: Vec<Symbol>,
}

impl WithArguments {
    /// `None` unless the stub is a function, and all that its only equation gives.
    pub fn new(draft: &Draft, interrupt: &Interrupt) -> Option<Self> {
        (draft.gap.kind == Kind::Stub).then_some(())?;
        Self::of_body(&draft.analysis, &draft.holes[0], interrupt)
    }

    /// For the hole of a query, whose fills have to use every argument that can matter.
    pub fn of_query(analysis: &Analysis, hole: &Hole, interrupt: &Interrupt) -> Option<Self> {
        let mut body = Self::of_body(analysis, hole, interrupt)?;
        let goal = &mut body.hole.goal;
        goal.context.must_use =
            body.names.iter().copied().filter(|&it| can_matter(goal, it)).collect();
        Some(body)
    }

    /// Whether a query has an argument that none of its fills has to use.
    pub fn has_idle_argument(&self) -> bool {
        self.hole.goal.context.must_use.len() < self.names.len()
    }

    fn of_body(analysis: &Analysis, stub: &Hole, interrupt: &Interrupt) -> Option<Self> {
        let (module, equation) =
            (&analysis.parsed, stub.site.equation.as_ref().filter(|it| it.only)?);
        let names = names(&stub.goal);
        if names.is_empty() || equation.patterns.first().is_some_and(|it| *it < equation.name) {
            return None;
        }
        let end = module.token_before(module.token_before(stub.span.start)?.start)?.end;
        let new_text: String = names.iter().flat_map(|name| [" ", name.as_str()]).collect();
        let (analysis, start) = analysis.with_insertion((end, new_text), stub, interrupt)?;
        let analysis = for_search(analysis);
        let hole = analysis.hole_at(start)?.clone();
        Some(Self { analysis, hole, names })
    }

    /// What was found for the body, as functions that fit the `goal` of the stub itself.
    pub fn functions(&self, mut found: Found, goal: &Goal) -> Found {
        found.terms.retain_mut(|term| {
            let parameters = self.names.iter().copied().map(Pattern::Variable).collect();
            let lambda = Expr::Lambda(parameters, Box::new(term.expr.clone()));
            let mut forms = self
                .point_free(&term.expr)
                .or_else(|| self.identity(&term.expr, goal))
                .into_iter()
                .chain([lambda]);
            forms.find(|form| goal.accepts(form)).map(|form| term.expr = form).is_some()
        });
        found
    }

    /// `id`, for a body that is the only argument.
    fn identity(&self, body: &Expr, goal: &Goal) -> Option<Expr> {
        matches!(self.names[..], [only] if *body == Expr::Local(only)).then_some(())?;
        let mut names = goal.globals.iter().map(|global| global.value.name);
        names.find(|name| name.in_base() == "id").map(Expr::Global)
    }

    /// `foldr f z` for `foldr f z xs`.
    fn point_free(&self, body: &Expr) -> Option<Expr> {
        let (head, arguments) = body.spine();
        let (kept, last) = arguments.split_at(arguments.len().checked_sub(self.names.len())?);
        let function = head.clone().apply(kept.to_vec());
        let is_passed = |(name, last): (&Symbol, &Expr)| {
            *last == Expr::Local(*name) && !function.mentions(*name)
        };
        self.names.iter().zip(last).all(is_passed).then_some(function)
    }
}
