//! Progress that the client shows, with a cancel button.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::sync::{Notify, watch};
use tower_lsp_server::ls_types::notification::Progress;
use tower_lsp_server::ls_types::*;

use super::server::Server;

/// Shorter work would only flicker.
const DELAY: Duration = Duration::from_millis(300);

/// The cancel signals of the reports under way.
#[derive(Default)]
pub struct Reports {
    count: AtomicU64,
    signals: Mutex<HashMap<ProgressToken, Arc<Notify>>>,
}

impl Reports {
    fn signals(&self) -> MutexGuard<'_, HashMap<ProgressToken, Arc<Notify>>> {
        self.signals.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn cancel(&self, token: &ProgressToken) {
        self.signals().get(token).inspect(|signal| signal.notify_one());
    }
}

/// It ends when it is dropped.
pub struct Report {
    pub status: watch::Sender<Option<String>>,
    pub cancelled: Arc<Notify>,
}

impl Report {
    pub fn start(server: &Arc<Server>, title: &str) -> Self {
        let (status, updates) = watch::channel(None);
        let cancelled = Arc::new(Notify::new());
        if server.capabilities().progress {
            let number = server.progress.count.fetch_add(1, Ordering::Relaxed);
            let token = ProgressToken::String(format!("inhabit/{number}"));
            server.progress.signals().insert(token.clone(), cancelled.clone());
            let (server, title) = (server.clone(), title.to_owned());
            tokio::spawn(async move {
                show(&server, &token, title, updates).await;
                server.progress.signals().remove(&token);
            });
        }
        Self { status, cancelled }
    }
}

async fn show(
    server: &Server,
    token: &ProgressToken,
    title: String,
    mut updates: watch::Receiver<Option<String>>,
) {
    tokio::time::sleep(DELAY).await;
    if updates.has_changed().is_err()
        || server.client.create_work_done_progress(token.clone()).await.is_err()
    {
        return;
    }
    let send = |progress| {
        let value = ProgressParamsValue::WorkDone(progress);
        server.client.send_notification::<Progress>(ProgressParams { token: token.clone(), value })
    };
    let (cancellable, percentage) = (Some(true), None);
    let message = updates.borrow_and_update().clone();
    send(WorkDoneProgress::Begin(WorkDoneProgressBegin {
        title,
        cancellable,
        message,
        percentage,
    }))
    .await;
    while updates.changed().await.is_ok() {
        let message = updates.borrow_and_update().clone();
        send(WorkDoneProgress::Report(WorkDoneProgressReport { cancellable, message, percentage }))
            .await;
    }
    send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
}
