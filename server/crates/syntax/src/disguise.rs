//! The text that tree-sitter sees.
//!
//! Its grammar has every extension on, so it reads `f.g` as a field access and `[x|x<-xs]` as a
//! quasi-quotation. Such tokens are swapped for harmless ones of the same length. Names in the
//! syntax tree are taken from the real text.

use crate::Extensions;
use crate::lexer::{Token, TokenKind, is_word_character};

/// `code` without comments and pragmas, and without syntax of extensions that are off.
pub(crate) fn disguise(code: &str, tokens: &[Token], extensions: &Extensions) -> Vec<u8> {
    let mut bytes = code.as_bytes().to_vec();
    let off = |extension| !extensions.has(extension);
    let mut in_forall = false;
    for &Token { kind, span } in tokens {
        let (text, before, after) = (&code[span.range()], &code[..span.start], &code[span.end..]);
        match (kind, text) {
            (TokenKind::Comment | TokenKind::Pragma, _) => {
                let blanks = bytes[span.range()].iter_mut().filter(|b| !b.is_ascii_whitespace());
                blanks.for_each(|byte| *byte = b' ');
            }
            (TokenKind::Literal, _) if text.starts_with("\"\"\"") && text.len() >= 6 => {
                bytes[span.start + 1..span.end - 1].fill(b' ');
            }
            (TokenKind::Literal, _) if text.starts_with('[') => {
                // A string stands for the quasi-quotation, in expressions, patterns and types.
                bytes[span.range()].fill(b' ');
                (bytes[span.start], bytes[span.end - 1]) = (b'"', b'"');
            }
            // At the start of a statement, tree-sitter takes `_` for a pattern and nothing else.
            (TokenKind::Word, "_") => bytes[span.start] = b'x',
            (TokenKind::Word, "forall") | (TokenKind::Operator, "∀") => in_forall = true,
            (TokenKind::Operator, "." | "->" | "=") if in_forall => in_forall = false,
            (TokenKind::Word, "rec" | "mdo") if off("RecursiveDo") && off("Arrows") => {
                bytes[span.start] = b'x';
            }
            (TokenKind::Word, "pattern") if off("PatternSynonyms") => bytes[span.start] = b'x',
            (TokenKind::Word, _) if before.ends_with('[') && after.starts_with('|') => {
                if off("TemplateHaskellQuotes") || !matches!(text, "e" | "d" | "t" | "p") {
                    bytes[span.range()].fill(b'X');
                }
            }
            (TokenKind::Operator, _) => {
                let plain = match text {
                    "." => off("OverloadedRecordDot"),
                    "$" | "$$" => off("TemplateHaskellQuotes"),
                    "?" => off("ImplicitParams"),
                    "%" => off("LinearTypes"),
                    _ if text.starts_with('#') && before.ends_with(is_word_character) => {
                        off("MagicHash")
                    }
                    _ if text.starts_with('#') => {
                        off("OverloadedLabels") && off("UnboxedTuples") && off("UnboxedSums")
                    }
                    _ => false,
                };
                if plain {
                    bytes[span.range()].fill(b'+');
                }
            }
            _ => {}
        }
    }
    bytes
}
