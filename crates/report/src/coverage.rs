//! What a process that passed never does, for people.

use crate::counterexample::{names, script_line, whereabouts};
use crate::{Style, counted, printable, thousands};
use cspcheck_driver::coverage::{Channel, Coverage, Covered};
use cspcheck_driver::{Findings, Script, Span, Status};
use std::io::{self, Write};

/// By default: the events of one channel, and the items of any other list.
const EVENTS: usize = 6;
const ITEMS: usize = 20;
pub(crate) const COMPLETE: &str = "every event happens, and every component moves.";

/// Something that never happens, with its place if it has one.
pub(crate) type Gap = (String, Option<Span>);

/// The lines below a verdict. What repeats the coverage in `earlier` only refers to it.
pub fn write(
    out: &mut dyn Write,
    earlier: &Findings,
    covered: &Covered,
    style: Style,
) -> io::Result<()> {
    let coverage = match &covered.coverage {
        Ok(coverage) => coverage,
        Err(reason) => {
            let unknown = style.status(Status::Unknown, "unknown");
            return writeln!(out, "    Coverage is {unknown}: {}", printable(reason));
        }
    };
    if let Some(same) = earlier.coverage.iter().find(|it| it.coverage == covered.coverage) {
        return writeln!(out, "    Coverage is as for assertion {}.", same.position + 1);
    }
    write!(out, "    {}:", extent(coverage))?;
    let sections = sections(&earlier.script, coverage, style);
    if sections.iter().all(|(_, lines)| lines.is_empty()) {
        return writeln!(out, " {COMPLETE}");
    }
    writeln!(out)?;
    for (heading, lines) in sections.iter().filter(|(_, lines)| !lines.is_empty()) {
        writeln!(out, "      {heading}:")?;
        let shown = lines.len().min(style.limit(ITEMS));
        for (text, span) in &lines[..shown] {
            let place = span.map(|span| format!("  ({})", script_line(&earlier.script, span)));
            writeln!(out, "        {text}{}", place.map(|it| style.dim(it)).unwrap_or_default())?;
        }
        if shown < lines.len() {
            writeln!(out, "        … {} more", thousands((lines.len() - shown) as u64))?;
        }
    }
    Ok(())
}

pub(crate) fn extent(coverage: &Coverage) -> String {
    let (states, components) = (coverage.states, coverage.components as u64);
    format!("Coverage of {} and {}", counted(states, "state"), counted(components, "component"))
}

/// What most often makes a pass empty comes first.
pub(crate) fn sections(
    script: &Script,
    coverage: &Coverage,
    style: Style,
) -> [(&'static str, Vec<Gap>); 4] {
    let channels = || coverage.channels.iter().filter(|it| !it.never.is_empty() || !it.listed);
    let silent = channels().filter(|it| it.happened == 0 && it.mentioned).map(|channel| {
        (style.status(Status::Unknown, printable(&channel.name)), Some(channel.span))
    });
    let idle = coverage.idle.iter().map(|state| {
        let [name, _] = whereabouts(script, "", state);
        (name, state.span)
    });
    let partial = channels().filter(|it| it.happened > 0).map(|it| (missing(it, style), None));
    let foreign: Vec<_> = channels().filter(|it| !it.mentioned).map(|it| &it.name).collect();
    let foreign = (!foreign.is_empty()).then(|| (names(&foreign, style.limit(ITEMS)), None));
    [
        ("Channels on which nothing ever happens", silent.collect()),
        ("Components that never move", idle.collect()),
        ("Events that never happen, on channels that are used", partial.collect()),
        ("Other channels that are never used", foreign.into_iter().collect()),
    ]
}

fn missing(channel: &Channel, style: Style) -> String {
    let events = names(&channel.never, style.limit(EVENTS));
    let rest =
        format!("all but {} of {}", thousands(channel.happened as u64), printable(&channel.name));
    match (channel.listed, &channel.never[..]) {
        (true, _) => events,
        (false, []) => rest,
        (false, _) => format!("{rest}, such as {events}"),
    }
}
