//! The lines around a hole: where a fill may break its own, and which others have to move.

use inhabit_syntax::{
    ParsedModule, Span, TextEdit, apply_edits, layout_column, line_end, line_start,
};
use inhabit_types::Hole;

use crate::habits::Habits;
use crate::{insert, slots};

/// The line end that the file uses.
pub(crate) fn newline(text: &str) -> &'static str {
    if text[line_end(text, 0)..].starts_with("\r\n") { "\r\n" } else { "\n" }
}

pub(crate) struct Surroundings<'a> {
    pub module: &'a ParsedModule,
    pub hole: &'a Hole,
    /// The hole's place among the tokens.
    index: usize,
}

impl<'a> Surroundings<'a> {
    pub fn of(module: &'a ParsedModule, hole: &'a Hole) -> Self {
        Self {
            module,
            hole,
            index: module.tokens.partition_point(|token| token.span.start < hole.span.start),
        }
    }

    /// The token this many places after the hole.
    pub fn span(&self, distance: isize) -> Option<Span> {
        Some(self.module.tokens.get(self.index.checked_add_signed(distance)?)?.span)
    }

    pub fn token(&self, distance: isize) -> &'a str {
        self.span(distance).map_or("", |span| &self.module.code[span.range()])
    }

    pub fn column(&self, offset: usize) -> usize {
        layout_column(&self.module.text, offset)
    }

    /// How many tokens follow the hole on its line.
    fn rest_of_line(&self) -> isize {
        let end = line_end(&self.module.code, self.hole.span.end);
        (1..)
            .take_while(|&distance| self.span(distance).is_some_and(|span| span.start < end))
            .count() as isize
    }

    /// Whether only space comes before the hole on its line.
    pub fn starts_line(&self) -> bool {
        let (code, start) = (&*self.module.code, self.hole.span.start);
        code[line_start(code, start)..start].trim().is_empty()
    }

    /// Whether the lines after the hole's are free to be laid out.
    pub fn ends_line(&self) -> bool {
        let rest =
            &self.module.code[self.hole.span.end..line_end(&self.module.code, self.hole.span.end)];
        self.rest_of_line() == 0 && !matches!(self.token(1), ";" | "}") && !rest.contains("{-")
    }

    /// The column for the items of a new block. `None` if they have to go in braces on one line.
    pub fn block_column(&self, habits: &Habits) -> Option<usize> {
        let (code, start) = (&*self.module.code, self.hole.span.start);
        let before = &code[line_start(code, start)..start];
        let closes = (1..=self.rest_of_line()).all(|distance| self.token(distance) == ")");
        let next = self.span(self.rest_of_line() + 1).map_or(0, |span| self.column(span.start));
        let multi_way = self.module.extensions.has("MultiWayIf")
            && code[self.hole.site.anchor..start].contains("if");
        let is_level_where = self.token(1) == "where" && next == self.column(start);
        if !(self.ends_line() || closes && self.rest_of_line() > 0)
            || multi_way
            || next >= self.column(start).max(1)
                && next > self.column(self.hole.site.anchor)
                && !is_level_where
        {
            return None;
        }
        let indentation = self.column(start - before.trim_start().len());
        let anchor = self.column(self.hole.site.anchor);
        Some(indentation.max(anchor).max(next) + habits.indent)
    }

    /// Gives the further lines of a fill the line end of the file, and the tabs or the Bird track
    /// of the hole's line.
    pub fn with_line_ends(&self, fill: &str) -> String {
        let (text, code) = (&*self.module.text, &*self.module.code);
        let start = line_start(text, self.hole.span.start);
        let own = &text[start..code.len() - code[start..].trim_start().len()];
        let mut lines = fill.split('\n');
        let first = lines.next().unwrap_or_default().to_owned();
        lines.fold(first, |result, line| {
            let content = line.trim_start_matches(' ');
            let width = line.len() - content.len();
            let fits =
                |end: &usize| own.is_char_boundary(*end) && layout_column(own, *end) <= width;
            let margin = &own[..(0..=own.len()).rfind(fits).unwrap_or(0)];
            let rest = " ".repeat(width - layout_column(margin, margin.len()));
            result + newline(text) + margin + &rest + content
        })
    }

    /// The first token of a layout block that opens after the hole on its line.
    fn next_block(&self) -> Option<isize> {
        (2..=self.rest_of_line()).find(|&distance| {
            match (self.token(distance - 1), self.token(distance)) {
                (_, "{") => false,
                ("case" | "cases", _) => self.token(distance - 2) == "\\",
                ("if", next) => next == "|",
                (keyword, _) => {
                    matches!(keyword, "of" | "let" | "where" | "do" | "mdo" | "rec")
                        || keyword.ends_with(".do")
                }
            }
        })
    }

    /// Moves the later lines of such a block as far as `edits` move its first.
    pub fn realign(&self, edits: &[TextEdit]) -> Vec<TextEdit> {
        let text = &*self.module.text;
        let Some(first) = self.next_block().and_then(|distance| self.span(distance)) else {
            return Vec::new();
        };
        let start = line_start(text, first.start);
        let on_line =
            edits.iter().filter(|edit| edit.range.start >= start && edit.range.end <= first.start);
        let shifted = |edit: &TextEdit| TextEdit {
            range: edit.range.start - start..edit.range.end - start,
            new_text: slots::unmarked(&edit.new_text),
        };
        let line =
            apply_edits(&text[start..first.start], &on_line.map(shifted).collect::<Vec<_>>());
        let (old, new) = (self.column(first.start), layout_column(&line, line.len()));

        let tokens = &self.module.tokens[self.index..];
        let line_starts = tokens
            .windows(2)
            .filter(|pair| text[pair[0].span.end..pair[1].span.start].contains('\n'));
        let block = line_starts
            .map(|pair| pair[1].span.start)
            .take_while(|&offset| old != new && self.column(offset) >= old);
        let shift = |offset: usize| match new.checked_sub(old) {
            Some(more) => insert(offset, " ".repeat(more)),
            None => {
                let margin = text[..offset].trim_end_matches([' ', '\t']).len();
                let width = (self.column(offset) + new - old).saturating_sub(self.column(margin));
                TextEdit { range: margin..offset, new_text: " ".repeat(width) }
            }
        };
        block.map(shift).collect()
    }
}
