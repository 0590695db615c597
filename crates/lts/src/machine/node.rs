//! The executable form of a machine: a shallow tree whose nodes generate successors.

use super::member::Lead;
use super::shape::{ComponentId, Components};
use super::{Expansion, Field, Layout, Network, Stall};
use crate::graph::tidy;
use crate::term::Ranking;
use crate::{StateId, Transition, guard_stack};
use cspcheck_eval::EventId;

pub(crate) enum Node {
    Table(ComponentId, Field),
    Network(Box<Network>),
    Priority(Box<(Node, Ranking)>),
    Control(Box<ControlNode>),
    /// Stalls where the node offers one of these sorted events, for which a renaming has an error.
    Trap(Box<(Node, Vec<EventId>)>),
}

pub(crate) struct ControlNode {
    pub(super) id: ComponentId,
    pub(super) holes: Vec<Node>,
    field: Field,
    payload: Vec<u64>,
}

/// Transitions to packed states.
#[derive(Default)]
pub struct Successors {
    width: usize,
    events: Vec<EventId>,
    words: Vec<u64>,
}

/// Buffers for nested nodes, so that generating successors does not allocate.
#[derive(Default)]
pub struct Scratch {
    spare: Vec<Vec<Nested>>,
    events: Vec<EventId>,
}

/// The transitions of a nested node. Each target in `row` is a position in `successors`.
#[derive(Default)]
pub(super) struct Nested {
    pub successors: Successors,
    pub row: Vec<Transition>,
    pub leads: Vec<Lead>,
}

impl Node {
    pub(super) fn table(id: ComponentId) -> Node {
        Node::Table(id, Field::default())
    }

    /// Appends the transitions of a state.
    pub(super) fn generate(
        &self,
        components: &Components,
        state: &[u64],
        scratch: &mut Scratch,
        out: &mut Successors,
    ) -> Expansion {
        match self {
            Node::Table(id, field) => {
                let current = StateId::from_raw(field.get(state));
                for step in components.table(*id).row(current).ok_or(Stall)? {
                    field.set(out.push(step.event, state), step.target.raw());
                }
            }
            Node::Network(network) => network.generate(components, state, scratch, out)?,
            Node::Priority(priority) => {
                let (inner, ranking) = &**priority;
                let first = out.len();
                inner.generate(components, state, scratch, out)?;
                out.events[first..].clone_into(&mut scratch.events);
                let permits = ranking.permits(scratch.events.iter().copied());
                out.relabel_from(first, |event| permits(event).then_some(event));
            }
            Node::Control(control) => control.generate(components, state, scratch, out)?,
            Node::Trap(trap) => {
                let first = out.len();
                trap.0.generate(components, state, scratch, out)?;
                if out.events[first..].iter().any(|event| trap.1.binary_search(event).is_ok()) {
                    return Err(Stall);
                }
            }
        }
        Ok(())
    }

    /// Catches up with the layout, and with rows that components have gained.
    pub(super) fn bind(&mut self, components: &Components, layout: &Layout, dense_rules: usize) {
        guard_stack(|| match self {
            Node::Table(id, field) => *field = layout.field(*id),
            Node::Network(network) => network.bind(components, layout, dense_rules),
            Node::Priority(priority) => priority.0.bind(components, layout, dense_rules),
            Node::Trap(trap) => trap.0.bind(components, layout, dense_rules),
            Node::Control(control) => {
                (control.field, control.payload) =
                    (layout.field(control.id), layout.payload(control.id));
                control
                    .holes
                    .iter_mut()
                    .for_each(|hole| hole.bind(components, layout, dense_rules));
            }
        })
    }

    /// Every event that the node is known to be able to perform, sorted.
    pub(super) fn alphabet(&self, components: &Components) -> Vec<EventId> {
        let mut events: Vec<_> = match self {
            Node::Table(id, _) => components.table(*id).alphabet().keys().copied().collect(),
            Node::Network(network) => network.rules().iter().map(|rule| rule.event).collect(),
            Node::Priority(priority) => priority.0.alphabet(components),
            Node::Trap(trap) => trap.0.alphabet(components),
            Node::Control(node) => components.control(node.id).alphabet().iter().copied().collect(),
        };
        tidy(&mut events);
        events
    }
}

impl ControlNode {
    pub(super) fn new(id: ComponentId, holes: Vec<Node>) -> Self {
        ControlNode { id, holes, field: Field::default(), payload: Vec::new() }
    }

    fn generate(
        &self,
        components: &Components,
        state: &[u64],
        scratch: &mut Scratch,
        out: &mut Successors,
    ) -> Expansion {
        let control = components.control(self.id);
        let current = StateId::from_raw(self.field.get(state));
        let edges = control.row(current).ok_or(Stall)?;
        let mut follow = |via, source: &[u64]| {
            let first = edges.partition_point(|edge| edge.via < via);
            for edge in edges[first..].iter().take_while(|edge| edge.via == via) {
                let target = out.push(edge.event, source);
                self.field.set(target, edge.target.raw());
                if !edge.keeps {
                    target.iter_mut().zip(&self.payload).for_each(|(word, mask)| *word &= !mask);
                }
            }
        };
        follow(None, state);
        if let Some(hole) = control.hole(current) {
            let mut buffers = scratch.take(1);
            let inner = &mut buffers[0].successors;
            inner.reset(state.len());
            self.holes[hole.index()].generate(components, state, scratch, inner)?;
            inner.iter().for_each(|(event, source)| follow(Some(event), source));
            scratch.give(buffers);
        }
        Ok(())
    }
}

impl Scratch {
    /// At least so many buffers, with whatever was last left in them.
    pub(super) fn take(&mut self, count: usize) -> Vec<Nested> {
        let mut buffers = self.spare.pop().unwrap_or_default();
        buffers.resize_with(buffers.len().max(count), Nested::default);
        buffers
    }

    pub(super) fn give(&mut self, buffers: Vec<Nested>) {
        self.spare.push(buffers);
    }
}

impl Successors {
    pub fn len(&self) -> usize {
        self.events.len()
    }

    pub fn is_empty(&self) -> bool {
        self.events.is_empty()
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (EventId, &[u64])> {
        self.events.iter().copied().zip(self.words.chunks_exact(self.width.max(1)))
    }

    #[inline]
    pub(super) fn target(&self, index: usize) -> &[u64] {
        &self.words[index * self.width..][..self.width]
    }

    #[inline]
    pub(super) fn target_mut(&mut self, index: usize) -> &mut [u64] {
        &mut self.words[index * self.width..][..self.width]
    }

    /// The targets, end to end.
    pub(crate) fn words(&self) -> &[u64] {
        &self.words
    }

    #[inline]
    pub(super) fn reset(&mut self, width: usize) {
        self.width = width;
        self.events.clear();
        self.words.clear();
    }

    /// Appends a transition to a copy of `state`, for the caller to change.
    #[inline(always)]
    pub(super) fn push(&mut self, event: EventId, state: &[u64]) -> &mut [u64] {
        let start = self.words.len();
        self.events.push(event);
        match *state {
            [only] => self.words.push(only),
            [a, b] => self.words.extend_from_slice(&[a, b]),
            [a, b, c] => self.words.extend_from_slice(&[a, b, c]),
            [a, b, c, d] => self.words.extend_from_slice(&[a, b, c, d]),
            _ => self.words.extend_from_slice(state),
        }
        &mut self.words[start..]
    }

    /// Repeats the transitions from `first` on, so that there are `copies` runs of them.
    #[inline]
    pub(super) fn repeat_from(&mut self, first: usize, copies: usize) {
        let end = self.len();
        for _ in 1..copies {
            self.events.extend_from_within(first..end);
            self.words.extend_from_within(first * self.width..end * self.width);
        }
        if copies == 0 {
            self.truncate(first);
        }
    }

    /// Gives each transition from `first` on a new event, and drops those that get none.
    #[inline]
    pub(super) fn relabel_from(
        &mut self,
        first: usize,
        image: impl Fn(EventId) -> Option<EventId>,
    ) {
        let mut kept = first;
        for index in first..self.len() {
            let Some(event) = image(self.events[index]) else { continue };
            self.events[kept] = event;
            for word in (0..self.width).filter(|_| kept < index) {
                self.words[kept * self.width + word] = self.words[index * self.width + word];
            }
            kept += 1;
        }
        self.truncate(kept);
    }

    pub(super) fn truncate(&mut self, length: usize) {
        self.events.truncate(length);
        self.words.truncate(length * self.width);
    }
}
