//! `has trace`: only the runs that follow the trace are searched.

use crate::guided::{Behaviour, End, Guided, is_stable};
use crate::replay::replay;
use crate::{Counts, Engine, Fault, Finding, Model};
use cspcheck_eval::{EventId, Result};
use cspcheck_lts::{Explorer, StateId, TermId, with_event};

impl Engine<'_> {
    pub fn has_trace(
        &mut self,
        process: TermId,
        trace: &[EventId],
        model: Model,
    ) -> Result<Finding> {
        let terms = &mut *self.terms;
        let mut explorer = Explorer::new(terms, process)?;
        let start = explorer.term(terms, StateId::INITIAL);
        let behaviour = Behaviour::finite(trace.to_vec(), End::Anything);
        let mut guided = Guided::new(&mut explorer, &behaviour);
        // Nothing that follows the last event matters, so that position is never expanded.
        let (mut possible, mut refusing, mut visited) = (false, None, 0);
        let stop_early = model == Model::Traces;
        guided.skip_last_position();
        guided.explore(terms, stop_early, |position, row| {
            possible |= position == trace.len();
            match row {
                None => visited += 1,
                Some(row) if is_stable(row) && with_event(row, trace[position]).is_empty() => {
                    // Breadth first, pairs are visited in the order of their numbers.
                    refusing = refusing.or(Some(StateId::new(visited - 1)));
                }
                Some(_) => {}
            }
            possible && stop_early
        })?;
        let (states, transitions) = guided.size();
        let furthest = guided.furthest();
        let depth = guided.run_to(furthest).steps.len() as u64;
        self.meter.record(Counts { states: states as u64, transitions: transitions as u64, depth });
        if let Some((error, position)) = guided.error.take().filter(|_| !(possible && stop_early)) {
            return Ok(Finding::Erroneous(error, trace[..position].to_vec()));
        }

        let refusal = refusing
            .filter(|_| !stop_early)
            .map(|pair| (guided.run_to(pair), guided.position(pair)));
        let divergence = (model == Model::FailuresDivergences)
            .then(|| guided.lasso(|_, event| event == EventId::TAU, |_| true))
            .flatten()
            .filter(|run| {
                refusal.as_ref().is_none_or(|(other, _)| run.split().0.len() < other.steps.len())
            });
        let (run, fault, stable) = match (divergence, refusal) {
            _ if !possible => {
                let event = trace[guided.position(furthest)];
                (guided.run_to(furthest), Fault::Impossible { event }, false)
            }
            (Some(run), _) => (run, Fault::Divergence, false),
            (None, Some((run, position))) => {
                (run, Fault::Refusal { required: vec![vec![trace[position]]] }, true)
            }
            (None, None) => return Ok(Finding::Holds),
        };
        let done = run.steps.iter().filter(|step| step.event != EventId::TAU).count();
        let run = guided.terms(terms, run);
        Ok(Finding::violated(trace[..done].to_vec(), fault, replay(terms, start, run, stable)?))
    }
}
