//! Logs and panic reports, on standard error.

use std::backtrace::Backtrace;

use tracing::level_filters::LevelFilter;

/// `$INHABIT_LOG` overrides `default`.
pub fn start(default: LevelFilter) {
    let level = std::env::var("INHABIT_LOG").ok().and_then(|level| level.parse().ok());
    tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .log_internal_errors(false)
        .with_max_level(level.unwrap_or(default))
        .with_target(false)
        .without_time()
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
