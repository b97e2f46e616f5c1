//! Searching on until some fills pass the user's examples.

use inhabit_synth::Limits;

use super::shortlist::{Draft, Shortlist};
use super::stream::{Request, Stream};
use super::{Candidate, Filter, Outcome, SearchOptions, Stop};
use crate::ranking::Scorer;

/// Small batches answer easy holes soon, and large ones make the most of a round trip.
const FIRST_BATCH: usize = 24;
const LARGEST_BATCH: usize = 400;
/// In nats: how far past the first passing fill the search goes on.
const PAST_FIRST: f32 = 2.0;
/// Examples seldom pass with an argument left out, and each candidate takes time to run.
const NEGLECT: f32 = 2.5;

fn candidates(drafts: &[Draft]) -> Vec<Candidate> {
    drafts
        .iter()
        .map(|draft| Candidate { expr: draft.expr.clone(), cost: draft.total, confidence: 0.0 })
        .collect()
}

/// `list` holds what the ordinary search has found, which is tried first.
pub(super) fn search(
    scorer: &Scorer<'_>,
    mut list: Shortlist<'_>,
    options: &SearchOptions,
    limits: &Limits<'_>,
    filter: Filter<'_>,
    progress: &mut dyn FnMut(&[Candidate]),
) -> Outcome {
    let request =
        Request { outer: (usize::MAX, NEGLECT), threads: options.threads, ..Request::new(0) };
    let mut stream = Stream::new(scorer, &request).ok_or(Stop::Exhausted);
    let mut passed: Vec<Draft> = Vec::new();
    let mut batch: Vec<_> =
        std::iter::from_fn(|| list.take(f32::INFINITY)).take(FIRST_BATCH).collect();
    let stop = loop {
        let size = (2 * batch.len()).clamp(FIRST_BATCH, LARGEST_BATCH);
        if !batch.is_empty() {
            let verdicts =
                filter(&batch.iter().map(|draft| draft.expr.clone()).collect::<Vec<_>>());
            passed.extend(
                batch.drain(..).zip(verdicts).filter_map(|(draft, passes)| passes.then_some(draft)),
            );
            passed.sort();
            passed.truncate(options.max);
            progress(&candidates(&passed));
        }
        if let Err(stop) = limits.check(0) {
            break stop.into();
        }
        let most = match passed.first() {
            Some(_) if passed.len() == options.max => break Stop::Enough,
            Some(first) => first.total + PAST_FIRST,
            None => f32::INFINITY,
        };
        while batch.len() < size && limits.check(0).is_ok() {
            let frontier = stream.as_mut().map_err(|stop| *stop).and_then(Stream::frontier);
            if let Some(draft) = list.take(frontier.unwrap_or(f32::INFINITY).min(most)) {
                batch.push(draft);
                continue;
            }
            match (&mut stream, frontier) {
                (Ok(terms), Ok(frontier)) if frontier <= most => {
                    if let Err(stop) = terms.advance(&mut list, limits, false) {
                        stream = Err(stop);
                    }
                }
                _ => break,
            }
        }
        if batch.is_empty() && limits.check(0).is_ok() {
            break if passed.is_empty() {
                stream.err().unwrap_or(Stop::Exhausted)
            } else {
                Stop::Enough
            };
        }
    };
    Outcome { candidates: candidates(&passed), stop }
}
