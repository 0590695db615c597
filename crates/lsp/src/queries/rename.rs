//! Renaming. The renamed scripts are loaded first, to see that every name keeps its meaning.

use super::Cursor;
use super::references::Usage;
use crate::client::{Answer, Refusal};
use crate::locations::{FileKey, text_of};
use crate::workspace::Loaded;
use cspcheck_sema::index::{BindingKind, Reference, Target};
use gen_lsp_types::{Range, TextEdit, WorkspaceEdit};
use lsp_server::ErrorCode;
use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::Arc;

pub fn prepare_rename(cursor: &Cursor) -> Answer<Range> {
    Ok(cursor.range(renamable(cursor)?.span))
}

pub fn rename(cursor: &Cursor, new: &str) -> Answer<WorkspaceEdit> {
    let reference = renamable(cursor)?;
    if !cspcheck_syntax::is_identifier(new) {
        return Err(Refusal(ErrorCode::InvalidParams, format!("`{new}` is not a CSPm name")));
    }
    let old = text_of(cursor.script(), reference.span);
    let usage = Usage::of(cursor, reference);
    if usage.sites.keys().any(|(key, _)| key.is_embedded()) {
        return Err(refusal(format!("`{old}` cannot be renamed, because the library uses it")));
    }
    let drafts = drafts(&usage, old, new);
    for before in &usage.scripts {
        let after = cursor.workspace.load(&before.keys[0], &drafts);
        if !keeps_meaning(before, &after, new) {
            let path = before.script.path();
            return Err(refusal(format!("`{new}` would clash with another name in {path}")));
        }
    }
    let mut changes = HashMap::<_, Vec<_>>::new();
    for ((key, _), site) in &usage.sites {
        let edit = TextEdit { range: site.range, new_text: new.into() };
        changes.entry(cursor.workspace.uri(key)).or_default().push(edit);
    }
    Ok(WorkspaceEdit { changes: Some(changes), ..WorkspaceEdit::default() })
}

fn renamable<'a>(cursor: &Cursor<'a>) -> Answer<&'a Reference> {
    let reference = cursor.reference().ok_or_else(|| refusal("there is no name here".into()))?;
    let binding = match reference.target {
        Target::Binding(binding) => Some(&cursor.index().bindings[binding]),
        Target::Builtin(_) => None,
    };
    let reason = match binding.filter(|it| !matches!(it.kind, BindingKind::Builtin(_))) {
        None => "it is built in",
        Some(it) if cursor.root.loaded.key(it.span.file).is_embedded() => "it is in the library",
        Some(_) => return Ok(reference),
    };
    let name = text_of(cursor.script(), reference.span);
    Err(refusal(format!("`{name}` cannot be renamed, because {reason}")))
}

/// The text of each file after the renaming.
fn drafts(usage: &Usage, old: &str, new: &str) -> Vec<(PathBuf, Arc<str>)> {
    let mut files = BTreeMap::<&FileKey, Vec<usize>>::new();
    for (key, start) in usage.sites.keys() {
        files.entry(key).or_default().push(*start as usize);
    }
    let draft = |(key, starts): (&FileKey, Vec<usize>)| {
        let mut holders = usage.scripts.iter();
        let text = holders.find_map(|it| Some(it.script.source(it.file(key)?).text))?;
        let ends = [0].into_iter().chain(starts.iter().map(|start| start + old.len()));
        let gaps = ends.zip(starts.iter().copied().chain([text.len()]));
        let gaps: Option<Vec<&str>> = gaps.map(|(from, to)| text.get(from..to)).collect();
        Some((key.path().to_owned(), gaps?.join(new).into()))
    };
    files.into_iter().filter_map(draft).collect()
}

/// Bindings are numbered in the order of the text, so the same structure has the same numbers.
fn keeps_meaning(before: &Loaded, after: &Loaded, new: &str) -> bool {
    let errors = |it: &Loaded| it.script.diagnostics().iter().filter(|it| it.is_error()).count();
    let meanings = |loaded: &Loaded| -> Vec<_> {
        loaded.script.analysis().index.references.iter().map(|it| (it.target, it.role)).collect()
    };
    let mends = before.script.analysis().index.unresolved.iter().any(|it| it.name == new);
    errors(after) <= errors(before) && (mends || meanings(before) == meanings(after))
}

fn refusal(reason: String) -> Refusal {
    Refusal(ErrorCode::RequestFailed, reason)
}
