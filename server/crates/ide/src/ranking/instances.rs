//! What using an instance costs. Most are free; a few type-check far more often than they are meant.

use inhabit_synth::Cost;
use inhabit_types::{Instance, Type};

const SURPRISING: Cost = 5;
const UNUSUAL: Cost = 2;

pub(super) fn price(instance: &Instance) -> Option<Cost> {
    let Some(Type::Con(subject)) = instance.arguments.last().map(Type::head) else {
        return Some(0);
    };
    let class = instance.class.in_base();
    let structural = matches!(class, "Eq" | "Ord" | "Show");
    let folds = matches!(class, "Foldable" | "Traversable");
    let lifts =
        matches!(class, "Applicative" | "Monad" | "Alternative" | "MonadPlus" | "MonadFail");
    let syntax = if subject.module.is_empty() { subject.text.as_str() } else { "" };
    Some(match syntax {
        _ if syntax.starts_with("(,,,,") => return None,
        _ if structural => 0,
        // The reader monad, `length (a, b)`, `mempty :: ()`.
        "->" | "()" => SURPRISING,
        _ if syntax.starts_with("(,") && class == "Functor" => UNUSUAL,
        _ if syntax.starts_with("(,") => SURPRISING,
        "[]" if lifts => UNUSUAL,
        _ => match subject.in_base() {
            "Either" if folds => SURPRISING,
            "Maybe" if folds => UNUSUAL,
            "Maybe" | "Either" if lifts => 1,
            "IO" | "Ordering" | "Either" if matches!(class, "Semigroup" | "Monoid") => SURPRISING,
            _ => 0,
        },
    })
}
