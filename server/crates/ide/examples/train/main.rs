//! Makes the tables in `data/` from checked-out packages. `docs/ranking.md` has the steps.

mod count;
mod cut;
mod fit;
mod rank;
mod sample;
mod sites;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use inhabit_toolchain::GhcChoice;

use self::cut::Selection;

const USAGE: &str = "usage: train count PACKAGE…            > data/corpus.tsv
       train cut HOLES SEED PACKAGE…    > SAMPLES
       train fit SAMPLES…               > data/weights.tsv
       train rank HOLES SEED PACKAGE…";

/// The Haskell files below `folder`, without tests and benchmarks, whose habits are their own.
fn sources(folder: &Path) -> Vec<PathBuf> {
    let Ok(entries) = std::fs::read_dir(folder) else { return Vec::new() };
    let mut files = Vec::new();
    for path in entries.flatten().map(|entry| entry.path()) {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if ["test", "bench", "Setup", ".", "dist"].iter().any(|aside| name.starts_with(aside))
            || name.ends_with("tests")
        {
            continue;
        } else if path.is_dir() {
            files.extend(sources(&path));
        } else if name.ends_with(".hs") {
            files.push(path);
        }
    }
    files.sort();
    files
}

fn run(arguments: &[String]) -> Result<(), String> {
    let paths = |words: &[String]| words.iter().map(PathBuf::from).collect::<Vec<_>>();
    let number =
        |word: &String| word.parse::<u64>().map_err(|_| format!("`{word}` is not a number"));
    match arguments {
        [command, packages @ ..] if command == "count" => count::print_table(&paths(packages)),
        [command, samples @ ..] if command == "fit" => fit::print_weights(&paths(samples))?,
        [command, holes, seed, packages @ ..] if command == "cut" || command == "rank" => {
            let (per_band, seed) = (number(holes)? as usize, number(seed)?);
            let selection =
                Selection { packages: paths(packages), per_band, seed, ghc: GhcChoice::Automatic };
            if command == "cut" {
                sample::print_samples(&selection)
            } else {
                print!("{}", rank::table(&selection, true))
            }
        }
        _ => return Err(USAGE.into()),
    }
    Ok(())
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match run(&arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::from(2)
        }
    }
}
