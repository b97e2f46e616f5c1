use inhabit_types::Modules;

use super::*;
use crate::index::BuiltIn;

#[test]
fn the_built_in_index_declares_what_it_exports() {
    let modules = ["Prelude", "Data.Map", "Data.Text", "Control.Monad.State", "Data.Monoid"];
    for (index, module) in BuiltIn::all().flat_map(|index| modules.map(|it| (index, it))) {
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

#[test]
fn fields_are_exported_as_each_version_of_ghc_prints_them() {
    for (version, fields) in [
        ("9.0", "name %%"),
        ("9.6", "name{M.$sel:name:A{v}}+dup+sel %%{M.%%{v}}-dup+sel"),
        ("9.10", "M.name{fld} M.%%{fld}"),
    ] {
        let text = format!("exports:\n  M.T{{tc}}{{M.A{{d}} {fields}}}\ntrusted: none");
        let exports = parse_interface("Other".into(), &text).unwrap().interface.exports;
        let names = exports.iter().map(|it| format!("{}.{}", it.name.module, it.name.text));
        assert_eq!(names.collect::<Vec<_>>(), ["M.T", "M.A", "M.name", "M.%%"], "{version}");
    }
}
