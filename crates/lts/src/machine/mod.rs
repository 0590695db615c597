//! Compiled processes. A state is a few words, with a field for each component, and the initial
//! state is all zeros.
//!
//! A machine is read-only while threads search it. A component that is too large to tabulate at
//! once has rows missing: a state that needs one *stalls*, until the caller hands it to
//! [`Machine::demand`] and then calls [`Machine::refresh`].

mod control;
mod cycles;
mod dense;
mod layout;
mod member;
mod network;
mod node;
mod plan;
mod shape;
mod sieve;
mod table;
mod usage;

pub(crate) use cycles::{cyclic_rules, on_cycles};
pub use layout::{Field, Layout};
pub(crate) use network::{MemberId, Network, Rule};
pub use node::{Scratch, Successors};
pub use usage::Usage;

use crate::{Graph, TermId, Terms};
use cspcheck_eval::{EventId, Result};
use node::Node;
use shape::{Component, Components, Item, Shape};
use std::sync::Arc;
use table::Table;

const BATCH: usize = 256;

pub struct Machine {
    components: Components,
    shape: Shape,
    layout: Layout,
    root: Node,
    /// Whether components have grown since the last refresh.
    stale: bool,
    /// The components' [`Components::extent`] when `root` was planned.
    planned: usize,
    replans: u64,
}

/// A state needs a row that has not been computed yet.
#[derive(Clone, Copy, Debug)]
pub struct Stall;

pub type Expansion = std::result::Result<(), Stall>;

impl Machine {
    pub fn compile(terms: &mut Terms, term: TermId) -> Result<Machine> {
        let mut components = Components::default();
        let term = terms.open(term)?;
        let shape = components.compile(terms, term, 0)?;
        let root = plan::plan(terms, &mut components, &shape)?;
        let mut machine = Machine::assemble(components, shape, root, terms.tuning().spare_bits);
        machine.root.bind(&machine.components, &machine.layout, terms.tuning().dense_rules);
        Ok(machine)
    }

    pub fn of_graph(graph: Graph) -> Machine {
        let mut components = Components::default();
        let id = components.add(Component::Table(Table::of_graph(Arc::new(graph), None)));
        let mut machine =
            Machine::assemble(components, vec![Item::Component(id)], Node::table(id), 0);
        machine.root.bind(&machine.components, &machine.layout, 0);
        machine
    }

    /// Graphs under rules, of which the first `confluent` are taken in preference to all others.
    /// Each graph has one of the fields.
    pub(crate) fn of_network(
        graphs: &[Arc<Graph>],
        rules: Vec<Rule>,
        confluent: usize,
        dense_rules: usize,
    ) -> (Machine, Vec<Field>) {
        let mut components = Components::default();
        let table = |graph: &Arc<Graph>| Component::Table(Table::of_graph(graph.clone(), None));
        let ids: Vec<_> = graphs.iter().map(|graph| components.add(table(graph))).collect();
        let members = ids.iter().map(|&id| Node::table(id)).collect();
        let root = Node::Network(Box::new(Network::new(&components, members, rules, confluent)));
        let shape = ids.iter().copied().map(Item::Component).collect();
        let mut machine = Machine::assemble(components, shape, root, 0);
        machine.root.bind(&machine.components, &machine.layout, dense_rules);
        let fields = ids.into_iter().map(|id| machine.layout.field(id)).collect();
        (machine, fields)
    }

    fn assemble(components: Components, shape: Shape, root: Node, spare_bits: u32) -> Machine {
        let layout = Layout::new(&components, &shape, spare_bits);
        let planned = components.extent();
        Machine { components, shape, layout, root, stale: false, planned, replans: 0 }
    }

    /// The words in a state. A caller may append fields of its own, which transitions keep.
    pub fn width(&self) -> usize {
        self.layout.width()
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// Replaces `out` with the transitions of a state.
    pub fn successors(
        &self,
        state: &[u64],
        scratch: &mut Scratch,
        out: &mut Successors,
    ) -> Expansion {
        out.reset(state.len());
        self.root.generate(&self.components, state, scratch, out)
    }

    /// Replaces `out` with the transitions of the first few states, short of any that stalls, and
    /// `ends` with where those of each state end.
    pub(crate) fn batch<'s>(
        &self,
        states: impl Iterator<Item = &'s [u64]>,
        scratch: &mut Scratch,
        out: &mut Successors,
        ends: &mut Vec<usize>,
    ) {
        out.reset(self.width());
        ends.clear();
        for state in states.take(BATCH) {
            if out.len() >= BATCH
                || self.root.generate(&self.components, state, scratch, out).is_err()
            {
                break;
            }
            ends.push(out.len());
        }
    }

    /// Calls `visit` with each transition of a state, unless it stalls. `WIDTH` is the length of
    /// the state, or 0 to look it up.
    #[inline(always)]
    pub fn visit<const WIDTH: usize>(
        &self,
        state: &[u64],
        scratch: &mut Scratch,
        buffer: &mut Successors,
        mut visit: impl FnMut(EventId, &[u64]),
    ) -> Expansion {
        if matches!(WIDTH, 1 | 2)
            && let Node::Network(network) = &self.root
            && let Some(dense) = network.dense()
        {
            dense.visit::<WIDTH>(state, visit);
            return Ok(());
        }
        self.successors(state, scratch, buffer)?;
        for (event, target) in buffer.iter() {
            visit(event, if WIDTH == 0 { target } else { &target[..WIDTH] });
        }
        Ok(())
    }

    /// As [`Self::successors`], but gives only one τ, if there is any.
    pub(crate) fn first_tau(
        &self,
        state: &[u64],
        scratch: &mut Scratch,
        out: &mut Successors,
    ) -> Expansion {
        out.reset(state.len());
        match &self.root {
            Node::Network(network) => network.first_tau(&self.components, state, scratch, out)?,
            root => root.generate(&self.components, state, scratch, out)?,
        }
        out.relabel_from(0, |event| (event == EventId::TAU).then_some(event));
        Ok(())
    }

    /// Computes the rows that a state needs. An error here is one that the state itself has.
    pub fn demand(&mut self, terms: &mut Terms, state: &[u64]) -> Result<()> {
        self.stale = true;
        for (id, current) in self.components.active(&self.shape, &self.layout, state) {
            self.components.expand(terms, id, current)?;
        }
        if self.components.has_trap {
            let term = self.term(terms, state);
            terms.row(term)?;
        }
        Ok(())
    }

    /// Spends much more on each unfinished component. Refresh afterwards.
    pub fn finish(&mut self, terms: &mut Terms) -> Result<()> {
        self.stale |= !self.is_complete();
        self.components.tabulate_all(terms, terms.tuning().further_work())
    }

    /// Whether every row is known, and the rules have taken all of them in.
    pub fn is_complete(&self) -> bool {
        !self.stale && self.components.is_complete()
    }

    /// Takes in what components have gained. If that moves any field, it returns the old layout,
    /// and earlier states are of no use without [`Self::repack`].
    pub fn refresh(&mut self, terms: &mut Terms) -> Result<Option<Layout>> {
        if !self.stale {
            return Ok(None);
        }
        let replan = self.components.extent() != self.planned;
        if replan {
            // Looking further ahead each time keeps a process that has a new event at every step
            // from being planned at every step.
            self.replans += 1;
            self.components.tabulate_all(terms, 16 * self.replans)?;
            self.root = plan::plan(terms, &mut self.components, &self.shape)?;
            self.planned = self.components.extent();
        }
        let old = (!self.layout.holds(&self.components)).then(|| {
            let layout = Layout::new(&self.components, &self.shape, terms.tuning().spare_bits);
            std::mem::replace(&mut self.layout, layout)
        });
        self.root.bind(&self.components, &self.layout, terms.tuning().dense_rules);
        self.stale = false;
        Ok(old)
    }

    pub fn repack(&self, old: &Layout, state: &[u64]) -> Vec<u64> {
        let mut packed = vec![0; self.width()];
        for (id, current) in self.components.active(&self.shape, old, state) {
            self.layout.field(id).set(&mut packed, current.raw());
        }
        packed
    }

    /// The term that a state stands for, until it terminates.
    pub fn term(&self, terms: &mut Terms, state: &[u64]) -> TermId {
        self.components.term(terms, &self.shape, &self.layout, state)
    }

    /// Whether the rules and the rows computed so far leave room for a cycle of τs.
    pub fn may_diverge(&self) -> bool {
        self.stale
            || !cycles::cyclic_events(
                &self.components,
                &self.root,
                &[EventId::TAU].into_iter().collect(),
            )
            .is_empty()
    }

    /// Each graph with its field, if the machine is one network of finished tables.
    pub(crate) fn tables(&self) -> Option<Vec<(Arc<Graph>, Field)>> {
        let Node::Network(network) = &self.root else { return None };
        let table = |member: &Node| match member {
            Node::Table(id, field) => Some((self.components.table(*id).graph()?, *field)),
            _ => None,
        };
        network.members().map(table).collect::<Option<_>>().filter(|_| self.is_complete())
    }

    /// The rules of the outermost network.
    pub(crate) fn rules(&self) -> &[Rule] {
        match &self.root {
            Node::Network(network) => network.rules(),
            _ => &[],
        }
    }
}
