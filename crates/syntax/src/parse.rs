//! The entry points of the parser.

use crate::ast::{Assertion, DeclId, ExprId, Tree};
use crate::{Diagnostic, FileId};

/// Parsing always gives a tree, with error nodes for what could not be read.
#[derive(Debug)]
pub struct Parse<Root> {
    pub tree: Tree,
    pub root: Root,
    /// Errors and warnings, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
}

pub fn parse_file(_file: FileId, _text: &str) -> Parse<Vec<DeclId>> {
    todo!()
}

pub fn parse_expression(_file: FileId, _text: &str) -> Parse<ExprId> {
    todo!()
}

/// The keyword `assert` is optional.
pub fn parse_assertion(_file: FileId, _text: &str) -> Parse<Assertion> {
    todo!()
}
