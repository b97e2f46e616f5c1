//! The keyword that the code before a cursor still owes, as `if ready` owes `then`.

use inhabit_syntax::lexer::{TokenKind, is_keyword, is_symbol_character, tokens};

use super::Cursor;

impl Cursor<'_> {
    /// The keyword that can come next and starts with the letters, if some are typed.
    pub(super) fn owed_keyword(&self) -> Option<&'static str> {
        let before = &self.text[..self.typed.start];
        let starts_declaration = |&at: &usize| before[at..].starts_with(char::is_alphabetic);
        let start = before.rmatch_indices('\n').map(|it| it.0 + 1).find(starts_declaration);
        // An open bracket owes no keyword, and hides those outside it.
        let (mut owed, mut last) = (Vec::<Option<&str>>::new(), "");
        for word in words(&before[start.unwrap_or(0)..]) {
            match (last, word) {
                ("\\", "case") => {}
                ("if", "|") => drop(owed.pop()),
                (_, "if") => owed.push(Some("then")),
                (_, "case") => owed.push(Some("of")),
                (_, "(" | "[" | "{") => owed.push(None),
                (_, ")" | "]" | "}") => while let Some(Some(_)) = owed.pop() {},
                _ if owed.pop_if(|it| *it == Some(word)).is_some() => {
                    owed.extend((word == "then").then_some(Some("else")));
                }
                _ => {}
            }
            last = word;
        }
        let ends_operand =
            !is_keyword(last) && !last.ends_with(is_symbol_character) && !matches!(last, ",");
        let is_next = |keyword: &&str| {
            !self.letters().is_empty()
                && keyword.starts_with(self.letters())
                && words(&self.text[self.end..]).next() != Some(keyword)
        };
        owed.pop()?.filter(is_next).filter(|_| ends_operand && self.ends_line())
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let code = tokens(text, false).filter(|it| it.kind != TokenKind::Comment);
    code.map(|token| &text[token.span.range()])
}

#[cfg(test)]
mod tests {
    use super::Cursor;

    #[test]
    fn a_keyword_is_owed_after_an_operand() {
        for (marked, expected) in [
            ("f = if a t$", Some("then")),
            ("f = if a then g (b) e$", Some("else")),
            ("f = if a\n  then if b then c else d\n  el$", Some("else")),
            ("f = case g x o$", Some("of")),
            ("f = if a && t$", None),
            ("f = if t$", None),
            ("f = if g (h t$", None),
            ("f = if a then b else c t$", None),
            ("f = if g t$\n  then a else b", None),
            ("f = \\case A -> g o$", None),
            ("f = if | a -> g t$", None),
            ("e = if a\nf = g t$", None),
        ] {
            let text = marked.replace('$', "");
            let cursor = Cursor::new(&text, marked.find('$').unwrap()).unwrap();
            assert_eq!(cursor.owed_keyword(), expected, "{marked}");
        }
    }
}
