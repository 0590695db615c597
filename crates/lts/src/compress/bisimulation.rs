//! Strong and branching bisimulation by signature refinement. While blocks are large, every state is
//! examined in turn (Blom and Orzan, "Distributed branching bisimulation reduction of state spaces",
//! 2003). Then only states with a transition into a block that has just split off are, and the largest
//! part of a block keeps its number (Jacobs and Wißmann, "Fast coalgebraic bisimilarity minimization",
//! 2023).

use super::signatures::Signatures;
use crate::{Graph, StateId};
use cspcheck_eval::{Budget, EventId, Result};
use std::ops::Range;

/// Sweeps go on, up to this many, while the mean block has more states than that.
const MOST_SWEEPS: usize = 48;
const LARGE_BLOCK: usize = 64;

/// The coarsest strong bisimulation within the `initial` blocks, which are numbered from 0 without
/// gaps. Classes are numbered in the order of their first states.
pub(crate) fn strong_classes(
    graph: &Graph,
    initial: Vec<u32>,
    budget: &Budget,
) -> Result<Vec<StateId>> {
    refine(graph, initial, false, budget)
}

/// Likewise for branching bisimulation. Every τ must lead to a lower state.
pub(super) fn branching_classes(graph: &Graph, budget: &Budget) -> Result<Vec<StateId>> {
    refine(graph, vec![0; graph.state_count()], true, budget)
}

fn refine(
    graph: &Graph,
    mut block_of: Vec<u32>,
    branching: bool,
    budget: &Budget,
) -> Result<Vec<StateId>> {
    let mut blocks = block_of.iter().max().map_or(0, |&last| last as usize + 1);
    for _ in 0..MOST_SWEEPS {
        let (mut signatures, mut part_of) =
            (Signatures::default(), Vec::with_capacity(block_of.len()));
        for (state, &own) in graph.states().zip(&block_of) {
            let inert = |target: StateId| branching.then(|| part_of[target.index()]);
            part_of.push(signatures.classify(own, graph.row(state), &block_of, inert));
            if state.index().is_multiple_of(4096) {
                budget.check()?;
            }
        }
        block_of = part_of;
        if std::mem::replace(&mut blocks, signatures.len()) == signatures.len() {
            return Ok(in_order(block_of.iter().map(|&block| block as usize), blocks));
        }
        if blocks * LARGE_BLOCK > block_of.len() {
            break;
        }
    }
    Refiner::new(graph, block_of, branching).run(budget)
}

/// Renumbers classes in the order of their first members.
pub(super) fn in_order(classes: impl Iterator<Item = usize>, count: usize) -> Vec<StateId> {
    let mut numbers = vec![None; count];
    let mut next = (0..).map(StateId::new);
    classes.filter_map(|class| *numbers[class].get_or_insert_with(|| next.next())).collect()
}

struct Refiner<'a> {
    graph: &'a Graph,
    predecessors: Graph,
    branching: bool,
    block_of: Vec<u32>,
    /// The states, block by block.
    order: Vec<StateId>,
    position: Vec<u32>,
    blocks: Vec<Block>,
    /// The blocks that have marked states.
    pending: std::collections::VecDeque<u32>,
    /// For each marked state of the block in hand, the part that it falls in.
    part_of: Vec<u32>,
    signatures: Signatures,
}

/// Positions in `order`. The states from `marked` on must be examined again.
#[derive(Clone, Copy)]
struct Block {
    start: u32,
    marked: u32,
    end: u32,
}

impl<'a> Refiner<'a> {
    fn new(graph: &'a Graph, block_of: Vec<u32>, branching: bool) -> Self {
        let mut order: Vec<_> = graph.states().collect();
        order.sort_by_key(|state| block_of[state.index()]);
        let mut position = vec![0; order.len()];
        let mut blocks: Vec<Block> = Vec::new();
        for (at, state) in (0..).zip(&order) {
            position[state.index()] = at;
            match blocks.get_mut(block_of[state.index()] as usize) {
                Some(block) => block.end = at + 1,
                None => blocks.push(Block { start: at, marked: at, end: at + 1 }),
            }
        }
        Refiner {
            graph,
            predecessors: graph.reversed(),
            branching,
            pending: (0..blocks.len() as u32).collect(),
            part_of: vec![0; order.len()],
            signatures: Signatures::default(),
            block_of,
            order,
            position,
            blocks,
        }
    }

    fn run(mut self, budget: &Budget) -> Result<Vec<StateId>> {
        let mut examined = 0u64;
        let mut marked = Vec::new();
        while let Some(block) = self.pending.pop_front() {
            if self.branching {
                self.mark_inert_predecessors(block);
            }
            let Block { marked: first, end, .. } = self.blocks[block as usize];
            marked.clear();
            marked.extend(&self.order[first as usize..end as usize]);
            marked.sort_unstable();
            self.signatures.clear();
            for &state in &marked {
                let inert = |target: StateId| {
                    (self.branching && self.position[target.index()] >= first)
                        .then(|| self.part_of[target.index()])
                };
                self.part_of[usize::from(state)] =
                    self.signatures.classify(block, self.graph.row(state), &self.block_of, inert);
                examined += 1;
                if examined.is_multiple_of(4096) {
                    budget.check()?;
                }
            }
            self.split(block, &marked);
        }
        Ok(in_order(self.block_of.iter().map(|&block| block as usize), self.blocks.len()))
    }

    fn mark_inert_predecessors(&mut self, block: u32) {
        let predecessors = std::mem::take(&mut self.predecessors);
        let mut at = self.blocks[block as usize].end;
        while at > self.blocks[block as usize].marked {
            at -= 1;
            for source in predecessors.taus(self.order[at as usize]) {
                if self.block_of[source.index()] == block {
                    self.mark(source);
                }
            }
        }
        self.predecessors = predecessors;
    }

    /// The unmarked states stay together, and differ from every marked one.
    fn split(&mut self, block: u32, marked: &[StateId]) {
        let Block { start, marked: first, end } = self.blocks[block as usize];
        let mut bounds = vec![0; self.signatures.len()];
        for state in marked {
            bounds[self.part_of[state.index()] as usize] += 1;
        }
        let mut parts = Vec::with_capacity(bounds.len() + 1);
        parts.extend((start < first).then_some(start..first));
        let mut next = first;
        for bound in &mut bounds {
            parts.push(next..next + *bound);
            next += std::mem::replace(bound, next);
        }
        debug_assert_eq!(next, end);
        for &state in marked {
            let at = &mut bounds[self.part_of[state.index()] as usize];
            (self.order[*at as usize], self.position[state.index()]) = (state, *at);
            *at += 1;
        }
        let largest = (0..parts.len()).max_by_key(|&part| parts[part].len()).unwrap_or(0);
        let unmarked =
            |part: &Range<u32>| Block { start: part.start, marked: part.end, end: part.end };
        self.blocks[block as usize] = unmarked(&parts.swap_remove(largest));
        let mut moved = Vec::new();
        for part in &parts {
            for &state in &self.order[part.start as usize..part.end as usize] {
                self.block_of[state.index()] = self.blocks.len() as u32;
                moved.push(state);
            }
            self.blocks.push(unmarked(part));
        }
        let predecessors = std::mem::take(&mut self.predecessors);
        for state in moved {
            for step in predecessors.row(state) {
                let within = self.block_of[step.target.index()] == self.block_of[state.index()];
                if !(self.branching && step.event == EventId::TAU && within) {
                    self.mark(step.target);
                }
            }
        }
        self.predecessors = predecessors;
    }

    fn mark(&mut self, state: StateId) {
        let number = self.block_of[state.index()];
        let block = &mut self.blocks[number as usize];
        let at = self.position[state.index()];
        if at < block.marked && block.end - block.start > 1 {
            if block.marked == block.end {
                self.pending.push_back(number);
            }
            block.marked -= 1;
            self.order.swap(at as usize, block.marked as usize);
            self.position[self.order[at as usize].index()] = at;
            self.position[state.index()] = block.marked;
        }
    }
}
