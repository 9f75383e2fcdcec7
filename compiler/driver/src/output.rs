//! Writes the result: all of it or none, and never over an input.

use crate::failure::Failure;
use crate::leftovers::Leftover;
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

#[derive(PartialEq)]
pub enum Destination {
    Stdout,
    /// A device or a pipe, which must be written to and not replaced.
    Device(PathBuf),
    File(PathBuf),
}

impl Destination {
    /// `inputs` are canonical paths. What can be refused is refused here, before the work of compiling.
    pub fn new(path: &Path, option: &str, inputs: &[PathBuf]) -> Result<Destination, Failure> {
        if path == Path::new("-") {
            return Ok(Destination::Stdout);
        }
        let refuse = |why: &str| {
            Failure::Usage(format!("the output `{}` {why}; choose another with {option}", path.display()))
        };
        let Ok(existing) = fs::metadata(path) else {
            // A final slash names a folder, but `file_name` does not see it.
            let name = path.file_name().filter(|_| !path.as_os_str().as_encoded_bytes().ends_with(b"/"));
            return match (folder_of(path).canonicalize(), name) {
                (Ok(folder), Some(name)) if folder.is_dir() => Ok(Destination::File(folder.join(name))),
                _ => Err(refuse("is in a folder that does not exist")),
            };
        };
        let real = path.canonicalize().unwrap_or_else(|_| path.into());
        if existing.is_dir() {
            Err(refuse("is a folder"))
        } else if !existing.is_file() {
            Ok(Destination::Device(path.into()))
        } else if inputs.contains(&real) {
            Err(refuse("is one of the inputs"))
        } else {
            Ok(Destination::File(real))
        }
    }

    /// The canonical folder of a file that will stay.
    pub fn folder(&self) -> Option<&Path> {
        if let Destination::File(path) = self { path.parent() } else { None }
    }

    pub fn write(&self, bytes: &[u8], executable: bool) -> Result<(), Failure> {
        let (written, name) = match self {
            Destination::Stdout => (
                io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
                Path::new("standard output"),
            ),
            Destination::Device(path) => (fs::write(path, bytes), path.as_path()),
            Destination::File(path) => (replace(path, bytes, executable), path.as_path()),
        };
        match written {
            // A reader such as `head` has seen enough.
            Err(why) if why.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            _ => written.map_err(|why| Failure::Input(format!("cannot write to {}: {why}", name.display()))),
        }
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn replace(path: &Path, bytes: &[u8], executable: bool) -> io::Result<()> {
    let mode = if executable { 0o777 } else { 0o666 };
    let mut _leftover = None;
    let mut file = tempfile::Builder::new().prefix(".bareml").make_in(folder_of(path), |temporary| {
        _leftover = Some(Leftover::new(temporary));
        File::options().write(true).create_new(true).mode(mode).open(temporary)
    })?;
    file.as_file_mut().write_all(bytes)?;
    file.persist(path).map(drop).map_err(|failed| failed.error)
}
