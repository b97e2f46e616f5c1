//! An example, and the Haskell that checks it.

use super::DRIVER;

/// What a call has to give.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expected {
    /// What `show` prints for it, up to spaces. A `...` stands for anything.
    Output(String),
    /// An expression of the same type.
    Value(String),
    /// It throws, with a message that starts so.
    Exception(String),
    /// It is `True`, for all small arguments if it is a function.
    Property,
}

/// What an earlier line of a doctest has set up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Preparation {
    Extension(String),
    /// An import, a type or an instance.
    Declaration(String),
    /// What follows a `let`.
    Binding(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Example {
    /// An expression in the scope of the module. It may have several lines.
    pub call: String,
    pub expected: Expected,
    pub preparations: Vec<Preparation>,
}

fn indented(text: &str) -> String {
    text.lines().map(|line| format!("\n    {line}")).collect()
}

impl Example {
    /// The call under its bindings, in brackets. All lines but the first are indented.
    pub fn expression(&self) -> String {
        let binding = |preparation: &Preparation| match preparation {
            Preparation::Binding(text) => format!("let{}\n  in ", indented(text)),
            _ => String::new(),
        };
        let bindings: String = self.preparations.iter().map(binding).collect();
        format!("({bindings}{}\n  )", indented(&self.call))
    }

    pub(super) fn condition(&self) -> String {
        let call = self.expression();
        let codes = |text: &str| format!("{:?}", text.chars().map(u32::from).collect::<Vec<_>>());
        match &self.expected {
            Expected::Value(value) => format!("{DRIVER}.equals {call} ({value})"),
            Expected::Output(output) => format!("{DRIVER}.prints {call} {}", codes(output)),
            Expected::Exception(message) => format!("{DRIVER}.throws {call} {}", codes(message)),
            Expected::Property => {
                format!("{DRIVER}.holds {}", call.replace(" ==> ", &format!(" {DRIVER}.==> ")))
            }
        }
    }
}
