//! Publishes the diagnostics and verdicts of every loaded script.

use crate::checks::{Status, Verdict};
use crate::client::Client;
use crate::locations::{FileKey, range_in};
use crate::workspace::{Loaded, Root, Workspace};
use cspcheck_driver::{self as driver, FileId, Severity, Span};
use cspcheck_sema::codes::UNUSED;
use gen_lsp_types::{
    Code, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, Message,
    PublishDiagnosticsNotification, PublishDiagnosticsParams, Uri,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// What the client was last sent for each file.
#[derive(Default)]
pub struct Published(BTreeMap<FileKey, (Uri, Vec<Diagnostic>)>);

impl Published {
    /// Sends what has changed. A file in `edited` is sent anyway, to answer its new version.
    pub fn update(&mut self, workspace: &Workspace, client: &Client, edited: &FxHashSet<FileKey>) {
        let send = |key: &FileKey, uri: Uri, diagnostics: Vec<Diagnostic>| {
            let version = workspace.documents.get(key).map(|document| document.version);
            let params = PublishDiagnosticsParams { uri, version, diagnostics };
            client.notify::<PublishDiagnosticsNotification>(params);
        };
        let mut previous = std::mem::take(&mut self.0);
        for (key, diagnostics) in collect(workspace) {
            let current = (workspace.uri(&key), diagnostics);
            let before = previous.remove(&key);
            if before.as_ref() != Some(&current) || edited.contains(&key) {
                if let Some((other, _)) = before.filter(|(uri, _)| *uri != current.0) {
                    send(&key, other, Vec::new());
                }
                send(&key, current.0.clone(), current.1.clone());
            }
            self.0.insert(key, current);
        }
        for (key, (uri, _)) in previous {
            send(&key, uri, Vec::new());
        }
    }
}

fn collect(workspace: &Workspace) -> BTreeMap<FileKey, Vec<Diagnostic>> {
    let open = workspace.documents.keys();
    let mut files: BTreeMap<_, Vec<_>> = open.map(|key| (key.clone(), Vec::new())).collect();
    let mut copies = FxHashMap::<_, usize>::default();
    let voters = unused_voters(workspace);
    for root in &workspace.roots {
        let loaded = &root.loaded;
        for (file, diagnostic) in of_root(workspace, root) {
            let key = loaded.key(file);
            let needed = if diagnostic.tags.is_some() { voters.get(key).copied() } else { Some(1) };
            let Message::String(message) = &diagnostic.message else { continue };
            let seen = copies.entry((key, diagnostic.range, message.clone())).or_default();
            *seen += 1;
            if needed == Some(*seen) {
                files.entry(key.clone()).or_default().push(diagnostic);
            }
        }
    }
    files
}

/// A name is unused only if every script that holds its file says so. For each open file, this is
/// the number of those scripts, provided that all of them are loaded.
fn unused_voters(workspace: &Workspace) -> FxHashMap<&FileKey, usize> {
    let is_loaded = |key: &FileKey| workspace.roots.iter().any(|root| root.loaded.keys[0] == *key);
    let holders = |key| workspace.roots.iter().filter(|it| it.loaded.file(key).is_some()).count();
    let open = workspace.documents.keys().filter(|key| !key.is_embedded());
    open.filter(|key| workspace.includers.outermost(key).iter().all(is_loaded))
        .map(|key| (key, holders(key)))
        .collect()
}

fn of_root(workspace: &Workspace, root: &Root) -> Vec<(FileId, Diagnostic)> {
    let loaded = &root.loaded;
    let script = &loaded.script;
    let is_open = |file| workspace.documents.contains_key(loaded.key(file));
    let prints = script.analysis().program.prints.iter().flat_map(|print| &print.errors);
    let mut found = Vec::new();
    for diagnostic in script.diagnostics().iter().chain(prints) {
        let start = Span { file: FileId::new(0), start: 0, end: 0 };
        let span = diagnostic.primary.as_ref().map_or(start, |label| label.span);
        if diagnostic.severity != Severity::Hint || is_open(span.file) {
            found.push((span.file, convert(workspace, loaded, span, diagnostic)));
        }
    }
    for (&position, verdict) in &root.verdicts {
        let span = script.assertion(position).span;
        if verdict.status != Status::Pass || is_open(span.file) {
            found.push((span.file, of_verdict(workspace, loaded, span, verdict)));
        }
    }
    found
}

fn convert(
    workspace: &Workspace,
    loaded: &Loaded,
    span: Span,
    diagnostic: &driver::Diagnostic,
) -> Diagnostic {
    let severity = match diagnostic.severity {
        Severity::Error => DiagnosticSeverity::Error,
        Severity::Warning => DiagnosticSeverity::Warning,
        Severity::Hint => DiagnosticSeverity::Hint,
    };
    let related = diagnostic.related.iter().map(|label| (label.span, label.message.clone()));
    Diagnostic {
        tags: (diagnostic.code == UNUSED).then(|| vec![DiagnosticTag::Unnecessary]),
        related_information: related_places(workspace, loaded, related),
        ..plain(loaded, span, severity, diagnostic.code.0, full_message(diagnostic))
    }
}

/// The message, the primary label and the notes, a line each.
pub fn full_message(diagnostic: &driver::Diagnostic) -> String {
    let label = diagnostic.primary.iter().map(|label| &label.message);
    let lines = [&diagnostic.message].into_iter().chain(label).chain(&diagnostic.notes);
    lines.filter(|line| !line.is_empty()).map(String::as_str).collect::<Vec<_>>().join("\n")
}

fn of_verdict(workspace: &Workspace, loaded: &Loaded, span: Span, verdict: &Verdict) -> Diagnostic {
    let keyword = Span { end: span.end.min(span.start + "assert".len() as u32), ..span };
    let (span, severity) = match verdict.status {
        Status::Pass => (keyword, DiagnosticSeverity::Hint),
        Status::Unknown => (keyword, DiagnosticSeverity::Information),
        Status::Fail | Status::Error => (span, DiagnosticSeverity::Error),
    };
    let places = verdict.places.iter().filter(|place| place.file < loaded.keys.len());
    let related = places.map(|place| (place.span(), place.message.clone()));
    Diagnostic {
        related_information: related_places(workspace, loaded, related),
        ..plain(loaded, span, severity, verdict.status.name(), verdict.message())
    }
}

fn plain(
    loaded: &Loaded,
    span: Span,
    severity: DiagnosticSeverity,
    code: &str,
    message: String,
) -> Diagnostic {
    Diagnostic {
        range: range_in(&loaded.script, span),
        severity: Some(severity),
        code: Some(Code::String(code.into())),
        source: Some("cspcheck".into()),
        message: Message::String(message),
        ..Diagnostic::default()
    }
}

fn related_places(
    workspace: &Workspace,
    loaded: &Loaded,
    places: impl Iterator<Item = (Span, String)>,
) -> Option<Vec<DiagnosticRelatedInformation>> {
    let related = |(span, message)| DiagnosticRelatedInformation {
        location: workspace.location(loaded, span),
        message,
    };
    Some(places.map(related).collect::<Vec<_>>()).filter(|related| !related.is_empty())
}
