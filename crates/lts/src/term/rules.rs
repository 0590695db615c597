//! The operational semantics of each operator (Roscoe, "Understanding Concurrent Systems", 2010,
//! chapter 9), with FDR's treatment of termination.

use super::{Op, Part, Side, TermId, Terms};
use crate::{Transition, with_event};
use cspcheck_eval::{EventId, Result};

type Step = Transition<TermId>;

/// One use of a rule.
#[derive(Clone, Copy, Debug)]
pub struct Derivation {
    pub event: EventId,
    /// The transition of each operand that takes part.
    pub premises: [Option<Step>; 2],
    pub effect: Effect,
}

/// What becomes of the operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Stays,
    /// It gives way to this operand.
    Resolves(Side),
    /// It and its operands give way to another term.
    Becomes(TermId),
}

impl Terms {
    /// Every way in which an operator can move.
    pub fn derivations(&mut self, op: Op, operands: [TermId; 2]) -> Result<Vec<Derivation>> {
        self.row(operands[0])?;
        self.row(operands[1])?;
        let [left, right] = operands.map(|operand| self.rows.known(operand.index()).to_vec());
        self.derive(op, [&left, &right])
    }

    pub fn target(&mut self, op: Op, operands: [TermId; 2], step: &Derivation) -> TermId {
        let moved = [0, 1].map(|side| step.premises[side].map_or(operands[side], |it| it.target));
        match step.effect {
            Effect::Stays => self.apply(op, moved),
            Effect::Resolves(side) => moved[side as usize],
            Effect::Becomes(term) => term,
        }
    }

    /// The derivations of an operator whose operands have these rows.
    pub(crate) fn derive(&mut self, op: Op, rows: [&[Step]; 2]) -> Result<Vec<Derivation>> {
        let mut found = Vec::with_capacity(rows[0].len() + rows[1].len());
        let mut images = Vec::new();
        for side in [Side::Left, Side::Right] {
            for &step in rows[side as usize] {
                let mut premises = [None, None];
                premises[side as usize] = Some(step);
                if let Op::Relabel(relabelling) = op {
                    images.clear();
                    self.relabel(relabelling, step.event, &mut images)?;
                    let stays = |&event| Derivation { event, premises, effect: Effect::Stays };
                    found.extend(images.iter().map(stays));
                    continue;
                }
                match self.part(op, side, step.event)? {
                    Part::Alone => found.push(self.alone(op, side, step.event, premises)?),
                    Part::Joint { partner, result } if side == Side::Left => {
                        found.extend(rows[1][with_event(rows[1], partner)].iter().map(|&other| {
                            let premises = [Some(step), Some(other)];
                            Derivation { event: result, premises, effect: Effect::Stays }
                        }));
                    }
                    Part::Joint { .. } | Part::Blocked => {}
                }
            }
        }
        match op {
            Op::Sliding(next) => {
                let effect = Effect::Becomes(self.unfold(next)?);
                found.push(Derivation { event: EventId::TAU, premises: [None, None], effect });
            }
            Op::Prioritise(priority) => {
                let offered = rows[0].iter().map(|step| step.event);
                let permits = self.ranking(priority, offered.clone())?.permits(offered);
                found.retain(|step| permits(step.event));
            }
            _ => {}
        }
        let competes = matches!(op, Op::Choice(_) | Op::Interrupt(_) | Op::Sliding(_));
        for step in found.iter_mut().filter(|step| step.event == EventId::TICK) {
            let Transition { event, target } = self.termination(competes);
            (step.event, step.effect) = (event, Effect::Becomes(target));
        }
        Ok(found)
    }

    /// The rule for an event that one operand performs by itself.
    fn alone(
        &mut self,
        op: Op,
        side: Side,
        mut event: EventId,
        premises: [Option<Step>; 2],
    ) -> Result<Derivation> {
        let effect = match op {
            _ if event == EventId::TAU => Effect::Stays,
            Op::Choice(_) | Op::Sliding(_) => Effect::Resolves(side),
            Op::Interrupt(_) if side == Side::Right => Effect::Resolves(side),
            Op::Sequence(next) if event == EventId::TICK => {
                event = EventId::TAU;
                Effect::Becomes(self.unfold(next)?)
            }
            Op::Exception(set, next) if self.contains(set, event)? => {
                Effect::Becomes(self.unfold(next)?)
            }
            _ => Effect::Stays,
        };
        Ok(Derivation { event, premises, effect })
    }

    /// A signal cannot be refused, so where ✓ competes with other events, the process first commits
    /// to it with a τ. Then operands can still terminate together, since none can do anything else.
    pub(crate) fn termination(&self, competes: bool) -> Step {
        if self.signal && competes {
            Transition { event: EventId::TAU, target: TermId::SKIP }
        } else {
            Transition { event: EventId::TICK, target: TermId::STOP }
        }
    }
}
