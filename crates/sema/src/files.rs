//! Finds and parses every text of a script, each file once however often it is included.

use crate::codes;
use crate::limits::{MAX_INCLUDE_DEPTH, MAX_INCLUDED_BYTES, MAX_INCLUDES};
use crate::load::{Loader, Request, Source, Sources};
use cspcheck_syntax::ast::{Assertion, DeclId, DeclKind, ExprId, Tree};
use cspcheck_syntax::{Diagnostic, FileId, Parse, Span};
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

pub(crate) const ROOT_FILE: FileId = FileId::from_raw_unchecked(0);

#[derive(Default)]
pub(crate) struct Files {
    pub sources: Sources,
    pub trees: IndexVec<FileId, Tree>,
    /// The top level of each file.
    pub decls: FxHashMap<FileId, Vec<DeclId>>,
    /// The file that each `include` names, by the span of its path. There is no cycle.
    pub includes: FxHashMap<Span, FileId>,
    /// Some file is missing, so an unknown name may well be defined.
    pub incomplete: bool,
    pub overrides: Vec<(String, FileId, ExprId)>,
    pub assertions: Vec<(FileId, Assertion)>,
    pub expressions: Vec<(FileId, ExprId)>,
}

impl Files {
    pub fn read(
        root: Source,
        request: &Request,
        loader: &dyn Loader,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Files {
        let mut reader = Reader {
            files: Files::default(),
            loader,
            diagnostics,
            known: FxHashMap::default(),
            sizes: FxHashMap::default(),
            open: Vec::new(),
            refused: false,
        };
        reader.file(root);
        if reader.refused {
            reader.files.includes.clear();
        }
        reader.request(request);
        reader.files
    }
}

struct Reader<'a> {
    files: Files,
    loader: &'a dyn Loader,
    diagnostics: &'a mut Vec<Diagnostic>,
    /// By identity.
    known: FxHashMap<String, FileId>,
    /// Of the files that have been read to their end.
    sizes: FxHashMap<FileId, Expansion>,
    /// The paths of the includes being read, outermost first.
    open: Vec<Span>,
    /// A limit was exceeded, so nothing is to be spliced in.
    refused: bool,
}

/// What splicing in all of a file's includes would add.
#[derive(Clone, Copy, Default)]
struct Expansion {
    depth: usize,
    includes: usize,
    bytes: usize,
}

impl Reader<'_> {
    fn file(&mut self, source: Source) -> FileId {
        self.known.insert(source.identity.clone(), self.files.sources.next_idx());
        let (file, decls) = self.parse(source, cspcheck_syntax::parse_file);
        let mut size = Expansion::default();
        for (name, span) in includes(&self.files.trees[file], &decls) {
            let Some(included) = self.include(&name, span) else {
                self.files.incomplete = true;
                continue;
            };
            self.files.includes.insert(span, included);
            let inner = self.sizes[&included];
            size.depth = size.depth.max(inner.depth + 1);
            size.includes += inner.includes + 1;
            size.bytes += inner.bytes + self.files.sources[included].text.len();
            self.enforce_limits(size, span);
        }
        self.files.decls.insert(file, decls);
        self.sizes.insert(file, size);
        file
    }

    fn include(&mut self, name: &str, span: Span) -> Option<FileId> {
        let (depth, includes) = (self.open.len() + 1, self.files.sources.len());
        self.enforce_limits(Expansion { depth, includes, bytes: 0 }, span);
        if self.refused {
            return None;
        }
        let source = self.find(name, span)?;
        self.open.push(span);
        let file = match self.known.get(&source.identity) {
            None => Some(self.file(source)),
            Some(file) if self.sizes.contains_key(file) => Some(*file),
            Some(&file) => {
                self.report_cycle(file, span);
                None
            }
        };
        self.open.pop();
        file
    }

    /// FDR's manual looks beside the including file, and FDR itself beside the root.
    fn find(&mut self, name: &str, span: Span) -> Option<Source> {
        let from = |file: FileId| self.loader.include(&self.files.sources[file], name);
        let found = from(span.file).or_else(|reason| match span.file {
            ROOT_FILE => Err(reason),
            _ => from(ROOT_FILE).map_err(|_| reason),
        });
        let report = |reason| {
            let message = format!("cannot include `{name}`: {reason}");
            self.diagnostics.push(Diagnostic::error(codes::UNREADABLE_INCLUDE, span, message));
        };
        found.map_err(report).ok()
    }

    fn report_cycle(&mut self, file: FileId, last: Span) {
        let path = |file: FileId| self.files.sources[file].path.as_str();
        let first = self.open.iter().position(|span| span.file == file).unwrap_or(0);
        let cycle = &self.open[first..];
        let names: Vec<&str> = cycle.iter().map(|it| path(it.file)).chain([path(file)]).collect();
        let message = format!("the includes form a cycle: {}", names.join(" -> "));
        let mut error = Diagnostic::error(codes::INCLUDE_CYCLE, last, message);
        for step in cycle.windows(2) {
            error = error.with_related(step[0], format!("this includes {}", path(step[1].file)));
        }
        self.diagnostics.push(error);
    }

    fn enforce_limits(&mut self, size: Expansion, span: Span) {
        let message = if self.refused {
            return;
        } else if size.depth > MAX_INCLUDE_DEPTH {
            format!("includes are nested more deeply than the limit of {MAX_INCLUDE_DEPTH}")
        } else if size.includes > MAX_INCLUDES {
            format!("files are included more often than the limit of {MAX_INCLUDES} times")
        } else if size.bytes > MAX_INCLUDED_BYTES {
            let limit = MAX_INCLUDED_BYTES >> 20;
            format!("the included text is larger than the limit of {limit} MiB")
        } else {
            return;
        };
        let error = Diagnostic::error(codes::LIMIT_EXCEEDED, span, message);
        self.diagnostics.push(error.with_note("a file counts each time that it is included"));
        (self.refused, self.files.incomplete) = (true, true);
    }

    fn request(&mut self, request: &Request) {
        for (name, text) in &request.overrides {
            let source = argument(format!("<--set {name}>"), text);
            let (file, expr) = self.parse(source, cspcheck_syntax::parse_expression);
            self.files.overrides.push((name.clone(), file, expr));
        }
        for text in &request.assertions {
            let source = argument("<--assert>".into(), text);
            let assertion = self.parse(source, cspcheck_syntax::parse_assertion);
            self.files.assertions.push(assertion);
        }
        for text in &request.expressions {
            let source = argument("<expression>".into(), text);
            let expression = self.parse(source, cspcheck_syntax::parse_expression);
            self.files.expressions.push(expression);
        }
    }

    fn parse<T>(&mut self, source: Source, parser: fn(FileId, &str) -> Parse<T>) -> (FileId, T) {
        let Parse { tree, root, diagnostics } = parser(self.files.sources.next_idx(), &source.text);
        self.diagnostics.extend(diagnostics);
        self.files.sources.push(source);
        (self.files.trees.push(tree), root)
    }
}

fn argument(path: String, text: &str) -> Source {
    Source { identity: path.clone(), path, text: text.into(), library: false }
}

/// The includes among `decls` and within their modules and sections, in order.
fn includes(tree: &Tree, decls: &[DeclId]) -> Vec<(String, Span)> {
    let mut found = Vec::new();
    let mut stack: Vec<DeclId> = decls.iter().rev().copied().collect();
    while let Some(decl) = stack.pop() {
        match &tree[decl].kind {
            DeclKind::Include { path, path_span } => found.push((path.clone(), *path_span)),
            DeclKind::Module { private, exported, .. } => {
                stack.extend(private.iter().chain(exported).rev());
            }
            DeclKind::Timed { decls, .. } => stack.extend(decls.iter().rev()),
            _ => {}
        }
    }
    found
}
