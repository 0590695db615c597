//! The entry points of the parser.

use crate::ast::{Assertion, DeclId, DeclKind, ExprId, Tree};
use crate::layout::Layout;
use crate::lexer::lex;
use crate::limits::MAX_DIAGNOSTICS;
use crate::{Diagnostic, FileId, MAX_FILE_BYTES, Span, codes};

/// Parsing always gives a tree, with error nodes for what could not be read.
#[derive(Debug)]
pub struct Parse<Root> {
    pub tree: Tree,
    pub root: Root,
    /// Errors and warnings, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
}

pub fn parse_file(file: FileId, text: &str) -> Parse<Vec<DeclId>> {
    parse(file, text, |layout| layout.file())
}

pub fn parse_expression(file: FileId, text: &str) -> Parse<ExprId> {
    parse(file, text, |layout| layout.expression())
}

/// The keyword `assert` is optional.
pub fn parse_assertion(file: FileId, text: &str) -> Parse<Assertion> {
    parse(file, text, |layout| match layout.assertion() {
        DeclKind::Assert(assertion) => *assertion,
        _ => unreachable!("what starts with `assert` is an assertion, however broken"),
    })
}

fn parse<Root>(file: FileId, text: &str, read: impl FnOnce(&mut Layout) -> Root) -> Parse<Root> {
    let is_too_long = text.len() > MAX_FILE_BYTES;
    let text = if is_too_long { "" } else { text };
    let mut layout = Layout::new(file, text, lex(file, text));
    let root = read(&mut layout);
    let (mut tree, mut diagnostics) = (layout.builder.tree, layout.builder.diagnostics);
    if is_too_long {
        let message = format!("this text is longer than the limit of {} MiB", MAX_FILE_BYTES >> 20);
        let span = Span { file, start: 0, end: 0 };
        diagnostics = vec![Diagnostic::error(codes::LIMIT_EXCEEDED, span, message)];
    }
    diagnostics.sort_by_key(start);
    diagnostics.retain(|diagnostic| !move_to_print(diagnostic, &layout.prints, &mut tree));
    limit(&mut diagnostics);
    Parse { tree, root, diagnostics }
}

/// Gives a `print` the error, if it lies in one.
fn move_to_print(diagnostic: &Diagnostic, prints: &[DeclId], tree: &mut Tree) -> bool {
    let at = start(diagnostic);
    let next = prints.partition_point(|&print| tree[print].span.end <= at);
    if let Some(decl) = prints.get(next).map(|&print| &mut tree.decls[print])
        && let DeclKind::Print(print) = &mut decl.kind
        && decl.span.start <= at
        && diagnostic.is_error()
    {
        print.errors.push(diagnostic.clone());
        return true;
    }
    false
}

fn limit(diagnostics: &mut Vec<Diagnostic>) {
    let omitted = diagnostics.split_off(diagnostics.len().min(MAX_DIAGNOSTICS));
    let mut errors = omitted.into_iter().filter(Diagnostic::is_error);
    if let Some(first) = errors.next() {
        let note = format!("{} more syntax errors follow, and are not shown", errors.count());
        diagnostics.push(first.with_note(note));
    }
}

fn start(diagnostic: &Diagnostic) -> u32 {
    diagnostic.primary.as_ref().map_or(0, |label| label.span.start)
}
