//! One text of one file, with its holes.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use inhabit_model::Package;
use inhabit_syntax::{
    Encoding, Interrupt, LineColumn, LineIndex, ParsedModule, TextEdit, apply_edits, parse_again,
};
use inhabit_toolchain::{Environment, GhcError, Invocation, Toolchain};
use inhabit_types::{CheckOptions, CheckedModule, Hole, MAX_HOLES, MAX_TYPE_SIZE, Modules, Symbol};

use crate::gaps::Gaps;
use crate::workspace::{BuildStamp, MAX_FILE_BYTES};

pub struct Analysis {
    pub path: PathBuf,
    pub parsed: Arc<ParsedModule>,
    pub checked: CheckedModule,
    pub lines: LineIndex,
    /// What the file can import.
    pub modules: Arc<dyn Modules>,
    /// The modules that a fill may import from.
    pub importable: Vec<Symbol>,
    /// How the other modules of its package write.
    pub package: Package,
    pub environment: Arc<Environment>,
    /// For parsing and inference, of its siblings too, but without any wait for GHC.
    pub took: Duration,
    /// That of the index when the analysis began.
    pub generation: u64,
    /// Some of the project's modules were still to be read, so it knows less than the next will.
    pub is_behind: bool,
    pub(crate) toolchain: Arc<Toolchain>,
    /// The siblings that are open in the editor.
    pub(crate) unsaved: Vec<(Symbol, PathBuf, Arc<str>)>,
    /// They are found when they are first asked for.
    pub(crate) gaps: OnceLock<Gaps>,
    pub(crate) build_stamp: BuildStamp,
}

impl Analysis {
    /// That of an edited text, with the same imports. `None` if it is interrupted.
    pub fn of_text(&self, text: &str, interrupt: &Interrupt) -> Option<Self> {
        self.again(text, CheckOptions { interrupt: interrupt.clone(), ..CheckOptions::default() })
    }

    /// That of the text with more at an offset before `hole`, and where the hole starts there.
    pub(crate) fn with_insertion(
        &self,
        (offset, new_text): (usize, String),
        hole: &Hole,
        interrupt: &Interrupt,
    ) -> Option<(Self, usize)> {
        let start = hole.span.start + new_text.len();
        let text = apply_edits(self.text(), &[TextEdit { range: offset..offset, new_text }]);
        Some((self.of_text(&text, interrupt)?, start))
    }

    /// That of another text of the file, with only the holes of the definition at `offset`. With
    /// `open_end`, the user may go on after the hole there, as [`CheckOptions::open_end`] says.
    ///
    /// It sees the other modules as `self` does, and does not keep `self` alive. `None` if it is
    /// interrupted, or if the text is too large.
    pub fn at_cursor(
        &self,
        text: &str,
        offset: usize,
        open_end: bool,
        interrupt: &Interrupt,
    ) -> Option<Self> {
        let options = CheckOptions {
            interrupt: interrupt.clone(),
            open_end: open_end.then_some(offset),
            focus: Some(offset),
            ..CheckOptions::default()
        };
        (text.len() <= MAX_FILE_BYTES).then(|| self.again(text, options))?
    }

    fn again(&self, text: &str, options: CheckOptions) -> Option<Self> {
        let parsed = match *self.parsed.text == *text {
            true => self.parsed.clone(),
            false => Arc::new(parse_again(text, &self.parsed, &options.interrupt)),
        };
        let options = CheckOptions { importable: self.importable.clone(), ..options };
        let checked = self.checked.check_again(&parsed, self.modules.clone(), &options);
        (!checked.interrupted).then(|| Self {
            build_stamp: self.build_stamp.clone(),
            path: self.path.clone(),
            parsed,
            checked,
            lines: LineIndex::new(text),
            modules: self.modules.clone(),
            importable: options.importable,
            package: self.package.clone(),
            environment: self.environment.clone(),
            took: self.took,
            generation: self.generation,
            is_behind: self.is_behind,
            toolchain: self.toolchain.clone(),
            unsaved: self.unsaved.clone(),
            gaps: OnceLock::new(),
        })
    }

    pub fn text(&self) -> &str {
        &self.parsed.text
    }

    pub fn position(&self, offset: usize, encoding: Encoding) -> LineColumn {
        self.lines.position(self.text(), offset, encoding)
    }

    pub fn offset(&self, position: LineColumn, encoding: Encoding) -> usize {
        self.lines.offset(self.text(), position, encoding)
    }

    /// The hole that a cursor at `offset` is in or next to.
    pub fn hole_at(&self, offset: usize) -> Option<&Hole> {
        let touches = |hole: &&Hole| (hole.span.start..=hole.span.end).contains(&offset);
        self.checked.holes.iter().find(touches)
    }

    /// The holes of the top-level declaration that holds `hole`.
    pub fn holes_beside<'a>(&'a self, hole: &'a Hole) -> impl Iterator<Item = &'a Hole> {
        let declaration = |hole: &'a Hole| {
            hole.goal.context.enclosing.first().map(|outer| (outer.function, &outer.instance))
        };
        let is_beside = move |other: &&'a Hole| {
            other.span == hole.span
                || declaration(hole).is_some_and(|it| Some(it) == declaration(other))
        };
        self.checked.holes.iter().filter(is_beside)
    }

    /// Why the code at `offset` was left out, if it was.
    pub fn problem_at(&self, offset: usize) -> Option<String> {
        let problems = &self.checked.problems;
        let covering = problems.iter().find(|it| (it.span.start..=it.span.end).contains(&offset));
        let is_past_limit = self.checked.holes.len() == MAX_HOLES
            && self.checked.holes.last().is_some_and(|last| last.span.end < offset);
        covering.or(problems.last().filter(|_| is_past_limit)).map(|it| it.message.clone())
    }

    /// Why `hole` can have few fills or none, if a part of its type is unknown.
    pub fn obstacle(&self, hole: &Hole) -> Option<String> {
        let cause = match self.unknown_imports().first() {
            Some(module) => format!("it may come from {module}, which was not found"),
            None => format!(
                "it comes from a splice or an error, or is past the limit of {MAX_TYPE_SIZE} parts"
            ),
        };
        hole.goal
            .ty
            .has_unknown()
            .then(|| format!("the `?` in the hole's type is unknown: {cause}"))
    }

    /// Whether no module that it missed has been read or indexed since, or is waiting to be.
    pub fn is_fully_indexed(&self) -> bool {
        !self.is_behind
            && !self.toolchain.is_behind()
            && self.toolchain.indexer.generation() == self.generation
    }

    /// The imports that were not found, whose names no fill can use.
    pub fn unknown_imports(&self) -> Vec<&'static str> {
        let imports = self.parsed.imports.iter().map(|import| import.module);
        imports.filter(|&it| self.modules.interface(it).is_none()).map(|it| it.as_str()).collect()
    }

    /// How to have GHC compile this file. Doing so runs the workspace's code, so it needs trust.
    pub fn invocation(&self) -> Result<Invocation, GhcError> {
        let ghc = self.toolchain.compiler_of(&self.environment)?;
        let unsaved: Vec<_> =
            self.unsaved.iter().map(|(module, path, text)| (*module, &**path, &**text)).collect();
        Invocation::new(&ghc, &self.environment, &unsaved)
    }
}
