//! A small abstract syntax of CSP, which the reference interprets and the product reads as CSPm.
//!
//! Any tree is well scoped, so that mutating and shrinking can move subtrees freely.

mod events;
mod print;
mod valid;

pub use events::{Channel, Event, EventSet};

use cspcheck_driver::Termination;
use index_vec::IndexVec;

index_vec::define_index_type! { pub struct DefinitionId = u32; }

/// A script, and how to check it. It displays as a file for `tests/`.
#[derive(Clone)]
pub struct Case {
    pub definitions: IndexVec<DefinitionId, Definition>,
    pub assertions: Vec<Assertion>,
    /// In `Timed` sections, these events take two tocks and the others none. By default all take one.
    pub slow: Option<Events>,
    pub termination: Termination,
    /// Seeds the engine's internal thresholds.
    pub tuning: Option<u64>,
    /// The law by which every assertion must hold.
    pub law: Option<&'static str>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Definition {
    /// How many values its parameter takes. With one, it has no parameter.
    pub range: u8,
    pub timed: bool,
    pub body: Process,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Assertion {
    pub negated: bool,
    pub subject: Process,
    pub property: Property,
    pub model: Model,
    pub tau_priority: Option<Events>,
    /// Asks the same question through a watchdog or `deter`, so only the verdict is comparable.
    pub indirect: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Property {
    Refines(Process),
    DeadlockFree,
    DivergenceFree,
    Deterministic,
    HasTrace(Vec<Event>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    Traces,
    Failures,
    FailuresDivergences,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Process {
    Stop,
    Skip,
    Div,
    Run(Events),
    Chaos(Events),
    Wait(u8),
    Call(DefinitionId, Number),
    /// The fields complete the event.
    Prefix(Dotted, Vec<Field>, Box<Process>),
    Unary(Unary, Box<Process>),
    Binary(Binary, Box<Process>, Box<Process>),
    /// Binds a variable to each of the values, which are distinct.
    Replicated(Replicated, Vec<u8>, Box<Process>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Unary {
    /// The two numbers are equal, modulo two.
    Guard(Number, Number),
    Hide(Events),
    Project(Events),
    Rename(Vec<(Dotted, Dotted)>),
    Compress(&'static str),
    Chase(&'static str),
    Loop,
    Prioritise(&'static str, Vec<Events>),
    PrioritisePo(Order),
    TimedPriority,
    TraceWatchdog(Events),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Binary {
    /// With the condition of [`Unary::Guard`].
    If(Number, Number),
    External,
    Internal,
    Sliding,
    Sequence,
    Interrupt,
    Exception(Events),
    SynchronisingChoice(Events),
    SynchronisingInterrupt(Events),
    Interleave,
    Parallel(Events),
    Alphabetised(Events, Events),
    Linked(Vec<(Dotted, Dotted)>),
}

/// Only alphabets and links see the bound variable.
#[derive(Clone, Debug, PartialEq)]
pub enum Replicated {
    External,
    Internal,
    Sequence,
    SynchronisingChoice(Events),
    Interleave,
    Parallel(Events),
    Alphabetised(Events),
    Linked(Vec<(Dotted, Dotted)>),
}

/// The arguments of `prioritisepo`.
#[derive(Clone, Debug, PartialEq)]
pub struct Order {
    pub affected: EventSet,
    /// Higher, then lower.
    pub pairs: Vec<(Event, Event)>,
    pub level_with_tau: EventSet,
}

/// Taken modulo the size of whatever it fills.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Literal(u8),
    /// Counting from the innermost binder. One that is out of scope is zero.
    Variable {
        index: usize,
        plus: u8,
    },
}

/// A channel with its first few fields.
#[derive(Clone, Debug, PartialEq)]
pub struct Dotted(pub Channel, pub Vec<Number>);

/// All completions of `of`, or all other events.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Events {
    pub of: Vec<Dotted>,
    pub complement: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Field {
    /// `!e`
    Output(Number),
    /// `?x` or `?x:S`
    Input(Option<Vec<u8>>),
    /// `$x` or `$x:S`
    Choose(Option<Vec<u8>>),
    /// `?_`, over all the remaining fields.
    Rest,
}

pub const STRONG_COMPRESSIONS: [&str; 3] = ["sbisim", "explicate", "lazyenumerate"];
pub const BISIMULATIONS: [&str; 3] = ["sbisim", "dbisim", "wbisim"];
pub const COMPRESSIONS: [&str; 10] = [
    "normal",
    "lazynorm",
    "sbisim",
    "dbisim",
    "wbisim",
    "tau_loop_factor",
    "diamond",
    "explicate",
    "lazyenumerate",
    "model_compress",
];

impl Case {
    /// The definitions that `process` can call, directly or not.
    pub fn callees(&self, process: &Process) -> Vec<DefinitionId> {
        let mut found = Vec::new();
        let mut pending = vec![process];
        while let Some(process) = pending.pop() {
            if let Process::Call(id, _) = process
                && !found.contains(id)
            {
                found.push(*id);
                pending.push(&self.definitions[*id].body);
            }
            pending.extend(process.operands());
        }
        found
    }

    /// The definitions that the assertions need, in order.
    pub fn used_definitions(&self) -> Vec<DefinitionId> {
        let sides = self.assertions.iter().flat_map(Assertion::sides);
        let mut used: Vec<_> = sides.flat_map(|side| self.callees(&side)).collect();
        used.sort();
        used.dedup();
        used
    }

    /// Whether `process`, or anything that it can call, has an operator that passes `test`.
    pub fn uses(&self, process: &Process, test: impl Fn(&Unary) -> bool) -> bool {
        let bodies = self.callees(process).into_iter().map(|id| &self.definitions[id].body);
        let mut parts = bodies.chain([process]).flat_map(Process::parts);
        parts.any(|part| matches!(part, Process::Unary(operator, _) if test(operator)))
    }
}

impl Assertion {
    pub fn new(subject: Process, property: Property, model: Model) -> Assertion {
        Assertion { negated: false, subject, property, model, tau_priority: None, indirect: false }
    }

    /// The subject and then any specification, with the assertion's option applied.
    pub fn sides(&self) -> Vec<Process> {
        let mut sides = vec![self.subject.clone()];
        if let Property::Refines(specification) = &self.property {
            sides.push(specification.clone());
        }
        let Some(low) = &self.tau_priority else { return sides };
        let priority = Unary::Prioritise("prioritise", vec![Events::default(), low.clone()]);
        sides.into_iter().map(|side| side.under(priority.clone())).collect()
    }
}

impl Process {
    pub fn call(id: DefinitionId) -> Process {
        Process::Call(id, Number::Literal(0))
    }

    pub fn after(self, event: Dotted) -> Process {
        Process::Prefix(event, Vec::new(), Box::new(self))
    }

    pub fn under(self, operator: Unary) -> Process {
        Process::Unary(operator, Box::new(self))
    }

    pub fn join(self, operator: Binary, right: Process) -> Process {
        Process::Binary(operator, Box::new(self), Box::new(right))
    }

    pub fn operands(&self) -> Vec<&Process> {
        match self {
            Process::Prefix(_, _, p) | Process::Unary(_, p) | Process::Replicated(_, _, p) => {
                vec![p]
            }
            Process::Binary(_, p, q) => vec![p, q],
            _ => Vec::new(),
        }
    }

    /// Itself and everything within it, in preorder.
    pub fn parts(&self) -> Vec<&Process> {
        [self].into_iter().chain(self.operands().into_iter().flat_map(Process::parts)).collect()
    }

    /// The one of [`Process::parts`] at this position.
    pub fn part_mut(&mut self, position: usize) -> &mut Process {
        let Some(inner) = position.checked_sub(1) else { return self };
        match self {
            Process::Prefix(_, _, p) | Process::Unary(_, p) | Process::Replicated(_, _, p) => {
                p.part_mut(inner)
            }
            Process::Binary(_, p, q) => match inner.checked_sub(p.parts().len()) {
                None => p.part_mut(inner),
                Some(right) => q.part_mut(right),
            },
            _ => panic!("no part at position {position}"),
        }
    }
}

impl Dotted {
    pub fn new(channel: Channel, fields: &[u8]) -> Dotted {
        Dotted(channel, fields.iter().copied().map(Number::Literal).collect())
    }

    /// The sizes of the fields that are still to come.
    pub fn missing(&self) -> &'static [u8] {
        &self.0.fields()[self.1.len()..]
    }
}

impl FromIterator<Dotted> for Events {
    fn from_iter<I: IntoIterator<Item = Dotted>>(of: I) -> Events {
        Events { of: of.into_iter().collect(), complement: false }
    }
}
