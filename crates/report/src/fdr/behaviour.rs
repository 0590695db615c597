//! A counterexample as FDR sees it: the behaviours of a specification and an implementation.

use super::Detail;
use cspcheck_driver::{Assertion, AssertionKind, Counterexample, Fault, Run, State, Step};
use indexmap::IndexSet;

/// Stands in a trace where a machine did not move.
pub(super) const NO_EVENT: &str = "0";
pub(super) const TAU: &str = "τ";
const UNNAMED: &str = "<unnamed>";
const UNCHANGED: &str = "<unchanged>";

pub(super) struct Behaviours<'a> {
    pub kind: &'static str,
    pub specification: Option<Behaviour<'a>>,
    pub implementation: Behaviour<'a>,
}

pub(super) struct Behaviour<'a> {
    pub name: Option<String>,
    pub ending: Ending<'a>,
    pub trace: Vec<&'a str>,
    /// One more than the trace.
    pub states: Option<Vec<String>>,
    pub children: Option<Vec<Behaviour<'a>>>,
    pub revealed_trace: Option<Vec<&'a str>>,
}

#[derive(Clone)]
pub(super) enum Ending<'a> {
    Trace { error_event: &'a str },
    Acceptance(Vec<&'a str>),
    Loop { start: usize },
    Divergence,
}

pub(super) fn behaviours<'a>(
    assertion: &Assertion,
    counterexample: &'a Counterexample,
    detail: Detail,
) -> Behaviours<'a> {
    let Counterexample { fault, run, other_run, .. } = counterexample;
    let ending = match fault {
        Fault::Trace { event, .. } | Fault::Impossible { event, .. } => {
            Ending::Trace { error_event: event }
        }
        Fault::Refusal { accepts, .. } | Fault::Nondeterminism { accepts, .. } => {
            Ending::Acceptance(accepts.iter().map(String::as_str).collect())
        }
        Fault::Divergence { .. } if assertion.kind == AssertionKind::DivergenceFree => {
            Ending::Loop { start: run.loop_start.unwrap_or(0) }
        }
        Fault::Divergence { .. } => Ending::Divergence,
        _ => Ending::Acceptance(offered(run, |offer| offer.enabled)),
    };
    let kind = match (assertion.kind, &ending) {
        (AssertionKind::DeadlockFree, _) => "deadlock",
        (AssertionKind::DivergenceFree, _) => "divergence",
        (AssertionKind::Deterministic, _) => "determinism",
        (_, Ending::Trace { .. }) => "trace",
        (_, Ending::Acceptance(_)) => "failure",
        _ => "refinement_divergence",
    };
    let name = counterexample.process.clone().or_else(|| assertion.implementation.map(one_line));
    let performs_last = matches!(fault, Fault::Trace { .. });
    let implementation = machine(name.clone(), run, ending, performs_last, detail);
    let specification = match (fault, other_run) {
        _ if matches!(kind, "deadlock" | "divergence") => None,
        (Fault::Nondeterminism { event, .. }, Some(run)) => {
            Some(machine(name, run, Ending::Trace { error_event: event }, true, detail))
        }
        _ => Some(normal_form(assertion.specification, &implementation.trace, detail)),
    };
    Behaviours { kind, specification, implementation }
}

/// With `performs_last`, the run's last step is the error event, which is no part of the trace.
fn machine<'a>(
    name: Option<String>,
    run: &'a Run,
    ending: Ending<'a>,
    performs_last: bool,
    detail: Detail,
) -> Behaviour<'a> {
    let length = match ending {
        Ending::Divergence => run.loop_start.unwrap_or(run.steps.len()),
        _ => run.steps.len().saturating_sub(usize::from(performs_last)),
    };
    let (steps, rest) = run.steps.split_at(length);
    let shown = |step: &'a Step| if step.hidden { TAU } else { step.event.as_str() };
    let states = name.as_ref().map(|name| {
        let reached = steps.iter().map(|step| match (&step.moves[..], run.components.len()) {
            ([only], 1) => state_name(&only.state),
            _ => UNNAMED.to_owned(),
        });
        std::iter::once(name.clone()).chain(reached).collect()
    });
    let share = |index| component(run, index, steps, rest, &ending, detail);
    Behaviour {
        name,
        trace: steps.iter().map(shown).collect(),
        states,
        children: detail.divide.then(|| (0..run.components.len()).map(share).collect()),
        revealed_trace: detail
            .reveal_taus
            .then(|| steps.iter().map(|s| s.event.as_str()).collect()),
        ending,
    }
}

fn component<'a>(
    run: &'a Run,
    index: usize,
    steps: &'a [Step],
    rest: &'a [Step],
    whole: &Ending<'a>,
    detail: Detail,
) -> Behaviour<'a> {
    let part = |step: &'a Step| step.moves.iter().find(|part| part.component == index);
    let event = |step| part(step).map_or(NO_EVENT, |part| part.event.as_str());
    let ending = match whole {
        Ending::Trace { .. } => Ending::Trace { error_event: rest.first().map_or(NO_EVENT, event) },
        Ending::Acceptance(_) => Ending::Acceptance(offered(run, |offer| offer.component == index)),
        Ending::Divergence if rest.iter().all(|step| part(step).is_none()) => {
            Ending::Trace { error_event: NO_EVENT }
        }
        _ => whole.clone(),
    };
    let reached = (steps.iter()).map(|step| {
        part(step).map_or_else(|| UNCHANGED.to_owned(), |part| state_name(&part.state))
    });
    let component = &run.components[index];
    let trace: Vec<_> = steps.iter().map(event).collect();
    Behaviour {
        name: Some(component.name.clone()),
        ending,
        states: Some(std::iter::once(state_name(&component.initial)).chain(reached).collect()),
        children: Some(Vec::new()),
        revealed_trace: detail.reveal_taus.then(|| trace.clone()),
        trace,
    }
}

/// It follows the visible events of `trace`.
fn normal_form<'a>(name: Option<&str>, trace: &[&'a str], detail: Detail) -> Behaviour<'a> {
    let name = format!("normal({})", one_line(name.unwrap_or("…")));
    let trace: Vec<_> =
        trace.iter().map(|&event| if event == TAU { NO_EVENT } else { event }).collect();
    let reached = trace.iter().map(|&event| if event == NO_EVENT { UNCHANGED } else { UNNAMED });
    Behaviour {
        states: Some(std::iter::once(name.as_str()).chain(reached).map(str::to_owned).collect()),
        name: Some(name),
        ending: Ending::Trace { error_event: NO_EVENT },
        children: detail.divide.then(Vec::new),
        revealed_trace: detail.reveal_taus.then(|| trace.clone()),
        trace,
    }
}

fn offered(run: &Run, chosen: impl Fn(&cspcheck_driver::Offer) -> bool) -> Vec<&str> {
    let events = run.offers.iter().filter(|offer| chosen(offer)).map(|offer| offer.event.as_str());
    events.collect::<IndexSet<_>>().into_iter().collect()
}

fn state_name(state: &State) -> String {
    if state.at_start { state.name.to_string() } else { UNNAMED.to_owned() }
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
