//! Runs examples against batches of candidates in GHCi. It runs the workspace's code, so it needs trust.
//!
//! A batch is one version of the module, whose hole picks a candidate at run time. That costs one
//! load for hundreds of candidates, and lets them use the hole's locals and call their own function.

use std::cell::Cell;
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use crate::ghci::{Ghci, Reply, StandIn, refused};
use crate::process::{Line, ProcessError};
use crate::{GhcError, Invocation};

/// The module that a batch has to import, qualified.
pub const DRIVER: &str = "InhabitDriver";
/// The processor time that one candidate gets for all examples.
pub const CANDIDATE_TIME: Duration = Duration::from_millis(100);
/// The bytes that one candidate may allocate.
pub const CANDIDATE_ALLOCATION: u64 = 64 << 20;
/// Without `fork`, candidates run in GHCi's own process, so one that loops can only be ended with it.
const SHARES_GHCI: bool = !cfg!(unix);
/// So long a silence is then taken for a loop.
const SILENCE: Duration = Duration::from_secs(1);
const VERDICT: &str = "inhabit-verdict ";

/// What a call has to give.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expected {
    /// What `show` prints for it, up to spaces. From a `...` on, anything will do.
    Output(String),
    /// An expression of the same type.
    Value(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Example {
    /// An expression in the scope of the module.
    pub call: String,
    pub expected: Expected,
    /// What follows `import` in the declarations that it needs besides.
    pub imports: Vec<String>,
}

/// The expression that stands for `candidates` in a hole. A function chooses anew at each call.
pub fn selection(candidates: &[String], is_function: bool) -> String {
    let alternatives: Vec<_> =
        candidates.iter().enumerate().map(|(index, text)| format!("{index} -> ({text})")).collect();
    let choice = format!("case {DRIVER}.chosen () of {{ {} }}", alternatives.join("; "));
    if is_function { format!("({DRIVER}.delay (\\_ -> {choice}))") } else { format!("({choice})") }
}

pub struct Evaluator {
    invocation: Invocation,
    name: String,
    examples: Vec<Example>,
    /// Started when it is needed, and again after it had to be ended.
    ghci: Option<Ghci>,
    module: StandIn,
}

impl Example {
    fn condition(&self) -> String {
        let call = &self.call;
        match &self.expected {
            Expected::Value(value) => format!("{DRIVER}.equals ({call}) ({value})"),
            Expected::Output(output) => {
                let (test, text) = output
                    .split_once("...")
                    .map_or(("prints", &**output), |(start, _)| ("startsWith", start));
                format!(
                    "{DRIVER}.{test} ({call}) {:?}",
                    text.chars().map(u32::from).collect::<Vec<_>>()
                )
            }
        }
    }
}

impl Evaluator {
    /// For versions of `module`, which is in the file `original`.
    pub fn new(
        invocation: Invocation,
        original: &Path,
        module: &str,
        examples: Vec<Example>,
    ) -> Result<Self, GhcError> {
        let (name, module) = (module.to_owned(), StandIn::new(original, &invocation)?);
        Ok(Self { invocation, name, examples, ghci: None, module })
    }

    /// Which of the `count` candidates in `text` pass. With `alone`, each gets a process of its own,
    /// since a constant would remember the one before.
    pub fn run(
        &mut self,
        text: &str,
        count: usize,
        alone: bool,
        deadline: Instant,
        cancel: &AtomicBool,
    ) -> Result<Vec<bool>, GhcError> {
        self.module.write(text)?;
        let mut verdicts = Vec::new();
        // After any error GHCi is dropped, since its next lines would answer an old question.
        let mut ghci = self.load(deadline, cancel)?;
        while verdicts.len() < count {
            match self.judge(&ghci, &mut verdicts, count, alone, deadline, cancel) {
                Ok(()) => {}
                Err(Stopped::Silent) => {
                    verdicts.push(false);
                    drop(ghci);
                    ghci = self.load(deadline, cancel)?;
                }
                Err(Stopped::Failed(error)) => return Err(error),
            }
        }
        self.ghci = Some(ghci);
        verdicts.truncate(count);
        Ok(verdicts)
    }

    fn start(&self) -> Result<Ghci, GhcError> {
        let driver = self.module.folder.path().join("InhabitDriver.hs");
        std::fs::write(&driver, include_str!("InhabitDriver.hs")).map_err(refused)?;
        let ghci = Ghci::start(&self.invocation, &self.module, &["-w".into(), driver.into()])?;
        for flag in self.invocation.module_flags.iter().filter(|flag| flag.starts_with("-X")) {
            ghci.send(&format!(":seti {flag}"));
        }
        ghci.send(":seti -fno-defer-type-errors -XNoRebindableSyntax -XNoOverloadedLists");
        Ok(ghci)
    }

    fn load(&mut self, deadline: Instant, cancel: &AtomicBool) -> Result<Ghci, GhcError> {
        let running = self.ghci.take().inspect(|ghci| ghci.send(":reload"));
        let ghci = running.map_or_else(|| self.start(), Ok)?;
        let mut reply = Reply::default();
        ghci.read(&mut reply, || deadline, cancel, |_| {})?;
        if !reply.loaded {
            return Err(self.module.refusal(&reply));
        }
        ghci.send(&format!(":module *{}", self.name));
        ghci.send(&format!("import qualified {DRIVER}"));
        ghci.send(&format!("import qualified Data.Bool as {DRIVER} (Bool (..))"));
        for import in self.examples.iter().flat_map(|example| &example.imports) {
            ghci.send(&format!("import {import}"));
        }
        Ok(ghci)
    }

    /// Goes on from the first candidate without a verdict, until one ends the process that they share.
    fn judge(
        &self,
        ghci: &Ghci,
        verdicts: &mut Vec<bool>,
        count: usize,
        alone: bool,
        deadline: Instant,
        cancel: &AtomicBool,
    ) -> Result<(), Stopped> {
        let conditions: Vec<_> = self.examples.iter().map(Example::condition).collect();
        ghci.send(&format!(
            "{DRIVER}.run {} {} {DRIVER}.{} {} {CANDIDATE_ALLOCATION} (\\_ -> [{}])",
            verdicts.len(),
            count - 1,
            if alone { "True" } else { "False" },
            CANDIDATE_TIME.as_micros(),
            conditions.join(", "),
        ));
        let (mut done, mut reply) = (false, Reply::default());
        // Until the driver starts, GHCi compiles and links, which is no candidate's fault.
        let started = Cell::new(false);
        let may_blame = || SHARES_GHCI && started.get();
        let outcome = ghci.read(
            &mut reply,
            || if may_blame() { deadline.min(Instant::now() + SILENCE) } else { deadline },
            cancel,
            |line| {
                let Line::Stdout(line) = line else { return };
                let Some(verdict) = line.strip_prefix(VERDICT) else { return };
                started.set(true);
                done |= verdict == "done";
                if let Some((Ok(index), word)) =
                    verdict.split_once(' ').map(|(n, word)| (n.parse::<usize>(), word))
                    && (verdicts.len()..count).contains(&index)
                {
                    verdicts.resize(index, false);
                    verdicts.push(word == "passes");
                }
            },
        );
        match outcome {
            Err(ProcessError::TimedOut | ProcessError::Ended)
                if may_blame() && Instant::now() < deadline =>
            {
                Err(Stopped::Silent)
            }
            Err(error) => Err(Stopped::Failed(error.into())),
            Ok(()) if !done => {
                let what =
                    if started.get() { "the run broke off" } else { "an example does not compile" };
                Err(Stopped::Failed(refused(format!("{what}: {}", reply.complaint()))))
            }
            Ok(()) => {
                verdicts.resize(if alone { count } else { count.min(verdicts.len() + 1) }, false);
                Ok(())
            }
        }
    }
}

enum Stopped {
    Silent,
    Failed(GhcError),
}
