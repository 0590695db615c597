//! The open buffers, and the scripts that are loaded to judge them.

use crate::checks::Verdict;
use crate::includers::Includers;
use crate::locations::{FileKey, offset, path_of, range_in};
use cspcheck_driver::{FileId, LoadOptions, Script, Span};
use cspcheck_syntax::LineIndex;
use gen_lsp_types::{Location, TextDocumentContentChangeEvent as Change, Uri};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// How many supposed includers are tried for a file before it is judged on its own.
const MAX_CANDIDATES: usize = 8;

#[derive(Default)]
pub struct Workspace {
    pub folders: Vec<PathBuf>,
    pub include_paths: Vec<PathBuf>,
    pub documents: BTreeMap<FileKey, Document>,
    pub includers: Includers,
    /// Between them, these hold every open document.
    pub roots: Vec<Root>,
    /// The buffers that have changed since the roots were loaded.
    edited: FxHashSet<FileKey>,
    /// Files on disk, or the settings, may have changed too.
    outdated: bool,
    loads: u64,
}

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub text: Arc<str>,
}

/// A script with its includes. It lasts, with its verdicts, for as long as no text in it changes.
pub struct Root {
    pub id: RootId,
    pub loaded: Loaded,
    /// By the position of the assertion.
    pub verdicts: BTreeMap<usize, Verdict>,
    /// Its assertions are to be checked in the background.
    pub wanted: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct RootId(u64);

#[derive(Clone)]
pub struct Loaded {
    pub script: Script,
    /// By file id, so the script's own comes first.
    pub keys: Vec<FileKey>,
}

impl Loaded {
    pub fn file(&self, key: &FileKey) -> Option<FileId> {
        self.keys.iter().position(|other| other == key).map(FileId::new)
    }

    pub fn key(&self, file: FileId) -> &FileKey {
        &self.keys[file.index()]
    }

    /// The positions of the assertions that stand in `file`, with their spans.
    pub fn assertions_in(&self, file: FileId) -> impl Iterator<Item = (usize, Span)> {
        let spans = self.script.assertions().map(|assertion| assertion.span);
        spans.enumerate().filter(move |(_, span)| span.file == file)
    }

    fn has_texts_of(&self, other: &Loaded) -> bool {
        let texts = self.script.sources().map(|source| source.text);
        self.keys == other.keys
            && texts.eq(other.script.sources().map(|source| source.text))
            && self.script.diagnostics() == other.script.diagnostics()
    }
}

impl Workspace {
    pub fn open(&mut self, uri: Uri, version: i32, text: String) {
        let key = FileKey::of_uri(&uri);
        self.includers.set_buffer(&key, Some(&text));
        self.documents.insert(key, Document { uri, version, text: text.into() });
        self.invalidate();
    }

    pub fn edit(&mut self, uri: &Uri, version: i32, changes: Vec<Change>) {
        let key = FileKey::of_uri(uri);
        let Some(document) = self.documents.get_mut(&key) else { return };
        let text = changes.into_iter().fold(document.text.to_string(), apply);
        self.includers.set_buffer(&key, Some(&text));
        (document.text, document.version) = (text.into(), version);
        self.edited.insert(key);
    }

    pub fn close(&mut self, uri: &Uri) {
        let key = FileKey::of_uri(uri);
        self.includers.set_buffer(&key, None);
        self.documents.remove(&key);
        self.invalidate();
    }

    /// Has the next refresh read the disk again.
    pub fn invalidate(&mut self) {
        self.outdated = true;
    }

    /// Brings the roots up to date. Gives the buffers that were edited, or `None` if there was
    /// nothing to do.
    pub fn refresh(&mut self) -> Option<FxHashSet<FileKey>> {
        let edited = std::mem::take(&mut self.edited);
        let outdated = std::mem::take(&mut self.outdated);
        if outdated {
            self.includers.scan(&self.folders_to_scan());
        } else if edited.is_empty() {
            return None;
        }
        let mut previous = std::mem::take(&mut self.roots);
        let mut documents: Vec<_> = self.documents.keys().map(|it| self.contexts(it)).collect();
        // An open script takes in its includes before any of those looks for a closed one.
        documents.sort_by_key(|(key, includers)| key.is_embedded() || !includers.is_empty());
        for (document, includers) in documents {
            if self.root_of(&document).is_some() {
                continue;
            }
            // A file with assertions of its own may be both a script and an include.
            let mut lines = self.documents[&document].text.lines();
            let asserts = !includers.is_empty() && lines.any(|line| line.starts_with("assert"));
            let alone = asserts.then_some((&document, false));
            let candidates = includers.iter().take(MAX_CANDIDATES).map(|includer| (includer, true));
            for (key, despite_errors) in
                alone.into_iter().chain(candidates).chain([(&document, true)])
            {
                let root = self.reload(key, &mut previous, &edited, outdated);
                let Loaded { script, keys } = &root.loaded;
                if keys.contains(&document) && (despite_errors || !script.has_errors()) {
                    self.roots.push(root);
                    break;
                }
                previous.push(root);
            }
        }
        Some(edited)
    }

    /// The scripts in whose context `document` might be judged, open ones first.
    fn contexts(&self, document: &FileKey) -> (FileKey, Vec<FileKey>) {
        let mut includers = self.includers.outermost(document);
        includers.sort_by_key(|includer| !self.documents.contains_key(includer));
        (document.clone(), includers)
    }

    fn reload(
        &mut self,
        key: &FileKey,
        previous: &mut Vec<Root>,
        edited: &FxHashSet<FileKey>,
        outdated: bool,
    ) -> Root {
        let position = previous.iter().position(|root| root.loaded.keys[0] == *key);
        let mut old = position.map(|position| previous.swap_remove(position));
        let touches_edit = |loaded: &Loaded| loaded.keys.iter().any(|key| edited.contains(key));
        if let Some(root) = old.take_if(|old| !outdated && !touches_edit(&old.loaded)) {
            return root;
        }
        let loaded = self.load(key, &[]);
        old.filter(|old| old.loaded.has_texts_of(&loaded)).unwrap_or_else(|| {
            self.loads += 1;
            let wanted = !touches_edit(&loaded);
            Root { id: RootId(self.loads), loaded, verdicts: BTreeMap::new(), wanted }
        })
    }

    /// Loads the script at `key`, with `drafts` in place of the buffers or files that they name.
    pub fn load(&self, key: &FileKey, drafts: &[(PathBuf, Arc<str>)]) -> Loaded {
        let buffers = self.documents.iter().map(|(key, it)| (key.path().into(), it.text.clone()));
        let mut options = LoadOptions::default();
        options.unsaved = buffers.chain(drafts.iter().cloned()).collect();
        options.include_dirs = self.include_dirs();
        // Includes are found beside the path as the user gave it, not beside a link's target.
        let given = self.documents.get(key).map(|document| path_of(&document.uri));
        let script = Script::load(given.as_deref().unwrap_or(key.path()), &options);
        let keys = script.sources().map(|it| FileKey::of_source(&script, it.id)).collect();
        Loaded { script, keys }
    }

    pub fn include_dirs(&self) -> Vec<PathBuf> {
        let current = [PathBuf::new()];
        let bases = if self.folders.is_empty() { &current[..] } else { &self.folders };
        let paths = self.include_paths.iter();
        let mut dirs: Vec<_> =
            paths.flat_map(|it| bases.iter().map(move |base| base.join(it))).collect();
        dirs.dedup();
        dirs
    }

    /// An includer is most often beside a file or just above it, so those come first.
    fn folders_to_scan(&self) -> Vec<(PathBuf, usize)> {
        let files = self.documents.keys().filter(|key| !key.is_embedded());
        let near = files.flat_map(|key| key.path().ancestors().skip(1).take(2));
        let mut near: Vec<(PathBuf, usize)> = near.map(|it| (Path::to_owned(it), 1)).collect();
        near.sort_by(|a, b| b.cmp(a));
        near.dedup();
        near.extend(self.folders.iter().map(|folder| (folder.clone(), usize::MAX)));
        near
    }

    /// The script that `key` is judged in, which is its own if it has one.
    pub fn root_of(&self, key: &FileKey) -> Option<(&Root, FileId)> {
        let holders = self.roots.iter().filter_map(|root| Some((root, root.loaded.file(key)?)));
        holders.min_by_key(|(_, file)| file.index() != 0)
    }

    pub fn root(&self, id: RootId) -> Option<&Root> {
        self.roots.iter().find(|root| root.id == id)
    }

    pub fn root_mut(&mut self, id: RootId) -> Option<&mut Root> {
        self.roots.iter_mut().find(|root| root.id == id)
    }

    /// As the client names the file, if it has it open.
    pub fn uri(&self, key: &FileKey) -> Uri {
        self.documents.get(key).map_or_else(|| key.uri(), |document| document.uri.clone())
    }

    pub fn location(&self, loaded: &Loaded, span: Span) -> Location {
        Location { uri: self.uri(loaded.key(span.file)), range: range_in(&loaded.script, span) }
    }
}

fn apply(mut text: String, change: Change) -> String {
    match change {
        Change::TextDocumentContentChangeWholeDocument(whole) => whole.text,
        Change::TextDocumentContentChangePartial(part) => {
            let lines = LineIndex::new(&text);
            let [a, b] = [part.range.start, part.range.end].map(|it| offset(&lines, it) as usize);
            text.replace_range(a.min(b)..a.max(b), &part.text);
            text
        }
    }
}
