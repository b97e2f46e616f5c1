//! The names that a module defines, which are needed before any of its types can be read.

use inhabit_syntax::ParsedModule;
use inhabit_syntax::ast::{self, Declaration, Ident, ItemKind};

use crate::{Export, Fixity, Name, Namespace, Symbol};

/// What a declaration stands in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Owner {
    Module,
    Class(Symbol),
    /// With its class.
    Instance(Ident),
}

/// The declarations of a module, and those of its classes and instances that define something.
pub(super) fn flattened(
    declarations: &[Declaration],
) -> impl Iterator<Item = (Owner, &Declaration)> {
    declarations.iter().flat_map(|declaration| {
        let (owner, members) = match declaration {
            Declaration::Class(class) => (Owner::Class(class.head.name.text), &class.members[..]),
            Declaration::Instance(it) => (Owner::Instance(it.head.name), &it.members[..]),
            _ => (Owner::Module, &[][..]),
        };
        let inner = members.iter().filter(move |member| match member {
            Declaration::Signature(..) => matches!(owner, Owner::Class(_)),
            _ => !matches!(member, Declaration::Function(..) | Declaration::PatternBinding(..)),
        });
        std::iter::once((Owner::Module, declaration))
            .chain(inner.map(move |member| (owner, member)))
    })
}

pub(crate) fn fixities(module: &ParsedModule) -> Vec<(Symbol, Fixity)> {
    let mut fixities = Vec::new();
    for (_, declaration) in flattened(&module.declarations) {
        if let Declaration::Fixity { operators, associativity, precedence } = declaration {
            let fixity = Fixity::new((*associativity).into(), *precedence);
            fixities.extend(operators.iter().map(|operator| (operator.text, fixity)));
        }
    }
    fixities
}

/// Everything that these declarations of `module` define.
pub(crate) fn own_names(module: Symbol, declarations: &[Declaration]) -> Vec<Export> {
    let mut exports = Vec::new();
    let own = |text| Name { module, text };
    let mut add = |namespace, text, parent: Option<Symbol>| {
        exports.push(Export { name: own(text), namespace, parent: parent.map(own) });
    };
    for (owner, declaration) in flattened(declarations) {
        let class = if let Owner::Class(class) = owner { Some(class) } else { None };
        match declaration {
            Declaration::Signature(names, _) => {
                names.iter().for_each(|n| add(Namespace::Value, n.text, class))
            }
            Declaration::Function(name, _)
            | Declaration::Foreign(name, _)
            | Declaration::Broken(ItemKind::Value, name) => {
                add(Namespace::Value, name.text, None);
            }
            Declaration::Broken(_, name) => add(Namespace::Type, name.text, None),
            Declaration::PatternBinding(pattern, _) => {
                crate::resolve::binders(pattern, &mut |name, record| {
                    if record.is_none() {
                        add(Namespace::Value, name.text, None);
                    }
                })
            }
            Declaration::Data(data) => {
                let parent = data.head.name.text;
                if !data.instance {
                    add(Namespace::Type, parent, None);
                }
                for constructor in &data.constructors {
                    let fields = constructor.fields.iter().filter_map(|(name, _)| *name);
                    fields
                        .chain([constructor.name])
                        .for_each(|n| add(Namespace::Value, n.text, Some(parent)));
                }
            }
            Declaration::Synonym(head, _)
            | Declaration::TypeFamily(head, _)
            | Declaration::DataFamily(head)
            | Declaration::Class(ast::Class { head, .. }) => {
                add(Namespace::Type, head.name.text, class)
            }
            Declaration::PatternSynonym(synonym) => {
                let fields = synonym.parameters.iter().filter(|_| synonym.record);
                fields
                    .chain([&synonym.name])
                    .for_each(|name| add(Namespace::Value, name.text, None));
            }
            _ => {}
        }
    }
    let mut seen = rustc_hash::FxHashSet::default();
    exports.retain(|export| seen.insert(*export));
    exports
}
