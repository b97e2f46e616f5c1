//! A fill may call the function that it is part of only on a smaller part of an argument.

use inhabit_types::{
    Enclosing, Expr, Goal, Head, Name, Origin, Pattern, Position, Statement, Symbol, Type,
    ValueKind,
};

use super::callers::Callers;
use super::laws::base_call;
use super::without_instance::without_instance;

fn as_expr(head: Head) -> Expr {
    match head {
        Head::Local(name) => Expr::Local(name),
        Head::Global(name) => Expr::Global(name),
    }
}

pub(super) struct Termination<'a> {
    goal: &'a Goal,
    callers: Callers,
    /// The goal without the instances that may lead back to the hole, if there are any.
    without_callers: Option<Goal>,
}

impl<'a> Termination<'a> {
    pub fn new(goal: &'a Goal) -> Self {
        let context = &goal.context;
        // Where the fill is all there is to a definition, nothing can stop a detour from looping.
        let own = context
            .enclosing
            .first()
            .filter(|own| own.instance.is_none() && context.position == Position::Body);
        let callers = match own.map(|own| own.function) {
            Some(Head::Global(name)) if context.enclosing.len() == 1 => {
                Callers::of(goal, name.text)
            }
            _ => Callers::default(),
        };
        let without = |rest: Option<Goal>, head| {
            without_instance(rest.as_ref().unwrap_or(goal), head, true).or(rest)
        };
        Self { goal, without_callers: callers.instances.iter().fold(None, without), callers }
    }

    /// Whether `expr` adds no way to loop on finite input.
    pub fn allows(&self, expr: &Expr) -> bool {
        let goal = self.goal;
        let enclosing = &goal.context.enclosing;
        let Some(own) = enclosing.last() else { return true };
        let origins =
            goal.locals.iter().filter_map(|local| Some((local.name, local.origin?))).collect();
        let mut calls = Calls { termination: self, own, origins, position: None };
        calls.note_parameters(expr, goal.context.next_argument);
        let rest = calls.without_structural(expr.clone());
        let loops = rest.any(&|part| {
            let is_own =
                |outer: &Enclosing| outer.instance.is_none() && as_expr(outer.function) == *part;
            enclosing.iter().any(is_own)
                || match *part {
                    Expr::Local(name) => {
                        goal.locals.iter().any(|local| local.name == name && local.recursive)
                    }
                    _ => self.calls_back(part),
                }
        });
        !loops
            && !self.passes_the_buck(expr)
            && self.avoids_own_instance(expr, &rest)
            && self.without_callers.as_ref().is_none_or(|without| without.accepts(&rest))
    }

    fn calls_back(&self, head: &Expr) -> bool {
        matches!(head, Expr::Global(name)
            if name.module == self.goal.context.module && self.callers.definitions.contains(&name.text))
    }

    /// Whether `head` is another definition or a method that may lead back to the hole.
    fn is_detour(&self, head: &Expr) -> bool {
        let Expr::Global(name) = *head else { return false };
        let is_method =
            |class: Name| self.callers.instances.iter().any(|it| *it.head() == Type::Con(class));
        let kind = self.goal.declarations.value(name).map(|value| value.kind);
        self.calls_back(head) || matches!(kind, Some(ValueKind::Method { of }) if is_method(of))
    }

    /// Whether `expr` only hands the arguments to another unwritten definition, which could be
    /// filled with this one in turn.
    fn passes_the_buck(&self, expr: &Expr) -> bool {
        let (context, (head, arguments)) = (&self.goal.context, expr.spine());
        context.position == Position::Body
            && context.enclosing.len() == 1
            && context.stubs.iter().any(|&stub| as_expr(stub) == *head)
            && arguments.iter().all(|argument| matches!(argument, Expr::Local(_)))
    }

    /// Any method may lead back to the hole through its instance, as `<$>` does to `fmap`, or
    /// through that of a subclass. `rest` is `expr` without its structural calls.
    fn avoids_own_instance(&self, expr: &Expr, rest: &Expr) -> bool {
        let goal = self.goal;
        // These exist to be used in just that way.
        let by_custom = matches!(
            base_call(expr).0,
            "liftM" | "liftA" | "ap" | "fmapDefault" | "foldMapDefault"
        );
        let instance = goal.context.enclosing.iter().find_map(|outer| outer.instance.as_ref());
        instance
            .and_then(|head| without_instance(goal, head, !by_custom))
            .is_none_or(|without| without.accepts(rest))
    }
}

struct Calls<'a> {
    termination: &'a Termination<'a>,
    own: &'a Enclosing,
    /// The variables that come from the function's arguments.
    origins: Vec<(Symbol, Origin)>,
    /// The argument that gets smaller. All calls must agree on it.
    position: Option<usize>,
}

impl Calls<'_> {
    fn origin(&self, expr: &Expr) -> Option<Origin> {
        self.origins.iter().find(|(name, _)| Expr::Local(*name) == *expr).map(|(_, origin)| *origin)
    }

    /// Notes the lambdas at the top of the fill, the first of which binds argument `next`.
    fn note_parameters(&mut self, expr: &Expr, next: Option<usize>) {
        let (Expr::Lambda(patterns, body), Some(next)) = (expr, next) else { return };
        for (argument, pattern) in (next..).zip(patterns) {
            self.note(pattern, Some(Origin { argument, depth: 0 }));
        }
        self.note_parameters(body, Some(next + patterns.len()));
    }

    fn note(&mut self, pattern: &Pattern, origin: Option<Origin>) {
        let Some(origin) = origin else { return };
        match pattern {
            Pattern::Variable(name) => self.origins.push((*name, origin)),
            Pattern::Constructor(_, parts) => parts.iter().for_each(|part| {
                self.note(part, Some(Origin { depth: origin.depth + 1, ..origin }))
            }),
            Pattern::Wildcard | Pattern::Literal(_) => {}
        }
    }

    fn note_match(&mut self, subject: &Expr, pattern: &Pattern) {
        match (base_call(subject), pattern) {
            ((tuple, subjects), Pattern::Constructor(_, parts)) if tuple.starts_with("(,") => {
                subjects
                    .iter()
                    .zip(parts)
                    .for_each(|(subject, part)| self.note_match(subject, part))
            }
            _ => self.note(pattern, self.origin(subject)),
        }
    }

    /// Notes a pattern that matches the elements of `container`, if that is smaller than an argument.
    fn note_element(&mut self, container: &Expr, pattern: &Pattern) {
        self.note(pattern, self.origin(container).filter(|origin| origin.depth > 0));
    }

    fn shrinks(&mut self, position: usize, argument: &Expr) -> bool {
        self.origin(argument).is_some_and(|origin| origin.argument == position && origin.depth > 0)
            && *self.position.get_or_insert(position) == position
    }

    /// Whether `arguments` have a part of one of the function's arguments, and none of them whole.
    fn are_smaller(&self, arguments: &[Expr]) -> bool {
        let origins = || arguments.iter().filter_map(|argument| self.origin(argument));
        origins().any(|part| {
            part.depth > 0 && origins().all(|it| it.depth > 0 || it.argument != part.argument)
        })
    }

    /// The arguments of `expr`, if it is a call of the function itself.
    fn own_call<'e>(&self, expr: &'e Expr) -> Option<&'e [Expr]> {
        let (head, arguments) = expr.spine();
        (*head == as_expr(self.own.function)).then_some(arguments)
    }

    /// `expr` with a hole for the head of each structural call.
    fn without_structural(&mut self, mut expr: Expr) -> Expr {
        match &expr {
            Expr::Case(subject, arms) => {
                arms.iter().for_each(|(pattern, _)| self.note_match(subject, pattern))
            }
            Expr::Let(pattern, value, _) => self.note_match(value, pattern),
            Expr::Comprehension(qualifiers, _) => {
                for qualifier in qualifiers {
                    if let Statement::Bind(pattern, list) = qualifier {
                        self.note_element(list, pattern);
                    }
                }
            }
            _ => {}
        }
        let is_own = self.own_call(&expr).is_some();
        let mapping = mapping(&expr);
        if let Expr::App(head, arguments) = &mut expr {
            if let Some((function, container)) = mapping {
                let container = arguments[container].clone();
                self.map_over(&mut arguments[function], &container);
            }
            if is_own && arguments.iter().enumerate().any(|(index, it)| self.shrinks(index, it))
                || !is_own && self.termination.is_detour(head) && self.are_smaller(arguments)
            {
                **head = Expr::Hole;
            }
        }
        for part in expr.parts_mut() {
            *part = self.without_structural(std::mem::replace(part, Expr::Hole));
        }
        expr
    }

    /// Takes the function's own name out of `function`, if that calls it on each element.
    fn map_over(&mut self, function: &mut Expr, container: &Expr) {
        let flipped = match (&*function, base_call(function)) {
            (Expr::Lambda(patterns, _), _) => return self.note_element(container, &patterns[0]),
            (Expr::Section(call, next), _) => Some((&**call, &**next)),
            (_, ("flip", [call, next])) => Some((call, next)),
            (_, (".", [_, _])) => {
                let inner = function.parts_mut().swap_remove(2);
                return self.map_over(inner, container);
            }
            _ => None,
        };
        let (call, next) = flipped.map_or((&*function, None), |(call, next)| (call, Some(next)));
        let (head, given) = call.spine();
        let is_smaller = match self.own_call(call) {
            Some(given) => self.shrinks(given.len(), container),
            None => {
                self.termination.is_detour(head)
                    && self.are_smaller(std::slice::from_ref(container))
            }
        };
        if is_smaller {
            *function = Expr::Hole.apply(given.iter().chain(next).cloned().collect());
        }
    }
}

/// The places of the function and the container, if `expr` applies the one to each element of the other.
fn mapping(expr: &Expr) -> Option<(usize, usize)> {
    match base_call(expr) {
        (
            "map" | "fmap" | "<$>" | "traverse" | "mapM" | "traverse_" | "mapM_" | "concatMap"
            | "foldMap" | "all" | "any" | "mapMaybe" | "=<<",
            [_, _],
        ) => Some((0, 1)),
        ("forM" | "for" | "forM_" | "for_" | "<&>" | ">>=", [_, _]) => Some((1, 0)),
        ("maybe", [_, _, _]) => Some((1, 2)),
        _ => None,
    }
}
