//! Explains a counterexample in words: the trace, what went wrong, and who did what.

mod columns;
mod fold;
mod labels;
pub(crate) mod offers;
mod steps;

pub use fold::{Stretch, fold};
pub(crate) use labels::Labels;
pub(crate) use steps::{fold_steps, own_name};

use crate::{Style, counted, printable, thousands};
use cspcheck_driver::{Counterexample, Fault, Run, Script, Span, State};
use std::io::{self, Write};

/// By default: the events of a trace, the events of a set, and the sets of a list.
const TRACE_EVENTS: usize = 32;
const SET_EVENTS: usize = 12;
const SETS: usize = 4;

pub fn write(
    out: &mut dyn Write,
    script: &Script,
    counterexample: &Counterexample,
    style: Style,
) -> io::Result<()> {
    let Counterexample { trace, fault, run, other_run, .. } = counterexample;
    writeln!(out, "    Trace: {}", sequence(trace, style))?;
    for sentence in sentences(fault, style) {
        writeln!(out, "    {sentence}")?;
    }
    let heading = if other_run.is_some() { "Steps to refusing it" } else { "Steps" };
    let labels = Labels::new(run);
    let mut abridged = steps::write(out, script, run, &labels, heading, style)?;
    if ends_stuck(fault) {
        abridged |= offers::write(out, script, run, &labels, style)?;
    }
    if let Some(run) = other_run {
        abridged |=
            steps::write(out, script, run, &Labels::new(run), "Steps to performing it", style)?;
    }
    if abridged {
        writeln!(out, "\n    {}", style.dim("`--full` shows everything."))?;
    }
    writeln!(out)
}

/// What went wrong after the trace, and what the specification allowed.
pub fn sentences(fault: &Fault, style: Style) -> Vec<String> {
    match fault {
        Fault::Trace { event, allowed, .. } => vec![
            format!("Then the implementation performs {}.", style.bold(printable(event))),
            match allowed[..] {
                [] => "The specification allows no event there.".to_owned(),
                _ if allowed.len() > style.limit(SET_EVENTS) => near_misses(event, allowed, style),
                _ => format!("The specification allows only {}.", set(allowed, style)),
            },
        ],
        Fault::Refusal { accepts, required, .. } => {
            let offered = match accepts[..] {
                [] => "refuse everything".to_owned(),
                _ => format!("offer only {}", set(accepts, style)),
            };
            let sets = required.iter().map(|events| match &events[..] {
                [event] => printable(event).into_owned(),
                _ => format!("all of {}", set(events, style)),
            });
            vec![
                format!("Then the implementation can {offered}."),
                match required[..] {
                    [] => "The specification has no stable state there.".to_owned(),
                    _ => {
                        let sets = list(sets, ", or ", style.limit(SETS));
                        format!("The specification requires it to offer {sets}.")
                    }
                },
            ]
        }
        Fault::Deadlock { terminated: true, .. } => vec![
            "Then the process has terminated, which counts as a deadlock, as it does in FDR."
                .into(),
            "With `--termination signal`, termination is no deadlock.".into(),
        ],
        _ => vec![format!("Then the process {}.", predicate(fault, style))],
    }
}

/// Of many allowed events, only those on the forbidden event's channel say anything.
fn near_misses(event: &str, allowed: &[String], style: Style) -> String {
    let channel = event.split('.').next();
    let near: Vec<_> =
        allowed.iter().filter(|it| it.split('.').next() == channel).cloned().collect();
    let (count, channel) =
        (counted(allowed.len() as u64, "event"), printable(channel.unwrap_or(event)));
    match near.len() {
        0 => format!("The specification allows {count} there, but none on {channel}."),
        all if all == allowed.len() => {
            format!("The specification allows only {}.", set(&near, style))
        }
        _ => format!(
            "The specification allows {count} there, but on {channel} only {}.",
            set(&near, style)
        ),
    }
}

/// One line, for an `assert not` that passes.
pub fn witness(counterexample: &Counterexample, style: Style) -> String {
    let Counterexample { trace, fault, .. } = counterexample;
    format!("Witness: after {}, the process {}.", sequence(trace, style), predicate(fault, style))
}

/// Whether what the components offer at the end explains the fault.
pub(crate) fn ends_stuck(fault: &Fault) -> bool {
    matches!(
        fault,
        Fault::Refusal { .. }
            | Fault::Deadlock { terminated: false }
            | Fault::Nondeterminism { .. }
    )
}

/// The state of each component after so many steps.
pub(crate) fn states_after(run: &Run, steps: usize) -> Vec<&State> {
    let mut states: Vec<_> = run.components.iter().map(|component| &component.initial).collect();
    for part in run.steps[..steps].iter().flat_map(|step| &step.moves) {
        states[part.component] = &part.state;
    }
    states
}

pub(crate) fn predicate(fault: &Fault, style: Style) -> String {
    match fault {
        Fault::Trace { event, .. } => format!("performs {}", printable(event)),
        Fault::Impossible { event, .. } => format!("cannot perform {}", printable(event)),
        Fault::Refusal { accepts, .. } if accepts.is_empty() => "can refuse everything".to_owned(),
        Fault::Refusal { accepts, .. } => format!("can offer only {}", set(accepts, style)),
        Fault::Divergence { cycle, .. } => {
            format!("can diverge, repeating the hidden {} for ever", sequence(cycle, style))
        }
        Fault::Deadlock { terminated: true, .. } => "has terminated".to_owned(),
        Fault::Deadlock { .. } => "can deadlock".to_owned(),
        Fault::Nondeterminism { event, .. } => {
            format!("may either perform {} or refuse it", printable(event))
        }
        _ => "breaks the property".to_owned(),
    }
}

/// `<go, tock ×40, (a, b) ×3>`
pub fn sequence(events: &[String], style: Style) -> String {
    if style.full {
        return format!("<{}>", names(events, usize::MAX));
    }
    let stretches = fold(0..events.len(), |i, j| events[i] == events[j]);
    let show = |stretch: &Stretch| {
        let (pattern, times) = (names(&events[stretch.last_copy()], usize::MAX), stretch.times);
        match (stretch.period, times) {
            (_, 1) => pattern,
            (1, _) => format!("{pattern} ×{times}"),
            _ => format!("({pattern}) ×{times}"),
        }
    };
    let [head, middle, tail] = fold::abridge(&stretches, TRACE_EVENTS);
    let gap = (middle.first().zip(middle.last()))
        .map(|(first, last)| format!("… {} more …", thousands((last.end() - first.start) as u64)));
    let parts: Vec<_> = head.iter().map(show).chain(gap).chain(tail.iter().map(show)).collect();
    format!("<{}>", parts.join(", "))
}

fn set(events: &[String], style: Style) -> String {
    format!("{{{}}}", names(events, style.limit(SET_EVENTS)))
}

pub(crate) fn names(names: &[impl AsRef<str>], limit: usize) -> String {
    list(names.iter().map(|name| printable(name.as_ref()).into_owned()), ", ", limit)
}

fn list(items: impl ExactSizeIterator<Item = String>, separator: &str, limit: usize) -> String {
    let count = items.len();
    // "1 more" would be no shorter than the item itself.
    let limit = if count.saturating_sub(1) <= limit { count } else { limit };
    let mut shown: Vec<_> = items.take(limit).collect();
    if count > limit {
        shown.push(format!("… {} more", thousands((count - limit) as u64)));
    }
    shown.join(separator)
}

/// Where a component is, in the two columns that follow its name: the named state, unless that
/// only repeats the name, and the line.
pub(crate) fn whereabouts(script: &Script, component: &str, state: &State) -> [String; 2] {
    let name = match (&*state.name, state.at_start) {
        (name, _) if name.is_empty() || name == component => String::new(),
        (name, true) => printable(name).into_owned(),
        (name, false) => format!("in {}", printable(name)),
    };
    [name, state.span.map(|span| script_line(script, span)).unwrap_or_default()]
}

/// `line 12`, or `std/tmr.csp:12` for a file other than the script.
pub(crate) fn script_line(script: &Script, span: Span) -> String {
    match script.locate(span) {
        location if location.path == script.path() => format!("line {}", location.line),
        location => format!("{}:{}", printable(location.path), location.line),
    }
}
