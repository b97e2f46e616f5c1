//! The outline that `.cabal` files, `cabal.project` and package registrations share: fields and
//! sections, nested by indentation or by braces.

use std::path::PathBuf;

const MAX_DEPTH: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Entry {
    /// The name is in lower case, and the value's lines are joined by newlines.
    Field {
        name: String,
        value: String,
    },
    Section {
        name: String,
        argument: String,
        entries: Vec<Entry>,
    },
}

/// Never fails: a line that is neither a field nor a section header becomes an empty section.
pub fn parse(text: &str) -> Vec<Entry> {
    let mut lines: Vec<Line> = text
        .trim_start_matches('\u{feff}')
        .split(['\n', '\r'])
        .map(|line| {
            let text = line.trim_start();
            Line { indent: line[..line.len() - text.len()].chars().count(), text: text.trim_end() }
        })
        .filter(|line| !line.text.is_empty() && !line.text.starts_with("--"))
        .collect();
    lines.reverse();
    let mut reader = Reader { lines, braces: 0 };
    reader.block(0, 0)
}

/// The last value of the field `name`.
pub(crate) fn value<'a>(entries: &'a [Entry], name: &str) -> Option<&'a str> {
    entries.iter().rev().find_map(|entry| match entry {
        Entry::Field { name: found, value } if found == name => Some(value.as_str()),
        _ => None,
    })
}

/// The items of a list that commas or spaces separate. Double quotes keep an item together.
pub(crate) fn words(value: &str) -> Vec<String> {
    tokens(value, |c| c == ',' || c.is_whitespace())
}

/// A value that is one path, which may be in double quotes.
pub(crate) fn path(value: &str) -> PathBuf {
    let quoted = value.starts_with('"').then(|| options(value).into_iter().next()).flatten();
    quoted.map_or_else(|| value.into(), PathBuf::from)
}

/// Whether the name of a field or of a package can have this character.
pub(crate) fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || "-_".contains(c)
}

/// The items of a list of options, in which a comma is an ordinary character.
pub(crate) fn options(value: &str) -> Vec<String> {
    tokens(value, char::is_whitespace)
}

fn tokens(value: &str, separates: fn(char) -> bool) -> Vec<String> {
    let (mut items, mut rest) = (Vec::new(), value.trim_start_matches(separates));
    while !rest.is_empty() {
        let item;
        (item, rest) = match rest.strip_prefix('"') {
            Some(quoted) => haskell_string(quoted),
            None => {
                let (item, rest) = rest.split_at(rest.find(separates).unwrap_or(rest.len()));
                (item.to_owned(), rest)
            }
        };
        items.push(item);
        rest = rest.trim_start_matches(separates);
    }
    items
}

/// The string that `text` continues after its opening quote, and what follows its closing one.
/// Haskell's `show` writes a path such as `Zoë` as `Zo\235`.
pub(crate) fn haskell_string(mut text: &str) -> (String, &str) {
    let mut string = String::new();
    loop {
        let (plain, rest) = text.split_at(text.find(['"', '\\']).unwrap_or(text.len()));
        string += plain;
        let Some(escape) = rest.strip_prefix('\\') else {
            return (string, rest.strip_prefix('"').unwrap_or(rest));
        };
        text = escape.trim_start_matches(|c: char| c.is_ascii_digit());
        if let Ok(code) = escape[..escape.len() - text.len()].parse() {
            string.extend(char::from_u32(code));
        } else {
            let mut characters = text.chars();
            string.extend(characters.next().filter(|&c| c != '&'));
            text = characters.as_str();
        }
    }
}

/// Splits at the commas that no bracket encloses.
pub(crate) fn comma_separated(value: &str) -> impl Iterator<Item = &str> {
    let mut open = 0;
    let split = move |c| {
        open += i32::from("({".contains(c)) - i32::from(")}".contains(c));
        c == ',' && open <= 0
    };
    value.split(split).map(str::trim).filter(|item| !item.is_empty())
}

#[derive(Clone, Copy)]
struct Line<'a> {
    indent: usize,
    text: &'a str,
}

struct Reader<'a> {
    /// The next line is the last.
    lines: Vec<Line<'a>>,
    braces: usize,
}

impl<'a> Reader<'a> {
    fn put_back(&mut self, indent: usize, text: &'a str) {
        let text = text.trim();
        if !text.is_empty() && !text.starts_with("--") {
            self.lines.push(Line { indent, text });
        }
    }

    /// Takes `brace` off the start of the next line.
    fn eat(&mut self, brace: char) -> bool {
        let Some(line) = self.lines.pop_if(|line| line.text.starts_with(brace)) else {
            return false;
        };
        self.put_back(line.indent, &line.text[1..]);
        true
    }

    fn block(&mut self, indent: usize, depth: usize) -> Vec<Entry> {
        let mut entries = Vec::new();
        loop {
            let braced = self.braces > 0;
            let inside =
                |line: &mut Line| line.indent >= indent && !(braced && line.text.starts_with('}'));
            let Some(line) = self.lines.pop_if(inside) else { return entries };
            let end = line.text.find(|c| !is_name_part(c));
            let (name, rest) = line.text.split_at(end.unwrap_or(line.text.len()));
            let name = name.to_lowercase();
            match rest.trim_start().strip_prefix(':') {
                Some(first) => {
                    entries.push(Entry::Field { name, value: self.value(line.indent, first) });
                }
                None if depth < MAX_DEPTH => {
                    entries.push(self.section(name, line.indent, rest, depth));
                }
                None => {}
            }
        }
    }

    fn value(&mut self, indent: usize, first: &'a str) -> String {
        let (mut value, mut text, mut open) = (String::new(), first, 0);
        loop {
            let closes_section = text.find(|c| {
                open += i32::from(c == '{') - i32::from(c == '}');
                open < 0 && self.braces > 0
            });
            let (own, rest) = text.split_at(closes_section.unwrap_or(text.len()));
            value.push_str(own.trim());
            self.put_back(indent, rest);
            match self.lines.pop_if(|line| line.indent > indent && rest.is_empty()) {
                Some(line) => text = line.text,
                None => break,
            }
            value.push('\n');
        }
        let value = value.trim();
        let braced = value.strip_prefix('{').and_then(|inner| inner.strip_suffix('}'));
        braced.unwrap_or(value).trim().to_owned()
    }

    fn section(&mut self, name: String, indent: usize, header: &'a str, depth: usize) -> Entry {
        let header = header.split(" --").next().unwrap_or(header);
        let mut open = 0;
        let brace = header.find(|c| {
            open += i32::from(c == '(') - i32::from(c == ')');
            c == '{' && open == 0
        });
        let (argument, rest) = header.split_at(brace.unwrap_or(header.len()));
        self.put_back(indent + 1, rest);
        let entries = if self.eat('{') {
            self.braces += 1;
            let entries = self.block(0, depth + 1);
            self.braces -= 1;
            self.eat('}');
            entries
        } else {
            self.block(indent + 1, depth + 1)
        };
        Entry::Section { name, argument: argument.trim().trim_matches('"').to_owned(), entries }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outline(entries: &[Entry]) -> String {
        let show = |entry: &Entry| match entry {
            Entry::Field { name, value } => format!("{name}={value:?}"),
            Entry::Section { name, argument, entries } => {
                format!("{name} {argument}[{}]", outline(entries))
            }
        };
        entries.iter().map(show).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn layout_and_braces_mean_the_same() {
        let expected = r#"name="p" library [a="1\n2" if os(x)[b="3"] else [b="4"]] c="5""#;
        let layout = "\u{feff}Name : p\r\nLibrary -- why\r\n\ta: 1\r\n-- no\r\n\t  2\r\n\
                      \tif os(x)\r\n\t\tb: 3\r\n\telse\r\n\t\tb: 4\r\nc:5";
        let braces = "name: p\nlibrary\n{\na: 1\n 2\nif os(x) { b: 3 } else {\nb: 4\n}\n}\nc: 5";
        assert_eq!(outline(&parse(layout)), expected);
        assert_eq!(outline(&parse(braces)), expected);
    }

    #[test]
    fn lists() {
        assert_eq!(words(r#", a,b "c d""#), ["a", "b", "c d"]);
        assert_eq!(options(r#"-Wl,x "-DA=\"b c\"""#), ["-Wl,x", r#"-DA="b c""#]);
        assert_eq!(words(r#""C:\\Zo\235\&1" "open"#), ["C:\\Zoë1", "open"]);
        let items: Vec<_> = comma_separated(", a:{b, c} >1,\nd").collect();
        assert_eq!(items, ["a:{b, c} >1", "d"]);
    }
}
