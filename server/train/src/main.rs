//! The stages of training that need the product's own parser and inference. `scripts/train` runs
//! them in order, with those in Python between them.

mod batch;
mod corpus;
mod count;
mod cuts;
mod definition;
mod pack;
mod progress;
mod rank;
mod sample;
mod shard;

use std::path::PathBuf;

use clap::Parser;

/// Sampling spends a fifth of its time in the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[derive(Parser)]
#[command(about)]
enum Stage {
    /// Lists the repositories, and counts their imports, names and literals.
    Count {
        /// A folder with a folder for each repository.
        corpus: PathBuf,
        /// Where to write `repositories.tsv` and `counts.tsv`.
        data: PathBuf,
    },
    /// Cuts samples out of each repository that has none in WORK yet.
    Sample {
        corpus: PathBuf,
        work: PathBuf,
        /// The most samples from one repository.
        #[arg(long, default_value_t = 1500)]
        quota: usize,
    },
    /// Chooses the features, and shuffles the samples into batches.
    Pack { work: PathBuf },
    /// Searches for the cuts of held-out repositories, and prints a table of where they come back.
    Rank {
        corpus: PathBuf,
        #[command(flatten)]
        options: rank::Options,
    },
}

fn main() -> anyhow::Result<()> {
    match Stage::parse() {
        Stage::Count { corpus, data } => count::run(&corpus::read(&corpus)?, &data),
        Stage::Sample { corpus, work, quota } => sample::run(&corpus::read(&corpus)?, &work, quota),
        Stage::Pack { work } => pack::run(&work),
        Stage::Rank { corpus, options } => rank::run(&corpus::read(&corpus)?, &options),
    }
}
