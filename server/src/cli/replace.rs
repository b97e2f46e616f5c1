//! Replaces a file so that it is never seen half written.

use std::fs;
use std::io::Write;
use std::path::Path;

use anyhow::ensure;

/// Keeps the file's mode, and a link to it stays a link. Refuses unless it still holds `expected`.
pub fn replace(path: &Path, expected: &[u8], new: &[u8]) -> anyhow::Result<()> {
    let target = path.canonicalize()?;
    let metadata = target.metadata()?;
    ensure!(!metadata.permissions().readonly(), "it is read-only");
    let folder = target.parent().unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new().prefix(".inhabit-").tempfile_in(folder)?;
    file.write_all(new)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, and for others it is theirs already.
        fchown(file.as_file(), Some(metadata.uid()), Some(metadata.gid())).ok();
    }
    file.as_file().set_permissions(metadata.permissions())?;
    file.as_file().sync_all()?;
    ensure!(fs::read(&target)? == expected, "it changed during the search");
    file.persist(&target)?;
    Ok(())
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    #[test]
    fn keeps_the_mode_and_the_link() {
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o751)).unwrap();
        symlink("file", &link).unwrap();

        replace(&link, b"old", b"new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&file).unwrap(), b"new");
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o751);
    }

    #[test]
    fn refuses_a_changed_or_read_only_file_and_leaves_nothing_behind() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("file");
        fs::write(&file, "theirs").unwrap();
        let error = replace(&file, b"old", b"new").unwrap_err();
        assert_eq!(error.to_string(), "it changed during the search");

        fs::set_permissions(&file, fs::Permissions::from_mode(0o444)).unwrap();
        assert_eq!(replace(&file, b"theirs", b"new").unwrap_err().to_string(), "it is read-only");
        assert_eq!(fs::read(&file).unwrap(), b"theirs");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
