mod assertions;
mod declarations;
mod encodings;
mod expressions;
mod recovery;
mod render;
mod robustness;
mod text;

use cspcheck_syntax::ast::DeclId;
use cspcheck_syntax::{FileId, Parse, parse_file};

const FILE: FileId = FileId::from_raw_unchecked(0);

/// One of each declaration, and most kinds of expression.
const SAMPLE: &str = include_str!("sample.csp");

fn parse(text: &str) -> Parse<Vec<DeclId>> {
    parse_file(FILE, text)
}

fn codes(text: &str) -> Vec<&'static str> {
    parse(text).diagnostics.iter().map(|diagnostic| diagnostic.code.0).collect()
}

/// The declarations of `text`, one to a line.
fn tree(text: &str) -> String {
    let parse = parse(text);
    render::Render(&parse.tree).decls(&parse.root, "\n")
}

#[track_caller]
fn clean_tree(text: &str) -> String {
    assert_eq!(parse(text).diagnostics, [], "in {text:?}");
    tree(text)
}
