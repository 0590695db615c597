//! JUnit XML: a suite for each script, and a case for each assertion.
//!
//! An undecided assertion is an error and not a skip, because CI servers show a skip as success.

use crate::counterexample::sentences;
use crate::{Style, diagnostics, printable, text, verdict_name, xml};
use cspcheck_driver::{Checked, Failure, Findings, Status, Verdict};
use std::io::{self, Write};

/// Each suite comes with its name. `full` is as in [`Style`].
pub fn write(out: &mut dyn Write, suites: &[(String, &Findings)], full: bool) -> io::Result<()> {
    let style = Style { full, ..Style::default() };
    let cases = suites.iter().map(|(_, findings)| cases(findings, style));
    let cases = cases.collect::<io::Result<Vec<_>>>()?;
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<testsuites name="cspcheck" {}>"#, totals(cases.iter().flatten()))?;
    for ((suite, _), cases) in suites.iter().zip(&cases) {
        let suite = xml(&printable(suite));
        writeln!(out, r#"  <testsuite name="{suite}" {}>"#, totals(cases.iter()))?;
        for case in cases {
            let (name, seconds) = (xml(&case.name), case.seconds);
            write!(out, r#"    <testcase classname="{suite}" name="{name}" time="{seconds:.3}""#)?;
            if let Some((path, line)) = case.place {
                write!(out, r#" file="{}" line="{line}""#, xml(path))?;
            }
            let element = match case.status {
                Status::Pass => {
                    writeln!(out, "/>")?;
                    continue;
                }
                Status::Fail => "failure",
                Status::Unknown | Status::Error => "error",
            };
            let (kind, message) = (verdict_name(case.status), xml(&case.message));
            write!(out, ">\n      <{element} type=\"{kind}\" message=\"{message}\">")?;
            writeln!(out, "{}</{element}>\n    </testcase>", xml(case.detail.trim_end()))?;
        }
        writeln!(out, "  </testsuite>")?;
    }
    writeln!(out, "</testsuites>")
}

#[derive(Default)]
struct Case<'a> {
    name: String,
    place: Option<(&'a str, u32)>,
    seconds: f64,
    status: Status,
    message: String,
    detail: String,
}

fn cases(findings: &Findings, style: Style) -> io::Result<Vec<Case<'_>>> {
    let script = &findings.script;
    let mut cases = Vec::new();
    if !findings.is_loaded() {
        let (all, mut detail) = (findings.diagnostics(), Vec::new());
        diagnostics::write_all(&mut detail, script, &all, style)?;
        let first = all.iter().find(|diagnostic| diagnostic.is_error());
        cases.push(Case {
            name: "the script loads".to_owned(),
            status: Status::Error,
            message: first.map(|error| error.message.clone()).unwrap_or_default(),
            detail: String::from_utf8_lossy(&detail).into_owned(),
            ..Case::default()
        });
    }
    for printed in &findings.prints {
        let Err(failure) = &printed.value else { continue };
        let message = match failure {
            Failure::Unknown(reason) => reason,
            Failure::Error(error) => &error.message,
        };
        let name = format!("print {}", script.print(printed.position).text);
        cases.push(Case {
            name,
            status: failure.into(),
            message: message.clone(),
            ..Case::default()
        });
    }
    for checked in &findings.assertions {
        cases.push(assertion(findings, checked, style)?);
    }
    Ok(cases)
}

fn assertion<'a>(findings: &'a Findings, checked: &Checked, style: Style) -> io::Result<Case<'a>> {
    let (script, outcome) = (&findings.script, &checked.outcome);
    let assertion = script.assertion(checked.position);
    let mut detail = Vec::new();
    text::explanation(&mut detail, script, checked, style)?;
    let message = match (&outcome.verdict, &outcome.counterexample) {
        (Verdict::Unknown(reason), _) => reason.clone(),
        (Verdict::Error(error), _) => {
            diagnostics::write(&mut detail, script, &error.diagnostic, style)?;
            error.diagnostic.message.clone()
        }
        (_, Some(found)) => {
            let trace = crate::counterexample::sequence(&found.trace, Style::default());
            format!("Trace: {trace}. {}", sentences(&found.fault, Style::default()).join(" "))
        }
        (_, None) => "The assertion does not hold.".to_owned(),
    };
    let location = script.locate(assertion.span);
    Ok(Case {
        name: format!("{}. {}", checked.position + 1, assertion.text),
        place: Some((location.path, location.line)),
        seconds: outcome.elapsed.as_secs_f64(),
        status: Status::from(&outcome.verdict),
        message,
        detail: String::from_utf8_lossy(&detail).into_owned(),
    })
}

fn totals<'a>(cases: impl Iterator<Item = &'a Case<'a>>) -> String {
    let (mut tests, mut failures, mut errors, mut seconds) = (0, 0, 0, 0.0);
    for case in cases {
        tests += 1;
        failures += usize::from(case.status == Status::Fail);
        errors += usize::from(matches!(case.status, Status::Unknown | Status::Error));
        seconds += case.seconds;
    }
    format!(r#"tests="{tests}" failures="{failures}" errors="{errors}" time="{seconds:.3}""#)
}
