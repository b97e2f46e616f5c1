//! Any text as an interface dump, as the output of `:info` and `--info`, and as a registration.
#![no_main]

use std::path::Path;

use inhabit_toolchain::Ghc;
use inhabit_toolchain::index::dump::{add_info, parse_interface};
use inhabit_toolchain::index::{Packed, Unit};
use inhabit_types::Interface;

libfuzzer_sys::fuzz_target!(|text: &str| {
    Ghc::from_info("ghc".into(), text);
    Unit::parse(text, Path::new("/packages"));
    let module = "Sample".into();
    let dump = parse_interface(module, text);
    let mut interface =
        dump.map_or(Interface { module, ..Interface::default() }, |it| it.interface);
    add_info(&mut interface, text);
    assert_eq!(Packed::new(&interface).unpack(), Some(interface));
});
