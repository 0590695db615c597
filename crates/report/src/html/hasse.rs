//! The Hasse diagram of an order, as SVG, with each specification above what refines it.
//!
//! The layout is that of Sugiyama, Tagawa and Toda, "Methods for Visual Understanding of
//! Hierarchical System Structures": layers, a waypoint wherever an edge crosses one, and each layer
//! sorted by where its parents are.

use super::text;
use crate::style::width;
use cspcheck_driver::compare::Order;
use std::io::{self, Write};

/// In pixels.
const CHARACTER: f64 = 7.9;
const LINE: f64 = 18.0;
const PADDING: f64 = 8.0;
const GAP_ACROSS: f64 = 20.0;
const GAP_DOWN: f64 = 30.0;
/// A longer name is cut short.
const NAME_CHARACTERS: usize = 40;

/// The first nodes are the order's classes, and the rest are waypoints.
#[derive(Default)]
struct Node {
    layer: usize,
    parents: Vec<usize>,
    width: f64,
    height: f64,
    /// The middle of its top edge.
    x: f64,
    y: f64,
}

pub(super) fn write(out: &mut dyn Write, designs: &[String], order: &Order) -> io::Result<()> {
    let labels: Vec<Vec<_>> = (order.classes.iter())
        .map(|class| class.iter().map(|&design| shortened(&designs[design])).collect())
        .collect();
    let (mut nodes, paths) = layered(&labels, order);
    let (across, down) = arrange(&mut nodes);
    writeln!(out, r#"<svg class="hasse" width="{across:.0}" height="{down:.0}">"#)?;
    for (cover, path) in order.covers.iter().zip(paths) {
        let ends = path.iter().map(|&node| &nodes[node]);
        let points = ends.flat_map(|node| [(node.x, node.y), (node.x, node.y + node.height)]);
        let points: Vec<_> = points.map(|(x, y)| format!("{x:.0},{y:.0}")).collect();
        let class = if cover.strict { "strict" } else { "undecided" };
        writeln!(out, r#"<polyline class="{class}" points="{}"/>"#, points.join(" "))?;
    }
    for (&Node { width, height, x, y, .. }, names) in nodes.iter().zip(&labels) {
        let left = x - width / 2.0;
        write!(out, r#"<rect x="{left:.0}" y="{y:.0}" width="{width:.0}" height="{height:.0}"/>"#)?;
        for (line, name) in names.iter().enumerate() {
            let middle = y + PADDING / 2.0 + LINE * (line as f64 + 0.5);
            writeln!(out, r#"<text x="{x:.0}" y="{middle:.0}">{}</text>"#, text(name))?;
        }
    }
    writeln!(out, "</svg>")
}

/// The nodes, and those that each cover passes through.
fn layered(labels: &[Vec<String>], order: &Order) -> (Vec<Node>, Vec<Vec<usize>>) {
    let class = |names: &Vec<String>| Node {
        width: names.iter().map(|it| width(it)).max().unwrap_or(0) as f64 * CHARACTER
            + 2.0 * PADDING,
        height: names.len() as f64 * LINE + PADDING,
        ..Node::default()
    };
    let mut nodes: Vec<_> = labels.iter().map(class).collect();
    // A class comes before those that refine it, so one pass finds the longest paths.
    for class in 0..nodes.len() {
        let above = order.covers.iter().filter(|cover| cover.implementation == class);
        nodes[class].layer = above.map(|it| nodes[it.specification].layer + 1).max().unwrap_or(0);
    }
    let paths = order.covers.iter().map(|cover| {
        let mut path = vec![cover.specification];
        for layer in nodes[cover.specification].layer + 1..nodes[cover.implementation].layer {
            path.push(nodes.len());
            nodes.push(Node { layer, ..Node::default() });
        }
        path.push(cover.implementation);
        path.windows(2).for_each(|edge| nodes[edge[1]].parents.push(edge[0]));
        path
    });
    let paths = paths.collect();
    (nodes, paths)
}

/// Gives each node its place, and returns the size of the whole.
fn arrange(nodes: &mut [Node]) -> (f64, f64) {
    let (mut right, mut top) = (0f64, 1.0);
    for layer in 0..=nodes.iter().map(|node| node.layer).max().unwrap_or(0) {
        let wanted = |node: &Node| {
            let sum: f64 = node.parents.iter().map(|&parent| nodes[parent].x).sum();
            sum / node.parents.len().max(1) as f64
        };
        let members = (0..nodes.len()).filter(|&node| nodes[node].layer == layer);
        let mut members: Vec<_> = members.map(|node| (wanted(&nodes[node]), node)).collect();
        members.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Each goes as near to its parents as its neighbour allows, and then the layer is centred.
        let (mut edge, mut drift) = (f64::MIN, 0.0);
        for &(wanted, node) in &members {
            let node = &mut nodes[node];
            node.x = wanted.max(edge + node.width / 2.0);
            edge = node.x + node.width / 2.0 + GAP_ACROSS;
            drift += (node.x - wanted) / members.len() as f64;
        }
        let height = members.iter().map(|&(_, node)| nodes[node].height).fold(0.0, f64::max);
        for &(_, node) in &members {
            let node = &mut nodes[node];
            // Boxes of one height keep an edge from crossing a taller neighbour.
            (node.x, node.y, node.height) = (node.x - drift, top, height);
            right = right.max(node.x + node.width / 2.0);
        }
        top += height + GAP_DOWN;
    }
    let left = nodes.iter().map(|node| node.x - node.width / 2.0).fold(0.0, f64::min) - 1.0;
    nodes.iter_mut().for_each(|node| node.x -= left);
    (right - left + 2.0, top - GAP_DOWN + 2.0)
}

fn shortened(name: &str) -> String {
    match name.char_indices().nth(NAME_CHARACTERS) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.to_owned(),
    }
}
