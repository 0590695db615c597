//! Strongly connected components, without recursion (Tarjan, "Depth-first search and linear graph
//! algorithms", 1972).

use crate::{Graph, StateId};

/// Components are numbered so that an edge never leads to a higher number.
pub struct Components {
    of: Vec<u32>,
    cyclic: Vec<bool>,
}

const UNSEEN: u32 = u32::MAX;

impl Components {
    pub fn of_taus(graph: &Graph) -> Self {
        Self::new(graph.state_count(), |state| graph.taus(state))
    }

    pub fn new<Edges: Iterator<Item = StateId>>(
        states: usize,
        successors: impl Fn(StateId) -> Edges,
    ) -> Self {
        let mut found = Components { of: vec![UNSEEN; states], cyclic: Vec::new() };
        // The position of an open state on `open`, which serves as its preorder number.
        let mut position = vec![UNSEEN; states];
        let mut open: Vec<StateId> = Vec::new();
        let mut path: Vec<Visit<Edges>> = Vec::new();
        for root in (0..states).map(StateId::new) {
            let mut entering = (position[root.index()] == UNSEEN).then_some(root);
            loop {
                if let Some(state) = entering.take() {
                    let low = open.len() as u32;
                    position[state.index()] = low;
                    open.push(state);
                    path.push(Visit { state, low, cyclic: false, edges: successors(state) });
                }
                let Some(visit) = path.last_mut() else { break };
                if let Some(next) = visit.edges.next() {
                    if position[next.index()] == UNSEEN {
                        entering = Some(next);
                    } else if found.of[next.index()] == UNSEEN {
                        visit.low = visit.low.min(position[next.index()]);
                        visit.cyclic = true;
                    }
                    continue;
                }
                let (state, low, cyclic) = (visit.state, visit.low, visit.cyclic);
                path.pop();
                if low == position[state.index()] {
                    for member in open.drain(low as usize..) {
                        found.of[member.index()] = found.cyclic.len() as u32;
                    }
                    found.cyclic.push(cyclic);
                } else if let Some(parent) = path.last_mut() {
                    parent.low = parent.low.min(low);
                    parent.cyclic = true;
                }
            }
        }
        found
    }

    pub fn count(&self) -> usize {
        self.cyclic.len()
    }

    pub fn of(&self, state: StateId) -> usize {
        self.of[state.index()] as usize
    }

    pub fn on_cycle(&self, state: StateId) -> bool {
        self.cyclic[self.of(state)]
    }

    pub fn has_cycle(&self) -> bool {
        self.cyclic.contains(&true)
    }
}

struct Visit<Edges> {
    state: StateId,
    low: u32,
    cyclic: bool,
    edges: Edges,
}
