//! Syntax trees to a resolved, typed program. Knows nothing of values or the disk.

pub mod builtin;
pub mod ir;
mod load;
pub mod types;

pub use load::{Analysis, Loader, Request, Source, Sources, analyse};
