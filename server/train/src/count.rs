//! The list of repositories, and how common imports, names and literals are in those for training.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use inhabit_model::is_plain_literal;
use inhabit_syntax::lexer::{TokenKind, is_keyword, is_word_character, tokens};
use inhabit_toolchain::index::BuiltIn;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::corpus::{Repository, Split};

/// Each kind of row, with how many are kept and in how many repositories each has to stand.
const KINDS: [(&str, usize, usize); 3] =
    [("import", 50, 15), ("name", 5000, 8), ("literal", 200, 30)];

type Counts = FxHashMap<(&'static str, String), f32>;

fn count_in(text: &str, counts: &mut Counts) {
    let mut is_in_import = false;
    for token in tokens(text, false) {
        let word = &text[token.span.range()];
        let bare = word
            .rsplit_once('.')
            .filter(|it| !it.1.is_empty() && word.starts_with(is_word_character));
        let row = match token.kind {
            TokenKind::Word if is_in_import && word == "qualified" => continue,
            // Any other would have to be indexed first, in every project that can see it.
            TokenKind::Word if is_in_import => {
                BuiltIn::get().has_module(word.into()).then_some(("import", word))
            }
            TokenKind::Word | TokenKind::Operator if !is_keyword(word) => {
                Some(("name", bare.map_or(word, |it| it.1)))
            }
            TokenKind::Literal if is_plain_literal(word) && word.len() < 8 => {
                Some(("literal", word))
            }
            _ => None,
        };
        is_in_import = word == "import";
        if let Some((kind, text)) = row {
            *counts.entry((kind, text.to_owned())).or_default() += 1.0;
        }
    }
}

pub fn run(repositories: &[Repository], data: &Path) -> Result<()> {
    let count = |repository: &Repository| {
        let mut counts = Counts::default();
        let texts = repository.files.iter().filter_map(|file| fs::read_to_string(file).ok());
        texts.for_each(|text| count_in(&text, &mut counts));
        counts
    };
    let each: Vec<_> =
        repositories.par_iter().filter(|it| it.split == Split::Train).map(count).collect();
    // A root keeps one large repository from deciding what is common.
    let mut totals = FxHashMap::<_, (f32, usize)>::default();
    for (row, count) in each.into_iter().flatten() {
        let (weight, repositories) = totals.entry(row).or_default();
        (*weight, *repositories) = (*weight + count.sqrt(), *repositories + 1);
    }

    let mut table = "# Written by `inhabit-train count`. See docs/model.md.\n".to_owned();
    for (kind, most, fewest) in KINDS {
        let common = totals.iter().filter(|((own, _), total)| *own == kind && total.1 >= fewest);
        let mut rows: Vec<_> = common.map(|((_, text), total)| (total.0, text)).collect();
        rows.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1)));
        // The very commonest are punctuation and one-letter variables.
        let top = rows.get(rows.len() / 250).map_or(1.0, |row| row.0);
        for (weight, text) in rows.into_iter().take(most) {
            writeln!(table, "{kind}\t{text}\t{:.3}", (weight / top).min(1.0))?;
        }
    }
    write(&data.join("counts.tsv"), &table)?;

    let mut list = "repository\tcommit\tsplit\tfiles\n".to_owned();
    for Repository { name, folder, split, files } in repositories {
        let commit = fs::read_to_string(folder.join(".commit")).unwrap_or_default();
        writeln!(
            list,
            "{}\t{}\t{}\t{}",
            name.replacen('+', "/", 1),
            commit.trim(),
            split.name(),
            files.len()
        )?;
    }
    write(&data.join("repositories.tsv"), &list)
}

/// Leaves an equal file alone, so that nothing is built again.
fn write(path: &Path, text: &str) -> Result<()> {
    if fs::read_to_string(path).is_ok_and(|old| old == text) {
        return Ok(());
    }
    fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))
}
