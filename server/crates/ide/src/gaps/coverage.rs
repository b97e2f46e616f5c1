//! The values that no row of patterns matches, after Maranget's "Warnings for pattern matching".

use inhabit_types::{Constructor, ModuleNames, Pattern};

/// Rows looked at, for one match. Their number can grow exponentially.
const MAX_WORK: usize = 200_000;

/// The patterns of one clause.
pub(super) type Row = Vec<Pattern>;

/// Rows of constructors and wildcards that together match the rest, in the order of the types'
/// declarations. `None` if that takes too long, or the constructors of a type are not known.
pub(super) fn uncovered(names: &ModuleNames, rows: &[Row], width: usize) -> Option<Vec<Row>> {
    // The first column is kept last, where it is cheap to take off.
    let stacks = rows.iter().map(|row| row.iter().rev().collect()).collect();
    let mut missing = Search { names, work: MAX_WORK }.uncovered(stacks, width)?;
    missing.iter_mut().for_each(|row| row.reverse());
    Some(missing)
}

/// Whether two patterns are the same but for their variables.
pub(super) fn is_alike(a: &Pattern, b: &Pattern) -> bool {
    match (a, b) {
        (Pattern::Constructor(a, these), Pattern::Constructor(b, those)) => {
            a == b && these.iter().zip(those).all(|(a, b)| is_alike(a, b))
        }
        _ => a == b || is_wild(a) && is_wild(b),
    }
}

fn is_wild(pattern: &Pattern) -> bool {
    matches!(pattern, Pattern::Variable(_) | Pattern::Wildcard)
}

struct Search<'a> {
    names: &'a ModuleNames,
    work: usize,
}

impl Search<'_> {
    fn uncovered(&mut self, mut rows: Vec<Vec<&Pattern>>, width: usize) -> Option<Vec<Row>> {
        self.work = self.work.checked_sub(rows.len() + width + 1)?;
        if rows.is_empty() {
            return Some(vec![vec![Pattern::Wildcard; width]]);
        } else if rows.iter().any(|row| row.iter().all(|pattern| is_wild(pattern))) {
            return Some(Vec::new());
        }
        let tested = rows.iter().find_map(|row| match row.last()? {
            Pattern::Constructor(name, _) => Some(*name),
            _ => None,
        });
        let Some(tested) = tested else {
            // Literals never cover their type.
            rows.retain_mut(|row| row.pop().is_some_and(is_wild));
            let mut missing = self.uncovered(rows, width - 1)?;
            missing.iter_mut().for_each(|row| row.push(Pattern::Wildcard));
            return Some(missing);
        };
        let mut missing = Vec::new();
        for constructor in self.names.siblings(tested)? {
            self.work = self.work.checked_sub(rows.len() / 16)?;
            let inner = rows.iter().filter_map(|row| under(&constructor, row)).collect();
            for mut row in self.uncovered(inner, width - 1 + constructor.arity)? {
                let parts = row.split_off(width - 1).into_iter().rev().collect();
                row.push(Pattern::Constructor(constructor.name, parts));
                missing.push(row);
            }
        }
        Some(missing)
    }
}

/// What is left of `row` to match, once its first value is known to have `constructor`.
fn under<'p>(constructor: &Constructor, row: &[&'p Pattern]) -> Option<Vec<&'p Pattern>> {
    let (first, rest) = row.split_last()?;
    let parts = match first {
        Pattern::Constructor(name, parts) if *name == constructor.name => {
            parts.iter().rev().collect()
        }
        Pattern::Literal(text) if *text == "\"\"" && constructor.name.is_built_in("[]") => {
            Vec::new()
        }
        wild if is_wild(wild) => vec![*wild; constructor.arity],
        _ => return None,
    };
    Some([rest, &parts].concat())
}
