//! The handshake, and changes of configuration, folders and files.

use std::path::PathBuf;
use std::sync::Arc;

use inhabit_syntax::Encoding;
use serde_json::{Value, json};
use tower_lsp_server::ls_types::*;

use super::commands::{FILL_DECLARATION, FILL_FILE, MORE};
use super::server::Server;
use super::settings::Settings;

const PROJECT_FILES: &str =
    "**/{*.cabal,package.yaml,stack.yaml,cabal.project,cabal.project.local}";

/// What the client can do.
#[derive(Default)]
pub struct Capabilities {
    pub encoding: Option<Encoding>,
    pub action_literals: bool,
    pub versioned_edits: bool,
    pub snippets: bool,
    pub inserts_as_is: bool,
    pub label_details: bool,
    pub markdown_hover: bool,
    pub progress: bool,
    configuration: bool,
    watches_files: bool,
}

impl Capabilities {
    fn new(client: &ClientCapabilities) -> Self {
        let client = serde_json::to_value(client).unwrap_or_default();
        let at = |path: &str| client.pointer(path).unwrap_or(&Value::Null);
        let list = |path: &str| at(path).as_array().map_or(&[][..], Vec::as_slice);
        let item = |name: &str| format!("/textDocument/completion/completionItem/{name}");
        let encoding = |name: &Value| match name.as_str()? {
            "utf-8" => Some(Encoding::Utf8),
            "utf-16" => Some(Encoding::Utf16),
            "utf-32" => Some(Encoding::Utf32),
            _ => None,
        };
        // Clients such as Neovim want one encoding for all the servers of a buffer, and HLS has
        // only UTF-16. So that is chosen wherever it is listed.
        let encodings: Vec<_> =
            list("/general/positionEncodings").iter().filter_map(encoding).collect();
        Self {
            encoding: encodings.first().copied().filter(|_| !encodings.contains(&Encoding::Utf16)),
            action_literals: at("/textDocument/codeAction/codeActionLiteralSupport").is_object(),
            versioned_edits: at("/workspace/workspaceEdit/documentChanges") == true,
            snippets: at(&item("snippetSupport")) == true,
            inserts_as_is: list(&item("insertTextModeSupport/valueSet")).contains(&json!(1)),
            label_details: at(&item("labelDetailsSupport")) == true,
            markdown_hover: list("/textDocument/hover/contentFormat").contains(&json!("markdown")),
            progress: at("/window/workDoneProgress") == true,
            configuration: at("/workspace/configuration") == true,
            watches_files: at("/workspace/didChangeWatchedFiles/dynamicRegistration") == true,
        }
    }
}

fn folder(uri: &Uri) -> Option<PathBuf> {
    Some(inhabit_ide::identity(&uri.to_file_path()?))
}

pub fn initialize(server: &Arc<Server>, params: InitializeParams) -> InitializeResult {
    server.capabilities.get_or_init(|| Capabilities::new(&params.capabilities));
    #[expect(deprecated, reason = "clients without workspace folders still send it")]
    let root = params.root_uri;
    let folders = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
    server.state().folders = folders.chain(root).filter_map(|uri| folder(&uri)).collect();
    server.state().options = params.initialization_options.unwrap_or_default();
    apply_settings(server);

    let encoding = match server.encoding() {
        Encoding::Utf8 => PositionEncodingKind::UTF8,
        Encoding::Utf16 => PositionEncodingKind::UTF16,
        Encoding::Utf32 => PositionEncodingKind::UTF32,
    };
    let actions = CodeActionOptions {
        code_action_kinds: Some(vec![CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE]),
        ..Default::default()
    };
    let capabilities = ServerCapabilities {
        position_encoding: Some(encoding),
        text_document_sync: Some(TextDocumentSyncCapability::Options(TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            ..Default::default()
        })),
        hover_provider: Some(true.into()),
        code_action_provider: Some(match server.capabilities().action_literals {
            true => actions.into(),
            false => true.into(),
        }),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(vec!["_".into()]),
            ..Default::default()
        }),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: [MORE, FILL_DECLARATION, FILL_FILE].map(String::from).into(),
            ..Default::default()
        }),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(WorkspaceFoldersServerCapabilities {
                supported: Some(true),
                change_notifications: Some(OneOf::Left(true)),
            }),
            file_operations: None,
        }),
        ..Default::default()
    };
    let version = Some(env!("CARGO_PKG_VERSION").into());
    let server_info = Some(ServerInfo { name: "inhabit".into(), version });
    InitializeResult { capabilities, server_info, ..Default::default() }
}

pub fn initialized(server: &Arc<Server>) {
    tracing::info!("inhabit {} is ready", env!("CARGO_PKG_VERSION"));
    tokio::spawn(super::indexing::serve(server.clone()));
    pull_configuration(server);
    if server.capabilities().watches_files {
        let registration = Registration {
            id: "project-files".into(),
            method: "workspace/didChangeWatchedFiles".into(),
            register_options: Some(json!({"watchers": [{"globPattern": PROJECT_FILES}]})),
        };
        let client = server.client.clone();
        tokio::spawn(async move { client.register_capability(vec![registration]).await });
    }
}

/// Some clients send the settings, and others only say that they changed.
pub fn configuration_changed(server: &Arc<Server>, settings: &Value) {
    match &settings["inhabit"] {
        Value::Null => pull_configuration(server),
        section => configure(server, section.clone()),
    }
}

fn pull_configuration(server: &Arc<Server>) {
    if server.capabilities().configuration {
        let item = ConfigurationItem { scope_uri: None, section: Some("inhabit".into()) };
        let server = server.clone();
        tokio::spawn(async move {
            if let Ok(mut sections) = server.client.configuration(vec![item]).await {
                configure(&server, sections.pop().unwrap_or_default());
            }
        });
    }
}

fn configure(server: &Arc<Server>, configuration: Value) {
    server.state().configuration = configuration;
    apply_settings(server);
}

fn apply_settings(server: &Arc<Server>) {
    let mut state = server.state();
    let (new, complaints) = Settings::new(&state.options, &state.configuration, &state.folders);
    let old = std::mem::replace(&mut state.settings, new.clone());
    drop(state);
    complaints.into_iter().for_each(|complaint| server.warn(complaint));
    if new.ghc != old.ghc {
        server.workspace.toolchain.reset(new.ghc.clone());
    }
    if new != old {
        server.searches.stop_if(|_| true);
    }
}

/// Each analysis checks the times of the files that it uses, so only a project file that is new or
/// gone needs telling.
pub fn files_changed(server: &Arc<Server>, changes: &[FileEvent]) {
    let reshapes = |event: &FileEvent| {
        event.typ != FileChangeType::CHANGED && !event.uri.as_str().ends_with("hs")
    };
    if changes.iter().any(reshapes) {
        server.workspace.toolchain.reset(server.settings().ghc);
    }
    server.review_searches();
}

/// A file finds its project by its path, so folders matter only for trust and unnamed buffers.
pub fn folders_changed(server: &Arc<Server>, event: &WorkspaceFoldersChangeEvent) {
    let paths = |all: &[WorkspaceFolder]| all.iter().filter_map(|it| folder(&it.uri)).collect();
    let (added, removed): (Vec<_>, Vec<_>) = (paths(&event.added), paths(&event.removed));
    server.state().folders.retain(|folder| !removed.contains(folder));
    server.state().folders.extend(added);
    apply_settings(server);
}
