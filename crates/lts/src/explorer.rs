//! A machine's states, numbered and expanded on demand.

use crate::graph::{LazyRows, tidy};
use crate::machine::{Expansion, Successors};
use crate::{
    Graph, Machine, Observed, Scratch, StateId, StateSet, TermId, Terms, Transition, reduce,
};
use cspcheck_eval::Result;

pub struct Explorer {
    machine: Machine,
    states: StateSet,
    rows: LazyRows<Transition>,
    scratch: Scratch,
    successors: Successors,
}

impl Explorer {
    pub fn new(terms: &mut Terms, term: TermId) -> Result<Self> {
        Ok(Self::of(Machine::compile(terms, term)?))
    }

    pub fn of(machine: Machine) -> Self {
        let mut states = StateSet::new(machine.width());
        states.insert(&vec![0; machine.width()]);
        let (rows, scratch, successors) = Default::default();
        Explorer { machine, states, rows, scratch, successors }
    }

    /// The transitions of a state, sorted.
    pub fn row(&mut self, terms: &mut Terms, state: StateId) -> Result<&[Transition]> {
        if self.rows.get(state.index()).is_none() {
            let mut row = Vec::new();
            self.expand(terms, state, &mut row)?;
            tidy(&mut row);
            self.rows.fill(state.index(), row);
        }
        Ok(self.rows.known(state.index()))
    }

    /// The row of a state that [`Self::row`] has expanded.
    pub fn known_row(&self, state: StateId) -> &[Transition] {
        self.rows.known(state.index())
    }

    /// The whole reachable graph. States keep their numbers.
    pub fn graph(&mut self, terms: &mut Terms) -> Result<Graph> {
        let mut graph = Graph::default();
        self.extend(terms, &mut graph, usize::MAX)?;
        Ok(graph)
    }

    /// Adds rows to the graph until it is whole, or has `most` transitions. Says which.
    pub(crate) fn extend(
        &mut self,
        terms: &mut Terms,
        graph: &mut Graph,
        most: usize,
    ) -> Result<bool> {
        let (mut row, mut batch) = (Vec::new(), Successors::default());
        let mut ends = Vec::new();
        while graph.state_count() < self.states.len() && graph.transitions().len() < most {
            self.expand(terms, StateId::new(graph.state_count()), &mut row)?;
            graph.push_row(&mut row);
            // The states that follow are looked up together, until one of them stalls.
            self.machine.batch(
                self.states.iter().skip(graph.state_count()),
                &mut self.scratch,
                &mut batch,
                &mut ends,
            );
            self.states.warm(batch.words());
            let mut steps = batch.iter();
            for (start, end) in [0].iter().chain(&ends).zip(&ends) {
                let number =
                    |(event, target)| Transition { event, target: self.states.insert(target).0 };
                row.extend(steps.by_ref().take(end - start).map(number));
                graph.push_row(&mut row);
            }
            terms.spend((ends.len() + batch.len() / 4) as u64)?;
        }
        Ok(graph.state_count() == self.states.len())
    }

    /// An explorer of an equivalent machine that is smaller, if one can be found with this effort.
    pub(crate) fn reduced(&mut self, terms: &mut Terms, effort: usize) -> Result<Option<Explorer>> {
        self.machine.finish(terms)?;
        self.refresh(terms)?;
        Ok(reduce(terms, &self.machine, Observed::Events, effort)?
            .map(|it| Explorer::of(it.machine)))
    }

    /// The target of one τ, always the same one, without numbering the others.
    pub(crate) fn first_tau(
        &mut self,
        terms: &mut Terms,
        state: StateId,
    ) -> Result<Option<StateId>> {
        self.generate(terms, state, Machine::first_tau)?;
        Ok(self.successors.iter().next().map(|(_, target)| self.states.insert(target).0))
    }

    /// The states found so far.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    pub fn term(&self, terms: &mut Terms, state: StateId) -> TermId {
        self.machine.term(terms, self.states.get(state))
    }

    pub(crate) fn expand(
        &mut self,
        terms: &mut Terms,
        state: StateId,
        row: &mut Vec<Transition>,
    ) -> Result<()> {
        self.generate(terms, state, Machine::successors)?;
        let number = |(event, target)| Transition { event, target: self.states.insert(target).0 };
        row.extend(self.successors.iter().map(number));
        Ok(terms.budget().check_states(self.states.len() as u64)?)
    }

    fn refresh(&mut self, terms: &mut Terms) -> Result<()> {
        if let Some(old) = self.machine.refresh(terms)? {
            let mut states = StateSet::new(self.machine.width());
            for state in self.states.iter() {
                states.insert(&self.machine.repack(&old, state));
            }
            self.states = states;
        }
        Ok(())
    }

    fn generate(
        &mut self,
        terms: &mut Terms,
        state: StateId,
        query: impl Fn(&Machine, &[u64], &mut Scratch, &mut Successors) -> Expansion,
    ) -> Result<()> {
        loop {
            self.refresh(terms)?;
            let words = self.states.get(state);
            if query(&self.machine, words, &mut self.scratch, &mut self.successors).is_ok() {
                // A packed transition is far cheaper than an interpreted one.
                return terms.spend(1 + self.successors.len() as u64 / 4);
            }
            self.machine.demand(terms, words)?;
        }
    }
}
