//! Completion of names, keywords and the library's files. The client narrows the list down.

use super::{Cursor, builtins, markdown, trailing_path};
use crate::workspace::Root;
use cspcheck_driver::Span;
use cspcheck_sema::builtin::{Availability, Builtin};
use cspcheck_sema::index::{BindingId, BindingKind, Scope};
use cspcheck_syntax::{KEYWORDS, TokenClass, classify};
use gen_lsp_types::{
    CompletionItem, CompletionItemKind as Kind, CompletionItemTextEdit, Documentation, TextEdit,
};

pub fn completions(cursor: &Cursor) -> Vec<CompletionItem> {
    let before = cursor.text_before();
    let line = before.rsplit(['\n', '\r']).next().unwrap_or_default().trim_start();
    let included = line.strip_prefix("include").and_then(|it| it.trim_start().strip_prefix('"'));
    if let Some(typed) = included.filter(|typed| !typed.contains('"')) {
        return library_files(cursor, typed);
    }
    let path = trailing_path(before);
    // These characters start a completion only in an include or after a module.
    if in_comment_or_string(cursor) || (path.is_empty() && before.ends_with([':', '/', '"'])) {
        return Vec::new();
    }
    if let Some((module, _)) = path.rsplit_once("::") {
        return members(cursor, module);
    }
    let at_word = cursor.text()[before.len()..].starts_with(char::is_alphanumeric);
    match line.split_once([' ', '\t']) {
        Some(("transparent", _)) => available(|it| it == Availability::Transparent).collect(),
        Some(("external", _)) => available(|it| it == Availability::External).collect(),
        _ if path.is_empty() && !at_word && cursor.script().has_errors() => in_scope_of_gap(cursor),
        _ => in_scope(cursor),
    }
}

/// The gap at the cursor may be the very error, and hide the scopes around it. So fill it first.
fn in_scope_of_gap(cursor: &Cursor) -> Vec<CompletionItem> {
    const FILLER: &str = "filler'";
    let (before, after) = cursor.text().split_at(cursor.offset as usize);
    let draft = (cursor.key().path().into(), format!("{before}{FILLER}{after}").into());
    let loaded = cursor.workspace.load(&cursor.root.loaded.keys[0], &[draft]);
    let Some(file) = loaded.file(cursor.key()) else { return in_scope(cursor) };
    let root = Root { id: cursor.root.id, loaded, verdicts: Default::default(), wanted: false };
    in_scope(&Cursor { root: &root, file, offset: cursor.offset + FILLER.len() as u32, ..*cursor })
}

fn in_scope(cursor: &Cursor) -> Vec<CompletionItem> {
    let index = cursor.index();
    let mut visible = index.visible_at(cursor.file, cursor.offset);
    // The word being typed may itself have been taken for a declaration.
    visible.retain(|&id| {
        let span = index.bindings[id].span;
        (span.file, span.end) != (cursor.file, cursor.offset)
    });
    let mut items: Vec<_> = visible.into_iter().map(|id| of_binding(cursor, id)).collect();
    let timed = index.is_timed(cursor.file, cursor.offset);
    let predefined =
        available(|it| it == Availability::Prelude || (timed && it == Availability::Timed));
    let unshadowed: Vec<_> =
        predefined.filter(|builtin| items.iter().all(|it| it.label != builtin.label)).collect();
    items.extend(unshadowed);
    items.extend(KEYWORDS.iter().map(|word| item(word, Kind::Keyword, 3, None, None)));
    items
}

fn members(cursor: &Cursor, module: &str) -> Vec<CompletionItem> {
    let index = cursor.index();
    let namespace = cursor.lookup(module).and_then(|module| index.bindings[module].namespace());
    let members = namespace.into_iter().flat_map(|namespace| index.members(namespace));
    let exported = members.filter(|&member| index.bindings[member].is_exported());
    exported.map(|member| of_binding(cursor, member)).collect()
}

fn library_files(cursor: &Cursor, typed: &str) -> Vec<CompletionItem> {
    let start = cursor.offset - typed.len() as u32;
    let range = cursor.range(Span { file: cursor.file, start, end: cursor.offset });
    let of_file = |file: &cspcheck_stdlib::File| CompletionItem {
        text_edit: Some(CompletionItemTextEdit::TextEdit(TextEdit {
            range,
            new_text: file.path(),
        })),
        ..item(&file.path(), Kind::File, 0, Some(file.summary().into()), None)
    };
    cspcheck_stdlib::FILES.iter().map(of_file).collect()
}

fn available(wanted: impl Fn(Availability) -> bool) -> impl Iterator<Item = CompletionItem> {
    Builtin::ALL.iter().filter(move |builtin| wanted(builtin.availability())).map(|&builtin| {
        let (parameters, summary) = builtins::manual(builtin);
        let kind = if parameters.is_empty() { Kind::Constant } else { Kind::Function };
        item(builtin.name(), kind, 2, builtins::type_of(builtin).map(Into::into), Some(summary))
    })
}

fn of_binding(cursor: &Cursor, id: BindingId) -> CompletionItem {
    let binding = &cursor.index().bindings[id];
    let kind = match binding.kind {
        BindingKind::Value | BindingKind::Broken => Kind::Constant,
        BindingKind::Function | BindingKind::Builtin(_) => Kind::Function,
        BindingKind::Channel => Kind::Event,
        BindingKind::Datatype | BindingKind::Subtype | BindingKind::Nametype => Kind::Enum,
        BindingKind::Constructor => Kind::EnumMember,
        BindingKind::Variable => Kind::Variable,
        BindingKind::Module(_) | BindingKind::Instance(_) => Kind::Module,
    };
    let rank = u8::from(!matches!(binding.scope, Scope::Local(_)));
    item(&binding.name, kind, rank, cursor.type_of(binding), binding.doc.as_deref())
}

/// A lower `rank` is listed earlier.
fn item(
    label: &str,
    kind: Kind,
    rank: u8,
    detail: Option<String>,
    doc: Option<&str>,
) -> CompletionItem {
    CompletionItem {
        label: label.into(),
        kind: Some(kind),
        detail,
        documentation: doc.map(|doc| Documentation::MarkupContent(markdown(doc.into()))),
        sort_text: Some(format!("{rank}{label}")),
        ..CompletionItem::default()
    }
}

fn in_comment_or_string(cursor: &Cursor) -> bool {
    let offset = cursor.offset as usize;
    classify(cursor.text()).iter().any(|token| {
        let to_line_end = cursor.text()[token.range.clone()].starts_with("--");
        matches!(token.class, TokenClass::Comment | TokenClass::String)
            && token.range.start < offset
            && offset < token.range.end + usize::from(to_line_end)
    })
}
