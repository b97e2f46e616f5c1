//! Reads the table of laws once, and applies it to expressions.

use std::iter::Peekable;
use std::sync::LazyLock;

use inhabit_syntax::lexer::{is_operator, tokens};
use inhabit_types::{Expr, Name, Symbol};
use rustc_hash::FxHashMap;

use super::table::{LAWS, SYNONYMS};

/// The most variables in one law.
const VARIABLES: usize = 4;
const FURTHER_ARGUMENTS: &str = " ..";

/// An equation between two Haskell expressions, which rewrites the left one to the right one.
pub struct Law {
    pub name: &'static str,
    pub(super) equation: &'static str,
    /// Each with the names that it stands for.
    pub(super) placeholders: &'static [(&'static str, &'static str)],
    pub(super) condition: Condition,
}

#[derive(Clone, Copy)]
pub(super) enum Condition {
    Always,
    /// Without it, `x + y = y + x` would apply for ever.
    OperandsAreUnsorted,
}

/// A law for one choice of its placeholders, as Haskell source.
pub struct Equation {
    pub left: String,
    pub right: String,
    /// The type of both sides, where their names leave it open.
    pub ty: Option<&'static str>,
}

impl Law {
    pub(super) const fn when(self, condition: Condition) -> Self {
        Self { condition, ..self }
    }

    pub fn equations(&self) -> Vec<Equation> {
        let (sides, ty) = match self.equation.split_once(" :: ") {
            Some((sides, ty)) => (sides, Some(ty)),
            None => (self.equation, None),
        };
        let mut texts = vec![sides.replace(FURTHER_ARGUMENTS, "")];
        for (placeholder, names) in self.placeholders {
            let with = |text: &String, name| -> String {
                let word = |it| if it == *placeholder { name } else { it };
                text.split_inclusive([' ', '(']).fold(String::new(), |done, piece| {
                    let (own, after) = piece.split_at(piece.trim_end_matches([' ', '(']).len());
                    done + word(own) + after
                })
            };
            let each = |text| names.split(' ').map(move |name| with(text, name));
            texts = texts.iter().flat_map(each).collect();
        }
        let equation = |text: String| {
            let (left, right) = text.split_once(" = ").expect("a law is an equation");
            Equation { left: left.into(), right: right.into(), ty }
        };
        texts.into_iter().map(equation).collect()
    }
}

/// The name that stands for `name` and its synonyms in a normal form.
pub(super) fn canonical(name: Symbol) -> Name {
    static CANONICAL: LazyLock<FxHashMap<Symbol, Symbol>> = LazyLock::new(|| {
        let each = |&(usual, others): &(&'static str, &'static str)| {
            others.split(' ').map(move |other| (other.into(), usual.into()))
        };
        SYNONYMS.iter().flat_map(each).collect()
    });
    Name { module: Symbol::default(), text: CANONICAL.get(&name).copied().unwrap_or(name) }
}

/// One side of a law.
enum Side {
    Variable(usize),
    /// A name or a literal.
    Constant(Expr),
    Call(Box<Side>, Vec<Side>),
}

struct Rule {
    arguments: Vec<Side>,
    takes_further_arguments: bool,
    condition: Condition,
    result: Side,
}

type Bindings<'e> = [Option<&'e Expr>; VARIABLES];

/// By the function at the head of their left sides, in the order of the table.
static RULES: LazyLock<FxHashMap<Name, Vec<Rule>>> = LazyLock::new(|| {
    let mut rules = FxHashMap::<_, Vec<_>>::default();
    for law in LAWS {
        for Equation { left, right, .. } in law.equations() {
            let mut variables = Vec::new();
            let (left, result) = (read(&left, &mut variables), read(&right, &mut variables));
            let Side::Call(head, arguments) = left else { panic!("{} is of no call", law.name) };
            let Side::Constant(Expr::Global(head)) = *head else {
                panic!("{} is of no named function", law.name)
            };
            let takes_further_arguments = law.equation.contains(FURTHER_ARGUMENTS);
            let rule =
                Rule { arguments, takes_further_arguments, condition: law.condition, result };
            rules.entry(head).or_default().push(rule);
        }
    }
    rules
});

pub(crate) fn preload() {
    LazyLock::force(&RULES);
}

/// Applies the laws at the root of `expr`, whose arguments are in normal form already.
pub(super) fn reduce(expr: Expr) -> Expr {
    let (&Expr::Global(head), arguments @ [_, ..]) = expr.spine() else { return expr };
    if let [getter] = arguments
        && asks_for_view(head, getter)
    {
        return getter.clone();
    }
    let mut rules = RULES.get(&head).into_iter().flatten();
    rules.find_map(|rule| rule.rewrite(arguments)).unwrap_or(expr)
}

/// `asks (view l)` is `view l`. The table cannot say so, since it only has the names of `base`.
fn asks_for_view(function: Name, getter: &Expr) -> bool {
    let is = |name: Name, module: &str, text: &str| name.text == text && name.module == module;
    is(function, "Control.Monad.Reader.Class", "asks")
        && matches!(getter.spine(), (&Expr::Global(it), [_]) if is(it, "Control.Lens.Getter", "view"))
}

impl Rule {
    fn rewrite(&self, arguments: &[Expr]) -> Option<Expr> {
        let (own, further) = arguments.split_at_checked(self.arguments.len())?;
        let mut bindings = Bindings::default();
        let applies = (self.takes_further_arguments || further.is_empty())
            && all_match(&self.arguments, own, &mut bindings)
            && match self.condition {
                Condition::Always => true,
                Condition::OperandsAreUnsorted => !own.is_sorted(),
            };
        let result = applies.then(|| self.result.build(&bindings))?;
        Some(if further.is_empty() { result } else { reduce(result.apply(further.to_vec())) })
    }
}

fn all_match<'e>(sides: &[Side], exprs: &'e [Expr], bindings: &mut Bindings<'e>) -> bool {
    sides.len() == exprs.len()
        && sides.iter().zip(exprs).all(|(it, expr)| it.matches(expr, bindings))
}

impl Side {
    fn matches<'e>(&self, expr: &'e Expr, bindings: &mut Bindings<'e>) -> bool {
        match (self, expr) {
            (Side::Variable(index), _) => match bindings[*index].replace(expr) {
                Some(earlier) => earlier == expr,
                None => true,
            },
            (Side::Constant(constant), _) => constant == expr,
            (Side::Call(head, sides), Expr::App(function, arguments)) => {
                head.matches(function, bindings) && all_match(sides, arguments, bindings)
            }
            (Side::Call(..), _) => false,
        }
    }

    /// The normal form of this side.
    fn build(&self, bindings: &Bindings) -> Expr {
        match self {
            Side::Variable(index) => bindings[*index].expect("the left side binds it").clone(),
            Side::Constant(constant) => constant.clone(),
            Side::Call(head, sides) => {
                let arguments = sides.iter().map(|side| side.build(bindings)).collect();
                reduce(head.build(bindings).apply(arguments))
            }
        }
    }

    fn named(text: &str) -> Self {
        Side::Constant(Expr::Global(canonical(text.into())))
    }

    fn call(self, arguments: Vec<Side>) -> Self {
        if arguments.is_empty() { self } else { Side::Call(self.into(), arguments) }
    }
}

/// `variables` are those that the law has had so far. It panics on a slip in the table.
fn read(text: &str, variables: &mut Vec<String>) -> Side {
    let words = tokens(text, false).map(|token| &text[token.span.range()]).peekable();
    let mut reader = Reader { words, variables };
    let side = reader.expression();
    assert!(reader.words.next().is_none(), "`{text}` needs brackets");
    side
}

/// It knows calls, one operator at a time, pairs and lists of at most one element.
struct Reader<'v, Words: Iterator> {
    words: Peekable<Words>,
    variables: &'v mut Vec<String>,
}

impl<'w, Words: Iterator<Item = &'w str>> Reader<'_, Words> {
    fn expression(&mut self) -> Side {
        let left = self.application();
        match self.words.next_if(|word| *word == "," || is_operator(word)) {
            Some(",") => Side::named("(,)").call(vec![left, self.application()]),
            Some(operator) => Side::named(operator).call(vec![left, self.application()]),
            None => left,
        }
    }

    fn application(&mut self) -> Side {
        let head = self.atom().expect("an operand");
        head.call(std::iter::from_fn(|| self.atom()).collect())
    }

    fn atom(&mut self) -> Option<Side> {
        let word = self.words.next_if(|it| !matches!(*it, ")" | "]" | ",") && !is_operator(it))?;
        let side = match (word, self.words.peek().copied()) {
            ("(", Some(")")) => Side::named("()"),
            ("[", Some("]")) => Side::named("[]"),
            ("(", Some(operator)) if is_operator(operator) => Side::named(self.words.next()?),
            ("(", _) => self.expression(),
            ("[", _) => Side::named("pure").call(vec![self.expression()]),
            _ => return Some(self.word(word)),
        };
        assert!(matches!(self.words.next(), Some(")" | "]")), "a bracket is open");
        Some(side)
    }

    fn word(&mut self, word: &str) -> Side {
        match word.as_bytes() {
            [b'0'..=b'9'] => Side::Constant(Expr::Literal(word.into())),
            [b'a'..=b'z'] | [b'a'..=b'z', b's' | b'0'..=b'9'] => {
                let known = self.variables.iter().position(|it| it == word);
                Side::Variable(known.unwrap_or_else(|| {
                    self.variables.push(word.into());
                    self.variables.len() - 1
                }))
            }
            _ => Side::named(word),
        }
    }
}
