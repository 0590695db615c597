//! The checks, each as a search followed by a replay of what it found.

use crate::guided::{Behaviour, End};
use crate::replay::replay;
use crate::search::{Failure, Goal, Violation};
use crate::{Counterexample, Fault, Finding, Meter, Run};
use cspcheck_eval::{EventId, Result};
use cspcheck_lts::{
    Determinisation, Explorer, Machine, NodeId, Normaliser, Path, StateId, TermId, Terms,
    Transition,
};
use rayon::ThreadPool;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub struct Engine<'a> {
    pub terms: &'a mut Terms,
    /// The threads that search beside the caller's.
    pub pool: Option<&'a ThreadPool>,
    pub meter: &'a Meter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Model {
    Traces,
    Failures,
    FailuresDivergences,
}

/// What checks have compiled from one process, for later checks to use again.
pub struct Prepared {
    term: TermId,
    machine: Option<Machine>,
    forms: Vec<(Determinisation, Normaliser)>,
}

impl Prepared {
    pub fn new(term: TermId) -> Prepared {
        Prepared { term, machine: None, forms: Vec::new() }
    }
}

impl Engine<'_> {
    pub fn refines(
        &mut self,
        specification: &mut Prepared,
        implementation: &mut Prepared,
        model: Model,
    ) -> Result<Finding> {
        let (kind, refusals, divergence) = match model {
            Model::Traces => (Determinisation::Traces, false, false),
            Model::Failures => (Determinisation::Failures, true, false),
            Model::FailuresDivergences => (Determinisation::FailuresDivergences, true, true),
        };
        let goal = Goal { refusals, divergence, deadlock: false };
        let term = specification.term;
        let normaliser = self.normaliser(term, &mut specification.forms, kind)?;
        let machine = self.machine(implementation.term, &mut implementation.machine)?;
        let Some(found) = self.search(machine, Some((normaliser, term)), goal)? else {
            return Ok(Finding::Holds);
        };
        let node = normaliser.form().node(found.node);
        let (events, required) = node.map_or_else(Default::default, |node| {
            let accepted = |set| node.accepted(set).map(|step| step.event).collect();
            (
                node.row.iter().map(|step| step.event).collect(),
                node.acceptances().map(accepted).collect(),
            )
        });
        let finding = self.explain(machine, found, events, required)?;
        Ok(match &finding {
            Finding::Violated(counterexample)
                if !is_forbidden(normaliser, counterexample, goal) =>
            {
                Finding::Unconfirmed
            }
            _ => finding,
        })
    }

    pub fn deadlock_free(&mut self, process: &mut Prepared, model: Model) -> Result<Finding> {
        let divergence = model == Model::FailuresDivergences;
        self.unspecified(process, Goal { deadlock: true, divergence, refusals: false })
    }

    pub fn divergence_free(&mut self, process: &mut Prepared) -> Result<Finding> {
        self.unspecified(process, Goal { divergence: true, ..Goal::default() })
    }

    pub fn deterministic(&mut self, process: &mut Prepared, model: Model) -> Result<Finding> {
        let goal = Goal {
            refusals: true,
            divergence: model == Model::FailuresDivergences,
            deadlock: false,
        };
        let term = process.term;
        let machine = self.machine(term, &mut process.machine)?;
        for kind in [Determinisation::Representative, Determinisation::Possibilities] {
            let normaliser = self.normaliser(term, &mut process.forms, kind)?;
            let Some(found) = self.search(machine, Some((normaliser, term)), goal)? else { break };
            let node = normaliser.form().node(found.node);
            // An event that the representative lacks shows nothing unless that one is stable.
            let doubtful =
                found.violation == Violation::Trace && node.is_some_and(|it| it.is_never_stable());
            // Only the whole normal form is sure to show the nearest fault.
            let small = self
                .meter
                .read()
                .is_none_or(|it| it.transitions <= self.terms.tuning().small_search);
            if kind == Determinisation::Representative && (doubtful || small || !self.terms.reduce)
            {
                continue;
            }
            let events = node.iter().flat_map(|node| node.row).map(|step| step.event).collect();
            return match self.explain(machine, found, events, Vec::new())? {
                Finding::Violated(half) if !matches!(half.fault, Fault::Divergence) => {
                    self.other_half(term, *half, node.iter().flat_map(|node| node.row))
                }
                finding => Ok(finding),
            };
        }
        Ok(Finding::Holds)
    }

    /// Given a run that performs an event, finds one that refuses it, or the reverse.
    fn other_half<'a>(
        &mut self,
        process: TermId,
        Counterexample { trace, fault, run, .. }: Counterexample,
        mut possible: impl Iterator<Item = &'a Transition<NodeId>>,
    ) -> Result<Finding> {
        let (event, performed) = match fault {
            Fault::Trace { event, .. } => (event, true),
            _ => match possible.find(|step| !run.accepts.contains(&step.event)) {
                Some(step) => (step.event, false),
                None => return Ok(Finding::Unconfirmed),
            },
        };
        let behaviour = match performed {
            true => Behaviour::finite(trace.clone(), End::Refusing(event)),
            false => Behaviour::finite([&trace[..], &[event]].concat(), End::Anything),
        };
        let mut explorer = Explorer::new(self.terms, process)?;
        let start = explorer.term(self.terms, StateId::INITIAL);
        let Some(steps) = behaviour.find(self.terms, &mut explorer)? else {
            return Ok(Finding::Unconfirmed);
        };
        let Some(other) = replay(self.terms, start, steps, performed)? else {
            return Ok(Finding::Unconfirmed);
        };
        let (run, other) = if performed { (other, run) } else { (run, other) };
        let fault = Fault::Nondeterminism { event };
        Ok(Finding::Violated(Box::new(Counterexample {
            trace,
            fault,
            run,
            other_run: Some(other),
        })))
    }

    fn unspecified(&mut self, process: &mut Prepared, goal: Goal) -> Result<Finding> {
        let machine = self.machine(process.term, &mut process.machine)?;
        match self.search(machine, None, goal)? {
            Some(found) => self.explain(machine, found, Vec::new(), Vec::new()),
            None => Ok(Finding::Holds),
        }
    }

    fn machine<'m>(
        &mut self,
        term: TermId,
        cache: &'m mut Option<Machine>,
    ) -> Result<&'m mut Machine> {
        let machine = cache.take().map_or_else(|| Machine::compile(self.terms, term), Ok)?;
        Ok(cache.insert(machine))
    }

    fn normaliser<'n>(
        &mut self,
        term: TermId,
        forms: &'n mut Vec<(Determinisation, Normaliser)>,
        kind: Determinisation,
    ) -> Result<&'n mut Normaliser> {
        let known = forms.iter().position(|(other, _)| *other == kind);
        if known.is_none() {
            let mut normaliser = Normaliser::new(term, Explorer::new(self.terms, term)?, kind);
            self.terms
                .speculate(self.terms.tuning().eager_work, |terms| normaliser.complete(terms))?;
            forms.push((kind, normaliser));
        }
        let index = known.unwrap_or(forms.len() - 1);
        Ok(&mut forms[index].1)
    }

    /// `allowed` and `required` are the events and the acceptances of the specification there.
    fn explain(
        &mut self,
        machine: &Machine,
        failure: Failure,
        allowed: Vec<EventId>,
        required: Vec<Vec<EventId>>,
    ) -> Result<Finding> {
        let mut trace = visible(&failure.path);
        let (fault, stable) = match (failure.violation, failure.error) {
            (_, Some(error)) => return Ok(Finding::Erroneous(error, trace)),
            (Violation::Trace, _) => match trace.pop() {
                Some(event) => (Fault::Trace { event, allowed }, false),
                None => return Ok(Finding::Unconfirmed),
            },
            (Violation::Refusal, _) => (Fault::Refusal { required }, true),
            (Violation::Deadlock, _) => (Fault::Deadlock, true),
            (Violation::Divergence, _) => (Fault::Divergence, false),
            (Violation::Error, None) => return Ok(Finding::Unconfirmed),
        };
        let start = machine.term(self.terms, &vec![0; machine.width()]);
        let steps = failure.path.map(|Transition { event, target }| Transition {
            event,
            target: machine.term(self.terms, &target),
        });
        let shows = |run: &Run| match fault {
            Fault::Deadlock => run.accepts.is_empty(),
            Fault::Divergence => {
                let cycle = run.steps.split().1;
                !cycle.is_empty() && cycle.iter().all(|step| step.hidden)
            }
            _ => true,
        };
        let run = replay(self.terms, start, steps, stable)?.filter(shows);
        Ok(Finding::violated(trace, fault, run))
    }

    /// Applies `job` to each number below `count`, on all the threads.
    pub(crate) fn map<T: Send + Sync>(
        &self,
        count: usize,
        job: impl Fn(usize) -> T + Sync,
    ) -> Vec<T> {
        let results: Vec<OnceLock<T>> = (0..count).map(|_| OnceLock::new()).collect();
        let taken = AtomicUsize::new(0);
        let work = || {
            let next = || Some(taken.fetch_add(1, Relaxed)).filter(|&at| at < count);
            std::iter::from_fn(next).for_each(|at| _ = results[at].set(job(at)));
        };
        match self.pool.filter(|_| count > 1) {
            Some(pool) => pool.in_place_scope(|scope| {
                (1..self.threads()).for_each(|_| scope.spawn(|_| work()));
                work();
            }),
            None => work(),
        }
        results.into_iter().filter_map(OnceLock::into_inner).collect()
    }

    pub(crate) fn threads(&self) -> usize {
        1 + self.pool.map_or(0, ThreadPool::current_num_threads)
    }
}

fn visible(path: &Path) -> Vec<EventId> {
    path.steps.iter().map(|step| step.event).filter(|&event| event != EventId::TAU).collect()
}

/// Whether the specification, followed afresh along the trace, forbids what the run shows.
fn is_forbidden(specification: &Normaliser, counterexample: &Counterexample, goal: Goal) -> bool {
    let form = specification.form();
    let follow = |node: NodeId, &event| {
        let node = form.node(node)?;
        Some(node.row[node.position(event)?].target)
    };
    let node =
        counterexample.trace.iter().try_fold(NodeId::INITIAL, follow).and_then(|it| form.node(it));
    node.is_some_and(|node| match &counterexample.fault {
        _ if goal.divergence && node.is_divergent() => false,
        Fault::Trace { event, .. } => node.position(*event).is_none(),
        Fault::Refusal { .. } => node.acceptances().all(|set| {
            node.accepted(set).any(|step| !counterexample.run.accepts.contains(&step.event))
        }),
        _ => true,
    })
}
