//! An implementation beside a normal form, whose node is one more field of the state. This is the
//! plain account of the product; `worker` has the fast one.

use super::Goal;
use cspcheck_eval::EventId;
use cspcheck_lts::{
    Expansion, Field, Machine, NodeId, NodeView, NormalForm, Scratch, Stall, Successors, Transition,
};

#[derive(Clone, Copy)]
pub(crate) struct Product<'a> {
    pub machine: &'a Machine,
    pub form: Option<&'a NormalForm>,
    pub node_field: Field,
    pub width: usize,
    pub goal: Goal,
    /// Under signal termination, the state after ✓ is no deadlock, and is not visited.
    pub stops_at_tick: bool,
}

#[derive(Default)]
pub(crate) struct Buffers {
    pub scratch: Scratch,
    pub successors: Successors,
    pub target: Vec<u64>,
}

impl<'a> Product<'a> {
    #[inline(always)]
    pub fn node(&self, state: &[u64]) -> Result<Option<NodeView<'a>>, Stall> {
        let node = |form: &'a NormalForm| {
            form.node(NodeId::from_raw(self.node_field.get(state))).ok_or(Stall)
        };
        self.form.map(node).transpose()
    }

    /// After a divergence of the specification, anything is allowed.
    #[inline(always)]
    pub fn is_unconstrained(&self, node: Option<NodeView>) -> bool {
        self.goal.divergence && node.is_some_and(NodeView::is_divergent)
    }

    /// Calls `visit` with each transition, and whether the specification allows it.
    pub fn transitions(
        &self,
        state: &[u64],
        buffers: &mut Buffers,
        mut visit: impl FnMut(EventId, &[u64], bool),
    ) -> Expansion {
        let node = self.node(state)?;
        if self.is_unconstrained(node) {
            return Ok(());
        }
        self.machine.successors(state, &mut buffers.scratch, &mut buffers.successors)?;
        for (event, target) in buffers.successors.iter() {
            match node.filter(|_| event != EventId::TAU).map(|node| (node, node.position(event))) {
                None if event == EventId::TICK && self.stops_at_tick => {}
                None => visit(event, target, true),
                Some((_, None)) => visit(event, target, false),
                Some((node, Some(position))) => {
                    target.clone_into(&mut buffers.target);
                    self.node_field.set(&mut buffers.target, node.row[position].target.raw());
                    visit(event, &buffers.target, true);
                }
            }
        }
        Ok(())
    }

    /// The first transition of a state that the specification does not allow.
    pub fn forbidden(&self, state: &[u64]) -> Option<Transition<Vec<u64>>> {
        let mut forbidden = Vec::new();
        let note = |event, target: &[u64], allowed: bool| {
            forbidden.extend((!allowed).then(|| Transition { event, target: target.to_vec() }));
        };
        self.transitions(state, &mut Buffers::default(), note).ok()?;
        forbidden.into_iter().min()
    }
}
