//! Keeps the GHCi of the last search with examples, since the next is most often in the same file.

use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use crate::ghci::{Ghci, StandIn};
use crate::{Invocation, lock};

/// A GHCi holds hundreds of megabytes, so one that is not used for so long is ended.
const PATIENCE: Duration = Duration::from_secs(300);
/// Each reload leaks a little.
const MOST_SEARCHES: usize = 40;

/// What a GHCi is good for.
#[derive(Clone)]
pub(super) struct Purpose {
    pub invocation: Invocation,
    pub original: PathBuf,
    /// Those that examples have turned on. A reload undoes all else that they prepare.
    pub extensions: Vec<String>,
}

/// A GHCi that has answered all that it was asked, with the file that it loads.
pub(super) struct Idle {
    pub ghci: Ghci,
    pub module: StandIn,
    pub searches: usize,
}

struct Kept {
    purpose: Purpose,
    idle: Idle,
    /// Dropping it stops the timer.
    _timer: Sender<()>,
}

#[derive(Default)]
pub struct Standby(Mutex<Option<Kept>>);

impl Standby {
    pub(super) fn take(&self, wanted: &Purpose) -> Option<Idle> {
        let Kept { purpose, idle, .. } = lock(&self.0).take()?;
        let suits = purpose.original == wanted.original
            && purpose.extensions == wanted.extensions
            && purpose.invocation.is_like(&wanted.invocation);
        (suits && idle.searches < MOST_SEARCHES).then_some(idle)
    }

    pub(super) fn keep(self: &Arc<Self>, purpose: Purpose, idle: Idle) {
        let ((_timer, stopped), standby) = (mpsc::channel(), Arc::downgrade(self));
        *lock(&self.0) = Some(Kept { purpose, idle, _timer });
        thread::spawn(move || {
            if stopped.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                standby.upgrade().inspect(|standby| standby.clear());
            }
        });
    }

    /// Ends the GHCi, and removes its files.
    pub fn clear(&self) {
        lock(&self.0).take();
    }
}
