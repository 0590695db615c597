//! Random cases. Each operator is switched off in some cases and common in others, which finds more
//! than one fixed mixture does (Groce et al., "Swarm testing", 2012).

mod laws;
mod network;
mod process;
mod specification;

use crate::model::*;
use crate::reference::{self, Check};
use cspcheck_driver::Termination;
use fastrand::Rng;
use process::{Kind, Place};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Any operators, nested in any way.
    Operators,
    /// The same, with compressions all over.
    Compressions,
    /// `Timed` sections.
    Timed,
    /// Rings, pipelines and other networks of three to eight components, with hiding.
    Networks,
    /// Questions asked through the watchdogs and `deter`.
    Watchdogs,
    /// Both sides of a law of CSP.
    Laws,
}

/// A valid case, though it may be too large for the reference.
pub fn case(family: Family, seed: u64) -> Case {
    let mut rng = Rng::with_seed(seed);
    loop {
        let mut generator = Generator::new(family, rng.fork());
        if generator.fill().is_some() && generator.case.is_valid() {
            return generator.case;
        }
    }
}

struct Generator {
    family: Family,
    rng: Rng,
    case: Case,
    /// A few, so that processes have events in common.
    channels: Vec<Channel>,
    /// Each as often as it should be drawn.
    kinds: Vec<Kind>,
    /// The definitions that can be called from anywhere.
    finished: Vec<DefinitionId>,
}

impl Generator {
    fn new(family: Family, mut rng: Rng) -> Generator {
        use Channel::*;
        let mut channels = vec![A, B];
        channels.extend([C, D, P, P, Q, Pair].into_iter().filter(|_| rng.u8(..4) == 0));
        let case = Case {
            definitions: Default::default(),
            assertions: Vec::new(),
            slow: None,
            termination: if rng.u8(..3) == 0 { Termination::Signal } else { Termination::Fdr },
            tuning: (rng.u8(..5) > 0).then(|| rng.u64(..1_000_000)),
            law: None,
        };
        let kinds = Kind::mixture(family, &mut rng);
        Generator { family, rng, case, channels, kinds, finished: Vec::new() }
    }

    fn fill(&mut self) -> Option<()> {
        let size = self.rng.usize(3..20);
        let subject = match self.family {
            Family::Laws => return self.law(),
            Family::Networks => self.network(),
            Family::Timed => self.timed(size),
            _ => self.process(size, &Place::default()),
        };
        let subject = self.define(subject);
        let mut probe = self.probe(&subject)?;
        // Most random processes stop at once, and a few of those are enough.
        let least = if self.family == Family::Networks { 16 } else { 5 };
        if probe.size() < least && !self.one_in(10) {
            return None;
        }
        let specification = self.specification(&subject, &mut probe);
        let trace = self.trace(&probe);
        self.assert_everything(subject, specification, trace);
        Some(())
    }

    fn timed(&mut self, size: usize) -> Process {
        self.case.slow = self.rng.bool().then(|| self.events());
        let timed = self.recursion(size, &Place::timed());
        match self.rng.u8(..4) {
            0 => timed.under(Unary::Prioritise("prioritise", vec![Events::default(), tock()])),
            1 => timed.under(Unary::Hide(tock())),
            _ => timed,
        }
    }

    /// The reference's view of a process, to guide what is asked about it.
    fn probe(&self, subject: &Process) -> Option<Check> {
        let assertion = Assertion::new(subject.clone(), Property::Deterministic, Model::Failures);
        let case = Case { assertions: vec![assertion], ..self.case.clone() };
        case.is_valid().then(|| reference::checks(&case).ok()?.pop())?
    }

    /// Mostly one that the process has.
    fn trace(&mut self, probe: &Check) -> Vec<Event> {
        let mut trace = Vec::new();
        for _ in 0..self.rng.u8(1..5) {
            let possible: Vec<_> =
                (probe.continuations(&trace) & EventSet::visible()).iter().collect();
            match self.rng.choice(possible) {
                Some(event) if !self.one_in(12) => trace.push(event),
                None if !trace.is_empty() && !self.one_in(4) => break,
                _ => trace.push(self.event()),
            }
        }
        trace
    }

    fn assert_everything(&mut self, subject: Process, specification: Process, trace: Vec<Event>) {
        use Model::*;
        let (any, stable) =
            ([Traces, Failures, FailuresDivergences], [Failures, FailuresDivergences]);
        let refines = || Property::Refines(specification.clone());
        let about = |property, model| Assertion::new(subject.clone(), property, model);
        let converse = |model| {
            Assertion::new(specification.clone(), Property::Refines(subject.clone()), model)
        };
        if self.family == Family::Watchdogs {
            let mut assertions = vec![about(Property::Deterministic, FailuresDivergences)];
            for model in [Traces, Failures] {
                assertions.extend([about(refines(), model), converse(model)]);
            }
            let indirect = |assertion| Assertion { indirect: true, ..assertion };
            self.case.assertions = assertions.into_iter().map(indirect).collect();
            return;
        }
        let mut assertions = Vec::from(any.map(|model| about(refines(), model)));
        assertions.push(converse(self.pick(&any)));
        if self.one_in(10) {
            assertions[self.rng.usize(..4)].tau_priority = Some(self.events());
        }
        assertions.extend([
            about(Property::DeadlockFree, self.pick(&stable)),
            about(Property::DivergenceFree, FailuresDivergences),
            about(Property::Deterministic, self.pick(&stable)),
            about(Property::HasTrace(trace), self.pick(&any)),
        ]);
        for assertion in &mut assertions {
            assertion.negated = self.one_in(10);
        }
        self.case.assertions = assertions;
    }

    fn define(&mut self, body: Process) -> Process {
        Process::call(self.case.definitions.push(Definition { range: 1, timed: false, body }))
    }

    /// Definitions whose bodies are to follow.
    fn declare(&mut self, count: usize, range: u8, timed: bool) -> Vec<DefinitionId> {
        let blank = Definition { range, timed, body: Process::Stop };
        (0..count).map(|_| self.case.definitions.push(blank.clone())).collect()
    }

    fn one_in(&mut self, n: u32) -> bool {
        self.rng.u32(..n) == 0
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }
}

fn tock() -> Events {
    [Dotted::new(Channel::Tock, &[])].into_iter().collect()
}

/// Joins the processes from the left, or gives `STOP` for none.
fn join_all(operator: Binary, processes: impl IntoIterator<Item = Process>) -> Process {
    processes.into_iter().reduce(|p, q| p.join(operator.clone(), q)).unwrap_or(Process::Stop)
}
