//! Finds a build of a module that has splices.

use std::path::Path;
use std::sync::Arc;

use inhabit_syntax::ParsedModule;
use inhabit_syntax::ast::Declaration;
use inhabit_toolchain::{Environment, Splicing, Toolchain};
use inhabit_types::{Build, Symbol};

/// The state of a module's last build when it was analysed. Without splices, that does not matter.
#[derive(Clone, Default)]
pub(crate) struct BuildStamp(Option<(Symbol, String)>);

impl BuildStamp {
    pub(super) fn has_splices(&self) -> bool {
        self.0.is_some()
    }

    pub(super) fn is_current(&self, environment: &Environment, path: &Path) -> bool {
        self.0.as_ref().is_none_or(|(module, old)| *old == environment.build_stamp(path, *module))
    }
}

/// Only for a module that `is_needed` is it worth asking GHC.
pub(super) fn build_of(
    toolchain: &Toolchain,
    environment: &Arc<Environment>,
    path: &Path,
    parsed: &ParsedModule,
    is_needed: bool,
) -> (Option<Build>, BuildStamp) {
    if !parsed.declarations.iter().any(|it| matches!(it, Declaration::Splice(_))) {
        return Default::default();
    }
    let (module, text, exporting_all) = (parsed.name, &parsed.text, &exporting_all(parsed));
    let stamp = BuildStamp(Some((module, environment.build_stamp(path, module))));
    let splicing = Splicing { environment, path, module, text, exporting_all };
    (if is_needed { toolchain.build_of(&splicing) } else { toolchain.last_build(&splicing) }, stamp)
}

/// An interface file lacks the functions that are not exported.
fn exporting_all(parsed: &ParsedModule) -> String {
    let mut text = parsed.text.to_string();
    match (&parsed.exports, parsed.header, parsed.tokens.first()) {
        (Some(list), ..) => text.replace_range(list.span.range(), " "),
        (None, None, Some(first)) if !parsed.options.literate => {
            text.insert_str(first.span.start, "module Main where\n")
        }
        _ => {}
    }
    text
}
