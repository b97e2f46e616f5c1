//! The `inhabit` command: a command line and a language server over `inhabit-ide`.

mod cli;
mod logging;
mod lsp;
mod positions;

/// Loading a library and searching allocate many small things, which this does much faster.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// How many threads a search uses, unless it is told.
fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

fn main() -> std::process::ExitCode {
    cli::run()
}
