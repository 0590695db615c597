//! What a process never does. A check can pass only because the fault that it is about never fires.

mod facts;
mod search;

use crate::explain::Explainer;
use crate::{Checked, Checker, Failure, Script, Span, State, Verdict};
use cspcheck_eval::{EventId, Result as EvalResult};
use cspcheck_lts::{Context, Machine, Op, Relabelling, Term, TermId};
use cspcheck_sema::ir::{self, ExprId, Property};
use facts::Facts;
use std::time::Duration;

/// The events of a larger channel are not listed.
const MOST_EVENTS: usize = 10_000;

/// What became of the search for an assertion's coverage.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Covered {
    /// Among the script's assertions, from 0.
    pub position: usize,
    /// The reason, if not every state was seen. Then nothing is known never to happen.
    pub coverage: Result<Coverage, String>,
    pub elapsed: Duration,
}

/// What a search of every state of a process never saw.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    pub states: u64,
    /// Every channel of the script, in order.
    pub channels: Vec<Channel>,
    /// How many sequential processes ever start.
    pub components: usize,
    /// Those that take part in no step, each in the state that it never leaves.
    pub idle: Vec<State>,
}

/// An event happens if any step has its name, before or after any renaming or hiding.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Channel {
    pub name: String,
    pub span: Span,
    /// How many of its events happen.
    pub happened: usize,
    /// The events that never happen, in order.
    pub never: Vec<String>,
    /// False if it has too many events to list. Then `never` has only those that a component offers.
    pub listed: bool,
    /// Whether some component is seen to have one of its events. If not, the channel probably
    /// belongs to another process.
    pub mentioned: bool,
}

impl Script {
    /// Whether a check passed by finding nothing wrong with a process, and so might be empty.
    pub fn has_coverage(&self, checked: &Checked) -> bool {
        let assertion = &self.analysis.program.assertions[checked.position];
        matches!(checked.outcome.verdict, Verdict::Pass)
            && !assertion.negated
            && subject(assertion).is_some()
    }
}

impl Covered {
    /// For a search that its caller gave up, or never began.
    pub fn abandoned(position: usize, reason: String, elapsed: Duration) -> Covered {
        Covered { position, coverage: Err(reason), elapsed }
    }
}

impl Checker {
    /// Searches every state of the process that an assertion checks, without compression or
    /// reduction, and under the limits of one check. A process is searched only once.
    ///
    /// # Panics
    /// If the script has no such assertion.
    pub fn coverage(&mut self, assertion: usize) -> Covered {
        let budget = self.begin();
        let analysis = self.script.analysis.clone();
        let checked = &analysis.program.assertions[assertion];
        let coverage = match subject(checked) {
            None => Err("the assertion is not about every behaviour of a process".to_owned()),
            Some(process) => self.cover(process, checked.tau_priority).unwrap_or_else(|error| {
                Err(match self.failure(error) {
                    Failure::Error(error) => format!("the search met an error: {}", error.message),
                    Failure::Unknown(reason) => reason,
                })
            }),
        };
        Covered { position: assertion, coverage, elapsed: budget.elapsed() }
    }

    fn cover(
        &mut self,
        process: ExprId,
        priority: Option<ExprId>,
    ) -> EvalResult<Result<Coverage, String>> {
        let mut term = self.term_in(Context::Steps, process, priority)?;
        // Hidden events count too, so every view of one system can share a search.
        while let Term::Apply(Op::Relabel(Relabelling::Hide(_)), [inner, _]) = self.terms.get(term)
        {
            term = inner;
        }
        if let Some(known) = self.covered.get(&term) {
            return Ok(Ok(known.clone()));
        }
        let mut machine = Machine::compile(&mut self.terms, term)?;
        let initial = machine.term(&mut self.terms, &vec![0; machine.width()]);
        let mut facts = Facts::new(&mut self.terms, initial)?;
        let states = search::search(&mut self.terms, self.pool.as_ref(), &mut machine, &mut facts)?;
        if let Some(opaque) = facts.opaque {
            let place = self.terms.evaluator.process_span(opaque).map(|span| {
                let location = self.script.locate(span);
                format!(" at {}:{}", location.path, location.line)
            });
            let place = place.unwrap_or_default();
            return Ok(Err(format!("`chase`, `deter` or a watchdog{place} conceals its steps")));
        }
        let idle: Vec<_> = facts.components().filter(|it| !it.1).map(|it| it.0).collect();
        let idle = self.idle_states(&idle);
        let (channels, components) = (self.channels(&machine, &facts)?, facts.components().count());
        let coverage = Coverage { states, channels, components, idle };
        self.covered.insert(term, coverage.clone());
        Ok(Ok(coverage))
    }

    /// Sorted, because the order in which they are met depends on the threads.
    fn idle_states(&mut self, idle: &[TermId]) -> Vec<State> {
        let mut explainer = Explainer::new(&mut self.terms);
        let mut states: Vec<_> = idle.iter().map(|&term| explainer.state(term)).collect();
        states.sort_by_key(|it| {
            (it.span.map(|it| (it.file, it.start)), it.name.len(), it.name.clone())
        });
        states
    }

    fn channels(&mut self, machine: &Machine, facts: &Facts) -> EvalResult<Vec<Channel>> {
        let mut mentioned = machine.mentioned_events(&mut self.terms)?;
        mentioned.extend(&facts.events);
        let evaluator = &mut self.terms.evaluator;
        let declared = evaluator.channels();
        let mut known: Vec<Vec<EventId>> = vec![Vec::new(); declared.len()];
        for event in mentioned {
            evaluator.channel_of(event).into_iter().for_each(|channel| known[channel].push(event));
        }
        let mut channels = Vec::new();
        for (at, ((name, span), known)) in declared.into_iter().zip(known).enumerate() {
            let happened = known.iter().filter(|event| facts.events.contains(event)).count();
            let all = cspcheck_lts::deferring(evaluator.channel_events(at, MOST_EVENTS))?.flatten();
            let (listed, mentioned) = (all.is_some(), !known.is_empty());
            let mut never = all.unwrap_or(known);
            never.retain(|event| !facts.events.contains(event));
            never.sort_by(|&a, &b| evaluator.compare_events(a, b));
            let never = never.into_iter().map(|event| evaluator.event_name(event)).collect();
            channels.push(Channel { name, span, happened, never, listed, mentioned });
        }
        Ok(channels)
    }
}

pub(crate) fn subject(assertion: &ir::Assertion) -> Option<ExprId> {
    match assertion.property {
        Property::Refinement { implementation: process, .. }
        | Property::DeadlockFree { process, .. }
        | Property::DivergenceFree { process }
        | Property::Deterministic { process, .. } => Some(process),
        Property::HasTrace { .. } | Property::Boolean(_) | Property::Unsupported { .. } => None,
    }
}
