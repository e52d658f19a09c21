//! Changing a file so that it is never seen half written, and no one else's edit is lost.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::read_text;

/// A checked change to one file. A fix checks all of its files before it writes any.
pub(crate) struct Rewrite {
    path: PathBuf,
    bytes: Vec<u8>,
}

impl Rewrite {
    /// Refuses unless the file still holds `before`. `after` keeps the file's encoding.
    pub(crate) fn prepare(path: &Path, before: &str, after: &str) -> Result<Self, String> {
        let (text, encoding) = read_text(path)?;
        if text != before {
            return Err("it differs from the text that was scanned; scan it again".to_owned());
        }
        if path.metadata().is_ok_and(|metadata| metadata.permissions().readonly()) {
            return Err("it is read-only".to_owned());
        }
        Ok(Rewrite { path: path.to_owned(), bytes: encoding.encode(after) })
    }

    pub(crate) fn commit(self) -> io::Result<()> {
        write_atomically(&self.path, &self.bytes)
    }
}

/// Replaces or creates a file in one step. It keeps its mode, and a link to it stays a link.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let old = path.metadata().ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe must not be replaced.
        return fs::write(path, bytes);
    }
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.tempfile_in(path.parent().unwrap_or(&path))?;
    if let Some(old) = old {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only the superuser may give a file away, and only then would it matter.
            let _ = fchown(file.as_file(), Some(old.uid()), Some(old.gid()));
        }
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(bytes)?;
    file.persist(path)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_changed_since_it_was_read_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("A.java");
        fs::write(&path, "edited").unwrap();
        let refusal = Rewrite::prepare(&path, "scanned", "fixed").err().unwrap();
        assert!(refusal.contains("scan it again"));
        Rewrite::prepare(&path, "edited", "fixed").unwrap().commit().unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "fixed");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn the_mode_and_a_link_are_kept() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("A.java"), folder.path().join("B.java"));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o750)).unwrap();
        symlink(&file, &link).unwrap();
        write_atomically(&link, b"new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&file).unwrap(), b"new");
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o750);
    }
}
