//! Terms that come from outside the search: which may be fills, and where they rank among its own.

use inhabit_eval::Trials;
use inhabit_types::{Expr, Goal, Name, Pattern, Statement, Symbol, Type, Value, unnamed};

use crate::filters::laws::normal_form;
use crate::filters::{Filters, is_banned};
use crate::pool::are_alike;
use crate::waste::ignores_named_argument;
use crate::{Candidate, Sketch};

/// How many times as likely a fill of the search becomes when all drafts agree with it.
const AGREEMENT: f32 = 12.0;
/// The odds of such a draft against all other fills that the search has not listed.
const NOVELTY: f32 = 1.0;
/// The share of its vote that a whole body keeps if it ignores an argument.
const WASTEFUL: f32 = 0.1;

/// `expr` as a fill, if it passes all that a term of the search has to.
pub fn admit(goal: &Goal, mut expr: Expr) -> Option<Expr> {
    Renamer::default().expr(&mut expr);
    let used = expr.clone();
    let expr = expr.transform(&mut |mut part| {
        part.patterns_mut().into_iter().for_each(|it| blank_unused(it, &used));
        part
    });
    let may_use = |name: Name| {
        let is_it = |value: &Value| value.name == name && !is_banned(value) && can_return(value);
        name.module.is_empty()
            || name.is_label()
            || name.projected().is_some()
            || goal.globals.iter().any(|it| is_it(&it.value))
    };
    let is_foreign = |part: &Expr| match part {
        Expr::Global(name) | Expr::Record(name, _) => !may_use(*name),
        Expr::Case(_, arms) if arms.is_empty() => true,
        _ => part.patterns().into_iter().any(has_unknown_constructor),
    };
    let is_fill = !expr.any(&is_foreign)
        && Sketch::of_hole(goal).is_met_by(&expr)
        && Filters::new(goal).is_sound(&expr);
    is_fill.then(|| goal.name_variables(expr))
}

/// Not so for `undefined` and `error`, whose result is of any type that is asked for.
fn can_return(value: &Value) -> bool {
    let result = value.scheme.body.arrows().1;
    let mut mentions = 0;
    value
        .scheme
        .types()
        .for_each(|ty| ty.walk(&mut |part| mentions += usize::from(part == result)));
    !matches!(result, Type::Var(_)) || mentions > 1
}

fn has_unknown_constructor(pattern: &Pattern) -> bool {
    matches!(pattern, Pattern::Constructor(name, parts) if name.is_unresolved() || parts.iter().any(has_unknown_constructor))
}

fn blank_unused(pattern: &mut Pattern, whole: &Expr) {
    match pattern {
        Pattern::Variable(name) if !whole.mentions(*name) => *pattern = Pattern::Wildcard,
        Pattern::Constructor(_, parts) => parts.iter_mut().for_each(|it| blank_unused(it, whole)),
        _ => {}
    }
}

/// Gives each variable that a term binds a number of its own, as the filters need.
#[derive(Default)]
struct Renamer {
    visible: Vec<(Symbol, Symbol)>,
    count: usize,
}

impl Renamer {
    fn pattern(&mut self, pattern: &mut Pattern) {
        match pattern {
            Pattern::Variable(name) => {
                self.visible.push((*name, unnamed(self.count)));
                (*name, self.count) = (unnamed(self.count), self.count + 1);
            }
            Pattern::Constructor(_, parts) => parts.iter_mut().for_each(|it| self.pattern(it)),
            Pattern::Wildcard | Pattern::Literal(_) => {}
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        let outer = self.visible.len();
        match expr {
            Expr::Local(name) => {
                *name = self.visible.iter().rfind(|it| it.0 == *name).map_or(*name, |it| it.1);
            }
            Expr::Case(subject, arms) => {
                self.expr(subject);
                for (pattern, body) in arms {
                    self.pattern(pattern);
                    self.expr(body);
                    self.visible.truncate(outer);
                }
            }
            Expr::Do(statements, last) | Expr::Comprehension(statements, last) => {
                statements.iter_mut().for_each(|it| self.statement(it));
                self.expr(last);
            }
            _ => {
                expr.patterns_mut().into_iter().for_each(|it| self.pattern(it));
                expr.parts_mut().into_iter().for_each(|it| self.expr(it));
            }
        }
        self.visible.truncate(outer);
    }

    fn statement(&mut self, statement: &mut Statement) {
        match statement {
            Statement::Bind(pattern, value) => {
                self.expr(value);
                self.pattern(pattern);
            }
            Statement::Let(pattern, value) => {
                self.pattern(pattern);
                self.expr(value);
            }
            Statement::Plain(action) => self.expr(action),
        }
    }
}

/// A row of the joint list: one of the search's, an advised one, or both. Each is an index.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Joint {
    pub own: Option<usize>,
    pub advised: Option<usize>,
    pub confidence: f32,
}

/// Best first. The confidence of an advised term is its share of the drafts' votes.
///
/// By Bayes' rule: a draft makes what it equals likelier, and leaves the odds of all else alone.
pub fn rank_together(goal: &Goal, own: &[Candidate], advised: &[Candidate]) -> Vec<Joint> {
    let mut trials = Trials::new(goal);
    let mut identify = |expr: &Expr| (normal_form(expr), trials.behaviour(expr));
    let unlisted = (1.0 - own.iter().map(|it| it.confidence).sum::<f32>()).max(0.0);
    let row = |(index, it): (usize, &Candidate)| {
        (identify(&it.expr), Joint { own: Some(index), advised: None, confidence: it.confidence })
    };
    let mut rows: Vec<_> = own.iter().enumerate().map(row).collect();
    for (index, Candidate { expr, confidence: vote }) in advised.iter().enumerate() {
        let (form, behaviour) = identify(expr);
        let same = rows.iter().position(|((other, _), _)| *other == form);
        let alike = || rows.iter().position(|((_, other), _)| are_alike(&behaviour, other));
        let guessed =
            || own.iter().position(|it| has_slots(&it.expr) && blank(&it.expr) == blank(expr));
        let place = same.or_else(guessed).or_else(alike).unwrap_or(rows.len());
        if place == rows.len() {
            rows.push(((form, behaviour), Joint { own: None, advised: None, confidence: 0.0 }));
        }
        let row = &mut rows[place].1;
        let prior = row.own.map_or(0.0, |it| own[it].confidence);
        let vote = vote * if ignores_named_argument(goal, expr) { WASTEFUL } else { 1.0 };
        row.confidence += vote * (AGREEMENT * prior + NOVELTY * unlisted);
        row.advised.get_or_insert(index);
    }
    let mut rows: Vec<_> = rows.into_iter().map(|it| it.1).collect();
    let total = unlisted + rows.iter().map(|it| it.confidence).sum::<f32>();
    rows.iter_mut().for_each(|it| it.confidence /= total);
    rows.sort_by(|a, b| b.confidence.total_cmp(&a.confidence));
    rows
}

/// Whether it guesses a literal, which a draft may know.
pub fn has_slots(expr: &Expr) -> bool {
    expr.any(&|part| matches!(part, Expr::Slot(_)))
}

/// Equal for terms that only differ in their literals.
fn blank(expr: &Expr) -> Expr {
    normal_form(&expr.clone().transform(&mut |part| match part {
        Expr::Literal(_) | Expr::Slot(_) => Expr::Slot("0".into()),
        other => other,
    }))
}
