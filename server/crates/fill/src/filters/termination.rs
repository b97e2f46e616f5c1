//! A fill may call a function that it is part of only on a smaller part of an argument, or where
//! that is guarded. It may not get back there by a detour either.

use inhabit_syntax::lexer::is_constructor;
use inhabit_types::{
    Expr, Goal, Name, Origin, Pattern, Position, Statement, Symbol, Type, ValueKind,
};

use super::callers::Callers;
use super::laws::base_call;
use super::standstill::Standstill;
use super::without_instance::without_instance;

/// A variable, the place in [`inhabit_types::Context::enclosing`] of the function from whose
/// argument it comes, and where in that it was.
type Source = (Symbol, usize, Origin);

pub(super) struct Termination<'a> {
    goal: &'a Goal,
    sources: Vec<Source>,
    callers: Callers,
    /// The goal without the instances that may lead back to the hole, if there are any.
    without_callers: Option<Goal>,
    standstill: Standstill<'a>,
    /// The local definitions that lead back to the hole with nothing changed, or with their own
    /// arguments.
    local_callers: Vec<Symbol>,
    /// Those of the result, if the hole is a whole body and its result has no end.
    stream_constructors: Option<Vec<Name>>,
}

impl<'a> Termination<'a> {
    pub fn new(goal: &'a Goal) -> Self {
        let context = &goal.context;
        let innermost = context.enclosing.len().saturating_sub(1);
        let own = goal.locals.iter().filter_map(|it| Some((it.name, innermost, it.origin?)));
        let sources: Vec<_> = own.chain(context.outer_origins.iter().copied()).collect();
        let top_level =
            sources.iter().filter(|it| it.1 == 0).map(|&(name, _, origin)| (name, origin));
        let standstill = Standstill::new(goal, top_level);
        let callers =
            context.enclosing.first().map(|own| Callers::of(goal, own)).unwrap_or_default();
        let without = |rest: Option<Goal>, head| {
            without_instance(rest.as_ref().unwrap_or(goal), head, true).or(rest)
        };
        let without_callers = callers.instances.iter().fold(None, without);
        let local_callers = Vec::new();
        let stream_constructors = crate::sources::stream_constructors(goal)
            .filter(|_| context.position == Position::Body && context.enclosing.len() == 1);
        let mut this = Self {
            goal,
            sources,
            callers,
            without_callers,
            standstill,
            local_callers,
            stream_constructors,
        };
        // Each comes after those that it uses.
        for (name, value) in this.standstill.local_definitions() {
            if this.leads_back(&this.standstill.of_local(value), false)
                || matches!(value, Expr::Lambda(patterns, body) if body.any(&|it| this.passes_on(it, patterns)))
            {
                this.local_callers.push(name);
            }
        }
        this
    }

    /// Whether `expr` adds no way to loop on finite input.
    pub fn allows(&self, expr: &Expr) -> bool {
        let (goal, context) = (self.goal, &self.goal.context);
        if context.enclosing.is_empty() {
            return true;
        }
        let positions = vec![None; context.enclosing.len()];
        let mut calls = Calls { termination: self, sources: self.sources.clone(), positions };
        calls.note_parameters(expr, context.next_argument);
        let mut rest = calls.without_structural(expr.clone());
        if self.is_own(rest.head()) && self.produces_for_ever() {
            rest = Expr::Hole.apply(rest.spine().1.to_vec());
        }
        if let Some(constructors) = &self.stream_constructors {
            self.remove_guarded_calls(&mut rest, constructors);
        }
        let recurses = rest.any(&|part| {
            self.is_own(part)
                || goal.locals.iter().any(|it| it.recursive && Expr::Local(it.name) == *part)
        });
        if recurses || self.passes_the_buck(expr) || !self.avoids_own_instance(expr, &rest) {
            return false;
        }
        let has_callers = !self.callers.definitions.is_empty()
            || self.without_callers.is_some()
            || !self.local_callers.is_empty();
        // Where the fill is all there is to a definition, nothing can stop a detour from looping.
        let is_whole = context.position == Position::Body && context.enclosing.len() == 1;
        let is_local = |part: &Expr| self.local_callers.iter().any(|it| Expr::Local(*it) == *part);
        if is_whole && !rest.any(&is_local) {
            return !self.leads_back(&rest, true);
        }
        !has_callers || !self.leads_back(&self.standstill.without_progress(rest), true)
    }

    /// Whether `expr` has a name that may run the hole's definition again. With `is_fill` it has the
    /// goal's type, and otherwise it is the right-hand side of a local.
    fn leads_back(&self, expr: &Expr, is_fill: bool) -> bool {
        let is_caller = |part: &Expr| {
            self.calls_back(part)
                || !is_fill && self.is_own(part)
                || self.local_callers.iter().any(|name| Expr::Local(*name) == *part)
        };
        let needs_instance = |without: &Goal| {
            let fits =
                |goal: &Goal| if is_fill { goal.accepts(expr) } else { goal.infer(expr).is_some() };
            !fits(without) && fits(self.goal)
        };
        expr.any(&is_caller) || self.without_callers.as_ref().is_some_and(needs_instance)
    }

    /// Whether the definition has no end to come to, and the hole is the last field of the
    /// constructor that it gives, as in `from n = n : _`. A call there is guarded corecursion.
    fn produces_for_ever(&self) -> bool {
        let context = &self.goal.context;
        let mut body = match context.around.as_deref().filter(|_| context.enclosing.len() == 1) {
            Some(Expr::Lambda(patterns, body))
                if patterns.iter().all(|it| matches!(it, Pattern::Variable(_))) =>
            {
                body
            }
            Some(constant) => constant,
            None => return false,
        };
        while let (&Expr::Global(name), [.., last]) = body.spine()
            && is_constructor(&name.text)
        {
            if *last == Expr::Hole {
                return true;
            }
            body = last;
        }
        false
    }

    /// Puts a hole for the head of each own call that is a field of the result.
    fn remove_guarded_calls(&self, result: &mut Expr, constructors: &[Name]) {
        match result {
            Expr::App(head, fields) if matches!(**head, Expr::Global(it) if constructors.contains(&it)) => {
                for field in fields {
                    match self.is_own(field.head()) {
                        true => *field = Expr::Hole.apply(field.spine().1.to_vec()),
                        false => self.remove_guarded_calls(field, constructors),
                    }
                }
            }
            Expr::Lambda(_, body) | Expr::Let(_, _, body) => {
                self.remove_guarded_calls(body, constructors)
            }
            Expr::Case(_, arms) => {
                arms.iter_mut().for_each(|(_, body)| self.remove_guarded_calls(body, constructors))
            }
            Expr::If(parts) => {
                parts[1..].iter_mut().for_each(|it| self.remove_guarded_calls(it, constructors))
            }
            _ => {}
        }
    }

    /// Whether `call` gives nothing but `parameters` to a function that leads back to the hole.
    fn passes_on(&self, call: &Expr, parameters: &[Pattern]) -> bool {
        let is_parameter = |it: &Expr| matches!(*it, Expr::Local(name) if parameters.contains(&Pattern::Variable(name)));
        matches!(call, Expr::App(head, arguments)
            if (self.is_own(head) || self.calls_back(head)) && arguments.iter().all(is_parameter))
    }

    /// Whether it names a function around the hole. A method may be another instance's.
    fn is_own(&self, name: &Expr) -> bool {
        let mut enclosing = self.goal.context.enclosing.iter();
        enclosing.any(|outer| outer.instance.is_none() && Expr::from(outer.function) == *name)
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
            && context.stubs.iter().any(|&stub| Expr::from(stub) == *head)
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
    sources: Vec<Source>,
    /// For each function around the hole, the argument that gets smaller. All calls must agree on it.
    positions: Vec<Option<usize>>,
}

impl Calls<'_> {
    /// With the place of its function.
    fn origin(&self, expr: &Expr) -> Option<(usize, Origin)> {
        let source = self.sources.iter().find(|source| Expr::Local(source.0) == *expr);
        source.map(|&(_, function, origin)| (function, origin))
    }

    /// Notes the lambdas at the top of the fill, the first of which binds argument `next`.
    fn note_parameters(&mut self, expr: &Expr, next: Option<usize>) {
        let (Expr::Lambda(patterns, body), Some(next)) = (expr, next) else { return };
        for (argument, pattern) in (next..).zip(patterns) {
            self.note(pattern, Some((self.positions.len() - 1, Origin { argument, depth: 0 })));
        }
        self.note_parameters(body, Some(next + patterns.len()));
    }

    fn note(&mut self, pattern: &Pattern, origin: Option<(usize, Origin)>) {
        let Some((function, origin)) = origin else { return };
        match pattern {
            Pattern::Variable(name) => self.sources.push((*name, function, origin)),
            Pattern::Constructor(_, parts) => parts.iter().for_each(|part| {
                self.note(part, Some((function, Origin { depth: origin.depth + 1, ..origin })))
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
        self.note(pattern, self.origin(container).filter(|(_, origin)| origin.depth > 0));
    }

    fn shrinks(&mut self, function: usize, position: usize, argument: &Expr) -> bool {
        let is_part = |(own, origin): (usize, Origin)| {
            own == function && origin.argument == position && origin.depth > 0
        };
        self.origin(argument).is_some_and(is_part)
            && *self.positions[function].get_or_insert(position) == position
    }

    /// Whether `arguments` have a part of one of a function's arguments, and none of them whole.
    fn are_smaller(&self, arguments: &[Expr]) -> bool {
        let origins = || arguments.iter().filter_map(|argument| self.origin(argument));
        origins().any(|(function, part)| {
            let whole = (function, Origin { depth: 0, ..part });
            part.depth > 0 && origins().all(|other| other != whole)
        })
    }

    /// The place of the function around the hole that `expr` calls.
    fn own_call(&self, expr: &Expr) -> Option<usize> {
        let mut enclosing = self.termination.goal.context.enclosing.iter();
        enclosing.rposition(|outer| Expr::from(outer.function) == *expr.head())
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
        let own = self.own_call(&expr);
        let mapping = mapping(&expr);
        if let Expr::App(head, arguments) = &mut expr {
            if let Some((function, container)) = mapping {
                let container = arguments[container].clone();
                self.map_over(&mut arguments[function], &container);
            }
            let is_smaller = match own {
                Some(own) => {
                    arguments.iter().enumerate().any(|(index, it)| self.shrinks(own, index, it))
                }
                None => self.termination.is_detour(head) && self.are_smaller(arguments),
            };
            if is_smaller {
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
            Some(own) => self.shrinks(own, given.len(), container),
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
