//! Chooses ambiguous types as the Haskell report and `ExtendedDefaultRules` do.

use rustc_hash::FxHashMap;

use super::{Checker, Wanted};
use crate::{Name, Type};

const NUMERIC: [&str; 7] =
    ["Num", "Real", "Integral", "Fractional", "Floating", "RealFrac", "RealFloat"];
const STANDARD: [&str; 10] =
    ["Eq", "Ord", "Enum", "Ix", "Bounded", "Show", "Read", "Semigroup", "Monoid", "IsString"];
const INTERACTIVE: [&str; 5] = ["Show", "Eq", "Ord", "Foldable", "Traversable"];

impl Checker<'_> {
    /// Defaults the metas of the stuck constraints, except those that `keep` names.
    pub fn apply_defaults(&mut self, keep: impl Fn(u32) -> bool) {
        let mut constraints: FxHashMap<u32, Vec<Option<Name>>> = FxHashMap::default();
        for Wanted { constraint, .. } in &self.wanted {
            let class = constraint
                .as_constructor()
                .filter(|(_, arguments)| matches!(arguments[..], [Type::Meta(_)]));
            for meta in constraint.metas().into_iter().filter(|&meta| !keep(meta)) {
                constraints.entry(meta).or_default().push(class.as_ref().map(|(class, _)| *class));
            }
        }
        let mut progress = false;
        for (meta, classes) in constraints {
            if let Some(ty) = self.default_for(&classes) {
                self.unify(&Type::Meta(meta), &ty);
                progress = true;
            }
        }
        if progress {
            self.solve(0);
        }
    }

    /// `None` stands for a constraint that is more than a class applied to the meta.
    fn default_for(&mut self, constraints: &[Option<Name>]) -> Option<Type> {
        let extended = self.has("ExtendedDefaultRules");
        let strings = self.has("OverloadedStrings");
        let classes = || constraints.iter().flatten().map(|class| class.in_base());
        let triggers = |class| {
            NUMERIC.contains(&class)
                || strings && class == "IsString"
                || extended && INTERACTIVE.contains(&class)
        };
        let standard = constraints.iter().all(Option::is_some)
            && classes().all(|c| NUMERIC.contains(&c) || STANDARD.contains(&c));
        if !classes().any(triggers) || !(extended || standard) {
            return None;
        }
        let known = &self.rules.known;
        let candidates = self.rules.defaults.clone().unwrap_or_else(|| {
            let interactive =
                [Name::tuple(0), Name::built_in("[]")].into_iter().filter(|_| extended);
            let string = (extended && strings).then(|| Type::list(Type::Con(known.char)));
            interactive.chain([known.integer, known.double]).map(Type::Con).chain(string).collect()
        });
        candidates.into_iter().find(|candidate| {
            let mut stuck = Vec::new();
            for &class in constraints.iter().flatten() {
                self.entail(
                    self.normalise(&Type::Con(class).apply([candidate.clone()])),
                    &mut Vec::new(),
                    &mut stuck,
                );
            }
            stuck.is_empty()
        })
    }
}
