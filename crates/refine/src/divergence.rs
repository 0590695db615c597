//! Finding τ cycles among the states that τs lead to from some roots.

use crate::Engine;
use crate::search::{Buffers, Product};
use cspcheck_eval::{EventId, Result};
use cspcheck_lts::{Components, Graph, StateId, StateSet, Transition, shortest_path};
use std::ops::Range;

/// The states that are expanded between two rounds of numbering, and one thread's part of them.
const WAVE: usize = 1 << 16;
const SHARE: usize = 1 << 9;
const WARMED: usize = 256;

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
        let most = usize::try_from(most).unwrap_or(usize::MAX);
        let mut whole = roots.len() <= most;
        if !whole {
            roots.select_nth_unstable(most);
            roots.truncate(most);
        }
        if most != usize::MAX {
            roots.sort_unstable();
        }
        let mut states = StateSet::new(product.width);
        roots.into_iter().for_each(|root| _ = states.insert(root));
        let (mut graph, mut row) = (Graph::default(), Vec::new());
        let budget = engine.terms.budget();
        while graph.state_count() < states.len().min(most) {
            budget.check()?;
            let first = graph.state_count();
            let end = states.len().min(most).min(first + WAVE);
            let shares = engine.map((end - first).div_ceil(SHARE), |share| {
                let start = first + share * SHARE;
                Rows::new(product, &states, start..end.min(start + SHARE))
            });
            for rows in shares {
                whole &= !rows.stalled;
                states.warm(&rows.unknown);
                let mut unknown = rows.unknown.chunks_exact(product.width);
                let mut targets = rows.targets.into_iter();
                for length in rows.lengths {
                    let number = |known: Option<StateId>| {
                        known.or_else(|| Some(states.insert(unknown.next()?).0))
                    };
                    let targets = targets.by_ref().take(length).filter_map(number);
                    row.extend(targets.map(|target| Transition { event: EventId::TAU, target }));
                    graph.push_row(&mut row);
                }
            }
        }
        while graph.state_count() < states.len() {
            whole = false;
            graph.push_row(&mut row);
        }
        budget.reserve(16 * states.len() as u64)?;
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

/// The τs of some states. Threads only look targets up, so numbers do not depend on them.
#[derive(Default)]
struct Rows {
    lengths: Vec<usize>,
    /// Each `None` stands for the next state of `unknown`.
    targets: Vec<Option<StateId>>,
    unknown: Vec<u64>,
    stalled: bool,
}

impl Rows {
    fn new(product: &Product, states: &StateSet, sources: Range<usize>) -> Rows {
        let (mut rows, mut buffers, mut words) = (Rows::default(), Buffers::default(), Vec::new());
        for source in sources.map(StateId::new) {
            let before = words.len();
            let follow = |event, target: &[u64], _| {
                if event == EventId::TAU {
                    words.extend_from_slice(target);
                }
            };
            rows.stalled |= product.transitions(states.get(source), &mut buffers, follow).is_err();
            rows.lengths.push((words.len() - before) / product.width);
        }
        for batch in words.chunks(WARMED * product.width) {
            states.warm(batch);
            rows.targets
                .extend(batch.chunks_exact(product.width).map(|target| states.find(target)));
        }
        let targets = words.chunks_exact(product.width);
        let unknown = targets.zip(&rows.targets).filter(|(_, known)| known.is_none());
        rows.unknown = unknown.flat_map(|(target, _)| target).copied().collect();
        rows
    }
}
