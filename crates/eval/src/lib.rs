//! A program to values, event sets and process terms. Knows nothing of states or searches.

mod budget;
mod captures;
pub mod codes;
mod error;
mod evaluator;
mod heap;
mod interpreter;
mod lap;
mod meter;
mod operator;
mod order;
mod print;
mod process;
mod value;

pub use budget::{Budget, Limit};
pub use error::{Error, EvalError, Frame, Result};
pub use evaluator::Evaluator;
pub use operator::{
    Compression, EventId, EventSetId, Operator, Priority, PriorityId, ProcId, RenamingId, Watchdog,
};
