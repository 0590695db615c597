//! Process terms to machines. Knows nothing of assertions.
//!
//! [`Terms`] gives every process an operational semantics, one transition at a time. A [`Machine`]
//! compiles a term for speed: sequential components become tables, and the operators above them
//! become rules over packed states. An [`Explorer`] numbers a machine's states, which gives the
//! explicit [`Graph`]s that compression and normalisation work on.

mod compress;
mod explorer;
mod graph;
mod lasso;
mod machine;
mod normal;
mod reduce;
mod scc;
mod state_set;
mod term;
mod tuning;

pub use compress::{Argument, Equivalence, minimise};
pub use explorer::Explorer;
pub use graph::{Graph, StateId, Transition, with_event};
pub use lasso::{Lasso, Path, shortest_path};
pub use machine::{Expansion, Field, Layout, Machine, Scratch, Stall, Successors, Usage};
pub use normal::{Determinisation, NodeId, NodeView, NormalForm, Normaliser};
pub use reduce::{Observed, Reduced, reduce};
pub use scc::Components;
pub use state_set::{StateSet, hash_state};
pub use term::{
    CompressedId, Context, Derivation, Effect, Op, Part, Relabelling, Side, Term, TermId, Terms,
    deferring,
};
pub use tuning::Tuning;

/// Runs one level of a recursion whose depth depends on the script.
pub fn guard_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, level)
}
