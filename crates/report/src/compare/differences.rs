//! Why each relation that does not pass does not.

use super::{conjunction, grouped};
use crate::counterexample::{self, sequence};
use crate::table::settings;
use crate::{Style, printable, verdict_name};
use cspcheck_driver::compare::{Comparison, Relation};
use cspcheck_driver::{Counterexample, Status, Verdict};
use std::io::{self, Write};

/// One entry serves all the models in which a pair has the same explanation.
pub(super) fn write(out: &mut dyn Write, comparison: &Comparison, style: Style) -> io::Result<()> {
    let mut relations: Vec<_> = (comparison.relations.iter())
        .filter(|relation| !matches!(relation.outcome.verdict, Verdict::Pass))
        .collect();
    let pair = |relation: &Relation| (relation.specification, relation.implementation);
    relations.sort_by_key(|relation| pair(relation));
    for relations in relations.chunk_by(|a, b| pair(a) == pair(b)) {
        let explained = relations.iter().map(|&it| Ok((explanation(comparison, it, style)?, it)));
        for (text, alike) in grouped(explained.collect::<io::Result<Vec<_>>>()?.into_iter()) {
            let status = Status::from(&alike[0].outcome.verdict);
            let (specification, implementation) = comparison.names(alike[0]);
            let mut claim = format!("{specification} [{}= {implementation}", alike[0].model);
            if alike.len() > 1 {
                let models: Vec<_> = alike[1..].iter().map(|relation| relation.model).collect();
                claim += &format!(", and in {}", conjunction(&models));
            }
            if comparison.against.is_some() && !comparison.settings.is_empty() {
                claim += &format!("  ({})", settings(&comparison.settings));
            }
            let verdict = style.status(status, verdict_name(status));
            writeln!(out, "\n{verdict}  {}\n{}", printable(&claim), text.trim_end())?;
        }
    }
    Ok(())
}

fn explanation(comparison: &Comparison, relation: &Relation, style: Style) -> io::Result<String> {
    let lines = match (&relation.outcome.verdict, &relation.outcome.counterexample) {
        (Verdict::Unknown(reason), _) => vec![printable(reason).into_owned()],
        (Verdict::Error(error), _) => {
            let trace = error.trace.iter().map(|it| format!("Trace: {}", sequence(it, style)));
            trace.chain([printable(&error.diagnostic.message).into_owned()]).collect()
        }
        (_, Some(found)) if style.full => {
            let mut text = Vec::new();
            counterexample::write(&mut text, &comparison.findings.script, found, style)?;
            return Ok(String::from_utf8_lossy(&text).into_owned());
        }
        (_, found) => found.iter().flat_map(|found| summary(found, style)).collect(),
    };
    Ok(lines.iter().map(|line| format!("    {line}\n")).collect())
}

/// The trace, with the hidden events that have names, since a fault is usually one of those.
fn summary(found: &Counterexample, style: Style) -> Vec<String> {
    let steps = &found.run.steps[..found.run.loop_start.unwrap_or(found.run.steps.len())];
    let (mut events, mut visible) = (Vec::new(), found.trace.iter());
    for step in steps.iter().filter(|step| step.event != "τ") {
        events.extend(match step.hidden {
            true => Some(format!("[{}]", step.event)),
            false => visible.next().cloned(),
        });
    }
    events.extend(visible.cloned());
    let key = if events.len() > found.trace.len() { ", with [hidden] events" } else { "" };
    let trace = format!("Trace{key}: {}", sequence(&events, style));
    [trace].into_iter().chain(counterexample::sentences(&found.fault, style)).collect()
}
