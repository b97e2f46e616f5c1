//! `inhabit bench`.

use std::io::{self, Write};
use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, anyhow, ensure};
use indicatif::ProgressBar;
use inhabit_synth::suite::{Conditions, Loaded, Suite};
use inhabit_synth::{Ablation, Stop};

#[derive(clap::Args)]
pub struct Arguments {
    /// A JSON file of components and queries
    suite: PathBuf,
    /// Run only the query of this name
    #[arg(long, value_name = "NAME")]
    only: Option<String>,
    /// Seconds for each query
    #[arg(long, value_name = "SECONDS", default_value = "7", value_parser = super::seconds)]
    budget: Duration,
    /// Threads for a hard query [default: one for each core]
    #[arg(long, value_name = "N", value_parser = super::small_count)]
    threads: Option<NonZero<u8>>,
    /// Do without static reduction, dynamic reduction, or both
    #[arg(long)]
    ablate: Option<Ablate>,
    /// Print a line of JSON for each query
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Ablate {
    Static,
    Dynamic,
    Both,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    inhabit_syntax::with_deep_stack(|| run_suite(arguments))
}

fn run_suite(arguments: &Arguments) -> anyhow::Result<()> {
    let path = arguments.suite.display();
    let text =
        std::fs::read_to_string(&arguments.suite).with_context(|| format!("cannot read {path}"))?;
    let mut suite: Suite = serde_json::from_str(text.trim_start_matches('\u{feff}'))
        .with_context(|| format!("{path} is not a suite"))?;
    if let Some(name) = &arguments.only {
        suite.queries.retain(|query| query.name == *name);
        ensure!(!suite.queries.is_empty(), "{path} has no query named `{name}`");
    }
    let library = Loaded::new(&suite.components).map_err(|cause| anyhow!("{path}: {cause}"))?;
    let conditions = Conditions {
        budget: arguments.budget,
        threads: arguments.threads.map_or_else(crate::cores, |threads| threads.get().into()),
        memory: inhabit_fill::MEMORY_CAP,
        ablation: Ablation {
            no_static: matches!(arguments.ablate, Some(Ablate::Static | Ablate::Both)),
            no_dynamic: matches!(arguments.ablate, Some(Ablate::Dynamic | Ablate::Both)),
        },
    };

    let progress = ProgressBar::new(suite.queries.len() as u64);
    for query in &suite.queries {
        let report = library.run(query, &conditions).map_err(|cause| anyhow!("{path}: {cause}"))?;
        let (name, seconds, terms) = (&query.name, report.time.as_secs_f64(), report.terms);
        let line = if arguments.json {
            let solved = report.stop == Stop::Satisfied;
            serde_json::json!({ "name": name, "solved": solved, "seconds": seconds, "terms": terms }).to_string()
        } else {
            let verdict = match report.stop {
                Stop::Satisfied => "solved",
                Stop::Deadline => "out of time",
                Stop::Memory => "out of memory",
                _ => "not found",
            };
            format!("{name:24} {:10.3} ms {terms:10} terms  {verdict}", seconds * 1e3)
        };
        progress.suspend(|| writeln!(io::stdout(), "{line}"))?;
        progress.inc(1);
    }
    progress.finish_and_clear();
    Ok(())
}
