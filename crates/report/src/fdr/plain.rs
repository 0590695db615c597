//! `--format plain` and `colour`.

use super::behaviour::{Behaviour, Ending, NO_EVENT, behaviours};
use super::{Detail, check_error, plys, print_error};
use crate::escape::printable_lines;
use crate::{Style, printable, thousands};
use cspcheck_driver::{AssertionKind, Checked, Printed, Script, Status};
use std::io::{self, Write};

/// The verdict alone.
pub fn brief(
    out: &mut dyn Write,
    script: &Script,
    checked: &Checked,
    style: Style,
) -> io::Result<()> {
    let text = script.assertion(checked.position).reprinted;
    let text = text.lines().map(str::trim).collect::<Vec<_>>().join(" ");
    writeln!(out, "{}: {}", printable(&text), verdict(checked, style))?;
    let error = check_error(script, &checked.outcome.verdict);
    error.iter().try_for_each(|error| indented(out, 1, error))
}

pub fn assertion(
    out: &mut dyn Write,
    script: &Script,
    checked: &Checked,
    detail: Detail,
    style: Style,
) -> io::Result<()> {
    let (assertion, outcome) = (script.assertion(checked.position), &checked.outcome);
    writeln!(out, "{}:\n    Log:", printable_lines(assertion.reprinted))?;
    writeln!(out, "        Result: {}", verdict(checked, style))?;
    if let Some(error) = check_error(script, &outcome.verdict) {
        return indented(out, 2, &error);
    }
    let statistics = outcome.statistics.unwrap_or_default();
    writeln!(out, "        Visited States: {}", thousands(statistics.states))?;
    writeln!(out, "        Visited Transitions: {}", thousands(statistics.transitions))?;
    writeln!(out, "        Visited Plys: {}", thousands(plys(script, checked)))?;
    // FDR reports what it keeps in its block store, and we have no such store.
    writeln!(out, "        Estimated Total Storage: 0B")?;

    let Some(counterexample) = &outcome.counterexample else { return Ok(()) };
    let found = behaviours(&assertion, counterexample, detail);
    let kind = match found.kind {
        "trace" => "Trace",
        "failure" => "Failure",
        "deadlock" => "Deadlock",
        "determinism" => "Nondeterminism",
        _ => "Divergence",
    };
    indented(out, 2, &format!("Counterexample ({kind} Counterexample)"))?;
    if let Some(specification) = &found.specification {
        indented(out, 3, "Specification Debug:")?;
        behaviour(out, 4, specification)?;
    }
    let alone =
        matches!(assertion.kind, AssertionKind::DeadlockFree | AssertionKind::DivergenceFree);
    indented(out, 3, if alone { "Machine Debug:" } else { "Implementation Debug:" })?;
    behaviour(out, 4, &found.implementation)
}

pub fn print(out: &mut dyn Write, script: &Script, printed: &Printed) -> io::Result<()> {
    let statement = printable(script.print(printed.position).text);
    match &printed.value {
        Ok(value) => writeln!(out, "{statement}: {}", printable(value)),
        Err(failure) => {
            writeln!(out, "{statement}: Error")?;
            indented(out, 1, &print_error(script, failure))
        }
    }
}

fn verdict(checked: &Checked, style: Style) -> String {
    let status = Status::from(&checked.outcome.verdict);
    let word = match status {
        Status::Pass => "Passed",
        Status::Fail => "Failed",
        Status::Unknown | Status::Error => "Error",
    };
    style.status(status, word)
}

fn behaviour(out: &mut dyn Write, depth: usize, side: &Behaviour) -> io::Result<()> {
    let events = |events: &[&str]| {
        let moved = events.iter().filter(|&&event| event != NO_EVENT);
        moved.map(|event| printable(event)).collect::<Vec<_>>().join(", ")
    };
    let (kind, ending) = match &side.ending {
        Ending::Trace { error_event: NO_EVENT } => ("Trace", None),
        Ending::Trace { error_event } => ("Trace", Some(format!("Error Event: {error_event}"))),
        Ending::Acceptance(offered) => {
            ("Failure", Some(format!("Min Acceptance: {{{}}}", events(offered))))
        }
        Ending::Loop { start } => {
            ("Loop", Some(format!("Loop: <{}>", events(&side.trace[*start..]))))
        }
        Ending::Divergence => ("Divergence", None),
    };
    let name = side.name.as_ref().map(|name| format!("{name} ")).unwrap_or_default();
    indented(out, depth, &format!("{name}({kind} Behaviour):"))?;
    indented(out, depth + 1, &format!("Trace: <{}>", events(&side.trace)))?;
    if let Some(revealed) = &side.revealed_trace {
        indented(out, depth + 1, &format!("Unhidden trace: <{}>", events(revealed)))?;
    }
    ending.iter().try_for_each(|ending| indented(out, depth + 1, ending))?;
    let children = side.children.as_deref().unwrap_or_default();
    if !children.is_empty() {
        indented(out, depth + 1, "Component Behaviours:")?;
    }
    children.iter().try_for_each(|child| behaviour(out, depth + 2, child))
}

fn indented(out: &mut dyn Write, depth: usize, text: &str) -> io::Result<()> {
    text.lines().try_for_each(|line| writeln!(out, "{}{}", "    ".repeat(depth), printable(line)))
}
