//! Finding τ cycles among the states that τs lead to from some roots.

use crate::Engine;
use crate::search::{Buffers, Product};
use cspcheck_eval::{EventId, Result};
use cspcheck_lts::{Components, Graph, StateId, StateSet, Transition, shortest_path};

pub(crate) struct TauGraph {
    states: StateSet,
    graph: Graph,
    cycles: Components,
    /// Whether no state was left unexpanded.
    whole: bool,
}

impl TauGraph {
    /// Expands at most `most` states.
    pub fn new<'a>(
        engine: &Engine,
        product: &Product,
        roots: impl Iterator<Item = &'a [u64]>,
        most: u64,
    ) -> Result<TauGraph> {
        // Sorted, so that a budget cuts the graph off at the same place in every run.
        let mut roots: Vec<_> = roots.flat_map(|piece| piece.chunks_exact(product.width)).collect();
        if most != u64::MAX {
            roots.sort_unstable();
        }
        let mut states = StateSet::new(product.width);
        roots.into_iter().for_each(|root| _ = states.insert(root));
        let (mut graph, mut whole) = (Graph::default(), true);
        let (mut buffers, mut state, mut row) = (Buffers::default(), Vec::new(), Vec::new());
        while graph.state_count() < states.len() {
            if graph.state_count().is_multiple_of(1024) {
                engine.terms.budget().check()?;
            }
            states.get(StateId::new(graph.state_count())).clone_into(&mut state);
            let follow = |event, target: &[u64], _| {
                if event == EventId::TAU {
                    row.push(Transition { event, target: states.insert(target).0 });
                }
            };
            whole &= (graph.state_count() as u64) < most
                && product.transitions(&state, &mut buffers, follow).is_ok();
            graph.push_row(&mut row);
        }
        Ok(TauGraph { cycles: Components::of_taus(&graph), states, graph, whole })
    }

    pub fn has_cycle(&self) -> bool {
        self.cycles.has_cycle()
    }

    pub fn is_whole(&self) -> bool {
        self.whole
    }

    pub fn on_cycle(&self, state: &[u64]) -> bool {
        self.states.find(state).is_some_and(|state| self.cycles.on_cycle(state))
    }

    /// A shortest cycle through a state: the same one, however the states are numbered.
    pub fn cycle(&self, state: &[u64]) -> Vec<Transition<Vec<u64>>> {
        let Some(start) = self.states.find(state) else { return Vec::new() };
        let edges = |state| {
            let mut row = self.graph.row(state).to_vec();
            row.sort_unstable_by_key(|step| self.states.get(step.target));
            row.into_iter()
        };
        let inside = |step: Transition| self.cycles.of(step.target) == self.cycles.of(start);
        let cycle = shortest_path(start, edges, |step| step.target == start, inside);
        let unpack = |step: Transition| Transition {
            event: step.event,
            target: self.states.get(step.target).to_vec(),
        };
        cycle.into_iter().flatten().map(unpack).collect()
    }
}
