//! Functions and `case` expressions that match only some values.

use inhabit_syntax::ast::{Clause, Declaration, Expr, ExprKind, PatternKind, Statement};
use inhabit_syntax::{ParsedModule, Span, Symbol, TextEdit};
use inhabit_types::{self as types, Goal, ModuleNames, Pattern};
use rustc_hash::FxHashMap;

use super::coverage::{Row, is_alike, uncovered};
use super::insertion::{Insertion, is_whole, line_opener};
use super::patterns::{Speller, left_side};
use super::probe::Suspect;
use super::variables::with_variables;
use super::walk::without_brackets;
use super::{Gap, Kind};

/// For more than this, one clause takes all that is left.
const MAX_CLAUSES: usize = 24;
/// The same where they are combinations, as those of `Red == Red` and `Blue == Blue` are.
const MAX_COMBINATIONS: usize = 3;

#[derive(Clone, Copy)]
enum Form {
    Equations {
        function: Symbol,
        is_infix: bool,
    },
    /// With its scrutinee, if that is a variable.
    Case(Option<Symbol>),
}

struct Partial<'a> {
    speller: Speller<'a>,
    form: Form,
    span: Span,
    written: Vec<Row>,
    missing: Vec<Row>,
    insertion: Insertion,
}

pub(super) fn of_functions<'a>(
    module: &ParsedModule,
    names: &'a ModuleNames,
    block: &[Declaration],
) -> Vec<Box<dyn Suspect + 'a>> {
    // Clauses that stand apart are an error, and each group has only some of them.
    let mut groups = FxHashMap::<Symbol, usize>::default();
    for declaration in block {
        if let Declaration::Function(name, _) | Declaration::Broken(_, name) = declaration {
            *groups.entry(name.text).or_default() += 1;
        }
    }
    let suspect = |declaration: &Declaration| {
        let Declaration::Function(name, clauses) = declaration else { return None };
        let (first, last) = (clauses.first()?, clauses.last().filter(|_| groups[&name.text] == 1)?);
        let is_infix = first.patterns.first()?.span.start < name.span.start;
        let form = Form::Equations { function: name.text, is_infix };
        of_clauses(module, names, form, Span { end: last.span.end, ..first.span }, clauses)
    };
    block.iter().filter_map(suspect).collect()
}

pub(super) fn of_expression<'a>(
    module: &ParsedModule,
    names: &'a ModuleNames,
    expr: &Expr,
) -> Option<Box<dyn Suspect + 'a>> {
    let (scrutinee, clauses) = match &expr.kind {
        ExprKind::Case(scrutinee, clauses) => match without_brackets(scrutinee).kind {
            ExprKind::Name(name) => (Some(name.text), clauses),
            _ => (None, clauses),
        },
        ExprKind::LambdaCase(clauses) => (None, clauses),
        _ => return None,
    };
    of_clauses(module, names, Form::Case(scrutinee), expr.span, clauses)
}

fn of_clauses<'a>(
    module: &ParsedModule,
    names: &'a ModuleNames,
    form: Form,
    span: Span,
    clauses: &[Clause],
) -> Option<Box<dyn Suspect + 'a>> {
    let width = clauses.first().map_or(1, |first| first.patterns.len());
    let row = |clause: &Clause| -> Option<Row> {
        let row = clause.patterns.iter().map(|pattern| names.pattern(&module.code, pattern));
        row.collect::<Option<Row>>().filter(|row| row.len() == width)
    };
    let written: Vec<_> = clauses.iter().map(row).collect::<Option<_>>()?;
    let missing = uncovered(names, &covering(clauses, &written), width)?;
    let span = Span { end: module.token_before(span.end)?.end, ..span };
    if missing.is_empty() || !is_whole(module, span) {
        return None;
    }
    let insertion = match clauses.first().zip(clauses.last()) {
        Some((first, last)) => Insertion::after(module, first.span.start, last.span),
        None => {
            // `case v of {}` is finished.
            let keyword =
                module.token_before(span.end).filter(|it| module.word(Some(*it)) != "}")?;
            Insertion::inside(module, line_opener(module, keyword.start), keyword)
        }
    };
    let speller = Speller::new(module, names, clauses);
    Some(Box::new(Partial { speller, form, span, written, missing, insertion }))
}

/// The rows whose guards let no value through. Several guards on the same patterns count as such,
/// since `x < 0` and `x >= 0` need no `otherwise`.
fn covering(clauses: &[Clause], rows: &[Row]) -> Vec<Row> {
    let always_holds = |guard: &Statement| match guard {
        Statement::Expr(test) => {
            matches!(test.kind, ExprKind::Name(it) if it.text == "otherwise" || it.text == "True")
        }
        Statement::Bind(pattern, _) => matches!(pattern.kind, PatternKind::Variable(_)),
        _ => true,
    };
    let covers = |&(index, row): &(usize, &Row)| {
        let is_repeat = |earlier: &Row| earlier.iter().zip(row).all(|(a, b)| is_alike(a, b));
        match &clauses[index].bodies[..] {
            [only] => {
                only.guards.iter().all(always_holds) || rows[..index].last().is_some_and(is_repeat)
            }
            _ => true,
        }
    };
    rows.iter().enumerate().filter(covers).map(|(_, row)| row.clone()).collect()
}

impl Partial<'_> {
    /// A variable for each value that is matched.
    fn subjects(&self) -> Vec<Symbol> {
        (0..self.missing[0].len()).map(|index| format!("probe'{index}").into()).collect()
    }

    /// A clause up to its `=` or `->`.
    fn left_side(&self, row: &[Pattern]) -> Option<String> {
        let spell = |pattern| match self.form {
            Form::Case(_) if row.len() == 1 => self.speller.whole(pattern),
            Form::Equations { is_infix: true, .. } if row.len() == 2 => {
                self.speller.operand(pattern)
            }
            _ => self.speller.argument(pattern),
        };
        let patterns: Vec<_> = row.iter().map(spell).collect::<Option<_>>()?;
        Some(match self.form {
            Form::Equations { function, is_infix } => left_side(&function, &patterns, is_infix),
            Form::Case(_) => patterns.join(" "),
        })
    }

    fn clauses(&self, left_sides: &[String], body: &str) -> Vec<TextEdit> {
        let sign = if matches!(self.form, Form::Case(_)) { "->" } else { "=" };
        let clauses: Vec<_> =
            left_sides.iter().map(|left| format!("{left} {sign} {body}")).collect();
        self.insertion.edits(&clauses)
    }

    /// The missing rows that types and the matches around this one allow.
    fn possible(&self, goal: &Goal) -> Vec<Row> {
        let subjects = self.subjects();
        let is_possible = |row: &Row| {
            let is_taken = matches!((self.form, &row[..]),
                (Form::Case(Some(local)), [Pattern::Constructor(name, _)])
                    if goal.context.ruled_out.contains(&(local, *name)));
            !is_taken && goal.can_match(&subjects.iter().copied().zip(row).collect::<Vec<_>>())
        };
        // With no alternatives yet, only the type says what they are.
        let split = self.written.is_empty().then(|| goal.split(&types::Expr::Local(subjects[0])));
        let rows = match split.flatten() {
            Some(branches) => branches.into_iter().map(|(pattern, _)| vec![pattern]).collect(),
            None => self.missing.clone(),
        };
        let rows: Vec<_> = rows.into_iter().filter(is_possible).take(MAX_CLAUSES + 1).collect();
        let limit =
            if rows.iter().any(|row| is_combination(row)) { MAX_COMBINATIONS } else { MAX_CLAUSES };
        if rows.len() > limit { vec![vec![Pattern::Wildcard; subjects.len()]] } else { rows }
    }
}

/// Whether more than one of the values, or of the parts of a tuple, is tested.
fn is_combination(row: &[Pattern]) -> bool {
    let is_tested = |pattern: &&Pattern| matches!(pattern, Pattern::Constructor(..));
    match row {
        [Pattern::Constructor(name, parts)] if name.is_tuple() => is_combination(parts),
        _ => row.iter().filter(is_tested).count() > 1,
    }
}

impl Suspect for Partial<'_> {
    fn probe(&self, hole: &mut dyn FnMut() -> String) -> Vec<TextEdit> {
        let variables: Row = self.subjects().into_iter().map(Pattern::Variable).collect();
        self.clauses(self.left_side(&variables).as_slice(), &hole())
    }

    fn gap(&self, goals: &[&Goal]) -> Option<Gap> {
        let (goal, subjects) = (goals[0], self.subjects());
        let spell = |row| self.left_side(&with_variables(goal, &subjects, row, &self.written));
        let left_sides: Vec<_> =
            self.possible(goal).into_iter().map(spell).collect::<Option<_>>()?;
        let (name, scaffold) = (left_sides.join(", "), self.clauses(&left_sides, "_"));
        (!left_sides.is_empty()).then_some(Gap {
            kind: Kind::Cases,
            name,
            span: self.span,
            scaffold,
        })
    }
}
