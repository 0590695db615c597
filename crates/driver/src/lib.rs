//! Loads CSPm scripts and checks their assertions: the public API, and all that the front ends call.

mod outcome;

pub use cspcheck_syntax::{Code, Diagnostic, FileId, Label, Severity, Span};
pub use outcome::*;
