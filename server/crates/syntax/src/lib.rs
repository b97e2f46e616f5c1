//! Haskell text to syntax trees.

mod options;
mod position;
mod text;

pub use options::{Interrupt, ParseOptions};
pub use position::{Encoding, LineColumn, LineIndex, Span, layout_column, line_end, line_start};
pub use text::{DecodeError, SourceText, TextEdit, apply_edits};
