//! Breadth-first search, level by level, of an implementation beside a normal form.
//!
//! Each level is a set that does not depend on the threads. A level with a fault is finished, and
//! every choice is of the least state, so neither does the result.

mod levels;
mod outbox;
mod product;
mod worker;

pub(crate) use product::{Buffers, Product};
pub(crate) use worker::Violation;

use crate::divergence::TauGraph;
use crate::store::{Store, shard_of};
use crate::{Counts, Engine};
use cspcheck_eval::{Error, Limit, Result};
use cspcheck_lts::{Field, Machine, NodeId, Normaliser, Path, deferring};
use levels::{Level, Levels};
use std::collections::BTreeSet;
use worker::{Harvest, Worker};

/// Divergence is first looked for at this many states, and then each time they have quadrupled.
const FIRST_CHECKPOINT: u64 = 1000;
/// Up to this many states, the nearest divergence is sought once there is any fault.
const EXHAUSTIVE_DIVERGENCE: u64 = 500_000;

/// What counts as a fault, besides a trace that the specification lacks.
#[derive(Clone, Copy, Default)]
pub(crate) struct Goal {
    pub refusals: bool,
    pub deadlock: bool,
    pub divergence: bool,
}

pub(crate) enum Ending {
    Passed,
    Failed(Failure),
    /// Its next level would pass the number of transitions that it was allowed.
    Outgrown,
}

pub(crate) struct Failure {
    pub violation: Violation,
    /// For a trace violation it ends with the offending event, and for a divergence with the loop.
    pub path: Path,
    /// Where the specification is at the fault.
    pub node: NodeId,
    pub error: Option<Error>,
}

pub(crate) fn search(
    engine: &mut Engine,
    machine: &mut Machine,
    mut specification: Option<&mut Normaliser>,
    goal: Goal,
    most_transitions: u64,
) -> Result<Ending> {
    let mut kept_bytes = engine.terms.tuning().kept_bytes;
    loop {
        machine.refresh(engine.terms)?;
        let mut search =
            Search::new(engine, machine, specification.as_deref_mut(), goal, kept_bytes);
        match search.run(most_transitions)? {
            Attempt::Ended(ending) => return Ok(ending),
            Attempt::Repack => {}
            Attempt::Retrace => kept_bytes = usize::MAX,
        }
    }
}

enum Attempt {
    Ended(Ending),
    /// A field has outgrown its bits.
    Repack,
    /// There is a fault, and the levels that lead to it were not kept.
    Retrace,
}

struct Search<'a, 'e> {
    engine: &'a mut Engine<'e>,
    machine: &'a mut Machine,
    specification: Option<&'a mut Normaliser>,
    goal: Goal,
    node_field: Field,
    width: usize,
    store: Store,
    workers: Vec<Worker>,
    levels: Levels,
    counts: Counts,
    /// Whether τ cycles are a fault that the machine's structure does not rule out.
    watches_cycles: bool,
    /// Every τ cycle has a step to a state that is no greater. These are the sources of such steps.
    seeds: Vec<u64>,
}

impl<'a, 'e> Search<'a, 'e> {
    fn new(
        engine: &'a mut Engine<'e>,
        machine: &'a mut Machine,
        specification: Option<&'a mut Normaliser>,
        goal: Goal,
        kept_bytes: usize,
    ) -> Self {
        let tuning = engine.terms.tuning();
        let mut bits = machine.layout().bits();
        let node_bits = specification.as_ref().map_or(0, |normaliser| {
            let needed = Field::bits_for(normaliser.form().node_count());
            let least = (needed + tuning.spare_bits).min(32);
            let room = bits.next_multiple_of(64) - bits;
            match normaliser.form().is_complete() {
                true => needed,
                false => (least + 3 * tuning.spare_bits).min(if room < least {
                    32
                } else {
                    room.min(32)
                }),
            }
        });
        let node_field = Field::place(&mut bits, node_bits);
        let width = bits.div_ceil(64).max(1) as usize;
        Search {
            store: Store::new(width, bits, tuning, engine.terms.budget()),
            watches_cycles: goal.divergence && (!machine.is_complete() || machine.may_diverge()),
            workers: vec![Worker::default()],
            levels: Levels::new(kept_bytes),
            counts: Counts { states: 1, ..Counts::default() },
            seeds: Vec::new(),
            engine,
            machine,
            specification,
            goal,
            node_field,
            width,
        }
    }

    fn run(&mut self, most_transitions: u64) -> Result<Attempt> {
        let initial = vec![0; self.width];
        self.store.insert(shard_of(&initial), &initial, &mut Vec::new(), true)?;
        self.engine.meter.record(self.counts);
        let mut level: Level = vec![initial];
        let mut checkpoint = FIRST_CHECKPOINT;
        let mut cycles = None;
        loop {
            let Some((mut harvest, error)) = self.expand_level(&level)? else {
                return Ok(Attempt::Repack);
            };
            self.seeds.append(&mut harvest.seeds);
            let expanded = self.counts.states;
            self.counts.states +=
                (harvest.next.iter().map(Vec::len).sum::<usize>() / self.width) as u64;
            self.counts.transitions += harvest.transitions;
            let expected = self.counts.states * self.counts.transitions.div_ceil(expanded);
            self.counts.depth += 1;
            // The workers' own allowance for a level with a fault, whether or not they came to test it.
            let overrun = if harvest.fault.is_some() { worker::OVERRUN } else { 1 };
            self.engine.terms.budget().check_states(self.counts.states / overrun)?;
            self.engine.meter.record(self.counts);
            self.levels.push(std::mem::replace(&mut level, harvest.next));

            let last = level.is_empty() || harvest.fault.is_some();
            let mut unscanned = self.levels.depth() - 1;
            if cycles.is_none() && (last || self.counts.states >= checkpoint) {
                checkpoint = 4 * self.counts.states;
                cycles = self.find_cycles(level.is_empty(), harvest.fault.is_some())?;
                unscanned = 0;
            }
            if (cycles.is_some() || harvest.fault.is_some()) && !self.levels.are_kept() {
                return Ok(Attempt::Retrace);
            }
            let product = self.product();
            let depth = self.levels.depth();
            let looping = cycles.as_ref().and_then(|cycles: &TauGraph| {
                let (depth, state) =
                    self.levels.first(unscanned..depth, self.width, |it| cycles.on_cycle(it))?;
                Some((depth, cycles.cycle(&state), state))
            });
            let (violation, state, depth, cycle) = match (looping, harvest.fault) {
                (Some((depth, cycle, state)), _) => {
                    (Violation::Divergence, state, depth, Some(cycle))
                }
                (None, Some((violation, state))) => (violation, state, depth - 1, None),
                (None, None) if level.is_empty() => return Ok(Attempt::Ended(Ending::Passed)),
                (None, None) if expected > most_transitions => {
                    return Ok(Attempt::Ended(Ending::Outgrown));
                }
                (None, None) => continue,
            };
            let mut path = self.levels.path_to(self.engine, &product, depth, &state)?;
            match cycle {
                Some(cycle) => path.close(cycle),
                None if violation == Violation::Trace => {
                    path.steps.extend(product.forbidden(&state))
                }
                None => {}
            }
            let node = NodeId::from_raw(self.node_field.get(&state));
            let error = error.filter(|_| violation == Violation::Error);
            return Ok(Attempt::Ended(Ending::Failed(Failure { violation, path, node, error })));
        }
    }

    fn product(&self) -> Product<'_> {
        Product {
            machine: self.machine,
            form: self.specification.as_ref().map(|normaliser| normaliser.form()),
            node_field: self.node_field,
            width: self.width,
            goal: self.goal,
            stops_at_tick: self.engine.terms.termination_is_signal(),
        }
    }

    /// Expands a level, and computes the rows that it stalls on. `None` if states must be repacked.
    fn expand_level(&mut self, level: &Level) -> Result<Option<(Harvest, Option<Error>)>> {
        let mut harvest = self.expand(level)?;
        // An error waits for the rest of its level, whose faults come first whichever rows are known.
        let mut erring = None;
        while harvest.fault.is_none() && !harvest.stalled.is_empty() {
            let ready = self.supply(&std::mem::take(&mut harvest.stalled), &mut erring)?;
            if !self.refresh()? {
                return Ok(None);
            }
            harvest.absorb(self.expand(&vec![ready])?);
        }
        let (state, error) = erring.unzip();
        harvest.fault = harvest.fault.or(state.map(|state| (Violation::Error, state)));
        Ok(Some((harvest, error)))
    }

    /// Whether states are still packed as before.
    fn refresh(&mut self) -> Result<bool> {
        let nodes = self.specification.as_ref().map_or(1, |it| it.form().node_count());
        Ok(self.machine.refresh(self.engine.terms)?.is_none() && self.node_field.holds(nodes))
    }

    /// Computes what stalled states need, and returns those to expand again. The first that has an
    /// error is left in `erring`. It works in sorted order, to number things alike in every run.
    fn supply(
        &mut self,
        stalled: &[u64],
        erring: &mut Option<(Vec<u64>, Error)>,
    ) -> Result<Vec<u64>> {
        let terms = &mut *self.engine.terms;
        let node_of = |state: &[u64]| NodeId::from_raw(self.node_field.get(state));
        let mut states: Vec<_> = stalled.chunks_exact(self.width).collect();
        if let Some(normaliser) = &mut self.specification {
            let nodes = states.iter().map(|state| node_of(state));
            let missing: BTreeSet<_> =
                nodes.filter(|&it| normaliser.form().node(it).is_none()).collect();
            for &node in &missing {
                match normaliser.node(terms, node) {
                    Err(error @ Error::Script(_)) if erring.is_none() => {
                        let state = states.iter().filter(|state| node_of(state) == node).min();
                        *erring = state.map(|state| (state.to_vec(), error));
                    }
                    result => _ = deferring(result)?,
                }
            }
            // The specification may allow anything from here, so the machine is asked only later.
            if !missing.is_empty() {
                states.retain(|state| normaliser.form().node(node_of(state)).is_some());
                return Ok(states.concat());
            }
        }
        states.sort_unstable();
        let mut ready = Vec::with_capacity(stalled.len());
        for state in states {
            match self.machine.demand(terms, state) {
                Ok(()) => ready.extend(state),
                Err(error @ Error::Script(_)) => _ = erring.get_or_insert((state.to_vec(), error)),
                Err(limit) => return Err(limit),
            }
            terms.spend(1)?;
        }
        Ok(ready)
    }

    fn expand(&mut self, level: &Level) -> std::result::Result<Harvest, Limit> {
        let mut workers = std::mem::take(&mut self.workers);
        let terms = &*self.engine.terms;
        let states = level.iter().map(Vec::len).sum::<usize>() / self.width;
        let threads =
            if states >= terms.tuning().parallel_level { self.engine.threads() } else { 1 };
        workers.resize_with(workers.len().max(threads), Worker::default);
        let task =
            worker::Task::new(self.product(), &self.store, level, terms, self.watches_cycles);
        let harvest = task.share(self.engine, &mut workers[..threads], self.counts.states);
        self.workers = workers;
        harvest
    }

    /// The τ steps from the seeds, if they contain a cycle. Unless the search is `finished`, this
    /// is given a budget, and seeds are kept until all that follows from them has been seen.
    fn find_cycles(&mut self, finished: bool, faulty: bool) -> Result<Option<TauGraph>> {
        let thorough = self.counts.states <= EXHAUSTIVE_DIVERGENCE && self.levels.are_kept();
        if !self.watches_cycles || self.seeds.is_empty() && !faulty || !self.machine.may_diverge() {
            return Ok(None);
        }
        let product = self.product();
        let most = match self.counts.states {
            _ if finished && !faulty => u64::MAX,
            states if thorough => 2 * states + FIRST_CHECKPOINT,
            states => states / 16,
        };
        let everything = || TauGraph::new(self.engine, &product, self.levels.pieces(), most);
        let graph = match faulty && thorough {
            true => everything()?,
            false => TauGraph::new(self.engine, &product, std::iter::once(&self.seeds[..]), most)?,
        };
        if !graph.has_cycle() {
            if graph.is_whole() {
                self.seeds = Vec::new();
            }
            return Ok(None);
        }
        // A cycle nearer the start may have its seed further on.
        let nearer = if thorough && !faulty && !finished { Some(everything()?) } else { None };
        Ok(Some(nearer.filter(TauGraph::has_cycle).unwrap_or(graph)))
    }
}
