//! The diagnostics of includes and names. Those of types are in [`crate::types`].

use cspcheck_syntax::Code;

/// A name is not defined, or not in scope where it is used.
pub const UNKNOWN_NAME: Code = Code("E0201");
/// A name is defined twice in one scope, or bound twice in one pattern, prefix or statement list.
pub const DUPLICATE_NAME: Code = Code("E0202");
/// A name is used from outside the module that keeps it private.
pub const PRIVATE_NAME: Code = Code("E0203");
/// A name is of the wrong kind: a module as a value, say, or a function as a constructor.
pub const WRONG_KIND_OF_NAME: Code = Code("E0204");
/// A built-in function is used without its `transparent` or `external` declaration.
pub const UNDECLARED_BUILTIN: Code = Code("E0205");
/// `transparent` or `external` names a function that it cannot declare.
pub const UNKNOWN_BUILTIN: Code = Code("E0206");
/// The clauses of a function differ in their numbers of parameters.
pub const CLAUSE_SHAPE: Code = Code("E0207");
/// An annotation has no definition in its scope, repeats another, or has an unknown constraint.
pub const BAD_ANNOTATION: Code = Code("E0208");
/// An instance comes before its module, or has the wrong number of arguments.
pub const BAD_INSTANCE: Code = Code("E0209");
/// A module depends on its own instance.
pub const INSTANCE_CYCLE: Code = Code("E0210");
/// A `Timed` section holds a linked parallel or a `$` input, which have no timed meaning.
pub const UNTIMED_OPERATOR: Code = Code("E0211");
/// An included file brings an `assert` or a `print` into a module.
pub const MISPLACED_DECLARATION: Code = Code("E0212");
/// An included file cannot be found or read.
pub const UNREADABLE_INCLUDE: Code = Code("E0213");
/// A file includes itself, directly or through others.
pub const INCLUDE_CYCLE: Code = Code("E0214");
/// Includes, modules or instances go beyond one of the [`limits`](crate::limits).
pub const LIMIT_EXCEEDED: Code = Code("E0215");
/// `--set` names something that is not a constant of the script.
pub const BAD_OVERRIDE: Code = Code("E0216");

/// An FDR2 form that FDR4 would refuse: `normalise`, `model_compress`, `prioritise(P, A, B)`, an
/// undeclared `tock` or `TOCKS`, or `timed_priority` outside a `Timed` section.
pub const FDR2_NAME: Code = Code("W0201");
/// A definition defines nothing, because its name is a channel or a constructor of an outer scope.
pub const DEFINES_NOTHING: Code = Code("W0202");

/// A definition or a channel is never used.
pub const UNUSED: Code = Code("H0201");
/// A name in a pattern matches a channel or a constructor, where it might be read as a variable.
pub const PATTERN_MATCHES_CONSTANT: Code = Code("H0202");
