//! From a goal and a sketch to the likeliest fills.
//!
//! A module's [`Vocabulary`] and a hole's locals make an automaton, whose transitions come from the
//! files in `forms`. A [`Search`] expands the runs of its product with the [`Sketch`], best first:
//! the product says what is well typed and wanted, and a [`Cost`] what is likely. Finished runs pass
//! the `filters`, and become a menu.

mod actions;
pub mod advice;
mod ahead;
pub mod cost;
mod coverage;
mod examples;
mod filters;
mod forecast;
mod forms;
mod globals;
mod grammar;
mod menu;
mod pool;
mod refinements;
mod search;
mod sketch;
mod sources;
mod space;
mod steer;
mod tree;
mod vocabulary;
pub mod waste;

/// The automaton of a hole, for those who walk it themselves.
pub mod automaton {
    pub use ecta::{Partial, State, Stepper};

    pub use crate::grammar::{ALTERNATIVES, EXPRESSION, Keys, Number, Transition};
    pub use crate::space::{Expectation, Space};
}

pub use cost::Cost;
pub use ecta::Limits;
pub use examples::{Examples, Filter};
pub use filters::Filters;
pub use filters::laws::{LAWS, normal_form};
pub use forecast::{Forecast, Piece, Token, Typing, Word};
pub use menu::Candidate;
pub use pool::Contender;
pub use refinements::refinements;
pub use search::{MEMORY_CAP, Outcome, Run, Search, SearchOptions, Stop};
pub use sketch::{RowItem, Sketch, Start, likeliest_operators};
pub use tree::any_value;
pub use vocabulary::Vocabulary;

/// Reads the built-in tables, so that the first search need not. It is for a spare thread.
pub fn preload() {
    inhabit_model::preload();
    filters::laws::preload();
}
