//! CSPm text to tokens and a tree with spans. Knows nothing of files, names or types.
//!
//! The `lexer` splits the text. The `layout` pass decides what depends on context: where each
//! declaration ends, which `<` opens a sequence, and which bracket closes which. It hands one
//! declaration at a time to the `grammar`, so that a mistake cannot spread beyond it. The grammar
//! reads an expression as a flat chain, and the `builder` applies precedence and makes the tree.

pub mod ast;
mod builder;
pub mod codes;
mod decode;
mod diagnostic;
mod highlight;
mod layout;
mod lexer;
mod limits;
mod lines;
mod parse;
mod reprint;
mod span;
mod token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    grammar
);

pub use decode::{DecodeError, decode};
pub use diagnostic::{Code, Diagnostic, Label, Severity};
pub use highlight::{ClassifiedToken, KEYWORDS, TokenClass, classify, is_identifier};
pub use limits::{MAX_FILE_BYTES, MAX_NESTING, MAX_TYPE_DEPTH};
pub use lines::{LineColumn, LineIndex, Utf16Position};
pub use parse::{Parse, parse_assertion, parse_expression, parse_file};
pub use span::{FileId, Span};
