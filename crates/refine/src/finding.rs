//! What a check that ran to its end found. One that did not gives an error instead.

use crate::Run;
use cspcheck_eval::{Error, EventId};

pub enum Finding {
    Holds,
    Violated(Box<Counterexample>),
    /// The search reached an error in the script, after this trace.
    Erroneous(Error, Vec<EventId>),
    /// The search found a fault that the replay did not confirm, which is a defect of the engine.
    Unconfirmed,
}

pub struct Counterexample {
    pub trace: Vec<EventId>,
    pub fault: Fault,
    pub run: Run,
    /// For nondeterminism, the run that performs the event which `run` refuses.
    pub other_run: Option<Run>,
}

pub enum Fault {
    Trace { event: EventId, allowed: Vec<EventId> },
    Impossible { event: EventId },
    Refusal { required: Vec<Vec<EventId>> },
    Divergence,
    Deadlock,
    Nondeterminism { event: EventId },
}

impl Finding {
    pub(crate) fn violated(trace: Vec<EventId>, fault: Fault, run: Option<Run>) -> Finding {
        run.map_or(Finding::Unconfirmed, |run| {
            Finding::Violated(Box::new(Counterexample { trace, fault, run, other_run: None }))
        })
    }
}
