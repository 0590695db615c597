//! The codes of type errors.

use cspcheck_syntax::Code;

/// Two places need the same type, and have different ones.
pub const MISMATCH: Code = Code("E0301");
/// A channel or a constructor is given too many fields, or too few.
pub const FIELD_COUNT: Code = Code("E0302");
/// A function is given too many arguments, or too few.
pub const ARGUMENT_COUNT: Code = Code("E0303");
/// Something that is no function is given arguments.
pub const NOT_A_FUNCTION: Code = Code("E0304");
/// A type lacks `Eq`, `Ord`, `Set`, `Complete` or `Yieldable`.
pub const CONSTRAINT: Code = Code("E0305");
/// A type would have to contain itself.
pub const INFINITE: Code = Code("E0306");
/// Nothing settles the type of a field of a channel or a constructor.
pub const OPEN_FIELD: Code = Code("E0307");
/// An annotation constrains a variable that its type does not mention.
pub const STRAY_CONSTRAINT: Code = Code("E0308");
/// The expression that replaces a constant has another type.
pub const OVERRIDE: Code = Code("E0309");
/// The types grow out of all proportion to the script.
pub const TOO_LARGE: Code = Code("E0310");
