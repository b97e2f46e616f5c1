//! What a module's extensions and libraries mean for type checking.

use inhabit_syntax::Extensions;
use rustc_hash::FxHashSet;

use super::{Modules, Name, Namespace, Scheme, Symbol, Type};

#[derive(Clone, Debug, Default)]
pub struct Rules {
    pub known: Known,
    pub extensions: Extensions,
    /// The module's `default` declaration.
    pub defaults: Option<Vec<Type>>,
    /// Names that are in scope without a qualifier, which a new variable would shadow.
    pub taken: FxHashSet<Symbol>,
    /// The types and classes that are in scope.
    pub types: Vec<Name>,
    /// The constructors that are in scope.
    pub constructors: FxHashSet<Name>,
}

/// The names that syntax stands for. Their defining modules differ between versions of GHC.
#[derive(Clone, Debug)]
pub struct Known {
    pub bool: Name,
    pub char: Name,
    pub double: Name,
    pub integer: Name,
    pub io: Name,
    pub eq: Name,
    pub enumeration: Name,
    pub num: Name,
    pub fractional: Name,
    pub monad: Name,
    pub monad_fail: Name,
    pub is_string: Name,
    pub is_list: Name,
    pub item: Name,
    pub is_label: Name,
    pub negate: Name,
    pub just: Name,
}

impl Known {
    /// Follows the exports of public modules, which stay where they are.
    pub fn find(modules: &dyn Modules, extensions: &Extensions) -> Self {
        Self::build(|public, namespace, text| {
            let needed = match public {
                "Data.String" => extensions.has("OverloadedStrings"),
                "GHC.Exts" => extensions.has("OverloadedLists"),
                "GHC.OverloadedLabels" => extensions.has("OverloadedLabels"),
                _ => true,
            };
            let interface = needed.then(|| modules.interface(public.into()))??;
            let mut exports = interface.exports.iter();
            exports.find(|e| e.namespace == namespace && e.name.text == text).map(|e| e.name)
        })
    }

    /// The type of `#text`.
    pub fn label(&self, text: Symbol) -> Scheme {
        let (var, body) = ("a".into(), Type::Var("a".into()));
        let context = vec![Type::Con(self.is_label).apply([Type::string(&text), body.clone()])];
        Scheme { vars: vec![var], context, body }
    }

    fn build(find: impl Fn(&str, Namespace, &str) -> Option<Name>) -> Self {
        let ty = |public, usual, text| {
            find(public, Namespace::Type, text).unwrap_or(Name::new(usual, text))
        };
        Self {
            bool: ty("Prelude", "GHC.Types", "Bool"),
            char: ty("Prelude", "GHC.Types", "Char"),
            double: ty("Prelude", "GHC.Types", "Double"),
            integer: ty("Prelude", "GHC.Num.Integer", "Integer"),
            io: ty("Prelude", "GHC.Types", "IO"),
            eq: ty("Prelude", "GHC.Classes", "Eq"),
            enumeration: ty("Prelude", "GHC.Enum", "Enum"),
            num: ty("Prelude", "GHC.Num", "Num"),
            fractional: ty("Prelude", "GHC.Real", "Fractional"),
            monad: ty("Prelude", "GHC.Base", "Monad"),
            monad_fail: ty("Prelude", "Control.Monad.Fail", "MonadFail"),
            is_string: ty("Data.String", "Data.String", "IsString"),
            is_list: ty("GHC.Exts", "GHC.Exts", "IsList"),
            item: ty("GHC.Exts", "GHC.Exts", "Item"),
            is_label: ty("GHC.OverloadedLabels", "GHC.OverloadedLabels", "IsLabel"),
            just: find("Prelude", Namespace::Value, "Just")
                .unwrap_or(Name::new("GHC.Maybe", "Just")),
            negate: find("Prelude", Namespace::Value, "negate")
                .unwrap_or(Name::new("GHC.Num", "negate")),
        }
    }
}

impl Default for Known {
    fn default() -> Self {
        Self::build(|_, _, _| None)
    }
}

impl Name {
    /// Its text if `base` defines it, wherever this version of GHC keeps it, and otherwise `""`.
    pub fn in_base(self) -> &'static str {
        const HOMES: &[&str] = &[
            "Data.Bool",
            "Data.Functor.Identity",
            "Data.List",
            "Data.Ord",
            "Data.Proxy",
            "Data.Void",
            "Text.Read",
            "Control.Monad.Fail",
            "Data.Either",
            "Data.Foldable",
            "Data.Function",
            "Data.Functor",
            "Data.Maybe",
            "Data.OldList",
            "Data.String",
            "Data.Traversable",
            "Data.Tuple",
            "Data.Type.Equality",
            "Data.Typeable.Internal",
            "Control.Applicative",
            "Control.Monad",
        ];
        let base = self.module.starts_with("GHC.") || HOMES.contains(&self.module.as_str());
        if base { self.text.as_str() } else { "" }
    }
}
