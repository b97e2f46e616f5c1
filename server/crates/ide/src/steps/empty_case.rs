//! A split with no branches, and the extension that it needs.

use inhabit_render::render;
use inhabit_syntax::lexer::{TokenKind, tokens};
use inhabit_syntax::{ParsedModule, Symbol, TextEdit, line_start};
use inhabit_types::{Expr, Hole};

use super::Step;
use crate::gaps::insertion::new_line;

pub(super) fn step(module: &ParsedModule, hole: &Hole, local: Symbol) -> Option<Step> {
    let expr = Expr::Case(Box::new(Expr::Local(local)), Vec::new());
    let mut edits = render(module, hole, &expr)?.edits;
    if !module.extensions.has("EmptyCase") {
        edits.insert(0, pragma(module)?);
    }
    Some(Step { title: format!("Split on {local}, which has no constructors"), edits })
}

/// Before the file's first pragma, or else before its first token.
fn pragma(module: &ParsedModule) -> Option<TextEdit> {
    let first = tokens(&module.code, false).find(|token| token.kind != TokenKind::Comment)?;
    let start = first.span.start;
    let is_conditional = module.conditionals.iter().any(|span| span.contains(first.span));
    let is_alone = module.code[line_start(&module.code, start)..start].trim().is_empty();
    let new_text = format!("{{-# LANGUAGE EmptyCase #-}}{}", new_line(module, start));
    (is_alone && !is_conditional).then_some(TextEdit { range: start..start, new_text })
}
