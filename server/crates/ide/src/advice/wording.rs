//! Finds the code in a model's answer, which may have prose, an echo of the prompt, or too much.

use inhabit_syntax::lexer::{Token, TokenKind, tokens};

/// A longer answer is no one expression.
const MOST_BYTES: usize = 2000;

/// The hole's place in its line.
pub(super) struct Surroundings<'a> {
    pub line_before: &'a str,
    pub line_after: &'a str,
    /// That of the clause or statement. A line that is not indented past it is another.
    pub column: usize,
    pub is_argument: bool,
}

/// The expressions that `answer` may mean, likeliest first. Their brackets match.
pub(super) fn readings(answer: &str, around: &Surroundings) -> Vec<String> {
    let code = without_comments(without_echo(without_prose(answer), around.line_before));
    let mut lines = code.trim_start_matches(' ').split_inclusive('\n');
    let first = lines.next().unwrap_or_default();
    let is_within = |line: &&str| line.len() - line.trim_start().len() > around.column;
    let block: String = [first].into_iter().chain(lines.take_while(is_within)).collect();
    let whole = until_its_end(&block, around.line_after);

    let first_line = whole.trim_start().lines().next().unwrap_or_default();
    let first_atom = until(whole, |depth, index, _| depth == 0 && index > 0);
    let with_bindings = as_let(&block, whole, around.line_before);
    let mut all: Vec<_> = with_bindings.as_deref().into_iter().chain([whole, first_line]).collect();
    all.extend(around.is_argument.then_some(first_atom));
    all.retain(|it| !it.trim().is_empty() && it.len() <= MOST_BYTES && is_balanced(it));
    all.dedup_by_key(|it| it.trim());
    all.into_iter().map(|it| it.trim_end().into()).collect()
}

/// `body where bindings` as an expression, if that is how `block` goes on after `body`.
fn as_let(block: &str, body: &str, line_before: &str) -> Option<String> {
    let bindings = block[body.len()..].strip_prefix("where")?.trim_end();
    let column = body.rsplit_once('\n').map_or(line_before.len() + body.len(), |it| it.1.len());
    // The bindings keep their columns.
    let margin = " ".repeat(column);
    Some(format!("\n{margin}let  {bindings}\n{margin}in {}", body.trim()))
}

/// What a chat model has in its first fence or between backticks.
fn without_prose(answer: &str) -> &str {
    let answer = answer.rsplit("</think>").next().unwrap_or(answer);
    let Some((before, after)) = answer.split_once("```") else {
        let quoted = answer.trim().strip_prefix('`').and_then(|it| it.strip_suffix('`'));
        return quoted.unwrap_or(answer);
    };
    match (after.split_once("```"), after.split_once('\n')) {
        (Some((block, _)), _) => block.split_once('\n').map_or(block, |it| it.1),
        (None, Some((language, block))) if before.trim().is_empty() || !language.is_empty() => {
            block
        }
        // A model that continues the code may close a fence that nobody opened.
        (None, _) => before,
    }
}

/// What follows the hole's own line, if the answer repeats it.
fn without_echo<'a>(code: &'a str, line_before: &str) -> &'a str {
    let start = line_before.trim();
    let echo = code.match_indices(start).find(|(at, _)| {
        let is_line_start = code[..*at].rsplit('\n').next().is_some_and(|it| it.trim().is_empty());
        is_line_start && start.contains(['=', '<', '>'])
    });
    echo.map_or(code, |(at, _)| &code[at + start.len()..])
}

fn without_comments(code: &str) -> String {
    let mut bare = code.to_owned();
    for Token { span, .. } in
        tokens(code, false).filter(|it| matches!(it.kind, TokenKind::Comment | TokenKind::Pragma))
    {
        let blank: String =
            code[span.range()].bytes().map(|it| if it == b'\n' { '\n' } else { ' ' }).collect();
        bare.replace_range(span.range(), &blank);
    }
    bare
}

fn depth_change(token: &str) -> i32 {
    i32::from(matches!(token, "(" | "[" | "{")) - i32::from(matches!(token, ")" | "]" | "}"))
}

fn is_balanced(code: &str) -> bool {
    tokens(code, false).map(|it| depth_change(&code[it.span.range()])).sum::<i32>() == 0
}

/// Up to the first token that `ends` it, which is given its depth, its number and all from it on.
fn until(code: &str, ends: impl Fn(i32, usize, &str) -> bool) -> &str {
    let mut depth = 0;
    for (index, Token { span, .. }) in tokens(code, false).enumerate() {
        let change = depth_change(&code[span.range()]);
        if depth + change < 0 || ends(depth, index, &code[span.start..]) {
            return &code[..span.start];
        }
        depth += change;
    }
    code
}

/// A model that is not shown the code after the hole writes that too.
fn until_its_end<'a>(code: &'a str, line_after: &str) -> &'a str {
    let words = |code: &'_ str| -> Vec<String> {
        let line = code.lines().next().unwrap_or_default();
        tokens(line, false)
            .filter(|it| it.kind != TokenKind::Comment)
            .map(|it| line[it.span.range()].into())
            .collect()
    };
    let following = words(line_after);
    until(code, |depth, index, rest| {
        let rest = words(rest);
        depth == 0 && (matches!(&*rest[0], "where" | "," | "::") || index > 0 && rest == following)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(line: &str, answer: &str) -> Vec<String> {
        let (line_before, line_after) = line.split_once('_').unwrap();
        let is_argument = line_before.ends_with("map ");
        readings(answer, &Surroundings { line_before, line_after, column: 0, is_argument })
    }

    #[test]
    fn prose_and_the_echo_of_the_definition_go() {
        let reply =
            "Here it is:\n```haskell\nf :: Int -> Int\nf x = x + 1 -- next\n```\nIt adds one.";
        assert_eq!(read("f x = _", reply), ["x + 1"]);
        assert_eq!(read("f x = _", "<think>f x = 0</think>`x + 1`"), ["x + 1"]);
        assert_eq!(read("f x = _", " x + 1\n```\nThat is all."), ["x + 1"]);
    }

    #[test]
    fn further_declarations_go() {
        assert_eq!(read("f x = _", " g x\ng y = y"), ["g x"]);
        assert_eq!(
            read("f x = _", " g x\n  where g y = y"),
            ["\n  let   g y = y\n  in g x", "g x"]
        );
        assert_eq!(read("f x = _", " do\n  g x\n  h\nimport X"), ["do\n  g x\n  h", "do"]);
    }

    #[test]
    fn the_code_after_the_hole_goes() {
        assert_eq!(read("f xs = _ + 1", " length xs + 1"), ["length xs"]);
        assert_eq!(read("f x = (_, x)", "g x, x) ++ h"), ["g x"]);
        assert_eq!(read("f xs = map _ xs", " (+ 1) ys"), ["(+ 1) ys", "(+ 1)"]);
    }

    #[test]
    fn an_answer_that_is_cut_off_or_empty_has_no_reading() {
        for answer in ["g (x +", "", "  -- to do", ") ++ (x"] {
            assert_eq!(read("f x = _", answer), [""; 0]);
        }
    }
}
