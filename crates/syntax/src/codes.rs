//! The codes of syntax diagnostics.

use crate::Code;

/// A token that cannot stand where it does, or a declaration that stops short.
pub const UNEXPECTED_TOKEN: Code = Code("E0101");
/// A character that is no part of CSPm.
pub const INVALID_CHARACTER: Code = Code("E0102");
/// A symbol from a paper, a word processor or another language, which CSPm spells differently.
pub const FOREIGN_SYMBOL: Code = Code("E0103");
/// A `{-` comment with no `-}`.
pub const UNCLOSED_COMMENT: Code = Code("E0104");
/// An unclosed string, a malformed character, or an integer beyond 64 bits.
pub const INVALID_LITERAL: Code = Code("E0105");
/// A bracket, `if`, `let`, module or replicated operator that lacks its other part.
pub const UNBALANCED: Code = Code("E0106");
/// A chain of parallel operators or of comparisons, which needs brackets.
pub const NEEDS_BRACKETS: Code = Code("E0107");
/// An expression where a pattern is needed, or the reverse.
pub const INVALID_PATTERN: Code = Code("E0108");
/// Input or output fields with no `->`, or in an order that is not allowed.
pub const INVALID_PREFIX: Code = Code("E0109");
/// A declaration that may not stand in this `let`, module or `Timed` section.
pub const MISPLACED_DECLARATION: Code = Code("E0110");
/// An unknown property, model or option, or one that does not fit its assertion.
pub const INVALID_ASSERTION: Code = Code("E0111");
/// A text that is too long, nested too deeply, or has too many errors to list.
pub const LIMIT_EXCEEDED: Code = Code("E0112");

/// Syntax with one clear meaning, which is accepted although FDR4 would refuse it.
pub const NOT_FDR4: Code = Code("W0101");
/// A comment that holds a lone carriage return, in a file whose lines end otherwise.
pub const MIXED_LINE_ENDS: Code = Code("W0102");
