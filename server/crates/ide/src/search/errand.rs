//! Work on a spare core, begun before it is known to be needed.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread::Scope;
use std::time::Duration;

use inhabit_synth::{Limits, Stop};

/// How soon a caller that waits passes a cancellation on.
const POLL: Duration = Duration::from_millis(1);

/// Dropping it stops the work.
pub(super) struct Errand<T> {
    results: Receiver<T>,
    abandoned: Arc<AtomicBool>,
}

impl<T: Send> Errand<T> {
    /// `work` gets `limits` with a flag of its own, and a way to hand in results.
    pub fn start<'scope>(
        scope: &'scope Scope<'scope, '_>,
        limits: Limits<'scope>,
        work: impl FnOnce(&Limits<'_>, &dyn Fn(T)) + Send + 'scope,
    ) -> Self
    where
        T: 'scope,
    {
        let ((sender, results), abandoned) = (channel(), Arc::<AtomicBool>::default());
        let flag = abandoned.clone();
        scope.spawn(move || {
            let hand_in = |result| drop(sender.send(result));
            inhabit_syntax::with_deep_stack(|| work(&limits.cancel(&flag), &hand_in));
        });
        Self { results, abandoned }
    }

    /// Waits for the next result. `None` once the work has ended or `limits` are cancelled.
    pub fn next(&self, limits: &Limits<'_>) -> Option<T> {
        while limits.check(0) != Err(Stop::Cancelled) {
            match self.results.recv_timeout(POLL) {
                Err(RecvTimeoutError::Timeout) => {}
                result => return result.ok(),
            }
        }
        None
    }
}

impl<T> Drop for Errand<T> {
    fn drop(&mut self) {
        self.abandoned.store(true, Ordering::Relaxed);
    }
}
