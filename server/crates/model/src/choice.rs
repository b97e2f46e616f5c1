//! An expression as a sequence of choices, each head before its arguments.

use inhabit_syntax::ast::Literal;
use inhabit_types::{Expr, Name, Pattern, Statement, Symbol};
use serde::{Deserialize, Serialize};

/// One transition of the automaton, as the model sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Choice {
    pub head: Head,
    pub shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Head {
    Global(Name),
    Local(Symbol),
    /// A variable that the fill binds. The last one to be bound is 0.
    Bound(u8),
    Literal(Symbol),
    Form(Form),
}

/// How a head is used, and with how many children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Shape {
    Applied(u8),
    /// With only its right operand.
    Section,
    /// A constructor with its fields named.
    Record(u8),
    Pattern(u8),
    /// A field of an update: its value, and the next field if there are `more`.
    Field {
        more: bool,
    },
}

/// Syntax other than an application. The comments list the children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Form {
    /// Patterns, body.
    Lambda,
    /// Subject, alternatives.
    Case,
    /// Pattern, body, further alternatives.
    Alternative,
    /// After the last alternative.
    End,
    If,
    /// Value, pattern, body.
    Let,
    /// A statement with `<-`: action, pattern, the rest of the block.
    Bind,
    /// A statement that binds nothing: action, the rest of the block.
    Then,
    /// A statement with `let`: value, pattern, the rest of the block.
    Define,
    /// Qualifiers.
    Comprehension,
    /// List, pattern, further qualifiers.
    Generator,
    /// Condition, further qualifiers.
    Guard,
    /// The element of a comprehension.
    Yield,
    List,
    /// `[a ..]` or `[a .. b]`.
    Range,
    /// `[a, b ..]` or `[a, b .. c]`.
    SteppedRange,
    /// Record, fields.
    Update,
    // Literals whose value is chosen apart, since the rest of a fill seldom depends on it.
    Integer,
    Fraction,
    Character,
    String,
    Variable,
    Wildcard,
    /// Something other than a name, and its arguments. Only in written code.
    Apply,
    /// Only in the code around a hole.
    Hole,
}

/// A choice in written code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Node {
    pub choice: Choice,
    /// The value of a literal, or the name of a pattern's variable.
    pub text: Symbol,
}

impl AsRef<Choice> for Node {
    fn as_ref(&self) -> &Choice {
        &self.choice
    }
}

impl AsRef<Choice> for Choice {
    fn as_ref(&self) -> &Choice {
        self
    }
}

impl Choice {
    /// Literals that are choices of their own, because each means something else.
    pub const NUMBERS: [&str; 3] = ["0", "1", "2"];
    pub const EMPTY_STRING: &str = "\"\"";

    pub fn form(form: Form, children: usize) -> Self {
        Self { head: Head::Form(form), shape: Shape::Applied(small(children)) }
    }

    pub fn children(self) -> usize {
        match self.shape {
            Shape::Applied(count) | Shape::Record(count) | Shape::Pattern(count) => count.into(),
            Shape::Section | Shape::Field { more: false } => 1,
            Shape::Field { more: true } => 2,
        }
    }

    pub fn is(self, form: Form) -> bool {
        self.head == Head::Form(form)
    }

    pub fn is_variable(self) -> bool {
        matches!(self.head, Head::Local(_) | Head::Bound(_))
    }

    /// Whether it is a literal that has yet to get its value.
    pub fn needs_value(self) -> bool {
        use Form::{Character, Fraction, Integer, String};
        matches!(self.head, Head::Form(Integer | Fraction | Character | String))
    }

    /// Whether its last child is the rest of a block.
    pub(crate) fn is_link(self) -> bool {
        use Form::{Alternative, Bind, Define, Generator, Guard, Then};
        matches!(self.head, Head::Form(Alternative | Bind | Define | Generator | Guard | Then))
    }
}

impl Form {
    pub fn of_literal(text: &str) -> Self {
        match Literal::of(text) {
            Literal::Integer => Self::Integer,
            Literal::Fraction => Self::Fraction,
            Literal::Character => Self::Character,
            Literal::String => Self::String,
        }
    }
}

fn small(count: usize) -> u8 {
    count.try_into().unwrap_or(u8::MAX)
}

/// The choices of `expr`. In a fill, `is_fill`, the variables that it binds are [`Head::Bound`].
pub fn flatten(expr: &Expr, is_fill: bool) -> Vec<Node> {
    let mut flattener = Flattener { nodes: Vec::new(), bound: Vec::new(), is_fill };
    flattener.expr(expr);
    flattener.nodes
}

struct Flattener {
    nodes: Vec<Node>,
    bound: Vec<Symbol>,
    is_fill: bool,
}

impl Flattener {
    fn push(&mut self, head: Head, shape: Shape) {
        self.nodes.push(Node { choice: Choice { head, shape }, text: Symbol::default() });
    }

    fn form(&mut self, form: Form, children: usize) {
        self.push(Head::Form(form), Shape::Applied(small(children)));
    }

    fn literal(&mut self, text: Symbol, shape: Shape) {
        let is_own_choice = Choice::NUMBERS.contains(&&*text) || text == Choice::EMPTY_STRING;
        let head =
            if is_own_choice { Head::Literal(text) } else { Head::Form(Form::of_literal(&text)) };
        self.nodes.push(Node { choice: Choice { head, shape }, text });
    }

    fn head(&self, name: &Expr) -> Option<Head> {
        match *name {
            Expr::Global(name) => Some(Head::Global(name)),
            Expr::Local(name) => {
                let index = self.bound.iter().rev().position(|&bound| bound == name);
                Some(index.map_or(Head::Local(name), |index| Head::Bound(small(index))))
            }
            _ => None,
        }
    }

    /// A choice has room for only so many children.
    fn all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) {
        exprs.into_iter().take(u8::MAX.into()).for_each(|expr| self.expr(expr));
    }

    fn expr(&mut self, expr: &Expr) {
        let outer = self.bound.len();
        match expr {
            Expr::Local(_) | Expr::Global(_) | Expr::App(..) | Expr::Section(..) => self.call(expr),
            Expr::Literal(text) | Expr::Slot(text) => self.literal(*text, Shape::Applied(0)),
            Expr::Hole => self.form(Form::Hole, 0),
            Expr::Lambda(patterns, body) => {
                let patterns = &patterns[..patterns.len().min(usize::from(u8::MAX) - 1)];
                self.form(Form::Lambda, patterns.len() + 1);
                patterns.iter().for_each(|pattern| self.pattern(pattern));
                self.expr(body);
            }
            Expr::Case(subject, arms) => {
                self.form(Form::Case, 2);
                self.expr(subject);
                for (pattern, body) in arms {
                    self.form(Form::Alternative, 3);
                    self.pattern(pattern);
                    self.expr(body);
                    self.bound.truncate(outer);
                }
                self.form(Form::End, 0);
            }
            Expr::Let(pattern, value, body) => {
                self.binding(Form::Let, value, pattern);
                self.expr(body);
            }
            Expr::Do(statements, last) => {
                self.statements(statements, Form::Bind, Form::Then);
                self.expr(last);
            }
            Expr::Comprehension(qualifiers, element) => {
                self.form(Form::Comprehension, 1);
                self.statements(qualifiers, Form::Generator, Form::Guard);
                self.form(Form::Yield, 1);
                self.expr(element);
            }
            Expr::If(_) => self.plain(Form::If, expr),
            Expr::List(_) => self.plain(Form::List, expr),
            Expr::Range { then: None, .. } => self.plain(Form::Range, expr),
            Expr::Range { .. } => self.plain(Form::SteppedRange, expr),
            Expr::Record(constructor, fields) => {
                self.push(Head::Global(*constructor), Shape::Record(small(fields.len())));
                self.all(expr.parts());
            }
            Expr::Update(record, fields) => {
                self.form(Form::Update, 1 + usize::from(!fields.is_empty()));
                self.expr(record);
                for (index, (field, value)) in fields.iter().enumerate() {
                    let more = index + 1 < fields.len();
                    self.push(Head::Global(*field), Shape::Field { more });
                    self.expr(value);
                }
            }
        }
        self.bound.truncate(outer);
    }

    fn plain(&mut self, form: Form, expr: &Expr) {
        let parts = expr.parts();
        self.form(form, parts.len());
        self.all(parts);
    }

    fn call(&mut self, expr: &Expr) {
        let (function, arguments, shape) = match (expr, expr.spine()) {
            (Expr::Section(operator, operand), _) => {
                (&**operator, std::slice::from_ref(&**operand), Shape::Section)
            }
            (_, (head, arguments)) => (head, arguments, Shape::Applied(small(arguments.len()))),
        };
        match self.head(function) {
            Some(head) => {
                self.push(head, shape);
                self.all(arguments);
            }
            None => self.plain(Form::Apply, expr),
        }
    }

    fn binding(&mut self, form: Form, value: &Expr, pattern: &Pattern) {
        self.form(form, 3);
        self.expr(value);
        self.pattern(pattern);
    }

    fn statements(&mut self, statements: &[Statement], binding: Form, plain: Form) {
        for statement in statements {
            match statement {
                Statement::Bind(pattern, value) => self.binding(binding, value, pattern),
                Statement::Let(pattern, value) => self.binding(Form::Define, value, pattern),
                Statement::Plain(action) => {
                    self.form(plain, 2);
                    self.expr(action);
                }
            }
        }
    }

    fn pattern(&mut self, pattern: &Pattern) {
        match pattern {
            Pattern::Wildcard => self.push(Head::Form(Form::Wildcard), Shape::Pattern(0)),
            Pattern::Literal(text) => self.literal(*text, Shape::Pattern(0)),
            Pattern::Variable(name) => {
                let choice = Choice { head: Head::Form(Form::Variable), shape: Shape::Pattern(0) };
                self.nodes.push(Node { choice, text: *name });
                self.bound.extend(self.is_fill.then_some(*name));
            }
            Pattern::Constructor(name, parts) => {
                self.push(Head::Global(*name), Shape::Pattern(small(parts.len())));
                parts.iter().take(u8::MAX.into()).for_each(|part| self.pattern(part));
            }
        }
    }
}
