//! Takes the Haskell out of a module for alex or happy: its header, its trailer, and the types of
//! what the tool would declare.

pub(super) fn alex_stand_in(text: &str) -> Option<String> {
    let (header, rules, trailer) = split(text)?;
    let has_positions = directive(rules, "%wrapper").any(|it| !it.starts_with("\"basic"));
    let position = "data AlexPosn = AlexPn !Int !Int !Int deriving (Eq, Show)";
    Some([header, if has_positions { position } else { "" }, trailer].join("\n"))
}

pub(super) fn happy_stand_in(text: &str) -> Option<String> {
    let (header, grammar, trailer) = split(text)?;
    let (directives, rules) = grammar.split_once("%%")?;
    let parsers = directive(directives, "%name").chain(directive(directives, "%partial"));
    let parsers: String = parsers.filter_map(|it| parser(it, directives, rules)).collect();
    Some([header, &parsers, trailer].join("\n"))
}

/// The declaration that `%name parser rule` asks for, if the rule has a signature.
fn parser(arguments: &str, directives: &str, rules: &str) -> Option<String> {
    let mut words = arguments.lines().next()?.split_whitespace();
    let name = words.next()?;
    let first_rule = || rules.lines().find(|line| line.starts_with(char::is_alphabetic));
    let rule = words.next().or_else(|| first_rule()?.split([' ', '\t', ':']).next())?;
    let result = directive(rules, rule).find_map(|rest| block(rest.strip_prefix("::")?))?.0;
    let type_of = |name| Some(block(directive(directives, name).next()?)?.0);
    let input = match directive(directives, "%lexer").next() {
        Some(_) => String::new(),
        None => format!("[{}] ->", type_of("%tokentype")?),
    };
    let monad = type_of("%monad").unwrap_or_default();
    let signature = format!("{name} :: {input} {monad} ({result})").replace('\n', " ");
    Some(format!("{signature}\n{name} = undefined\n"))
}

/// What follows `word` wherever it starts a line.
fn directive<'a>(text: &'a str, word: &'a str) -> impl Iterator<Item = &'a str> {
    let rests = line_starts(text).filter_map(move |line| line.strip_prefix(word));
    rests.filter(|rest| !rest.starts_with(char::is_alphanumeric)).map(str::trim_start)
}

/// The rest of `text` from the start of each line.
fn line_starts(text: &str) -> impl Iterator<Item = &str> {
    [text].into_iter().chain(text.match_indices('\n').map(|(index, _)| &text[index + 1..]))
}

/// The code in braces at the start, what lies between, and the code in braces at the end.
fn split(text: &str) -> Option<(&str, &str, &str)> {
    let opens = |line: &&str| line.starts_with('{') && !line.starts_with("{-");
    let (header, rest) = block(line_starts(text).find(opens)?)?;
    let is_comment = |line: &str| line.trim().is_empty() || line.trim().starts_with("--");
    let trailer = line_starts(rest).filter(opens).last().and_then(|start| {
        let (code, after) = block(start)?;
        after.lines().all(is_comment).then(|| (&rest[..rest.len() - start.len()], code))
    });
    let (middle, trailer) = trailer.unwrap_or((rest, ""));
    Some((header, middle, trailer))
}

/// The Haskell in the braces that `text` starts with, and what follows them.
fn block(text: &str) -> Option<(&str, &str)> {
    let code = text.trim_start().strip_prefix('{')?;
    let (bytes, mut index, mut depth) = (code.as_bytes(), 0, 0);
    let mut in_string = false;
    loop {
        match &bytes.get(index..)? {
            [] => return None,
            [b'\\', ..] if in_string => index += 1,
            [b'"', ..] => in_string = !in_string,
            [b'\n', ..] => in_string = false,
            _ if in_string => {}
            [b'\'', _, b'\'', ..] => index += 2,
            [b'\'', b'\\', _, b'\'', ..] => index += 3,
            [b'-', b'-', b' ', rest @ ..] => index += 2 + rest.iter().position(|&c| c == b'\n')?,
            [b'{', ..] => depth += 1,
            [b'}', ..] if depth == 0 => return Some((code[..index].trim(), &code[index + 1..])),
            [b'}', ..] => depth -= 1,
            _ => {}
        }
        index += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lexer_keeps_its_header_and_trailer() {
        let alex = "-- A lexer.\n{\nmodule L where\n}\n%wrapper \"basic\"\n:-\n\"{\" { \\_ -> Open }\n\
                    {\ndata T = Open { a :: Int }\nc = ('}', \"}\") -- }\n}\n";
        let haskell = "module L where\n\ndata T = Open { a :: Int }\nc = ('}', \"}\") -- }";
        assert_eq!(alex_stand_in(alex).unwrap(), haskell);
        assert_eq!(alex_stand_in("{\nmodule L"), None);
    }

    #[test]
    fn a_parser_gets_the_type_of_its_rule() {
        let happy = "{ module P where }\n%name one\n%name many Exps\n%tokentype { T }\n\
                     %monad { Either String } { >>= } { return }\n%%\n\
                     Exp :: { E }\nExp : x { X }\nExps :: { [E] }\n  : Exp { [$1] }\n";
        let haskell = "module P where\none :: [T] -> Either String (E)\none = undefined\n\
                       many :: [T] -> Either String ([E])\nmany = undefined\n\n";
        assert_eq!(happy_stand_in(happy).unwrap(), haskell);
    }
}
