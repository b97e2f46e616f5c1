//! What programs have said about which GHC they are. In an editor, a slow one delays no answer.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use crate::cache::file_stamp;
use crate::{Cache, Ghc, GhcError, lock};

/// For so long, a program that may be a shim is taken to stay the same GHC.
const TRUSTED_FOR: Duration = Duration::from_secs(5);

pub(crate) type Answer = Result<Arc<Ghc>, String>;

/// The programs that the disk cache did not know, each with its reply once it has been asked.
#[derive(Default)]
pub(crate) struct Probes(Mutex<FxHashMap<PathBuf, Option<Reply>>>);

struct Reply {
    answer: Answer,
    stamp: String,
    time: Instant,
}

impl Probes {
    /// Starts no process. [`GhcError::Pending`] until the program has been asked.
    pub fn known(&self, program: &Path, cache: &Cache) -> Result<Arc<Ghc>, GhcError> {
        if let Some(ghc) = Ghc::cached(program, cache) {
            return Ok(Arc::new(ghc));
        }
        let mut all = lock(&self.0);
        let reply = all.entry(program.into()).or_default();
        reply.take_if(|reply| reply.stamp != file_stamp(program));
        reply.as_ref().ok_or(GhcError::Pending)?.answer.clone().map_err(GhcError::Unusable)
    }

    /// A program that has yet to be asked.
    pub fn pending(&self) -> Option<PathBuf> {
        lock(&self.0).iter().find(|(_, reply)| reply.is_none()).map(|(it, _)| it.clone())
    }

    /// The programs that may have been switched to another GHC since they were asked.
    pub fn doubtful(&self) -> Vec<PathBuf> {
        let is_doubtful = |reply: &Reply| {
            reply.time.elapsed() > TRUSTED_FOR
                && reply.answer.as_ref().is_ok_and(|ghc| ghc.may_switch())
        };
        let all = lock(&self.0);
        let doubtful = all.iter().filter(|(_, reply)| reply.as_ref().is_some_and(is_doubtful));
        doubtful.map(|(program, _)| program.clone()).collect()
    }

    pub fn ask(program: &Path, cache: &Cache, cancel: &AtomicBool) -> Answer {
        let answer = Ghc::ask(program, cache, cancel).map(Arc::new);
        answer.map_err(|why| format!("{} cannot be used: {why}", program.display()))
    }

    /// Notes what `program` said, and tells whether that is news. A failure does not replace an
    /// earlier answer, since a busy machine can cause one.
    pub fn settle(&self, program: &Path, answer: Answer) -> bool {
        let mut all = lock(&self.0);
        let before = all.remove(program).flatten().map(|reply| reply.answer);
        let answer = answer.or_else(|why| before.clone().unwrap_or(Err(why)));
        let is_news = before.as_ref() != Some(&answer);
        let reply = Reply { answer, stamp: file_stamp(program), time: Instant::now() };
        all.insert(program.into(), Some(reply));
        is_news
    }

    pub fn forget(&self) {
        lock(&self.0).clear();
    }
}
