//! The results of `check`, for people.

use crate::counterexample::{self, sequence};
use crate::escape::printable_lines;
use crate::{Style, counted, printable, thousands, verdict_name};
use cspcheck_driver::{Checked, Failure, Findings, Printed, Script, Status, Verdict};
use std::io::{self, Write};

/// The verdict on one line, then whatever explains it.
pub fn assertion(
    out: &mut dyn Write,
    script: &Script,
    checked: &Checked,
    style: Style,
) -> io::Result<()> {
    let (assertion, outcome) = (script.assertion(checked.position), &checked.outcome);
    let status = Status::from(&outcome.verdict);
    let mut remarks = Vec::new();
    if status != Status::Pass {
        let location = script.locate(assertion.span);
        if !location.path.starts_with("<--") {
            remarks.push(format!("{}:{}", printable(location.path), location.line));
        }
    }
    if let Some(statistics) = outcome.statistics.filter(|_| status <= Status::Unknown) {
        remarks.push(counted(statistics.states, "state"));
    }
    if style.times {
        remarks.push(format!("{:.2} s", outcome.elapsed.as_secs_f64()));
    }
    let verdict = style.status(status, verdict_name(status));
    write!(out, "{verdict}  {}. {}", checked.position + 1, printable(assertion.text))?;
    if !remarks.is_empty() {
        write!(out, "  {}", style.dim(format_args!("({})", remarks.join(", "))))?;
    }
    writeln!(out)?;
    explanation(out, script, checked, style)
}

/// The indented lines below a verdict.
pub fn explanation(
    out: &mut dyn Write,
    script: &Script,
    checked: &Checked,
    style: Style,
) -> io::Result<()> {
    let indented = |text: &str| printable_lines(text).replace('\n', "\n    ");
    match (&checked.outcome.verdict, &checked.outcome.counterexample) {
        (Verdict::Unknown(reason), _) => writeln!(out, "    {}", indented(reason)),
        (Verdict::Error(error), _) => {
            if let Some(trace) = &error.trace {
                writeln!(out, "    Trace: {}", sequence(trace, style))?;
            }
            writeln!(out, "    {}", indented(&error.diagnostic.message))
        }
        (Verdict::Pass, Some(witness)) if !style.full => {
            writeln!(out, "    {}", style.dim(counterexample::witness(witness, style)))
        }
        (_, Some(found)) => counterexample::write(out, script, found, style),
        (Verdict::Fail, None) if script.assertion(checked.position).negated => {
            writeln!(out, "    The property holds, but the assertion says that it does not.")
        }
        (_, None) => Ok(()),
    }
}

pub fn print(
    out: &mut dyn Write,
    script: &Script,
    printed: &Printed,
    style: Style,
) -> io::Result<()> {
    let statement = printable(script.print(printed.position).text);
    let (status, reason) = match &printed.value {
        Ok(value) => return writeln!(out, "print {statement} = {}", printable(value)),
        Err(Failure::Error(error)) => (Status::Error, &error.message),
        Err(Failure::Unknown(reason)) => (Status::Unknown, reason),
    };
    let verdict = style.status(status, verdict_name(status));
    writeln!(out, "{verdict}  print {statement}\n    {}", printable(reason))
}

/// `3 assertions: 2 passed, 1 failed`, or nothing if none was chosen.
pub fn summary(out: &mut dyn Write, files: &[Findings], style: Style) -> io::Result<()> {
    let checks = files.iter().flat_map(|findings| &findings.assertions);
    let statuses: Vec<_> = checks.map(|checked| Status::from(&checked.outcome.verdict)).collect();
    if statuses.is_empty() {
        return Ok(());
    }
    let mut parts = Vec::new();
    for (status, word) in [
        (Status::Pass, "passed"),
        (Status::Fail, "failed"),
        (Status::Unknown, "undecided"),
        (Status::Error, "in error"),
    ] {
        let count = statuses.iter().filter(|&&other| other == status).count() as u64;
        if count > 0 {
            parts.push(style.status(status, format_args!("{} {word}", thousands(count))));
        }
    }
    write!(out, "{}: {}", counted(statuses.len() as u64, "assertion"), parts.join(", "))?;
    let unloaded = files.iter().filter(|findings| !findings.is_loaded()).count() as u64;
    if unloaded > 0 {
        let scripts = format!("{} not checked", counted(unloaded, "script"));
        write!(out, "; {}", style.status(Status::Error, scripts))?;
    }
    writeln!(out)
}
