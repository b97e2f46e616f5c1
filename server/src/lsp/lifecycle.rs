//! The handshake, and changes of configuration, folders and files.

use std::path::PathBuf;
use std::sync::Arc;

use serde_json::{Value, json};
use tower_lsp_server::ls_types::*;

use super::capabilities::Capabilities;
use super::server::Server;
use super::settings::Settings;

const PROJECT_FILES: &str =
    "**/{*.cabal,package.yaml,stack.yaml,cabal.project,cabal.project.local}";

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

    let version = Some(env!("CARGO_PKG_VERSION").into());
    let server_info = Some(ServerInfo { name: "inhabit".into(), version });
    InitializeResult {
        capabilities: server.capabilities().offer(),
        server_info,
        ..Default::default()
    }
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
        server.reset_toolchain();
    }
    server.workspace.toolchain.set_trust(new.verify || new.examples);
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
        server.reset_toolchain();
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
