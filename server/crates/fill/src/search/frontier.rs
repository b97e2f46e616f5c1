//! The runs that wait to be expanded, and the threads that expand them.
//!
//! A round expands every run below a threshold, whichever thread takes it and in whatever order.
//! So the fills do not depend on the number of threads.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use ecta::{Limits, Stop};

use super::expand::{Expanded, Expander, Expansion, Run};

/// A smaller round is not worth starting a thread for.
const FEWEST_FOR_THREADS: usize = 16;
/// Freeing more runs than this would delay the answer to a cancellation.
const MOST_FREED_IN_PLACE: usize = 5_000;

/// The children of one expansion, from number `next` on.
struct Waiting {
    priority: f32,
    parent: Arc<Expansion>,
    next: usize,
}

pub(super) struct Frontier<'a> {
    /// The first is there from the start, and the others are copied from it when they are needed.
    workers: Vec<Worker<'a>>,
    threads: usize,
    is_started: bool,
}

struct Worker<'a> {
    expander: Expander<'a>,
    waiting: Vec<Waiting>,
    finished: Vec<Run>,
    expansions: usize,
    bytes: usize,
}

impl<'a> Worker<'a> {
    fn new(expander: Expander<'a>) -> Self {
        Self { expander, waiting: Vec::new(), finished: Vec::new(), expansions: 0, bytes: 0 }
    }

    /// Returns the children of `run`, if it has any.
    fn expand(&mut self, run: Run) -> Option<Waiting> {
        match self.expander.expand(run) {
            Expanded::Finished(run) => self.finished.push(run),
            Expanded::Dead => {}
            Expanded::Children(parent) => {
                self.expansions += 1;
                self.bytes += parent.bytes();
                return Some(Waiting {
                    priority: parent.priority(0)?,
                    parent: parent.into(),
                    next: 0,
                });
            }
        }
        None
    }

    /// Expands all that is due, and all that comes due on the way. `busy` counts the workers that
    /// may yet add to `due`.
    fn work(
        &mut self,
        (due, busy): (&Mutex<Vec<Waiting>>, &AtomicUsize),
        reach: f32,
        limits: &Limits,
    ) -> Result<(), Stop> {
        let lock = || due.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            limits.check(0)?;
            let mut queue = lock();
            let Some(Waiting { parent, next, .. }) = queue.pop() else {
                if busy.load(Ordering::Acquire) == 0 {
                    return Ok(());
                }
                drop(queue);
                std::thread::yield_now();
                continue;
            };
            let run = parent.child(next);
            let sibling = parent.priority(next + 1).map(|priority| Waiting {
                priority,
                parent,
                next: next + 1,
            });
            sibling.into_iter().for_each(|it| {
                if it.priority < reach { queue.push(it) } else { self.waiting.push(it) }
            });
            let _busy = Busy::new(busy);
            drop(queue);
            match self.expand(run) {
                Some(children) if children.priority < reach => lock().push(children),
                children => self.waiting.extend(children),
            }
        }
    }
}

/// Counts a worker as busy for as long as it lives, so that a panic leaves no other waiting.
struct Busy<'a>(&'a AtomicUsize);

impl<'a> Busy<'a> {
    fn new(count: &'a AtomicUsize) -> Self {
        count.fetch_add(1, Ordering::AcqRel);
        Self(count)
    }
}

impl Drop for Busy<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Ordering::AcqRel);
    }
}

impl<'a> Frontier<'a> {
    pub fn new(expander: Expander<'a>, threads: usize) -> Self {
        Self { workers: vec![Worker::new(expander)], threads, is_started: false }
    }

    /// The lowest priority that waits. `None` if nothing does.
    pub fn cheapest(&self) -> Option<f32> {
        let waiting = self.workers.iter().flat_map(|worker| &worker.waiting);
        waiting.map(|it| it.priority).chain((!self.is_started).then_some(0.0)).reduce(f32::min)
    }

    /// Returns the runs that finished, and what cut the round short.
    pub fn expand_below(&mut self, reach: f32, limits: &Limits) -> (Vec<Run>, Option<Stop>) {
        if !std::mem::replace(&mut self.is_started, true) {
            let children = self.workers[0].expand(Run::default());
            self.workers[0].waiting.extend(children);
        }
        let workers = self.workers.iter_mut();
        let due: Vec<_> =
            workers.flat_map(|it| it.waiting.extract_if(.., |it| it.priority < reach)).collect();
        let threads = if due.len() < FEWEST_FOR_THREADS { 1 } else { self.threads.max(1) };
        while self.workers.len() < threads {
            self.workers.push(Worker::new(self.workers[0].expander.clone()));
        }

        let shared = (&Mutex::new(due), &AtomicUsize::new(0));
        let (own, others) = self.workers[..threads].split_first_mut().expect("there is a worker");
        let outcome = std::thread::scope(|scope| {
            let spawn = |worker: &'_ mut Worker<'a>| worker.work(shared, reach, limits);
            let others: Vec<_> =
                others.iter_mut().map(|worker| scope.spawn(move || spawn(worker))).collect();
            let own = own.work(shared, reach, limits);
            let joined = others
                .into_iter()
                .map(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            joined.fold(own, Result::and)
        });
        (
            self.workers.iter_mut().flat_map(|worker| worker.finished.drain(..)).collect(),
            outcome.err(),
        )
    }

    pub fn expansions(&self) -> usize {
        self.workers.iter().map(|worker| worker.expansions).sum()
    }

    pub fn bytes(&self) -> usize {
        self.workers.iter().map(|worker| worker.bytes + worker.expander.bytes()).sum()
    }
}

impl Drop for Frontier<'_> {
    fn drop(&mut self) {
        if self.expansions() > MOST_FREED_IN_PLACE {
            let tables = self
                .workers
                .drain(..)
                .map(|worker| (worker.waiting, worker.expander.into_tables()));
            let tables: Vec<_> = tables.collect();
            // If no thread can start, the closure is dropped here, and the tables with it.
            drop(std::thread::Builder::new().spawn(move || drop(tables)));
        }
    }
}
