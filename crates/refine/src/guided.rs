//! Searching for the runs of a machine that follow a given trace.

use cspcheck_eval::{Error, EventId, Result};
use cspcheck_lts::{
    Components, Explorer, Lasso, StateId, TermId, Terms, Transition, shortest_path, with_event,
};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

/// A behaviour that a machine is known to have.
pub(crate) struct Behaviour {
    pub trace: Lasso<EventId>,
    /// Positions in the trace at which it must be stable, with exactly these offers.
    pub settled: HashMap<usize, Vec<EventId>, FxBuildHasher>,
    pub end: End,
}

/// What holds after a finite trace.
pub(crate) enum End {
    Anything,
    /// It is stable, and offers no more than these sorted events.
    Accepting(Vec<EventId>),
    /// It is stable, and does not offer this event.
    Refusing(EventId),
    Divergent,
}

/// The pairs of a position in the trace and a state of the machine that have been reached.
pub(crate) struct Guided<'a> {
    explorer: &'a mut Explorer,
    behaviour: &'a Behaviour,
    pairs: IndexSet<(usize, StateId), FxBuildHasher>,
    /// For each pair but the first, the edge that found it, turned round.
    parents: Vec<Transition>,
    edges: Vec<Vec<Transition>>,
    /// A position at which nothing is expanded.
    skipped: Option<usize>,
    /// The first error in the script that was reached, and where.
    pub error: Option<(Error, usize)>,
}

impl Behaviour {
    pub fn finite(trace: Vec<EventId>, end: End) -> Behaviour {
        Behaviour { trace: Lasso::finite(trace), settled: HashMap::default(), end }
    }

    /// A run of the machine that shows the behaviour.
    pub fn find(
        &self,
        terms: &mut Terms,
        explorer: &mut Explorer,
    ) -> Result<Option<Lasso<Transition<TermId>>>> {
        let last = self.trace.steps.len();
        let mut guided = Guided::new(explorer, self);
        let finite = self.trace.loop_start.is_none() && !matches!(self.end, End::Divergent);
        let reached = guided.explore(terms, true, |position, row| {
            finite
                && position == last
                && match (&self.end, row) {
                    (End::Anything, row) => row.is_none(),
                    (_, None) => false,
                    (_, Some(row)) if !is_stable(row) || !self.is_settled(last, row) => false,
                    (End::Accepting(most), Some(row)) => {
                        row.iter().all(|it| most.binary_search(&it.event).is_ok())
                    }
                    (End::Refusing(event), Some(row)) => with_event(row, *event).is_empty(),
                    (End::Divergent, _) => false,
                }
        })?;
        let run = match (reached, self.trace.loop_start) {
            (Some(pair), _) => Some(guided.run_to(pair)),
            (None, _) if finite => None,
            (None, Some(_)) => guided.lasso(|_, _| true, |event| event != EventId::TAU),
            (None, None) => guided.lasso(|at, event| at == last && event == EventId::TAU, |_| true),
        };
        Ok(run.map(|run| guided.terms(terms, run)))
    }

    fn is_settled(&self, position: usize, row: &[Transition]) -> bool {
        let events = || row.chunk_by(|a, b| a.event == b.event).map(|group| &group[0].event);
        self.settled.get(&position).is_none_or(|offers| events().eq(offers))
    }
}

pub(crate) fn is_stable<Target>(row: &[Transition<Target>]) -> bool {
    row.first().is_none_or(|step| step.event != EventId::TAU)
}

impl<'a> Guided<'a> {
    pub fn new(explorer: &'a mut Explorer, behaviour: &'a Behaviour) -> Self {
        let pairs = IndexSet::from_iter([(0, StateId::INITIAL)]);
        Guided {
            explorer,
            behaviour,
            pairs,
            parents: Vec::new(),
            edges: Vec::new(),
            skipped: None,
            error: None,
        }
    }

    pub fn skip_last_position(&mut self) {
        self.skipped = Some(self.behaviour.trace.steps.len());
    }

    /// Searches until a pair is `wanted`, which is asked first without its row and then with it.
    /// Going breadth first gives the shortest run; going `eagerly` along the trace is far quicker.
    pub fn explore(
        &mut self,
        terms: &mut Terms,
        eagerly: bool,
        mut wanted: impl FnMut(usize, Option<&[Transition]>) -> bool,
    ) -> Result<Option<StateId>> {
        let trace = &self.behaviour.trace;
        let mut queue = BinaryHeap::from([(0, Reverse(StateId::INITIAL))]);
        while let Some((_, Reverse(pair))) = queue.pop() {
            terms.spend(1)?;
            terms.budget().check_states(self.pairs.len() as u64)?;
            let (position, state) = self.pairs[pair.index()];
            if wanted(position, None) {
                return Ok(Some(pair));
            }
            if self.skipped == Some(position) {
                continue;
            }
            let row = match self.explorer.row(terms, state) {
                Err(error @ Error::Script(_)) => {
                    self.error.get_or_insert((error, position));
                    continue;
                }
                row => row?,
            };
            if wanted(position, Some(row)) {
                return Ok(Some(pair));
            }
            let event =
                trace.steps.get(position).filter(|_| self.behaviour.is_settled(position, row));
            let onward = event.map_or(0..0, |&event| with_event(row, event));
            let after = trace
                .loop_start
                .filter(|_| position + 1 == trace.steps.len())
                .unwrap_or(position + 1);
            let mut edges = Vec::new();
            for step in row[onward].iter().chain(&row[with_event(row, EventId::TAU)]) {
                let position = if step.event == EventId::TAU { position } else { after };
                let (next, new) = self.pairs.insert_full((position, step.target));
                if new {
                    self.parents.push(Transition { event: step.event, target: pair });
                    queue.push((if eagerly { position } else { 0 }, Reverse(StateId::new(next))));
                }
                edges.push(Transition { event: step.event, target: StateId::new(next) });
            }
            self.edges.resize(self.pairs.len(), Vec::new());
            self.edges[pair.index()] = edges;
        }
        Ok(None)
    }

    pub fn position(&self, pair: StateId) -> usize {
        self.pairs[pair.index()].0
    }

    /// The first pair to get as far along the trace as any.
    pub fn furthest(&self) -> StateId {
        let pairs = (0..self.pairs.len()).map(StateId::new);
        pairs.min_by_key(|&pair| Reverse(self.position(pair))).unwrap_or(StateId::INITIAL)
    }

    /// The pairs and the edges so far.
    pub fn size(&self) -> (usize, usize) {
        (self.pairs.len(), self.edges.iter().map(Vec::len).sum())
    }

    pub fn run_to(&self, mut pair: StateId) -> Lasso<Transition> {
        let mut steps = Vec::new();
        while pair != StateId::INITIAL {
            let parent = self.parents[pair.index() - 1];
            steps.push(Transition {
                event: parent.event,
                target: std::mem::replace(&mut pair, parent.target),
            });
        }
        steps.reverse();
        Lasso::finite(steps)
    }

    /// A run that ends in a cycle of `allowed` edges, of which the first is `needed`.
    pub fn lasso(
        &self,
        allowed: impl Fn(usize, EventId) -> bool,
        needed: impl Fn(EventId) -> bool,
    ) -> Option<Lasso<Transition>> {
        let allowed = &allowed;
        let edges = |pair: StateId| {
            let edges = self.edges.get(pair.index()).into_iter().flatten().copied();
            edges.filter(move |edge| allowed(self.position(pair), edge.event))
        };
        let cycles = Components::new(self.pairs.len(), |pair| edges(pair).map(|edge| edge.target));
        let (start, first) = (0..self.pairs.len()).map(StateId::new).find_map(|pair| {
            let inside = |edge: &Transition| cycles.of(edge.target) == cycles.of(pair);
            Some((pair, edges(pair).find(|edge| needed(edge.event) && inside(edge))?))
        })?;
        let back = match first.target == start {
            true => Vec::new(),
            false => shortest_path(first.target, edges, |edge| edge.target == start, |_| true)?,
        };
        let mut run = self.run_to(start);
        run.close([first].into_iter().chain(back));
        Some(run)
    }

    pub fn terms(&self, terms: &mut Terms, run: Lasso<Transition>) -> Lasso<Transition<TermId>> {
        run.map(|Transition { event, target }| Transition {
            event,
            target: self.explorer.term(terms, self.pairs[target.index()].1),
        })
    }
}
