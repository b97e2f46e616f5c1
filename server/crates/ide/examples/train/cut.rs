//! Cuts expressions out of packages, and asks for them back.

use std::hash::BuildHasher;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use inhabit_ide::ranking::features::Feature;
use inhabit_ide::search::{SearchOptions, contenders, search};
use inhabit_ide::{Analysis, Workspace, edit};
use inhabit_syntax::Span;
use inhabit_syntax::lexer::{is_operator, tokens};
use inhabit_toolchain::GhcChoice;
use inhabit_types::{Expr, Hole};
use rustc_hash::FxBuildHasher;

use super::sites::is_whole_definition;

/// Each band gets as many holes, though small ones are the most common. The last is of whole
/// definitions, which are rare among cuts and common among the holes that people write.
const BANDS: [(&str, RangeInclusive<usize>); 4] =
    [("1 name", 1..=1), ("2-3 names", 2..=3), ("4-6 names", 4..=6), ("definitions", 1..=7)];
const EFFORT: u64 = 120_000;
/// Each hole means parsing its module again.
const LARGEST_MODULE: usize = 40_000;

struct Cut<'a> {
    analysis: &'a Analysis,
    hole: &'a Hole,
    source: &'a str,
    spelling: Spelling,
    band: usize,
}

/// The words of an expression in order, and its operators, without what is a matter of style.
#[derive(PartialEq)]
struct Spelling(Vec<String>, Vec<String>);

impl Spelling {
    fn of(source: &str) -> Self {
        let unqualified = |mut token: &str| {
            while let Some((_, rest)) =
                token.split_once('.').filter(|_| token.starts_with(char::is_uppercase))
            {
                token = rest;
            }
            if token == "return" { "pure" } else { token }.to_owned()
        };
        let all = tokens(source, false).map(|token| unqualified(&source[token.span.range()]));
        let telling = all.filter(|token| !matches!(token.as_str(), "(" | ")" | "`" | "$" | "."));
        let (mut operators, words): (Vec<_>, Vec<_>) =
            telling.partition(|token| is_operator(token));
        operators.sort();
        Self(words, operators)
    }

    /// Whether it has every name of `expr`: a quick test before printing.
    fn covers(&self, expr: &Expr) -> bool {
        let has = |text: &str| self.0.iter().chain(&self.1).any(|token| token == text);
        match expr {
            Expr::Local(name) | Expr::Literal(name) => has(name),
            Expr::Global(name) => {
                name.module.is_empty()
                    || has(&name.text)
                    || matches!(name.text.as_str(), "." | "$" | "flip" | "return")
            }
            Expr::App(head, arguments) => {
                self.covers(head) && arguments.iter().all(|argument| self.covers(argument))
            }
            _ => true,
        }
    }
}

impl Cut<'_> {
    fn print(&self, expr: &Expr) -> String {
        edit::render(&self.analysis.parsed, self.hole, expr)
            .map(|rendered| rendered.expr)
            .unwrap_or_default()
    }

    fn is_answer(&self, expr: &Expr) -> bool {
        self.spelling.covers(expr) && Spelling::of(&self.print(expr)) == self.spelling
    }
}

fn for_each_cut(packages: &[PathBuf], per_band: usize, seed: u64, mut visit: impl FnMut(&Cut<'_>)) {
    for package in packages {
        let workspace = Workspace::waiting(GhcChoice::Automatic);
        let modules: Vec<_> =
            super::sources(package).iter().filter_map(|path| workspace.open(path).ok()).collect();
        let mut sites = Vec::new();
        for module in modules.iter().filter(|module| module.text().len() <= LARGEST_MODULE) {
            sites.extend(
                super::sites::sites(&module.parsed)
                    .into_iter()
                    .map(|(span, names)| (module, span, names)),
            );
        }
        sites.sort_by_key(|(module, span, _)| {
            FxBuildHasher
                .hash_one((seed, module.parsed.name.as_str(), span.start, seed))
                .swap_bytes()
        });
        for (band, (_, sizes)) in BANDS.iter().enumerate() {
            let belongs = |(module, span, names): &&(&Arc<Analysis>, Span, usize)| {
                sizes.contains(names)
                    && (band + 1 < BANDS.len() || is_whole_definition(&module.parsed, *span))
            };
            let mut wanted = per_band;
            for (module, span, _) in sites.iter().filter(belongs).take(3 * per_band) {
                let (text, source) = (module.text(), &module.text()[span.range()]);
                let Ok(analysis) = workspace.analyse(
                    &module.path,
                    &format!("{}_{}", &text[..span.start], &text[span.end..]),
                ) else {
                    continue;
                };
                // With a dependency missing, the hole may not have the type that it should.
                let understood = |hole: &&Hole| hole.errors == 0 && !hole.goal.ty.has_unknown();
                let Some(hole) = analysis.hole_at(span.start).filter(understood) else { continue };
                visit(&Cut {
                    analysis: &analysis,
                    hole,
                    source,
                    spelling: Spelling::of(source),
                    band,
                });
                wanted -= 1;
                if wanted == 0 {
                    break;
                }
            }
        }
    }
}

/// A paragraph for each hole. If the answer is found, it has a line for each fill: how many wrong
/// fills it stands for, which is 0 for the answer, and its features.
pub fn print_samples(packages: &[PathBuf], per_band: usize, seed: u64) {
    for_each_cut(packages, per_band, seed, |cut| {
        let fills = contenders(&cut.hole.goal, EFFORT, &|expr| cut.is_answer(expr));
        let found = fills.iter().any(|fill| fill.is_answer);
        println!("# {} {} {}", cut.band, cut.analysis.parsed.name, cut.source);
        for fill in fills.iter().filter(|_| found) {
            let present =
                Feature::NAMES.iter().zip(&fill.features).filter(|(_, value)| **value != 0.0);
            let features: String =
                present.map(|(name, value)| format!(" {name}:{value:.2}")).collect();
            println!("{}{features}", if fill.is_answer { 0 } else { fill.multiplicity });
        }
        println!();
    });
}

/// Where each answer ranks, and how many are first or among the first five.
pub fn print_ranks(packages: &[PathBuf], per_band: usize, seed: u64) {
    let options = SearchOptions { max: 5, budget: Duration::from_secs(2), threads: 1 };
    let (mut ranks, mut times) = (BANDS.map(|_| Vec::new()), Vec::new());
    for_each_cut(packages, per_band, seed, |cut| {
        let started = Instant::now();
        let fills =
            search(&cut.hole.goal, &options, &AtomicBool::new(false), None, &mut |_| {}).candidates;
        times.push(started.elapsed());
        let rank = fills.iter().position(|fill| cut.is_answer(&fill.expr));
        ranks[cut.band].push(rank);
        let fills: Vec<_> = fills
            .iter()
            .map(|fill| format!("{} {:.1}", cut.print(&fill.expr), fill.cost))
            .collect();
        let (rank, line) = (
            rank.map_or("-".into(), |rank| (rank + 1).to_string()),
            cut.analysis.text()[..cut.hole.span.start].lines().count(),
        );
        println!(
            "{rank}\t{}:{line}\t{}\t{}",
            cut.analysis.parsed.name,
            cut.source,
            fills.join(" | ")
        );
    });
    let all = ranks.concat();
    for (name, ranks) in
        BANDS.map(|band| band.0).iter().chain(&["all"]).zip(ranks.iter().chain([&all]))
    {
        let share = |most| {
            100.0 * ranks.iter().flatten().filter(|&&rank| rank < most).count() as f32
                / ranks.len() as f32
        };
        println!(
            "{name}: {} holes, first {:.1}%, first five {:.1}%",
            ranks.len(),
            share(1),
            share(5)
        );
    }
    times.sort();
    println!("median {:?}, slowest {:?}", times.get(times.len() / 2), times.last());
}
