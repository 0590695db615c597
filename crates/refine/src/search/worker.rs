//! One thread's share of a level: the inner loop of the search.

use super::levels::Level;
use super::outbox::Outbox;
use super::product::{Buffers, Product};
use crate::Engine;
use crate::cpu::{self, Kernel, Vectors};
use crate::store::Store;
use cspcheck_eval::{Budget, EventId, Limit};
use cspcheck_lts::{NodeView, Terms};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

/// The states that a thread takes at a time, and polls the budget after.
const SHARE: usize = 512;
/// The words in a piece of the next level.
const PIECE: usize = 1 << 15;
/// A level that has a fault is finished, up to this many times the limit on states.
pub(super) const OVERRUN: u64 = 2;

/// Of several faults in one level, the first of these is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Violation {
    Trace,
    Refusal,
    Deadlock,
    Divergence,
    Error,
}

/// What expanding some states gave.
#[derive(Default)]
pub(super) struct Harvest {
    pub next: Level,
    pub stalled: Vec<u64>,
    pub seeds: Vec<u64>,
    pub transitions: u64,
    pub fault: Option<(Violation, Vec<u64>)>,
}

pub(super) struct Task<'a> {
    product: Product<'a>,
    store: &'a Store,
    shares: Vec<&'a [u64]>,
    taken: AtomicUsize,
    found: AtomicU64,
    budget: &'a Budget,
    vectors: bool,
    gathers_seeds: bool,
}

#[derive(Default)]
#[repr(align(128))]
pub(super) struct Worker {
    harvest: Harvest,
    outbox: Outbox,
    buffers: Buffers,
    /// A bit for each position in the specification's row that the state in hand offers.
    offered: Vec<u64>,
}

impl Harvest {
    pub fn absorb(&mut self, mut other: Harvest) {
        self.next.append(&mut other.next);
        self.stalled.append(&mut other.stalled);
        self.seeds.append(&mut other.seeds);
        self.transitions += other.transitions;
        self.fault = self.fault.take().into_iter().chain(other.fault).min();
    }

    #[cold]
    fn note(&mut self, violation: Violation, state: &[u64]) {
        if self.fault.as_ref().is_none_or(|(kind, least)| (violation, state) < (*kind, &least[..]))
        {
            self.fault = Some((violation, state.to_vec()));
        }
    }
}

impl<'a> Task<'a> {
    pub fn new(
        product: Product<'a>,
        store: &'a Store,
        level: &'a Level,
        terms: &'a Terms,
        gathers_seeds: bool,
    ) -> Self {
        let share = SHARE.min(terms.tuning().parallel_level / 4).max(1) * product.width;
        Task {
            shares: level.iter().flat_map(|piece| piece.chunks(share)).collect(),
            taken: AtomicUsize::new(0),
            found: AtomicU64::new(0),
            budget: terms.budget(),
            vectors: terms.tuning().vectors,
            product,
            store,
            gathers_seeds,
        }
    }

    /// Runs the first worker on this thread, and the others on the pool.
    pub fn share(
        self,
        engine: &Engine,
        workers: &mut [Worker],
        states: u64,
    ) -> Result<Harvest, Limit> {
        self.found.store(states, Relaxed);
        let task = &self;
        match (&mut *workers, engine.pool) {
            ([first, others @ ..], Some(pool)) if !others.is_empty() => {
                pool.in_place_scope(|scope| {
                    others.iter_mut().for_each(|worker| scope.spawn(move |_| worker.work(task)));
                    first.work(task);
                })
            }
            (workers, _) => workers[0].work(task),
        }
        let mut harvest = Harvest::default();
        for worker in workers {
            worker.outbox.limit.map_or(Ok(()), Err)?;
            harvest.absorb(std::mem::take(&mut worker.harvest));
        }
        Ok(harvest)
    }
}

impl Worker {
    fn work(&mut self, task: &Task) {
        let width = task.product.width;
        self.outbox.prepare(width, task.found.load(Relaxed));
        while self.outbox.limit.is_none()
            && let Some(states) = task.shares.get(task.taken.fetch_add(1, Relaxed))
        {
            cpu::dispatch(task.vectors, Share { worker: self, task, states });
            let mut within = task.budget.check();
            if self.outbox.fresh.len() >= PIECE {
                let found = task.found.fetch_add((self.outbox.fresh.len() / width) as u64, Relaxed);
                within = within.and(task.budget.check_states(found / OVERRUN));
                self.cut_piece();
            }
            self.outbox.limit = self.outbox.limit.or(within.err());
        }
        self.outbox.empty(task.store);
        self.cut_piece();
    }

    fn cut_piece(&mut self) {
        if !self.outbox.fresh.is_empty() {
            self.harvest.next.push(self.outbox.fresh.clone());
            self.outbox.fresh.clear();
        }
    }

    /// `WIDTH` is the length of a state, or 0 to look it up.
    #[inline(always)]
    fn expand<const WIDTH: usize, const SPECIFIED: bool>(&mut self, task: &Task, states: &[u64]) {
        let Worker { harvest, outbox, buffers, offered } = self;
        let Buffers { scratch, successors, target: moved } = buffers;
        let product = task.product;
        let width = if WIDTH == 0 { product.width } else { WIDTH };
        let mut staged = 0;
        for state in states.chunks_exact(width) {
            let node = match SPECIFIED.then(|| product.node(state)) {
                None => None,
                Some(Ok(node)) if product.is_unconstrained(node) => continue,
                Some(Ok(node)) => node,
                Some(Err(_)) => {
                    harvest.stalled.extend(state);
                    continue;
                }
            };
            let (mut count, mut stable, mut seed, mut forbidden) = (0, true, false, false);
            let mut first_offers = 0u64;
            let expansion = product.machine.visit::<WIDTH>(
                state,
                scratch,
                successors,
                #[inline(always)]
                |event, target| {
                    count += 1;
                    let short: [u64; WIDTH];
                    let mut target = target;
                    if event == EventId::TAU {
                        stable = false;
                        seed |= task.gathers_seeds && target.iter().rev().le(state.iter().rev());
                    } else if let Some(node) = node {
                        let Some(position) = node.position(event) else {
                            forbidden = true;
                            return;
                        };
                        match position {
                            ..64 => first_offers |= 1 << position,
                            _ => note_offer(offered, position),
                        }
                        let next = node.row[position].target.raw();
                        if WIDTH == 0 {
                            target.clone_into(moved);
                            product.node_field.set(moved, next);
                            target = moved;
                        } else {
                            short = product.node_field.set_in(target, next);
                            target = &short;
                        }
                    } else if event == EventId::TICK && product.stops_at_tick {
                        return;
                    }
                    outbox.post::<WIDTH>(task.store, &mut staged, target);
                },
            );
            if expansion.is_err() {
                harvest.stalled.extend(state);
                continue;
            }
            harvest.transitions += count;
            if seed {
                harvest.seeds.extend(state);
            }
            if forbidden {
                harvest.note(Violation::Trace, state);
            } else if count == 0 && product.goal.deadlock {
                harvest.note(Violation::Deadlock, state);
            } else if stable
                && product.goal.refusals
                && node.is_some_and(|it| refuses(it, first_offers, offered))
            {
                harvest.note(Violation::Refusal, state);
            }
            offered.clear();
        }
        outbox.sort::<WIDTH>(task.store, staged, width);
    }
}

fn note_offer(offered: &mut Vec<u64>, position: usize) {
    offered.resize(offered.len().max(position / 64 + 1), 0);
    offered[position / 64] |= 1 << (position % 64);
}

/// Whether a stable state's offers contain none of the node's acceptances. Their first word is apart.
#[inline(always)]
fn refuses(node: NodeView, first: u64, offered: &[u64]) -> bool {
    !node.acceptances().any(|acceptance| {
        let within = |at: usize| acceptance[at] & !offered.get(at).unwrap_or(&0) == 0;
        acceptance[0] & !first == 0 && (1..acceptance.len()).all(within)
    })
}

struct Share<'a> {
    worker: &'a mut Worker,
    task: &'a Task<'a>,
    states: &'a [u64],
}

impl Kernel for Share<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Vectors) {
        let Share { worker, task, states } = self;
        match (task.product.width, task.product.form.is_some()) {
            (1, false) => worker.expand::<1, false>(task, states),
            (1, true) => worker.expand::<1, true>(task, states),
            (2, false) => worker.expand::<2, false>(task, states),
            (2, true) => worker.expand::<2, true>(task, states),
            (3, _) => worker.expand::<3, true>(task, states),
            _ => worker.expand::<0, true>(task, states),
        }
    }
}
