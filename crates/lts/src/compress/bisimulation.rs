//! Strong and branching bisimulation by signature refinement. Only states with a transition into a
//! block that has just split off are examined again, and the largest part of a block keeps its
//! number (Jacobs and Wißmann, "Fast coalgebraic bisimilarity minimization", 2023). Signatures are
//! inductive, so inert τs are never closed over (Martens and Laveaux, "Faster signature refinement
//! for branching bisimilarity minimization", 2026).

use crate::graph::tidy;
use crate::{Graph, StateId};
use cspcheck_eval::{Budget, EventId, Result};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::ops::Range;

/// The coarsest strong bisimulation within the `initial` blocks, which are numbered from 0 without
/// gaps. Classes are numbered in the order of their first states.
pub(crate) fn strong_classes(
    graph: &Graph,
    initial: Vec<u32>,
    budget: &Budget,
) -> Result<Vec<StateId>> {
    Refiner::new(graph, initial, false).run(budget)
}

/// Likewise for branching bisimulation. Every τ must lead to a lower state.
pub(super) fn branching_classes(graph: &Graph, budget: &Budget) -> Result<Vec<StateId>> {
    Refiner::new(graph, vec![0; graph.state_count()], true).run(budget)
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

/// The distinct signatures of one block, each a sorted list of (event, block) pairs.
#[derive(Default)]
struct Signatures {
    pairs: Vec<u64>,
    ranges: Vec<Range<usize>>,
    index: HashTable<u32>,
}

/// Marks the target of an inert τ as a part of this block, rather than a block.
const PART: u64 = 1 << 31;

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
        let (mut marked, mut signature) = (Vec::new(), Vec::new());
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
                self.part_of[usize::from(state)] = self.classify(state, &mut signature);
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

    fn classify(&mut self, state: StateId, signature: &mut Vec<u64>) -> u32 {
        let own = self.block_of[state.index()];
        let first_marked = self.blocks[own as usize].marked;
        // A part is numbered after those that its τs lead to, so only the last can absorb a state.
        let mut last_part = None;
        signature.clear();
        for step in self.graph.row(state) {
            let target = step.target.index();
            let mut destination = u64::from(self.block_of[target]);
            if self.branching
                && step.event == EventId::TAU
                && self.block_of[target] == own
                && self.position[target] >= first_marked
            {
                destination = PART | u64::from(self.part_of[target]);
                last_part = last_part.max(Some(self.part_of[target]));
            }
            signature.push(u64::from(step.event.raw()) << 32 | destination);
        }
        tidy(signature);
        if let Some(part) = last_part {
            let (theirs, inert) = (self.signatures.get(part), PART | u64::from(part));
            if signature.iter().all(|pair| *pair == inert || theirs.binary_search(pair).is_ok()) {
                return part;
            }
        }
        self.signatures.intern(signature)
    }

    /// The unmarked states stay together, and differ from every marked one.
    fn split(&mut self, block: u32, marked: &[StateId]) {
        let Block { start, marked: first, end } = self.blocks[block as usize];
        let mut bounds = vec![0; self.signatures.ranges.len()];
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

impl Signatures {
    fn clear(&mut self) {
        // Clearing costs as much as the table is large, and most blocks are small.
        if self.index.capacity() > 256 {
            self.index = HashTable::new();
        }
        self.index.clear();
        self.pairs.clear();
        self.ranges.clear();
    }

    fn get(&self, part: u32) -> &[u64] {
        &self.pairs[self.ranges[part as usize].clone()]
    }

    fn intern(&mut self, signature: &[u64]) -> u32 {
        let hash = FxBuildHasher.hash_one(signature);
        if let Some(&part) = self.index.find(hash, |&part| self.get(part) == signature) {
            return part;
        }
        let Signatures { pairs, ranges, index } = self;
        ranges.push(pairs.len()..pairs.len() + signature.len());
        pairs.extend(signature);
        let part = ranges.len() as u32 - 1;
        let rehash = |&part: &u32| FxBuildHasher.hash_one(&pairs[ranges[part as usize].clone()]);
        index.insert_unique(hash, part, rehash);
        part
    }
}
