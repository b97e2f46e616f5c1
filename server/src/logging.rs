//! Logs and panic reports, on standard error.

use std::backtrace::Backtrace;

use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

/// `$INHABIT_LOG` overrides `default`.
pub fn start(default: LevelFilter) {
    let level: Option<LevelFilter> =
        std::env::var("INHABIT_LOG").ok().and_then(|level| level.parse().ok());
    // At `info`, tower-lsp logs each cancelled request, which is one for each move of the cursor.
    let filter = match level {
        Some(level) => Targets::new().with_default(level),
        None => Targets::new().with_default(default).with_target("tower_lsp", LevelFilter::WARN),
    };
    tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .log_internal_errors(false)
        .with_max_level(LevelFilter::TRACE)
        .with_target(false)
        .without_time()
        .finish()
        .with(filter)
        .init();
    std::panic::set_hook(Box::new(|panic| {
        tracing::error!(
            "this is a bug in inhabit {} ({} {}); please report it with these lines.\n{panic}\n{}",
            env!("CARGO_PKG_VERSION"),
            std::env::consts::OS,
            std::env::consts::ARCH,
            Backtrace::force_capture()
        );
    }));
}
