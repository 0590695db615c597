//! Follows a term's transitions while keeping track of which sequential process is which.

use super::{LaneId, Move, Step};
use cspcheck_eval::{EventId, Result};
use cspcheck_lts::{
    Effect, Op, Term, TermId, Terms, Transition, deferring, guard_stack, with_event,
};
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

index_vec::define_index_type! { pub struct BranchId = u32; }

/// The operators that are running, as a tree with a lane at each leaf.
#[derive(Clone)]
pub struct Walk {
    pub(super) lanes: IndexVec<LaneId, Lane>,
    pub(super) branches: IndexVec<BranchId, Branch>,
    pub(super) root: BranchId,
    steps: usize,
    /// For terms that look sequential, whether something in them stands for one that is not.
    conceals: FxHashMap<TermId, bool>,
}

#[derive(Clone)]
pub(super) struct Lane {
    pub initial: TermId,
    /// The number of steps before it started.
    pub born: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub term: TermId,
    pub kind: Kind,
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Lane(LaneId),
    /// A unary operator has the same branch twice.
    Operator(Op, [BranchId; 2]),
}

impl Walk {
    pub fn new(terms: &mut Terms, start: TermId) -> Walk {
        let (lanes, branches, conceals) = Default::default();
        let mut walk = Walk { lanes, branches, root: BranchId::new(0), steps: 0, conceals };
        walk.root = walk.grow(terms, start);
        walk
    }

    pub fn term(&self) -> TermId {
        self.branches[self.root].term
    }

    /// The lanes that are running, from left to right, each with the term that it is in.
    pub fn running(&self) -> Vec<(LaneId, TermId)> {
        let lane = |id: BranchId| match self.branches[id] {
            Branch { term, kind: Kind::Lane(lane) } => Some((lane, term)),
            _ => None,
        };
        self.postorder().into_iter().filter_map(lane).collect()
    }

    /// The term that a lane started as.
    pub fn initial(&self, lane: LaneId) -> TermId {
        self.lanes[lane].initial
    }

    /// `None` if the term has no such transition.
    pub fn step(
        &mut self,
        terms: &mut Terms,
        transition: Transition<TermId>,
    ) -> Result<Option<Step>> {
        let Transition { event, target } = transition;
        // What a machine's components are left in after ✓ is of no account.
        let target = if event == EventId::TICK { TermId::STOP } else { target };
        let mut step = Step { event, hidden: event == EventId::TAU, moves: Vec::new() };
        self.steps += 1;
        terms.spend(1)?;
        Ok(self.advance(terms, self.root, Transition { event, target }, &mut step)?.then_some(step))
    }

    fn advance(
        &mut self,
        terms: &mut Terms,
        id: BranchId,
        taken: Transition<TermId>,
        step: &mut Step,
    ) -> Result<bool> {
        self.reveal(terms, id, true)?;
        let Branch { term, kind } = self.branches[id];
        let (op, children) = match kind {
            Kind::Operator(op, children) => (op, children),
            Kind::Lane(lane) => {
                let row = terms.row(term)?;
                if !row[with_event(row, taken.event)].contains(&taken) {
                    return Ok(false);
                }
                if taken.event == EventId::TAU {
                    step.event = hidden_event(terms, term, taken)?;
                }
                let event = if taken.event == EventId::TAU { step.event } else { taken.event };
                let compressed =
                    matches!(terms.get(self.lanes[lane].initial), Term::Compressed(..));
                step.moves.push(Move { lane, event, target: taken.target });
                self.branches[id].term = taken.target;
                if terms.is_concurrent(taken.target) && !compressed {
                    let grown = self.grow(terms, taken.target);
                    self.branches[id] = self.branches[grown];
                }
                return Ok(true);
            }
        };
        let mut operands = [TermId::STOP; 2];
        (0..op.arity()).for_each(|side| operands[side] = self.branches[children[side]].term);
        let mut derivations = terms.derivations(op, operands)?.into_iter();
        let Some(used) = derivations
            .find(|it| it.event == taken.event && terms.target(op, operands, it) == taken.target)
        else {
            return Ok(false);
        };
        for (child, premise) in children.into_iter().zip(used.premises) {
            let Some(premise) = premise else { continue };
            if !guard_stack(|| self.advance(terms, child, premise, step))? {
                return Ok(false);
            }
        }
        if let Some(premise) = used.premises.iter().flatten().next()
            && used.event == EventId::TAU
            && premise.event != EventId::TAU
        {
            step.event = premise.event;
        }
        let successor = match used.effect {
            Effect::Stays => id,
            Effect::Resolves(side) => children[side as usize],
            Effect::Becomes(term) => self.grow(terms, term),
        };
        self.branches[id] = Branch { term: taken.target, ..self.branches[successor] };
        if used.effect == Effect::Stays {
            self.merge_hidings(terms, id, children[0]);
        }
        Ok(true)
    }

    /// Follows suit when a hiding has absorbed one that its operand became.
    fn merge_hidings(&mut self, terms: &Terms, id: BranchId, child: BranchId) {
        if let Term::Apply(op @ Op::Relabel(_), [operand, _]) = terms.get(self.branches[id].term)
            && operand != self.branches[child].term
        {
            let inner = match self.branches[child].kind {
                Kind::Operator(_, [inner, _]) => inner,
                Kind::Lane(_) => child,
            };
            self.branches[inner].term = operand;
            self.branches[id].kind = Kind::Operator(op, [inner; 2]);
        }
    }

    fn grow(&mut self, terms: &Terms, term: TermId) -> BranchId {
        let kind = match terms.get(term) {
            Term::Apply(op, operands) if terms.is_concurrent(term) => {
                self.operator(terms, op, operands)
            }
            _ => Kind::Lane(self.lanes.push(Lane { initial: term, born: self.steps })),
        };
        self.branches.push(Branch { term, kind })
    }

    fn operator(&mut self, terms: &Terms, op: Op, operands: [TermId; 2]) -> Kind {
        let first = guard_stack(|| self.grow(terms, operands[0]));
        let second =
            if op.arity() == 2 { guard_stack(|| self.grow(terms, operands[1])) } else { first };
        Kind::Operator(op, [first, second])
    }

    /// Splits a lane whose term turns out to stand for several processes. The branch keeps its term.
    pub(super) fn reveal(&mut self, terms: &mut Terms, id: BranchId, moving: bool) -> Result<()> {
        let mut term = self.branches[id].term;
        while let Kind::Lane(_) = self.branches[id].kind
            && deferring(terms.row(term))?.is_some()
            && self.conceals(terms, term)
        {
            // The new lanes were there before the step that is being taken.
            self.steps -= usize::from(moving);
            if let Term::Apply(op, operands) = terms.get(term) {
                self.branches[id].kind = self.operator(terms, op, operands);
            } else if let Some(body) = terms.alias(term) {
                let grown = self.grow(terms, body);
                (term, self.branches[id].kind) = (body, self.branches[grown].kind);
            }
            self.steps += usize::from(moving);
        }
        Ok(())
    }

    fn conceals(&mut self, terms: &Terms, term: TermId) -> bool {
        if let Some(&known) = self.conceals.get(&term) {
            return known;
        }
        let mut within =
            |inner| terms.is_concurrent(inner) || guard_stack(|| self.conceals(terms, inner));
        let found = match terms.get(term) {
            Term::Apply(_, operands) => operands.into_iter().any(within),
            Term::Compressed(..) => terms.alias(term).is_some(),
            _ => terms.alias(term).is_some_and(&mut within),
        };
        self.conceals.insert(term, found);
        found
    }

    /// The running branches, each after its operands.
    pub(super) fn postorder(&self) -> Vec<BranchId> {
        let (mut order, mut stack) = (Vec::new(), vec![self.root]);
        while let Some(id) = stack.pop() {
            order.push(id);
            if let Kind::Operator(op, children) = &self.branches[id].kind {
                stack.extend(&children[..op.arity()]);
            }
        }
        order.reverse();
        order
    }
}

/// The event that a sequential term's τ hides, or τ.
fn hidden_event(
    terms: &mut Terms,
    mut term: TermId,
    mut taken: Transition<TermId>,
) -> Result<EventId> {
    while taken.event == EventId::TAU {
        if let Some(body) = terms.alias(term) {
            term = body;
            continue;
        }
        let Term::Apply(op, operands) = terms.get(term) else { break };
        let mut derivations = terms.derivations(op, operands)?.into_iter();
        let used = derivations
            .find(|it| it.event == taken.event && terms.target(op, operands, it) == taken.target);
        let premise = used
            .and_then(|used| (0..2).find_map(|side| Some((operands[side], used.premises[side]?))));
        let Some(premise) = premise else { break };
        (term, taken) = premise;
    }
    // The end of the first half of a sequence is no event to a reader.
    Ok(if taken.event == EventId::TICK { EventId::TAU } else { taken.event })
}
