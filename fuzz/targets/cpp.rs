//! The preprocessors keep every offset and every line.
#![no_main]

use inhabit_syntax::{ParseOptions, parse_header};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for literate in [false, true] {
        let options =
            ParseOptions { literate, extensions: vec!["CPP".into()], ..ParseOptions::default() };
        let module = parse_header(text, &options);
        assert_eq!(module.code.len(), text.len());
        assert!(module.code.match_indices('\n').eq(text.match_indices('\n')));
        assert!(module.conditionals.iter().all(|span| text.get(span.range()).is_some()));
    }
});
