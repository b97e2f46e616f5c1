//! Has GHC check versions of one module, in a GHCi that keeps the module's imports loaded.

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use crate::ghci::{Ghci, Reply, StandIn};
use crate::process::{Line, ProcessError};
use crate::{GhcError, Invocation};

/// The first load compiles all that the module imports from the project.
const TIME: Duration = Duration::from_secs(120);
const FLAGS: [&str; 3] = ["-fno-code", "-Wno-typed-holes", "-Wwarn"];

pub struct Verifier {
    ghci: Ghci,
    module: StandIn,
    /// The module with its holes still in it.
    text: String,
    /// The lines, from 1, of the type errors that it has.
    errors_before: Vec<u32>,
}

impl Verifier {
    /// Loads `text` in place of the file at `original`. It fails if GHC cannot get as far as
    /// checking types, since then it could tell nothing about a fill.
    pub fn start(
        invocation: &Invocation,
        original: &Path,
        text: &str,
        cancel: &AtomicBool,
    ) -> Result<Self, GhcError> {
        let mut module = StandIn::new(original, invocation)?;
        module.write(text)?;
        let ghci = Ghci::start(invocation, &module, &FLAGS.map(Into::into))?;
        let mut verifier = Self { ghci, module, text: text.into(), errors_before: Vec::new() };
        let (reply, error_lines) = verifier.report(cancel)?;
        if !reply.loaded {
            return Err(verifier.module.refusal(&reply));
        }
        verifier.errors_before = error_lines;
        Ok(verifier)
    }

    /// Whether `text`, which has a fill on `lines` where `hole_line` had a hole, has no error
    /// there and no new one elsewhere. It fails if GHC could not tell.
    pub fn accepts(
        &mut self,
        text: &str,
        hole_line: u32,
        lines: RangeInclusive<u32>,
        cancel: &AtomicBool,
    ) -> Result<bool, GhcError> {
        let (reply, error_lines) = self.reload(text, cancel)?;
        if !reply.loaded {
            // The fill is to blame only if the module still loads without it.
            let is_at_fault = self.module.is_at_fault(&reply)
                && self.reload(&self.text.clone(), cancel)?.0.loaded;
            return if is_at_fault { Ok(false) } else { Err(self.module.refusal(&reply)) };
        }
        let elsewhere = self.errors_before.iter().filter(|&&line| line != hole_line).count();
        let in_fill = error_lines.iter().any(|line| lines.contains(line));
        Ok(!in_fill && error_lines.len() <= elsewhere)
    }

    fn reload(&mut self, text: &str, cancel: &AtomicBool) -> Result<(Reply, Vec<u32>), GhcError> {
        self.module.write(text)?;
        self.ghci.send(":reload");
        self.report(cancel)
    }

    /// What a load prints, and the lines of the module's type errors.
    fn report(&self, cancel: &AtomicBool) -> Result<(Reply, Vec<u32>), GhcError> {
        let (deadline, own) = (Instant::now() + TIME, format!("{}:", self.module.file.display()));
        let (mut reply, mut error_lines) = (Reply::default(), Vec::new());
        let note = |line: &Line| {
            let line = line.text();
            if line.contains("[-Wdeferred-") {
                let position = line.strip_prefix(&own).map(|rest| rest.trim_start_matches('('));
                let number = position.and_then(|rest| rest.split([':', ',']).next());
                error_lines.extend(number.and_then(|n| n.parse::<u32>().ok()));
            }
        };
        match self.ghci.read(&mut reply, || deadline, cancel, note) {
            Ok(()) => Ok((reply, error_lines)),
            Err(ProcessError::Ended) if !reply.complaint().is_empty() => {
                Err(self.module.refusal(&reply))
            }
            Err(error) => Err(error.into()),
        }
    }
}
