//! Names of libraries that no fill may use.

use inhabit_types::Name;

/// Whether it breaks the rules of the language, or is only for debugging.
pub(crate) fn is_banned(name: Name) -> bool {
    let (module, text) = (name.module.as_str(), name.text.as_str());
    let is_for_debugging = module.split('.').any(|part| matches!(part, "Debug" | "Trace"));
    text.contains("nsafe")
        || module.contains("Unsafe")
        || is_for_debugging && (text.starts_with("trace") || module.ends_with("Debug.Trace"))
        || text == "accursedUnutterablePerformIO"
        // They would bring in recursion that is not structural.
        || matches!(text, "fix" | "mfix" | "fixIO" | "fixST")
        // These only say when to evaluate, or at which type, and would pass for a use of anything.
        || matches!(text, "seq" | "deepseq" | "assert" | "asTypeOf" | "$!" | "$!!")
}
