//! Places a graph in layers (Sugiyama, Tagawa and Toda, "Methods for visual understanding of
//! hierarchical system structures", 1981). An arrow has a slot of its own in each layer that it
//! crosses, so it never runs through a state or a label.

use std::collections::VecDeque;

const SWEEPS: usize = 12;
/// Between two slots of a layer, and between two layers.
const GAP: f64 = 16.0;
const LAYER_GAP: f64 = 30.0;

/// How far something reaches on each side of the point that arrows aim at.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub left: f64,
    pub right: f64,
    pub height: f64,
}

pub(super) struct Slot {
    pub extent: Extent,
    pub layer: usize,
    pub x: f64,
    neighbours: Vec<usize>,
}

pub(super) struct Layout {
    /// The states come first. They lie in the even layers, and labels in the odd ones.
    pub slots: Vec<Slot>,
    /// The slots of each arrow, from its source to its target. The second has its label.
    pub routes: Vec<Vec<usize>>,
    /// The top and the bottom of each layer.
    pub bands: Vec<(f64, f64)>,
}

impl Layout {
    /// Each arrow is a source, a target and a label. The first state is at the top.
    pub fn new(states: &[Extent], arrows: &[(usize, usize, Extent)]) -> Layout {
        let mut layout = Layout { slots: Vec::new(), routes: Vec::new(), bands: Vec::new() };
        for (&extent, depth) in states.iter().zip(depths(states.len(), arrows)) {
            layout.add(extent, 2 * depth);
        }
        arrows.iter().for_each(|&(source, target, label)| layout.route(source, target, label));

        let count = layout.slots.iter().map(|slot| slot.layer + 1).max().unwrap_or(0);
        let mut layers = vec![Vec::new(); count];
        layout.slots.iter().enumerate().for_each(|(id, slot)| layers[slot.layer].push(id));
        for sweep in 0..SWEEPS {
            layers.iter_mut().for_each(|layer| layout.arrange(layer, sweep == 0));
            layers.iter_mut().rev().for_each(|layer| layout.arrange(layer, false));
        }
        let left = layout.slots.iter().map(|it| it.x - it.extent.left).fold(f64::MAX, f64::min);
        layout.slots.iter_mut().for_each(|slot| slot.x += GAP - left);
        let mut top = GAP;
        for layer in layers {
            let height = layer.iter().map(|&id| layout.slots[id].extent.height).fold(0.0, f64::max);
            layout.bands.push((top, top + height));
            top += height + LAYER_GAP;
        }
        layout
    }

    pub fn size(&self) -> (f64, f64) {
        let right = self.slots.iter().map(|slot| slot.x + slot.extent.right).fold(0.0, f64::max);
        (right + GAP, self.bands.last().map_or(0.0, |band| band.1) + GAP)
    }

    fn add(&mut self, extent: Extent, layer: usize) -> usize {
        self.slots.push(Slot { extent, layer, x: 0.0, neighbours: Vec::new() });
        self.slots.len() - 1
    }

    /// An arrow within one layer dips into the next. None goes down further, since layers are
    /// breadth first.
    fn route(&mut self, source: usize, target: usize, label: Extent) {
        let (from, to) = (self.slots[source].layer, self.slots[target].layer);
        let mut route = vec![source, self.add(label, if to < from { from - 1 } else { from + 1 })];
        for layer in (to + 1..from.saturating_sub(1)).rev() {
            route.push(self.add(Extent::default(), layer));
        }
        route.push(target);
        for link in route.windows(2) {
            self.slots[link[0]].neighbours.push(link[1]);
            self.slots[link[1]].neighbours.push(link[0]);
        }
        self.routes.push(route);
    }

    /// Moves each slot as near to the mean of its neighbours as the others allow. At `first`, only
    /// the layers above have places.
    fn arrange(&mut self, layer: &mut [usize], first: bool) {
        let wish = |id: usize| {
            let slot = &self.slots[id];
            let neighbours = slot.neighbours.iter().map(|&other| &self.slots[other]);
            let placed: Vec<_> = neighbours.filter(|it| !first || it.layer < slot.layer).collect();
            placed.iter().map(|other| other.x).sum::<f64>() / placed.len().max(1) as f64
        };
        layer.sort_by(|&a, &b| wish(a).total_cmp(&wish(b)));
        // Slots that crowd each other move as one block: the sum of their wished shifts, and a count.
        let (mut offsets, mut blocks, mut end) = (Vec::new(), Vec::<(f64, usize)>::new(), 0.0);
        for &id in &*layer {
            let offset = end + self.slots[id].extent.left;
            end = offset + self.slots[id].extent.right + GAP;
            offsets.push(offset);
            let mut block = (wish(id) - offset, 1);
            while let Some((sum, count)) = blocks.pop_if(|last| mean(*last) > mean(block)) {
                block = (block.0 + sum, block.1 + count);
            }
            blocks.push(block);
        }
        let shifts = blocks.into_iter().flat_map(|block| std::iter::repeat_n(mean(block), block.1));
        for ((&id, offset), shift) in layer.iter().zip(offsets).zip(shifts) {
            self.slots[id].x = offset + shift;
        }
    }
}

fn mean((sum, count): (f64, usize)) -> f64 {
    sum / count as f64
}

fn depths(states: usize, arrows: &[(usize, usize, Extent)]) -> impl Iterator<Item = usize> {
    let mut depths = vec![None; states];
    let mut queue = VecDeque::from_iter((states > 0).then_some((0, 0)));
    while let Some((state, depth)) = queue.pop_front() {
        if depths[state].is_none() {
            depths[state] = Some(depth);
            queue.extend(arrows.iter().filter(|it| it.0 == state).map(|it| (it.1, depth + 1)));
        }
    }
    depths.into_iter().map(Option::unwrap_or_default)
}
