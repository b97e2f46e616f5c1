//! Names the variables that a fill binds, once their types are known.

use rustc_hash::FxHashMap;

use super::naming::Namer;
use super::translate;
use crate::{Expr, Goal, Pattern, Symbol, Type, lookup};

struct Naming<'a> {
    goal: &'a Goal,
    types: FxHashMap<Symbol, Type>,
    names: FxHashMap<Symbol, Symbol>,
    /// The new names that are in scope.
    visible: Vec<Symbol>,
}

impl Goal {
    /// `expr` with a readable name for each variable that it binds. It must bind no name twice.
    pub fn name_variables(&self, expr: Expr) -> Expr {
        let mut checker = self.checker();
        let Some((term, bound)) = translate::with_variables(self, &expr, &mut checker) else {
            return expr;
        };
        checker.check(&term, &self.ty);
        checker.solve(0);
        let type_of = |variable| checker.variables.get(variable).map(|ty| checker.refined(ty));
        let types = bound.iter().filter_map(|(name, it)| Some((*name, type_of(it)?))).collect();
        let mut naming =
            Naming { goal: self, types, names: FxHashMap::default(), visible: Vec::new() };
        naming.expr(&expr);
        expr.rename(&|old| naming.names.get(&old).copied().unwrap_or(old))
    }
}

impl Naming<'_> {
    fn expr(&mut self, expr: &Expr) {
        let outer = self.visible.len();
        match expr {
            Expr::Case(subject, arms) => {
                self.expr(subject);
                let whole = match **subject {
                    Expr::Local(name) => self.type_of(name),
                    _ => Type::Unknown,
                };
                for (pattern, body) in arms {
                    self.pattern(pattern, &whole);
                    self.expr(body);
                    self.visible.truncate(outer);
                }
            }
            _ => {
                expr.patterns().into_iter().for_each(|it| self.pattern(it, &Type::Unknown));
                expr.parts().into_iter().for_each(|part| self.expr(part));
            }
        }
        self.visible.truncate(outer);
    }

    fn type_of(&self, variable: Symbol) -> Type {
        let local = || self.goal.locals.iter().find(|local| local.name == variable);
        let ty = self.types.get(&variable).or_else(|| Some(&local()?.scheme.body));
        ty.cloned().unwrap_or(Type::Unknown)
    }

    fn give(&mut self, variable: Symbol, name: Symbol) {
        self.names.insert(variable, name);
        self.visible.push(name);
    }

    fn pattern(&mut self, pattern: &Pattern, whole: &Type) {
        let namer = Namer::avoiding(self.goal, self.visible.clone());
        match pattern {
            Pattern::Variable(old) => self.give(*old, namer.argument(&self.type_of(*old))),
            Pattern::Constructor(name, parts) => {
                let constructor = lookup::constructor(&*self.goal.declarations, *name);
                let is_flat = !parts.iter().any(|part| matches!(part, Pattern::Constructor(..)));
                let Some(constructor) = constructor.filter(|_| is_flat) else {
                    return parts.iter().for_each(|part| self.pattern(part, &Type::Unknown));
                };
                let type_of = |part: &Pattern| match part {
                    Pattern::Variable(old) => self.type_of(*old),
                    _ => Type::Unknown,
                };
                let types: Vec<_> = parts.iter().map(type_of).collect();
                for (part, new) in parts.iter().zip(namer.fields(&constructor, &types, whole)) {
                    if let Pattern::Variable(old) = part {
                        self.give(*old, new);
                    }
                }
            }
            Pattern::Wildcard | Pattern::Literal(_) => {}
        }
    }
}
