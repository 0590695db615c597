//! What the product says about a script, in the words of the `--=` comments.

use cspcheck_driver::{
    Checker, Counterexample, Diagnostic, Failure, Fault, Outcome, Script, Severity, Span, Verdict,
};
use std::fmt;

/// A diagnostic, or the result of an assertion or a `print`.
pub struct Finding {
    /// 0 for anything outside the script's own file.
    pub line: u32,
    /// The first says what it is.
    facts: Vec<String>,
    prose: String,
}

impl Finding {
    /// Whether the first of `facts` is its own first, and it has the others too.
    pub fn has(&self, facts: &str) -> bool {
        let has = |fact: &str| match fact.strip_prefix("says ") {
            Some(words) => self.prose.contains(words),
            None => self.facts.iter().any(|own| own == fact),
        };
        facts.split("; ").next() == Some(&self.facts[0]) && facts.split("; ").all(has)
    }

    pub fn goes_without_saying(&self) -> bool {
        matches!(self.facts[0].as_str(), "pass" | "hint")
    }

    fn new(line: u32, kind: &str) -> Finding {
        Finding { line, facts: vec![kind.into()], prose: String::new() }
    }

    fn add_diagnostic(&mut self, script: &Script, diagnostic: &Diagnostic) {
        self.facts.push(diagnostic.code.0.into());
        if let Some(label) = &diagnostic.primary {
            let text = &script.source(label.span.file).text[label.span.range()];
            self.facts.push(format!("at {text}"));
            self.facts.push(format!("line {}", line(script, label.span)));
        }
        let labels =
            diagnostic.primary.iter().chain(&diagnostic.related).map(|label| &label.message);
        let parts = [&diagnostic.message].into_iter().chain(labels).chain(&diagnostic.notes);
        self.prose = parts.map(String::as_str).collect::<Vec<_>>().join(" ");
    }

    fn add_counterexample(&mut self, counterexample: &Counterexample) {
        let facts = match &counterexample.fault {
            Fault::Trace { event, allowed, .. } => {
                vec!["trace".into(), format!("event {event}"), format!("allows {}", set(allowed))]
            }
            Fault::Impossible { event, .. } => vec!["impossible".into(), format!("event {event}")],
            Fault::Refusal { accepts, .. } => {
                vec!["refusal".into(), format!("accepts {}", set(accepts))]
            }
            Fault::Divergence { cycle, .. } => {
                vec!["divergence".into(), format!("loop {}", sequence(cycle))]
            }
            Fault::Deadlock { terminated: true, .. } => {
                vec!["deadlock".into(), "terminated".into()]
            }
            Fault::Deadlock { .. } => vec!["deadlock".into()],
            Fault::Nondeterminism { event, .. } => {
                vec!["nondeterminism".into(), format!("event {event}")]
            }
            other => vec![format!("{other:?}")],
        };
        self.facts.extend(facts);
        self.facts.push(format!("after {}", sequence(&counterexample.trace)));
        let hidden = counterexample.run.steps.iter().filter(|step| step.hidden);
        let hidden: Vec<_> = hidden.map(|step| step.event.clone()).collect();
        self.facts.push(format!("hides {}", sequence(&hidden)));
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", self.facts.join("; "))?;
        if self.prose.is_empty() { Ok(()) } else { write!(f, "; says {}", self.prose) }
    }
}

pub fn of_loading(script: &Script) -> Vec<Finding> {
    let finding = |diagnostic: &Diagnostic| {
        let kind = match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Hint => "hint",
        };
        let line = diagnostic.primary.as_ref().map_or(0, |label| line(script, label.span));
        let mut finding = Finding::new(line, kind);
        finding.add_diagnostic(script, diagnostic);
        finding
    };
    script.diagnostics().iter().map(finding).collect()
}

pub fn of_checking(script: &Script, checker: &mut Checker) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (position, print) in script.prints().enumerate() {
        findings.push(of_print(script, line(script, print.span), checker.print(position)));
    }
    for (position, assertion) in script.assertions().enumerate() {
        let end = Span { start: assertion.span.end, ..assertion.span };
        findings.push(of_outcome(script, line(script, end), &checker.check(position)));
    }
    findings
}

fn of_print(script: &Script, line: u32, result: Result<String, Failure>) -> Finding {
    match result {
        Ok(value) => Finding::new(line, &format!("prints {value}")),
        Err(Failure::Unknown(prose)) => Finding { prose, ..Finding::new(line, "unknown") },
        Err(Failure::Error(diagnostic)) => {
            let mut finding = Finding::new(line, "error");
            finding.add_diagnostic(script, &diagnostic);
            finding
        }
    }
}

fn of_outcome(script: &Script, line: u32, outcome: &Outcome) -> Finding {
    let mut finding = match &outcome.verdict {
        Verdict::Pass => Finding::new(line, "pass"),
        Verdict::Fail => Finding::new(line, "fail"),
        Verdict::Unknown(reason) => {
            Finding { prose: reason.clone(), ..Finding::new(line, "unknown") }
        }
        Verdict::Error(error) => {
            let mut finding = Finding::new(line, "error");
            finding.add_diagnostic(script, &error.diagnostic);
            finding
                .facts
                .extend(error.trace.iter().map(|trace| format!("after {}", sequence(trace))));
            finding
        }
    };
    if let Some(counterexample) = &outcome.counterexample {
        finding.add_counterexample(counterexample);
    }
    if let Some(statistics) = outcome.statistics {
        finding.facts.push(format!("states {}", statistics.states));
        finding.facts.push(format!("transitions {}", statistics.transitions));
    }
    finding
}

fn line(script: &Script, span: Span) -> u32 {
    let location = script.locate(span);
    if location.path == script.path() { location.line } else { 0 }
}

fn sequence(events: &[String]) -> String {
    format!("<{}>", events.join(", "))
}

fn set(events: &[String]) -> String {
    let mut events = events.to_vec();
    events.sort();
    format!("{{{}}}", events.join(", "))
}
