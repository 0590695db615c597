//! Closed terms: the states of the reference semantics.

use crate::model::{DefinitionId, Event, EventSet};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

index_vec::define_index_type! { pub struct TermId = u32; }

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Term {
    /// What every ✓ leads to.
    Terminated,
    Skip,
    Div,
    Run(EventSet),
    Chaos(EventSet),
    Call(DefinitionId, u8),
    /// A choice of first events. `STOP` has none.
    Prefixes(Vec<(Event, TermId)>),
    /// `X = P [] tock -> X`, for a `P` with no τ.
    Idle(TermId),
    Internal(Vec<TermId>),
    /// External choice, which the events of the set leave open.
    Choice(TermId, EventSet, TermId),
    Sliding(TermId, TermId),
    Sequence(TermId, TermId),
    Loop(TermId),
    /// The events of the set need both sides, and do not interrupt.
    Interrupt(TermId, EventSet, TermId),
    Exception(TermId, EventSet, TermId),
    Parallel(TermId, EventSet, TermId),
    Linked(TermId, Vec<(Event, Event)>, TermId),
    /// Blocks what is outside an alphabet.
    Confine(TermId, EventSet),
    Hide(TermId, EventSet),
    Rename(TermId, Vec<(Event, Event)>),
    Chase(TermId),
    /// Each pair's second set is blocked while anything in its first is on offer.
    Prioritise(TermId, Vec<(EventSet, EventSet)>),
    TraceWatchdog(TermId, EventSet),
}

/// Equal terms get one number.
#[derive(Default)]
pub struct Terms(IndexSet<Term, FxBuildHasher>);

impl Terms {
    pub fn add(&mut self, term: Term) -> TermId {
        TermId::new(self.0.insert_full(term).0)
    }

    pub fn get(&self, id: TermId) -> &Term {
        &self.0[id.index()]
    }

    pub fn stop(&mut self) -> TermId {
        self.add(Term::Prefixes(Vec::new()))
    }

    pub fn prefix(&mut self, event: Event, next: TermId) -> TermId {
        self.add(Term::Prefixes(vec![(event, next)]))
    }
}
