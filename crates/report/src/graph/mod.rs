//! A transition system as Graphviz's DOT, as SVG, or in the Aldebaran format.

mod layout;
mod svg;

pub use svg::{MOST_SVG_ARROWS, MOST_SVG_STATES, svg};

use crate::counterexample::names;
use crate::printable;
use cspcheck_driver::State;
use cspcheck_driver::graph::{Edge, Graph};
use indexmap::IndexMap;
use std::io::{self, Write};

/// In one label: the lines, the events of a set, and the characters of a line.
const LINES: usize = 12;
const SET_EVENTS: usize = 8;
const LINE_WIDTH: usize = 120;

/// The initial state has a heavy outline, and a hidden step is dashed.
pub fn dot(out: &mut dyn Write, title: &str, graph: &Graph) -> io::Result<()> {
    writeln!(out, "digraph {} {{", quoted(&[line(title)]))?;
    writeln!(out, "  node [shape=box, style=rounded];")?;
    for (state, label) in state_labels(graph).enumerate() {
        let outline = if state == 0 { ", penwidth=3" } else { "" };
        writeln!(out, "  {state} [label={}{outline}];", quoted(&label))?;
    }
    for edge in &graph.transitions {
        let label = quoted(&[event_label(graph, edge)]);
        let dashes = if edge.hidden { ", style=dashed" } else { "" };
        writeln!(out, "  {} -> {} [label={label}{dashes}];", edge.source, edge.target)?;
    }
    writeln!(out, "}}")
}

/// A hidden step is `i`. The format has no place for what a normal form's states may refuse, so
/// each least offer becomes a state that an `i` leads to, and a divergence becomes an `i` loop.
pub fn aut(out: &mut dyn Write, graph: &Graph) -> io::Result<()> {
    const HIDDEN: &str = "i";
    let labels: Vec<_> = (graph.events.iter())
        .map(|event| match &**event {
            // Other tools would take these for hidden steps.
            HIDDEN | "tau" => format!("{event} (visible)"),
            _ => printable(event).replace('"', "\\u{22}"),
        })
        .collect();
    let own = graph.transitions.iter().map(|edge| {
        (edge.source, if edge.hidden { HIDDEN } else { &*labels[edge.event] }, edge.target)
    });
    let (mut states, mut added) = (graph.states.len(), Vec::new());
    for (state, node) in graph.states.iter().enumerate() {
        let from = &graph.transitions[graph.transitions.partition_point(|it| it.source < state)..];
        let row = from.iter().take_while(|edge| edge.source == state);
        // The loop makes the state unstable, so then even a full offer needs a state of its own.
        let everything = node.divergent.then(|| vec![row.clone().map(|edge| edge.event).collect()]);
        for offer in node.acceptances.as_ref().or(everything.as_ref()).into_iter().flatten() {
            added.push((state, HIDDEN, states));
            let offered = row.clone().filter(|edge| offer.contains(&edge.event));
            added.extend(offered.map(|edge| (states, &*labels[edge.event], edge.target)));
            states += 1;
        }
        added.extend(node.divergent.then_some((state, HIDDEN, state)));
    }
    writeln!(out, "des (0,{},{states})", graph.transitions.len() + added.len())?;
    own.chain(added).try_for_each(|(from, label, to)| writeln!(out, "({from},\"{label}\",{to})"))
}

/// The transitions that join the same two states, and are all hidden or all visible, share an arrow.
pub fn arrow_count(graph: &Graph) -> usize {
    arrows(graph).len()
}

fn arrows(graph: &Graph) -> IndexMap<(usize, usize, bool), Vec<String>> {
    let mut arrows = IndexMap::<_, Vec<_>>::new();
    for edge in &graph.transitions {
        let key = (edge.source, edge.target, edge.hidden);
        arrows.entry(key).or_default().push(event_label(graph, edge));
    }
    arrows
}

/// The lines of each state's label, ready to print. The first has its number.
fn state_labels(graph: &Graph) -> impl Iterator<Item = Vec<String>> {
    // A component that is the same in every state says nothing about any of them.
    let first = graph.states.first().map_or(&[][..], |node| &node.components);
    let is_constant = |(at, state): (usize, &State)| {
        let same = |other: &[State]| other.len() == first.len() && other[at] == *state;
        graph.states.iter().all(|node| same(&node.components))
    };
    let mut constant: Vec<_> = first.iter().enumerate().map(is_constant).collect();
    if !constant.contains(&false) {
        constant.clear();
    }
    graph.states.iter().enumerate().map(move |(number, node)| {
        let varying =
            node.components.iter().enumerate().filter(|it| constant.get(it.0) != Some(&true));
        let mut lines: Vec<_> = varying.map(|(_, state)| line(&state_name(state))).collect();
        for (at, offer) in node.acceptances.iter().flatten().enumerate() {
            let events: Vec<_> = offer.iter().map(|&event| &graph.events[event]).collect();
            let lead = if at == 0 { "offers" } else { "or" };
            lines.push(line(&format!("{lead} {{{}}}", names(&events, SET_EVENTS))));
        }
        lines.splice(..0, node.divergent.then(|| "diverges".to_owned()));
        match &mut lines[..] {
            [only] => *only = format!("{number}: {only}"),
            _ => lines.insert(0, number.to_string()),
        }
        abridged(lines)
    })
}

pub(crate) fn state_name(state: &State) -> String {
    if state.at_start { state.name.to_string() } else { format!("in {}", state.name) }
}

fn event_label(graph: &Graph, edge: &Edge) -> String {
    match &*graph.events[edge.event] {
        event if edge.hidden && event != "τ" => line(&format!("[{event}]")),
        event => line(event),
    }
}

fn abridged(mut lines: Vec<String>) -> Vec<String> {
    if lines.len() > LINES {
        let rest = lines.drain(LINES - 1..).count();
        lines.push(format!("… {rest} more"));
    }
    lines
}

/// Graphviz refuses a very long string, and nobody could read it.
fn line(text: &str) -> String {
    let text = printable(text);
    match text.char_indices().nth(LINE_WIDTH) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into_owned(),
    }
}

/// Graphviz expands entities in a label, as well as backslashes.
fn quoted(lines: &[String]) -> String {
    let escape =
        |line: &String| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", Vec::from_iter(lines.iter().map(escape)).join("\\n"))
}
