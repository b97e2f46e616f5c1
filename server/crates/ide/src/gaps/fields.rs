//! Record constructions that leave fields out.

use inhabit_syntax::ast::{Expr, ExprKind, Ident};
use inhabit_syntax::{ParsedModule, Span, TextEdit};
use inhabit_types::ModuleNames;

use super::insertion::{Insertion, is_whole, new_line, past_comments, starts_line};
use super::patterns::prefix;
use super::{Gap, Kind};

pub(super) fn of_expression(
    module: &ParsedModule,
    names: &ModuleNames,
    expr: &Expr,
) -> Option<Gap> {
    let ExprKind::Record(head, written) = &expr.kind else { return None };
    let ExprKind::Name(constructor) = head.kind else { return None };
    let mut missing = names.constructor(constructor).filter(|_| !written.wildcard)?.fields;
    let count = missing.len();
    missing.retain(|field| written.named.iter().all(|(name, _)| name.text != field.text));
    // A field that the constructor lacks is a misspelling of one that seems to be missing.
    let is_misspelled = missing.len() + written.named.len() != count;
    if missing.is_empty() || is_misspelled || !is_whole(module, expr.span) {
        return None;
    }
    let mut items = Vec::new();
    for &field in &missing {
        let bare = module.extensions.has("DisambiguateRecordFields") && names.has_in_scope(field);
        let name = if bare { field.text.to_string() } else { names.spelling(field)? };
        items.push(format!("{} = _", prefix(&name)));
    }
    let close = module.token_before(expr.span.end)?;
    let scaffold = match written.named.last() {
        Some((last, _)) => after_field(module, *last, close)?.edits(&items),
        None => vec![first_fields(module, close, &items)?],
    };
    let missing: Vec<_> = missing.iter().map(|field| prefix(&field.text)).collect();
    Some(Gap { kind: Kind::Field, name: missing.join(", "), span: expr.span, scaffold })
}

fn first_fields(module: &ParsedModule, close: Span, items: &[String]) -> Option<TextEdit> {
    let open = module.token_before(close.start)?;
    let pad = if open.end == close.start { " " } else { "" };
    Some(TextEdit { range: open.end..open.end, new_text: format!(" {}{pad}", items.join(", ")) })
}

/// On the same line, or each on its own with the comma where the record has its others.
fn after_field(module: &ParsedModule, last: Ident, close: Span) -> Option<Insertion> {
    let end = module.token_before(close.start)?.end;
    let before = module.token_before(last.span.start)?.start;
    let offset = past_comments(module, end);
    let has_comment = !module.code[end..offset].trim().is_empty();
    let leader =
        [last.span.start, before, close.start].into_iter().find(|&it| starts_line(module, it));
    let (offset, separator) = match leader {
        // A comment stays with its field.
        Some(leader) if leader == last.span.start && !has_comment => {
            (end, format!(",{}", new_line(module, leader)))
        }
        Some(leader) => (offset, new_line(module, leader) + ", "),
        None => (end, ", ".into()),
    };
    Some(Insertion::new(offset, separator))
}
