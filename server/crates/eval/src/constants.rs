//! The literals that examples suggest, and those that only repeat them.

use inhabit_types::{Expr, Symbol};

use crate::Case;
use crate::literal::unescaped;

const MOST_OF_A_KIND: usize = 10;
const MOST_VARIANTS: usize = 120;
/// Digits are taken apart by these, which no example shows.
const ROUND_NUMBERS: [i64; 3] = [10, 100, 1000];
/// The search has these as names of their own.
const PLAIN: [&str; 4] = ["0", "1", "2", "\"\""];

#[derive(Default)]
pub(crate) struct Constants {
    suggested: Vec<Symbol>,
    /// The strings that stand whole in an example, and are no suggestion.
    verbatim: Vec<Symbol>,
}

impl Constants {
    pub fn of(cases: &[Case]) -> Self {
        let (mut suggested, mut verbatim) = (Vec::new(), Vec::new());
        for case in cases {
            let (given, wanted) = (literals(&case.call), case.expected.iter().flat_map(literals));
            let wanted: Vec<_> = wanted.collect();
            suggested.extend(added_text(&given, &wanted));
            suggested.extend(separators(&given, &wanted));
            suggested.extend(numbers(&given, &wanted).iter().map(i64::to_string));
            verbatim.extend(given.into_iter().chain(wanted).filter(|it| it.starts_with('"')));
        }
        suggested.extend(ROUND_NUMBERS.iter().map(i64::to_string));
        // What most examples suggest comes first.
        let mut counted = Vec::<(Symbol, usize)>::new();
        for text in suggested.iter().filter(|it| !PLAIN.contains(&it.as_str())) {
            match counted.iter_mut().find(|it| it.0 == **text) {
                Some((_, count)) => *count += 1,
                None => counted.push((text.as_str().into(), 1)),
            }
        }
        counted.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let suggested: Vec<_> = counted.into_iter().map(|it| it.0).collect();
        verbatim.retain(|it| !suggested.contains(it) && !PLAIN.contains(&it.as_str()));
        Self { suggested, verbatim }
    }

    /// Whether `fill` has a string that it can only have from learning an example by heart.
    pub fn is_repeated_by(&self, fill: &Expr) -> bool {
        fill.any(&|part| open_literal(part).is_some_and(|text| self.verbatim.contains(&text)))
    }

    /// `fill` with other values for its literals.
    pub fn variants(&self, fill: &Expr) -> impl Iterator<Item = Expr> {
        let mut choices = Vec::new();
        fill.clone().transform(&mut |part| {
            choices.extend(open_literal(&part).map(|own| {
                let others =
                    self.suggested.iter().filter(|&&it| it != own && kind(it) == kind(own));
                let others = others.take(MOST_OF_A_KIND).map(|&it| Expr::Literal(it));
                [part.clone()].into_iter().chain(others).collect::<Vec<_>>()
            }));
            part
        });
        let count = choices.iter().fold(1, |count: usize, it| count.saturating_mul(it.len()));
        (1..count.min(MOST_VARIANTS)).map(move |mut number| {
            let mut choices = choices.iter();
            fill.clone().transform(&mut |part| {
                let Some(values) = open_literal(&part).and_then(|_| choices.next()) else {
                    return part;
                };
                let value = values[number % values.len()].clone();
                number /= values.len();
                value
            })
        })
    }
}

fn open_literal(expr: &Expr) -> Option<Symbol> {
    match *expr {
        Expr::Literal(text) | Expr::Slot(text) if !PLAIN.contains(&text.as_str()) => Some(text),
        _ => None,
    }
}

/// The quote that it starts with, or the point of a fraction.
fn kind(literal: Symbol) -> Option<char> {
    literal.chars().find(|it| matches!(it, '"' | '\'' | '.'))
}

fn literals(expr: &Expr) -> Vec<Symbol> {
    let mut found = Vec::new();
    expr.walk(&mut |part| {
        found.extend(if let Expr::Literal(it) = part { Some(*it) } else { None })
    });
    found
}

fn text_of(literal: &Symbol) -> Option<String> {
    unescaped(literal.strip_prefix('"')?.strip_suffix('"')?)
}

fn quoted(text: &str, quote: char) -> String {
    let escape = |character: char| match character {
        '\n' => "\\n".to_owned(),
        '\t' => "\\t".to_owned(),
        '\r' => "\\r".to_owned(),
        _ if character == quote || character == '\\' => format!("\\{character}"),
        _ => character.into(),
    };
    format!("{quote}{}{quote}", text.chars().map(escape).collect::<String>())
}

/// The pieces of the results that are left when the arguments are cut out of them.
fn added_text(given: &[Symbol], wanted: &[Symbol]) -> Vec<String> {
    let mut cuts: Vec<_> = given.iter().map(|it| text_of(it).unwrap_or(it.to_string())).collect();
    cuts.retain(|it| !it.is_empty());
    cuts.sort_by_key(|it| std::cmp::Reverse(it.len()));
    let mut found = Vec::new();
    for whole in wanted.iter().filter_map(text_of) {
        let pieces = cuts.iter().fold(vec![whole.as_str()], |pieces, cut| {
            pieces.iter().flat_map(|piece| piece.split(cut.as_str())).collect()
        });
        found.extend(pieces.into_iter().filter(|it| *it != whole).map(|it| quoted(it, '"')));
    }
    found
}

/// The punctuation in the strings, each as a character and as a string, and the characters.
fn separators(given: &[Symbol], wanted: &[Symbol]) -> Vec<String> {
    let all = || given.iter().chain(wanted);
    let mut marks: Vec<_> = all().filter_map(text_of).collect::<String>().chars().collect();
    marks.retain(|it| !it.is_alphanumeric());
    marks.sort_unstable();
    marks.dedup();
    let spellings = |mark: char| ['\'', '"'].map(|quote| quoted(&mark.to_string(), quote));
    let characters = all().filter(|it| it.starts_with('\'')).map(Symbol::to_string);
    marks.into_iter().flat_map(spellings).chain(characters).collect()
}

/// Those that stand there, and for a single result, what leads to it from an argument.
fn numbers(given: &[Symbol], wanted: &[Symbol]) -> Vec<i64> {
    let read =
        |all: &[Symbol]| -> Vec<i64> { all.iter().filter_map(|it| it.parse().ok()).collect() };
    let (given, wanted) = (read(given), read(wanted));
    let mut found = Vec::new();
    let pairs = match wanted[..] {
        [result] => given.iter().map(|&it| (it, result)).collect(),
        _ if given.len() == wanted.len() => given.iter().copied().zip(wanted.clone()).collect(),
        _ => Vec::new(),
    };
    for (argument, result) in pairs {
        let (less, more) = (argument.min(result), argument.max(result));
        found.extend(more.checked_div(less).filter(|it| it * less == more));
        found.push(more - less);
    }
    [found, wanted, given].concat()
}
