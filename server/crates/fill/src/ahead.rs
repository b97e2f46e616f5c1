//! Makes the items of a loop on a second thread, while the first is busy with the earlier ones.

use std::sync::mpsc;
use std::thread::{Builder, scope};

use inhabit_syntax::with_deep_stack;

/// Gives `consume` the same items on any number of `threads`. A second one does `spare` last, which
/// should only fill caches.
pub(crate) fn made_ahead<T: Send, R>(
    mut items: impl Iterator<Item = T> + Clone + Send,
    (threads, spare): (usize, impl FnOnce() + Send),
    consume: impl FnOnce(&mut dyn Iterator<Item = T>) -> R,
) -> R {
    let ((sender, receiver), mut copy) = (mpsc::channel(), items.clone());
    let make = move || {
        let sent = copy.try_for_each(|item| sender.send(item).ok());
        drop(sender);
        sent.map(|()| spare())
    };
    scope(|scope| {
        let start = || Builder::new().spawn_scoped(scope, || with_deep_stack(make)).is_ok();
        if threads > 1 && start() {
            consume(&mut receiver.into_iter())
        } else {
            consume(&mut items)
        }
    })
}
