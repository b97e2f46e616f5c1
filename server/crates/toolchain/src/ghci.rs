//! A GHCi that loads one version of a module after another, and keeps its imports loaded.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant, SystemTime};

use tempfile::TempDir;

use crate::process::{Child, Line, ProcessError};
use crate::{GhcError, Invocation};

const MEMORY: u64 = 8 << 30;
const END_OF_OUTPUT: &str = "inhabit-end-of-output";
const END_OF_ERRORS: &str = "inhabit-end-of-errors";
const FLAGS: [&str; 8] = [
    "--interactive",
    "-v1",
    "-fdefer-type-errors",
    "-fno-show-valid-hole-fits",
    "-fno-diagnostics-show-caret",
    // With its usual allocation area, GHC spends much of a reload collecting garbage.
    "+RTS",
    "-A32m",
    "-RTS",
];

pub(crate) fn refused(reason: impl ToString) -> GhcError {
    GhcError::Refused(reason.to_string())
}

/// As GHC says it before and from 9.10.
fn is_cycle(message: &str) -> bool {
    message.contains("form a cycle") || message.contains("graph contains a cycle")
}

/// From 9.14, GHCi's own errors start with a line such as `<interactive>: error: [GHCi-15670]`.
fn is_heading(line: &Line) -> bool {
    matches!(line, Line::Stderr(text) if text.contains(": error: [GHCi-") && text.ends_with(']'))
}

/// A temporary file that stands in for a module of the workspace.
pub(crate) struct StandIn {
    pub file: PathBuf,
    original: PathBuf,
    preamble: String,
    /// GHCi notices a change by the time of the file, so each version gets a later one.
    time: SystemTime,
    /// From 9.4 it goes by the text instead, and repeats no errors for one that it has seen.
    version: usize,
    pub folder: TempDir,
}

impl StandIn {
    pub fn new(original: &Path, invocation: &Invocation) -> Result<Self, GhcError> {
        let folder = tempfile::Builder::new().prefix("inhabit-").tempdir().map_err(refused)?;
        let is_literate = original.extension().is_some_and(|extension| extension == "lhs");
        let file = folder.path().join(if is_literate { "Module.lhs" } else { "Module.hs" });
        let preamble = invocation.preamble(&file);
        Ok(Self {
            file,
            original: original.into(),
            preamble,
            time: SystemTime::now(),
            version: 0,
            folder,
        })
    }

    pub fn write(&mut self, text: &str) -> Result<(), GhcError> {
        self.time += Duration::from_secs(2);
        self.version += 1;
        let text = format!("{}{text}\n\n-- {}\n", self.preamble, self.version);
        fs::write(&self.file, text).map_err(refused)?;
        let file = fs::File::options().write(true).open(&self.file);
        file.and_then(|file| file.set_modified(self.time)).map_err(refused)
    }

    /// GHC's complaint as an error that names the real file.
    pub fn refusal(&self, reply: &Reply) -> GhcError {
        let [own, original] = [&self.file, &self.original].map(|path| path.display().to_string());
        let complaint = reply.complaint().replace(&own, &original);
        if self.is_at_fault(reply) {
            GhcError::DoesNotCompile(complaint)
        } else if complaint.is_empty() {
            refused("it did not load the module, and gave no reason")
        } else {
            refused(complaint)
        }
    }

    /// Whether a load failed over the module's own text, and not over something around it.
    pub fn is_at_fault(&self, reply: &Reply) -> bool {
        let complaint = reply.complaint();
        let own = format!("{}:", self.file.display());
        // A preprocessor that crashes is reported at the start of the module.
        complaint.starts_with(&own) && !complaint.contains("failed in phase")
            || is_cycle(&complaint)
    }
}

pub(crate) struct Ghci {
    process: Child,
    /// Each reload looks at its temporary modules again.
    _invocation: Invocation,
}

/// What GHCi said to some commands.
#[derive(Default)]
pub(crate) struct Reply {
    /// A load went through.
    pub loaded: bool,
    /// The start of the first error that is not deferred.
    complaint: Vec<String>,
}

impl Reply {
    pub fn complaint(&self) -> String {
        self.complaint.join(" ")
    }

    fn note(&mut self, line: &Line) {
        match line {
            // A splice may have printed the start of the line.
            Line::Stdout(line) => self.loaded |= line.contains("Ok, ") && line.contains(" module"),
            Line::Stderr(line) => {
                let is_error = line.contains(": error:") && !line.starts_with(' ')
                    || is_cycle(line)
                    || ["<command line>", "ghc", "*** "].iter().any(|it| line.starts_with(it));
                if self.complaint.len() == 1 || self.complaint.is_empty() && is_error {
                    self.complaint.push(line.trim().to_owned());
                }
            }
        }
    }
}

impl Ghci {
    /// Starts to load `module`, and any files among `arguments`.
    pub fn start(
        invocation: &Invocation,
        module: &StandIn,
        arguments: &[OsString],
    ) -> Result<Self, GhcError> {
        let mut command = invocation.command();
        command.args(FLAGS).args(arguments).arg("-outputdir").arg(module.folder.path());
        // It is killed in the end, and so never removes its own.
        command.arg("-tmpdir").arg(module.folder.path());
        // The module's `#include`s lie beside the original.
        let beside = module.original.parent();
        command.args(beside.map(|folder| OsString::from_iter(["-I".as_ref(), folder.as_os_str()])));
        command.arg(&module.file);
        let process = Child::spawn(command, Some(MEMORY))?;
        let ghci = Self { process, _invocation: invocation.clone() };
        ghci.send(":set prompt \"\"");
        ghci.send(":set prompt-cont \"\"");
        Ok(ghci)
    }

    /// A line break in `command` becomes a space, since it would start another command.
    pub fn send(&self, command: &str) {
        self.process.send(command.replace(char::is_control, " ") + "\n");
    }

    /// Sends one expression or declaration, whose lines keep their layout.
    pub fn send_lines(&self, text: &str) {
        self.send(":{");
        text.lines().filter(|line| line.trim() != ":}").for_each(|line| self.send(line));
        self.send(":}");
    }

    /// Reads all that GHCi says to the commands so far. `deadline` is asked before each line.
    pub fn read(
        &self,
        reply: &mut Reply,
        deadline: impl Fn() -> Instant,
        cancel: &AtomicBool,
        mut on_line: impl FnMut(&Line),
    ) -> Result<(), ProcessError> {
        // The two streams arrive in no fixed order, so each needs a mark of its own. Every GHCi
        // prints its prompt on standard output, and refuses an unknown flag on standard error.
        self.send(&format!(":set --{END_OF_ERRORS}"));
        self.send(&format!(":set prompt \"{END_OF_OUTPUT}\\n\""));
        self.send(":set prompt \"\"");
        let (mut output_ended, mut errors_ended) = (false, false);
        // Only the next line tells whether it is that of our own mark.
        let mut heading = None;
        while !(output_ended && errors_ended) {
            match self.process.read_line(deadline(), cancel)? {
                line if line.text().contains(END_OF_OUTPUT) => output_ended = true,
                line if line.text().contains(END_OF_ERRORS) => errors_ended = true,
                line if is_heading(&line) && heading.is_none() => heading = Some(line),
                line => {
                    let held = heading.take_if(|_| matches!(line, Line::Stderr(_)));
                    for line in held.iter().chain([&line]) {
                        reply.note(line);
                        on_line(line);
                    }
                }
            }
        }
        Ok(())
    }
}
