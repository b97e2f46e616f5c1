//! Regenerates `data/ghc-VERSION.index` from the GHC on `PATH`. Given names of packages, it only
//! reports what in their interfaces is not understood.

use std::error::Error;
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::thread;

use inhabit_toolchain::index::{BuiltIn, Databases, Unit, extract};
use inhabit_toolchain::{Cache, Ghc, GhcError};
use inhabit_types::Interface;

/// The libraries that most programs use, and those that define what they export.
const PACKAGES: [&str; 10] = [
    "base",
    "containers",
    "text",
    "bytestring",
    "transformers",
    "mtl",
    "array",
    "deepseq",
    "ghc-prim",
    "ghc-bignum",
];

fn interfaces(ghc: &Ghc, unit: &Unit) -> Result<Vec<Interface>, GhcError> {
    let mut interfaces = Vec::new();
    for &module in unit.exposed_modules.iter().chain(&unit.hidden_modules) {
        let dump = extract(ghc, unit, module, &AtomicBool::new(false))?;
        for line in dump.not_understood {
            eprintln!("{module}: not understood: {line:.200}");
        }
        interfaces.push(dump.interface);
    }
    eprintln!("{}: {} modules", unit.id, interfaces.len());
    Ok(interfaces)
}

fn main() -> Result<(), Box<dyn Error>> {
    let asked: Vec<_> = std::env::args().skip(1).collect();
    let names = if asked.is_empty() { PACKAGES.map(String::from).into() } else { asked.clone() };
    let ghc = Ghc::find(Path::new("ghc"), &Cache::none())?;
    let databases = Databases::open(vec![ghc.global_database.clone()]);
    let mut units = Vec::new();
    for name in names {
        let unit = databases.by_name(&name).pop().ok_or(format!("{name} is not installed"))?;
        units.push(Unit::clone(&unit));
    }
    let all = thread::scope(|scope| {
        let jobs: Vec<_> =
            units.iter().map(|unit| scope.spawn(|| interfaces(&ghc, unit))).collect();
        jobs.into_iter().map(|job| job.join().expect("no panic")).collect::<Result<Vec<_>, _>>()
    })?;
    if asked.is_empty() {
        let path =
            Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("data/ghc-{}.index", ghc.version));
        std::fs::write(path, BuiltIn::encode(ghc.version, units, &all.concat()))?;
    }
    Ok(())
}
