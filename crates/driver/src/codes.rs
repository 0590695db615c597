//! The diagnostics about files and the command line.

use crate::Code;

/// The script cannot be read, or is not text.
pub const UNREADABLE_SCRIPT: Code = Code("E0001");
/// `--only` chooses no assertion.
pub const NO_SUCH_ASSERTION: Code = Code("E0010");
/// Loading reached `--timeout` or `--max-memory`, or was interrupted.
pub const LOADING_STOPPED: Code = Code("E0011");
/// A sweep has an empty range, a name twice, too many runs or nothing to check.
pub const BAD_SWEEP: Code = Code("E0012");
/// There are too few designs to compare, or too many.
pub const BAD_COMPARISON: Code = Code("E0013");
/// What a command was given as a process is something else.
pub const NOT_A_PROCESS: Code = Code("E0014");
/// The script has no assertions, so nothing was checked.
pub const NO_ASSERTIONS: Code = Code("W0001");
