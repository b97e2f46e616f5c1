//! `inhabit doctor`: what was found, and how to mend what was not.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, ensure};
use inhabit_toolchain::index::{BuiltIn, Indexing};
use inhabit_toolchain::{Cache, Environment, GhcChoice, GhcError, Setup, Toolchain};

#[derive(clap::Args)]
pub struct Arguments {
    /// A folder in the project
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
    /// The GHC to use, or `off`
    #[arg(long, value_name = "PATH|off")]
    ghc: Option<String>,
}

#[derive(Default)]
struct Report(String);

impl Report {
    fn found(&mut self, topic: &str, text: impl AsRef<str>) {
        self.0 += &format!("ok    {topic:9} {}\n", text.as_ref());
    }

    fn fault(&mut self, topic: &str, text: impl AsRef<str>, remedy: &str) {
        self.0 += &format!("warn  {topic:9} {}\n{:16}{remedy}\n", text.as_ref(), "");
    }
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let shown = arguments.folder.display();
    let folder = arguments.folder.canonicalize().with_context(|| format!("cannot read {shown}"))?;
    ensure!(folder.is_dir(), "{shown} is not a folder");
    let choice = GhcChoice::parse(arguments.ghc.as_deref().unwrap_or_default());
    let toolchain = Toolchain::new(choice, Cache::of_user(), Indexing::Wait);
    let mut setup = toolchain.survey(&folder);

    let mut report = Report::default();
    report.found("inhabit", env!("CARGO_PKG_VERSION"));
    let built_in =
        BuiltIn::get().units.iter().map(|unit| format!("{}-{}", unit.name, unit.version));
    report.found("built in", built_in.collect::<Vec<_>>().join(" "));
    compiler(&setup, &mut report);
    project(&mut setup, &toolchain, &mut report);
    match (toolchain.cache.check_writable(), toolchain.cache.folder()) {
        (Ok(()), Some(folder)) => report.found("cache", folder.display().to_string()),
        (result, _) => report.fault(
            "cache",
            format!("not writable: {}", result.err().map(|e| e.to_string()).unwrap_or_default()),
            "Packages are indexed again at each start. Set INHABIT_CACHE to a writable folder.",
        ),
    }
    Ok(io::stdout().write_all(report.0.as_bytes())?)
}

fn compiler(setup: &Setup, report: &mut Report) {
    match &setup.ghc {
        Ok(ghc) => report.found("ghc", format!("{} at {}", ghc.version, ghc.program.display())),
        Err(GhcError::Off) => report.found("ghc", "turned off; only built-in packages are known"),
        Err(error) => report.fault(
            "ghc",
            error.to_string(),
            "Only built-in packages are known. Install GHC with GHCup, or name it with --ghc.",
        ),
    }
    for database in &setup.databases.folders {
        report.found("database", database.display().to_string());
    }
}

fn project(setup: &mut Setup, toolchain: &Toolchain, report: &mut Report) {
    match &setup.project.file {
        Some(file) => report.found("project", file.display().to_string()),
        None if setup.project.package_files.is_empty() => {
            report.found("project", "none; files here see the packages that GHC exposes");
        }
        None => {}
    }
    for problem in &setup.project.problems {
        report.fault("project", problem, "Mend that file.");
    }
    let remedy = if setup.ghc.is_err() {
        "Their names are unknown without GHC."
    } else if setup.project.is_built_by_stack() {
        "Run `stack build --test --only-dependencies`."
    } else {
        "Run `cabal build all --enable-tests --only-dependencies`."
    };
    for (index, package) in setup.packages.clone().iter().enumerate() {
        let file = package.file.display();
        report.found("package", format!("{}-{} from {file}", package.name, package.version));
        for (position, component) in package.components.iter().enumerate() {
            let environment = setup.environment(index, position);
            let name = format!("{} {}", component.kind, component.name).trim().to_owned();
            let count = environment.libraries.units.len() + environment.local_libraries.len();
            if environment.missing.is_empty() {
                report.found("component", format!("{name}: dependencies found: {count}"));
            } else {
                let missing = environment.missing.join(", ");
                report.fault("component", format!("{name}: not installed: {missing}"), remedy);
            }
            try_indexing(&environment, toolchain, report);
        }
    }
}

/// Indexes one module, to see that this GHC's output is understood.
fn try_indexing(environment: &Environment, toolchain: &Toolchain, report: &mut Report) {
    let is_built_in = |module: &_| BuiltIn::get().has_module(*module);
    let modules = environment.libraries.units.iter().flat_map(|unit| &unit.exposed_modules);
    if let Some(&module) = modules.into_iter().find(|module| !is_built_in(module)) {
        environment.libraries.prepare(&toolchain.indexer, &[], &|_, _, _| {});
        environment.libraries.interface(&toolchain.indexer, module);
    }
    for failure in toolchain.indexer.take_failures() {
        report.fault("index", failure, "Rebuild that package, or name the GHC that built it.");
    }
}
