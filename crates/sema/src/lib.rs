//! Syntax trees to a resolved, typed program. Knows nothing of values or the disk.

pub mod builtin;
pub mod codes;
mod files;
pub mod index;
pub mod ir;
pub mod limits;
mod load;
mod resolve;
pub mod types;

pub use load::{Analysis, Loader, Request, Source, Sources, analyse};
