//! Includes, name resolution and the index.

mod declarations;
mod includes;
mod index;
mod modules;
mod requests;
mod timed;

use cspcheck_sema::ir::{DefinitionKind, ExprKind, SymbolKind};
use cspcheck_sema::{Analysis, Loader, Request, Source, analyse};
use cspcheck_syntax::{Diagnostic, Severity};

/// Files by path. A name is looked up in the folder of its includer, and `std/` is the library.
struct Memory<'a>(&'a [(&'a str, &'a str)]);

impl Loader for Memory<'_> {
    fn include(&self, from: &Source, name: &str) -> Result<Source, String> {
        let folder = from.path.rfind('/').map_or("", |slash| &from.path[..=slash]);
        let path = format!("{folder}{name}");
        let file = self.0.iter().find(|(other, _)| *other == path);
        file.map(|(path, text)| source(path, text)).ok_or_else(|| "no such file".into())
    }
}

fn source(path: &str, text: &str) -> Source {
    let library = path.starts_with("std/");
    Source { path: path.into(), identity: path.into(), text: text.into(), library }
}

/// The first file is the script.
fn load_files(files: &[(&str, &str)]) -> Analysis {
    analyse(source(files[0].0, files[0].1), &Request::default(), &Memory(files))
}

fn load_with(text: &str, request: &Request) -> Analysis {
    analyse(source("main", text), request, &Memory(&[]))
}

fn load(text: &str) -> Analysis {
    load_with(text, &Request::default())
}

/// Each diagnostic as its code and the text that it points at.
fn summary(analysis: &Analysis, hints: bool) -> Vec<String> {
    let wanted = analysis.diagnostics.iter().filter(|it| (it.severity == Severity::Hint) == hints);
    let line = |diagnostic: &Diagnostic| {
        let span = diagnostic.primary.as_ref().map(|label| label.span);
        let text = span.map_or("", |span| &analysis.sources[span.file].text[span.range()]);
        format!("{} {text}", diagnostic.code.0)
    };
    wanted.map(line).collect()
}

/// The errors and warnings must be exactly `expected`.
#[track_caller]
fn reports(analysis: &Analysis, expected: &[&str]) {
    assert_eq!(summary(analysis, false), expected, "{:#?}", analysis.diagnostics);
}

#[track_caller]
fn check(text: &str, expected: &[&str]) -> Analysis {
    let analysis = load(text);
    reports(&analysis, expected);
    analysis
}

/// The first error or warning.
fn problem(analysis: &Analysis) -> &Diagnostic {
    analysis.diagnostics.iter().find(|it| it.severity != Severity::Hint).unwrap()
}

/// The body of `name = ...`.
fn body<'a>(analysis: &'a Analysis, name: &str) -> &'a ExprKind {
    let program = &analysis.program;
    let symbol = program.symbols.iter().find(|symbol| symbol.name == name).unwrap();
    let SymbolKind::Defined(definition) = symbol.kind else { panic!("{name} is not defined") };
    let DefinitionKind::Value { body, .. } = program.definitions[definition].kind else {
        panic!("{name} is no value")
    };
    &program.exprs[body].kind
}

/// The symbol that `name = other` refers to, as printed.
fn alias<'a>(analysis: &'a Analysis, name: &str) -> &'a str {
    let ExprKind::Symbol(symbol) = body(analysis, name) else { panic!("{name} is no alias") };
    &analysis.program.symbols[*symbol].name
}
