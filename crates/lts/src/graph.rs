//! Explicit labelled transition systems.

use cspcheck_eval::EventId;
use std::ops::Range;

index_vec::define_index_type! {
    /// A state of a graph or a table. The first is the initial state.
    pub struct StateId = u32;
}

impl StateId {
    pub const INITIAL: StateId = StateId::from_raw_unchecked(0);
}

/// Each state has a row of transitions, sorted and without repeats, so τs come first.
#[derive(Clone, Debug)]
pub struct Graph {
    starts: Vec<usize>,
    transitions: Vec<Transition>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Transition<Target = StateId> {
    pub event: EventId,
    pub target: Target,
}

impl Default for Graph {
    fn default() -> Self {
        Graph { starts: vec![0], transitions: Vec::new() }
    }
}

impl Graph {
    /// Adds the next state, and empties `row`.
    pub fn push_row(&mut self, row: &mut Vec<Transition>) {
        tidy(row);
        self.transitions.append(row);
        self.starts.push(self.transitions.len());
    }

    pub fn state_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn states(&self) -> impl DoubleEndedIterator<Item = StateId> + use<> {
        (0..self.state_count()).map(StateId::new)
    }

    pub fn transitions(&self) -> &[Transition] {
        &self.transitions
    }

    pub fn row(&self, state: StateId) -> &[Transition] {
        &self.transitions[self.starts[state.index()]..self.starts[state.index() + 1]]
    }

    pub fn taus(&self, state: StateId) -> impl Iterator<Item = StateId> {
        self.row(state).iter().take_while(|step| step.event == EventId::TAU).map(|step| step.target)
    }

    pub fn is_stable(&self, state: StateId) -> bool {
        self.taus(state).next().is_none()
    }

    /// The graph with every transition turned round.
    pub(crate) fn reversed(&self) -> Graph {
        let mut starts = vec![0; self.starts.len() + 1];
        for step in &self.transitions {
            starts[step.target.index() + 2] += 1;
        }
        for index in 2..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut transitions = self.transitions.clone();
        // Two passes keep τs first, which is all the order that callers need.
        for silent in [true, false] {
            for state in self.states() {
                for step in self.row(state) {
                    if (step.event == EventId::TAU) == silent {
                        let slot = &mut starts[step.target.index() + 1];
                        transitions[*slot] = Transition { event: step.event, target: state };
                        *slot += 1;
                    }
                }
            }
        }
        starts.pop();
        Graph { starts, transitions }
    }
}

/// Where a sorted row has the transitions with this event.
#[inline]
pub fn with_event<Target>(row: &[Transition<Target>], event: EventId) -> Range<usize> {
    let start = row.partition_point(|step| step.event < event);
    start..start + row[start..].iter().take_while(|step| step.event == event).count()
}

pub(crate) fn tidy<T: Ord>(items: &mut Vec<T>) {
    items.sort_unstable();
    items.dedup();
}

/// Rows that are filled in on demand, in any order.
#[derive(Clone, Debug)]
pub(crate) struct LazyRows<T> {
    /// The start and the length of each row.
    places: Vec<(usize, u32)>,
    items: Vec<T>,
    filled: usize,
}

const UNFILLED: (usize, u32) = (usize::MAX, 0);

impl<T> Default for LazyRows<T> {
    fn default() -> Self {
        LazyRows { places: Vec::new(), items: Vec::new(), filled: 0 }
    }
}

impl<T> LazyRows<T> {
    #[inline]
    pub fn get(&self, index: usize) -> Option<&[T]> {
        let &(start, length) = self.places.get(index)?;
        self.items.get(start..start + length as usize)
    }

    /// A row that is not filled in counts as empty.
    pub fn known(&self, index: usize) -> &[T] {
        self.get(index).unwrap_or_default()
    }

    pub fn fill(&mut self, index: usize, row: impl IntoIterator<Item = T>) {
        if self.places.len() <= index {
            self.places.resize(index + 1, UNFILLED);
        }
        let start = self.items.len();
        self.items.extend(row);
        self.filled += usize::from(self.places[index] == UNFILLED);
        self.places[index] = (start, (self.items.len() - start) as u32);
    }

    pub fn filled(&self) -> usize {
        self.filled
    }
}
