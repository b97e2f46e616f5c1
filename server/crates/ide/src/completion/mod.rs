//! Completion and ghost text. The cursor is a hole, and what is typed before it is a sketch.
//!
//! The text is analysed with `_` in place of the word at the cursor, which says what kind of place
//! that is. In an expression it is analysed once more, with `_` in place of all that the word goes
//! on from. Neither text changes while a word is typed, so a [`Completer`] keeps both analyses.

mod cursor;
mod expression;
mod keywords;
mod letters;
mod members;
mod rests;

use std::sync::Arc;

use inhabit_fill::Limits;
use inhabit_render::Written;
use inhabit_syntax::{Interrupt, with_deep_stack};
use inhabit_types::{Hole, Place, Position};

pub use self::cursor::Cursor;
pub(crate) use self::cursor::is_reserved;
use self::expression::Expression;
use crate::Analysis;
use crate::typed::{Reach, start_of_expression, written};

/// Another server's list may follow ours, so ours is short.
const MOST_ITEMS: usize = 8;

#[derive(Clone, Debug, Default)]
pub struct Completions {
    /// Best first.
    pub items: Vec<Item>,
    /// As much of the rest of the expression as is likely. It starts with the letters that are typed.
    pub ghost: Option<Written>,
}

#[derive(Clone, Debug)]
pub struct Item {
    /// It takes the place of [`Cursor::typed`].
    pub written: Written,
    pub ty: String,
    pub kind: ItemKind,
    /// That it is what the user types next, among all that fit the letters.
    pub chance: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Variable,
    Function,
    Constructor,
    Field,
    Keyword,
    /// Several words.
    Expression,
}

impl Item {
    fn plain(text: &str, kind: ItemKind, ty: String) -> Self {
        Self { written: Written { text: text.into(), ..Written::default() }, ty, kind, chance: 0.0 }
    }
}

/// What the last key has worked out.
#[derive(Default)]
pub struct Completer {
    /// The analyses with a hole for the whole expression: as it stands, and with an open end.
    whole: [Option<Arc<Analysis>>; 2],
}

impl Completer {
    /// `analysis` is that of [`Cursor::with_hole`]. `None` if it is interrupted.
    pub fn complete(
        &mut self,
        analysis: &Analysis,
        cursor: &Cursor,
        interrupt: &Interrupt,
    ) -> Option<Completions> {
        let completions = with_deep_stack(|| {
            let list = |items| Completions { items, ghost: None };
            if let Some(fields) = analysis.fields(cursor, interrupt) {
                return Some(list(fields));
            }
            match analysis
                .hole_at(cursor.typed.start)
                .filter(|it| it.span.start == cursor.typed.start)
            {
                Some(hole) => self.in_expression(analysis, hole, cursor, interrupt),
                None => Some(list(analysis.constructors(cursor, interrupt).unwrap_or_default())),
            }
        });
        completions.filter(|_| !interrupt.is_due())
    }

    fn in_expression(
        &mut self,
        analysis: &Analysis,
        word: &Hole,
        cursor: &Cursor,
        interrupt: &Interrupt,
    ) -> Option<Completions> {
        let ends_line = cursor.ends_line();
        let keyword = cursor.owed_keyword();
        let mut expression =
            Expression { analysis, whole: word, open: None, start: None, word, ends_line, keyword };
        // In the middle of a line, the code around the word is finished, and says what is needed.
        let goes_on = ends_line && !matches!(word.site.place, Place::Backticks(_) | Place::Section);
        let from = start_of_expression(&analysis.parsed, word, Reach::Operators);
        let text = cursor.with(from, "_");
        let mut analysis_of =
            |is_open| self.analysis_of((analysis, word), (&text, from), is_open, interrupt);
        let (outer, start, open);
        if goes_on && from < word.span.start {
            outer = analysis_of(false)?;
            let whole = outer.hole_at(from);
            start = whole.and_then(|whole| written(whole, word, true));
            if let (Some(whole), Some(start)) = (whole, &start) {
                expression =
                    Expression { analysis: &outer, whole, start: Some(start), ..expression };
            }
        }
        let whole = expression.whole;
        if goes_on && whole.span.start == from && whole.goal.context.position == Position::Argument
        {
            open = analysis_of(true)?;
            expression.open = open.hole_at(from).map(|it| &it.goal);
        }
        let limits =
            interrupt.cancel.iter().fold(Limits::default(), |limits, flag| limits.cancel(flag));
        expression.complete(
            cursor.letters(),
            &interrupt.deadline.map_or(limits, |it| limits.deadline(it)),
        )
    }

    fn analysis_of(
        &mut self,
        (current, word): (&Analysis, &Hole),
        (text, hole): (&str, usize),
        is_open: bool,
        interrupt: &Interrupt,
    ) -> Option<Arc<Analysis>> {
        // Analyses share their globals for as long as nothing in scope changes.
        let has_same_scope = |hole: &Hole| Arc::ptr_eq(&hole.goal.globals, &word.goal.globals);
        let is_current = |last: &Arc<Analysis>| {
            last.text() == text && last.checked.holes.iter().any(has_same_scope)
        };
        let last = &mut self.whole[usize::from(is_open)];
        if !last.as_ref().is_some_and(is_current) {
            *last = Some(Arc::new(current.at_cursor(text, hole, is_open, interrupt)?));
        }
        last.clone()
    }
}
