//! Any text as a folder of files, with form feeds between them. No compiler is run.
#![no_main]

use std::fs;

use inhabit_toolchain::index::Indexing;
use inhabit_toolchain::{Cache, GhcChoice, Toolchain};

/// The others may import or include `shared`.
const FILES: [&str; 9] = [
    "Main.hs",
    "p.cabal",
    "cabal.project",
    "shared",
    "stack.yaml",
    "package.yaml",
    "C.hsc",
    "L.x",
    "P.y",
];

libfuzzer_sys::fuzz_target!(|text: &str| {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in FILES.iter().zip(text.split('\x0c')).filter(|it| !it.1.is_empty()) {
        fs::write(folder.path().join(name), content).unwrap();
    }
    let toolchain = Toolchain::new(GhcChoice::Off, Cache::none(), Indexing::Wait);
    let main = folder.path().join(FILES[0]);
    let Some(environment) = toolchain.declared_environment(&main, text) else { return };
    assert!(environment.package.is_none() || !environment.extensions().is_empty());
    environment.defines();
    for module in ["C", "L", "P", "List", "Paths_p"] {
        environment.locate(module.into(), false, &|_| false);
    }
});
