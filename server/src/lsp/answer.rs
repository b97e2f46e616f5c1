//! How long a request waits for the fills of a hole, and what it gets.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use inhabit_ide::gaps::Kind;
use inhabit_ide::{Analysis, Fill, Found, Query, Subject};
use tokio::time::{Instant, sleep_until, timeout_at};
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::Position;

use super::documents::Document;
use super::progress::Report;
use super::searches::{Caller, Depth};
use super::server::Server;
use super::work::Work;
use super::{blocking, failure};

/// It leaves time to spell the fills within 300 ms.
pub const BRIEF: Duration = Duration::from_millis(250);
pub const INVOKED: Duration = Duration::from_secs(1);
/// A search ends by itself at its budget, and gets this long to say so.
const GRACE: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Patience {
    /// The user did not ask, or is typing.
    Brief,
    /// Until the search has ended, or a second has passed and there is a fill. Never for an adviser.
    Invoked,
    /// Until the list is settled, or differs from the one with this revision.
    Change(u32),
    Settled,
}

pub enum Target {
    Hole(Position),
    /// The hole there, or else the gap.
    Unfinished(Position),
    Query(Arc<Query>),
}

pub struct Answer {
    pub subject: Subject,
    pub fills: Vec<Fill>,
    /// The search has ended, and no index that it lacked is on its way.
    pub is_settled: bool,
    /// An adviser may still add to the list, which is then not settled.
    pub is_advising: bool,
    pub revision: u32,
    /// As [`Found::reason`].
    pub reason: Option<String>,
    /// Why the fills are not checked against the function's examples, or why none passes.
    pub about_examples: Option<String>,
}

/// Why a request gets no answer, though nothing failed.
pub enum Absent {
    /// With the problem that covers the position, if one does.
    NoHole(Option<String>),
    StillAnalysing,
}

fn revision(found: &Found) -> u32 {
    let mut hasher = DefaultHasher::new();
    let terms = found.terms.iter().chain(found.further.iter().flatten());
    terms.for_each(|term| (&term.expr, term.is_advised).hash(&mut hasher));
    if found.terms.is_empty() { 0 } else { hasher.finish() as u32 }
}

/// An edit computed for older text is never sent.
pub fn ensure_current(document: &Document) -> Result<()> {
    if document.is_stale.load(Ordering::Relaxed) { Err(Error::content_modified()) } else { Ok(()) }
}

pub async fn find(
    server: &Arc<Server>,
    document: &Arc<Document>,
    target: &Target,
) -> Result<std::result::Result<Subject, Absent>> {
    match target {
        Target::Hole(position) if !document.may_have_hole_at(*position, server.encoding()) => {
            Ok(Err(Absent::NoHole(None)))
        }
        Target::Hole(position) | Target::Unfinished(position) => {
            let analysis = server.analyse(document).await?;
            let offset = server.positions(document, &analysis).offset(*position);
            let subject = match analysis.hole_at(offset) {
                Some(hole) => Some(Subject::of_hole(&analysis, hole)),
                None if matches!(target, Target::Hole(_)) => None,
                None => gap_at(server, document, analysis.clone(), offset).await?,
            };
            Ok(subject.ok_or_else(|| Absent::NoHole(analysis.problem_at(offset))))
        }
        Target::Query(query) => {
            let literate = document.path.extension().is_some_and(|extension| extension == "lhs");
            let text = query.append_to(&document.text, literate);
            let analysis = server.analyse_as(document, text.into()).await?;
            Ok(Ok(Subject::of_query(&analysis, query.hole(&analysis).map_err(failure)?)))
        }
    }
}

async fn gap_at(
    server: &Server,
    document: &Document,
    analysis: Arc<Analysis>,
    offset: usize,
) -> Result<Option<Subject>> {
    let draft = move |interrupt: &_| {
        Subject::of_gap(&analysis, analysis.gap_at(offset, interrupt)?, interrupt)
    };
    server.in_turn(document, draft).await
}

/// Fails if the document is edited meanwhile. Dropping it cancels the request.
pub async fn answer(
    server: &Arc<Server>,
    document: &Arc<Document>,
    target: &Target,
    depth: Depth,
    patience: Patience,
) -> Result<std::result::Result<Answer, Absent>> {
    let start = Instant::now();
    let budget = server.settings().budget;
    let deadline = start + if patience == Patience::Brief { BRIEF } else { budget + GRACE };
    let caller = if patience == Patience::Brief { Caller::Editor } else { Caller::User };
    let report = matches!(patience, Patience::Invoked | Patience::Settled)
        .then(|| Report::start(server, "Searching for fills"));
    let cancelled = report.as_ref().map(|report| report.cancelled.clone()).unwrap_or_default();
    let wants_advice = caller == Caller::User && !matches!(target, Target::Query(_));

    let (subject, mut found, is_settled, is_advising) = 'search: loop {
        let index_grew = server.index_grew.notified();
        tokio::pin!(index_grew);
        let subject = match timeout_at(deadline, find(server, document, target)).await {
            Err(_) => return Ok(Err(Absent::StillAnalysing)),
            Ok(subject) => match subject? {
                Ok(subject) => subject,
                Err(absent) => return Ok(Err(absent)),
            },
        };
        server.workspace.toolchain.want_splices();
        // What is missing can be offered without its bodies.
        let has_outline = !matches!(subject.kind(), Kind::Hole | Kind::Stub);
        let mut work =
            Work::join(server, document, &subject, (depth, caller, wants_advice)).await?;
        loop {
            let (found, is_advising) = work.found().await?;
            let has_searched = found.stop.is_some() && subject.analysis.is_fully_indexed();
            let is_settled = has_searched && !is_advising;
            let may_answer_at = match patience {
                _ if is_settled => start,
                Patience::Invoked if has_searched => start,
                Patience::Invoked if has_outline || !found.terms.is_empty() => {
                    deadline.min(start + INVOKED)
                }
                Patience::Change(seen) if seen != revision(&found) => start,
                _ => deadline,
            };
            if Instant::now() >= may_answer_at {
                work.leave_running();
                break 'search (subject, found, is_settled, is_advising);
            }
            tokio::select! {
                () = work.changed() => {}
                () = sleep_until(may_answer_at) => {}
                () = &mut index_grew => {
                    work.leave_running();
                    continue 'search;
                }
                () = cancelled.notified() => break 'search (subject, found, true, false),
                () = document.retired() => {
                    work.leave_running();
                    return Err(Error::content_modified());
                }
            }
        }
    };
    let about_examples = match &found.terms[..] {
        _ if found.skipped_examples => found.warnings.last().cloned(),
        [] if server.settings().examples && !subject.examples().is_empty() => {
            Some(found.reason.clone().unwrap_or_else(|| "no fill passes the examples".into()))
        }
        _ => None,
    };
    found.warnings.drain(..).for_each(|warning| server.warn(warning));
    if caller == Caller::User {
        // Without fills, the request's own answer gives the reason.
        found
            .reason
            .iter()
            .filter(|_| !found.terms.is_empty())
            .for_each(|it| server.warn(it.clone()));
        super::indexing::report_unresolved(server, subject.analysis.clone());
    }
    let revision = revision(&found);
    if matches!(target, Target::Query(_)) {
        Query::hide_definition(&mut found);
    }
    let explains = caller == Caller::User
        && server.settings().is_trusted
        && !matches!(target, Target::Query(_));
    let answer = blocking(move || {
        if explains && subject.kind() == Kind::Hole {
            subject.explain(&mut found);
        }
        let fills = subject.offers(&found);
        let reason = found.reason;
        Answer { subject, fills, is_settled, is_advising, revision, reason, about_examples }
    });
    let answer = answer.await?;
    ensure_current(document).map(|()| Ok(answer))
}

/// The answer for a request that the user did not make, which has no use for a refusal.
pub async fn brief_answer(
    server: &Arc<Server>,
    document: &Arc<Document>,
    target: &Target,
) -> Result<std::result::Result<Answer, Absent>> {
    match answer(server, document, target, Depth::Short, Patience::Brief).await {
        Err(error) if error.code == failure("").code => Ok(Err(Absent::NoHole(None))),
        other => other,
    }
}
