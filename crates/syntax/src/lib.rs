//! CSPm text to tokens and a tree with spans. Knows nothing of files, names or types.

pub mod ast;
mod decode;
mod diagnostic;
mod highlight;
mod limits;
mod lines;
mod parse;
mod span;

pub use decode::{DecodeError, decode};
pub use diagnostic::{Code, Diagnostic, Label, Severity};
pub use highlight::{ClassifiedToken, KEYWORDS, TokenClass, classify, is_identifier};
pub use limits::{MAX_FILE_BYTES, MAX_NESTING, MAX_TYPE_DEPTH};
pub use lines::{LineColumn, LineIndex, Utf16Position};
pub use parse::{Parse, parse_assertion, parse_expression, parse_file};
pub use span::{FileId, Span};
