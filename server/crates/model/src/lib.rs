//! What is likely. Every cost of a search comes from here.
//!
//! An expression is a sequence of [`Choice`]s, each head before its arguments. A [`Lexicon`] holds
//! what a module can choose from, a [`HoleContext`] what is around one hole, and a [`Step`] what is known
//! at one choice. They turn code into features and [`Cue`]s, and the [`Network`] prices those. The
//! trainer reads the same features, so training and use cannot drift apart.

mod choice;
mod context;
mod counts;
mod cue;
mod cursor;
mod feature;
mod hints;
mod lexicon;
mod meanings;
mod network;
mod precedents;
mod ranker;
mod usage;
mod words;

pub use choice::{Choice, Form, Head, Node, Shape, flatten};
pub use context::{
    Candidate, Fit, HoleContext, HoleFeatures, Prefix, Step, StepFeatures, Tallies, TokenSet, View,
    is_plain_literal,
};
pub use counts::popular_modules;
pub use cue::{Cue, Cues};
pub use feature::{Bag, Feature};
pub use hints::{Hint, hints};
pub use lexicon::{Lexicon, Subject};
pub use network::math::log_sum_exp;
pub use network::{Embedding, HoleState, Network, Query, Response, WeightsError};
pub use precedents::Heading;
pub use ranker::{Qualities, Quality, Ranker};
pub use usage::{Package, Usage};
pub use words::spelled_words;

/// Reads the built-in tables, in the order that they will be needed.
pub fn preload() {
    popular_modules();
    counts::frequency("");
    Network::built_in();
    Ranker::built_in();
    counts::common_literals();
}
