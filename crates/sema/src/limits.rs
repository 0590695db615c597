//! The limits on includes and modules. A few lines can double a script again and again, so the
//! expanded size is limited as well as the depth.

/// How many includes may be open at once.
pub const MAX_INCLUDE_DEPTH: usize = 256;

/// How many times files may be included in all.
pub const MAX_INCLUDES: usize = 20_000;

/// The included text in all, counting a file each time that it is included.
pub const MAX_INCLUDED_BYTES: usize = 64 << 20;

/// How many modules and instances may lie within one another.
pub const MAX_MODULE_DEPTH: usize = 100;

/// How many instances there may be, counting those within instances.
pub const MAX_INSTANCES: usize = 20_000;

/// The text of the modules that instances copy, in all.
pub const MAX_COPIED_BYTES: usize = 16 << 20;
