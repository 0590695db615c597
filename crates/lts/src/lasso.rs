//! Runs that may end in a loop.

use crate::{StateId, Transition};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

#[derive(Clone, Debug)]
pub struct Lasso<Step> {
    pub steps: Vec<Step>,
    /// The steps from this one on repeat for ever.
    pub loop_start: Option<usize>,
}

/// A run of a machine from its initial state.
pub type Path = Lasso<Transition<Vec<u64>>>;

impl<Step> Lasso<Step> {
    pub fn finite(steps: Vec<Step>) -> Self {
        Lasso { steps, loop_start: None }
    }

    pub fn close(&mut self, cycle: impl IntoIterator<Item = Step>) {
        self.loop_start = Some(self.steps.len());
        self.steps.extend(cycle);
    }

    /// The steps before the loop, and those in it.
    pub fn split(&self) -> (&[Step], &[Step]) {
        self.steps.split_at(self.loop_start.unwrap_or(self.steps.len()))
    }

    pub fn map<Other>(self, convert: impl FnMut(Step) -> Other) -> Lasso<Other> {
        Lasso { steps: self.steps.into_iter().map(convert).collect(), loop_start: self.loop_start }
    }
}

/// The fewest edges, at least one, that lead from `start` along `edges` and end with a `last`.
pub fn shortest_path<Edges: Iterator<Item = Transition>>(
    start: StateId,
    edges: impl Fn(StateId) -> Edges,
    last: impl Fn(Transition) -> bool,
    passable: impl Fn(Transition) -> bool,
) -> Option<Vec<Transition>> {
    let mut parents = FxHashMap::default();
    let mut queue = VecDeque::from([start]);
    while let Some(mut state) = queue.pop_front() {
        for edge in edges(state) {
            if last(edge) {
                let mut path = vec![edge];
                while let Some(&(parent, event)) = parents.get(&state) {
                    path.push(Transition { event, target: std::mem::replace(&mut state, parent) });
                }
                path.reverse();
                return Some(path);
            }
            if passable(edge) && edge.target != start && !parents.contains_key(&edge.target) {
                parents.insert(edge.target, (state, edge.event));
                queue.push_back(edge.target);
            }
        }
    }
    None
}
