//! Names that no fill may use.

use inhabit_types::{Value, ValueKind};

/// Whether it breaks the rules of the language, or is only for debugging.
pub(crate) fn is_banned(value: &Value) -> bool {
    let (module, text) = (value.name.module.as_str(), value.name.text.as_str());
    value.kind == ValueKind::PatternSynonym { builds: false }
        || text.contains("nsafe")
        || text.ends_with('#') && text.contains(char::is_alphabetic)
        || module.contains("Unsafe")
        || module.ends_with("Debug.Trace")
        || text == "accursedUnutterablePerformIO"
        // They would bring in recursion that is not structural.
        || matches!(text, "fix" | "mfix" | "fixIO" | "fixST")
        // These only say when to evaluate, or at which type, and would pass for a use of anything.
        || matches!(text, "seq" | "deepseq" | "assert" | "asTypeOf" | "$!" | "$!!")
}
