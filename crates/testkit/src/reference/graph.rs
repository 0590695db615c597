//! Whole transition systems, and what can be observed of their states.

use super::Undefined;
use super::rules::Rules;
use super::term::TermId;
use crate::model::{Event, EventSet};
use cspcheck_driver::Termination;
use index_vec::IndexVec;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::collections::BTreeSet;

const MOST_STATES: usize = 800;

index_vec::define_index_type! { pub struct State = u32; }

pub type States = BTreeSet<State>;

pub struct Graph {
    pub termination: Termination,
    steps: IndexVec<State, Vec<(Event, State)>>,
    terminated: Option<State>,
    divergent: States,
}

impl Graph {
    pub const START: State = State::from_raw_unchecked(0);

    pub fn explore(rules: &mut Rules, start: TermId) -> Result<Graph, Undefined> {
        let mut terms: IndexSet<_, FxBuildHasher> = [start].into_iter().collect();
        let mut steps = IndexVec::new();
        while let Some(&term) = terms.get_index(steps.len()) {
            let number = |&(event, next): &(_, _)| (event, State::new(terms.insert_full(next).0));
            steps.push(rules.steps(term)?.iter().map(number).collect());
            if terms.len() > MOST_STATES {
                return Err(Undefined("too many states"));
            }
        }
        let terminated = terms.get_index_of(&rules.terminated).map(State::new);
        let divergent = steps.indices().collect();
        let mut graph = Graph { termination: rules.termination, steps, terminated, divergent };
        // The greatest set in which every state has a τ to another.
        loop {
            let stays =
                |&state: &State| graph.targets(state, Event::TAU).any(|s| graph.diverges(s));
            let fewer: States = graph.divergent.iter().copied().filter(stays).collect();
            if fewer == graph.divergent {
                return Ok(graph);
            }
            graph.divergent = fewer;
        }
    }

    pub fn states(&self) -> impl Iterator<Item = State> {
        self.steps.indices()
    }

    pub fn steps(&self, state: State) -> &[(Event, State)] {
        &self.steps[state]
    }

    /// Without τ.
    pub fn initials(&self, state: State) -> EventSet {
        self.steps[state].iter().map(|step| step.0).filter(|&event| event != Event::TAU).collect()
    }

    /// What the state cannot refuse, if it can be seen to refuse anything.
    pub fn acceptance(&self, state: State) -> Option<EventSet> {
        let initials = self.initials(state);
        if self.termination == Termination::Signal && initials.contains(Event::TICK) {
            return Some(EventSet::EMPTY.with(Event::TICK));
        }
        self.targets(state, Event::TAU).next().is_none().then_some(initials)
    }

    pub fn diverges(&self, state: State) -> bool {
        self.divergent.contains(&state)
    }

    pub fn is_on_tau_cycle(&self, state: State) -> bool {
        self.diverges(state)
            && self.closure(self.targets(state, Event::TAU).collect()).contains(&state)
    }

    pub fn has_terminated(&self, state: State) -> bool {
        self.terminated == Some(state)
    }

    /// Where exactly one step leads.
    pub fn after(&self, states: &States, event: Event) -> States {
        states.iter().flat_map(|&state| self.targets(state, event)).collect()
    }

    /// Where any number of τs lead.
    pub fn closure(&self, mut states: States) -> States {
        let mut pending: Vec<_> = states.iter().copied().collect();
        while let Some(state) = pending.pop() {
            pending.extend(self.targets(state, Event::TAU).filter(|&next| states.insert(next)));
        }
        states
    }

    fn targets(&self, state: State, event: Event) -> impl Iterator<Item = State> {
        self.steps[state].iter().filter(move |step| step.0 == event).map(|step| step.1)
    }
}
