//! Finds and reads source files, on disk and in the embedded library.

use crate::LoadOptions;
use cspcheck_sema::{Loader, Source};
use cspcheck_syntax::{DecodeError, MAX_FILE_BYTES, decode};
use rustc_hash::FxHashMap;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

const LIBRARY_FOLDER: &str = "std/";

/// Reads each include once, so that every run of a sweep sees the same text.
pub(crate) struct FileLoader {
    script_folder: PathBuf,
    include_dirs: Vec<PathBuf>,
    /// By identity.
    unsaved: FxHashMap<PathBuf, Arc<str>>,
    /// By the path of the including file, and the name as written.
    found: Mutex<FxHashMap<(String, String), Source>>,
}

impl Loader for FileLoader {
    fn include(&self, from: &Source, name: &str) -> Result<Source, String> {
        let mut found = self.found.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (from.path.clone(), name.to_owned());
        if let Some(source) = found.get(&key) {
            return Ok(source.clone());
        }
        let source = self.search(from, &name.replace('\\', "/"))?;
        found.insert(key, source.clone());
        Ok(source)
    }
}

impl FileLoader {
    pub(crate) fn new(script: &Path, options: &LoadOptions) -> Self {
        let unsaved = options.unsaved.iter().map(|(path, text)| (identity(path), text.clone()));
        FileLoader {
            script_folder: folder_of(script),
            include_dirs: options.include_dirs.clone(),
            unsaved: unsaved.collect(),
            found: Mutex::default(),
        }
    }

    /// FDR's manual looks beside the including file, and its front end beside the script.
    fn search(&self, from: &Source, name: &str) -> Result<Source, String> {
        let embedded = from.is_embedded();
        let name = match name.trim_start_matches("./") {
            sibling if embedded && !sibling.contains('/') => format!("{LIBRARY_FOLDER}{sibling}"),
            name if name.starts_with(LIBRARY_FOLDER) => name.to_owned(),
            _ => name.to_owned(),
        };
        let in_library = name.starts_with(LIBRARY_FOLDER);
        let library = in_library || (from.library && !name.contains('/'));

        let mut near = Vec::from_iter((!embedded).then(|| folder_of(Path::new(&from.path))));
        near.push(self.script_folder.clone());
        near.dedup();
        let on_disk = |folders: &[PathBuf]| {
            let mut paths = folders.iter().map(|folder| folder.join(&name));
            paths.find_map(|path| {
                let text = self.read(&path)?;
                Some(text.map(|text| Source { library, ..source_at(&path, &text) }))
            })
        };
        let built_in = || {
            let file = cspcheck_stdlib::find(&name).filter(|file| file.path() == name)?;
            let (path, text) = (file.path(), file.text.into());
            let identity = format!("{}{path}", Source::EMBEDDED);
            Some(Ok(Source { identity, path, text, library }))
        };
        let found = on_disk(&near).or_else(built_in).or_else(|| on_disk(&self.include_dirs));
        found.unwrap_or_else(|| Err(self.not_found(&name, &near)))
    }

    /// `None` if there is no such file.
    fn read(&self, path: &Path) -> Option<Result<String, String>> {
        if let Some(text) = self.unsaved.get(&identity(path)) {
            return Some(Ok(text.to_string()));
        }
        path.symlink_metadata().ok()?;
        // Reading one of these could wait for ever.
        let special = path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir());
        Some(if special {
            Err("it is a pipe or a device, not a file".into())
        } else {
            read_file(path)
        })
    }

    fn not_found(&self, name: &str, near: &[PathBuf]) -> String {
        if name.starts_with(LIBRARY_FOLDER) {
            return "the library has no such file; `cspcheck std` lists what it has".to_owned();
        }
        if Path::new(name).is_absolute() {
            return describe(&io::ErrorKind::NotFound.into());
        }
        let folders = near.iter().chain(&self.include_dirs).map(|folder| {
            if folder.as_os_str().is_empty() {
                "the current folder".to_owned()
            } else {
                format!("`{}`", folder.display())
            }
        });
        let folders = folders.collect::<Vec<_>>().join(" or ");
        let hint = match cspcheck_stdlib::find(name) {
            Some(file) => format!("the library's is \"{}\"", file.path()),
            None => "`-I DIR` adds a place to look".to_owned(),
        };
        format!("there is no such file in {folders}; {hint}")
    }
}

pub(crate) fn source_at(path: &Path, text: &str) -> Source {
    Source {
        path: path.display().to_string(),
        identity: identity(path).display().to_string(),
        text: text.into(),
        library: false,
    }
}

/// Equal for any two paths to one file, even to one that has not been saved yet.
#[doc(hidden)]
pub fn identity(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let resolved = path.ancestors().find_map(|existing| {
        let mut resolved = fs::canonicalize(existing).ok()?;
        resolved.extend(path.strip_prefix(existing).ok()?);
        Some(resolved)
    });
    resolved.unwrap_or(path)
}

/// The error is a clause that follows "cannot read FILE: ".
pub(crate) fn read_file(path: &Path) -> Result<String, String> {
    let metadata = fs::metadata(path).map_err(|error| describe(&error))?;
    if metadata.is_dir() {
        return Err(describe(&io::ErrorKind::IsADirectory.into()));
    }
    if metadata.len() > MAX_FILE_BYTES as u64 {
        return Err(DecodeError::TooLarge.to_string());
    }
    read_text(fs::File::open(path).map_err(|error| describe(&error))?)
}

/// Stops one byte past the limit, since a pipe or a device may never end.
pub(crate) fn read_text(reader: impl Read) -> Result<String, String> {
    let mut bytes = Vec::new();
    let mut reader = reader.take(MAX_FILE_BYTES as u64 + 1);
    reader.read_to_end(&mut bytes).map_err(|error| describe(&error))?;
    decode(&bytes).map_err(|error| error.to_string())
}

fn describe(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        io::ErrorKind::IsADirectory => "it is a folder, not a file".to_owned(),
        io::ErrorKind::PermissionDenied => "you have no permission to read it".to_owned(),
        _ => error.to_string(),
    }
}

fn folder_of(file: &Path) -> PathBuf {
    file.parent().map(Path::to_owned).unwrap_or_default()
}
