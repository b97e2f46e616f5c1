//! Finds the doctest examples in the comment above a hole's declaration.

use inhabit_syntax::ast::{Clause, Declaration};
use inhabit_syntax::{ParsedModule, line_start};
use inhabit_toolchain::evaluate::{Example, Expected};
use inhabit_types::Hole;

/// Those above the function's signature and its first clause, or above its method and instance.
pub fn doctests(module: &ParsedModule, hole: &Hole) -> Vec<Example> {
    let mut offsets = Vec::new();
    documented_at(&module.declarations, hole, &mut offsets);
    offsets.sort_unstable();
    offsets.dedup_by_key(|offset| line_start(&module.code, *offset));
    offsets.into_iter().flat_map(|offset| read(&comment_above(module, offset))).collect()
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
    lines
        .into_iter()
        .map(|line| {
            line.trim().strip_prefix("| >>>").map_or(line.trim(), |_| line.trim()[1..].trim())
        })
        .collect()
}

/// A `let` or an `import` serves the examples after it. Commands of GHCi and exceptions are passed over.
fn read(lines: &[&str]) -> Vec<Example> {
    let (mut examples, mut imports, mut bindings) = (Vec::new(), Vec::new(), String::new());
    for (index, line) in lines.iter().enumerate() {
        let Some(call) = line.strip_prefix(">>>").map(str::trim) else { continue };
        let output = lines[index + 1..]
            .iter()
            .take_while(|line| !line.is_empty() && !line.starts_with(">>>"));
        let output = output.copied().collect::<Vec<_>>().join("\n");
        // A comment at the end of the line would swallow the brackets around the call.
        let code = inhabit_syntax::lexer::tokens(call, false)
            .filter(|t| t.kind != inhabit_syntax::lexer::TokenKind::Comment);
        let call = &call[..code.last().map_or(0, |token| token.span.end)];
        if let Some(import) = call.strip_prefix("import ") {
            imports.push(import.to_owned());
        } else if let Some(binding) = call.strip_prefix("let ").filter(|_| output.is_empty()) {
            bindings += &format!("let {{ {binding} }} in ");
        } else if !(call.is_empty()
            || call.starts_with(':')
            || output.is_empty()
            || output.contains("*** Exception"))
        {
            examples.push(Example {
                call: format!("{bindings}{call}"),
                expected: Expected::Output(output),
                imports: imports.clone(),
            });
        }
    }
    examples
}
