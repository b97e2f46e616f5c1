//! Fills and steps as code actions. Each carries its edit.

use std::collections::HashMap;
use std::sync::Arc;

use inhabit_ide::Fill;
use serde_json::json;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::*;

use super::answer::{Absent, Answer, Patience, Target, answer, brief_answer, ensure_current};
use super::documents::Document;
use super::server::Server;

/// Waits for a search, and offers all its fills. Its argument is a document and a position.
pub const MORE_COMMAND: &str = "inhabit.more";
const MAX_TITLE: usize = 100;

pub fn shortened(text: &str) -> String {
    match text.char_indices().nth(MAX_TITLE) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

fn title(fill: &Fill) -> String {
    let note = fill.import_note().map(|note| format!("  ({note})")).unwrap_or_default();
    format!("Fill: {}{note}", shortened(&fill.expr))
}

fn workspace_edit(server: &Server, document: &Document, edits: Vec<TextEdit>) -> WorkspaceEdit {
    let uri = document.uri.clone();
    if !server.capabilities().versioned_edits {
        return WorkspaceEdit::new(HashMap::from([(uri, edits)]));
    }
    let edit = TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier::new(uri, document.version),
        edits: edits.into_iter().map(OneOf::Left).collect(),
    };
    WorkspaceEdit {
        document_changes: Some(DocumentChanges::Edits(vec![edit])),
        ..Default::default()
    }
}

fn more(document: &Document, position: Position, title: &str) -> Command {
    let argument = json!({"textDocument": {"uri": document.uri}, "position": position});
    Command::new(title.into(), MORE_COMMAND.into(), Some(vec![argument]))
}

pub async fn code_actions(
    server: &Arc<Server>,
    params: CodeActionParams,
) -> Result<CodeActionResponse> {
    let Some(document) = server.document(&params.text_document.uri) else { return Ok(Vec::new()) };
    let wants = |kind: CodeActionKind| {
        let covers = |wanted: &CodeActionKind| {
            wanted.as_str().is_empty()
                || format!("{}.", kind.as_str()).starts_with(&format!("{}.", wanted.as_str()))
        };
        params.context.only.as_ref().is_none_or(|only| only.iter().any(covers))
    };
    let (wants_fills, wants_steps) =
        (wants(CodeActionKind::QUICKFIX), wants(CodeActionKind::REFACTOR_REWRITE));
    let mut ends = [params.range.start, params.range.end].into_iter();
    let position = ends.find(|&end| document.may_have_hole_at(end, server.encoding()));
    let Some(position) = position.filter(|_| wants_fills || wants_steps) else {
        return Ok(Vec::new());
    };

    let is_invoked = params.context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC);
    let answer = if is_invoked && wants_fills {
        answer(server, &document, &Target::Hole(position), Patience::Invoked).await?
    } else {
        brief_answer(server, &document, position).await?
    };
    let Answer { subject, fills, is_settled, .. } = match answer {
        Ok(answer) => answer,
        Err(Absent::NoHole(Some(problem))) if is_invoked && problem.contains("limit") => {
            server.warn(problem);
            return Ok(Vec::new());
        }
        Err(_) => return Ok(Vec::new()),
    };
    if !server.capabilities().action_literals {
        return Ok(vec![more(&document, position, "Fill this hole…").into()]);
    }

    let positions = server.positions(&document, &subject.analysis);
    let action = |title, kind, edits: &[inhabit_syntax::TextEdit]| CodeAction {
        title,
        kind: Some(kind),
        edit: Some(workspace_edit(server, &document, positions.edits(edits))),
        ..Default::default()
    };
    let mut actions = Vec::new();
    if wants_fills {
        actions.extend(fills.iter().enumerate().map(|(rank, fill)| CodeAction {
            is_preferred: (rank == 0).then_some(true),
            ..action(title(fill), CodeActionKind::QUICKFIX, &fill.edits)
        }));
    }
    if wants_fills && !is_settled {
        let title = if fills.is_empty() { "Wait for fills…" } else { "More fills…" };
        actions.push(CodeAction {
            title: title.into(),
            kind: Some(CodeActionKind::QUICKFIX),
            command: Some(more(&document, position, title)),
            ..Default::default()
        });
    }
    ensure_current(&document)?;
    Ok(actions.into_iter().map(Into::into).collect())
}

/// Runs [`MORE_COMMAND`] for a client that has no picker of its own.
pub async fn offer_more(server: &Arc<Server>, mut params: ExecuteCommandParams) -> Result<()> {
    let argument = params.arguments.pop().filter(|_| params.command == MORE_COMMAND);
    let place =
        argument.and_then(|it| serde_json::from_value::<TextDocumentPositionParams>(it).ok());
    let place = place.ok_or_else(|| Error::invalid_params("expected a document and a position"))?;
    let document = server.document(&place.text_document.uri).ok_or_else(Error::content_modified)?;
    let answer =
        answer(server, &document, &Target::Hole(place.position), Patience::Settled).await?;
    let Some(Answer { subject, fills, .. }) = answer.ok().filter(|answer| !answer.fills.is_empty())
    else {
        server.client.show_message(MessageType::INFO, "Inhabit found no fill.").await;
        return Ok(());
    };

    let label = |(rank, fill): (usize, &Fill)| format!("{}. {}", rank + 1, shortened(&fill.expr));
    let labels: Vec<_> = fills.iter().enumerate().map(label).collect();
    let items =
        labels.iter().map(|it| MessageActionItem { title: it.clone(), properties: HashMap::new() });
    let question = format!("Fill {} :: {} with", subject.hole.name, subject.hole.goal.ty);
    let choice =
        server.client.show_message_request(MessageType::INFO, question, Some(items.collect()));
    let chosen =
        choice.await?.and_then(|item| labels.iter().position(|label| *label == item.title));
    if let Some(rank) = chosen {
        ensure_current(&document)?;
        let edits = server.positions(&document, &subject.analysis).edits(&fills[rank].edits);
        server.client.apply_edit(workspace_edit(server, &document, edits)).await?;
    }
    Ok(())
}
