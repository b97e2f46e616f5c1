//! Any text as a `.cabal` file and as a `package.yaml`.
#![no_main]

use std::path::Path;

use inhabit_toolchain::project::{Conditions, Package, hpack};
use inhabit_toolchain::{Version, fields};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let conditions = Conditions { compiler: Version(vec![9, 0, 2]), ..Conditions::default() };
    for entries in [fields::parse(text)].into_iter().chain(hpack::outline(text)) {
        let package = Package::from_entries(Path::new("/p/p.cabal"), &entries, &conditions);
        let found = package.component_of(Path::new("/p/src/A.hs"));
        assert!(found.is_none_or(|index| index < package.components.len()));
        for dependency in package.components.iter().flat_map(|component| &component.dependencies) {
            package.version.within(&dependency.range);
        }
    }
});
