//! How often the first fill is the cut: for a language model alone, Inhabit alone, and both.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use inhabit_adviser::{Adviser, Question};
use inhabit_eval::{Behaviour, Trials};
use inhabit_fill::{Candidate, SearchOptions};
use inhabit_ide::advice::{Consultation, Part, Prompt};
use inhabit_ide::{Checked, Found, Subject, Workspace};
use inhabit_syntax::{Interrupt, Span, TextEdit, apply_edits, with_deep_stack};
use inhabit_toolchain::GhcChoice;
use inhabit_types::Expr;

use crate::holes::{self, Setting};
use crate::progress::Progress;
use crate::rank::is_meant;

const SEARCH: SearchOptions =
    SearchOptions { max: 10, budget: Duration::from_secs(7), threads: 1, deep: false };
/// The figures are about the drafts, not about the speed of the server.
const BUDGET: Duration = Duration::from_secs(300);

#[derive(clap::Args)]
pub struct Options {
    /// A list that `freeze` printed. Only its setting `documented` counts.
    holes: PathBuf,
    /// A file that keeps the model's answers, so that a second run need not ask for them.
    answers: PathBuf,
    /// Without one, each draft is the cut itself, which shows the most that any model could give.
    #[arg(long, value_name = "URL")]
    adviser: Option<String>,
    #[arg(long, value_name = "NAME", default_value = "")]
    adviser_model: String,
    /// Parts to leave out of the prompt.
    #[arg(long, num_args = 1.., value_parser = part)]
    without: Vec<Part>,
    /// The most drafts for a hole.
    #[arg(long, default_value_t = usize::MAX)]
    drafts: usize,
    /// Has GHC check each first fill, where it can load the module. That runs the corpus's code.
    #[arg(long)]
    check: bool,
}

fn part(name: &str) -> Result<Part, String> {
    let found = Part::ALL.into_iter().find(|it| format!("{it:?}").eq_ignore_ascii_case(name));
    found.ok_or_else(|| format!("expected one of {:?}", Part::ALL))
}

struct Judge<'a> {
    options: &'a Options,
    adviser: Option<Adviser>,
    answers: BTreeMap<String, String>,
    workspace: Workspace,
}

/// For each of `COLUMNS`.
type Verdicts = [bool; COLUMNS.len()];
const COLUMNS: [&str; 10] = [
    "model: first is right",
    "model: ill typed",
    "mended drafts: first is right",
    "Inhabit: first is right",
    "Inhabit: among five",
    "both: first is right",
    "both: among five",
    "GHC can check",
    "Inhabit: GHC rejects the first",
    "both: GHC rejects the first",
];

/// Whether GHC rejects the first fill of each list. `None` if it cannot tell, or rejects the cut.
fn rejections(subject: &Subject, cut: &Expr, lists: [&Found; 2]) -> Option<[bool; 2]> {
    let cancel = &AtomicBool::new(false);
    let mut verifier = subject.verifier(cancel).ok()?;
    let mut rejects = |expr: Option<&Expr>| {
        let Some(expr) = expr.cloned() else { return Some(false) };
        let mut found = Found::of(&[Candidate { expr, confidence: 1.0 }], Checked::Types, None);
        subject.verify(&mut verifier, &mut found, cancel).ok()?;
        Some(found.terms.is_empty())
    };
    rejects(Some(cut)).filter(|is_rejected| !is_rejected)?;
    let [own, both] = lists.map(|found| rejects(found.terms.first().map(|it| &it.expr)));
    Some([own?, both?])
}

impl Judge<'_> {
    /// Prints a row to read. `None` if the hole cannot be made in the text.
    fn hole(&mut self, file: &Path, span: Span) -> Result<Option<Verdicts>> {
        let Ok(finished) = self.workspace.open(file) else { return Ok(None) };
        let never = Interrupt::default();
        let cut = with_deep_stack(|| finished.checked.expression(&finished.parsed, span, &never));
        let text = apply_edits(finished.text(), &[TextEdit::replace(span, "_")]);
        let Ok(analysis) = self.workspace.analyse(file, &text) else { return Ok(None) };
        let Some((cut, hole)) = cut.zip(analysis.hole_at(span.start)) else { return Ok(None) };
        let (subject, cancel) = (Subject::of_hole(&analysis, hole), &AtomicBool::new(false));

        let (written, mut first, mut failure) = (&finished.text()[span.range()], None, None);
        let ask = &mut |Prompt { before, after }: &Prompt, attempt, deadline| {
            if attempt >= self.options.drafts {
                return Err(String::new());
            }
            let Some(adviser) = &self.adviser else {
                return Ok(first.insert(format!(" {written}")).clone());
            };
            let key = format!("{} {attempt}\n{before}<HOLE>{after}", self.options.adviser_model);
            if !self.answers.contains_key(&key) {
                let draft = adviser.draft(Question { before, after, attempt }, deadline, cancel);
                let draft = draft.map_err(|it| failure.insert(adviser.explain(&it)).clone())?;
                self.answers.insert(key.clone(), draft);
            }
            first.get_or_insert_with(|| self.answers[&key].clone());
            Ok(self.answers[&key].clone())
        };
        let parts: Vec<_> =
            Part::ALL.into_iter().filter(|it| !self.options.without.contains(it)).collect();
        let consultation =
            Consultation { ask, parts: &parts, examples: Vec::new(), budget: BUDGET, cancel };
        let advice = subject.advice(consultation, &mut |_| {});
        if let Some(failure) = failure {
            bail!(failure);
        }
        let own = subject.search(&SEARCH, Vec::new(), cancel, &mut |_| {});
        let both = subject.with_advice(own.clone(), &advice, SEARCH.max);
        let draft = first.unwrap_or_default();
        let alone = analysis.unmended_draft(hole, &draft);
        let rejected =
            self.options.check.then(|| rejections(&subject, &cut, [&own, &both])).flatten();

        let mut trials = Trials::new(&hole.goal);
        let meant = with_deep_stack(|| trials.behaviour(&cut)).filter(Behaviour::varies);
        let mut is_right = |it: &Expr| {
            is_meant(it, &cut)
                || meant.is_some() && with_deep_stack(|| trials.behaviour(it)) == meant
        };
        let is_alone_right = alone.as_ref().is_some_and(&mut is_right);
        let mut among =
            |found: &Found, rows| found.terms.iter().take(rows).any(|it| is_right(&it.expr));
        let verdicts = [
            is_alone_right,
            alone.is_none(),
            among(&advice, 1),
            among(&own, 1),
            among(&own, 5),
            among(&both, 1),
            among(&both, 5),
            rejected.is_some(),
            rejected.is_some_and(|it| it[0]),
            rejected.is_some_and(|it| it[1]),
        ];
        let marks: String = verdicts.iter().map(|&it| if it { 'x' } else { '.' }).collect();
        let [own, both] = [own, both].map(|found| {
            subject.fills(&found).into_iter().next().map_or(String::new(), |it| it.expr)
        });
        println!(
            "{}:{}\t{marks}\t{written:?}\t{draft:?}\t{own}\t{both}",
            file.display(),
            span.start
        );
        Ok(Some(verdicts))
    }
}

pub fn run(corpus: &Path, options: &Options) -> Result<()> {
    let (corpus, shown) = (std::path::absolute(corpus)?, options.answers.display());
    let mut judge = Judge {
        options,
        adviser: options
            .adviser
            .as_ref()
            .map(|url| Adviser::new(url, &options.adviser_model))
            .transpose()?,
        answers: match fs::read(&options.answers) {
            Ok(json) => {
                serde_json::from_slice(&json).with_context(|| format!("{shown} has no answers"))?
            }
            Err(_) => BTreeMap::new(),
        },
        workspace: Workspace::waiting(GhcChoice::default()),
    };
    let mut files = holes::read(&options.holes)?;
    files.retain(|it| it.setting == Setting::Documented);
    let (progress, mut all) = (Progress::new("advising", files.len()), Vec::new());
    for holes in files {
        for span in holes.spans {
            all.extend(judge.hole(&corpus.join(&holes.file), span)?);
        }
        fs::write(&options.answers, serde_json::to_vec(&judge.answers)?)
            .with_context(|| format!("cannot write {shown}"))?;
        progress.advance(format!("{} holes", all.len()));
    }
    println!("holes\t{}", all.len());
    for (index, column) in COLUMNS.iter().enumerate() {
        println!("{column}\t{}", all.iter().filter(|it| it[index]).count());
    }
    Ok(())
}
