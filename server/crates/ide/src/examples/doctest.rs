//! Finds the doctest examples in the comment above a hole's declaration.

use inhabit_syntax::ast::{Clause, Declaration};
use inhabit_syntax::lexer::{TokenKind, tokens};
use inhabit_syntax::{ParsedModule, TextEdit, line_start};
use inhabit_toolchain::evaluate::{Example, Expected, Preparation};
use inhabit_types::Hole;

/// Those above the function's signature and its first clause, or above its method and instance.
pub fn doctests(module: &ParsedModule, hole: &Hole) -> Vec<Example> {
    let offsets = places(module, hole);
    let setup = read(&setup(module), Vec::new()).1;
    offsets
        .into_iter()
        .flat_map(|offset| read(&comment_above(module, offset), setup.clone()).0)
        .collect()
}

/// An edit that adds an example at the end of the function's comment. `None` where a new comment
/// would be out of place, or would hide the one that is there.
pub(super) fn insertion(
    module: &ParsedModule,
    hole: &Hole,
    call: &str,
    result: &str,
) -> Option<TextEdit> {
    let offset = *places(module, hole).first().filter(|_| !module.options.literate)?;
    let before = &module.text[..offset];
    let newline = if module.text.contains("\r\n") { "\r\n" } else { "\n" };
    let opening = if comment_above(module, offset).is_empty() { "-- |" } else { "--" };
    let new_text = [opening, &format!("-- >>> {call}"), &format!("-- {result}"), ""].join(newline);
    let is_plain = line_start(&module.text, offset) == offset && !before.trim_end().ends_with("-}");
    is_plain.then_some(TextEdit { range: offset..offset, new_text })
}

/// Where a comment would be about the hole's function, in file order.
fn places(module: &ParsedModule, hole: &Hole) -> Vec<usize> {
    let mut offsets = Vec::new();
    documented_at(&module.declarations, hole, &mut offsets);
    offsets.sort_unstable();
    offsets.dedup_by_key(|offset| line_start(&module.code, *offset));
    offsets
}

fn documented_at(declarations: &[Declaration], hole: &Hole, offsets: &mut Vec<usize>) {
    let has_hole = |clause: &Clause| clause.span.contains(hole.span);
    for declaration in declarations {
        let (head, members) = match declaration {
            Declaration::Function(name, clauses) if clauses.iter().any(has_hole) => {
                offsets.push(clauses[0].span.start);
                for other in declarations {
                    let Declaration::Signature(names, _) = other else { continue };
                    offsets.extend(
                        names
                            .iter()
                            .find(|signed| signed.text == name.text)
                            .map(|signed| signed.span.start),
                    );
                }
                continue;
            }
            Declaration::Instance(instance) => (&instance.head, &instance.members),
            Declaration::Class(class) => (&class.head, &class.members),
            _ => continue,
        };
        let before = offsets.len();
        documented_at(members, hole, offsets);
        if offsets.len() > before {
            offsets.push(head.name.span.start);
        }
    }
}

/// The lines of the last comment before the line of `offset`, without their dashes.
fn comment_above(module: &ParsedModule, offset: usize) -> Vec<&str> {
    let end = line_start(&module.code, offset);
    let previous =
        module.tokens[..module.tokens.partition_point(|token| token.span.start < end)].last();
    let gap = module.code[previous.map_or(0, |token| token.span.end).min(end)..end].trim_end();
    let lines: Vec<_> = match gap.strip_suffix("-}").filter(|rest| !rest.ends_with('#')) {
        Some(block) => block.rsplit("{-").next().unwrap_or(block).lines().collect(),
        None => {
            let lines =
                gap.lines().map(str::trim_start).rev().skip_while(|line| line.starts_with("{-#"));
            let mut lines: Vec<_> = lines.map_while(|line| line.strip_prefix("--")).collect();
            lines.reverse();
            lines
        }
    };
    lines.into_iter().map(without_marker).collect()
}

/// Haddock's `|` may stand before the first example.
fn without_marker(line: &str) -> &str {
    let rest = line.trim_start().strip_prefix('|').map(str::trim_start);
    rest.filter(|it| it.starts_with(">>>") || it.starts_with("prop>")).unwrap_or(line).trim_end()
}

/// The lines of the comment that is named `$setup`.
fn setup(module: &ParsedModule) -> Vec<&str> {
    let starts = |line: &str, opener| {
        line.strip_prefix(opener).is_some_and(|rest: &str| rest.trim() == "$setup")
    };
    let mut lines = module
        .code
        .lines()
        .map(str::trim_end)
        .skip_while(|line| !starts(line, "--") && !starts(line, "{-"));
    match lines.next() {
        Some(first) if starts(first, "--") => {
            lines.map_while(|line| line.strip_prefix("--")).collect()
        }
        _ => lines.take_while(|line| !line.contains("-}")).collect(),
    }
}

/// The examples of a comment, and what it prepares for those after it.
fn read(lines: &[&str], mut preparations: Vec<Preparation>) -> (Vec<Example>, Vec<Preparation>) {
    let (mut examples, mut lines) = (Vec::new(), lines.iter().copied().peekable());
    let is_prompt =
        |line: &str| [">>>", "prop>"].iter().any(|it| line.trim_start().starts_with(it));
    while let Some(line) = lines.next() {
        if let Some(property) = line.trim_start().strip_prefix("prop>") {
            let (call, preparations) = (property.trim().to_owned(), preparations.clone());
            examples.push(Example { call, expected: Expected::Property, preparations });
        }
        let Some(mut input) = line.trim_start().strip_prefix(">>>").map(|it| it.trim().to_owned())
        else {
            continue;
        };
        if input == ":{" {
            input = dedented(
                &lines.by_ref().take_while(|line| line.trim() != ":}").collect::<Vec<_>>(),
            );
        }
        let output = std::iter::from_fn(|| {
            lines.next_if(|line| !line.trim().is_empty() && !is_prompt(line))
        });
        let output =
            output.map(str::trim).collect::<Vec<_>>().join("\n").replace("<BLANKLINE>", "");
        if output.is_empty() {
            preparations.extend(prepared_by(&input));
        } else if !input.is_empty() && !input.starts_with(':') {
            let expected = match output.split_once("*** Exception:") {
                Some((_, message)) => {
                    Expected::Exception(message.lines().next().unwrap_or("").trim().into())
                }
                None => Expected::Output(output),
            };
            examples.push(Example { call: input, expected, preparations: preparations.clone() });
        }
    }
    (examples, preparations)
}

fn dedented(lines: &[&str]) -> String {
    let indent = |line: &&str| line.len() - line.trim_start_matches(' ').len();
    let least = lines.iter().filter(|line| !line.trim().is_empty()).map(indent).min().unwrap_or(0);
    lines.iter().map(|line| line.get(least..).unwrap_or("")).collect::<Vec<_>>().join("\n")
}

/// Actions, and other commands of GHCi, are not run.
fn prepared_by(input: &str) -> Vec<Preparation> {
    let code = tokens(input, false).filter(|token| token.kind != TokenKind::Comment);
    let words: Vec<_> = code.map(|token| &input[token.span.range()]).collect();
    let mut command = input.split_whitespace();
    match (command.next().unwrap_or(""), words.iter().find(|word| matches!(**word, "=" | "<-"))) {
        (":set" | ":seti", _) => command
            .filter_map(|flag| Some(Preparation::Extension(flag.strip_prefix("-X")?.into())))
            .collect(),
        (":m" | ":module", _) => {
            let modules = command
                .map(|it| it.trim_start_matches('+'))
                .filter(|it| it.starts_with(char::is_uppercase));
            modules.map(|module| Preparation::Declaration(format!("import {module}"))).collect()
        }
        ("import" | "data" | "newtype" | "type" | "class" | "instance" | "deriving", _) => {
            vec![Preparation::Declaration(input.into())]
        }
        ("let", _) => vec![Preparation::Binding(input.replacen("let", "   ", 1))],
        (first, Some(&"=")) if !first.starts_with(':') => vec![Preparation::Binding(input.into())],
        _ => Vec::new(),
    }
}
