//! The end of a run that is stuck: what each component offers, and which partner refuses it.

use super::columns::{Columns, Row};
use super::{Labels, names, states_after, whereabouts};
use crate::{Style, counted};
use cspcheck_driver::{Run, Script};
use indexmap::{IndexMap, IndexSet};
use std::io::{self, Write};

/// By default: the components, the rows of one component, and the names in one row.
const COMPONENTS: usize = 40;
const GROUPS: usize = 4;
const NAMES: usize = 4;

/// One component's events, by whether they are enabled and who refuses them.
type Groups<'a> = IndexMap<(bool, &'a [usize]), IndexSet<&'a str>>;

/// Returns whether anything was left out.
pub(super) fn write(
    out: &mut dyn Write,
    script: &Script,
    run: &Run,
    labels: &Labels,
    style: Style,
) -> io::Result<bool> {
    if run.components.is_empty() {
        return Ok(false);
    }
    let (states, groups) = (states_after(run, run.steps.len()), groups(run));
    // When there is no room for all, those that wait for something say more than those that don't.
    let mut order: Vec<_> = (0..run.components.len()).collect();
    let room = style.limit(COMPONENTS);
    if order.len() > room {
        order.sort_by_key(|&component| groups[component].is_empty());
    }

    let mut columns = Columns::<4>::default();
    let mut abridged = order.len() > room;
    for &component in order.iter().take(room) {
        let name = &run.components[component].name;
        let [state, line] = whereabouts(script, name, states[component]);
        let mut first = [labels.of(name), labels.of(&state), line];
        for offer in describe(run, labels, &groups[component], style, &mut abridged) {
            let [name, state, line] = std::mem::take(&mut first);
            columns.rows.push(Row::Cells([name, state, line, offer]));
        }
    }
    if order.len() > room {
        let rest = counted((order.len() - room) as u64, "more component");
        columns.rows.push(Row::Remark(format!("… {rest}")));
    }
    writeln!(out, "\n    At the end:")?;
    columns.write(out, 2, style)?;
    Ok(abridged)
}

/// For each component, its offers in words.
pub(crate) fn describe_all(run: &Run, labels: &Labels) -> Vec<Vec<String>> {
    groups(run)
        .iter()
        .map(|groups| describe(run, labels, groups, Style::default(), &mut false))
        .collect()
}

fn groups(run: &Run) -> Vec<Groups<'_>> {
    let mut groups = vec![Groups::new(); run.components.len()];
    for offer in &run.offers {
        let group = groups[offer.component].entry((offer.enabled, &offer.refused_by));
        group.or_default().insert(&offer.event);
    }
    groups
}

fn describe(
    run: &Run,
    labels: &Labels,
    groups: &Groups,
    style: Style,
    abridged: &mut bool,
) -> Vec<String> {
    let (room, limit) = (style.limit(GROUPS), style.limit(NAMES));
    let mut rows = Vec::new();
    for (&(enabled, refusers), events) in groups.iter().take(room) {
        *abridged |= events.len().max(refusers.len()).saturating_sub(1) > limit;
        let events = names(&Vec::from_iter(events.iter().map(|event| labels.of(event))), limit);
        let refusers: Vec<_> =
            refusers.iter().map(|&other| labels.of(&run.components[other].name)).collect();
        rows.push(match (enabled, &refusers[..]) {
            (true, _) => format!("offers {events}"),
            (false, []) => format!("offers {events}, which the system never allows"),
            (false, _) => format!("offers {events}, refused by {}", names(&refusers, limit)),
        });
    }
    let rest: usize = groups.values().skip(room).map(IndexSet::len).sum();
    if rest > 0 {
        *abridged = true;
        rows.push(format!("and {}", counted(rest as u64, "more event")));
    }
    if rows.is_empty() {
        rows.push("offers nothing".to_owned());
    }
    rows
}
