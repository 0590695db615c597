//! The limits on a source text. Below them, time and memory grow in proportion to its length.

/// The size of one file, before and after decoding.
pub const MAX_FILE_BYTES: usize = 64 << 20;

/// How many brackets, `let`s, `if` conditions and modules may be open at once. A chain of
/// operators, prefixes or `else if`s is not nested, and has no limit.
pub const MAX_NESTING: usize = 10_000;

/// The depth of a type in an annotation.
pub const MAX_TYPE_DEPTH: usize = 256;

/// After this many diagnostics about one text, the rest are only counted.
pub(crate) const MAX_DIAGNOSTICS: usize = 1_000;
