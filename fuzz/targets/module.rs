//! Any bytes as a module: its holes and their doctests are found, and the edits of their steps apply.
#![no_main]

use inhabit_ide::examples::doctests;
use inhabit_ide::steps::steps;
use inhabit_syntax::{Interrupt, ParseOptions, SourceText, parse, with_deep_stack};
use inhabit_toolchain::built_in_modules;
use inhabit_types::{CheckOptions, check_module};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = SourceText::decode(bytes) else { return };
    assert_eq!(source.encode(&[]), bytes);
    let text = source.text();
    let options = ParseOptions { literate: text.starts_with('>'), ..ParseOptions::default() };
    let module = parse(text, &options, &Interrupt::default());
    for hole in
        check_module(&module, built_in_modules(), &CheckOptions::default()).holes.iter().take(3)
    {
        assert_eq!(
            text[hole.span.range()].trim_matches(['`', '(', ')', ' ']).chars().next(),
            Some('_')
        );
        doctests(&module, hole);
        for step in with_deep_stack(|| steps(&module, hole, &[])) {
            assert_ne!(source.encode(&step.edits), bytes);
        }
    }
});
