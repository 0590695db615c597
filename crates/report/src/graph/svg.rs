//! Draws a small graph without Graphviz.

use super::layout::{Extent, Layout};
use super::{abridged, arrows, state_labels};
use crate::style::width;
use crate::xml;
use cspcheck_driver::graph::Graph;
use std::io::{self, Write};

/// Past either of these, the picture is no use.
pub const MOST_SVG_STATES: usize = 60;
pub const MOST_SVG_ARROWS: usize = 200;

/// The width of a character and the height of a line, in the font below.
const ADVANCE: f64 = 7.3;
const LINE: f64 = 15.0;
const PADDING: f64 = 7.0;

const PREAMBLE: &str = r#"<style>
svg { background: white; font: 12px monospace }
rect, path { fill: none; stroke: black }
rect + text { text-anchor: middle }
.initial { stroke-width: 3 }
.hidden { stroke-dasharray: 5 3 }
</style>
<marker id="head" markerWidth="9" markerHeight="7" refX="9" refY="3.5" orient="auto">
<polygon points="0,0 9,3.5 0,7"/>
</marker>"#;

/// The initial state has a heavy outline, and a hidden step is dashed.
pub fn svg(out: &mut dyn Write, graph: &Graph) -> io::Result<()> {
    let states: Vec<_> = state_labels(graph).collect();
    let arrows: Vec<_> = arrows(graph).into_iter().map(|(key, it)| (key, abridged(it))).collect();
    let boxes = states.iter().map(|lines| {
        let (half, height) = (text_width(lines) / 2.0 + PADDING, text_height(lines) + PADDING);
        Extent { left: half, right: half, height }
    });
    let labels = arrows.iter().map(|&((source, target, _), ref lines)| {
        let (right, height) = (2.0 * PADDING + text_width(lines), text_height(lines));
        (source, target, Extent { left: PADDING, right, height })
    });
    let layout = Layout::new(&Vec::from_iter(boxes), &Vec::from_iter(labels));

    let (width, height) = layout.size();
    let size =
        format!(r#"width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}""#);
    writeln!(out, "<svg xmlns=\"http://www.w3.org/2000/svg\" {size}>\n{PREAMBLE}")?;
    for (state, (lines, slot)) in states.iter().zip(&layout.slots).enumerate() {
        let ((top, bottom), half) = (layout.bands[slot.layer], slot.extent.left);
        let (left, width, height) = (slot.x - half, 2.0 * half, bottom - top);
        let class = if state == 0 { r#" class="initial""# } else { "" };
        write!(
            out,
            r#"<rect{class} x="{left:.1}" y="{top}" width="{width:.1}" height="{height}" rx="7"/>"#
        )?;
        text(out, lines, slot.x, (top + bottom) / 2.0)?;
    }
    for (arrow, ((_, _, hidden), lines)) in arrows.iter().enumerate() {
        let class = if *hidden { r#" class="hidden""# } else { "" };
        write!(out, r#"<path{class} d="{}" marker-end="url(#head)"/>"#, path(&layout, arrow))?;
        let route = &layout.routes[arrow];
        let label = &layout.slots[route[1]];
        let (top, bottom) = layout.bands[label.layer];
        let indent = if turns(&layout, route) { 1.7 * PADDING } else { 0.7 * PADDING };
        text(out, lines, label.x + indent, (top + bottom) / 2.0)?;
    }
    writeln!(out, "</svg>")
}

/// Straight through each layer, and curved between them.
fn path(layout: &Layout, arrow: usize) -> String {
    let route = &layout.routes[arrow];
    // The edge of one slot's layer that faces another slot.
    let edge = |own: usize, other: usize| {
        let [own, other] = [own, other].map(|at| layout.slots[route[at]].layer);
        if other < own { layout.bands[own].0 } else { layout.bands[own].1 }
    };
    let last = route.len() - 1;
    let (mut x, mut y) = (port(layout, arrow, 0), edge(0, 1));
    let mut path = format!("M{x:.1},{y}");
    let spread = match turns(layout, route) {
        true => PADDING.copysign(port(layout, arrow, last) - x),
        false => 0.0,
    };
    for at in 1..=last {
        let slot = &layout.slots[route[at]];
        let next = if at == last { port(layout, arrow, last) } else { slot.x - spread };
        let (entry, middle) = (edge(at, at - 1), (y + edge(at, at - 1)) / 2.0);
        path += &format!(" C{x:.1},{middle} {next:.1},{middle} {next:.1},{entry}");
        if at < last {
            (x, y) = (slot.x + spread, edge(at, at + 1));
            let depth = entry + LINE;
            path += &match turns(layout, route) {
                true => format!(" C{next:.1},{depth} {x:.1},{depth} {x:.1},{y}"),
                false => format!(" V{y}"),
            };
        }
    }
    path
}

/// Where an end of an arrow meets its state. Those on one side are spread out in the order of
/// where they lead.
fn port(layout: &Layout, arrow: usize, end: usize) -> f64 {
    let describe = |arrow: usize, end: usize| {
        let route = &layout.routes[arrow];
        let next = &layout.slots[route[if end == 0 { 1 } else { end - 1 }]];
        ((route[end], next.layer), (next.x, arrow, end))
    };
    let (side, own) = describe(arrow, end);
    let routes = layout.routes.iter().enumerate();
    let ends =
        routes.flat_map(|(arrow, route)| [0, route.len() - 1].map(|end| describe(arrow, end)));
    let peers: Vec<_> = ends.filter(|end| end.0 == side).map(|end| end.1).collect();
    let share =
        (peers.iter().filter(|&&peer| peer <= own).count()) as f64 / (peers.len() + 1) as f64;
    let state = &layout.slots[side.0];
    state.x + state.extent.left * (2.0 * share - 1.0)
}

/// Whether an arrow comes back to the layer that it left.
fn turns(layout: &Layout, route: &[usize]) -> bool {
    layout.slots[route[0]].layer == layout.slots[route[2]].layer
}

fn text(out: &mut dyn Write, lines: &[String], x: f64, middle: f64) -> io::Result<()> {
    write!(out, "<text>")?;
    for (at, line) in lines.iter().enumerate() {
        let baseline = middle - text_height(lines) / 2.0 + (at as f64 + 0.75) * LINE;
        write!(out, r#"<tspan x="{x:.1}" y="{baseline:.1}">{}</tspan>"#, xml(line))?;
    }
    writeln!(out, "</text>")
}

fn text_width(lines: &[String]) -> f64 {
    lines.iter().map(|line| width(line)).max().unwrap_or(0) as f64 * ADVANCE
}

fn text_height(lines: &[String]) -> f64 {
    lines.len() as f64 * LINE
}
