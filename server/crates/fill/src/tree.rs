//! From a run to its expression. It undoes [`inhabit_model::flatten`].

use inhabit_model::{Choice, Form, Head, Shape};
use inhabit_types::{Expr, Name, Pattern, Statement, Symbol, unnamed};

use crate::vocabulary::Vocabulary;

/// `value` gives the literal that stands at an index of `choices`. Variables are [`unnamed`]. What
/// the run has not chosen yet becomes a hole or a wildcard, and its `case` ends.
pub(crate) fn build(
    vocabulary: &Vocabulary,
    choices: &[Choice],
    value: &mut dyn FnMut(usize, Form) -> Expr,
) -> Expr {
    Reader::new(vocabulary, choices, value).expr()
}

/// The literal that stands for all of its form.
pub fn any_value(form: Form) -> Expr {
    Expr::Slot(Symbol::from(match form {
        Form::Fraction => "0.5",
        Form::Character => "'x'",
        Form::String => "\"text\"",
        _ => "10",
    }))
}

/// The `f` of `\x y -> f x y`.
pub(crate) fn wrapped_name(expr: &Expr) -> Option<Expr> {
    let Expr::Lambda(patterns, body) = expr else { return None };
    let (name @ Expr::Global(_), arguments) = body.spine() else { return None };
    let is_passed_on = |(pattern, argument): (&Pattern, &Expr)| matches!((pattern, argument), (Pattern::Variable(a), Expr::Local(b)) if a == b);
    (patterns.len() == arguments.len() && patterns.iter().zip(arguments).all(is_passed_on))
        .then(|| name.clone())
}

/// `f (g x)` for `let y = g x in f y`.
pub(crate) fn inlined(expr: &Expr) -> Option<Expr> {
    let Expr::Let(Pattern::Variable(name), value, body) = expr else { return None };
    let (variable, mut uses) = (Expr::Local(*name), 0);
    body.walk(&mut |part| uses += usize::from(*part == variable));
    // Under a lambda the value would be computed again and again.
    (uses == 1 && !body.binds()).then(|| {
        body.clone().transform(&mut |part| if part == variable { Expr::clone(value) } else { part })
    })
}

/// Builds one expression after another, as [`build`] does.
pub(crate) struct Reader<'a> {
    vocabulary: &'a Vocabulary,
    choices: &'a [Choice],
    next: usize,
    value: &'a mut dyn FnMut(usize, Form) -> Expr,
    bound: Vec<Symbol>,
    variables: usize,
}

impl<'a> Reader<'a> {
    pub fn new(
        vocabulary: &'a Vocabulary,
        choices: &'a [Choice],
        value: &'a mut dyn FnMut(usize, Form) -> Expr,
    ) -> Self {
        Self { vocabulary, choices, next: 0, value, bound: Vec::new(), variables: 0 }
    }

    fn take(&mut self) -> Choice {
        self.next += 1;
        self.choices.get(self.next - 1).copied().unwrap_or(Choice::form(Form::Hole, 0))
    }

    fn boxed(&mut self) -> Box<Expr> {
        Box::new(self.expr())
    }

    fn exprs(&mut self, count: usize) -> Vec<Expr> {
        (0..count).map(|_| self.expr()).collect()
    }

    pub fn expr(&mut self) -> Expr {
        let (choice, outer) = (self.take(), self.bound.len());
        let head = match choice.head {
            Head::Global(name) => Expr::Global(name),
            Head::Local(name) => Expr::Local(name),
            Head::Bound(index) => Expr::Local(self.bound[outer - 1 - usize::from(index)]),
            Head::Literal(text) => Expr::Literal(text),
            Head::Form(form) => {
                let expr = self.form(form, choice.children());
                self.bound.truncate(outer);
                return expr;
            }
        };
        let call = match (choice.shape, &head) {
            (Shape::Section, _) => Expr::Section(head.into(), self.boxed()),
            (Shape::Record(_), &Expr::Global(name)) => {
                let fields = self.vocabulary.fields_of(name).iter();
                Expr::Record(name, fields.map(|&field| (field, self.expr())).collect())
            }
            _ => head.apply(self.exprs(choice.children())),
        };
        self.as_update(&call).unwrap_or(call)
    }

    /// `User (name u) 3` is `u { age = 3 }`.
    fn as_update(&self, call: &Expr) -> Option<Expr> {
        let (constructor, values) = match call {
            Expr::App(head, values) => match **head {
                Expr::Global(name) => (name, values.iter().collect()),
                _ => return None,
            },
            Expr::Record(name, _) => (*name, call.parts()),
            _ => return None,
        };
        let fields = self.vocabulary.fields_of(constructor);
        if fields.len() != values.len() || !self.vocabulary.is_plain_record(constructor) {
            return None;
        }
        let source = |index: usize| match values[index].spine() {
            (head, [record @ Expr::Local(_)]) if *head == Expr::Global(fields[index]) => {
                Some(record)
            }
            _ => None,
        };
        let record = (0..fields.len()).find_map(source)?;
        let changed = (0..fields.len()).filter(|&index| source(index) != Some(record));
        let changed: Vec<_> = changed.map(|index| (fields[index], values[index].clone())).collect();
        (!changed.is_empty()).then(|| Expr::Update(record.clone().into(), changed))
    }

    fn form(&mut self, form: Form, children: usize) -> Expr {
        match form {
            Form::Lambda => {
                Expr::Lambda((1..children).map(|_| self.pattern()).collect(), self.boxed())
            }
            Form::Case => Expr::Case(self.boxed(), self.alternatives()),
            Form::If => Expr::If([self.expr(), self.expr(), self.expr()].into()),
            Form::Let => {
                let (value, pattern) = (self.boxed(), self.pattern());
                Expr::Let(pattern, value, self.boxed())
            }
            Form::Bind | Form::Then | Form::Define => {
                let first = self.statement(form);
                match self.expr() {
                    Expr::Do(rest, last) => Expr::Do([vec![first], rest].concat(), last),
                    last => Expr::Do(vec![first], last.into()),
                }
            }
            Form::Comprehension => {
                let mut qualifiers = Vec::new();
                while let Head::Form(form @ (Form::Generator | Form::Guard)) = self.take().head {
                    qualifiers.push(self.statement(form));
                }
                let element = self.expr();
                if qualifiers.is_empty() {
                    Expr::List(vec![element])
                } else {
                    Expr::Comprehension(qualifiers, element.into())
                }
            }
            Form::List => Expr::List(self.exprs(children)),
            Form::Range => Expr::Range {
                from: self.boxed(),
                then: None,
                to: (children > 1).then(|| self.boxed()),
            },
            Form::SteppedRange => Expr::Range {
                from: self.boxed(),
                then: Some(self.boxed()),
                to: (children > 2).then(|| self.boxed()),
            },
            Form::Update => match (self.boxed(), self.fields()) {
                (_, fields) if fields.is_empty() => Expr::Hole,
                (record, fields) => Expr::Update(record, fields),
            },
            Form::Hole => Expr::Hole,
            literal => (self.value)(self.next - 1, literal),
        }
    }

    fn statement(&mut self, form: Form) -> Statement {
        let value = self.expr();
        match form {
            Form::Bind | Form::Generator => Statement::Bind(self.pattern(), value),
            Form::Define => Statement::Let(self.pattern(), value),
            _ => Statement::Plain(value),
        }
    }

    fn alternatives(&mut self) -> Vec<(Pattern, Expr)> {
        let (outer, mut arms) = (self.bound.len(), Vec::new());
        while self.take().is(Form::Alternative) {
            arms.push((self.pattern(), self.expr()));
            self.bound.truncate(outer);
        }
        // Alternatives that do not overlap read best in the order of their declaration.
        let place = |(pattern, _): &(Pattern, Expr)| {
            let Pattern::Constructor(name, _) = pattern else { return None };
            self.vocabulary.siblings_of(*name)?.iter().position(|sibling| sibling.name == *name)
        };
        if arms.iter().all(|arm| place(arm).is_some()) {
            arms.sort_by_key(place);
        }
        arms
    }

    fn fields(&mut self) -> Vec<(Name, Expr)> {
        let mut fields = Vec::new();
        while let Choice { head: Head::Global(field), shape: Shape::Field { more } } = self.take() {
            fields.push((field, self.expr()));
            if !more {
                break;
            }
        }
        fields
    }

    fn pattern(&mut self) -> Pattern {
        let choice = self.take();
        match choice.head {
            Head::Global(name) => {
                Pattern::Constructor(name, (0..choice.children()).map(|_| self.pattern()).collect())
            }
            Head::Literal(text) => Pattern::Literal(text),
            Head::Form(Form::Variable) => {
                let name = unnamed(self.variables);
                self.variables += 1;
                self.bound.push(name);
                Pattern::Variable(name)
            }
            Head::Form(form) if choice.needs_value() => match (self.value)(self.next - 1, form) {
                Expr::Literal(text) | Expr::Slot(text) => Pattern::Literal(text),
                _ => Pattern::Wildcard,
            },
            _ => Pattern::Wildcard,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_variable_is_inlined_if_that_computes_nothing_twice() {
        let [f, g, x, y] = ["f", "g", "x", "y"].map(|it| Expr::Local(it.into()));
        let value = g.apply(vec![x]);
        let with_body = |body: Expr| {
            inlined(&Expr::Let(Pattern::Variable("y".into()), value.clone().into(), body.into()))
        };
        let once = f.clone().apply(vec![y.clone()]);
        assert_eq!(with_body(once.clone()), Some(f.clone().apply(vec![value.clone()])));
        assert_eq!(with_body(f.apply(vec![y.clone(), y])), None);
        assert_eq!(with_body(Expr::Lambda(vec![Pattern::Wildcard], once.into())), None);
    }
}
