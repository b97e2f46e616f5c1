//! `inhabit lsp`. State changes happen at once, on one thread, in the order of their messages.
//! Analyses and searches run on others.

mod answer;
mod capabilities;
mod code_action;
mod commands;
mod completion;
mod confidence;
mod cursor;
mod diagnostics;
mod documents;
mod extension;
mod hover;
mod indexing;
mod leniency;
mod lifecycle;
mod progress;
mod reading;
mod repairs;
mod searches;
mod server;
mod settings;
mod transport;
mod uris;
mod work;

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use futures_util::FutureExt;
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp_server::ls_types::*;
use tower_lsp_server::{LanguageServer, LspService};

use server::Server;

/// Requests wait for searches, and notifications must not queue behind them.
const CONCURRENT_MESSAGES: usize = 1024;

/// Serves on standard input and output, and then ends the process.
pub fn run() -> anyhow::Result<()> {
    crate::allocator::release_freed_memory();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    let server = runtime.block_on(async {
        let (service, socket) = LspService::build(|client| Backend(Server::new(client)))
            .custom_method("textDocument/inlineCompletion", Backend::inline_completion)
            .custom_method("inhabit/holes", Backend::holes)
            .custom_method("inhabit/gaps", Backend::gaps)
            .custom_method("inhabit/fills", Backend::fills)
            .custom_method("inhabit/text", Backend::text)
            .custom_method(transport::CODE_ACTION, Backend::code_actions)
            .custom_method(transport::UNREADABLE, Backend::unreadable)
            .custom_method("window/workDoneProgress/cancel", Backend::cancel_progress)
            .finish();
        let server = service.inner().0.clone();
        let (input, input_ended) = transport::input();
        let serving = tower_lsp_server::Server::new(input, tokio::io::stdout(), socket)
            .concurrency_level(CONCURRENT_MESSAGES)
            .serve(service);
        // A client that is gone answers nothing, so do not wait for what waits for it.
        let abandoned = input_ended.then(|_| tokio::time::sleep(Duration::from_secs(1)));
        tokio::select! { () = serving => {}, () = abandoned => {} }
        server
    });
    server.stop_work();
    // Cancelled work gets a moment to remove its temporary files.
    runtime.shutdown_timeout(Duration::from_millis(100));
    // `exit` drops nothing.
    server.workspace.toolchain.standby.clear();
    std::process::exit(i32::from(!server.has_shut_down.load(Ordering::Relaxed)))
}

/// LSP's `RequestFailed`, with a message for the user.
fn failure(message: impl Into<String>) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: message.into().into(), data: None }
}

fn bug() -> Error {
    Error {
        message: "Inhabit hit a bug. Its log has the details.".into(),
        ..Error::internal_error()
    }
}

/// A panic costs one answer. The panic hook has logged it.
async fn guarded<T>(handler: impl Future<Output = Result<T>>) -> Result<T> {
    AssertUnwindSafe(handler).catch_unwind().await.unwrap_or_else(|_| Err(bug()))
}

/// Runs `work` off the thread that reads messages.
async fn blocking<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(|| inhabit_syntax::with_deep_stack(work)).await.map_err(|_| bug())
}

/// Cancelling a request only drops its future, and this passes that on to its thread.
#[derive(Default)]
struct CancelOnDrop(Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

struct Backend(Arc<Server>);

impl Backend {
    /// Handles a notification before anything else can run.
    fn notified(&self, change: impl FnOnce(&Arc<Server>)) {
        std::panic::catch_unwind(AssertUnwindSafe(|| change(&self.0))).ok();
    }

    async fn code_actions(&self, params: CodeActionParams) -> Result<Vec<LSPAny>> {
        guarded(code_action::code_actions(&self.0, params)).await
    }

    async fn gaps(&self, params: extension::DocumentParams) -> Result<Vec<extension::GapInfo>> {
        guarded(extension::gaps(&self.0, params)).await
    }

    async fn holes(&self, params: extension::DocumentParams) -> Result<Vec<extension::HoleInfo>> {
        guarded(extension::holes(&self.0, params)).await
    }

    async fn fills(&self, params: extension::FillsParams) -> Result<extension::FillList> {
        guarded(extension::fills(&self.0, params)).await
    }

    async fn inline_completion(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Vec<InlineCompletionItem>> {
        guarded(completion::ghost_text(&self.0, params)).await
    }

    async fn text(&self, params: extension::DocumentParams) -> Result<String> {
        extension::text(&self.0, &params)
    }

    async fn unreadable(&self, error: Error) -> Result<()> {
        Err(error)
    }

    async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        self.notified(|server| server.progress.cancel(&params.token));
    }
}

impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        Ok(lifecycle::initialize(&self.0, params))
    }

    async fn initialized(&self, _: InitializedParams) {
        self.notified(lifecycle::initialized);
    }

    async fn shutdown(&self) -> Result<()> {
        self.0.has_shut_down.store(true, Ordering::Relaxed);
        self.0.stop_work();
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.notified(|server| server.open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.notified(|server| server.change(params));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.notified(|server| server.close(&params.text_document.uri));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.notified(|server| lifecycle::configuration_changed(server, &params.settings));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.notified(|server| lifecycle::files_changed(server, &params.changes));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.notified(|server| lifecycle::folders_changed(server, &params.event));
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        guarded(completion::complete(&self.0, params)).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        guarded(hover::hover(&self.0, params)).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<LSPAny>> {
        guarded(commands::execute(&self.0, params)).await.map(|()| None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_becomes_an_error() {
        assert_eq!(guarded::<()>(async { panic!("in a handler") }).await, Err(bug()));
        assert_eq!(blocking::<()>(|| panic!("on a worker")).await, Err(bug()));
    }
}
