//! Process terms, one operator at a time: all that the compiler sees of CSPm.

use index_vec::define_index_type;

define_index_type! {
    /// An interned process. One with an operator at its head is that operator's expression and the
    /// values that it uses, compared by content.
    pub struct ProcId = u32;
}
define_index_type! {
    /// An interned event.
    pub struct EventId = u32;
    DISABLE_MAX_INDEX_CHECK = true;
}
define_index_type! {
    /// An interned, possibly symbolic, set of events. It never holds τ or ✓.
    pub struct EventSetId = u32;
}
define_index_type! { pub struct RenamingId = u32; }
define_index_type! { pub struct PriorityId = u32; }

impl EventId {
    pub const TAU: EventId = EventId::from_raw_unchecked(0);
    pub const TICK: EventId = EventId::from_raw_unchecked(1);
}

impl ProcId {
    pub const STOP: ProcId = ProcId::from_raw_unchecked(0);
    pub const SKIP: ProcId = ProcId::from_raw_unchecked(1);
}

/// The head of a process. `Timed` sections, replication and the built-in processes are already
/// translated into these.
#[derive(Clone, Debug)]
pub enum Operator {
    /// The same as another process, with no τ between them: a call, for instance.
    Alias(ProcId),
    /// An external choice between prefixes and other processes. `STOP` has neither. A prefix may
    /// be τ, which makes the choice unstable, or ✓, which always leads to [`ProcId::STOP`].
    Choice {
        prefixes: Vec<(EventId, ProcId)>,
        others: Vec<ProcId>,
    },
    /// Never empty.
    InternalChoice(Vec<ProcId>),
    SlidingChoice(ProcId, ProcId),
    /// At least two processes.
    SynchronisingChoice(EventSetId, Vec<ProcId>),
    Sequence(ProcId, ProcId),
    /// With a set, the synchronising form.
    Interrupt(ProcId, Option<EventSetId>, ProcId),
    Exception(ProcId, EventSetId, ProcId),
    /// Never empty. Without a set, an interleaving.
    Parallel(Option<EventSetId>, Vec<ProcId>),
    /// Never empty.
    AlphabetisedParallel(Vec<(EventSetId, ProcId)>),
    /// No event appears twice on one side of the pairs.
    LinkedParallel(ProcId, Vec<(EventId, EventId)>, ProcId),
    Hide(ProcId, EventSetId),
    /// Hides what is outside the set.
    Project(ProcId, EventSetId),
    Rename(ProcId, RenamingId),
    Compress(Compression, ProcId),
    Chase(ProcId),
    Deter(ProcId),
    Prioritise(ProcId, PriorityId),
    /// The watched events, then the alarm.
    Watchdog(Watchdog, ProcId, Vec<EventId>, EventId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Compression {
    Normal,
    LazyNormal,
    StrongBisimulation,
    DelayBisimulation,
    WeakBisimulation,
    TauLoopFactor,
    Diamond,
    Explicate,
    LazyEnumerate,
    /// FDR2's `model_compress`.
    Model,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Watchdog {
    Trace,
    Failure,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Priority {
    /// `prioritise`: highest first, and never empty. τ and ✓ belong to the first set.
    Levels(Vec<EventSetId>),
    /// `prioritisepo`: (higher, lower) pairs, closed transitively, with τ and ✓ among the higher.
    Order(Vec<(EventId, EventId)>),
}
