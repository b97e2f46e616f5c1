//! `inhabit query`.

use anyhow::{Context, anyhow, bail};
use inhabit_ide::examples::Example;
use inhabit_ide::{Query, Subject};
use inhabit_toolchain::built_in_modules;

use super::output::{self, Answer};
use super::session::{SearchFlags, Session};

#[derive(clap::Args)]
pub struct Arguments {
    /// Such as 'a -> [Maybe a] -> a' [default: the likeliest types of the examples]
    #[arg(value_name = "TYPE", required_unless_present = "examples")]
    ty: Option<String>,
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
    let given = arguments.ty.as_deref().map(Query::new).transpose().map_err(|why| anyhow!(why))?;
    let examples = arguments.examples.iter().map(|text| Query::example(text));
    let examples: Vec<_> = examples.collect::<Result<_, _>>()?;
    let mut session = Session::new(&arguments.flags, !examples.is_empty())?;
    let answer = match given {
        Some(query) => answer(arguments, &mut session, &query, examples)?,
        None => answer_without_type(arguments, &mut session, examples)?,
    };
    if !arguments.flags.json {
        if arguments.ty.is_none() {
            println!("_ :: {}", answer.subject.hole.goal.ty);
        }
        output::print_fills(&answer)?;
    }
    output::finish(vec![output::to_json(None, &answer)], arguments.flags.json)
}

/// The general type gets a quarter of the budget, since its fills are few.
fn answer_without_type(
    arguments: &Arguments,
    session: &mut Session,
    examples: Vec<Example>,
) -> anyhow::Result<Answer> {
    let text = Query::probe(&arguments.imports, &examples);
    let analysis = session.analyse("Query.hs".as_ref(), &text).context("no search was made")?;
    let (general, plain) = Query::likely(&analysis).map_err(|why| anyhow!(why))?;
    if let Some(general) = general {
        let whole = session.budget;
        session.budget = whole / 4;
        let first = answer(arguments, session, &general, examples.clone())?;
        if !first.fills.is_empty() {
            return Ok(first);
        }
        session.budget = whole - whole / 4;
    }
    answer(arguments, session, &plain, examples)
}

fn answer(
    arguments: &Arguments,
    session: &mut Session,
    query: &Query,
    examples: Vec<Example>,
) -> anyhow::Result<Answer> {
    let text = query.module(&arguments.imports, &*built_in_modules());
    let analysis = session.analyse("Query.hs".as_ref(), &text).context("no search was made")?;
    if let Some(import) = analysis.unknown_imports().first() {
        bail!("the module {import} is not installed, or not a dependency of the package here");
    }
    if analysis.parsed.imports.len() < arguments.imports.len() {
        bail!("--import takes the name of a module");
    }
    let hole = query.hole(&analysis).map_err(|why| anyhow!(why))?;
    let answer =
        session.answer(Subject::of_query(&analysis, hole), examples, Query::hide_definition);
    if let Some(why) = &answer.examples_failure {
        bail!("{}", why.split_whitespace().collect::<Vec<_>>().join(" "));
    }
    Ok(answer)
}
