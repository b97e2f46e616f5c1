//! What a second thread gains on searches that take over 100 ms, and the most that it could gain on
//! this machine: that of two searches which share nothing.
//!
//!     cargo bench -p inhabit-ide --bench threads
//!
//! The holes are the definitions of `testdata/ranking/Lists.hs`.

use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use inhabit_fill::{Search, SearchOptions, Stop};
use inhabit_ide::Workspace;
use inhabit_toolchain::GhcChoice;

const SOURCE: &str = include_str!("../../../../testdata/ranking/Lists.hs");
const LONG: Duration = Duration::from_millis(100);

/// The least of three times.
fn timed<T>(work: impl Fn() -> T) -> (Duration, T) {
    let run = |_| {
        let start = Instant::now();
        let result = work();
        (start.elapsed(), result)
    };
    (0..3).map(run).min_by_key(|it| it.0).expect("there are three")
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|it| it.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

fn main() {
    let with_hole = |line: &str| match line.split_once(" = ") {
        Some((left, _)) => format!("{left} = _\n"),
        None => format!("{line}\n"),
    };
    let text: String = SOURCE.lines().map(with_hole).collect();
    let workspace = Workspace::waiting(GhcChoice::Automatic);
    let analysis =
        workspace.analyse(Path::new("/no-such-folder/Lists.hs"), &text).expect("it is small");
    let (mut shared, mut apart) = (Vec::new(), Vec::new());
    for hole in &analysis.checked.holes {
        let search = |threads| {
            let options =
                SearchOptions { max: 10, budget: Duration::from_secs(7), threads, deep: false };
            Search::new(&hole.goal, &analysis.package, options, &AtomicBool::new(false))
                .run(None, &mut |_| {})
        };
        let (one, outcome) = timed(|| search(1));
        if one < LONG || outcome.stop != Stop::Enough {
            continue;
        }
        let (two, other) = timed(|| search(2));
        assert_eq!(outcome.candidates, other.candidates);
        let (both, ()) = timed(|| {
            std::thread::scope(|scope| {
                scope.spawn(|| search(1));
                search(1);
            })
        });
        shared.push(one.div_duration_f64(two));
        apart.push(2.0 * one.div_duration_f64(both));
    }
    println!("{} searches take over {LONG:?} on one thread", shared.len());
    println!("two threads in one search: {:.2} times as fast", geometric_mean(&shared));
    println!("two searches side by side: {:.2} times as fast", geometric_mean(&apart));
}
