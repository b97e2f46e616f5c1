//! How the module's own code, and its package, use names.

use std::sync::Arc;

use inhabit_types::{Access, Global, Goal, Head, Name, Slot, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::corpus::MOST_ARGUMENTS;

#[derive(Default)]
pub(super) struct Habits {
    /// By the number of arguments.
    pub arities: FxHashMap<Head, [u32; MOST_ARGUMENTS + 1]>,
    pub pairs: FxHashMap<(Slot, Head), u32>,
    pub pairs_in_any_slot: FxHashMap<(Head, Head), u32>,
    pub package: Arc<FxHashMap<Name, u32>>,
    pub package_modules: FxHashSet<Symbol>,
    /// The top-level definitions that mention something other than `undefined` or `error`.
    written: FxHashSet<Symbol>,
    stubs: Arc<[Head]>,
    /// For each import that nothing uses, how many names it brings.
    pub idle_imports: FxHashMap<Symbol, u32>,
    /// From 0 to 1. A file with many imports is likelier to have all that it needs.
    pub settled_imports: f32,
}

impl Habits {
    pub fn new(goal: &Goal) -> Self {
        let mut habits = Self {
            package: goal.context.package_mentions.clone(),
            stubs: goal.context.stubs.clone(),
            ..Self::default()
        };
        for mention in goal.context.mentions.iter() {
            habits.arities.entry(mention.head).or_default()
                [usize::from(mention.arguments).min(MOST_ARGUMENTS)] += 1;
            if !matches!(mention.head, Head::Global(name) if matches!(name.in_base(), "undefined" | "error"))
            {
                habits.written.insert(mention.within);
            }
            if let Some(slot) = mention.parent {
                *habits.pairs.entry((slot, mention.head)).or_default() += 1;
                *habits.pairs_in_any_slot.entry((slot.function, mention.head)).or_default() += 1;
            }
        }
        let mut used = FxHashSet::from_iter([Symbol::from("Prelude")]);
        // Modules of one package tend to share the first part of their names.
        let family = |module: Symbol| {
            module.as_str().rsplit_once('.').map_or(module.as_str(), |(parent, _)| parent)
        };
        let own = family(goal.context.module);
        for Global { value, access } in goal.globals.iter() {
            if let Access::Imported { from, .. } = *access {
                *habits.idle_imports.entry(from).or_default() += 1;
                used.extend((habits.mentions(Head::Global(value.name)) > 0).then_some(from));
            }
            let module = value.name.module;
            if module == goal.context.module
                || module
                    .strip_prefix(own)
                    .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
                    && !matches!(own, "" | "Data" | "Control" | "System")
            {
                habits.package_modules.insert(module);
            }
        }
        habits.settled_imports = (0.3 + 0.12 * habits.idle_imports.len() as f32).min(1.0);
        habits.idle_imports.retain(|module, _| !used.contains(module));
        habits
    }

    /// How surely a definition of this module is yet to be written. `undefined` marks a helper that
    /// is meant to be called, and a hole is just more work to do.
    pub fn unfinished(&self, name: Name, is_function: bool) -> f32 {
        match () {
            _ if self.written.contains(&name.text) => 0.0,
            _ if self.stubs.contains(&Head::Global(name)) => 2.0,
            _ => f32::from(is_function),
        }
    }

    pub fn mentions(&self, head: Head) -> u32 {
        self.arities.get(&head).map_or(0, |counts| counts.iter().sum())
    }

    /// How surprising, in nats, this number of arguments is after how the module uses `head`.
    pub fn arity_surprise(&self, head: Head, arguments: usize) -> f32 {
        let Some(counts) = self.arities.get(&head) else { return 0.0 };
        ((counts.iter().sum::<u32>() as f32 + 1.0)
            / (counts[arguments.min(MOST_ARGUMENTS)] as f32 + 1.0))
            .ln()
    }
}
