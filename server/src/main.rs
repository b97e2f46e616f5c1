//! The `inhabit` command: a command line and a language server over `inhabit-ide`.

mod cli;
mod logging;

fn main() -> std::process::ExitCode {
    cli::run()
}
