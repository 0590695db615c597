//! Turns a run of a reduced machine into one of the original, by putting back the inert τs that
//! minimisation took out.

use super::{Composition, Inside, Quotient, Reduced, SubsystemId};
use crate::{Field, Lasso, Machine, Path, StateId, Terms, Transition, guard_stack, shortest_path};
use cspcheck_eval::{EventId, Result};
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

/// The components that move in one step, each with its new state.
type Moves = Vec<(Field, StateId)>;

impl Reduced {
    /// If the run ends `stable`, so does the result. `None` would be a defect of the reduction.
    pub fn lift(
        &self,
        terms: &mut Terms,
        original: &Machine,
        path: &Path,
        stable: bool,
    ) -> Result<Option<Path>> {
        let mut lifter = Lifter {
            reduced: self,
            current: self.subsystems.iter().map(|_| StateId::INITIAL).collect(),
            state: vec![0; original.width()],
            steps: Vec::new(),
        };
        let (stem, cycle) = path.split();
        let initial = vec![0; self.machine.width()];
        let end = stem.last().map_or(&initial, |step| &step.target);
        let mut lifted = lifter.follow(&initial, stem);
        // One turn of the loop need not bring the original back to where it was.
        let (mut turns, mut loop_start) = (FxHashMap::default(), None);
        while lifted.is_some() && !cycle.is_empty() {
            loop_start = turns.insert(lifter.state.clone(), lifter.steps.len());
            if loop_start.is_some() {
                break;
            }
            terms.spend(cycle.len() as u64)?;
            lifted = lifter.follow(end, cycle);
        }
        if stable {
            lifted = lifted.and_then(|()| lifter.settle());
        }
        let steps = lifted.and_then(|()| self.name_events(original, lifter.steps));
        Ok(steps.map(|steps| Lasso { steps, loop_start }))
    }

    /// Replaces what was observed of each step by an event that the original has for it.
    fn name_events(
        &self,
        original: &Machine,
        mut steps: Vec<Transition<Vec<u64>>>,
    ) -> Option<Vec<Transition<Vec<u64>>>> {
        let (mut scratch, mut successors) = Default::default();
        let mut source = &vec![0; original.width()];
        for step in &mut steps {
            original.successors(source, &mut scratch, &mut successors).ok()?;
            let fits = |&(event, target): &(_, &[u64])| {
                self.observed.of(event) == step.event && target == step.target
            };
            step.event = successors.iter().find(fits)?.0;
            source = &step.target;
        }
        Some(steps)
    }
}

struct Lifter<'a> {
    reduced: &'a Reduced,
    /// For each quotient, the state of its product.
    current: IndexVec<SubsystemId, StateId>,
    /// Of the original machine.
    state: Vec<u64>,
    steps: Vec<Transition<Vec<u64>>>,
}

impl Lifter<'_> {
    fn follow<'s>(
        &mut self,
        mut source: &'s [u64],
        steps: &'s [Transition<Vec<u64>>],
    ) -> Option<()> {
        for Transition { event, target } in steps {
            let moves = self.fire(&self.reduced.top, source, *event, target)?;
            self.emit(*event, moves);
            source = target;
        }
        Some(())
    }

    /// Emits the inert steps that a transition of a composition needs first, and returns its moves.
    fn fire(
        &mut self,
        composition: &Composition,
        source: &[u64],
        event: EventId,
        target: &[u64],
    ) -> Option<Moves> {
        let Composition { members, rules } = composition;
        let changed =
            members.iter_enumerated().filter(|(_, it)| it.1.get(source) != it.1.get(target));
        let changed: Vec<_> = changed.map(|(member, _)| member).collect();
        let step = |&(member, event): &(crate::machine::MemberId, EventId)| {
            let (id, field) = members[member];
            let [from, to] = [source, target].map(|state| StateId::from_raw(field.get(state)));
            let step = Transition { event, target: to };
            self.reduced.subsystems[id].graph.row(from).contains(&step).then_some((id, step))
        };
        let steps: Vec<_> = (rules.iter().filter(|rule| rule.event == event))
            .filter(|rule| changed.iter().all(|it| rule.parts.iter().any(|part| part.0 == *it)))
            .find_map(|rule| rule.parts.iter().map(step).collect())?;
        let mut moves = Moves::new();
        for (id, step) in steps {
            moves.append(&mut guard_stack(|| self.perform(id, step))?);
        }
        Some(moves)
    }

    fn perform(&mut self, id: SubsystemId, step: Transition) -> Option<Moves> {
        match &self.reduced.subsystems[id].inside {
            Inside::Table(field) => Some(vec![(*field, step.target)]),
            Inside::Quotient(quotient) => self.walk(id, quotient, |edge| {
                edge.event == step.event && quotient.classes[edge.target.index()] == step.target
            }),
        }
    }

    /// Emits inert steps up to an edge that is `last`, and returns that edge's moves.
    fn walk(
        &mut self,
        id: SubsystemId,
        quotient: &Quotient,
        last: impl Fn(Transition) -> bool,
    ) -> Option<Moves> {
        let Quotient { composition, product, states, classes } = quotient;
        let class = classes[self.current[id].index()];
        let inert =
            |edge: Transition| edge.event == EventId::TAU && classes[edge.target.index()] == class;
        let edges = |state| product.row(state).iter().copied();
        let mut moves = None;
        for edge in shortest_path(self.current[id], edges, last, inert)? {
            if let Some(moves) = moves.take() {
                self.emit(EventId::TAU, moves);
            }
            let source = states.get(std::mem::replace(&mut self.current[id], edge.target));
            moves = Some(self.fire(composition, source, edge.event, states.get(edge.target))?);
        }
        moves
    }

    /// Takes inert steps until there is none left, in each subsystem before its members.
    fn settle(&mut self) -> Option<()> {
        for (id, subsystem) in self.reduced.subsystems.iter_enumerated().rev() {
            if let Inside::Quotient(quotient) = &subsystem.inside
                && !quotient.product.is_stable(self.current[id])
            {
                let moves = self.walk(id, quotient, |edge| {
                    edge.event == EventId::TAU && quotient.product.is_stable(edge.target)
                })?;
                self.emit(EventId::TAU, moves);
            }
        }
        Some(())
    }

    fn emit(&mut self, event: EventId, moves: Moves) {
        moves.into_iter().for_each(|(field, target)| field.set(&mut self.state, target.raw()));
        self.steps.push(Transition { event, target: self.state.clone() });
    }
}
