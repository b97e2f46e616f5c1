//! When to give up, and why.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// Bounds on a piece of work. The default has none.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits<'a> {
    deadline: Option<Instant>,
    cancel: Option<&'a AtomicBool>,
    steps: Option<u64>,
    pub(crate) memory: Option<usize>,
}

impl<'a> Limits<'a> {
    /// Stops with [`Stop::Deadline`] once this moment has passed.
    pub fn deadline(self, deadline: Instant) -> Self {
        Self { deadline: Some(deadline), ..self }
    }

    /// Stops with [`Stop::Cancelled`] once the flag is set.
    pub fn cancel(self, flag: &'a AtomicBool) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// Stops with [`Stop::Steps`] after about this many steps on one thread.
    pub fn steps(self, steps: u64) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// Stops a [`Cheapest`](crate::Cheapest) with [`Stop::Memory`] once its tables hold this many bytes.
    pub fn memory(self, bytes: usize) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// Whether work that has taken `steps` so far may go on.
    pub fn check(&self, steps: u64) -> Result<(), Stop> {
        if self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Err(Stop::Cancelled)
        } else if self.steps.is_some_and(|most| steps > most) {
            Err(Stop::Steps)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Stop::Deadline)
        } else {
            Ok(())
        }
    }
}

/// Why an enumeration ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// Every term has been produced.
    Exhausted,
    /// Every term up to the greatest depth or cost asked for has been produced. There may be more.
    Bound,
    /// The visitor asked to stop.
    Satisfied,
    /// The cancel flag was set.
    Cancelled,
    /// The deadline passed.
    Deadline,
    /// The steps ran out.
    Steps,
    /// The tables reached their cap.
    Memory,
}
