//! The diagnostics of evaluation.

use cspcheck_syntax::Code;

/// A field is outside the set that its channel or constructor declares.
pub const OUTSIDE_TYPE: Code = Code("E0401");
/// `/` or `%` by zero.
pub const DIVISION_BY_ZERO: Code = Code("E0402");
/// A result does not fit in 64 bits.
pub const OVERFLOW: Code = Code("E0403");
/// No clause of a function matches, or the pattern of a definition or a lambda does not.
pub const NO_MATCH: Code = Code("E0404");
/// The first steps of a process depend on themselves.
pub const UNGUARDED_RECURSION: Code = Code("E0405");
/// A value is needed to compute itself.
pub const CIRCULAR_VALUE: Code = Code("E0406");
/// The whole of an infinite set or sequence is needed.
pub const INFINITE: Code = Code("E0407");
/// A built-in function has no result for its arguments.
pub const BAD_ARGUMENT: Code = Code("E0408");
/// The script called `error`.
pub const EXPLICIT_ERROR: Code = Code("E0409");
/// An internal choice or a linked parallel is over nothing.
pub const NOTHING_TO_CHOOSE: Code = Code("E0410");
/// A set of dotted values that is used as a type is not a product.
pub const NOT_RECTANGULAR: Code = Code("E0411");
/// An operator cannot be applied to these processes or events.
pub const BAD_PROCESS: Code = Code("E0412");
/// A value is not of the kind that its place needs.
pub const WRONG_KIND: Code = Code("E0413");
/// Calls are nested too deeply, or a set is too large to list.
pub const TOO_LARGE: Code = Code("E0414");
