//! Loads CSPm scripts and checks their assertions: the public API, and all that the front ends call.

mod checker;
pub mod codes;
pub mod compare;
pub mod coverage;
mod errors;
mod explain;
pub mod explore;
mod findings;
pub mod graph;
mod loader;
mod memory;
mod options;
mod outcome;
mod processes;
mod script;
pub mod sweep;

pub use checker::{Checker, Failure};
#[doc(hidden)]
pub use cspcheck_lts::Tuning;
pub use cspcheck_stdlib as library;
pub use cspcheck_syntax::{Code, Diagnostic, FileId, Label, LineColumn, LineIndex, Severity, Span};
pub use findings::{Checked, Findings, Printed, Status};
#[doc(hidden)]
pub use loader::identity;
#[doc(hidden)]
pub use memory::default_limit as default_memory_limit;
pub use options::{Options, Progress, ProgressListener, Termination};
pub use outcome::*;
pub use script::{
    Assertion, AssertionKind, Input, LoadOptions, Location, Print, Script, SourceFile,
};
