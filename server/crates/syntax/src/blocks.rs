//! Cuts a layout block into its items, so that each is parsed alone and an error stays in it.

use crate::lexer::{Token, TokenKind};
use crate::{Span, layout_column};

/// From the first token to the last.
pub(crate) fn extent(tokens: &[Token]) -> Span {
    Span { start: tokens[0].span.start, end: tokens[tokens.len() - 1].span.end }
}

/// Whether only space and comments stand before `tokens[index]` on its line.
pub(crate) fn starts_line(code: &str, tokens: &[Token], index: usize) -> bool {
    index == 0 || code[tokens[index - 1].span.end..tokens[index].span.start].contains('\n')
}

/// Whether the block that `tokens` make up has explicit braces.
pub(crate) fn is_in_braces(code: &str, tokens: &[Token]) -> bool {
    let [first, _, ..] = tokens else { return false };
    &code[first.span.range()] == "{" && closing_braces(code, tokens)[0] == tokens.len() - 1
}

/// The items of the block that `tokens` make up. They hold no comments.
pub(crate) fn items<'a>(code: &str, tokens: &'a [Token]) -> Vec<&'a [Token]> {
    let Some(first) = tokens.first() else { return Vec::new() };
    if is_in_braces(code, tokens) {
        return between_semicolons(code, &tokens[1..tokens.len() - 1]);
    }
    let column = layout_column(code, first.span.start);
    let closers = closing_braces(code, tokens);
    let (mut items, mut start, mut index) = (Vec::new(), 0, 0);
    while let Some(token) = tokens.get(index) {
        if index > 0
            && starts_line(code, tokens, index)
            && layout_column(code, token.span.start) <= column
            && can_start_item(token.kind, &code[token.span.range()])
        {
            items.push(&tokens[start..index]);
            start = index;
        }
        // Layout does not apply between braces.
        index = closers[index].max(index) + 1;
    }
    items.push(&tokens[start..]);
    items
}

/// The items of a block in braces. A semicolon on the line of an inner layout block belongs to that.
fn between_semicolons<'a>(code: &str, tokens: &'a [Token]) -> Vec<&'a [Token]> {
    let closers = closing_braces(code, tokens);
    let (mut items, mut start, mut index, mut inner) = (Vec::new(), 0, 0, false);
    while let Some(token) = tokens.get(index) {
        inner &= !starts_line(code, tokens, index);
        match &code[token.span.range()] {
            ";" if !inner => {
                items.push(&tokens[start..index]);
                start = index + 1;
            }
            "where" | "let" | "do" | "of" => inner = closers.get(index + 1) == Some(&0),
            "in" => inner = false,
            _ => {}
        }
        index = closers[index].max(index) + 1;
    }
    items.push(&tokens[start..]);
    items.retain(|item| !item.is_empty());
    items
}

fn can_start_item(kind: TokenKind, text: &str) -> bool {
    match kind {
        TokenKind::Operator => matches!(text, "$" | "$$" | "!" | "~"),
        _ => !matches!(text, "where" | "," | ")" | "]" | "}" | "{"),
    }
}

/// For each `{`, the index of its `}`; 0 for other tokens.
fn closing_braces(code: &str, tokens: &[Token]) -> Vec<usize> {
    let (mut closers, mut open) = (vec![0; tokens.len()], Vec::new());
    for (index, token) in tokens.iter().enumerate() {
        match &code[token.span.range()] {
            "{" => open.push(index),
            "}" => open.pop().into_iter().for_each(|opener| closers[opener] = index),
            _ => {}
        }
    }
    closers
}

/// How deep brackets nest.
pub(crate) fn bracket_depth(code: &str, tokens: &[Token]) -> usize {
    let depths = tokens.iter().scan(0usize, |depth, token| {
        match &code[token.span.range()] {
            "(" | "[" | "{" => *depth += 1,
            ")" | "]" | "}" => *depth = depth.saturating_sub(1),
            _ => {}
        }
        Some(*depth)
    });
    depths.max().unwrap_or(0)
}
