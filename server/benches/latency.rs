//! Start-up, the first answer in an editor, and how time and memory grow with a module.
//!
//!     cargo bench -p inhabit --bench latency

#[path = "../tests/support/mod.rs"]
mod support;

use std::time::{Duration, Instant};

use serde_json::{Value, json};
use support::*;

const CABAL: &str = "name: large\nlibrary\n  exposed-modules: Large\n  \
                     build-depends: base, containers, filepath\n  default-language: Haskell2010";

fn median(runs: usize, mut measure: impl FnMut() -> Duration) -> Duration {
    let mut times: Vec<_> = (0..runs).map(|_| measure()).collect();
    times.sort();
    times[runs / 2]
}

fn timed(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

fn main() {
    let small = "import Data.Maybe\n\npresent :: [Maybe a] -> [a]\npresent options = _\n";
    let project = Project::new(&[("Small.hs", small), ("large/large.cabal", CABAL)]);
    let fill = |file| {
        timed(|| {
            assert!(project.holes(&["fill", file]).iter().all(|it| it["fills"][0].is_object()))
        })
    };
    println!(
        "inhabit fill on a small file, whole process: {:.1?}",
        median(21, || fill("Small.hs"))
    );
    project.write("large/Large.hs", large_module(2_000, 1));
    println!("inhabit fill with a cold cache, 2,000 lines: {:.1?}\n", fill("large/Large.hs"));

    println!("lines   holes   open to first fill   peak memory   inhabit fill");
    for (lines, holes) in [(2_000, 1), (2_000, 10), (2_000, 100), (20_000, 1), (20_000, 10)] {
        let (text, uri) = (large_module(lines, holes), project.uri("large/Large.hs"));
        project.write("large/Large.hs", &text);
        let mut peak = 0.0;
        let first = median(3, || {
            let mut client = project.serve(Value::Null);
            let mut place = at_hole(&uri, &text);
            place["after"] = json!(0);
            let time = timed(|| {
                client.open(&uri, &text);
                assert!(client.ask("inhabit/fills", place)["fills"][0].is_object());
            });
            peak = memory(&client, "VmHWM:");
            time
        });
        println!(
            "{lines:<7} {holes:<7} {first:<20.1?} {peak:<4.0} MB       {:.1?}",
            fill("large/Large.hs")
        );
    }
}
