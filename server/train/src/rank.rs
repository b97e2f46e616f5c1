//! Where the expression that was cut comes back, and the data that the ranker is fitted on.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use inhabit_eval::{Behaviour, Trials};
use inhabit_fill::cost::Learned;
use inhabit_fill::{Contender, Search, SearchOptions, normal_form};
use inhabit_ide::{Analysis, Workspace};
use inhabit_model::{Choice, Form, Head, Network, Ranker, View, flatten};
use inhabit_toolchain::GhcChoice;
use inhabit_types::Expr;
use rayon::prelude::*;
use safetensors::Dtype;

use crate::batch::encode;
use crate::cuts::{self, Cut};
use crate::holes::{self, Holes, Setting};
use crate::progress::Progress;
use crate::report::{BANDS, Trial, table};

/// A search that has fills ends by its steps, so their ranks do not depend on the machine.
const SEARCH: SearchOptions =
    SearchOptions { max: 10, budget: Duration::from_secs(2), threads: 1, deep: false };

/// In choices. No fill is as long, and the normal form of a table of data can take minutes.
const LONGEST_ANSWER: usize = 150;

#[derive(clap::Args)]
pub struct Options {
    /// A list that `freeze` printed.
    holes: PathBuf,
    /// Only the holes of these settings.
    #[arg(long, value_enum, num_args = 1..)]
    settings: Vec<Setting>,
    /// Name each hole after this many names of its cut, and skip cuts of under four names.
    #[arg(long, default_value_t = 0)]
    hints: usize,
    /// Weights to use in place of the built-in ones.
    #[arg(long)]
    network: Option<PathBuf>,
    #[arg(long)]
    ranker: Option<PathBuf>,
    /// Where to write the contenders of each cut, for `ranker.py`.
    #[arg(long)]
    contenders: Option<PathBuf>,
}

fn band(answer: &Expr) -> &'static str {
    let heads: Vec<_> = flatten(answer, true).into_iter().map(|node| node.choice.head).collect();
    let is_name = |head: &&Head| matches!(head, Head::Global(_) | Head::Local(_) | Head::Bound(_));
    BANDS[match heads.iter().filter(is_name).count() {
        13.. => 5,
        names if names < heads.len() => 4,
        0..=1 => 0,
        2..=3 => 1,
        4..=6 => 2,
        _ => 3,
    }]
}

/// Whether `fill` is `answer` up to laws, bound names and the values of its slots.
pub fn is_meant(fill: &Expr, answer: &Expr) -> bool {
    let blank = |expr: &Expr| {
        normal_form(&expr.clone().transform(&mut |part| match part {
            Expr::Literal(text)
                if Choice::NUMBERS.contains(&&*text) || text == Choice::EMPTY_STRING =>
            {
                part
            }
            Expr::Literal(text) | Expr::Slot(text) => {
                Expr::Slot(format!("{:?}", Form::of_literal(&text)).into())
            }
            other => other,
        }))
    };
    let is_foreign =
        |part: &Expr| matches!(part, Expr::Literal(_)) && !answer.any(&|other| other == part);
    flatten(answer, true).len() <= LONGEST_ANSWER
        && !fill.any(&is_foreign)
        && blank(fill) == blank(answer)
}

fn weights(path: &Path) -> Result<&'static [u8]> {
    Ok(fs::read(path).with_context(|| format!("cannot read {}", path.display()))?.leak())
}

pub fn run(corpus: &Path, options: &Options) -> Result<()> {
    let network = options
        .network
        .as_deref()
        .map(|path| anyhow::Ok(Network::read(weights(path)?)?))
        .transpose()?;
    let ranker = options
        .ranker
        .as_deref()
        .map(|path| anyhow::Ok(Ranker::read(weights(path)?)?))
        .transpose()?;
    let model = (
        network.as_ref().unwrap_or_else(|| Network::built_in()),
        ranker.as_ref().unwrap_or_else(|| Ranker::built_in()),
    );
    let (corpus, mut holes) = (std::path::absolute(corpus)?, holes::read(&options.holes)?);
    holes.retain(|it| options.settings.is_empty() || options.settings.contains(&it.setting));
    if let Some(absent) = holes.iter().find(|it| !corpus.join(&it.file).is_file()) {
        bail!("{} has no file {}", corpus.display(), absent.file.display());
    }
    let repository = |it: &Holes| it.file.components().next().map(|it| it.as_os_str().to_owned());
    let repositories: Vec<_> = holes.chunk_by(|a, b| repository(a) == repository(b)).collect();
    let progress = Progress::new("ranking", repositories.len());
    let of_repository = |holes: &[Holes]| {
        let (workspace, mut trials) = (Workspace::waiting(GhcChoice::default()), Vec::new());
        for Holes { file, setting, spans } in holes {
            let mut visit = |analysis: &Analysis, cut| {
                let cut = setting.show(analysis, cut);
                trials.extend(cut.and_then(|it| trial(analysis, (it, *setting), options, model)));
            };
            let cuts = (&spans[..], *setting == Setting::Typed);
            cuts::at((&workspace, &corpus.join(file)), cuts, &mut visit);
        }
        progress.advance(format!("{} holes", trials.len()));
        trials
    };
    let mut each: Vec<_> = repositories
        .into_iter()
        .enumerate()
        .par_bridge()
        .map(|it| (it.0, of_repository(it.1)))
        .collect();
    each.sort_by_key(|it| it.0);
    let trials: Vec<_> = each.into_iter().flat_map(|it| it.1).collect();
    if let Some(path) = &options.contenders {
        fs::write(path, contenders(&trials)?)
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    print!("{}", table(&trials)?);
    Ok(())
}

fn trial(
    analysis: &Analysis,
    (Cut { mut goal, answer, .. }, setting): (Cut, Setting),
    options: &Options,
    (network, ranker): (&Network, &Ranker),
) -> Option<Trial> {
    if options.hints > 0 {
        goal.context.hole = cuts::hole_named_after(&answer, options.hints)?;
    }
    let view = match setting {
        Setting::Alone | Setting::First => View::Alone,
        _ => View::WithoutIdleImports,
    };
    let (cost, cancel) = (&Learned { network, ranker, view }, AtomicBool::new(false));
    let search = Search { cost, ..Search::new(&goal, &analysis.package, SEARCH, &cancel) };
    let outcome = search.run(None, &mut |_| {});
    let meant = Trials::new(&goal).behaviour(&answer).filter(Behaviour::varies);
    let is_right =
        |it: &Contender| is_meant(&it.expr, &answer) || meant.is_some() && it.behaviour == meant;
    let contenders = outcome.contenders.iter();
    let is_right_row = |row: &Expr| {
        is_meant(row, &answer) || contenders.clone().any(|it| it.expr == *row && is_right(it))
    };
    Some(Trial {
        setting,
        band: band(&answer),
        rank: outcome.candidates.iter().position(|row| is_right_row(&row.expr)),
        rows: outcome.candidates.len(),
        expansions: outcome.expansions,
        confidence: outcome.candidates.first().map_or(0.0, |first| first.confidence),
        contenders: contenders.map(|it| (it.cost, it.qualities.0.into(), is_right(it))).collect(),
    })
}

/// The contenders of all trials in a row, and how many each trial has.
fn contenders(trials: &[Trial]) -> Result<Vec<u8>> {
    let all = || trials.iter().flat_map(|trial| &trial.contenders);
    let qualities = all().flat_map(|it| &it.1);
    encode(&[
        ("counts", Dtype::U8, trials.iter().map(|it| it.contenders.len() as u8).collect()),
        ("costs", Dtype::F32, all().flat_map(|it| it.0.to_le_bytes()).collect()),
        ("qualities", Dtype::F32, qualities.flat_map(|it| it.to_le_bytes()).collect()),
        ("meant", Dtype::U8, all().map(|it| it.2.into()).collect()),
    ])
}

#[cfg(test)]
mod tests {
    use inhabit_types::Name;

    use super::*;

    #[test]
    fn only_a_slot_may_differ_from_the_cut() {
        let take = |count: Expr| Expr::Global(Name::new("GHC.List", "take")).apply(vec![count]);
        let answer = take(Expr::Literal("18".into()));
        assert!(is_meant(&take(Expr::Slot("10".into())), &answer));
        assert!(is_meant(&answer, &answer));
        assert!(!is_meant(&take(Expr::Literal("10".into())), &answer));
        assert!(!is_meant(&take(Expr::Literal("1".into())), &answer));
    }
}
