//! Holes, ranked fills and text edits.
