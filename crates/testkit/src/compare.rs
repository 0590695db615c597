//! Holds the product to the reference on one case.

use crate::model::{Assertion, Case, Event, EventSet, Property, Unary};
use crate::reference::{Check, Fault};
use cspcheck_driver as driver;
use driver::{
    Checker, Counterexample, LoadOptions, Options, Outcome, Run, Script, Termination, Verdict,
};
use std::path::Path;
use std::time::Duration;

/// Only there so that a hang is a failure with a script.
const TIMEOUT: Duration = Duration::from_secs(30);

/// Says how the product's outcomes differ from `checks`, or from each other.
pub fn compare(case: &Case, checks: &mut [Check]) -> Result<(), String> {
    let script =
        Script::from_text(Path::new("random.csp"), &case.to_string(), &LoadOptions::default());
    for no_reduce in [true, false] {
        let mut checkers =
            [checker(&script, case, no_reduce, 1)?, checker(&script, case, no_reduce, 2)?];
        for (position, (assertion, check)) in case.assertions.iter().zip(&mut *checks).enumerate() {
            let [one, two] = checkers.each_mut().map(|checker| checker.check(position));
            let judge = Judge::new(case, assertion, no_reduce);
            judge.outcome(&one, check).and_then(|()| same(&one, &two)).map_err(|reason| {
                let mode = if no_reduce { "without" } else { "with" };
                let found = one.counterexample.as_ref().map(summary).unwrap_or_default();
                format!("assertion {}, {mode} reduction: {reason}{found}", position + 1)
            })?;
        }
    }
    Ok(())
}

fn checker(
    script: &Script,
    case: &Case,
    no_reduce: bool,
    threads: usize,
) -> Result<Checker, String> {
    let mut options = Options::default();
    options.threads = Some(threads);
    options.timeout = Some(TIMEOUT);
    options.no_reduce = no_reduce;
    options.tuning = case.tuning.map(driver::Tuning::from_seed).unwrap_or_default();
    options.termination = case.termination;
    Checker::new(script, options).ok_or_else(|| {
        let error = script.diagnostics().iter().find(|diagnostic| diagnostic.is_error());
        format!("the script does not load: {error:?}")
    })
}

fn same(one: &Outcome, two: &Outcome) -> Result<(), String> {
    let equal = std::mem::discriminant(&one.verdict) == std::mem::discriminant(&two.verdict)
        && (&one.counterexample, one.statistics) == (&two.counterexample, two.statistics);
    require(equal, || format!("one thread gives {one:?}, but two give {two:?}"))
}

fn summary(counterexample: &Counterexample) -> String {
    let Counterexample { trace, fault, run, .. } = counterexample;
    let steps: Vec<_> = run.steps.iter().map(|s| if s.hidden { "τ" } else { &s.event }).collect();
    format!("\nfound {fault:?} after {trace:?}, by the steps {steps:?}")
}

/// What an outcome can be held to.
struct Judge<'a> {
    assertion: &'a Assertion,
    /// The run must have the reference's τs. How many a parallel composition takes to terminate
    /// by signals, or whether a chased one is shown, is the product's own affair.
    exact: bool,
    shortest: bool,
}

impl<'a> Judge<'a> {
    fn new(case: &Case, assertion: &'a Assertion, no_reduce: bool) -> Judge<'a> {
        let subject = &assertion.subject;
        let exact = case.termination == Termination::Fdr
            && !case.uses(subject, |operator| matches!(operator, Unary::Chase(_)));
        let compressed = case.uses(subject, |operator| matches!(operator, Unary::Compress(_)));
        Judge { assertion, exact, shortest: exact && no_reduce && !compressed }
    }

    fn outcome(&self, outcome: &Outcome, check: &mut Check) -> Result<(), String> {
        let passes = check.holds() != self.assertion.negated;
        let agrees =
            matches!((&outcome.verdict, passes), (Verdict::Pass, true) | (Verdict::Fail, false));
        let expected = if passes { "Pass" } else { "Fail" };
        require(agrees, || format!("expected {expected}, got {:?}", outcome.verdict))?;
        require(outcome.counterexample.is_some() != check.holds(), || {
            "the counterexample does not go with the verdict".into()
        })?;
        match &outcome.counterexample {
            Some(counterexample) if !self.assertion.indirect => self.confirm(counterexample, check),
            _ => Ok(()),
        }
    }

    fn confirm(&self, counterexample: &Counterexample, check: &mut Check) -> Result<(), String> {
        let fault = translate(&counterexample.fault)?;
        let trace = events(&counterexample.trace)?;
        let mut steps = labels(&counterexample.run)?;
        require(check.can_perform(&steps, self.exact), || "the run is impossible".into())?;
        match fault {
            Fault::Trace { event, .. } => {
                require(steps.pop() == Some(event), || "the run does not end in the event".into())?;
            }
            Fault::Divergence => {
                let cycle = counterexample.run.loop_start.and_then(|start| steps.get(start..));
                let hidden =
                    cycle.is_some_and(|cycle| !cycle.is_empty() && visible(cycle).is_empty());
                require(hidden, || "the run does not end in a hidden loop".into())?;
                steps.truncate(counterexample.run.loop_start.unwrap_or_default());
            }
            Fault::Nondeterminism { event } => {
                let other = labels(counterexample.other_run.as_ref().ok_or("no second run")?)?;
                let performs = visible(&other) == [&trace[..], &[event]].concat();
                require(performs && check.can_perform(&other, self.exact), || {
                    format!("the second run, {other:?}, is wrong")
                })?;
            }
            _ => {}
        }
        require(visible(&steps) == trace, || "the run does not have the trace".into())?;
        let faults = check.faults_after(&steps, self.exact);
        require(faults.contains(&fault), || format!("the faults there are {faults:?}"))?;
        if self.shortest { self.is_shortest(&fault, &steps, check) } else { Ok(()) }
    }

    fn is_shortest(&self, fault: &Fault, steps: &[Event], check: &Check) -> Result<(), String> {
        // A state diverges as soon as its τs can reach a cycle.
        let before_taus =
            steps.iter().rposition(|&event| event != Event::TAU).map_or(0, |at| at + 1);
        let length = if *fault == Fault::Divergence { before_taus } else { steps.len() };
        let nearest = check.nearest_fault.into_iter().chain(check.nearest_cycle).min();
        // Whether a trace is possible is a question about all runs at once.
        let comparable = !matches!(self.assertion.property, Property::HasTrace(_))
            || !matches!(fault, Fault::Impossible { .. });
        require(!comparable || Some(length) <= nearest, || {
            let (fault, cycle) = (check.nearest_fault, check.nearest_cycle);
            format!(
                "not the shortest: there is a fault after {fault:?} steps and a cycle after {cycle:?}"
            )
        })
    }
}

fn translate(fault: &driver::Fault) -> Result<Fault, String> {
    Ok(match fault {
        driver::Fault::Trace { event: name, allowed, .. } => {
            Fault::Trace { event: event(name)?, allowed: set(allowed)? }
        }
        driver::Fault::Impossible { event: name, .. } => Fault::Impossible { event: event(name)? },
        driver::Fault::Refusal { accepts, required, .. } => Fault::Refusal {
            accepts: set(accepts)?,
            required: required.iter().map(|names| set(names)).collect::<Result<_, _>>()?,
        },
        driver::Fault::Divergence { .. } => Fault::Divergence,
        driver::Fault::Deadlock { terminated, .. } => Fault::Deadlock { terminated: *terminated },
        driver::Fault::Nondeterminism { event: name, .. } => {
            Fault::Nondeterminism { event: event(name)? }
        }
        other => return Err(format!("the reference has no fault like {other:?}")),
    })
}

fn labels(run: &Run) -> Result<Vec<Event>, String> {
    run.steps
        .iter()
        .map(|step| if step.hidden { Ok(Event::TAU) } else { event(&step.event) })
        .collect()
}

fn visible(steps: &[Event]) -> Vec<Event> {
    steps.iter().copied().filter(|&event| event != Event::TAU).collect()
}

fn set(names: &[String]) -> Result<EventSet, String> {
    Ok(events(names)?.into_iter().collect())
}

fn events(names: &[String]) -> Result<Vec<Event>, String> {
    names.iter().map(|name| event(name)).collect()
}

fn event(name: &str) -> Result<Event, String> {
    Event::named(name).ok_or_else(|| format!("`{name}` is no event"))
}

fn require(condition: bool, reason: impl FnOnce() -> String) -> Result<(), String> {
    if condition { Ok(()) } else { Err(reason()) }
}
