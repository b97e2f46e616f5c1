//! Parses modules on other threads before the loader gets to them. Parsing is most of what a first
//! analysis costs, and needs nothing from the modules below.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use inhabit_syntax::{Interrupt, ParseOptions, ParsedModule, parse};
use rustc_hash::FxHashMap;

/// More helpers than this would outrun the loader.
const MOST_HELPERS: usize = 3;
/// Of source text. A tree is many times the size of its text, so only so much waits to be taken.
const MOST_BYTES_AHEAD: usize = 1 << 20;
/// How often a wait for a helper looks at the interrupt.
const POLL: Duration = Duration::from_millis(2);

/// All that a tree depends on.
pub(super) type Text = (Arc<str>, ParseOptions);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Urgency {
    /// Before all that was expected earlier, as the imports of an import are.
    Next,
    Later,
}

#[derive(Default)]
struct Work {
    waiting: VecDeque<Text>,
    /// `None` while a thread is at it.
    started: FxHashMap<Text, Option<ParsedModule>>,
    helpers: usize,
}

impl Work {
    fn start_next(&mut self) -> Option<Text> {
        let bytes: usize = self.started.keys().map(|(text, _)| text.len()).sum();
        let next = (bytes < MOST_BYTES_AHEAD).then(|| self.waiting.pop_front())??;
        self.started.insert(next.clone(), None);
        Some(next)
    }
}

#[derive(Default)]
struct Shared {
    work: Mutex<Work>,
    news: Condvar,
    is_closed: Arc<AtomicBool>,
}

impl Shared {
    fn work(&self) -> MutexGuard<'_, Work> {
        self.work.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A text whose parse is interrupted or panics is given up, and left to whoever takes it.
    fn parse(&self, text: Text, interrupt: &Interrupt) {
        let parsed = std::panic::catch_unwind(|| parse(&text.0, &text.1, interrupt));
        match parsed.ok().filter(|parsed| !parsed.interrupted) {
            Some(parsed) => self.work().started.insert(text, Some(parsed)),
            None => self.work().started.remove(&text),
        };
        self.news.notify_all();
    }

    fn help(&self) {
        let interrupt = Interrupt { cancel: Some(self.is_closed.clone()), deadline: None };
        let mut work = self.work();
        while !interrupt.is_due() {
            work = match work.start_next() {
                Some(text) => {
                    drop(work);
                    self.parse(text, &interrupt);
                    self.work()
                }
                None => self.news.wait(work).unwrap_or_else(PoisonError::into_inner),
            };
        }
    }
}

/// Its helpers start with the first text that is expected, and end soon after it is dropped.
pub(super) struct ReadAhead {
    shared: Arc<Shared>,
    most_helpers: usize,
}

impl ReadAhead {
    /// `threads` includes the caller's.
    pub fn new(threads: usize) -> Self {
        Self { shared: Arc::default(), most_helpers: threads.saturating_sub(1).min(MOST_HELPERS) }
    }

    pub fn has_helpers(&self) -> bool {
        self.most_helpers > 0
    }

    /// Says that `texts` will probably be taken, in this order.
    pub fn expect(&self, mut texts: Vec<Text>, urgency: Urgency) {
        let mut work = self.shared.work();
        texts.retain(|text| !work.started.contains_key(text));
        work.waiting.retain(|text| !texts.contains(text));
        match urgency {
            Urgency::Next => texts.into_iter().rev().for_each(|it| work.waiting.push_front(it)),
            Urgency::Later => work.waiting.extend(texts),
        }
        while work.helpers < self.most_helpers.min(work.waiting.len()) {
            work.helpers += 1;
            let shared = self.shared.clone();
            // If no thread can start, `take` does the work.
            drop(std::thread::Builder::new().spawn(move || shared.help()));
        }
        self.shared.news.notify_all();
    }

    /// The tree of `text`, whether or not it was expected. While a helper is at it, the caller
    /// parses the next.
    pub fn take(&self, text: &Text, interrupt: &Interrupt) -> ParsedModule {
        let mut work = self.shared.work();
        while matches!(work.started.get(text), Some(None)) && !interrupt.is_due() {
            work = match work.start_next() {
                Some(other) => {
                    drop(work);
                    self.shared.parse(other, interrupt);
                    self.shared.work()
                }
                None => {
                    let woken = self.shared.news.wait_timeout(work, POLL);
                    woken.unwrap_or_else(PoisonError::into_inner).0
                }
            };
        }
        work.waiting.retain(|other| other != text);
        let parsed = work.started.remove(text).flatten();
        drop(work);
        self.shared.news.notify_all();
        parsed.unwrap_or_else(|| parse(&text.0, &text.1, interrupt))
    }
}

impl Drop for ReadAhead {
    fn drop(&mut self) {
        // Under the lock, or a helper might fall asleep just after it has looked.
        let _work = self.shared.work();
        self.shared.is_closed.store(true, Ordering::Relaxed);
        self.shared.news.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn module(number: usize, declarations: usize) -> Text {
        let body: String = (0..declarations).map(|n| format!("x{n} = {n}\n")).collect();
        (format!("module M{number} where\n{body}").into(), ParseOptions::default())
    }

    #[test]
    fn each_text_gets_its_own_tree_in_any_order_and_whether_or_not_it_was_expected() {
        for threads in [1, 2, 4] {
            let ahead = ReadAhead::new(threads);
            ahead.expect((0..20).map(|n| module(n, n)).collect(), Urgency::Later);
            ahead.expect((10..30).map(|n| module(n, n)).collect(), Urgency::Next);
            for number in (0..40).map(|n| n * 7 % 40).chain([3]) {
                let parsed = ahead.take(&module(number, number), &Interrupt::default());
                assert_eq!(parsed.name, format!("M{number}"));
                assert_eq!(parsed.declarations.len(), number);
            }
        }
    }

    #[test]
    fn no_more_is_started_while_much_waits_to_be_taken() {
        let large = (" ".repeat(MOST_BYTES_AHEAD).into(), ParseOptions::default());
        let mut work = Work { waiting: [large.clone(), module(0, 1)].into(), ..Work::default() };
        assert!(work.start_next().is_some());
        assert!(work.start_next().is_none());
        work.started.remove(&large);
        assert_eq!(work.start_next(), Some(module(0, 1)));
    }
}
