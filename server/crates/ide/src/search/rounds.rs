//! The two rounds of a search, in which plain terms and fills with binders compete for one list.
//!
//! Their order is fixed. A spare core only does early what may be asked for later.

use std::thread::{self, Scope};

use inhabit_synth::Limits;

use super::body::BodyList;
use super::errand::Errand;
use super::shortlist::{Draft, Shortlist};
use super::stream::{Ahead, Source, Stream};
use super::{EFFORT, Stop, binders};
use crate::ranking::Scorer;

/// After this many steps, binders get their turn, and a convincing fill ends the search.
const FIRST_EFFORT: u64 = 45_000;
/// A search that is settled within this many starts no thread on a guess.
const EASY: u64 = 6_000;

pub(super) struct Rounds<'a> {
    pub scorer: &'a Scorer<'a>,
    pub limits: Limits<'a>,
    /// How many fills to settle.
    pub count: usize,
    pub has_spare_core: bool,
}

/// The fills with binders, and what interrupted their search.
type Found = (Vec<Draft>, Option<Stop>);

impl Rounds<'_> {
    /// Fills `list` from `stream`, from binders, and from the `body` of a hole that takes
    /// arguments. `None` means that the stream could go on. The caller may read on only if the list
    /// is empty.
    pub fn run(
        &self,
        stream: &mut Stream<'_>,
        body: Option<(Stream<'_>, BodyList<'_>)>,
        list: &mut Shortlist<'_>,
        report: &mut dyn FnMut(&mut Shortlist<'_>),
    ) -> Option<Stop> {
        let Self { scorer, ref limits, count, .. } = *self;
        let (effort, always_binders) = (stream.effort(), binders::are_always_tried(scorer));
        let (mut inner_stream, inner) = body.unzip();
        let mut starts_over = false;
        let stop = thread::scope(|scope| {
            let mut errand = always_binders.then(|| self.start_binders(scope)).flatten();
            let mut body = inner_stream.as_mut().zip(inner);
            if let Some((stream, inner)) = &mut body {
                inner.add_to(list, &mut **stream, count, FIRST_EFFORT);
            }
            let mut stop = stream.settle(list, count, EASY, limits, report);
            if stop.is_none() && stream.steps() >= EASY {
                if errand.is_none() && self.wants_binders(list) {
                    errand = self.start_binders(scope);
                }
                stop = stream.settle(list, count, FIRST_EFFORT, limits, report);
            }
            if stop.is_some_and(Stop::interrupts) {
                return stop;
            }

            // While binders are awaited, the longer of the two streams starts on the second round.
            let wants_binders = always_binders || self.wants_binders(list);
            let errand = errand.filter(|_| wants_binders);
            let mut has_idle_core = errand.is_some() && stop.is_none() && !self.is_answered(list);
            let mut body = body.map(|(stream, mut inner)| {
                let early = std::mem::take(&mut has_idle_core) && inner.has_fills();
                (Reader::new(scope, stream, *limits, early), inner)
            });
            let mut reader = Reader::new(scope, stream, *limits, has_idle_core);

            if wants_binders {
                let (drafts, interruption) = match errand {
                    Some(errand) => {
                        errand.next(limits).unwrap_or((Vec::new(), Some(Stop::Cancelled)))
                    }
                    None => binders::fills(scorer, limits),
                };
                drafts.into_iter().for_each(|draft| list.add(draft));
                stop = interruption.or(stop);
            }
            if stop.is_some() || self.is_answered(list) {
                return stop;
            }
            report(list);
            if let Some((reader, inner)) = &mut body {
                inner.add_to(list, reader.source(), count, EFFORT);
            }
            drop(body);
            // Running ahead was a bet on some fill by now. Without one, no effort bounds the search.
            starts_over = matches!(reader, Reader::Ahead(_)) && list.best(1).is_empty();
            if starts_over {
                return None;
            }
            reader.source().settle(list, count, effort, limits, report)
        });
        if !starts_over {
            return stop;
        }
        stream.start_over();
        stream.settle(list, count, effort, limits, report)
    }

    fn start_binders<'scope>(
        &'scope self,
        scope: &'scope Scope<'scope, '_>,
    ) -> Option<Errand<Found>> {
        self.has_spare_core.then(|| {
            Errand::start(scope, self.limits, |limits, hand_in| {
                hand_in(binders::fills(self.scorer, limits))
            })
        })
    }

    fn wants_binders(&self, list: &mut Shortlist<'_>) -> bool {
        list.best(1).first().is_none_or(|best| binders::may_beat(self.scorer, best))
    }

    fn is_answered(&self, list: &mut Shortlist<'_>) -> bool {
        list.best(1).first().is_some_and(|best| binders::is_convincing(self.scorer, best))
    }
}

enum Reader<'a, 'b> {
    Here(&'a mut Stream<'b>),
    Ahead(Ahead),
}

impl<'scope, 'b> Reader<'scope, 'b> {
    fn new(
        scope: &'scope Scope<'scope, '_>,
        stream: &'scope mut Stream<'b>,
        limits: Limits<'scope>,
        early: bool,
    ) -> Self {
        // One that stopped short of the first round's effort was settled, and likely stays so.
        match early && stream.steps() >= FIRST_EFFORT {
            true => Self::Ahead(Ahead::start(scope, stream, limits)),
            false => Self::Here(stream),
        }
    }

    fn source(&mut self) -> &mut dyn Source {
        match self {
            Self::Here(stream) => *stream,
            Self::Ahead(ahead) => ahead,
        }
    }
}
