//! What a check found, as plain data. Events are named as CSPm prints them; termination is `✓`.

use crate::{Diagnostic, Span};
use std::time::Duration;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    pub verdict: Verdict,
    /// Why the property does not hold: present when a plain assertion fails or a negated one
    /// passes, except for a boolean assertion.
    pub counterexample: Option<Counterexample>,
    /// Absent when no search began.
    pub statistics: Option<Statistics>,
    pub elapsed: Duration,
}

/// After any `not`.
#[derive(Clone, Debug)]
pub enum Verdict {
    Pass,
    Fail,
    /// The check did not finish, for this reason.
    Unknown(String),
    Error(Box<CheckError>),
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckError {
    /// Its notes hold the call stack.
    pub diagnostic: Diagnostic,
    /// The visible events that lead to the error, if a search reached it.
    pub trace: Option<Vec<String>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    pub states: u64,
    pub transitions: u64,
    /// The levels of the breadth-first search that were completed.
    pub depth: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// The visible events that lead to the fault.
    pub trace: Vec<String>,
    pub fault: Fault,
    /// How the uncompressed implementation gets there.
    pub run: Run,
    /// For nondeterminism, `run` refuses the event, and this one ends by performing it.
    pub other_run: Option<Run>,
    /// The call that an assertion's process evaluates to, if it is one.
    pub process: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The implementation performs `event`, as the last step of its run, where the specification
    /// allows only `allowed`.
    Trace { event: String, allowed: Vec<String> },
    /// For `has trace`: the process cannot perform `event` next.
    Impossible { event: String },
    /// A stable state accepts only `accepts`. The specification insists on all of one of `required`.
    Refusal { accepts: Vec<String>, required: Vec<Vec<String>> },
    /// The hidden events of the loop, with `τ` for a step that has no name.
    Divergence { cycle: Vec<String> },
    /// Nothing is on offer, perhaps only because the process has terminated.
    Deadlock { terminated: bool },
    /// The process can perform `event`, and can also refuse it by accepting only `accepts`.
    Nondeterminism { event: String, accepts: Vec<String> },
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    pub components: Vec<Component>,
    pub steps: Vec<Step>,
    /// For a divergence, the steps from this one on repeat for ever.
    pub loop_start: Option<usize>,
    /// For a run that ends in a stable state, what each component offers there.
    pub offers: Vec<Offer>,
}

/// A sequential process of the implementation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Component {
    /// The call that started it, less the arguments that are only its state. Unique within the run.
    pub name: String,
    pub initial: State,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct State {
    /// The call that the component is in, such as `Processor(2, Corrupt)`.
    pub name: std::sync::Arc<str>,
    /// Whether it is at the start of that call, and not part of the way through.
    pub at_start: bool,
    /// The expression that it will run next.
    pub span: Option<Span>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// For a hidden step, the event that was hidden, or `τ` if it never had a name.
    pub event: String,
    pub hidden: bool,
    pub moves: Vec<Move>,
}

/// One component's part in a step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// An index into [`Run::components`].
    pub component: usize,
    /// As the component knows it, before any renaming or hiding around it.
    pub event: String,
    pub state: State,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Offer {
    /// An index into [`Run::components`].
    pub component: usize,
    pub event: String,
    /// Whether the whole process can perform it.
    pub enabled: bool,
    /// The partners that will not join in. Empty when it is enabled, or no partner ever could.
    pub refused_by: Vec<usize>,
}
