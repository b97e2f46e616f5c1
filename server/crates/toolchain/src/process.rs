//! Child processes under limits of time and memory, which cannot outlive this process.

#[cfg_attr(unix, path = "process/unix.rs")]
#[cfg_attr(windows, path = "process/windows.rs")]
mod guard;

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use guard::Guard;

/// How often a wait looks at its cancel flag.
const POLL: Duration = Duration::from_millis(2);
/// A longer line comes in pieces, so that endless output cannot fill the memory.
const MAX_LINE: u64 = 1 << 20;
pub(crate) const MAX_OUTPUT: usize = 256 << 20;

#[derive(Debug, thiserror::Error)]
pub enum ProcessError {
    #[error("cannot start {program}: {source}")]
    Start { program: String, source: io::Error },
    #[error("it did not answer in time")]
    TimedOut,
    #[error("it was cancelled")]
    Cancelled,
    #[error("it ended unexpectedly")]
    Ended,
    #[error("it printed more than {} MB", MAX_OUTPUT >> 20)]
    TooMuchOutput,
}

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub time: Duration,
    /// Bytes of writable memory.
    pub memory: Option<u64>,
}

/// One line of output, without its line end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Line {
    Stdout(String),
    Stderr(String),
}

impl Line {
    pub fn text(&self) -> &str {
        let (Self::Stdout(text) | Self::Stderr(text)) = self;
        text
    }
}

#[derive(Debug)]
pub struct Output {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

/// Runs `command` to its end, with no input.
pub fn run(command: Command, limits: Limits, cancel: &AtomicBool) -> Result<Output, ProcessError> {
    let deadline = Instant::now() + limits.time;
    let mut child = Child::spawn(command, limits.memory)?;
    child.input = None;
    let (mut stdout, mut stderr) = (String::new(), String::new());
    loop {
        let (all, line) = match child.read_line(deadline, cancel) {
            Ok(Line::Stdout(line)) => (&mut stdout, line),
            Ok(Line::Stderr(line)) => (&mut stderr, line),
            Err(ProcessError::Ended) => break,
            Err(error) => return Err(error),
        };
        if all.len() > MAX_OUTPUT {
            return Err(ProcessError::TooMuchOutput);
        }
        all.push_str(&line);
        all.push('\n');
    }
    loop {
        match child.process.try_wait() {
            Ok(Some(status)) => return Ok(Output { status, stdout, stderr }),
            Ok(None) => may_go_on(deadline, cancel)?,
            Err(_) => return Err(ProcessError::Ended),
        }
        thread::sleep(POLL);
    }
}

fn may_go_on(deadline: Instant, cancel: &AtomicBool) -> Result<(), ProcessError> {
    if cancel.load(Ordering::Relaxed) {
        Err(ProcessError::Cancelled)
    } else if Instant::now() >= deadline {
        Err(ProcessError::TimedOut)
    } else {
        Ok(())
    }
}

/// A running program with pipes. Dropping it ends the program and all that the program started.
pub struct Child {
    process: std::process::Child,
    input: Option<Sender<String>>,
    output: Receiver<Line>,
    _guard: Guard,
}

impl Child {
    pub fn spawn(mut command: Command, memory: Option<u64>) -> Result<Self, ProcessError> {
        let program = command.get_program().to_string_lossy().into_owned();
        let failed = |source| ProcessError::Start { program: program.clone(), source };
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let (mut process, guard) = Guard::spawn(command, memory).map_err(failed)?;

        let (lines, output) = mpsc::sync_channel(256);
        forward(process.stdout.take().expect("piped"), Line::Stdout, lines.clone());
        forward(process.stderr.take().expect("piped"), Line::Stderr, lines);
        let (input, texts) = mpsc::channel::<String>();
        let mut stdin = process.stdin.take().expect("piped");
        thread::spawn(move || texts.iter().try_for_each(|text| stdin.write_all(text.as_bytes())));
        Ok(Self { process, input: Some(input), output, _guard: guard })
    }

    /// Queues `text` for standard input, and never blocks. A program that has ended shows in
    /// [`Self::read_line`].
    pub fn send(&self, text: impl Into<String>) {
        if let Some(input) = &self.input {
            input.send(text.into()).ok();
        }
    }

    /// The next line of either stream; [`ProcessError::Ended`] once both are closed.
    pub fn read_line(&self, deadline: Instant, cancel: &AtomicBool) -> Result<Line, ProcessError> {
        loop {
            may_go_on(deadline, cancel)?;
            match self.output.recv_timeout(POLL) {
                Ok(line) => return Ok(line),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err(ProcessError::Ended),
            }
        }
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

fn forward(stream: impl Read + Send + 'static, tag: fn(String) -> Line, lines: SyncSender<Line>) {
    thread::spawn(move || {
        let (mut stream, mut line) = (BufReader::new(stream), Vec::new());
        while (&mut stream).take(MAX_LINE).read_until(b'\n', &mut line).is_ok_and(|read| read > 0) {
            let text = String::from_utf8_lossy(&line);
            if lines.send(tag(text.trim_end_matches(['\r', '\n']).to_owned())).is_err() {
                break;
            }
            line.clear();
        }
    });
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    const PATIENT: Limits = Limits { time: Duration::from_secs(60), memory: None };
    static NEVER: AtomicBool = AtomicBool::new(false);

    fn shell(script: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", script]);
        command
    }

    #[test]
    fn collects_both_streams_and_the_status() {
        let output = run(shell("echo a; echo b >&2; exit 3"), PATIENT, &NEVER).unwrap();
        assert_eq!((&*output.stdout, &*output.stderr), ("a\n", "b\n"));
        assert_eq!(output.status.code(), Some(3));
    }

    #[test]
    fn stops_at_the_deadline_and_on_cancel() {
        let hasty = Limits { time: Duration::from_millis(20), memory: None };
        assert!(matches!(run(shell("sleep 600"), hasty, &NEVER), Err(ProcessError::TimedOut)));
        let cancelled = run(shell("sleep 600"), PATIENT, &AtomicBool::new(true));
        assert!(matches!(cancelled, Err(ProcessError::Cancelled)));
    }

    #[test]
    fn names_a_missing_program() {
        let error = run(Command::new("no-such-program"), PATIENT, &NEVER).unwrap_err();
        assert!(error.to_string().starts_with("cannot start no-such-program"), "{error}");
    }

    #[test]
    fn talks_over_pipes() {
        let child = Child::spawn(Command::new("cat"), None).unwrap();
        for word in ["one", "two"] {
            child.send(format!("{word}\n"));
            let line = child.read_line(Instant::now() + PATIENT.time, &NEVER).unwrap();
            assert_eq!(line, Line::Stdout(word.into()));
        }
    }

    #[test]
    fn dropping_ends_grandchildren() {
        let mut child = Child::spawn(shell("sleep 600 & echo started; wait"), None).unwrap();
        child.read_line(Instant::now() + PATIENT.time, &NEVER).unwrap();
        let output = std::mem::replace(&mut child.output, mpsc::sync_channel(0).1);
        drop(child);
        // `sleep` holds the pipes open for as long as it lives.
        assert_eq!(output.recv_timeout(PATIENT.time), Err(RecvTimeoutError::Disconnected));
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn limits_memory() {
        let hungry = || shell("x=$(head -c 60000000 /dev/zero | tr '\\0' a)");
        assert!(run(hungry(), PATIENT, &NEVER).unwrap().status.success());
        let small = Limits { memory: Some(20 << 20), ..PATIENT };
        assert!(!run(hungry(), small, &NEVER).unwrap().status.success());
    }
}
