//! The C preprocessor's conditionals. Macros in code are not expanded, so offsets stay the same.

mod condition;

use rustc_hash::FxHashMap;

use crate::literate::push_blank;
use crate::{ParseOptions, Span};
use condition::Macros;

pub(crate) struct Preprocessed {
    pub code: String,
    /// From each outermost `#if` to the end of the line of its `#endif`.
    pub conditionals: Vec<Span>,
}

struct Conditional {
    active: bool,
    /// A branch has been taken, or the whole conditional is in a dead branch.
    settled: bool,
}

fn directive(line: &str) -> Option<(&str, &str)> {
    let rest = line.strip_prefix('#')?.trim_start();
    let (word, rest) = split_identifier(rest);
    let known = "if ifdef ifndef elif else endif define undef include error warning line pragma";
    known.split(' ').any(|known| known == word).then_some((word, rest.trim()))
}

pub(crate) fn is_directive(line: &str) -> bool {
    directive(line).is_some()
}

fn split_identifier(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(text.len()))
}

/// Blanks out directives and the branches that are not taken.
pub(crate) fn preprocess(text: &str, options: &ParseOptions) -> Preprocessed {
    let mut macros = Macros { values: predefined(options), options };
    let mut code = String::with_capacity(text.len());
    let mut conditionals: Vec<Span> = Vec::new();
    let mut open: Vec<Conditional> = Vec::new();
    let mut lines = text.split_inclusive('\n');
    while let Some(line) = lines.next() {
        let active = open.last().is_none_or(|conditional| conditional.active);
        if !is_directive(line) {
            if active {
                code.push_str(line)
            } else {
                push_blank(&mut code, line)
            }
            continue;
        }
        let start = code.len();
        push_blank(&mut code, line);
        let mut joined = line.trim_end().to_owned();
        while joined.ends_with('\\') {
            joined.pop();
            let next = lines.next().unwrap_or("");
            push_blank(&mut code, next);
            joined.push_str(next.trim_end());
        }
        let Some((word, rest)) = directive(&joined) else { continue };
        let (name, value) = split_identifier(rest);
        let holds = || match word {
            "ifdef" => macros.is_defined(name),
            "ifndef" => !macros.is_defined(name),
            "else" => true,
            _ => macros.holds(rest),
        };
        match word {
            "if" | "ifdef" | "ifndef" => {
                if open.is_empty() {
                    conditionals.push(Span { start, end: text.len() });
                }
                let taken = active && holds();
                open.push(Conditional { active: taken, settled: taken || !active });
            }
            "elif" | "else" => {
                if let Some(conditional) = open.last_mut() {
                    conditional.active = !conditional.settled && holds();
                    conditional.settled |= conditional.active;
                }
            }
            "endif" => {
                if let (Some(_), true, Some(last)) =
                    (open.pop(), open.is_empty(), conditionals.last_mut())
                {
                    last.end = code.len();
                }
            }
            "define" if active => _ = macros.values.insert(name.into(), value.into()),
            "undef" if active => _ = macros.values.remove(name),
            _ => {}
        }
    }
    Preprocessed { code, conditionals }
}

fn predefined(options: &ParseOptions) -> FxHashMap<String, String> {
    let part = |index| options.ghc_version.get(index).copied().unwrap_or(0);
    let system = match std::env::consts::OS {
        "macos" => "darwin",
        "windows" => "mingw32",
        other => other,
    };
    let built_in = [
        ("__GLASGOW_HASKELL__".to_owned(), part(0).saturating_mul(100).saturating_add(part(1))),
        ("__GLASGOW_HASKELL_PATCHLEVEL1__".to_owned(), part(2)),
        (format!("{system}_HOST_OS"), 1),
        (format!("{}_HOST_ARCH", std::env::consts::ARCH), 1),
    ];
    let built_in = built_in.into_iter().map(|(name, value)| (name, value.to_string()));
    built_in.chain(options.defines.clone()).collect()
}
