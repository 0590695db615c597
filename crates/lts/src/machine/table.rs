//! A component whose transitions are looked up by its state.

use crate::graph::LazyRows;
use crate::{CompressedId, Graph, StateId, Term, TermId, Terms, Transition};
use cspcheck_eval::{EventId, Result};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::sync::Arc;

pub(crate) struct Table {
    rows: Rows,
    /// How many of the known rows have each event.
    alphabet: FxHashMap<EventId, u32>,
}

enum Rows {
    Interpreted {
        states: IndexSet<TermId, FxBuildHasher>,
        rows: LazyRows<Transition>,
        /// The states that have rows, in the order in which they got them.
        expanded: Vec<StateId>,
    },
    Explicit(Arc<Graph>, Option<CompressedId>),
}

impl Table {
    pub fn of_term(term: TermId) -> Table {
        let states = IndexSet::from_iter([term]);
        let rows = Rows::Interpreted { states, rows: LazyRows::default(), expanded: Vec::new() };
        Table { rows, alphabet: FxHashMap::default() }
    }

    pub fn of_graph(graph: Arc<Graph>, source: Option<CompressedId>) -> Table {
        let mut alphabet = FxHashMap::default();
        graph.states().for_each(|state| count_events(&mut alphabet, graph.row(state)));
        Table { rows: Rows::Explicit(graph, source), alphabet }
    }

    #[inline]
    pub fn row(&self, state: StateId) -> Option<&[Transition]> {
        match &self.rows {
            Rows::Interpreted { rows, .. } => rows.get(state.index()),
            Rows::Explicit(graph, _) => Some(graph.row(state)),
        }
    }

    pub fn expand(&mut self, terms: &mut Terms, state: StateId) -> Result<()> {
        let Rows::Interpreted { states, rows, expanded } = &mut self.rows else { return Ok(()) };
        if rows.get(state.index()).is_some() {
            return Ok(());
        }
        let row = terms.row(states[state.index()])?;
        let number = |step: &Transition<TermId>| Transition {
            event: step.event,
            target: StateId::new(states.insert_full(step.target).0),
        };
        rows.fill(state.index(), row.iter().map(number));
        expanded.push(state);
        count_events(&mut self.alphabet, rows.known(state.index()));
        let work = 1 + row.len() as u64 / 2;
        terms.spend(work)
    }

    pub fn state_count(&self) -> usize {
        match &self.rows {
            Rows::Interpreted { states, .. } => states.len(),
            Rows::Explicit(graph, _) => graph.state_count(),
        }
    }

    pub fn is_complete(&self) -> bool {
        self.expanded_count() == self.state_count()
    }

    pub fn expanded_count(&self) -> usize {
        match &self.rows {
            Rows::Interpreted { expanded, .. } => expanded.len(),
            Rows::Explicit(graph, _) => graph.state_count(),
        }
    }

    /// The nth state to get its row.
    pub fn expanded(&self, nth: usize) -> Option<StateId> {
        match &self.rows {
            Rows::Interpreted { expanded, .. } => expanded.get(nth).copied(),
            Rows::Explicit(graph, _) => (nth < graph.state_count()).then(|| StateId::new(nth)),
        }
    }

    pub fn alphabet(&self) -> &FxHashMap<EventId, u32> {
        &self.alphabet
    }

    pub fn term(&self, terms: &mut Terms, state: StateId) -> TermId {
        match &self.rows {
            Rows::Interpreted { states, .. } => states[state.index()],
            Rows::Explicit(_, Some(id)) => terms.intern(Term::Compressed(*id, state)),
            Rows::Explicit(_, None) => TermId::STOP,
        }
    }

    /// `None` while rows are missing.
    pub fn graph(&self) -> Option<Arc<Graph>> {
        match &self.rows {
            Rows::Explicit(graph, _) => Some(graph.clone()),
            Rows::Interpreted { states, rows, .. } => {
                let mut graph = Graph::default();
                for state in 0..states.len() {
                    graph.push_row(&mut rows.get(state)?.to_vec());
                }
                Some(Arc::new(graph))
            }
        }
    }
}

fn count_events(alphabet: &mut FxHashMap<EventId, u32>, row: &[Transition]) {
    for group in row.chunk_by(|a, b| a.event == b.event) {
        *alphabet.entry(group[0].event).or_default() += 1;
    }
}
