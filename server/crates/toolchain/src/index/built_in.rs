//! The index that is embedded in the binary, so that the main job needs no GHC.

use std::sync::{Arc, LazyLock, OnceLock};

use inhabit_types::{Interface, Modules, Symbol};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Packed, Unit};
use crate::Version;
use crate::cache::{decode, encode};

/// Made by `cargo run -p inhabit-toolchain --example built_in_index`.
static BYTES: &[u8] = include_bytes!("../../data/built-in.index");

#[derive(Default, Serialize, Deserialize)]
struct Contents {
    compiler: Version,
    units: Vec<Unit>,
    /// Each module with the length of its encoding, in the order of the encodings.
    modules: Vec<(Symbol, usize)>,
}

struct Entry {
    bytes: &'static [u8],
    interface: OnceLock<Option<Arc<Interface>>>,
}

/// A module is decoded when it is first asked for.
pub struct BuiltIn {
    /// The GHC that the index was made from.
    pub compiler: Version,
    pub units: Vec<Arc<Unit>>,
    modules: FxHashMap<Symbol, Entry>,
}

impl BuiltIn {
    pub fn get() -> &'static Self {
        static INDEX: LazyLock<BuiltIn> = LazyLock::new(BuiltIn::load);
        &INDEX
    }

    fn load() -> Self {
        let (contents, mut rest) = postcard::take_from_bytes::<Contents>(BYTES).unwrap_or_default();
        let entries = contents.modules.into_iter().map(|(module, length)| {
            let bytes = rest.split_off(..length).expect("the built-in index is whole");
            (module, Entry { bytes, interface: OnceLock::new() })
        });
        let modules = entries.collect();
        let units = contents.units.into_iter().map(Arc::new).collect();
        Self { compiler: contents.compiler, units, modules }
    }

    pub fn has_module(&self, module: Symbol) -> bool {
        self.modules.contains_key(&module)
    }

    /// Whether `unit`, as built by that compiler, is one that this index was made from.
    pub(super) fn covers(&self, compiler: &Version, unit: &Unit) -> bool {
        let same = |own: &Arc<Unit>| own.name == unit.name && own.version == unit.version;
        *compiler == self.compiler && self.units.iter().any(same)
    }

    /// The bytes of an index of these units and their modules.
    pub fn encode(compiler: Version, mut units: Vec<Unit>, interfaces: &[Interface]) -> Vec<u8> {
        units.iter_mut().for_each(|unit| unit.import_folders.clear());
        let encodings: Vec<_> = interfaces.iter().map(|it| encode(&Packed::new(it))).collect();
        let modules = interfaces.iter().zip(&encodings).map(|(i, bytes)| (i.module, bytes.len()));
        let contents = Contents { compiler, units, modules: modules.collect() };
        let contents = postcard::to_stdvec(&contents).expect("plain data has an encoding");
        [contents, encodings.concat()].concat()
    }
}

impl Modules for BuiltIn {
    fn interface(&self, module: Symbol) -> Option<Arc<Interface>> {
        let entry = self.modules.get(&module)?;
        entry
            .interface
            .get_or_init(|| decode::<Packed>(entry.bytes)?.unpack().map(Arc::new))
            .clone()
    }
}

/// The built-in index as the modules that a file sees.
pub fn built_in_modules() -> Arc<dyn Modules> {
    struct Shared;
    impl Modules for Shared {
        fn interface(&self, module: Symbol) -> Option<Arc<Interface>> {
            BuiltIn::get().interface(module)
        }
    }
    Arc::new(Shared)
}
