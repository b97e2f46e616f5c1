//! From a goal to terms, cheapest first.
