//! `inhabit query`.

use anyhow::{Context, anyhow, bail};
use inhabit_ide::{Query, Subject};
use inhabit_toolchain::built_in_modules;

use super::output;
use super::session::{SearchFlags, Session};

#[derive(clap::Args)]
pub struct Arguments {
    /// Such as 'a -> [Maybe a] -> a'
    #[arg(value_name = "TYPE")]
    ty: String,
    /// Bring a module into scope
    #[arg(long = "import", value_name = "MODULE")]
    imports: Vec<String>,
    /// Keep only expressions that give this result for these arguments
    #[arg(long = "example", value_name = "ARGS -> RESULT", allow_hyphen_values = true)]
    examples: Vec<String>,
    #[command(flatten)]
    flags: SearchFlags,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let query = Query::new(&arguments.ty).map_err(|why| anyhow!(why))?;
    let examples = arguments.examples.iter().map(|text| Query::example(text));
    let examples = examples.collect::<Result<_, _>>()?;
    let mut session = Session::new(&arguments.flags, !arguments.examples.is_empty())?;
    let text = query.module(&arguments.imports, &*built_in_modules());
    let analysis = session.analyse("Query.hs".as_ref(), &text).context("no search was made")?;
    if let Some(import) = analysis.unknown_imports().first() {
        bail!("the module {import} is not installed, or not a dependency of the package here");
    }
    if analysis.parsed.imports.len() < arguments.imports.len() {
        bail!("--import takes the name of a module");
    }
    let hole = query.hole(&analysis).map_err(|why| anyhow!(why))?;
    let answer = session.answer(Subject::of_hole(&analysis, hole), examples, Query::drop_recursive);
    if let Some(why) = &answer.examples_failure {
        bail!("{}", why.split_whitespace().collect::<Vec<_>>().join(" "));
    }
    if !arguments.flags.json {
        output::print_fills(&answer)?;
    }
    output::finish(&[answer], arguments.flags.json)
}
