use inhabit_types::Modules;

use super::*;
use crate::index::BuiltIn;

#[test]
fn the_built_in_index_declares_what_it_exports() {
    let index = BuiltIn::get();
    for module in ["Prelude", "Data.Map", "Data.Text", "Control.Monad.State", "Data.Monoid"] {
        for export in &index.interface(module.into()).unwrap().exports {
            let home = index.interface(export.name.module).unwrap();
            let declared = match export.namespace {
                Namespace::Type => home.types.iter().any(|ty| ty.name == export.name),
                Namespace::Value => home.values.iter().any(|value| value.name == export.name),
            };
            assert!(declared || export.name.text.ends_with('#'), "{export:?} of {module}");
        }
    }
}
