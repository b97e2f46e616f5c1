//! Runs the paper's queries with each ablation, and redraws the plot of `docs/performance.md`.
//!
//!     cargo bench -p inhabit --bench paper -- SUITE.json…

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use inhabit_synth::suite::Suite;
use plotters::prelude::*;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
const HECTARE: &str = include_str!("../../testdata/bench/hectare.csv");
const BUDGET: f64 = 7.0;
const ROUNDS: usize = 5;
const VARIANTS: [(&str, &[&str], RGBColor); 5] = [
    ("Inhabit", &[], RGBColor(0, 90, 181)),
    ("one thread", &["--threads", "1"], RGBColor(86, 180, 233)),
    ("no static reduction", &["--ablate", "static"], RGBColor(0, 158, 115)),
    ("no dynamic reduction", &["--ablate", "dynamic"], RGBColor(230, 159, 0)),
    ("neither reduction", &["--ablate", "both"], RGBColor(204, 121, 167)),
];

#[derive(serde::Deserialize)]
struct Report {
    name: String,
    solved: bool,
    seconds: f64,
}

/// The seconds of each query that was solved.
type Times = BTreeMap<String, f64>;

/// The seconds of each query in each round that solved it.
type Samples = BTreeMap<String, Vec<f64>>;

fn measure(calls: &[Vec<&str>], flags: &[&str], samples: &mut Samples) -> Result<()> {
    for call in calls {
        let mut command = Command::new(env!("CARGO_BIN_EXE_inhabit"));
        let output =
            command.current_dir(ROOT).args(["bench", "--json"]).args(call).args(flags).output()?;
        ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        for line in String::from_utf8(output.stdout)?.lines() {
            let Report { name, solved, seconds } = serde_json::from_str(line)?;
            samples.entry(name).or_default().extend(solved.then_some(seconds));
        }
    }
    Ok(())
}

fn medians(mut samples: Samples) -> Times {
    samples.retain(|_, times| times.len() == ROUNDS);
    samples.values_mut().for_each(|times| times.sort_by(f64::total_cmp));
    samples.into_iter().map(|(name, times)| (name, times[ROUNDS / 2])).collect()
}

fn hectare() -> Times {
    let row = |line: &str| {
        let (name, seconds) = line.split_once(',')?.1.split_once(',')?;
        Some((name.to_owned(), seconds.parse().ok()?))
    };
    HECTARE.lines().filter_map(row).collect()
}

fn sorted(times: &Times) -> Vec<f64> {
    let mut sorted: Vec<_> = times.values().copied().filter(|&time| time <= BUDGET).collect();
    sorted.sort_by(f64::total_cmp);
    sorted
}

/// The geometric mean of how many times faster `ours` is, over the queries that both solved.
fn speed_up(ours: &Times, theirs: &Times) -> f64 {
    let logs: Vec<_> =
        ours.iter().filter_map(|(name, time)| Some((theirs.get(name)? / time).ln())).collect();
    (logs.iter().sum::<f64>() / logs.len() as f64).exp()
}

fn plot(curves: &[(&str, Times, RGBColor)], queries: usize) -> Result<()> {
    let path = Path::new(ROOT).join("docs/performance.svg");
    let area = SVGBackend::new(&path, (760, 420)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .margin(16)
        .set_left_and_bottom_label_area_size(48)
        .build_cartesian_2d((2e-5..BUDGET).log_scale(), 0..queries + 2)?;
    let duration = |&time: &f64| {
        if time < 1.0 { format!("{} ms", (time * 1e4).round() / 10.0) } else { format!("{time} s") }
    };
    let mut mesh = chart.configure_mesh();
    mesh.x_label_formatter(&duration).light_line_style(WHITE).label_style(("sans-serif", 16));
    mesh.x_desc("Time allowed for each query").y_desc("Queries solved").draw()?;
    for (name, times, colour) in curves {
        let (times, style) = (sorted(times), colour.stroke_width(2));
        let steps = times.iter().enumerate().flat_map(|(n, &time)| [(time, n), (time, n + 1)]);
        let line =
            chart.draw_series(LineSeries::new(steps.chain([(BUDGET, times.len())]), style))?;
        line.label(*name).legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    let mut legend = chart.configure_series_labels();
    legend
        .position(SeriesLabelPosition::Coordinate(318, 160))
        .label_font(("sans-serif", 15))
        .draw()?;
    Ok(area.present()?)
}

fn main() -> Result<()> {
    let mut suites = Vec::new();
    for path in std::env::args().skip(1).filter(|argument| argument != "--bench") {
        let text = std::fs::read_to_string(Path::new(ROOT).join(&path));
        let suite =
            serde_json::from_str::<Suite>(&text.with_context(|| format!("cannot read {path}"))?)?;
        suites.push((path, suite));
    }
    ensure!(!suites.is_empty(), "name the suites: cargo bench --bench paper -- SUITE.json…");
    let whole: Vec<_> = suites.iter().map(|(path, _)| vec![path.as_str()]).collect();
    let mut apart = Vec::new();
    for (path, suite) in &suites {
        apart.extend(suite.queries.iter().map(|query| vec![path.as_str(), "--only", &query.name]));
    }
    // The variants take turns, so that a slow spell of the machine hits them all.
    let (mut samples, mut cold) = (VARIANTS.map(|_| Samples::new()), Samples::new());
    for _ in 0..ROUNDS {
        for ((_, flags, _), samples) in VARIANTS.iter().zip(&mut samples) {
            measure(&whole, flags, samples)?;
        }
        measure(&apart, &[], &mut cold)?;
    }
    let variants = VARIANTS.into_iter().zip(samples);
    let mut curves: Vec<_> =
        variants.map(|((name, _, colour), samples)| (name, medians(samples), colour)).collect();
    curves.push(("a new process for each query", medians(cold), RGBColor(150, 150, 150)));
    curves.push(("Hectare", hectare(), BLACK));

    println!(
        "| Search | Solved in 1 s | Solved in 7 s | Speed against Hectare | Slowdown |\n|---|--:|--:|--:|--:|"
    );
    for (name, times, _) in &curves {
        let [in_one, in_all] =
            [1.0, BUDGET].map(|most| times.values().filter(|&&time| time <= most).count());
        let (faster, slower) = (speed_up(times, &hectare()), speed_up(&curves[0].1, times));
        println!("| {name} | {in_one} | {in_all} | {faster:.0}× | {slower:.2}× |");
    }
    let mut slowest: Vec<_> = curves[0].1.iter().collect();
    slowest.sort_by(|a, b| b.1.total_cmp(a.1));
    for (name, time) in slowest.into_iter().take(5) {
        let alone = curves[1].1.get(name).copied().unwrap_or(f64::NAN);
        println!("{name}: {:.1} ms, and {:.1} ms on one thread", time * 1e3, alone * 1e3);
    }
    plot(&curves, apart.len())
}
