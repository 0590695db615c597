//! Machines to verdicts and counterexamples. Knows nothing of CSPm.
//!
//! An [`Engine`] searches the product of an implementation and a specification's normal form,
//! breadth first and in parallel. What it finds is replayed against the uncompressed terms before
//! it becomes a [`Finding`].

mod check;
mod cpu;
mod divergence;
mod finding;
mod guided;
mod has_trace;
mod meter;
mod replay;
mod search;
mod store;
mod strategy;

pub use check::{Engine, Model, Prepared};
pub use finding::{Counterexample, Fault, Finding};
pub use meter::{Counts, Meter};
pub use replay::{LaneId, Move, Offer, Run, Step, Walk};
