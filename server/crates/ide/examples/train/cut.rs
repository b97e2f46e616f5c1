//! Cuts expressions out of packages, and asks for them back.

use std::hash::BuildHasher;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use inhabit_ide::{Analysis, Workspace};
use inhabit_syntax::Span;
use inhabit_syntax::lexer::{is_operator, tokens};
use inhabit_toolchain::GhcChoice;
use inhabit_types::{Expr, Hole};
use rustc_hash::FxBuildHasher;

use super::sites::is_whole_definition;

/// Each band gets as many holes, though small ones are the most common. The last is of whole
/// definitions, which are rare among cuts and common among the holes that people write.
pub const BANDS: [(&str, RangeInclusive<usize>); 4] =
    [("1 name", 1..=1), ("2-3 names", 2..=3), ("4-6 names", 4..=6), ("definitions", 1..=7)];
/// Each hole means parsing its module again.
const LARGEST_MODULE: usize = 40_000;

pub struct Cut<'a> {
    pub analysis: &'a Analysis,
    pub hole: &'a Hole,
    pub source: &'a str,
    pub band: usize,
    spelling: Spelling,
}

/// The words of an expression in order, and its operators, without what is a matter of style.
#[derive(PartialEq)]
struct Spelling(Vec<String>, Vec<String>);

impl Spelling {
    fn of(source: &str) -> Self {
        let unqualified = |mut token: &str| {
            while let Some((_, rest)) =
                token.split_once('.').filter(|_| token.starts_with(char::is_uppercase))
            {
                token = rest;
            }
            if token == "return" { "pure" } else { token }.to_owned()
        };
        let all = tokens(source, false).map(|token| unqualified(&source[token.span.range()]));
        let telling = all.filter(|token| !matches!(token.as_str(), "(" | ")" | "`" | "$" | "."));
        let (mut operators, words): (Vec<_>, Vec<_>) =
            telling.partition(|token| is_operator(token));
        operators.sort();
        Self(words, operators)
    }

    /// Whether it has every name of `expr`: a quick test before printing.
    fn covers(&self, expr: &Expr) -> bool {
        let has = |text: &str| self.0.iter().chain(&self.1).any(|token| token == text);
        match expr {
            Expr::Local(name) | Expr::Literal(name) => has(name),
            Expr::Global(name) => {
                name.module.is_empty()
                    || has(&name.text)
                    || matches!(name.text.as_str(), "." | "$" | "flip" | "return")
            }
            Expr::App(head, arguments) => {
                self.covers(head) && arguments.iter().all(|argument| self.covers(argument))
            }
            _ => true,
        }
    }
}

impl Cut<'_> {
    pub fn print(&self, expr: &Expr) -> String {
        inhabit_render::render(&self.analysis.parsed, self.hole, expr)
            .map(|rendered| rendered.expr)
            .unwrap_or_default()
    }

    pub fn is_answer(&self, expr: &Expr) -> bool {
        self.spelling.covers(expr) && Spelling::of(&self.print(expr)) == self.spelling
    }
}

/// Which holes to cut.
pub struct Selection {
    pub packages: Vec<PathBuf>,
    pub per_band: usize,
    pub seed: u64,
    pub ghc: GhcChoice,
}

pub fn for_each_cut(selection: &Selection, mut visit: impl FnMut(&Cut<'_>)) {
    let &Selection { per_band, seed, .. } = selection;
    for package in &selection.packages {
        let workspace = Workspace::waiting(selection.ghc.clone());
        let modules: Vec<_> =
            super::sources(package).iter().filter_map(|path| workspace.open(path).ok()).collect();
        let mut sites = Vec::new();
        for module in modules.iter().filter(|module| module.text().len() <= LARGEST_MODULE) {
            sites.extend(
                super::sites::sites(&module.parsed)
                    .into_iter()
                    .map(|(span, names)| (module, span, names)),
            );
        }
        sites.sort_by_key(|(module, span, _)| {
            FxBuildHasher
                .hash_one((seed, module.parsed.name.as_str(), span.start, seed))
                .swap_bytes()
        });
        for (band, (_, sizes)) in BANDS.iter().enumerate() {
            let belongs = |(module, span, names): &&(&Arc<Analysis>, Span, usize)| {
                sizes.contains(names)
                    && (band + 1 < BANDS.len() || is_whole_definition(&module.parsed, *span))
            };
            let mut wanted = per_band;
            for (module, span, _) in sites.iter().filter(belongs).take(3 * per_band) {
                let (text, source) = (module.text(), &module.text()[span.range()]);
                let Ok(analysis) = workspace.analyse(
                    &module.path,
                    &format!("{}_{}", &text[..span.start], &text[span.end..]),
                ) else {
                    continue;
                };
                // With a dependency missing, the hole may not have the type that it should.
                let understood = |hole: &&Hole| hole.errors == 0 && !hole.goal.ty.has_unknown();
                let Some(hole) = analysis.hole_at(span.start).filter(understood) else { continue };
                visit(&Cut {
                    analysis: &analysis,
                    hole,
                    source,
                    spelling: Spelling::of(source),
                    band,
                });
                wanted -= 1;
                if wanted == 0 {
                    break;
                }
            }
        }
    }
}
