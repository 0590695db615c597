//! The symbols of a document, and of the whole workspace.

use super::Cursor;
use crate::locations::{FileKey, range};
use crate::workspace::Workspace;
use crate::{includers, library};
use cspcheck_driver::FileId;
use cspcheck_sema::index::{BindingId, BindingKind, Index};
use cspcheck_sema::{Loader, Request, Source, analyse};
use cspcheck_syntax::LineIndex;
use gen_lsp_types::{
    BaseSymbolInformation, DocumentSymbol, Location, Range, SymbolInformation, SymbolKind, Uri,
};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant, SystemTime};

const MAX_RESULTS: usize = 500;

/// How long one search may spend reading closed files. The next search goes on from there.
const READING_TIME: Duration = Duration::from_secs(1);

/// One declaration of a file.
pub struct Entry {
    pub name: String,
    pub container: Option<String>,
    kind: SymbolKind,
    range: Range,
}

/// The declarations of closed files, with the time at which each file was written.
#[derive(Default)]
pub struct Outlines(FxHashMap<FileKey, (Option<SystemTime>, Vec<Entry>)>);

pub fn symbol_list(file: &Cursor) -> Vec<SymbolInformation> {
    let uri = file.workspace.uri(file.key());
    let entries = entries(file.index(), file.file, file.script().lines(file.file));
    entries.iter().map(|entry| entry.information(uri.clone())).collect()
}

pub fn symbol_tree(file: &Cursor) -> Vec<DocumentSymbol> {
    let index = file.index();
    let mut children = FxHashMap::<Option<BindingId>, Vec<DocumentSymbol>>::default();
    // A container comes before its members, so they are all known when it is reached.
    for id in index.outline(file.file).into_iter().rev() {
        let binding = &index.bindings[id];
        let Some(kind) = kind(binding.kind) else { continue };
        let mut symbol = symbol(binding.name.clone(), kind, file.range(binding.extent));
        symbol.selection_range = file.range(binding.span);
        symbol.detail = file.type_of(binding);
        symbol.children = children.remove(&Some(id)).map(in_order);
        let container = binding.container.filter(|&it| index.bindings[it].span.file == file.file);
        children.entry(container).or_default().push(symbol);
    }
    let mut top = children.remove(&None).unwrap_or_default();
    let assertions = file.script().assertions().filter(|it| it.span.file == file.file);
    top.extend(assertions.map(|assertion| {
        symbol(
            format!("assert {}", assertion.text),
            SymbolKind::Boolean,
            file.range(assertion.span),
        )
    }));
    in_order(top)
}

impl Outlines {
    /// The symbols whose names hold the letters of `query` in order, best first.
    pub fn search(&mut self, workspace: &Workspace, query: &str) -> Vec<SymbolInformation> {
        let loaded: BTreeSet<_> = workspace.roots.iter().flat_map(|it| &it.loaded.keys).collect();
        self.read(workspace, &loaded);
        let of_loaded = |&key| {
            let (root, file) = workspace.root_of(key)?;
            let script = &root.loaded.script;
            Some((key, entries(&script.analysis().index, file, script.lines(file))))
        };
        let open: Vec<_> =
            loaded.iter().filter(|it| !it.is_embedded()).filter_map(of_loaded).collect();
        let keys = cspcheck_stdlib::FILES.iter().map(|it| library::folder().join(it.path()));
        let keys: Vec<_> = keys.map(|path| FileKey::new(&path)).collect();
        let files = (open.iter().map(|(key, entries)| (*key, entries)))
            .chain(self.0.iter().map(|(key, (_, entries))| (key, entries)))
            .chain(keys.iter().zip(library_outlines()));
        let query = query.to_lowercase();
        let mut found: Vec<_> = files
            .flat_map(|(key, entries)| entries.iter().map(move |entry| (key, entry)))
            .filter_map(|(key, entry)| Some((closeness(&entry.name, &query)?, key, entry)))
            .collect();
        found.sort_by_key(|&(closeness, key, _)| (closeness, !loaded.contains(key), key));
        found.truncate(MAX_RESULTS);
        found.iter().map(|(_, key, entry)| entry.information(workspace.uri(key))).collect()
    }

    fn read(&mut self, workspace: &Workspace, loaded: &BTreeSet<&FileKey>) {
        let started = Instant::now();
        let mut previous = std::mem::take(&mut self.0);
        let inside = |key: &FileKey| {
            let mut folders = workspace.folders.iter().map(|folder| FileKey::new(folder));
            workspace.folders.is_empty() || folders.any(|it| key.path().starts_with(it.path()))
        };
        let closed = workspace.includers.scripts_on_disk().filter(|key| !loaded.contains(key));
        for key in closed.filter(|key| inside(key) && !key.is_embedded()) {
            let written = key.path().metadata().and_then(|metadata| metadata.modified()).ok();
            let outline = previous.remove(key).filter(|(time, _)| *time == written).or_else(|| {
                let text = (started.elapsed() < READING_TIME).then(|| includers::read(key.path()));
                Some((written, outline_alone(text??.into())))
            });
            self.0.extend(outline.map(|outline| (key.clone(), outline)));
        }
    }
}

/// Parallel to the library's files.
pub fn library_outlines() -> &'static [Vec<Entry>] {
    static OUTLINES: LazyLock<Vec<Vec<Entry>>> = LazyLock::new(|| {
        cspcheck_stdlib::FILES.iter().map(|file| outline_alone(file.text.into())).collect()
    });
    &OUTLINES
}

/// What a text declares does not depend on its includes, so they are not read.
fn outline_alone(text: Arc<str>) -> Vec<Entry> {
    struct NoFiles;
    impl Loader for NoFiles {
        fn include(&self, _: &Source, _: &str) -> Result<Source, String> {
            Err(String::new())
        }
    }
    let lines = LineIndex::new(&text);
    let source = Source { path: String::new(), identity: String::new(), text, library: false };
    entries(&analyse(source, &Request::default(), &NoFiles).index, FileId::new(0), &lines)
}

fn entries(index: &Index, file: FileId, lines: &LineIndex) -> Vec<Entry> {
    let entry = |id: BindingId| {
        let binding = &index.bindings[id];
        let modules = std::iter::successors(binding.container, |&it| index.bindings[it].container);
        let module = modules.map(|it| &index.bindings[it]).find(|it| it.namespace().is_some());
        Some(Entry {
            name: binding.name.clone(),
            container: module.map(|module| module.name.clone()),
            kind: kind(binding.kind)?,
            range: range(lines, binding.span),
        })
    };
    index.outline(file).into_iter().filter_map(entry).collect()
}

impl Entry {
    #[expect(deprecated, reason = "the field has no default")]
    fn information(&self, uri: Uri) -> SymbolInformation {
        SymbolInformation {
            deprecated: None,
            location: Location { uri, range: self.range },
            base_symbol_information: BaseSymbolInformation {
                name: self.name.clone(),
                kind: self.kind,
                tags: None,
                container_name: self.container.clone(),
            },
        }
    }
}

/// Lower is better: the name itself, its start, a part of it, or its letters in order.
fn closeness(name: &str, query: &str) -> Option<usize> {
    let name = name.to_lowercase();
    let mut letters = name.chars();
    let scattered = query.chars().all(|wanted| letters.any(|letter| letter == wanted));
    [name == query, name.starts_with(query), name.contains(query), scattered]
        .iter()
        .position(|&it| it)
}

fn kind(kind: BindingKind) -> Option<SymbolKind> {
    Some(match kind {
        BindingKind::Value | BindingKind::Broken => SymbolKind::Constant,
        BindingKind::Function => SymbolKind::Function,
        BindingKind::Channel => SymbolKind::Event,
        BindingKind::Datatype | BindingKind::Subtype | BindingKind::Nametype => SymbolKind::Enum,
        BindingKind::Constructor => SymbolKind::EnumMember,
        BindingKind::Module(_) | BindingKind::Instance(_) => SymbolKind::Module,
        BindingKind::Variable | BindingKind::Builtin(_) => return None,
    })
}

#[expect(deprecated, reason = "the field has no default")]
fn symbol(name: String, kind: SymbolKind, range: Range) -> DocumentSymbol {
    let (detail, tags, deprecated, children) = (None, None, None, None);
    DocumentSymbol { name, detail, kind, tags, deprecated, range, selection_range: range, children }
}

fn in_order(mut symbols: Vec<DocumentSymbol>) -> Vec<DocumentSymbol> {
    symbols.sort_by_key(|symbol| symbol.selection_range);
    symbols
}
