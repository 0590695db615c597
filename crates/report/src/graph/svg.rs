//! Draws a small graph without Graphviz.

use super::{abridged, arrows, state_labels};
use cspcheck_driver::graph::Graph;
use layout::backends::svg::SVGWriter;
use layout::core::base::Orientation;
use layout::core::color::Color;
use layout::core::geometry::Point;
use layout::core::style::{LineStyleKind, StyleAttr};
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use std::io::{self, Write};

/// Past either of these, the layout is slow and the picture is no use.
pub const MOST_SVG_STATES: usize = 60;
pub const MOST_SVG_ARROWS: usize = 200;

const FONT_SIZE: usize = 14;
/// An upper estimate of a character's width.
const ADVANCE: f64 = 0.6 * FONT_SIZE as f64;
const PADDING: f64 = 16.0;
/// Keeps a label readable where an arrow runs through it.
const HALO: &str = "<style>text { paint-order: stroke; stroke: white; stroke-width: 5px }</style>";

/// The initial state has a heavy outline, and a hidden step is dashed.
pub fn svg(out: &mut dyn Write, graph: &Graph) -> io::Result<()> {
    let direction = Orientation::TopToBottom;
    let mut picture = VisualGraph::new(direction);
    let mut boxes = Vec::new();
    for (state, lines) in state_labels(graph).enumerate() {
        let widest = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
        let size = Point::new(
            widest as f64 * ADVANCE + PADDING,
            (lines.len() * FONT_SIZE) as f64 + PADDING,
        );
        let outline = if state == 0 { 3 } else { 1 };
        let look =
            StyleAttr::new(Color::fast("black"), outline, Some(Color::fast("white")), 8, FONT_SIZE);
        let shape = ShapeKind::new_box(&lines.join("\n"));
        boxes.push(picture.add_node(Element::create(shape, look, direction, size)));
    }
    for ((source, target, hidden), events) in arrows(graph) {
        let mut arrow = Arrow::simple(&abridged(events).join("\n"));
        arrow.look.font_size = FONT_SIZE;
        if hidden {
            arrow.line_style = LineStyleKind::Dashed;
        }
        picture.add_edge(arrow, boxes[source], boxes[target]);
    }
    let mut writer = SVGWriter::new();
    picture.do_it(false, false, false, &mut writer);
    writeln!(out, "{}", writer.finalize().replacen("</defs>", &format!("{HALO}</defs>"), 1))
}
