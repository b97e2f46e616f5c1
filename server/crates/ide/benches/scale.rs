//! How the search's time grows with the number of names in scope.
//!
//!     cargo bench -p inhabit-ide --bench scale
//!
//! The holes are the definitions of `testdata/ranking/Lists.hs`. The names are those of the
//! installed GHC's libraries: first the ones that the answers use, then the Prelude, then the rest.
//! Modules are imported in alphabetical order, with their instances, until there are enough names.

use std::path::Path;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use inhabit_fill::{Search, SearchOptions};
use inhabit_ide::Workspace;
use inhabit_toolchain::GhcChoice;
use inhabit_types::{Access, Global, Goal, Head};

const SOURCE: &str = include_str!("../../../../testdata/ranking/Lists.hs");
const SIZES: [usize; 5] = [300, 1_000, 3_000, 10_000, 30_000];
const OPTIONS: SearchOptions =
    SearchOptions { max: 5, budget: Duration::from_secs(7), threads: 1, deep: false };

fn installed_modules() -> Vec<String> {
    let arguments = ["field", "*", "exposed-modules", "--global", "--simple-output"];
    let output = Command::new("ghc-pkg").args(arguments).output().expect("ghc-pkg is on the PATH");
    let text = String::from_utf8_lossy(&output.stdout);
    let mut modules: Vec<_> = (text.split([' ', ',', '\n']).map(str::to_owned))
        .filter(|word| word.starts_with(char::is_uppercase) && !word.contains(':'))
        .collect();
    modules.sort();
    modules.dedup();
    modules
}

/// The module with a hole for each definition and these further imports, and the answers.
fn with_holes(imports: &[String]) -> (String, Vec<&'static str>) {
    let (mut text, mut answers, mut modules) = (String::new(), Vec::new(), imports.to_vec());
    for line in SOURCE.lines() {
        if line.starts_with("import") {
            text.extend(modules.drain(..).map(|module| format!("import qualified {module}\n")));
        }
        match line.split_once(" = ") {
            Some((left, answer)) => {
                text += &format!("{left} = _\n");
                answers.push(answer);
            }
            None => text += &format!("{line}\n"),
        }
    }
    (text, answers)
}

fn main() {
    let (workspace, path) =
        (Workspace::waiting(GhcChoice::Automatic), Path::new("/no-such-folder/Lists.hs"));
    let whole = workspace.analyse(path, &format!("{SOURCE}\nhole = _\n")).expect("it is small");
    let mentions = &whole.checked.holes[0].goal.context.mentions;
    let (modules, mut imported) = (installed_modules(), 0);
    println!("names   encoding   median search   slowest search   answer in first five");
    for size in SIZES {
        let (analysis, answers) = loop {
            let Some(imports) = modules.get(..imported) else {
                return println!("Fewer than {size} names are installed.");
            };
            let (text, answers) = with_holes(imports);
            let analysis = workspace.analyse(path, &text).expect("it is small");
            if analysis.checked.holes[0].goal.globals.len() >= size {
                break (analysis, answers);
            }
            imported += 50;
        };
        let holes = &analysis.checked.holes;
        let mut names = holes[0].goal.globals.to_vec();
        names.sort_by_key(|Global { value, access }| {
            let needed = mentions.iter().any(|it| it.head == Head::Global(value.name));
            match *access {
                _ if needed || value.name.module.is_empty() => 0,
                Access::Imported { from, .. } if from == "Prelude" => 1,
                Access::Imported { qualified_only: false, .. } => 2,
                _ => 3,
            }
        });
        let globals: Arc<[Global]> = names[..size].into();
        let timed = |goal: &Goal| {
            let (goal, start) = (Goal { globals: globals.clone(), ..goal.clone() }, Instant::now());
            let fills = Search::new(&goal, &analysis.package, OPTIONS, &AtomicBool::new(false))
                .run(None, &mut |_| {});
            (start.elapsed(), fills.candidates)
        };
        // The first search of a module encodes its names, and the others reuse that.
        let encoding = timed(&holes[0].goal).0.saturating_sub(timed(&holes[0].goal).0);
        let (mut times, mut found) = (Vec::new(), 0);
        for (hole, &answer) in holes.iter().zip(&answers) {
            let (time, fills) = timed(&hole.goal);
            let mut printed = fills
                .iter()
                .filter_map(|fill| inhabit_render::render(&analysis.parsed, hole, &fill.expr));
            found += usize::from(printed.any(|fill| fill.expr == answer));
            times.push(time);
        }
        times.sort();
        let (median, slowest) = (times[times.len() / 2], times[times.len() - 1]);
        println!(
            "{size:<7} {encoding:<10.1?} {median:<15.1?} {slowest:<16.1?} {found} of {}",
            holes.len()
        );
    }
}
