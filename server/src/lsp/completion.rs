//! Fills as completion items.

use std::ops::Range;
use std::sync::Arc;

use inhabit_syntax::{TextEdit, line_end, line_start};
use tower_lsp_server::jsonrpc::Result;
use tower_lsp_server::ls_types::{self as lsp, *};

use super::answer::{Absent, Answer, brief_answer};
use super::code_action::shortened;
use super::server::Server;

pub async fn complete(
    server: &Arc<Server>,
    params: CompletionParams,
) -> Result<Option<CompletionResponse>> {
    let TextDocumentPositionParams { text_document, position } = params.text_document_position;
    let Some(document) = server.document(&text_document.uri) else { return Ok(None) };
    let list = |is_incomplete, items| {
        Some(CompletionResponse::List(CompletionList { is_incomplete, items }))
    };
    let Answer { subject, fills, is_settled, .. } =
        match brief_answer(server, &document, position).await? {
            Ok(answer) => answer,
            Err(Absent::StillAnalysing) => return Ok(list(true, Vec::new())),
            Err(Absent::NoHole(_)) => return Ok(None),
        };

    let (client, hole) = (server.capabilities(), subject.hole.span.range());
    let (text, positions) =
        (subject.analysis.text(), server.positions(&document, &subject.analysis));
    let items = fills.iter().enumerate().filter_map(|(rank, fill)| {
        let (mut new_text, others) = around_hole(text, hole.clone(), &fill.edits)?;
        if client.snippets && !client.inserts_as_is {
            new_text = without_indentation(&new_text, &text[line_start(text, hole.start)..])?;
        }
        // Neovim inserts only the first word of an item that is not a snippet.
        let new_text = if client.snippets { escaped(&new_text) } else { new_text };
        Some(CompletionItem {
            label: shortened(&fill.expr),
            label_details: client.label_details.then(|| CompletionItemLabelDetails {
                detail: None,
                description: fill.import_note(),
            }),
            kind: Some(CompletionItemKind::VALUE),
            detail: fill.import_note(),
            preselect: (rank == 0).then_some(true),
            sort_text: Some(format!("{rank:04}")),
            filter_text: Some(text[hole.clone()].to_owned()),
            insert_text_format: client.snippets.then_some(InsertTextFormat::SNIPPET),
            insert_text_mode: client.inserts_as_is.then_some(InsertTextMode::AS_IS),
            text_edit: Some(
                lsp::TextEdit { range: positions.range(hole.clone()), new_text }.into(),
            ),
            additional_text_edits: (!others.is_empty()).then(|| positions.edits(&others)),
            ..Default::default()
        })
    });
    Ok(list(!is_settled, items.collect()))
}

/// The same change as a text for exactly the hole, and other edits. `None` if it touches the rest
/// of the hole's line, where clients disagree on what positions mean once the item is inserted.
fn around_hole(
    text: &str,
    hole: Range<usize>,
    edits: &[TextEdit],
) -> Option<(String, Vec<TextEdit>)> {
    let covers = |edit: &TextEdit| edit.range.start <= hole.start && hole.end <= edit.range.end;
    let mut others = edits.to_vec();
    let index = others.iter().position(covers)?;
    let main = others.remove(index);
    let rest_of_line = hole.start..=line_end(text, hole.end);
    if others.iter().any(|edit| rest_of_line.contains(&edit.range.start)) {
        return None;
    }
    let new_text = main.new_text.strip_suffix(&text[hole.end..main.range.end])?;
    let before = main.range.start..hole.start;
    if let Some(own) = new_text.strip_prefix(&text[before.clone()]) {
        return Some((own.to_owned(), others));
    }
    // The hole keeps what follows the last `=`, such as the first clause's right-hand side.
    let first_line = new_text.lines().next().unwrap_or_default();
    let (left, own) = new_text.split_at(first_line.find("= ").map_or(0, |at| at + 2));
    others.insert(index, TextEdit { range: before.clone(), new_text: left.to_owned() });
    (!text[before].contains('\n')).then(|| (own.to_owned(), others))
}

/// Takes off each later line the indentation of `line`, which the client will put back.
fn without_indentation(new_text: &str, line: &str) -> Option<String> {
    let indentation = &line[..line.len() - line.trim_start().len()];
    let mut lines = new_text.lines();
    let first = lines.next();
    let all: Option<Vec<_>> =
        [first].into_iter().chain(lines.map(|it| it.strip_prefix(indentation))).collect();
    Some(all?.join("\n"))
}

/// `text` as a snippet that stands for itself.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('$', "\\$").replace('}', "\\}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn snippet_syntax_stays_text() {
        assert_eq!(escaped(r"\r -> f $ r {x = $1}"), r"\\r -> f \$ r {x = \$1\}");
    }

    #[test]
    fn an_edit_is_narrowed_to_the_hole() {
        let edit = |range, text: &str| TextEdit { range, new_text: text.into() };
        let narrowed = |edits: &[TextEdit]| around_hole("f = _ -- c\n", 4..5, edits);
        assert_eq!(narrowed(&[edit(2..10, "= g -- c")]), Some(("g".into(), vec![])));
        assert_eq!(
            narrowed(&[edit(0..5, "f x = x")]),
            Some(("x".into(), vec![edit(0..4, "f x = ")]))
        );
        assert_eq!(narrowed(&[edit(4..5, "g"), edit(10..10, "\n")]), None);
    }
}
