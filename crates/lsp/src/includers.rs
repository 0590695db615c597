//! Which scripts may include a file. This is a quick guess from the lines of every script near by;
//! loading an includer is what confirms it.

use crate::locations::FileKey;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use walkdir::{DirEntry, WalkDir};

pub const EXTENSIONS: [&str; 4] = ["csp", "cspm", "fdr", "fdr2"];

/// The folder entries that one scan looks at, since a workspace can be a whole disk.
const MAX_ENTRIES: usize = 20_000;

#[derive(Default)]
pub struct Includers {
    on_disk: FxHashMap<FileKey, Scanned>,
    /// What the open buffers include, which overrides the disk.
    open: FxHashMap<FileKey, Vec<PathBuf>>,
}

struct Scanned {
    stamp: Option<(SystemTime, u64)>,
    includes: Vec<PathBuf>,
}

impl Includers {
    /// Looks through each folder to its depth, reading only the files that have changed.
    pub fn scan(&mut self, folders: &[(PathBuf, usize)]) {
        let mut previous = std::mem::take(&mut self.on_disk);
        let entries = folders.iter().flat_map(|(folder, depth)| {
            WalkDir::new(folder).max_depth(*depth).into_iter().filter_entry(is_worth_a_look)
        });
        for entry in entries.take(MAX_ENTRIES).flatten().filter(is_script) {
            let key = FileKey::new(entry.path());
            let metadata = key.path().metadata().ok().filter(|metadata| metadata.is_file());
            let Some(metadata) = metadata.filter(|_| !self.on_disk.contains_key(&key)) else {
                continue;
            };
            let stamp = metadata.modified().ok().map(|time| (time, metadata.len()));
            let scanned = previous.remove(&key).filter(|scanned| scanned.stamp == stamp);
            let scanned = scanned.unwrap_or_else(|| Scanned {
                stamp,
                includes: included_names(&read(key.path()).unwrap_or_default()),
            });
            self.on_disk.insert(key, scanned);
        }
    }

    pub fn set_buffer(&mut self, key: &FileKey, text: Option<&str>) {
        match text {
            Some(text) => self.open.insert(key.clone(), included_names(text)),
            None => self.open.remove(key),
        };
    }

    pub fn scripts_on_disk(&self) -> impl Iterator<Item = &FileKey> {
        self.on_disk.keys()
    }

    /// The scripts that include `file`, at any remove, and that nothing includes: nearest first.
    pub fn outermost(&self, file: &FileKey) -> Vec<FileKey> {
        let mut seen = FxHashSet::from_iter([file]);
        let (mut stack, mut outermost) = (vec![file], Vec::new());
        while let Some(inner) = stack.pop() {
            let direct: Vec<_> = self.direct(inner).collect();
            if direct.is_empty() && inner != file {
                outermost.push(inner.clone());
            }
            stack.extend(direct.into_iter().filter(|&outer| seen.insert(outer)));
        }
        outermost.sort_by_cached_key(|outer| {
            let shared = outer.path().iter().zip(file.path()).take_while(|(a, b)| a == b).count();
            (std::cmp::Reverse(shared), outer.clone())
        });
        outermost
    }

    fn direct<'a>(&'a self, file: &'a FileKey) -> impl Iterator<Item = &'a FileKey> {
        let closed = self.on_disk.iter().filter(|(key, _)| !self.open.contains_key(key));
        let scripts = closed.map(|(key, scanned)| (key, &scanned.includes)).chain(&self.open);
        scripts
            .filter(move |(script, names)| names.iter().any(|name| may_name(script, name, file)))
            .map(|(script, _)| script)
    }
}

/// The text of a script on disk, in any encoding that the command line accepts.
pub fn read(path: &Path) -> Option<String> {
    let small = path.metadata().ok()?.len() <= cspcheck_syntax::MAX_FILE_BYTES as u64;
    cspcheck_syntax::decode(&small.then(|| std::fs::read(path).ok())??).ok()
}

fn may_name(script: &FileKey, name: &Path, file: &FileKey) -> bool {
    if name.file_name() != file.path().file_name() {
        return false;
    }
    let beside = script.path().with_file_name(name);
    // What is not beside the script may be beside its root, or on an include path.
    let elsewhere = || {
        let plain = name.iter().skip_while(|part| *part == "." || *part == "..");
        !beside.exists() && file.path().ends_with(plain.collect::<PathBuf>())
    };
    FileKey::new(&beside) == *file || elsewhere()
}

fn included_names(text: &str) -> Vec<PathBuf> {
    let name = |line: &str| {
        let quoted = line.trim_start().strip_prefix("include")?.trim_start().strip_prefix('"')?;
        Some(quoted.split_once('"')?.0.replace('\\', "/").into())
    };
    text.split(['\n', '\r']).filter_map(name).collect()
}

fn is_worth_a_look(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    entry.depth() == 0 || !(name.starts_with('.') || name == "target" || name == "node_modules")
}

fn is_script(entry: &DirEntry) -> bool {
    let extension = entry.path().extension().unwrap_or_default();
    EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}
