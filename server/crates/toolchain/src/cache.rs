//! The disposable cache on disk. A damaged, stale or unwritable entry only costs a rebuild.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;
use std::{env, fs};

use serde::Serialize;
use serde::de::DeserializeOwned;

/// Raise it when what is stored changes its shape or its meaning.
const FORMAT: &str = "v8";
/// LZ4 cannot do better, so a larger stated size is damage.
const MAX_RATIO: usize = 256;

#[derive(Clone, Debug)]
pub struct Cache {
    folder: Option<PathBuf>,
}

impl Cache {
    /// `$INHABIT_CACHE`, or else `inhabit` in the user's cache folder.
    pub fn of_user() -> Self {
        let named = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let shared = || {
            named("XDG_CACHE_HOME")
                .or_else(|| named("LOCALAPPDATA"))
                .or_else(|| Some(env::home_dir()?.join(".cache")))
        };
        let root = named("INHABIT_CACHE").or_else(|| Some(shared()?.join("inhabit")));
        root.map_or_else(Self::none, |root| Self::at(&root))
    }

    pub fn at(root: &Path) -> Self {
        Self { folder: Some(root.join(format!("{}-{FORMAT}", env!("CARGO_PKG_VERSION")))) }
    }

    /// A cache that keeps nothing.
    pub fn none() -> Self {
        Self { folder: None }
    }

    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// Why nothing can be stored, if that is so.
    pub fn check_writable(&self) -> io::Result<()> {
        let folder = self.folder().ok_or_else(|| io::Error::other("there is no home folder"))?;
        fs::create_dir_all(folder)?;
        tempfile::tempfile_in(folder)?.write_all(b"probe")
    }

    /// What was stored under `entry` with the same `stamp`.
    pub(crate) fn read<T: DeserializeOwned>(&self, entry: &str, stamp: &str) -> Option<T> {
        let path = self.folder()?.join(entry);
        let Some((stored, value)) = decode::<(String, T)>(&fs::read(&path).ok()?) else {
            tracing::warn!("rebuilding the damaged cache entry {}", path.display());
            return None;
        };
        (stored == stamp).then_some(value)
    }

    pub(crate) fn write(&self, entry: &str, stamp: &str, value: &impl Serialize) {
        let Some(path) = self.folder().map(|folder| folder.join(entry)) else { return };
        let store = || -> io::Result<()> {
            let folder = path.parent().expect("an entry lies in the cache");
            fs::create_dir_all(folder)?;
            // Renaming is atomic, so that another server reads either all of it or none.
            let mut file = tempfile::NamedTempFile::new_in(folder)?;
            file.write_all(&encode(&(stamp, value)))?;
            file.persist(&path)?;
            Ok(())
        };
        if let Err(error) = store() {
            tracing::info!("cannot cache {}: {error}", path.display());
        }
    }
}

/// Changes when the file does.
pub fn file_stamp(path: &Path) -> String {
    let Ok(metadata) = fs::metadata(path) else { return String::new() };
    let modified = metadata.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
    format!("{} {}", metadata.len(), modified.unwrap_or_default().as_nanos())
}

/// A checksum, then the compressed value.
pub(crate) fn encode(value: &impl Serialize) -> Vec<u8> {
    let plain = postcard::to_stdvec(value).expect("plain data has an encoding");
    let packed = lz4_flex::compress_prepend_size(&plain);
    [&crc32fast::hash(&packed).to_le_bytes()[..], &packed].concat()
}

/// Reads a cache entry's bytes; `None` if they are damaged.
pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    let (checksum, packed) = bytes.split_first_chunk()?;
    let (size, block) = lz4_flex::block::uncompressed_size(packed).ok()?;
    if crc32fast::hash(packed) != u32::from_le_bytes(*checksum) || size / MAX_RATIO > block.len() {
        return None;
    }
    postcard::from_bytes(&lz4_flex::decompress(block, size).ok()?).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stale_and_damaged_entries_read_as_missing() {
        let root = tempfile::tempdir().unwrap();
        let cache = Cache::at(root.path());
        cache.write("a/b", "one", &"value");
        assert_eq!(cache.read::<String>("a/b", "one").as_deref(), Some("value"));
        assert_eq!(cache.read::<String>("a/b", "two"), None);

        let path = cache.folder().unwrap().join("a/b");
        let whole = fs::read(&path).unwrap();
        for index in 0..whole.len() {
            let mut flipped = whole.clone();
            flipped[index] ^= 1;
            for damaged in [&flipped[..], &whole[..index]] {
                fs::write(&path, damaged).unwrap();
                assert_eq!(cache.read::<String>("a/b", "one"), None);
            }
        }
    }

    #[test]
    fn a_cache_that_cannot_be_written_keeps_nothing() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let cache = Cache::at(file.path());
        cache.write("a", "", &1u8);
        assert_eq!(cache.read::<u8>("a", ""), None);
        assert!(cache.check_writable().is_err());
    }
}
