//! The output of FDR's `refines` command, for tools that were written to read it.

mod behaviour;
pub mod json;
pub mod plain;

use cspcheck_driver::{Checked, Diagnostic, Failure, Script, Span, Verdict};

/// What to add to each counterexample.
#[derive(Clone, Copy, Debug, Default)]
pub struct Detail {
    /// Each component's share.
    pub divide: bool,
    /// The trace with its hidden events named.
    pub reveal_taus: bool,
}

/// FDR's errors and warnings are strings that start with a position.
pub fn message(script: &Script, diagnostic: &Diagnostic) -> String {
    let mut lines = Vec::from_iter(
        diagnostic.primary.iter().map(|label| format!("{}:", position(script, label.span))),
    );
    lines.push(diagnostic.message.clone());
    lines.extend(diagnostic.primary.iter().map(|label| label.message.clone()));
    let related = diagnostic.related.iter();
    lines.extend(
        related.map(|label| format!("{}: {}", position(script, label.span), label.message)),
    );
    lines.extend(diagnostic.notes.iter().cloned());
    lines.retain(|line| !line.is_empty());
    lines.join("\n").replace('\n', "\n    ")
}

/// `file:3:7-12`, or `file:3:7-4:2`
fn position(script: &Script, span: Span) -> String {
    let (start, end) = (script.locate(span), script.locate(Span { start: span.end, ..span }));
    let end_line = if end.line == start.line { String::new() } else { format!("{}:", end.line) };
    format!("{}:{}:{}-{end_line}{}", start.path, start.line, start.column, end.column)
}

/// FDR does not count the level at which it finds a fault.
fn plys(script: &Script, checked: &Checked) -> u64 {
    let passed = matches!(checked.outcome.verdict, Verdict::Pass);
    let found_fault = passed == script.assertion(checked.position).negated;
    checked.outcome.statistics.unwrap_or_default().depth.saturating_sub(found_fault.into())
}

/// FDR has no undecided verdict, so that is an error too.
fn check_error(script: &Script, verdict: &Verdict) -> Option<String> {
    match verdict {
        Verdict::Pass | Verdict::Fail => None,
        Verdict::Unknown(reason) => Some(format!("undecided: {reason}")),
        Verdict::Error(error) => Some(message(script, &error.diagnostic)),
    }
}

fn print_error(script: &Script, failure: &Failure) -> String {
    match failure {
        Failure::Error(error) => message(script, error),
        Failure::Unknown(reason) => reason.clone(),
    }
}
