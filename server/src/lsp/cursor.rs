//! Takes the cursor to the `_` that a code action has left. An edit alone cannot move it.

use inhabit_ide::Fill;
use tower_lsp_server::jsonrpc::Result;
use tower_lsp_server::ls_types::*;

use super::commands::{GO_TO, command};
use super::documents::Document;
use super::server::Server;
use crate::positions::Positions;

/// What the client is to run once it has applied `fill`, if that leaves a hole.
pub fn after(
    server: &Server,
    document: &Document,
    positions: Positions,
    fill: &Fill,
) -> Option<Command> {
    let hole = first_hole(positions, fill).filter(|_| server.capabilities().shows_documents)?;
    Some(command(GO_TO, "Go to the hole", document, hole))
}

pub fn first_hole(positions: Positions, fill: &Fill) -> Option<Position> {
    let index = fill.guesses().iter().position(|slot| *slot == "_")?;
    Some(positions.slots(fill).get(index)?.start)
}

pub async fn go_to(server: &Server, uri: Uri, position: Position) -> Result<()> {
    if !server.capabilities().shows_documents {
        return Ok(());
    }
    let selection = Some(Range { start: position, end: position });
    let params = ShowDocumentParams { uri, external: None, take_focus: Some(true), selection };
    server.client.show_document(params).await.map(drop)
}
