//! The paths of included files.

use std::path::{Component, Path, PathBuf};

/// More parts than this take a symbolic link that leads back, and the system follows only so many.
const MAX_PARTS: usize = 32;

/// The same for every path that reaches one file.
pub fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// `a/../b` as `b`. That is another place if `a` is a symbolic link.
pub fn without_detours(path: &Path) -> PathBuf {
    let mut direct = PathBuf::new();
    for part in path.components() {
        let in_named_folder = matches!(direct.components().next_back(), Some(Component::Normal(_)));
        if part == Component::ParentDir && in_named_folder {
            direct.pop();
        } else {
            direct.push(part);
        }
    }
    direct
}

/// A path to the same file in the same folder, which does not grow along a chain of includes.
pub fn shortened(path: &Path) -> PathBuf {
    let real_folder = |file: &Path| Path::new(".").join(folder_of(file)).canonicalize().ok();
    let (Some(folder), Some(name)) = (real_folder(path), path.file_name()) else {
        return path.into();
    };
    let direct = without_detours(path);
    if direct.components().count() <= MAX_PARTS && real_folder(&direct).as_ref() == Some(&folder) {
        direct
    } else {
        folder.join(name)
    }
}
