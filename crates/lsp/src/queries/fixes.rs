//! Quick fixes for unknown names.

use super::Cursor;
use super::actions::overlap;
use super::symbols::library_outlines;
use crate::locations::text_of;
use cspcheck_driver::Span;
use cspcheck_sema::builtin::Builtin;
use cspcheck_sema::index::{BindingKind, Unresolved};
use cspcheck_sema::ir::{ExprId, ExprKind, Field, FieldKind, PatternId, PatternKind, Process};
use cspcheck_syntax::{TokenClass, classify};
use gen_lsp_types::{CodeAction, CodeActionKind, CodeActionParams, TextEdit, WorkspaceEdit};

/// Stands for a field that nothing says more about. An input from `Int` would never end.
const SOME_VALUES: &str = "{0..1}";

/// A selection can hold thousands of unknown names, and each costs a pass over the script.
const MAX_NAMES: usize = 8;

pub fn quick_fixes(file: &Cursor, params: &CodeActionParams) -> Vec<CodeAction> {
    let mut actions: Vec<CodeAction> = Vec::new();
    let selected =
        |it: &&Unresolved| it.span.file == file.file && overlap(file.range(it.span), params.range);
    for unknown in file.index().unresolved.iter().filter(selected).take(MAX_NAMES) {
        let range = file.range(unknown.span);
        let diagnostics = params.context.diagnostics.iter().filter(|it| it.range == range);
        for (rank, (title, edit)) in fixes(file, unknown).into_iter().enumerate() {
            let changes = Some([(params.text_document.uri.clone(), vec![edit])].into());
            let edit = Some(WorkspaceEdit { changes, ..WorkspaceEdit::default() });
            if actions.iter().all(|action| action.edit != edit) {
                actions.push(CodeAction {
                    title,
                    kind: Some(CodeActionKind::QuickFix),
                    diagnostics: Some(diagnostics.clone().cloned().collect()),
                    is_preferred: Some(rank == 0),
                    edit,
                    ..CodeAction::default()
                });
            }
        }
    }
    actions
}

/// The likeliest first.
fn fixes(file: &Cursor, unknown: &Unresolved) -> Vec<(String, TextEdit)> {
    let add = |line: String, offset| (format!("Add `{line}`"), insert_line(file, offset, &line));
    let declarations = unknown.declaration.clone().into_iter().chain(includes(&unknown.name));
    let mut fixes: Vec<_> = declarations.map(|line| add(line, top(file))).collect();
    let fields = channel_fields(file, &unknown.name);
    // No built-in is a channel.
    let fits = |name: &String| fields.is_none() || Builtin::ALL.iter().all(|it| it.name() != name);
    fixes.extend(unknown.suggestion.clone().filter(fits).map(|new_text| {
        (format!("Change to `{new_text}`"), TextEdit { range: file.range(unknown.span), new_text })
    }));
    if let Some(fields) = fields {
        let ty = if fields.is_empty() { String::new() } else { format!(" : {}", fields.join(".")) };
        let offset = after_channels(file, unknown.span).unwrap_or_else(|| top(file));
        fixes.push(add(format!("channel {}{ty}", unknown.name), offset));
    }
    fixes
}

/// An `include` of each file of the library that declares `name`.
fn includes(name: &str) -> impl Iterator<Item = String> {
    let files = cspcheck_stdlib::FILES.iter().zip(library_outlines());
    files
        .filter(move |(_, entries)| {
            entries.iter().any(|it| it.name == name && it.container.is_none())
        })
        .map(|(file, _)| format!("include \"{}\"", file.path()))
}

/// If `name` is used as a channel, a set for each field that its fullest use has.
fn channel_fields(file: &Cursor, name: &str) -> Option<Vec<String>> {
    let exprs = &file.analysis().program.exprs;
    let dotted = |event: ExprId| {
        let (head, rest) = match &exprs[event].kind {
            ExprKind::Dot(parts) => (parts[0], &parts[1..]),
            _ => (event, &[][..]),
        };
        let unknown = matches!(exprs[head].kind, ExprKind::Error);
        let named = unknown && text_of(file.script(), exprs[head].span) == name;
        named.then(|| rest.iter().flat_map(|&part| output_sets(file, part)).collect::<Vec<_>>())
    };
    let uses = exprs.iter().filter_map(|expr| match &expr.kind {
        ExprKind::Productions(heads, _) => heads.iter().find_map(|&head| dotted(head)),
        ExprKind::Process(process, _) => match &**process {
            Process::Prefix { event, fields, .. } => {
                let mut sets = dotted(*event)?;
                sets.extend(fields.iter().flat_map(|field| field_sets(file, field)));
                Some(sets)
            }
            _ => None,
        },
        _ => None,
    });
    uses.max_by_key(|sets| (sets.len(), sets.iter().filter(|set| *set != SOME_VALUES).count()))
}

fn field_sets(file: &Cursor, field: &Field) -> Vec<String> {
    let program = &file.analysis().program;
    match field.kind {
        FieldKind::Output(value) => output_sets(file, value),
        FieldKind::Input(pattern, set) | FieldKind::Nondeterministic(pattern, set) => {
            match set.map(|set| program.exprs[set].span).filter(|&span| is_closed(file, span)) {
                Some(span) => vec![text_of(file.script(), span).to_owned()],
                None => input_sets(file, pattern),
            }
        }
    }
}

fn output_sets(file: &Cursor, value: ExprId) -> Vec<String> {
    let analysis = file.analysis();
    let program = &analysis.program;
    let parts = match &program.exprs[value].kind {
        ExprKind::Dot(parts) => &parts[..],
        _ => &[value],
    };
    parts.iter().map(|&part| set_of(file, analysis.types.of_expr(program, part))).collect()
}

fn input_sets(file: &Cursor, pattern: PatternId) -> Vec<String> {
    let analysis = file.analysis();
    let program = &analysis.program;
    match &program.patterns[pattern].kind {
        PatternKind::Dot(parts) => parts.iter().flat_map(|&it| input_sets(file, it)).collect(),
        PatternKind::Bind(symbol) => {
            vec![set_of(file, analysis.types.of_symbol(program, *symbol).filter(|ty| ty != "Int"))]
        }
        _ => vec![SOME_VALUES.into()],
    }
}

/// The set of all values of a type, where that has a name.
fn set_of(file: &Cursor, ty: Option<String>) -> String {
    let is_named = |ty: &String| {
        let datatype = file.lookup(ty).map(|binding| file.index().bindings[binding].kind);
        ["Int", "Bool", "Char"].contains(&ty.as_str()) || datatype == Some(BindingKind::Datatype)
    };
    ty.filter(is_named).unwrap_or_else(|| SOME_VALUES.into())
}

/// Whether the text at `span` means the same at the top level.
fn is_closed(file: &Cursor, span: Span) -> bool {
    use cspcheck_sema::index::{Scope, TOP_LEVEL, Target, touches};
    let index = file.index();
    let inside = index.references.iter().filter(|it| touches(span, it.span.file, it.span.start));
    inside.into_iter().all(|reference| match reference.target {
        Target::Binding(binding) => {
            matches!(index.bindings[binding].scope, Scope::Member { namespace: TOP_LEVEL, .. })
        }
        Target::Builtin(_) => true,
    })
}

/// The start of the line after the last top-level channel declaration before `span`.
fn after_channels(file: &Cursor, span: Span) -> Option<usize> {
    let channels = file.index().bindings.iter().filter(|binding| {
        let top_level = binding.container.is_none() && !binding.copy;
        binding.kind == BindingKind::Channel && top_level && binding.span.file == file.file
    });
    let ends = channels.map(|channel| channel.extent.end).filter(|&end| end < span.start);
    let lines = file.script().lines(file.file);
    let start = lines.line_range(lines.line_column(ends.max()?).line + 1)?.start;
    let in_comment = |token: &cspcheck_syntax::ClassifiedToken| {
        token.range.start < start && start < token.range.end
    };
    (!classify(file.text()).iter().any(in_comment)).then_some(start)
}

/// The start of the first declaration, or of the comments straight above it.
fn top(file: &Cursor) -> usize {
    let (text, lines) = (file.text(), file.script().lines(file.file));
    let line = |offset: usize| lines.line_column(offset as u32).line;
    let tokens = classify(text);
    let first = tokens.iter().position(|token| token.class != TokenClass::Comment).unwrap_or(0);
    let mut start = tokens.get(first).map_or(0, |token| token.range.start);
    for comment in tokens[..first].iter().rev() {
        if line(comment.range.end) + 1 < line(start) {
            break;
        }
        start = comment.range.start;
    }
    lines.line_range(line(start)).map_or(0, |range| range.start)
}

fn insert_line(file: &Cursor, offset: usize, line: &str) -> TextEdit {
    let newline = if file.text().contains("\r\n") { "\r\n" } else { "\n" };
    let span = Span { file: file.file, start: offset as u32, end: offset as u32 };
    TextEdit { range: file.range(span), new_text: format!("{line}{newline}") }
}
