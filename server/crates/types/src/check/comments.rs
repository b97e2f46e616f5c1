//! The comments that speak of a hole.

use inhabit_syntax::ast::Declaration;
use inhabit_syntax::{ParsedModule, Symbol, line_end, line_start};

/// A longer comment is cut off, since its start says the most.
const MOST_BYTES: usize = 600;

/// The comment right above the line of `offset`, and one that ends that line.
pub(super) fn around(module: &ParsedModule, offset: usize) -> String {
    let code = &*module.code;
    let last_token_before = |offset| {
        let before = module.tokens.partition_point(|token| token.span.start < offset);
        module.tokens[..before].last().map_or(0, |token| token.span.end).min(offset)
    };
    let (start, end) = (line_start(code, offset), line_end(code, offset));
    // A comment on the line of the previous token belongs to that token.
    let previous = last_token_before(start);
    let gap = &code[if previous == 0 { 0 } else { line_end(code, previous).min(start) }..start];
    let gap = gap.trim_end();
    let above = match gap.ends_with("-}") {
        true => &gap[gap.rfind("{-").unwrap_or(0)..],
        false => gap.rsplit("\n\n").next().unwrap_or(gap),
    };
    let above = if above.starts_with("{-#") { "" } else { above };
    let mut comment = format!("{}\n{}", above.trim(), code[last_token_before(end)..end].trim());
    let end = (0..=MOST_BYTES.min(comment.len())).rfind(|&end| comment.is_char_boundary(end));
    comment.truncate(end.unwrap_or(0));
    comment.trim().to_owned()
}

/// Those around the signature of a top-level `name`, and around its first clause at `start`.
pub(super) fn of_definition(module: &ParsedModule, name: Symbol, start: usize) -> String {
    let signature = module.declarations.iter().find_map(|declaration| match declaration {
        Declaration::Signature(names, _) => names.iter().find(|signed| signed.text == name),
        _ => None,
    });
    let offsets = signature.map(|name| name.span.start).into_iter().chain([start]);
    let comments: Vec<_> = offsets.map(|offset| around(module, offset)).collect();
    comments.join("\n").trim().to_owned()
}
