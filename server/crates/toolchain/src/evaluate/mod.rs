//! Runs examples against batches of candidates in GHCi. It runs the workspace's code, so it needs trust.
//!
//! A batch is one version of the module, whose hole picks a candidate at run time. That costs one
//! load for hundreds of candidates, and lets them use the hole's locals and call their own function.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant, SystemTime};

use tempfile::TempDir;

use crate::process::{Child, Line, ProcessError};
use crate::verify::{refused, write};
use crate::{GhcError, Invocation};

/// The module that a batch has to import, qualified.
pub const DRIVER: &str = "InhabitDriver";
/// The processor time that one candidate gets for all examples.
pub const CANDIDATE_TIME: Duration = Duration::from_millis(100);
/// The bytes that one candidate may allocate.
pub const CANDIDATE_ALLOCATION: u64 = 64 << 20;
/// Where the driver cannot end a candidate's process, so long a silence ends GHCi.
const SILENCE: Duration = Duration::from_secs(if cfg!(unix) { 5 } else { 1 });
const MEMORY: u64 = 8 << 30;
const VERDICT: &str = "inhabit-verdict ";
const MARK: &str = "inhabit-end-of-reply";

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
    /// Where the module's `#include`s are.
    beside: Option<PathBuf>,
    module: String,
    examples: Vec<Example>,
    /// Started when it is needed, and again after it had to be ended.
    ghci: Option<Child>,
    file: PathBuf,
    /// GHCi notices a change by the time of the file, so each version gets a later one.
    time: SystemTime,
    folder: TempDir,
}

/// A line break would start a new command.
fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

impl Example {
    fn condition(&self) -> String {
        let call = one_line(&self.call);
        match &self.expected {
            Expected::Value(value) => format!("{DRIVER}.equals ({call}) ({})", one_line(value)),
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
        let folder = tempfile::Builder::new().prefix("inhabit-").tempdir().map_err(refused)?;
        let is_literate = original.extension().is_some_and(|extension| extension == "lhs");
        let file = folder.path().join(if is_literate { "Module.lhs" } else { "Module.hs" });
        let time = SystemTime::now();
        write(&folder.path().join("InhabitDriver.hs"), include_str!("InhabitDriver.hs"), time)?;
        let beside = original.parent().map(Path::to_owned);
        Ok(Self {
            invocation,
            beside,
            module: one_line(module),
            examples,
            ghci: None,
            file,
            time,
            folder,
        })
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
        self.time += Duration::from_secs(2);
        write(&self.file, text, self.time)?;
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

    fn start(&self) -> Result<Child, GhcError> {
        let mut command = self.invocation.command();
        command.args([
            "--interactive",
            "-w",
            "-v1",
            "-fdefer-type-errors",
            "-fno-show-valid-hole-fits",
            "-fno-diagnostics-show-caret",
        ]);
        command.arg("-outputdir").arg(self.folder.path());
        command.args(
            self.beside
                .iter()
                .map(|folder| OsString::from_iter(["-I".as_ref(), folder.as_os_str()])),
        );
        command.arg(&self.file).arg(self.folder.path().join("InhabitDriver.hs"));
        let ghci = Child::spawn(command, Some(MEMORY))?;
        ghci.send(":set prompt \"\"\n:seti -fno-defer-type-errors -XNoRebindableSyntax -XNoOverloadedLists\n");
        Ok(ghci)
    }

    fn load(&mut self, deadline: Instant, cancel: &AtomicBool) -> Result<Child, GhcError> {
        let ghci = match self.ghci.take() {
            Some(ghci) => {
                ghci.send(":reload\n");
                ghci
            }
            None => self.start()?,
        };
        let mut loaded = false;
        let complaint =
            reply(&ghci, || deadline, cancel, |line| loaded |= line.starts_with("Ok, "))?;
        if !loaded {
            return Err(refused(complaint.replace(&self.file.display().to_string(), &self.module)));
        }
        ghci.send(format!(":module *{}\nimport qualified {DRIVER}\nimport qualified Prelude as {DRIVER} (Bool (..))\n", self.module));
        for import in self.examples.iter().flat_map(|example| &example.imports) {
            ghci.send(format!("import {}\n", one_line(import)));
        }
        Ok(ghci)
    }

    /// Goes on from the first candidate without a verdict, until one ends the process that they share.
    fn judge(
        &self,
        ghci: &Child,
        verdicts: &mut Vec<bool>,
        count: usize,
        alone: bool,
        deadline: Instant,
        cancel: &AtomicBool,
    ) -> Result<(), Stopped> {
        let conditions: Vec<_> = self.examples.iter().map(Example::condition).collect();
        ghci.send(format!(
            "{DRIVER}.run {} {} {DRIVER}.{} {} {CANDIDATE_ALLOCATION} (\\_ -> [{}])\n",
            verdicts.len(),
            count - 1,
            if alone { "True" } else { "False" },
            CANDIDATE_TIME.as_micros(),
            conditions.join(", "),
        ));
        let mut done = false;
        let outcome = reply(
            ghci,
            || deadline.min(Instant::now() + SILENCE),
            cancel,
            |line| {
                let Some(verdict) = line.strip_prefix(VERDICT) else { return };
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
            Err(ProcessError::TimedOut | ProcessError::Ended) if Instant::now() < deadline => {
                Err(Stopped::Silent)
            }
            Err(error) => Err(Stopped::Failed(error.into())),
            Ok(complaint) if !done => {
                Err(Stopped::Failed(refused(format!("an example does not compile: {complaint}"))))
            }
            Ok(_) => {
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

/// Reads all that GHCi says to the commands so far, and returns the start of its first error.
fn reply(
    ghci: &Child,
    deadline: impl Fn() -> Instant,
    cancel: &AtomicBool,
    mut on_output: impl FnMut(&str),
) -> Result<String, ProcessError> {
    // One mark comes back on each stream, since the two arrive in no fixed order.
    ghci.send(format!(":{MARK}\n:set --{MARK}\n"));
    let (mut complaint, mut open_streams) = (Vec::new(), 2);
    while open_streams > 0 {
        match ghci.read_line(deadline(), cancel)? {
            Line::Stdout(line) | Line::Stderr(line) if line.contains(MARK) => open_streams -= 1,
            Line::Stdout(line) => on_output(&line),
            Line::Stderr(line)
                if complaint.len() == 1 || complaint.is_empty() && line.contains("error") =>
            {
                complaint.push(line.trim().to_owned());
            }
            Line::Stderr(_) => {}
        }
    }
    Ok(complaint.join(" "))
}
