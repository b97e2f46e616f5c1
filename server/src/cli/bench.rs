//! `inhabit bench`.

use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Arguments {
    suite: PathBuf,
    /// Seconds for each query
    #[arg(long, value_name = "SECONDS", default_value = "7", value_parser = super::seconds)]
    budget: Duration,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    anyhow::bail!("cannot run {} for {:?} yet", arguments.suite.display(), arguments.budget)
}
