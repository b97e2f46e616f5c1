//! A hole's type, its locals and its best fills so far.

use std::sync::Arc;

use tower_lsp_server::jsonrpc::Result;
use tower_lsp_server::ls_types::*;

use super::answer::{Answer, Target, brief_answer};
use super::server::Server;

const MAX_LOCALS: usize = 20;
const MAX_FILLS: usize = 5;

pub async fn hover(server: &Arc<Server>, params: HoverParams) -> Result<Option<Hover>> {
    let TextDocumentPositionParams { text_document, position } =
        params.text_document_position_params;
    let Some(document) = server.document(&text_document.uri) else { return Ok(None) };
    let Ok(Answer { subject, fills, is_settled, .. }) =
        brief_answer(server, &document, &Target::Hole(position)).await?
    else {
        return Ok(None);
    };
    let hole = &subject.hole;
    let locals = hole.goal.locals.iter().rev().take(MAX_LOCALS).rev();
    let locals = locals.map(|local| format!("{} :: {}", local.name, local.scheme));
    let sections: [(&str, Vec<String>); 4] = [
        ("", vec![format!("{} :: {}", hole.name, hole.goal.ty)]),
        ("Given", hole.goal.givens.iter().take(MAX_LOCALS).map(ToString::to_string).collect()),
        ("Locals", locals.collect()),
        (
            if is_settled { "Fills" } else { "Fills so far" },
            fills.into_iter().take(MAX_FILLS).map(|fill| fill.expr).collect(),
        ),
    ];

    let is_markdown = server.capabilities().markdown_hover;
    let sections =
        sections.iter().filter(|(_, lines)| !lines.is_empty()).map(|(heading, lines)| {
            let code = if is_markdown { fenced(&lines.join("\n")) } else { lines.join("\n") };
            if heading.is_empty() { code } else { format!("{heading}:\n{code}") }
        });
    let kind = if is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    let gap = subject.analysis.unresolved_imports().into_iter().map(|it| it.to_string());
    let value = sections.chain(gap).collect::<Vec<_>>().join("\n\n");
    let range = Some(server.positions(&document, &subject.analysis).range(hole.span.range()));
    Ok(Some(Hover { contents: HoverContents::Markup(MarkupContent { kind, value }), range }))
}

/// A code block that nothing in `code` can close.
fn fenced(code: &str) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}haskell\n{code}\n{fence}")
}

#[cfg(test)]
mod tests {
    #[test]
    fn backticks_cannot_close_a_block() {
        assert_eq!(super::fenced("P \"```\""), "````haskell\nP \"```\"\n````");
    }
}
