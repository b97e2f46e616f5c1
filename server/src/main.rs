//! The `inhabit` command: a command line and a language server over `inhabit-ide`.

mod advice;
mod allocator;
mod cli;
mod logging;
mod lsp;
mod positions;

/// How many threads a search uses, unless it is told.
fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

fn main() -> std::process::ExitCode {
    cli::run()
}
