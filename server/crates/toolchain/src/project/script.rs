//! Scripts, which tell cabal or stack in a comment what they depend on.

use crate::Version;
use crate::fields::{self, Entry};
use crate::project::settings::compiler_version;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Script {
    /// The `{- cabal:` block, and the `{- project:` block or nothing.
    Cabal { executable: Vec<Entry>, project: Vec<Entry> },
    /// `-- stack script --snapshot lts-22.0 --package text`.
    Stack { packages: Vec<String>, compiler: Option<Version> },
}

impl Script {
    pub fn parse(text: &str) -> Option<Self> {
        let cabal = block(text, "{- cabal:").map(|executable| Self::Cabal {
            executable,
            project: block(text, "{- project:").unwrap_or_default(),
        });
        cabal.or_else(|| stack_script(text))
    }
}

/// Each marker is alone on its line.
fn block(text: &str, start: &str) -> Option<Vec<Entry>> {
    let mut lines = text.lines().map(str::trim_end);
    lines.find(|line| *line == start)?;
    let body: Vec<_> = lines.clone().take_while(|line| *line != "-}").collect();
    lines.nth(body.len())?;
    Some(fields::parse(&body.join("\n")))
}

/// Stack's comment comes first, or right after the `#!` line.
fn stack_script(text: &str) -> Option<Script> {
    let text = if text.starts_with("#!") { text.split_once('\n')?.1 } else { text };
    let text = text.trim_start().trim_start_matches("> ");
    let comment = match text.strip_prefix("{-") {
        Some(rest) => rest.split_once("-}")?.0,
        None => text.strip_prefix("--")?.lines().next()?,
    };
    let arguments = fields::options(&comment.replace('=', " "));
    let is_command = |word: &String| ["script", "runghc", "exec", "ghci"].contains(&&**word);
    let has_options = arguments.iter().any(|word| word.starts_with("--"));
    if arguments.first()? != "stack" || !(has_options || arguments.get(1).is_some_and(is_command)) {
        return None;
    }
    let values = |option: &'static str| {
        arguments.windows(2).filter(move |pair| pair[0] == option).map(|pair| &*pair[1])
    };
    let mut compilers = ["--compiler", "--snapshot", "--resolver"].into_iter().flat_map(values);
    Some(Script::Stack {
        packages: values("--package").flat_map(fields::words).collect(),
        compiler: compilers.find_map(compiler_version),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cabal_block_has_its_markers_on_lines_of_their_own() {
        let script =
            Script::parse("#!/usr/bin/env cabal\r\n{- cabal: \r\nbuild-depends: a\r\n-}\r\n");
        let executable = fields::parse("build-depends: a");
        assert_eq!(script, Some(Script::Cabal { executable, project: Vec::new() }));
        for text in ["{- cabal: build-depends: a -}", "{- cabal:\na: b", "x = \"{- cabal:\n-}"] {
            assert_eq!(Script::parse(text), None, "{text}");
        }
    }

    #[test]
    fn a_stack_comment_lists_packages() {
        let packages = ["a", "b", "c"].map(String::from).to_vec();
        let expected = Script::Stack { packages, compiler: Version::parse("9.6.6") };
        for text in [
            "#!/usr/bin/env stack\n-- stack script --resolver ghc-9.6.6 --package a,b --package=c",
            "{- stack\n  --snapshot=ghc-9.6.6 script\n  --package \"a b\"\n  --package c\n-}",
        ] {
            assert_eq!(Script::parse(text).as_ref(), Some(&expected), "{text}");
        }
        assert_eq!(Script::parse("-- stack machines\nmodule M where"), None);
    }
}
