//! What was read from a project's own modules, in the disposable cache, so that a restart need not
//! parse them again.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use inhabit_types::{Interface, Symbol};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::cache::file_stamp;
use crate::index::Packed;
use crate::{Cache, Environment};

/// What was made of one source file.
#[derive(Serialize, Deserialize)]
pub struct StoredSibling {
    /// Each with whether it is a `SOURCE` import.
    pub imports: Vec<(Symbol, bool)>,
    /// A digest of the interfaces that those imports had.
    pub below: u64,
    /// The size of its source.
    pub bytes: usize,
    interface: Packed,
    is_partial: bool,
}

impl StoredSibling {
    pub fn new(
        imports: Vec<(Symbol, bool)>,
        below: u64,
        bytes: usize,
        interface: &Interface,
    ) -> Self {
        Self {
            imports,
            below,
            bytes,
            interface: Packed::new(interface),
            is_partial: interface.is_partial,
        }
    }

    pub fn into_interface(self) -> Option<Interface> {
        Some(Interface { is_partial: self.is_partial, ..self.interface.unpack()? })
    }
}

/// The same in every run of one build of Inhabit.
pub fn digest(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// Where the cache keeps the modules of one component.
pub struct SiblingCache {
    cache: Cache,
    folder: String,
    /// Of all else that their interfaces depend on, apart from their sources.
    surroundings: u64,
}

impl SiblingCache {
    pub fn new(cache: &Cache, environment: &Environment) -> Self {
        let component = &environment.component;
        let folder = digest((&component.kind, &component.name, &component.source_folders));
        // A package that is built in place keeps its id.
        let unit = |unit: &std::sync::Arc<crate::index::Unit>| {
            let exposed = unit.exposed_modules.first().and_then(|it| unit.interface_file(*it));
            (unit.id.clone(), exposed.map(|file| file_stamp(&file)))
        };
        let units: Vec<_> = environment.libraries.closure.iter().map(unit).collect();
        let program = std::env::current_exe().map(|it| file_stamp(&it)).unwrap_or_default();
        let settings =
            (environment.extensions(), environment.defines(), environment.package_versions());
        let compiler = (&environment.compiler().0, format!("{:?}", component.mixins));
        let surroundings = digest((units, program, settings, compiler));
        Self { cache: cache.clone(), folder: format!("sources/{folder:016x}"), surroundings }
    }

    /// The name of an entry, and its stamp. That goes by the text, since a checkout or an undo
    /// changes a file's time.
    fn entry(&self, (file, text): (&Path, &str), is_whole: bool) -> (String, String) {
        let name = format!("{}/{:016x}.index", self.folder, digest((file, is_whole)));
        (name, format!("{} {}", digest(text), self.surroundings))
    }

    /// With what its bodies tell, if it was read whole. Only that will do if it `needs_habits`.
    pub fn read<T: DeserializeOwned>(
        &self,
        source: (&Path, &str),
        needs_habits: bool,
    ) -> Option<(StoredSibling, Option<T>)> {
        let read = |is_whole| {
            let (name, stamp) = self.entry(source, is_whole);
            self.cache.read(&name, &stamp)
        };
        if needs_habits { read(true) } else { read(false).or_else(|| read(true)) }
    }

    pub fn write(
        &self,
        source: (&Path, &str),
        sibling: &StoredSibling,
        habits: Option<&impl Serialize>,
    ) {
        let (name, stamp) = self.entry(source, habits.is_some());
        self.cache.write(&name, &stamp, &(sibling, habits));
    }
}
