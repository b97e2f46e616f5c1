//! Edits that make progress on a hole and leave new ones.

mod fill_all;
mod loops;

use std::cmp::Reverse;

use inhabit_render::{Rendered, render};
use inhabit_syntax::ParsedModule;
use inhabit_types::{
    Binder, Constructor, Definition, Expr, Goal, Hole, Local, MAX_CONSTRUCTORS, MAX_HOLES, Pattern,
    Type,
};

pub use fill_all::fill_all;

/// Steps come after the fills in a menu, so each kind gets only a few places.
const OF_A_KIND: usize = 3;

#[derive(Clone, Debug)]
pub struct Step {
    pub title: String,
    pub rendered: Rendered,
}

/// `refinements` are applications with holes, best first. GHC accepts each step with
/// `-fdefer-typed-holes`.
pub fn steps(module: &ParsedModule, hole: &Hole, refinements: &[Expr]) -> Vec<Step> {
    let goal = &hole.goal;
    let mut steps: Vec<Step> = Vec::new();
    let mut offer = |candidates: &mut dyn Iterator<Item = (Title, Expr)>| {
        let limit = steps.len() + OF_A_KIND;
        for (title, expr) in candidates.filter(|(_, expr)| goal.accepts_as_step(expr)) {
            let new = |rendered: &Rendered| {
                steps.iter().all(|step| step.rendered.edits != rendered.edits)
            };
            if let Some(rendered) = render(module, hole, &expr).filter(new) {
                steps.push(Step { title: title.text(&rendered.expr), rendered });
            }
            if steps.len() == limit {
                break;
            }
        }
    };
    let scrutinees = scrutinees(goal);
    offer(&mut introduce(goal).into_iter());
    offer(&mut scrutinees.iter().filter_map(|local| split(goal, local)));
    offer(&mut scrutinees.iter().filter_map(|local| split_to_like(goal, local)).take(1));
    offer(
        &mut constructors(goal)
            .iter()
            .filter(|c| c.arity > 0 && !is_text(goal, &goal.ty))
            .map(|c| (Title::Constructor, construct(c))),
    );
    offer(&mut refinements.iter().map(|expr| (Title::Refine, expr.clone())));
    steps
}

enum Title {
    Fixed(String),
    Constructor,
    Refine,
}

impl Title {
    fn text(self, expr: &str) -> String {
        match self {
            Title::Fixed(title) => title,
            Title::Constructor => format!("Use the constructor: {expr}"),
            Title::Refine => format!("Refine: {expr}"),
        }
    }
}

fn introduce(goal: &Goal) -> Option<(Title, Expr)> {
    let introduced = std::iter::successors(goal.introduce(), |(_, inner)| inner.introduce());
    // A synonym can make a function of endlessly many arguments.
    let names: Vec<_> = introduced.map(|(name, _)| name).take(u8::MAX.into()).collect();
    let list: Vec<_> = names.iter().map(|name| name.as_str()).collect();
    let title = format!(
        "Introduce the argument{}: {}",
        if names.len() == 1 { "" } else { "s" },
        list.join(" ")
    );
    let patterns: Vec<_> = names.into_iter().map(Pattern::Variable).collect();
    (!patterns.is_empty())
        .then(|| (Title::Fixed(title), Expr::Lambda(patterns, Box::new(Expr::Hole))))
}

/// The locals worth a split, the likeliest first: unused, near, and bound last.
fn scrutinees(goal: &Goal) -> Vec<&Local> {
    let mut locals: Vec<_> = goal.locals.iter().rev().filter(|local| !local.recursive).collect();
    locals.sort_by_key(|local| {
        (
            is_text(goal, &local.scheme.body),
            local.uses > 0,
            Reverse(local.binder != Binder::Wildcard),
            local.distance,
        )
    });
    locals
}

/// People seldom take a string apart, or build one, a character at a time.
fn is_text(goal: &Goal, ty: &Type) -> bool {
    goal.declarations.normalise(ty) == Type::list(Type::Con(goal.context.rules.known.char))
}

fn case(local: &Local, branches: Vec<(Pattern, Expr)>) -> Expr {
    Expr::Case(Box::new(Expr::Local(local.name)), branches)
}

fn split(goal: &Goal, local: &Local) -> Option<(Title, Expr)> {
    let branches =
        goal.split(&Expr::Local(local.name))?.into_iter().map(|(pattern, _)| (pattern, Expr::Hole));
    Some((Title::Fixed(format!("Split on {}", local.name)), case(local, branches.collect())))
}

fn split_to_like(goal: &Goal, local: &Local) -> Option<(Title, Expr)> {
    let constructors = constructors(goal);
    let like = |(pattern, _): (Pattern, Goal)| {
        let Pattern::Constructor(name, _) = &pattern else { return None };
        let like = constructors.iter().find(|constructor| constructor.name == *name)?;
        Some((pattern, Expr::Global(like.name).apply(vec![Expr::Hole; like.arity])))
    };
    let branches =
        goal.split(&Expr::Local(local.name))?.into_iter().map(like).collect::<Option<_>>()?;
    let title = format!("Split on {}, each constructor to its like", local.name);
    constructors
        .iter()
        .any(|constructor| constructor.arity > 0)
        .then(|| (Title::Fixed(title), case(local, branches)))
}

/// The constructors of the goal's type that are in scope.
fn constructors(goal: &Goal) -> Vec<Constructor> {
    let ty = goal.declarations.normalise(&goal.ty);
    let declaration =
        ty.as_constructor().and_then(|(name, _)| goal.declarations.type_declaration(name));
    let Some(Definition::Data { constructors, .. }) = declaration.as_ref().map(|d| &d.definition)
    else {
        return Vec::new();
    };
    let visible = |constructor: &Constructor| Constructor {
        fields: if constructor.fields.iter().all(|&field| goal.has_in_scope(field)) {
            constructor.fields.clone()
        } else {
            Vec::new()
        },
        ..*constructor
    };
    constructors
        .iter()
        .take(MAX_CONSTRUCTORS)
        .filter(|constructor| constructor.arity <= MAX_HOLES && goal.has_in_scope(constructor.name))
        .map(visible)
        .collect()
}

fn construct(constructor: &Constructor) -> Expr {
    match constructor.fields.as_slice() {
        [] | [_] => Expr::Global(constructor.name).apply(vec![Expr::Hole; constructor.arity]),
        fields => Expr::Record(
            constructor.name,
            fields.iter().map(|&field| (field, Expr::Hole)).collect(),
        ),
    }
}
