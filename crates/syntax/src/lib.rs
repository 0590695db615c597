//! CSPm text to tokens and a tree with spans. Knows nothing of files, names or types.

mod diagnostic;
mod span;

pub use diagnostic::{Code, Diagnostic, Label, Severity};
pub use span::{FileId, Span};
