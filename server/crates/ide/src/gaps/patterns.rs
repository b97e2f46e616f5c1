//! Writes the left-hand sides of new clauses.

use inhabit_syntax::ParsedModule;
use inhabit_syntax::ast::Clause;
use inhabit_syntax::lexer::is_symbol_character;
use inhabit_types::{ModuleNames, Pattern};

/// It may have a qualifier.
fn is_operator(name: &str) -> bool {
    name.ends_with(is_symbol_character)
}

/// A name as it stands before its arguments.
pub(super) fn prefix(name: &str) -> String {
    if is_operator(name) { format!("({name})") } else { name.to_owned() }
}

/// Only two arguments can stand around the name.
pub(super) fn left_side(name: &str, arguments: &[String], is_infix: bool) -> String {
    match arguments {
        [left, right] if is_infix && is_operator(name) => format!("{left} {name} {right}"),
        [left, right] if is_infix => format!("{left} `{name}` {right}"),
        _ => arguments.iter().fold(prefix(name), |text, argument| text + " " + argument),
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Shape {
    Infix,
    Application,
    Atom,
}

/// Each of its methods gives `None` for a constructor that is not in scope.
pub(crate) struct Speller<'a> {
    names: &'a ModuleNames,
    /// The siblings have `x:xs`, and not `x : xs`.
    is_tight: bool,
}

impl<'a> Speller<'a> {
    pub fn new(module: &ParsedModule, names: &'a ModuleNames, siblings: &[Clause]) -> Self {
        let patterns = siblings.iter().flat_map(|clause| &clause.patterns);
        let mut texts = patterns.map(|pattern| &module.code[pattern.span.range()]);
        Self { names, is_tight: texts.any(|text| text.contains(':') && !text.contains(" :")) }
    }

    pub fn whole(&self, pattern: &Pattern) -> Option<String> {
        self.at_least(Shape::Infix, pattern)
    }

    pub fn operand(&self, pattern: &Pattern) -> Option<String> {
        self.at_least(Shape::Application, pattern)
    }

    pub fn argument(&self, pattern: &Pattern) -> Option<String> {
        self.at_least(Shape::Atom, pattern)
    }

    fn at_least(&self, wanted: Shape, pattern: &Pattern) -> Option<String> {
        let (shape, text) = self.spell(pattern)?;
        Some(if shape < wanted { format!("({text})") } else { text })
    }

    fn all(&self, wanted: Shape, patterns: &[Pattern]) -> Option<Vec<String>> {
        patterns.iter().map(|pattern| self.at_least(wanted, pattern)).collect()
    }

    fn spell(&self, pattern: &Pattern) -> Option<(Shape, String)> {
        let (name, parts) = match pattern {
            Pattern::Wildcard => return Some((Shape::Atom, "_".into())),
            Pattern::Variable(it) | Pattern::Literal(it) => {
                return Some((Shape::Atom, it.to_string()));
            }
            Pattern::Constructor(name, _) if name.is_built_in(":") => return self.list(pattern),
            Pattern::Constructor(name, parts) => (*name, parts),
        };
        let text = self.names.spelling(name)?;
        Some(match parts.len() {
            _ if name.is_tuple() => {
                (Shape::Atom, format!("({})", self.all(Shape::Infix, parts)?.join(", ")))
            }
            0 => (Shape::Atom, prefix(&text)),
            2 if is_operator(&text) => {
                (Shape::Infix, left_side(&text, &self.all(Shape::Application, parts)?, true))
            }
            _ => (Shape::Application, left_side(&text, &self.all(Shape::Atom, parts)?, false)),
        })
    }

    fn list(&self, mut rest: &Pattern) -> Option<(Shape, String)> {
        let mut elements = Vec::new();
        while let Pattern::Constructor(_, parts) = rest {
            let [head, tail] = &parts[..] else {
                return Some((
                    Shape::Atom,
                    format!("[{}]", self.all(Shape::Infix, &elements)?.join(", ")),
                ));
            };
            elements.push(head.clone());
            rest = tail;
        }
        elements.push(rest.clone());
        let colon = if self.is_tight { ":" } else { " : " };
        Some((Shape::Infix, self.all(Shape::Application, &elements)?.join(colon)))
    }
}
