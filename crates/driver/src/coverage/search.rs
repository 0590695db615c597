//! Visits every state of a compiled machine, and shows the few that do something new to [`Facts`].

use super::facts::Facts;
use cspcheck_eval::{EventId, Result};
use cspcheck_lts::{Machine, Scratch, StateId, StateSet, Successors, Terms, Usage};
use rayon::ThreadPool;
use std::ops::Range;

/// The states that one thread expands at a time.
const BATCH: usize = 4096;

/// Returns the number of states, which is of no use once `facts` are opaque.
pub(super) fn search(
    terms: &mut Terms,
    pool: Option<&ThreadPool>,
    machine: &mut Machine,
    facts: &mut Facts,
) -> Result<u64> {
    let mut states = StateSet::new(machine.width());
    states.insert(&vec![0; machine.width()]);
    let mut next = 0;
    while let Some(stalled) = until_stall(terms, pool, machine, facts, &mut states, &mut next)? {
        machine.demand(terms, states.get(stalled))?;
        // Each stall forgets what has been used, so it pays to look well ahead.
        machine.finish(terms)?;
        if let Some(old) = machine.refresh(terms)? {
            let mut repacked = StateSet::new(machine.width());
            states.iter().for_each(|state| _ = repacked.insert(&machine.repack(&old, state)));
            states = repacked;
        }
    }
    Ok(states.len() as u64)
}

/// Expands the states from `next` on, as far as the first that needs a row which is missing.
fn until_stall(
    terms: &mut Terms,
    pool: Option<&ThreadPool>,
    machine: &Machine,
    facts: &mut Facts,
    states: &mut StateSet,
    next: &mut usize,
) -> Result<Option<StateId>> {
    let threads = 1 + pool.map_or(0, ThreadPool::current_num_threads);
    let mut workers = Vec::new();
    while *next < states.len() && !facts.is_opaque() {
        let waiting = (states.len() - *next).min(threads * BATCH);
        let busy = (waiting / terms.tuning().parallel_level.max(1)).clamp(1, threads);
        workers.resize_with(busy.max(workers.len()), || Worker::new(machine));
        let share = |at: usize| *next + waiting * at / busy..*next + waiting * (at + 1) / busy;
        let (own, others) = workers[..busy].split_first_mut().expect("one worker is always busy");
        let known = &*states;
        match pool.filter(|_| busy > 1) {
            Some(pool) => pool.in_place_scope(|scope| {
                for (worker, range) in others.iter_mut().zip((1..).map(share)) {
                    scope.spawn(move |_| worker.expand(known, range));
                }
                own.expand(known, share(0));
            }),
            None => own.expand(known, share(0)),
        }
        for worker in &mut workers[..busy] {
            for state in worker.novel.drain(..) {
                let term = machine.term(terms, states.get(state));
                facts.learn(terms, term)?;
            }
            worker.found.chunks(machine.width()).for_each(|state| _ = states.insert(state));
            if let Some(stalled) = worker.stalled {
                *next = stalled.index();
                return Ok(Some(stalled));
            }
        }
        *next += waiting;
        terms.budget().check_states(states.len() as u64)?;
        terms.spend(waiting as u64)?;
    }
    Ok(None)
}

struct Worker<'m> {
    machine: &'m Machine,
    usage: Usage<'m>,
    scratch: Scratch,
    successors: Successors,
    /// The results of the last batch: the words of its new states, and the states to interpret.
    found: Vec<u64>,
    novel: Vec<StateId>,
    stalled: Option<StateId>,
}

impl<'m> Worker<'m> {
    fn new(machine: &'m Machine) -> Self {
        let (scratch, successors, found, novel) = Default::default();
        Worker {
            machine,
            usage: Usage::new(machine),
            scratch,
            successors,
            found,
            novel,
            stalled: None,
        }
    }

    fn expand(&mut self, states: &StateSet, batch: Range<usize>) {
        self.found.clear();
        for id in batch.map(StateId::new) {
            let state = states.get(id);
            if self.machine.successors(state, &mut self.scratch, &mut self.successors).is_err() {
                self.stalled = Some(id);
                return;
            }
            self.novel.extend(self.usage.is_novel(state).then_some(id));
            for (event, target) in self.successors.iter() {
                if event != EventId::TICK && states.find(target).is_none() {
                    self.found.extend_from_slice(target);
                }
            }
        }
    }
}
