//! Branches that treat each field on its own, as derived instances do.
//!
//! `Node <$> go l <*> f x <*> go r` has too many names for one search, and each operand is easy.

use inhabit_types::{Expr, Goal, Pattern, Type};

use super::assemble::combine;
use super::moves::{constructors, having_used};
use super::{Place, Solver};
use crate::parts::mentions;
use crate::search::shortlist::Draft;

/// In nats, for the constructor and the operators together.
const FRAME: f32 = 3.0;

type Frame<'a> = &'a dyn Fn(&[Expr]) -> Expr;

impl Solver<'_> {
    /// Fills of the branch for `pattern` that rebuild its constructor, or append its fields.
    pub(super) fn fieldwise(
        &mut self,
        goal: &Goal,
        place: Place<'_>,
        pattern: &Pattern,
    ) -> Vec<Draft> {
        let Pattern::Constructor(constructor, parts) = pattern else { return Vec::new() };
        let variable = |part: &Pattern| {
            if let Pattern::Variable(name) = part { Some(Expr::Local(*name)) } else { None }
        };
        let fields: Vec<_> = parts.iter().filter_map(variable).collect();
        if fields.len() < 2 || self.is_spent() {
            return Vec::new();
        }
        let builds = |ty: &Type| {
            constructors(goal, ty)
                .is_some_and(|(_, all)| all.iter().any(|it| it.name == *constructor))
        };
        let operator = |text| self.surroundings.vocabulary.of_base(text).map(Expr::Global);
        let (rebuild, ty) = (Expr::Global(*constructor), goal.declarations.normalise(&goal.ty));
        if builds(&ty) {
            // A narrower one is within reach of a single search.
            let frame = |values: &[Expr]| rebuild.clone().apply(values.to_vec());
            return if fields.len() > 3 {
                self.in_frame(goal, place, &fields, &frame)
            } else {
                Vec::new()
            };
        }
        if let (Type::App(_, value), Some(map), Some(apply)) =
            (&ty, operator("<$>"), operator("<*>"))
            && builds(value)
        {
            let step = |left, (index, value): (usize, &Expr)| {
                if index == 0 { &map } else { &apply }.clone().apply(vec![left, value.clone()])
            };
            return self.in_frame(goal, place, &fields, &|values| {
                values.iter().enumerate().fold(rebuild.clone(), step)
            });
        }
        // Appending is only a likely guess where the signature asks for it.
        let Some(append) = operator("<>").filter(|_| matches!(ty, Type::Rigid(..))) else {
            return Vec::new();
        };
        let step = |rest, value| append.clone().apply(vec![value, rest]);
        self.in_frame(goal, place, &fields, &|values| {
            values.iter().cloned().rev().reduce(step).unwrap_or(Expr::Hole)
        })
    }

    fn in_frame(
        &mut self,
        goal: &Goal,
        place: Place<'_>,
        fields: &[Expr],
        frame: Frame<'_>,
    ) -> Vec<Draft> {
        let Some(holes) = goal.hole_goals(&frame(&vec![Expr::Hole; fields.len()])) else {
            return Vec::new();
        };
        let mut options = Vec::new();
        for (hole, field) in holes.iter().zip(fields) {
            let others = fields.iter().filter(|other| *other != field).cloned().collect();
            let mut values = self.leaf(&having_used(hole, &Expr::Hole.apply(others)), place);
            values.retain(|value| {
                !value.pretends
                    && matches!(field, Expr::Local(name) if mentions(&value.expr, *name))
            });
            if values.is_empty() {
                return Vec::new();
            }
            options.push(values.into_iter().map(|value| (value.expr, value.cost)).collect());
        }
        combine(goal, place, &options, FRAME, frame)
    }
}
