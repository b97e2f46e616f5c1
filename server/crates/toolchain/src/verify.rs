//! Has GHC check versions of one module, in a GHCi that keeps the module's imports loaded.

use std::fs;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant, SystemTime};

use tempfile::TempDir;

use crate::process::{Child, Line};
use crate::{GhcError, Invocation};

/// The first load compiles all that the module imports from the project.
const TIME: Duration = Duration::from_secs(120);
const MEMORY: u64 = 8 << 30;
const FLAGS: [&str; 7] = [
    "-fno-code",
    "-fdefer-type-errors",
    "-fno-show-valid-hole-fits",
    "-fno-diagnostics-show-caret",
    "-Wno-typed-holes",
    "-Wwarn",
    "-v1",
];

pub struct Verifier {
    ghci: Child,
    file: PathBuf,
    /// GHCi notices a change by the time of the file, so each version gets a later one.
    time: SystemTime,
    /// The lines, from 1, of the type errors that the module has with its holes still in it.
    errors_before: Vec<u32>,
    _folder: TempDir,
}

/// What GHC said about one version.
#[derive(Default)]
struct Report {
    loaded: bool,
    error_lines: Vec<u32>,
    /// The start of the first error that is not deferred.
    complaint: Vec<String>,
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
        let folder = tempfile::Builder::new().prefix("inhabit-").tempdir().map_err(refused)?;
        let is_literate = original.extension().is_some_and(|extension| extension == "lhs");
        let file = folder.path().join(if is_literate { "Module.lhs" } else { "Module.hs" });
        let time = SystemTime::now();
        write(&file, text, time)?;
        let mut command = invocation.command();
        command.arg("--interactive").args(FLAGS).arg("-outputdir").arg(folder.path());
        if let Some(beside) = original.parent() {
            command.arg([std::ffi::OsStr::new("-I"), beside.as_ref()].join("".as_ref()));
        }
        command.arg(&file);
        let ghci = Child::spawn(command, Some(MEMORY))?;
        ghci.send(":set prompt \"\"\n");
        let mut verifier = Self { ghci, file, time, errors_before: Vec::new(), _folder: folder };
        let report = verifier.report(cancel)?;
        if !report.loaded {
            let copy = verifier.file.display().to_string();
            let complaint = report.complaint.join(" ");
            return Err(refused(complaint.replace(&copy, &original.display().to_string())));
        }
        verifier.errors_before = report.error_lines;
        Ok(verifier)
    }

    /// Whether `text`, which has a fill on `lines` where `hole_line` had a hole, has no error
    /// there and no new one elsewhere.
    pub fn accepts(
        &mut self,
        text: &str,
        hole_line: u32,
        lines: RangeInclusive<u32>,
        cancel: &AtomicBool,
    ) -> Result<bool, GhcError> {
        self.time += Duration::from_secs(2);
        write(&self.file, text, self.time)?;
        self.ghci.send(":reload\n");
        let Report { loaded, error_lines, .. } = self.report(cancel)?;
        let elsewhere = self.errors_before.iter().filter(|&&line| line != hole_line).count();
        let in_fill = error_lines.iter().any(|line| lines.contains(line));
        Ok(loaded && !in_fill && error_lines.len() <= elsewhere)
    }

    /// Reads what a load prints. Both streams end in a mark, since they arrive in no fixed order.
    fn report(&mut self, cancel: &AtomicBool) -> Result<Report, GhcError> {
        const MARK: &str = "inhabit-end-of-report";
        self.ghci.send(format!(":{MARK}\n:set --{MARK}\n"));
        let (deadline, own) = (Instant::now() + TIME, format!("{}:", self.file.display()));
        let (mut report, mut open_streams) = (Report::default(), 2);
        while open_streams > 0 {
            let line = self.ghci.read_line(deadline, cancel).map_err(|error| match error {
                _ if report.complaint.is_empty() => error.into(),
                _ => refused(report.complaint.join(" ")),
            });
            match line? {
                Line::Stdout(line) | Line::Stderr(line) if line.contains(MARK) => open_streams -= 1,
                Line::Stdout(line) => report.loaded |= line.starts_with("Ok, "),
                Line::Stderr(line) if line.contains("[-Wdeferred-") => {
                    let position = line.strip_prefix(&own).map(|rest| rest.trim_start_matches('('));
                    let number = position.and_then(|rest| rest.split([':', ',']).next());
                    report.error_lines.extend(number.and_then(|n| n.parse::<u32>().ok()));
                }
                Line::Stderr(line) => {
                    let starts = line.contains("error") || line.starts_with("<command line>");
                    if report.complaint.len() == 1 || report.complaint.is_empty() && starts {
                        report.complaint.push(line.trim().to_owned());
                    }
                }
            }
        }
        Ok(report)
    }
}

pub(crate) fn refused(reason: impl ToString) -> GhcError {
    GhcError::Refused(reason.to_string())
}

pub(crate) fn write(file: &Path, text: &str, time: SystemTime) -> Result<(), GhcError> {
    fs::write(file, text).map_err(refused)?;
    fs::File::options().write(true).open(file).and_then(|f| f.set_modified(time)).map_err(refused)
}
