//! `--format json` and `framed_json`, with FDR 4.2's fields in its order.

use super::behaviour::{Behaviour, Ending, NO_EVENT, TAU, behaviours};
use super::{Detail, check_error, message, plys, position, print_error};
use crate::json::object;
use cspcheck_driver::{Checked, Printed, Script, Severity, Verdict};
use indexmap::IndexSet;
use serde_json::{Value, json};
use std::io::{self, Write};

/// One file object, on one line. A frame is a file object with a single result.
pub fn write(
    out: &mut dyn Write,
    script: &Script,
    assertions: &[Checked],
    prints: &[Printed],
    detail: Detail,
) -> io::Result<()> {
    let mut events = Events::default();
    let results: Vec<_> =
        assertions.iter().map(|checked| result(script, checked, detail, &mut events)).collect();
    let messages = |severity| {
        let diagnostics = script.diagnostics().iter().filter(|each| each.severity == severity);
        Value::from_iter(diagnostics.map(|diagnostic| message(script, diagnostic)))
    };
    let mut file = json!({
        "copyright_notice": concat!("cspcheck ", env!("CARGO_PKG_VERSION")),
        "license_type": env!("CARGO_PKG_LICENSE"),
        "results": [],
        "print_statement_results": Value::from_iter(prints.iter().map(|each| print(script, each))),
        "file_name": script.path(),
        "event_map": Value::from_iter(events.0.iter().zip(0..).map(|(&name, n)| (n.to_string(), name))),
        "warnings": messages(Severity::Warning),
        "errors": messages(Severity::Error),
    });
    file["results"] = results.into();
    crate::json::write(out, &file)
}

/// Numbers events as they are met, after the three that FDR reserves.
#[derive(Default)]
struct Events<'a>(IndexSet<&'a str>);

impl<'a> Events<'a> {
    fn number(&mut self, event: &'a str) -> usize {
        if self.0.is_empty() {
            self.0.extend([NO_EVENT, TAU, "✓"]);
        }
        self.0.insert_full(event).0
    }

    fn numbers(&mut self, events: &[&'a str]) -> Value {
        events.iter().map(|event| self.number(event)).collect()
    }
}

fn result<'a>(
    script: &Script,
    checked: &'a Checked,
    detail: Detail,
    events: &mut Events<'a>,
) -> Value {
    let (assertion, outcome) = (script.assertion(checked.position), &checked.outcome);
    if let Some(error) = check_error(script, &outcome.verdict) {
        return json!({"assertion_string": assertion.reprinted, "errors": [error]});
    }
    let counterexamples = outcome.counterexample.iter().map(|counterexample| {
        let found = behaviours(&assertion, counterexample, detail);
        object(json!({
            "type": found.kind,
            "specification_behaviour": found.specification.map(|side| behaviour(&side, events)),
            "implementation_behaviour": behaviour(&found.implementation, events),
        }))
    });
    let statistics = outcome.statistics.unwrap_or_default();
    json!({
        "assertion_string": assertion.reprinted,
        "errors": [],
        "is_negated": u8::from(assertion.negated),
        "result": u8::from(matches!(outcome.verdict, Verdict::Pass)),
        "visited_states": statistics.states,
        "visited_transitions": statistics.transitions,
        "visited_plys": plys(script, checked),
        "counterexamples": Value::from_iter(counterexamples),
    })
}

fn behaviour<'a>(side: &Behaviour<'a>, events: &mut Events<'a>) -> Value {
    let trace = events.numbers(&side.trace);
    let mut fields = json!({"machine_name": side.name});
    let (kind, extra) = match &side.ending {
        Ending::Trace { error_event } => {
            ("trace", Some(("error_event", events.number(error_event).into())))
        }
        Ending::Acceptance(offered) => {
            ("min_acceptance", Some(("acceptance", events.numbers(offered))))
        }
        Ending::Loop { start } => ("loop", Some(("loop_start", (*start).into()))),
        Ending::Divergence => ("divergence", None),
    };
    fields["type"] = kind.into();
    if let Some((name, value)) = extra {
        fields[name] = value;
    }
    fields["trace"] = trace;
    fields["states"] = side.states.clone().into();
    if let Some(children) = &side.children {
        fields["child_behaviours"] =
            children.iter().map(|child| behaviour(child, events)).collect();
    }
    if let Some(revealed) = &side.revealed_trace {
        fields["revealed_trace"] = events.numbers(revealed);
    }
    object(fields)
}

fn print(script: &Script, printed: &Printed) -> Value {
    let statement = script.print(printed.position);
    let errors = printed.value.as_ref().err().map(|failure| print_error(script, failure));
    object(json!({
        "print_statement": statement.text,
        "location": position(script, statement.span),
        "errors": Value::from_iter(errors),
        "result": printed.value.as_ref().ok(),
    }))
}
