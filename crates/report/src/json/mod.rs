//! The JSON documents. A field that does not apply is absent.

mod compare;
mod counterexample;
mod coverage;

pub use compare::{comparison, comparisons};
pub use counterexample::counterexample;

use crate::verdict_name;
use cspcheck_driver::sweep::{Answer, Settings, Sweep};
use cspcheck_driver::{
    Checked, Diagnostic, Failure, Findings, Outcome, Printed, Script, Severity, Span, Status,
    Verdict,
};
use serde::Serialize;
use serde_json::{Value, json};
use std::io::{self, Write};

pub const VERSION: u32 = 1;

/// For `check` and `typecheck`.
pub fn files(out: &mut dyn Write, files: &[Findings]) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<F> {
        version: u32,
        files: Vec<F>,
    }
    let files = files.iter().map(|findings| {
        let prints = findings.prints.iter().map(|printed| print(&findings.script, printed));
        Headed {
            head: object(json!({
                "path": findings.script.path(),
                "diagnostics": diagnostics(findings),
                "prints": (prints.len() > 0).then(|| Value::from_iter(prints)),
            })),
            assertions: assertions(findings),
        }
    });
    write(out, &Document { version: VERSION, files: files.collect() })
}

/// For `eval`. There is no `value` to give if the script did not load.
pub fn evaluation(
    out: &mut dyn Write,
    findings: &Findings,
    value: Option<&Result<String, Failure>>,
) -> io::Result<()> {
    write(
        out,
        &object(json!({
            "version": VERSION,
            "diagnostics": diagnostics(findings),
            "value": value.and_then(|value| value.as_ref().ok()),
            "reason": value.and_then(|value| value.as_ref().err()).map(reason),
        })),
    )
}

/// `loading` is the script as it was loaded before the first run.
pub fn sweep(out: &mut dyn Write, loading: &Findings, sweep: &Sweep) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<R> {
        #[serde(flatten)]
        head: Value,
        runs: Vec<R>,
    }
    let set = |settings: &Settings| Value::from_iter(settings.iter().cloned());
    let searches = sweep.searches().iter().map(|search| {
        let (verdict, least, undecided, holds_at) = match search.answer {
            Answer::Least(value) => (Status::Pass, Some(value), None, None),
            Answer::None => (Status::Fail, None, None, None),
            Answer::Unknown { undecided, holds_at } => {
                (Status::Unknown, None, Some(undecided), holds_at)
            }
        };
        object(json!({
            "set": set(&search.settings),
            "verdict": verdict_name(verdict),
            "least": least,
            "undecided": undecided,
            "holds_at": holds_at,
        }))
    });
    let searches: Vec<_> = searches.collect();
    let runs = sweep.runs().iter().map(|run| Headed {
        head: object(json!({
            "set": set(&run.settings),
            "diagnostics": (run.findings.status() == Status::Error).then(|| diagnostics(&run.findings)),
        })),
        assertions: assertions(&run.findings),
    });
    let head = object(json!({
        "version": VERSION,
        "path": loading.script.path(),
        "diagnostics": diagnostics(loading),
        "least": searches.first().filter(|_| sweep.over().is_empty()).map(|search| &search["least"]),
        "searches": sweep.least().map(|_| &searches),
    }));
    write(out, &Document { head, runs: runs.collect() })
}

/// One document on one line.
pub fn write(out: &mut dyn Write, document: &impl Serialize) -> io::Result<()> {
    let mut buffered = io::BufWriter::new(out);
    document.serialize(&mut serde_json::Serializer::with_formatter(&mut buffered, Defusing))?;
    writeln!(buffered)?;
    buffered.flush()
}

pub fn diagnostics(findings: &Findings) -> Value {
    findings.diagnostics().into_iter().map(|each| diagnostic(&findings.script, each)).collect()
}

/// Counterexamples stay out of `Value`, since a run can have millions of steps.
#[derive(Serialize)]
struct Headed<A> {
    #[serde(flatten)]
    head: Value,
    assertions: Vec<A>,
}

fn assertions(findings: &Findings) -> Vec<impl Serialize> {
    findings.assertions.iter().map(|checked| assertion(findings, checked)).collect()
}

fn assertion<'a>(findings: &'a Findings, checked: &'a Checked) -> impl Serialize + use<'a> {
    let script = &findings.script;
    let covered = findings.coverage.iter().find(|covered| covered.position == checked.position);
    let assertion = script.assertion(checked.position);
    let location = script.locate(assertion.span);
    let head = json!({
        "index": checked.position + 1,
        "text": assertion.text,
        "path": (location.path != script.path()).then_some(location.path),
        "line": location.line,
        "coverage": covered.map(|covered| coverage::coverage(script, covered)),
    });
    judged(script, head, &checked.outcome)
}

/// The fields of `head`, which say what was checked, then those of the outcome.
fn judged<'a>(script: &'a Script, head: Value, outcome: &'a Outcome) -> impl Serialize + use<'a> {
    #[derive(Serialize)]
    struct Judged<C> {
        #[serde(flatten)]
        head: Value,
        #[serde(flatten)]
        verdict: Value,
        #[serde(skip_serializing_if = "Option::is_none")]
        counterexample: Option<C>,
    }
    let (reason, error) = match &outcome.verdict {
        Verdict::Unknown(reason) => (Some(reason), None),
        Verdict::Error(error) => (Some(&error.diagnostic.message), Some(error)),
        Verdict::Pass | Verdict::Fail => (None, None),
    };
    let verdict = object(json!({
        "verdict": verdict_name(Status::from(&outcome.verdict)),
        "reason": reason,
        "code": error.map(|error| error.diagnostic.code.0),
        "trace": error.and_then(|error| error.trace.as_ref()),
        "states": outcome.statistics.map(|statistics| statistics.states),
        "transitions": outcome.statistics.map(|statistics| statistics.transitions),
        "seconds": outcome.elapsed.as_micros() as f64 / 1e6,
    }));
    let found = outcome.counterexample.as_ref().map(|found| counterexample(script, found));
    Judged { head: object(head), verdict, counterexample: found }
}

fn print(script: &Script, printed: &Printed) -> Value {
    let statement = script.print(printed.position);
    object(json!({
        "text": statement.text,
        "line": script.locate(statement.span).line,
        "value": printed.value.as_ref().ok(),
        "reason": printed.value.as_ref().err().map(reason),
    }))
}

fn diagnostic(script: &Script, diagnostic: &Diagnostic) -> Value {
    let placed = |span: Option<Span>, mut fields: Value| {
        if let Some(span) = span {
            let (start, end) =
                (script.locate(span), script.locate(Span { start: span.end, ..span }));
            fields["path"] = start.path.into();
            (fields["line"], fields["column"]) = (start.line.into(), start.column.into());
            (fields["end_line"], fields["end_column"]) = (end.line.into(), end.column.into());
        }
        object(fields)
    };
    let related = (diagnostic.related.iter())
        .map(|label| placed(Some(label.span), json!({"message": label.message})));
    let primary = diagnostic.primary.as_ref();
    let fields = json!({
        "severity": match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Hint => "hint",
        },
        "code": diagnostic.code.0,
        "message": diagnostic.message,
        "label": primary.map(|label| &label.message).filter(|message| !message.is_empty()),
        "related": (related.len() > 0).then(|| Value::from_iter(related)),
        "notes": Some(&diagnostic.notes).filter(|notes| !notes.is_empty()),
    });
    placed(primary.map(|label| label.span), fields)
}

fn reason(failure: &Failure) -> &str {
    match failure {
        Failure::Error(error) => &error.message,
        Failure::Unknown(reason) => reason,
    }
}

/// Drops the null fields.
pub(crate) fn object(mut fields: Value) -> Value {
    if let Some(fields) = fields.as_object_mut() {
        fields.retain(|_, value| !value.is_null());
    }
    fields
}

/// JSON escapes only the first 32 control characters, and it too may be shown on a terminal.
struct Defusing;

impl serde_json::ser::Formatter for Defusing {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        let mut written = 0;
        for (offset, c) in text.char_indices().filter(|&(_, c)| crate::escape::is_unprintable(c)) {
            write!(out, "{}\\u{:04x}", &text[written..offset], u32::from(c))?;
            written = offset + c.len_utf8();
        }
        out.write_all(&text.as_bytes()[written..])
    }
}
