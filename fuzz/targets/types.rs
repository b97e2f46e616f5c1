//! A type is read or refused, and what is read can be printed.
#![no_main]

use inhabit_syntax::with_deep_stack;
use inhabit_types::parse_type;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(ty) = parse_type(text) {
        with_deep_stack(|| assert!(!ty.generalised().to_string().is_empty()));
    }
});
