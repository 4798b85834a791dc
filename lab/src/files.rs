//! Writes files whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

#[derive(Debug, thiserror::Error)]
#[error("cannot write `{}`: {cause}", path.display())]
pub struct WriteError {
    path: PathBuf,
    cause: io::Error,
}

pub fn replace(path: &Path, contents: &[u8]) -> Result<(), WriteError> {
    replace_all(&[(path.into(), contents)])
}

/// Writes every file beside its place first, so that a full disk leaves all the old ones.
pub fn replace_all(files: &[(PathBuf, impl AsRef<[u8]>)]) -> Result<(), WriteError> {
    let blame = |path: &PathBuf, cause| WriteError { path: path.clone(), cause };
    let mut staged = Vec::new();
    for (path, contents) in files {
        staged.extend(stage(path, contents.as_ref()).map_err(|cause| blame(path, cause))?);
    }
    for (file, path) in staged {
        file.persist(&path).map_err(|error| blame(&path, error.error))?;
    }
    Ok(())
}

/// Like [`replace_all`], for files named within a folder, which is made if need be.
pub fn replace_in(folder: &Path, files: Vec<(String, String)>) -> Result<(), WriteError> {
    fs::create_dir_all(folder).map_err(|cause| WriteError { path: folder.into(), cause })?;
    let files: Vec<_> =
        files.into_iter().map(|(name, contents)| (folder.join(name), contents)).collect();
    replace_all(&files)
}

fn stage(path: &Path, contents: &[u8]) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    let existing = fs::metadata(path).ok();
    // A device or a pipe is written to, not replaced.
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fs::write(path, contents).and(Ok(None));
    }
    // A symbolic link stays one.
    let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let create = |path: &Path| fs::File::create_new(path);
    let mut file = tempfile::Builder::new().make_in(target.parent().unwrap_or(&target), create)?;
    if let Some(metadata) = existing {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.as_file_mut().write_all(contents)?;
    file.as_file().sync_all()?;
    Ok(Some((file, target)))
}
