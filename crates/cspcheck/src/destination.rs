//! A file that results go to. It is tried before any long work, and replaced only when complete.

use std::fmt;
use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

pub struct Destination {
    /// As the user gave it.
    path: PathBuf,
}

pub struct Unwritable {
    path: PathBuf,
    error: io::Error,
}

impl Destination {
    /// Leaves nothing behind. `scripts` are the files being read, which must not be overwritten.
    pub fn new(path: &Path, scripts: &[PathBuf]) -> Result<Destination, Unwritable> {
        let destination = Destination { path: path.to_owned() };
        destination.try_out(scripts).map_err(|error| destination.unwritable(error))?;
        Ok(destination)
    }

    pub fn write(
        &self,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Unwritable> {
        let fill = |file: &fs::File| {
            let mut buffered = BufWriter::new(file);
            contents(&mut buffered)?;
            buffered.flush()
        };
        let written = if self.is_stream() {
            OpenOptions::new().write(true).open(&self.path).and_then(|stream| fill(&stream))
        } else {
            self.draft().and_then(|draft| {
                fill(draft.as_file())?;
                draft.as_file().sync_all()?;
                draft.persist(self.target()).map(drop).map_err(|failure| failure.error)
            })
        };
        written.map_err(|error| self.unwritable(error))
    }

    fn try_out(&self, scripts: &[PathBuf]) -> io::Result<()> {
        let target = self.target();
        if target.is_dir() || self.path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::Error::other("it is a folder"));
        }
        if self.is_stream() {
            return Ok(());
        }
        if target.exists() {
            // `--html a.csp b.csp` is a slip that would otherwise cost a script.
            let is_read = |script: &PathBuf| script.canonicalize().is_ok_and(|it| it == target);
            let extension = target.extension().unwrap_or_default();
            if extension == "csp" || extension == "cspm" || scripts.iter().any(is_read) {
                return Err(io::Error::other("it is a script"));
            }
            OpenOptions::new().write(true).open(&target)?;
        }
        self.draft().map(drop)
    }

    /// An empty file beside the target, with the permissions that the target has or would get.
    fn draft(&self) -> io::Result<NamedTempFile> {
        let target = self.target();
        let folder = target.parent().filter(|folder| *folder != "").unwrap_or(".".as_ref());
        let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
        let draft = tempfile::Builder::new().prefix(".cspcheck").make_in(folder, create)?;
        match fs::metadata(&target) {
            Ok(earlier) => draft.as_file().set_permissions(earlier.permissions())?,
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => return Err(error),
        }
        Ok(draft)
    }

    /// A link stays a link.
    fn target(&self) -> PathBuf {
        self.path.canonicalize().unwrap_or_else(|_| self.path.clone())
    }

    /// A pipe or a device must be written to, not replaced.
    fn is_stream(&self) -> bool {
        fs::metadata(&self.path).is_ok_and(|found| !found.is_file() && !found.is_dir())
    }

    fn unwritable(&self, error: io::Error) -> Unwritable {
        Unwritable { path: self.path.clone(), error }
    }
}

impl fmt::Display for Unwritable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot write `{}`: ", self.path.display())?;
        match self.error.kind() {
            io::ErrorKind::NotFound => f.write_str("its folder does not exist"),
            _ => self.error.fmt(f),
        }
    }
}
