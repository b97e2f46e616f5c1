//! Indexes, in the background, the installed modules that analyses have missed.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::blocking;
use super::progress::Report;
use super::server::Server;

pub async fn serve(server: Arc<Server>) {
    loop {
        server.index_wanted.notified().await;
        if server.workspace.toolchain.is_behind() {
            catch_up(&server).await;
        }
        let failures = server.workspace.toolchain.indexer.take_failures();
        failures.iter().skip(1).for_each(|failure| tracing::warn!("{failure}"));
        if let Some(failure) = failures.first() {
            server.warn(format!("{failure}. `inhabit doctor` may say more."));
        }
    }
}

async fn catch_up(server: &Arc<Server>) {
    let Report { status, cancelled } = Report::start(server, "Indexing packages");
    let cancel = Arc::new(AtomicBool::new(false));
    let (worker, flag) = (server.clone(), cancel.clone());
    let work = blocking(move || {
        let progress = |module, done: usize, known| {
            flag.fetch_or(worker.is_stopping.load(Ordering::Relaxed), Ordering::Relaxed);
            status.send_replace(Some(format!("{module} ({}/{known})", done + 1)));
        };
        worker.workspace.toolchain.catch_up(&progress, &flag);
    });
    tokio::pin!(work);
    tokio::select! {
        _ = &mut work => {
            let documents: Vec<_> = server.state().documents.values().cloned().collect();
            documents.into_iter().for_each(|document| server.warm_up(document));
        }
        () = cancelled.notified() => {
            cancel.store(true, Ordering::Relaxed);
            work.await.ok();
            server.warn("indexing is paused until a file is opened".into());
        }
    }
    server.index_grew.notify_waiters();
}
