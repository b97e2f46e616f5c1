//! Literate Haskell, in Bird and LaTeX style.

/// Appends as many spaces as `text` has bytes, and its line ends.
pub(crate) fn push_blank(code: &mut String, text: &str) {
    code.extend(text.bytes().map(|b| if matches!(b, b'\n' | b'\r') { char::from(b) } else { ' ' }));
}

/// Blanks out prose and Bird tracks, so that the code keeps its offsets.
pub(crate) fn unlit(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    let mut in_block = false;
    for line in text.split_inclusive('\n') {
        in_block &= !line.trim_start().starts_with("\\end{code}");
        if in_block || line.starts_with('#') && crate::cpp::is_directive(line) {
            code.push_str(line);
        } else if let Some(rest) = line.strip_prefix('>') {
            code.push(' ');
            code.push_str(rest);
        } else {
            in_block = line.trim_start().starts_with("\\begin{code}");
            push_blank(&mut code, line);
        }
    }
    code
}
