//! One GHC that prints many interface files. `--show-iface` takes one file, and spends most of its
//! time on starting and on unfoldings.
//!
//! It uses GHC's own library, whose functions change between versions. Where that fails,
//! `--show-iface` serves instead.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::extract::LIMITS;
use crate::ghci::refused;
use crate::process::{Child, Line, MAX_OUTPUT, ProcessError};
use crate::{Ghc, GhcError, lock};

const END_OF_REPLY: &str = "inhabit-end-of-reply";
/// What the printer says on both streams once it has started.
const READY: &str = "inhabit-ready";
/// If standard output lags so far behind standard error, a wrapper script is holding it back.
const MAX_LAG: Duration = Duration::from_secs(2);
/// Starting a printer costs about as much as so many runs of `--show-iface`.
const BREAK_EVEN: usize = 4;
/// A file that cannot be read ends the printer, and with the wrong GHC no file can.
const MAX_FAILURES: usize = 2;

pub struct Printer(Child);

impl Printer {
    /// Only GHC's own packages are loaded, so no code of the workspace or its libraries runs.
    pub fn start(ghc: &Ghc, cancel: &AtomicBool) -> Result<Self, GhcError> {
        let folder = tempfile::Builder::new().prefix("inhabit-").tempdir()?;
        let source = folder.path().join("InhabitPrinter.hs");
        std::fs::write(&source, include_str!("InhabitPrinter.hs"))?;
        let mut command = ghc.command();
        command.args([
            "-no-user-package-db",
            "-hide-all-packages",
            "-package=base",
            "-package=ghc",
        ]);
        command
            .args(["-i", "-w", "+RTS", "-A32m", "-RTS", "-e", "InhabitPrinter.serve"])
            .arg(source);
        let printer = Self(Child::spawn(command, LIMITS.memory)?);
        printer.send(&ghc.library_folder)?;
        let mut deadline = Instant::now() + LIMITS.time;
        loop {
            match printer.0.read_line(deadline, cancel)? {
                Line::Stdout(line) if line == READY => return Ok(printer),
                Line::Stderr(line) if line == READY => deadline = Instant::now() + MAX_LAG,
                line => tracing::debug!("starting the printer of interfaces: {}", line.text()),
            }
        }
    }

    /// After an error the printer is of no further use.
    pub fn print(&mut self, file: &Path, cancel: &AtomicBool) -> Result<String, GhcError> {
        self.send(file)?;
        let (mut text, deadline) = (String::new(), Instant::now() + LIMITS.time);
        while text.len() <= MAX_OUTPUT {
            match self.0.read_line(deadline, cancel)? {
                Line::Stdout(line) if line == END_OF_REPLY => return Ok(text),
                Line::Stdout(line) => text.extend([&line, "\n"]),
                Line::Stderr(_) => {}
            }
        }
        Err(ProcessError::TooMuchOutput.into())
    }

    fn send(&self, path: &Path) -> Result<(), GhcError> {
        let line = path.to_str().filter(|path| !path.contains(char::is_control));
        self.0.send(format!("{}\n", line.ok_or_else(|| refused("a path is not plain text"))?));
        Ok(())
    }
}

/// The printer of each GHC, which is started once that pays.
#[derive(Default)]
pub(super) struct Printers(Mutex<FxHashMap<PathBuf, Arc<Mutex<Seat>>>>);

#[derive(Default)]
struct Seat {
    printer: Option<Printer>,
    /// How many files this GHC has been, or is about to be, asked for.
    demand: usize,
    failures: usize,
}

impl Printers {
    fn seat(&self, ghc: &Ghc) -> Arc<Mutex<Seat>> {
        lock(&self.0).entry(ghc.program.clone()).or_default().clone()
    }

    pub fn expect_file(&self, ghc: &Ghc) {
        lock(&self.seat(ghc)).demand += 1;
    }

    /// None if `--show-iface` has to do it.
    pub fn print(&self, ghc: &Ghc, file: &Path, cancel: &AtomicBool) -> Option<String> {
        let seat = self.seat(ghc);
        let mut seat = lock(&seat);
        if seat.demand <= BREAK_EVEN || seat.failures >= MAX_FAILURES {
            return None;
        }
        let running = seat.printer.take();
        let cost_of_failure = if running.is_some() { 1 } else { MAX_FAILURES };
        let printed = running.map_or_else(|| Printer::start(ghc, cancel), Ok).and_then(|mut it| {
            let text = it.print(file, cancel)?;
            seat.printer = Some(it);
            Ok(text)
        });
        if let Err(why) = &printed
            && !cancel.load(Ordering::Relaxed)
        {
            tracing::info!("cannot print {} along with others: {why}", file.display());
            seat.failures += cost_of_failure;
        }
        printed.ok()
    }

    /// Frees the memory of the processes. Those that failed are not tried again.
    pub fn stop(&self) {
        lock(&self.0).retain(|_, seat| lock(seat).failures >= MAX_FAILURES);
    }

    pub fn forget(&self) {
        lock(&self.0).clear();
    }
}
