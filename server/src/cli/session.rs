//! What `fill` and `query` share: their flags, and searching with progress on a terminal.

use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use anyhow::Context;
use indicatif::{ProgressBar, ProgressStyle};
use inhabit_fill::{SearchOptions, Stop};
use inhabit_ide::examples::Example;
use inhabit_ide::gaps::Gap;
use inhabit_ide::repairs::Fault;
use inhabit_ide::{Analysis, Fill, Found, Subject, Workspace};
use inhabit_syntax::Interrupt;
use inhabit_toolchain::{Ghc, GhcChoice, Verifier};

use super::adviser::Advising;
use super::output::{Answer, place};
use crate::advice::consult;

/// However short the budget, reading a module may take this long.
const LEAST_ANALYSIS_TIME: Duration = Duration::from_secs(2);

static NEVER: AtomicBool = AtomicBool::new(false);

#[derive(clap::Args)]
pub struct SearchFlags {
    /// The most fills to show for a hole
    #[arg(long, value_name = "N", default_value = "10", value_parser = super::count)]
    max: NonZeroUsize,
    /// Spend the whole budget, and list up to --max fills, however unlikely
    #[arg(long)]
    deep: bool,
    /// The longest time to spend on a hole
    #[arg(long, value_name = "SECONDS", default_value = "7", value_parser = super::seconds)]
    budget: Duration,
    /// The most threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = super::count)]
    threads: Option<NonZeroUsize>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// Have GHC check each fill, and drop those that fail (runs splices and plugins)
    #[arg(long)]
    verify: bool,
    /// Run the fills, and show a call that tells them apart
    #[arg(long)]
    explain: bool,
    /// The GHC to use, or `off`
    #[arg(long, value_name = "PATH|off")]
    ghc: Option<String>,
}

impl SearchFlags {
    fn threads(&self) -> usize {
        self.threads.map_or_else(crate::cores, usize::from)
    }
}

pub struct Session<'a> {
    flags: &'a SearchFlags,
    /// For the next search.
    pub budget: Duration,
    /// It starts each message of progress.
    pub stage: String,
    pub advising: Advising,
    workspace: Workspace,
    /// The GHC that has the module of the last subject loaded; none if it could not be started.
    verifier: Option<(Subject, Option<Verifier>)>,
}

/// It shows only on a terminal, and only once it is told something.
fn spinner(stage: &str) -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {elapsed} {prefix}{wide_msg}")
        .expect("it is valid");
    ProgressBar::new_spinner()
        .with_style(style)
        .with_prefix(stage.to_owned())
        .with_finish(indicatif::ProgressFinish::AndClear)
}

fn show(spinner: &ProgressBar, message: String) {
    if !spinner.is_hidden() {
        spinner.set_message(message);
        spinner.enable_steady_tick(Duration::from_millis(100));
    }
}

impl<'a> Session<'a> {
    pub fn new(flags: &'a SearchFlags, examples: bool) -> anyhow::Result<Self> {
        if flags.threads() > 1 {
            drop(std::thread::Builder::new().spawn(inhabit_fill::preload));
        }
        let choice = GhcChoice::parse(flags.ghc.as_deref().unwrap_or_default());
        let workspace = Workspace::waiting(choice.clone()).with_threads(flags.threads());
        workspace.toolchain.set_trust(flags.verify || examples);
        match choice {
            GhcChoice::Program(program) => {
                Ghc::find(&program, &workspace.toolchain.cache).context("--ghc")?;
            }
            GhcChoice::Off if flags.verify || examples => {
                anyhow::bail!("verifying and examples need GHC, which --ghc turns off")
            }
            _ => {}
        }
        let (stage, advising) = Default::default();
        Ok(Self { flags, budget: flags.budget, stage, advising, workspace, verifier: None })
    }

    /// Waiting for GHC is outside the budget. What it has indexed is kept, so work that ran out of
    /// time while it waited is done again.
    fn outside_indexing<T>(&self, work: impl Fn() -> T, ran_out: impl Fn(&T) -> bool) -> T {
        let indexer = &self.workspace.toolchain.indexer;
        loop {
            let (waited, result) = (indexer.waited(), work());
            if !ran_out(&result) || indexer.waited() == waited {
                return result;
            }
        }
    }

    fn time_to_read(&self) -> Interrupt {
        let allowed = self.flags.budget.max(LEAST_ANALYSIS_TIME);
        Interrupt { cancel: None, deadline: Some(Instant::now() + allowed) }
    }

    /// Says why on standard error if it gives none.
    pub fn analyse(&self, path: &Path, text: &str) -> Option<Arc<Analysis>> {
        let (indexer, spinner) = (&self.workspace.toolchain.indexer, spinner(&self.stage));
        if !self.stage.is_empty() {
            show(&spinner, "reading".into());
        }
        let progress = |module, done, known| {
            show(&spinner, format!("indexing {module} ({}/{known}), only this once", done + 1));
        };
        let snapshot = self.workspace.snapshot(Arc::default());
        let analyse = || snapshot.analyse(path, text, &self.time_to_read(), &progress);
        let result = self.outside_indexing(analyse, Result::is_err);
        drop(spinner);
        indexer.take_failures().iter().take(3).for_each(|failure| eprintln!("warning: {failure}"));
        result.inspect_err(|why| eprintln!("warning: {}: {why}", path.display())).ok()
    }

    /// Warns if time runs out.
    pub fn gaps<'g>(&self, analysis: &'g Analysis) -> &'g [Gap] {
        let gaps = self.outside_indexing(|| analysis.gaps(&self.time_to_read()), Option::is_none);
        gaps.unwrap_or_else(|| {
            eprintln!("warning: {}: looking for gaps ran out of time", analysis.path.display());
            &[]
        })
    }

    /// With `at`, only those of the function there. Warns if time runs out.
    pub fn faults(&self, analysis: &Analysis, at: Option<usize>) -> Vec<Fault> {
        let faults =
            self.outside_indexing(|| analysis.faults(at, &self.time_to_read()), Option::is_none);
        faults.unwrap_or_else(|| {
            eprintln!("warning: {}: looking for errors ran out of time", analysis.path.display());
            Vec::new()
        })
    }

    pub fn repairs(&self, analysis: &Analysis, fault: &Fault) -> Vec<Fill> {
        let (max, threads) = (self.flags.max.get(), self.flags.threads());
        let options = SearchOptions { max, budget: self.budget, threads, deep: false };
        self.outside_indexing(
            || analysis.repairs(fault, &options, &Interrupt::default()),
            Vec::is_empty,
        )
    }

    /// Warns if it gives none.
    pub fn subject(&self, analysis: &Arc<Analysis>, gap: &Gap) -> Option<Subject> {
        let draft = || Subject::of_gap(analysis, gap, &self.time_to_read());
        let subject = self.outside_indexing(draft, Option::is_none);
        if subject.is_none() {
            let place = place(&analysis.path.to_string_lossy(), analysis, gap.span.start);
            eprintln!("warning: {place}: the gap `{}` cannot be filled here", gap.name);
        }
        subject
    }

    /// `adapt` may change the terms before they are verified.
    pub fn answer(
        &mut self,
        subject: Subject,
        examples: Vec<Example>,
        adapt: fn(&mut Found),
    ) -> Answer {
        let analysis = &subject.analysis;
        let (start, indexer) = (Instant::now(), &self.workspace.toolchain.indexer);
        let (waited, spinner) = (indexer.waited(), spinner(&self.stage));
        let budget = self.budget;
        let options = SearchOptions {
            max: self.flags.max.get(),
            budget: budget.saturating_sub(analysis.took).max(budget / 2),
            threads: self.flags.threads(),
            deep: self.flags.deep,
        };
        show(&spinner, format!("searching for {} :: {}", subject.name(), subject.hole.goal.ty));
        let search = || {
            let search = || subject.search(&options, examples.clone(), &NEVER, &mut |_| {});
            // The panic hook has reported it, and the other holes still get their answers.
            catch_unwind(AssertUnwindSafe(search)).unwrap_or_default()
        };
        let consult = |adviser| {
            consult((adviser, &subject), examples.clone(), (options.budget, &NEVER), &mut |_| {})
        };
        let (own, advice) = std::thread::scope(|scope| {
            let advice = self.advising.adviser.as_ref().map(|it| scope.spawn(move || consult(it)));
            let own = self.outside_indexing(search, |found| found.stop == Some(Stop::Budget));
            advice.iter().for_each(|_| show(&spinner, "waiting for the adviser".into()));
            (own, advice.and_then(|it| it.join().ok()).unwrap_or_default())
        });
        let mut found = subject.with_advice(own, &advice, options.max);
        let took = analysis.took + start.elapsed().saturating_sub(indexer.waited() - waited);
        let examples_failure = found.warnings.pop_if(|_| found.skipped_examples);
        adapt(&mut found);
        if self.flags.verify && !found.terms.is_empty() {
            show(&spinner, "verifying with GHC".into());
            let failure = self.verify(&subject, &mut found).err();
            found.warnings.extend(failure.map(|why| format!("fills are not verified: {why}")));
        }
        if self.flags.explain && subject.kind() == inhabit_ide::gaps::Kind::Hole {
            subject.explain(&mut found);
        }
        drop(spinner);
        self.advising.report(&advice.warnings);
        found.warnings.drain(..).for_each(|warning| eprintln!("warning: {warning}"));
        let fills = subject.fills(&found);
        Answer { subject, found, fills, took, examples_failure }
    }

    fn verify(&mut self, subject: &Subject, found: &mut Found) -> anyhow::Result<()> {
        if self.verifier.as_ref().is_none_or(|(loaded, _)| !loaded.shares_module_with(subject)) {
            let (_, verifier) = self.verifier.insert((subject.clone(), None));
            *verifier = Some(subject.verifier(&NEVER)?);
        }
        let Some((_, Some(verifier))) = &mut self.verifier else { return Ok(()) };
        // After a failure, GHC may be in the middle of a report.
        Ok(subject.verify(verifier, found, &NEVER).inspect_err(|_| self.verifier = None)?)
    }
}
