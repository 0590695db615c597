//! `chase`: follow τs, without branching, to a stable state.

use crate::{Explorer, Lasso, StateId, TermId, Terms, Transition};
use cspcheck_eval::{Error, EventId, Result};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Its states are those of the argument.
pub(super) struct Chase {
    explorer: Explorer,
    settled: FxHashMap<StateId, StateId>,
    /// The τ that was chosen in each unstable state.
    chosen: FxHashMap<StateId, StateId>,
}

impl Chase {
    pub fn new(explorer: Explorer) -> Self {
        Chase { explorer, settled: FxHashMap::default(), chosen: FxHashMap::default() }
    }

    pub fn row(&mut self, terms: &mut Terms, state: StateId) -> Result<Vec<Transition>> {
        let state = self.settle(terms, state)?;
        let mut row = Vec::new();
        self.explorer.expand(terms, state, &mut row)?;
        if row.iter().any(|step| step.event == EventId::TAU) {
            return Ok(vec![Transition { event: EventId::TAU, target: state }]);
        }
        for step in &mut row {
            match self.settle(terms, step.target) {
                // The error recurs if a search takes this transition.
                Err(Error::Script(_)) => {}
                settled => step.target = settled?,
            }
        }
        Ok(row)
    }

    /// The steps of the argument behind a run of the chased process.
    pub fn unchase(
        &mut self,
        terms: &mut Terms,
        run: &Lasso<Transition>,
    ) -> Result<(TermId, Lasso<Transition<TermId>>)> {
        let mut steps = Vec::new();
        let mut state = self.follow(StateId::INITIAL, &mut steps);
        let mut loop_start = None;
        for (at, step) in run.steps.iter().enumerate() {
            loop_start = loop_start.or((run.loop_start == Some(at)).then_some(steps.len()));
            let mut row = Vec::new();
            self.explorer.expand(terms, state, &mut row)?;
            if step.event == EventId::TAU {
                row.retain(|first| self.chosen.get(&state) == Some(&first.target));
            }
            for first in row.into_iter().filter(|first| first.event == step.event) {
                let settled = self.settled.get(&first.target).unwrap_or(&first.target);
                if step.event == EventId::TICK || *settled == step.target {
                    steps.push(first);
                    state = self.follow(first.target, &mut steps);
                    break;
                }
            }
        }
        let start = self.explorer.term(terms, StateId::INITIAL);
        let as_term = |step: Transition| Transition {
            event: step.event,
            target: self.explorer.term(terms, step.target),
        };
        Ok((start, Lasso { steps, loop_start }.map(as_term)))
    }

    /// Appends the τs from a state to the one where it settled.
    fn follow(&self, mut state: StateId, steps: &mut Vec<Transition>) -> StateId {
        let end = self.settled.get(&state).copied().unwrap_or(state);
        while state != end {
            state = self.chosen[&state];
            steps.push(Transition { event: EventId::TAU, target: state });
        }
        state
    }

    /// The stable state that the τs lead to, or a state on the cycle that they enter.
    fn settle(&mut self, terms: &mut Terms, mut state: StateId) -> Result<StateId> {
        if let Some(&end) = self.settled.get(&state) {
            return Ok(end);
        }
        let mut passed = IndexSet::<StateId, FxBuildHasher>::default();
        let end = loop {
            if let Some(&end) = self.settled.get(&state) {
                break end;
            }
            if !passed.insert(state) {
                break state;
            }
            match self.explorer.first_tau(terms, state)? {
                Some(next) => state = *self.chosen.entry(state).or_insert(next),
                None => break state,
            }
        };
        self.settled.extend(passed.into_iter().map(|state| (state, end)));
        Ok(end)
    }
}
