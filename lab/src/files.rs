//! The one way that files are written: whole or not at all, and never over an input.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

#[derive(Debug, thiserror::Error)]
pub enum WriteError {
    #[error("`{}` is a source of this program, and would be overwritten", .0.display())]
    IsInput(PathBuf),
    #[error("cannot write `{}`: {cause}", path.display())]
    Failed { path: PathBuf, cause: io::Error },
}

/// Writes what was made from some files.
#[derive(Default)]
pub struct Writer {
    inputs: Vec<PathBuf>,
    read_stdin: bool,
}

/// What a path leads to.
enum Target {
    /// An ordinary file, or the place for one. It is replaced, and the links to it stay links.
    File(PathBuf),
    /// A device, a pipe, or a file that the shell has opened, as in `/dev/fd/3`. It is added to.
    Stream(PathBuf),
    Stdout,
    Stderr,
}

impl Writer {
    pub fn sparing(inputs: impl IntoIterator<Item = PathBuf>, read_stdin: bool) -> Writer {
        Writer { inputs: inputs.into_iter().collect(), read_stdin }
    }

    /// Refuses now what can be seen to fail, so that no long work is done for nothing.
    pub fn check(&self, path: &Path) -> Result<(), WriteError> {
        self.target(path).map(drop)
    }

    pub fn write(&self, path: &Path, contents: &[u8]) -> Result<(), WriteError> {
        self.write_all(&[(path.into(), contents)])
    }

    /// For files named within a folder, which is made if need be.
    pub fn write_in(&self, folder: &Path, files: Vec<(String, String)>) -> Result<(), WriteError> {
        fs::create_dir_all(folder).map_err(failed(folder))?;
        let files: Vec<_> =
            files.into_iter().map(|(name, contents)| (folder.join(name), contents)).collect();
        self.write_all(&files)
    }

    /// Writes every file beside its place first, so that a refusal or a full disk leaves all the
    /// old ones.
    fn write_all(&self, files: &[(PathBuf, impl AsRef<[u8]>)]) -> Result<(), WriteError> {
        let targets: Vec<_> =
            files.iter().map(|(path, _)| self.target(path)).collect::<Result<_, _>>()?;
        let mut staged = Vec::new();
        for ((path, contents), target) in files.iter().zip(targets) {
            let contents = contents.as_ref();
            let written = match target {
                Target::File(place) => {
                    stage(&place, contents).map(|file| staged.push((file, place, path)))
                }
                Target::Stream(stream) => {
                    File::options().append(true).open(stream).and_then(|file| send(file, contents))
                }
                Target::Stdout => send(io::stdout(), contents),
                Target::Stderr => send(io::stderr(), contents),
            };
            written.map_err(failed(path))?;
        }
        for (file, place, path) in staged {
            file.persist(place).map_err(|error| failed(path)(error.error))?;
        }
        Ok(())
    }

    fn target(&self, path: &Path) -> Result<Target, WriteError> {
        if self.is_input(path) {
            return Err(WriteError::IsInput(path.into()));
        }
        let target = follow_links(path).map_err(failed(path))?;
        if let Target::File(place) = &target {
            require_writable(place).map_err(failed(path))?;
        }
        Ok(target)
    }

    fn is_input(&self, path: &Path) -> bool {
        // Opening a pipe would wait for its other end.
        let open = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
        let Some(output) = open(path) else { return false };
        let stdin = self.read_stdin.then(|| Handle::stdin().ok()).flatten();
        self.inputs.iter().filter_map(|input| open(input)).chain(stdin).any(|input| input == output)
    }
}

fn failed(path: &Path) -> impl FnOnce(io::Error) -> WriteError {
    |cause| WriteError::Failed { path: path.into(), cause }
}

/// Link by link, since the last may dangle, and one on the way may be a descriptor.
fn follow_links(path: &Path) -> io::Result<Target> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..=MAX_LINKS {
        let folder = path.parent().unwrap_or(&path);
        if let Some(descriptor) = as_descriptor(folder, &path) {
            return Ok(descriptor);
        }
        match fs::read_link(&path) {
            Ok(next) => path = folder.join(next),
            Err(_) if path.is_dir() => return Err(io::Error::other("it is a folder")),
            Err(_) if path.exists() && !path.is_file() => return Ok(Target::Stream(path)),
            Err(_) => return Ok(Target::File(path)),
        }
    }
    Err(io::Error::other("its symbolic links go round in a circle"))
}

fn as_descriptor(folder: &Path, path: &Path) -> Option<Target> {
    let folder = folder.canonicalize().ok()?;
    let is_ours = Path::new("/dev/fd").canonicalize().is_ok_and(|ours| ours == folder);
    let is_any_process_s = folder.starts_with("/proc") && folder.ends_with("fd");
    match path.file_name()?.to_str()? {
        // Opened again, these two would not move the position that the shell shares with them.
        "1" if is_ours => Some(Target::Stdout),
        "2" if is_ours => Some(Target::Stderr),
        _ if is_ours || is_any_process_s => Some(Target::Stream(path.into())),
        _ => None,
    }
}

/// Replacing a file asks only its folder for permission.
fn require_writable(place: &Path) -> io::Result<()> {
    match fs::metadata(place) {
        // The superuser could open it all the same.
        Ok(metadata) if metadata.permissions().readonly() => {
            Err(io::Error::other("it is read-only"))
        }
        Ok(_) => File::options().write(true).open(place).map(drop),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        Err(error) => Err(error),
    }
}

fn send(mut stream: impl Write, contents: &[u8]) -> io::Result<()> {
    stream.write_all(contents)?;
    stream.flush()
}

fn stage(place: &Path, contents: &[u8]) -> io::Result<NamedTempFile> {
    let create = |path: &Path| File::create_new(path);
    let mut file = tempfile::Builder::new().make_in(place.parent().unwrap_or(place), create)?;
    if let Ok(metadata) = fs::metadata(place) {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.as_file_mut().write_all(contents)?;
    file.as_file().sync_all()?;
    Ok(file)
}
