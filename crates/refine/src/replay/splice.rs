//! Undoes compressions. What a compressed lane did is looked for in its argument, and that run is
//! woven into the whole, each hidden step as early as it can come.

use super::walk::{Branch, BranchId, Kind, Lane};
use super::{LaneId, Move, Step, Walk};
use crate::guided::{Behaviour, End, is_stable};
use cspcheck_eval::{EventId, Result};
use cspcheck_lts::{
    Argument, CompressedId, Context, Explorer, Lasso, StateId, Term, TermId, Terms, Transition,
    guard_stack,
};
use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

#[derive(Default)]
pub(super) struct Splicer {
    explorers: FxHashMap<CompressedId, Explorer>,
}

/// A run, with the tree that it ends in.
pub(super) struct Replayed {
    pub walk: Walk,
    pub steps: Lasso<Step>,
}

/// The run of a compressed lane's argument, as it is being woven in.
struct Thread {
    steps: Lasso<Step>,
    next: usize,
}

impl Splicer {
    pub fn uncompress(
        &mut self,
        terms: &mut Terms,
        start: TermId,
        run: Lasso<Transition<TermId>>,
        stable: bool,
    ) -> Result<Option<Replayed>> {
        let mut walk = Walk::new(terms, start);
        let mut steps =
            Lasso { steps: Vec::with_capacity(run.steps.len()), loop_start: run.loop_start };
        let mut loop_term = None;
        for (at, &transition) in run.steps.iter().enumerate() {
            loop_term = loop_term.or((run.loop_start == Some(at)).then(|| walk.term()));
            let Some(step) = walk.step(terms, transition)? else { return Ok(None) };
            steps.steps.push(step);
        }
        if loop_term.is_some_and(|term| term != walk.term()) {
            return Ok(None);
        }
        let mut unrevealed = if stable { walk.postorder() } else { Vec::new() };
        while let Some(id) = unrevealed.pop() {
            let before = walk.branches.len();
            walk.reveal(terms, id, false)?;
            unrevealed.extend((before..walk.branches.len()).map(BranchId::new));
        }

        let mut moves: IndexVec<LaneId, Vec<(usize, Move)>> =
            walk.lanes.iter().map(|_| Vec::new()).collect();
        for (at, step) in steps.steps.iter().enumerate() {
            step.moves.iter().for_each(|&moved| moves[moved.lane].push((at, moved)));
        }
        let lane_of = |id: BranchId| match walk.branches[id].kind {
            Kind::Lane(lane) => Some((lane, id)),
            Kind::Operator(..) => None,
        };
        let running: FxHashMap<_, _> = walk.postorder().into_iter().filter_map(lane_of).collect();
        let mut threads = BTreeMap::new();
        for (lane, moves) in moves.iter_enumerated() {
            let Lane { initial, born } = walk.lanes[lane];
            let Term::Compressed(id, _) = terms.get(initial) else { continue };
            let alive = running.contains_key(&lane);
            if terms.alias(initial).is_some()
                || moves.is_empty() && !(alive && stable) && !is_prioritised(terms, id)
            {
                continue;
            }
            let looping = run.loop_start.filter(|&first| alive && born <= first);
            let loop_start =
                looping.and_then(|first| moves.iter().position(|&(at, _)| at >= first));
            let own = Lasso { steps: moves.iter().map(|&(_, moved)| moved).collect(), loop_start };
            let inner = match self.argument_run(terms, id, initial, own, alive && stable)? {
                ArgumentRun::Unrelated => continue,
                ArgumentRun::Missing => return Ok(None),
                ArgumentRun::Found(start, run, stable) => {
                    guard_stack(|| self.uncompress(terms, start, run, stable))?
                }
            };
            let Some(inner) = inner else { return Ok(None) };
            let steps = adopt(&mut walk, inner, running.get(&lane).copied());
            threads.insert(lane, Thread { steps, next: 0 });
        }
        if !threads.is_empty() {
            steps = weave(terms, &walk, steps, threads)?;
            walk.rebuild_terms(terms);
        }
        Ok(Some(Replayed { walk, steps }))
    }

    fn argument_run(
        &mut self,
        terms: &mut Terms,
        id: CompressedId,
        initial: TermId,
        own: Lasso<Move>,
        stable: bool,
    ) -> Result<ArgumentRun> {
        let (argument, context) = match terms.argument(id).1 {
            Argument::Unrelated => return Ok(ArgumentRun::Unrelated),
            Argument::Equivalent(argument, context) => (argument, context),
            Argument::Chased => {
                let own = own.map(|Move { event, target, .. }| match terms.get(target) {
                    Term::Compressed(_, target) => Transition { event, target },
                    _ => Transition { event, target: StateId::INITIAL },
                });
                let Some((start, steps)) = terms.unchase(id, &own)? else {
                    return Ok(ArgumentRun::Missing);
                };
                return Ok(ArgumentRun::Found(start, steps, stable));
            }
        };
        let behaviour = behaviour(terms, initial, &own, context, stable)?;
        let explorer = match self.explorers.entry(id) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(Explorer::new(terms, argument)?),
        };
        let stable = matches!(behaviour.end, End::Accepting(_));
        Ok(match behaviour.find(terms, explorer)? {
            Some(run) => ArgumentRun::Found(explorer.term(terms, StateId::INITIAL), run, stable),
            None => ArgumentRun::Missing,
        })
    }
}

enum ArgumentRun {
    /// Its start, its steps, and whether it ends stable.
    Found(TermId, Lasso<Transition<TermId>>, bool),
    Missing,
    Unrelated,
}

fn is_prioritised(terms: &Terms, id: CompressedId) -> bool {
    matches!(terms.argument(id).1, Argument::Equivalent(_, Context::Priority) | Argument::Chased)
}

/// What the rest of the system relied on a compressed lane to do. Under priority, that includes
/// being stable wherever it was.
fn behaviour(
    terms: &mut Terms,
    initial: TermId,
    own: &Lasso<Move>,
    context: Context,
    stable: bool,
) -> Result<Behaviour> {
    let mut behaviour = Behaviour::finite(Vec::new(), End::Anything);
    let mut offers = |term| -> Result<Option<Vec<EventId>>> {
        let row = cspcheck_lts::deferring(terms.row(term))?.filter(|row| is_stable(row));
        Ok(row.map(|row| {
            row.chunk_by(|a, b| a.event == b.event).map(|group| group[0].event).collect()
        }))
    };
    let mut term = initial;
    for (at, moved) in own.steps.iter().enumerate() {
        let trace = &mut behaviour.trace;
        if own.loop_start == Some(at) {
            trace.loop_start = Some(trace.steps.len());
        }
        if moved.event != EventId::TAU {
            if context == Context::Priority {
                behaviour.settled.extend(offers(term)?.map(|offers| (trace.steps.len(), offers)));
            }
            trace.steps.push(moved.event);
        }
        term = moved.target;
    }
    let length = behaviour.trace.steps.len();
    if behaviour.trace.loop_start == Some(length) {
        (behaviour.trace.loop_start, behaviour.end) = (None, End::Divergent);
    } else if own.loop_start.is_none()
        && behaviour.trace.steps.last() != Some(&EventId::TICK)
        && (stable || context == Context::Priority)
        && let Some(offers) = offers(term)?
    {
        behaviour.settled.extend((context == Context::Priority).then(|| (length, offers.clone())));
        behaviour.end = End::Accepting(offers);
    }
    Ok(behaviour)
}

/// Moves an argument's lanes into `walk`, and its tree to `place` if the lane is still running.
fn adopt(walk: &mut Walk, inner: Replayed, place: Option<BranchId>) -> Lasso<Step> {
    let (lanes, branches) = (walk.lanes.len(), walk.branches.len());
    let Replayed { walk: mut other, mut steps } = inner;
    steps.steps.iter_mut().flat_map(|step| &mut step.moves).for_each(|moved| moved.lane += lanes);
    walk.lanes.append(&mut other.lanes);
    if let Some(place) = place {
        walk.branches.extend(other.branches.into_iter().map(|Branch { term, kind }| {
            let kind = match kind {
                Kind::Lane(lane) => Kind::Lane(lane + lanes),
                Kind::Operator(op, children) => {
                    Kind::Operator(op, children.map(|it| it + branches))
                }
            };
            Branch { term, kind }
        }));
        walk.branches[place] = walk.branches[other.root + branches];
    }
    steps
}

/// An argument may need several turns of the outer loop to come round, so turns are woven until
/// every thread is where it has been before.
fn weave(
    terms: &mut Terms,
    walk: &Walk,
    outer: Lasso<Step>,
    mut threads: BTreeMap<LaneId, Thread>,
) -> Result<Lasso<Step>> {
    let mut births = FxHashMap::<usize, Vec<LaneId>>::default();
    threads.keys().for_each(|&lane| births.entry(walk.lanes[lane].born).or_default().push(lane));
    let mut woven = Vec::new();
    let mut turns = FxHashMap::default();
    let mut at = 0;
    loop {
        terms.spend(1)?;
        for lane in births.get(&at).into_iter().flatten() {
            threads.entry(*lane).and_modify(|thread| {
                thread.next = 0;
                thread.run_ahead(&mut woven);
            });
        }
        if at == outer.steps.len() {
            let Some(first) = outer.loop_start else { return Ok(Lasso::finite(woven)) };
            at = first;
        }
        if outer.loop_start == Some(at) {
            let looping = threads.values().filter(|thread| thread.steps.loop_start.is_some());
            let places: Vec<_> = looping.map(|thread| thread.next).collect();
            if let Some(first) = turns.insert(places, woven.len()) {
                return Ok(Lasso { steps: woven, loop_start: Some(first) });
            }
            let silent = threads.values().filter(|thread| thread.diverges());
            woven.extend(silent.flat_map(|thread| thread.steps.split().1).cloned());
        }
        let step = &outer.steps[at];
        let mut moves = Vec::new();
        for moved in &step.moves {
            match threads.get_mut(&moved.lane) {
                None => moves.push(*moved),
                Some(_) if moved.event == EventId::TAU => {}
                Some(thread) => moves.extend(thread.take().into_iter().flat_map(|step| step.moves)),
            }
        }
        let absorbed =
            |moved: &Move| moved.event == EventId::TAU && threads.contains_key(&moved.lane);
        if !step.moves.iter().any(absorbed) {
            woven.push(Step { moves, ..*step });
        }
        for moved in &step.moves {
            threads.entry(moved.lane).and_modify(|thread| thread.run_ahead(&mut woven));
        }
        at += 1;
    }
}

impl Thread {
    fn take(&mut self) -> Option<Step> {
        let step = self.steps.steps.get(self.next)?.clone();
        self.next += 1;
        if self.next == self.steps.steps.len() {
            self.next = self.steps.loop_start.unwrap_or(self.next);
        }
        Some(step)
    }

    /// Takes the hidden steps before the next event, or before a loop that has none.
    fn run_ahead(&mut self, woven: &mut Vec<Step>) {
        while self.steps.steps.get(self.next).is_some_and(|step| step.hidden)
            && !(self.steps.loop_start == Some(self.next) && self.diverges())
        {
            woven.extend(self.take());
        }
    }

    fn diverges(&self) -> bool {
        self.steps.loop_start.is_some() && self.steps.split().1.iter().all(|step| step.hidden)
    }
}

impl Walk {
    /// Brings each operator's term into line with its operands'.
    fn rebuild_terms(&mut self, terms: &mut Terms) {
        for id in self.postorder() {
            if let Kind::Operator(op, children) = self.branches[id].kind {
                let mut operands = [TermId::STOP; 2];
                (0..op.arity())
                    .for_each(|side| operands[side] = self.branches[children[side]].term);
                self.branches[id].term = terms.apply(op, operands);
            }
        }
    }
}
