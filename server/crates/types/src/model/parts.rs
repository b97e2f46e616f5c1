//! Finding and changing the parts of an expression.

use super::{Expr, Pattern, Statement, Symbol};

impl Expr {
    /// The expressions directly inside it. Each comes after those whose variables it can use.
    pub fn parts(&self) -> Vec<&Expr> {
        match self {
            Expr::Local(_) | Expr::Global(_) | Expr::Literal(_) | Expr::Slot(_) | Expr::Hole => {
                Vec::new()
            }
            Expr::App(head, arguments) => [&**head].into_iter().chain(arguments).collect(),
            Expr::Section(first, second) | Expr::Let(_, first, second) => vec![first, second],
            Expr::Lambda(_, body) => vec![body],
            Expr::Case(subject, arms) => {
                [&**subject].into_iter().chain(arms.iter().map(|(_, body)| body)).collect()
            }
            Expr::If(parts) => parts.iter().collect(),
            Expr::Do(statements, last) | Expr::Comprehension(statements, last) => {
                statements.iter().map(Statement::expr).chain([&**last]).collect()
            }
            Expr::List(elements) => elements.iter().collect(),
            Expr::Range { from, then, to } => {
                [from].into_iter().chain(then).chain(to).map(|bound| &**bound).collect()
            }
            Expr::Record(_, fields) => fields.iter().map(|(_, value)| value).collect(),
            Expr::Update(record, fields) => {
                [&**record].into_iter().chain(fields.iter().map(|(_, value)| value)).collect()
            }
        }
    }

    /// In the order of [`Self::parts`].
    pub fn parts_mut(&mut self) -> Vec<&mut Expr> {
        match self {
            Expr::Local(_) | Expr::Global(_) | Expr::Literal(_) | Expr::Slot(_) | Expr::Hole => {
                Vec::new()
            }
            Expr::App(head, arguments) => [&mut **head].into_iter().chain(arguments).collect(),
            Expr::Section(first, second) | Expr::Let(_, first, second) => vec![first, second],
            Expr::Lambda(_, body) => vec![body],
            Expr::Case(subject, arms) => {
                [&mut **subject].into_iter().chain(arms.iter_mut().map(|(_, body)| body)).collect()
            }
            Expr::If(parts) => parts.iter_mut().collect(),
            Expr::Do(statements, last) | Expr::Comprehension(statements, last) => {
                statements.iter_mut().map(Statement::expr_mut).chain([&mut **last]).collect()
            }
            Expr::List(elements) => elements.iter_mut().collect(),
            Expr::Range { from, then, to } => {
                [from].into_iter().chain(then).chain(to).map(|bound| &mut **bound).collect()
            }
            Expr::Record(_, fields) => fields.iter_mut().map(|(_, value)| value).collect(),
            Expr::Update(record, fields) => {
                let values = fields.iter_mut().map(|(_, value)| value);
                [&mut **record].into_iter().chain(values).collect()
            }
        }
    }

    /// The patterns that this expression itself has, without those of its parts.
    pub fn patterns(&self) -> Vec<&Pattern> {
        match self {
            Expr::Lambda(patterns, _) => patterns.iter().collect(),
            Expr::Case(_, arms) => arms.iter().map(|(pattern, _)| pattern).collect(),
            Expr::Let(pattern, ..) => vec![pattern],
            Expr::Do(statements, _) | Expr::Comprehension(statements, _) => {
                statements.iter().filter_map(Statement::pattern).collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn patterns_mut(&mut self) -> Vec<&mut Pattern> {
        match self {
            Expr::Lambda(patterns, _) => patterns.iter_mut().collect(),
            Expr::Case(_, arms) => arms.iter_mut().map(|(pattern, _)| pattern).collect(),
            Expr::Let(pattern, ..) => vec![pattern],
            Expr::Do(statements, _) | Expr::Comprehension(statements, _) => {
                statements.iter_mut().filter_map(Statement::pattern_mut).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Calls `visit` on it and on everything inside it, outermost first.
    pub fn walk<'e>(&'e self, visit: &mut impl FnMut(&'e Expr)) {
        visit(self);
        self.parts().into_iter().for_each(|part| part.walk(visit));
    }

    /// Whether it, or anything inside it, passes `test`.
    pub fn any(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self)
            || match self {
                Expr::App(head, arguments) => {
                    head.any(test) || arguments.iter().any(|argument| argument.any(test))
                }
                _ => self.parts().into_iter().any(|part| part.any(test)),
            }
    }

    pub fn mentions(&self, local: Symbol) -> bool {
        self.any(&|part| *part == Expr::Local(local))
    }

    pub fn has_hole(&self) -> bool {
        self.any(&|part| *part == Expr::Hole)
    }

    /// The expressions around its first hole, outermost first. Each has the index of the part that
    /// leads there.
    pub fn way_to_hole(&self) -> impl Iterator<Item = (&Expr, usize)> {
        let mut next = self;
        std::iter::from_fn(move || {
            let (index, part) = next.parts().into_iter().enumerate().find(|it| it.1.has_hole())?;
            Some((std::mem::replace(&mut next, part), index))
        })
    }

    /// Whether it has a pattern anywhere.
    pub fn binds(&self) -> bool {
        self.any(&|part| !part.patterns().is_empty())
    }

    /// Applies `change` to every part, innermost first.
    pub fn transform(mut self, change: &mut impl FnMut(Expr) -> Expr) -> Expr {
        for part in self.parts_mut() {
            *part = std::mem::replace(part, Expr::Hole).transform(change);
        }
        change(match self {
            Expr::App(head, arguments) => head.apply(arguments),
            other => other,
        })
    }

    /// Renames variables where they are bound and where they are used, without regard to scope.
    pub fn rename(self, new_name: &impl Fn(Symbol) -> Symbol) -> Expr {
        fn in_pattern(pattern: &mut Pattern, new_name: &impl Fn(Symbol) -> Symbol) {
            match pattern {
                Pattern::Variable(name) => *name = new_name(*name),
                Pattern::Constructor(_, parts) => {
                    parts.iter_mut().for_each(|part| in_pattern(part, new_name))
                }
                Pattern::Wildcard | Pattern::Literal(_) => {}
            }
        }
        self.transform(&mut |mut part| {
            part.patterns_mut().into_iter().for_each(|pattern| in_pattern(pattern, new_name));
            if let Expr::Local(name) = part { Expr::Local(new_name(name)) } else { part }
        })
    }
}
