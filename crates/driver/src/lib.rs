//! Loads CSPm scripts and checks their assertions: the public API, and all that the front ends call.

mod checker;
mod options;
mod outcome;
mod script;

pub use checker::{Checker, Failure};
pub use cspcheck_syntax::{Code, Diagnostic, FileId, Label, Severity, Span};
pub use options::{Options, Progress, ProgressListener, Termination};
pub use outcome::*;
pub use script::{LoadOptions, Script};
