//! Which names the letters before a cursor stand for.

use inhabit_fill::Token;
use inhabit_model::Head;
use inhabit_syntax::lexer::{is_constructor, is_symbol_character};
use inhabit_types::{Hole, Name, Symbol};

/// The better kind comes first, however likely the name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Match {
    /// The name is written like this from its first letter on.
    Prefix,
    /// It needs a qualifier that is not typed, or the letters are the starts of its humps.
    Loose,
}

pub(super) struct Letters<'a> {
    hole: &'a Hole,
    pub whole: &'a str,
    qualifier: Option<&'a str>,
    name: &'a str,
}

/// Whether `letters` are starts of the words of `name`, from its first on: `fMa` of `fromMaybe`.
pub(super) fn has_humps(name: &str, letters: &str) -> bool {
    let mut letters = letters.chars();
    let (Some(first), rest) = (letters.next(), letters.as_str()) else { return true };
    let Some(name) = name.strip_prefix(first) else { return false };
    let Some(next) = rest.chars().next() else { return true };
    let is_hump =
        |&(_, letter): &(usize, char)| letter.is_uppercase() && letter.eq_ignore_ascii_case(&next);
    has_humps(name, rest)
        || name.char_indices().find(is_hump).is_some_and(|(at, letter)| {
            has_humps(&name[at..], &format!("{letter}{}", &rest[next.len_utf8()..]))
        })
}

pub(super) fn plain_match(name: &str, letters: &str) -> Option<Match> {
    match name.starts_with(letters) {
        true => Some(Match::Prefix),
        false => has_humps(name, letters).then_some(Match::Loose),
    }
}

impl<'a> Letters<'a> {
    pub fn new(hole: &'a Hole, whole: &'a str) -> Self {
        let module = whole.split(|c| is_symbol_character(c) && c != '.').next().unwrap_or(whole);
        let dot = module
            .trim_end_matches("..")
            .rfind('.')
            .filter(|_| whole.starts_with(char::is_uppercase));
        let (qualifier, name) =
            dot.map_or((None, whole), |at| (Some(&whole[..at]), &whole[at + 1..]));
        Self { hole, whole, qualifier, name }
    }

    /// How many of them belong to the name.
    pub fn count(&self) -> usize {
        self.name.chars().count()
    }

    pub fn fit(&self, token: Token) -> Option<Match> {
        match token {
            _ if self.whole.is_empty() => Some(Match::Prefix),
            Token::Keyword(word) => word.starts_with(self.whole).then_some(Match::Prefix),
            Token::Of(Head::Local(name)) if self.qualifier.is_none() => {
                plain_match(&name, self.name)
            }
            Token::Of(Head::Global(name)) if !name.is_label() => {
                self.fit_global(name).map(|it| it.0)
            }
            Token::Of(_) => None,
        }
    }

    /// The qualifier that the letters ask for, if `head` is in scope under it.
    pub fn qualifier_of(&self, head: Head) -> Option<Symbol> {
        let Head::Global(name) = head else { return None };
        self.fit_global(name)?.1
    }

    fn fit_global(&self, name: Name) -> Option<(Match, Option<Symbol>)> {
        let by_name = plain_match(&name.text, self.name);
        // A capital may start a qualifier too.
        if by_name.is_none() && !is_constructor(self.name) {
            return None;
        }
        let qualifiers = self.hole.scope.qualifiers(name);
        let source = self.hole.importable.get(&name).filter(|_| qualifiers.is_empty());
        let is_bare = match source {
            Some(source) => !source.qualified,
            None => qualifiers.first().is_some_and(|it| it.is_empty()),
        };
        let named = |test: &dyn Fn(&str) -> bool| qualifiers.iter().copied().find(|it| test(it));
        match (self.qualifier, by_name) {
            (None, Some(by_name)) if is_bare => Some((by_name, None)),
            (Some(typed), Some(by_name)) if let Some(own) = named(&|it| it == typed) => {
                Some((by_name, Some(own)))
            }
            (Some(typed), Some(by_name))
                if source.is_some_and(|it| it.from.split('.').any(|part| part == typed)) =>
            {
                Some((by_name, None))
            }
            // Of a name that needs none, every import gives a qualifier, which nobody means.
            _ if !is_bare && let Some(own) = named(&|it| it.starts_with(self.whole)) => {
                Some((Match::Prefix, Some(own)))
            }
            (None, Some(Match::Prefix)) => Some((Match::Loose, None)),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::has_humps;

    #[test]
    fn letters_start_the_humps_of_a_name() {
        for letters in ["fM", "fm", "frMay", "fromM"] {
            assert!(has_humps("fromMaybe", letters), "{letters}");
        }
        for letters in ["M", "fo", "fa", "fMM"] {
            assert!(!has_humps("fromMaybe", letters), "{letters}");
        }
    }
}
