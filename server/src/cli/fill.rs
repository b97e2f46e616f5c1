//! `inhabit fill`.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, bail};
use inhabit_ide::steps::fill_all;
use inhabit_ide::{Analysis, read_source};
use inhabit_render::render;
use inhabit_syntax::{Encoding, LineColumn, SourceText, Span};
use inhabit_types::{Goal, Hole};

use super::output::{self, Answer};
use super::replace::replace;
use super::session::{SearchFlags, Session};

#[derive(clap::Args)]
pub struct Arguments {
    /// A Haskell module, plain or literate
    file: PathBuf,
    /// Only the hole at this position, counted from 1
    #[arg(long, value_name = "LINE:COL", value_parser = position)]
    at: Option<LineColumn>,
    /// Put the best fill of each hole into the file
    #[arg(long)]
    write: bool,
    /// Keep only fills that pass the doctests of their function (runs the module's code)
    #[arg(long)]
    examples: bool,
    #[command(flatten)]
    flags: SearchFlags,
}

impl Arguments {
    fn answer(&self, session: &mut Session, analysis: &Arc<Analysis>, hole: &Hole) -> Answer {
        let examples = if self.examples { analysis.examples(hole) } else { Vec::new() };
        let answer = session.answer(analysis, hole, examples, |_| {});
        if let Some(why) = &answer.examples_failure {
            eprintln!("warning: {why}");
        }
        answer
    }
}

fn position(text: &str) -> Result<LineColumn, &'static str> {
    let number = |text: &str| text.parse::<u32>().ok()?.checked_sub(1);
    let both = text.split_once(':').and_then(|(line, column)| number(line).zip(number(column)));
    let (line, column) = both.ok_or("expected LINE:COL, both counted from 1")?;
    Ok(LineColumn { line, column })
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let Arguments { file, flags, .. } = arguments;
    let shown = file.display().to_string();
    let source = read_source(file).with_context(|| format!("cannot read {shown}"))?;
    let mut session = Session::new(flags, arguments.examples)?;
    let Some(analysis) = session.analyse(file, source.text()) else {
        return output::finish(&[], flags.json);
    };
    output::report_gaps(&shown, &analysis);

    let holes = match arguments.at {
        Some(position) => vec![hole_at(&analysis, position, &shown)?],
        None => analysis.checked.holes.iter().collect(),
    };
    let mut answers = Vec::new();
    for hole in holes {
        let answer = arguments.answer(&mut session, &analysis, hole);
        if !flags.json {
            output::print_hole(&shown, &answer)?;
        }
        answers.push(answer);
    }
    if answers.is_empty() && !flags.json {
        eprintln!("{shown} has no holes. Write `_` where an expression is missing.");
    }
    if arguments.write {
        let count = write(arguments, &source, &mut session, &answers)?;
        eprintln!("{shown}: filled {count} of {} holes", answers.len());
    }
    output::finish(&answers, flags.json)
}

/// GHC counts columns by tab stops and editors by characters, so a line's only hole always counts.
fn hole_at<'a>(analysis: &'a Analysis, at: LineColumn, file: &str) -> anyhow::Result<&'a Hole> {
    let start = |hole: &Hole| analysis.position(hole.span.start, Encoding::Utf32);
    let holes = &analysis.checked.holes;
    let on_line: Vec<_> = holes.iter().filter(|hole| start(hole).line == at.line).collect();
    match (analysis.hole_at(analysis.offset(at, Encoding::Utf32)), &on_line[..]) {
        (Some(hole), [_, ..]) | (None, &[hole]) => Ok(hole),
        _ => {
            let place = |at: LineColumn| format!("{}:{}", at.line + 1, at.column + 1);
            let nearest = holes.iter().map(start).min_by_key(|other| other.line.abs_diff(at.line));
            let hint = nearest.map(|other| format!("; the nearest is at {}", place(other)));
            bail!("{file} has no hole at {}{}", place(at), hint.unwrap_or_default())
        }
    }
}

/// Puts in the best fills that agree with each other, and gives their number.
fn write(
    arguments: &Arguments,
    source: &SourceText,
    session: &mut Session,
    answers: &[Answer],
) -> anyhow::Result<usize> {
    let (Some(first), Some(last)) = (answers.first(), answers.last()) else { return Ok(0) };
    let (analysis, mut remaining) = (&first.analysis, answers.iter());
    let mut best = |goal: &Goal| {
        let Some(answer) = remaining.next() else { return Vec::new() };
        let hole = Hole { goal: goal.clone(), ..answer.hole.clone() };
        // An earlier fill may have settled a type that this hole shares.
        let is_same = goal.fingerprint() == answer.hole.goal.fingerprint();
        let again = (!is_same).then(|| arguments.answer(session, analysis, &hole));
        let answer = again.as_ref().unwrap_or(answer);
        if answer.examples_failure.is_some() {
            return Vec::new();
        }
        let terms = answer.found.terms.iter().map(|term| &term.expr);
        terms.filter(|term| render(&analysis.parsed, &hole, term).is_some()).cloned().collect()
    };
    let span = Span { start: first.hole.span.start, end: last.hole.span.end };
    let Some((count, all)) = fill_all(analysis, span, &mut best) else { return Ok(0) };
    replace(&arguments.file, &source.encode(&[]), &source.encode(&all.edits))
        .with_context(|| format!("{} is left as it was", arguments.file.display()))?;
    Ok(count)
}
