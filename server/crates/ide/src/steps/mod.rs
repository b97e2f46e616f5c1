//! Edits that make progress on a hole and leave new ones.

mod alternatives;
mod empty_case;
mod expression;
mod fill_all;
pub(crate) mod new_helper;
pub(crate) mod next_statement;

use std::cmp::Reverse;

use inhabit_render::{Slot, render};
use inhabit_syntax::lexer::{Token, tokens};
use inhabit_syntax::{ParsedModule, TextEdit, apply_edits, line_end, line_start, new_ranges};
use inhabit_types::{
    Binder, Constructor, Definition, Expr, Goal, Hole, Local, MAX_CONSTRUCTORS, MAX_HOLES, Pattern,
    Site, Type,
};

pub use fill_all::fill_all;

/// Steps come after the fills in a menu, so each kind gets only a few places.
const OF_A_KIND: usize = 3;

#[derive(Clone, Debug)]
pub struct Step {
    pub title: String,
    /// In file order.
    pub edits: Vec<TextEdit>,
}

impl Step {
    /// The holes that it leaves in `text`, in file order.
    pub fn holes(&self, text: &str) -> Vec<Slot> {
        let result = apply_edits(text, &self.edits);
        let has_arrow = |code: &str| code.split_whitespace().any(|it| matches!(it, "=" | "->"));
        let is_pattern = |at: usize| {
            !has_arrow(&result[line_start(&result, at)..at])
                && has_arrow(&result[at..line_end(&result, at)])
        };
        let mut holes = Vec::new();
        for (edit, new) in new_ranges(&self.edits).into_iter().enumerate() {
            let code = &result[new.clone()];
            let ranges = tokens(code, false).map(|token| token.span.range());
            let own =
                ranges.filter(|it| &code[it.clone()] == "_" && !is_pattern(new.start + it.start));
            holes.extend(own.map(|range| Slot { edit, range }));
        }
        holes
    }
}

/// `refinements` are applications with holes, best first. GHC accepts each step with
/// `-fdefer-typed-holes`.
pub fn steps(module: &ParsedModule, hole: &Hole, refinements: &[Expr]) -> Vec<Step> {
    let goal = &hole.goal;
    let step = |expr: Expr, title: &dyn Fn(&str) -> String| {
        let rendered = goal.accepts_as_step(&expr).then(|| render(module, hole, &expr))??;
        Some(Step { title: title(&rendered.expr), edits: rendered.edits })
    };
    let titled = |(title, expr): (String, Expr)| step(expr, &|_| title.clone());
    let split_on = |local: &&Local| {
        if goal.has_empty_type(local.name) {
            return empty_case::step(module, hole, local.name);
        }
        let (title, expr) = split(goal, local)?;
        let nested = titled((title, expr.clone()))?;
        Some(Step {
            edits: alternatives::split(module, hole, &expr).unwrap_or(nested.edits),
            ..nested
        })
    };
    let mut steps: Vec<Step> = Vec::new();
    let mut offer = |candidates: &mut dyn Iterator<Item = Step>| {
        let limit = steps.len() + OF_A_KIND;
        while let Some(new) = (steps.len() < limit).then(|| candidates.next()).flatten() {
            if steps.iter().all(|step| step.edits != new.edits) {
                steps.push(new);
            }
        }
    };
    let scrutinees = scrutinees(goal);
    offer(&mut introduce(goal).into_iter().filter_map(titled));
    offer(&mut lambda_case(module, hole).into_iter());
    offer(&mut scrutinees.iter().filter_map(split_on));
    offer(
        &mut scrutinees
            .iter()
            .filter_map(|it| split_and_rebuild(goal, it))
            .take(1)
            .filter_map(titled),
    );
    let constructors = constructors(goal);
    let useful = constructors.iter().filter(|it| it.arity > 0 && !is_text(goal, &goal.ty));
    offer(
        &mut useful
            .filter_map(|it| step(construct(it), &|expr| format!("Use the constructor: {expr}"))),
    );
    offer(
        &mut refinements
            .iter()
            .filter_map(|it| step(it.clone(), &|expr| format!("Refine: {expr}"))),
    );
    steps
}

fn introduce(goal: &Goal) -> Option<(String, Expr)> {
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
    (!patterns.is_empty()).then(|| (title, Expr::Lambda(patterns, Box::new(Expr::Hole))))
}

/// A split of the next argument, in a file that has `\case` already.
fn lambda_case(module: &ParsedModule, hole: &Hole) -> Option<Step> {
    let words = |pair: &[Token]| [0, 1].map(|index| module.word(Some(pair[index].span)));
    module.tokens.windows(2).find(|pair| words(pair) == ["\\", "case"])?;
    let (name, inner) = hole.goal.introduce()?;
    let (_, body) = split(&inner, inner.locals.last()?)?;
    let expr = Expr::Lambda(vec![Pattern::Variable(name)], Box::new(body));
    // As a whole right-hand side, it would become clauses.
    let hole = Hole { site: Site { equation: None, ..hole.site.clone() }, ..hole.clone() };
    let rendered = render(module, &hole, &expr).filter(|_| hole.goal.accepts_as_step(&expr))?;
    Some(Step { title: "Split the argument with \\case".into(), edits: rendered.edits })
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

fn split(goal: &Goal, local: &Local) -> Option<(String, Expr)> {
    let branches =
        goal.split(&Expr::Local(local.name))?.into_iter().map(|(pattern, _)| (pattern, Expr::Hole));
    Some((format!("Split on {}", local.name), case(local, branches.collect())))
}

fn split_and_rebuild(goal: &Goal, local: &Local) -> Option<(String, Expr)> {
    let constructors = constructors(goal);
    let rebuilt = |(pattern, _): (Pattern, Goal)| {
        let Pattern::Constructor(name, _) = &pattern else { return None };
        let same = constructors.iter().find(|constructor| constructor.name == *name)?;
        Some((pattern, Expr::Global(same.name).apply(vec![Expr::Hole; same.arity])))
    };
    let branches =
        goal.split(&Expr::Local(local.name))?.into_iter().map(rebuilt).collect::<Option<_>>()?;
    let title = format!("Split on {}, and return the same constructor in each case", local.name);
    constructors
        .iter()
        .any(|constructor| constructor.arity > 0)
        .then(|| (title, case(local, branches)))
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
