//! Unfolding the operator at the head of a process.

use crate::heap::guard_stack;
use crate::interpreter::{Eval, Interpreter};
use crate::value::{Tag, Value};
use crate::{EventId, EventSetId, Operator, ProcId, codes};
use cspcheck_sema::builtin::Builtin;
use cspcheck_sema::ir::{self, ExprId, ExprKind, Process, Timing};

/// An external choice that is being collected.
#[derive(Default)]
pub(super) struct Menu {
    pub prefixes: Vec<(EventId, ProcId)>,
    pub others: Vec<ProcId>,
}

impl From<Menu> for Operator {
    fn from(Menu { prefixes, others }: Menu) -> Operator {
        Operator::Choice { prefixes, others }
    }
}

impl Interpreter<'_> {
    pub fn operator(&mut self, id: ProcId) -> Eval<Operator> {
        self.state.within = self.processes.enclosing_call(id);
        self.spend(1)?;
        let process = self.processes.value(id);
        match self.heap.tag(process) {
            Tag::Process | Tag::Committed => {
                let expr = self.heap.expr(process);
                self.enter(self.captures.of(expr), process);
                self.unfold(id, process)
            }
            Tag::Replicated => self.unfold_replicated(process),
            tag if tag.is_process() => self.unfold_primitive(id, process),
            _ => self.resolve(id).map(Operator::Alias),
        }
    }

    fn unfold(&mut self, id: ProcId, process: Value) -> Eval<Operator> {
        let (syntax, timing) = self.syntax(process);
        Ok(match syntax {
            Process::Prefix { .. } => self.unfold_prefix(id, process)?,
            Process::Binary { operator: ir::Operator::ExternalChoice, .. }
            | Process::Replicated { operator: ir::Operator::ExternalChoice, .. }
                if timing.is_none() =>
            {
                let mut menu = Menu::default();
                self.offer(self.heap.expr(process), &mut menu)?;
                menu.into()
            }
            Process::Binary { operator, left, right } => {
                let (left, right) = (self.operand(*left)?, self.operand(*right)?);
                self.binary_operator(operator, left, right, timing)?
            }
            Process::Replicated { statements, body, .. } => {
                let branches = self.gather(&[*body], statements, |this, it| Ok(this.delay(it)))?;
                self.internal_choice(&branches)?
            }
            Process::AlphabetisedParallel { left, left_alphabet, right_alphabet, right } => {
                Operator::AlphabetisedParallel(vec![
                    (self.event_set(Some(*left_alphabet), timing)?, self.operand(*left)?),
                    (self.event_set(Some(*right_alphabet), timing)?, self.operand(*right)?),
                ])
            }
            Process::Hide { process, events } => {
                Operator::Hide(self.operand(*process)?, self.event_set(Some(*events), None)?)
            }
            Process::Project { process, events } => {
                Operator::Project(self.operand(*process)?, self.event_set(Some(*events), None)?)
            }
            Process::Rename { process, pairs } => {
                Operator::Rename(self.operand(*process)?, self.renaming(pairs)?)
            }
            Process::Guard { .. } | Process::ReplicatedAlphabetised { .. } => {
                unreachable!("these are gone once a process is resolved")
            }
        })
    }

    fn binary_operator(
        &mut self,
        operator: &ir::Operator,
        left: ProcId,
        right: ProcId,
        timing: Option<Timing>,
    ) -> Eval<Operator> {
        let set = self.synchronised(operator, timing)?.map(|set| self.set_id(set));
        Ok(match operator {
            ir::Operator::InternalChoice => Operator::InternalChoice(vec![left, right]),
            ir::Operator::SlidingChoice => Operator::SlidingChoice(left, right),
            ir::Operator::Sequence => Operator::Sequence(left, right),
            ir::Operator::Interrupt | ir::Operator::SynchronisingInterrupt(_) => {
                Operator::Interrupt(left, set, right)
            }
            ir::Operator::Exception(events) => {
                Operator::Exception(left, self.event_set(Some(*events), None)?, right)
            }
            ir::Operator::Linked(pairs) => {
                let pairs = self.pair_list(pairs)?;
                Operator::LinkedParallel(left, self.links(pairs)?, right)
            }
            _ => associative(operator, set, vec![left, right]),
        })
    }

    /// The events on which an operator's operands synchronise, if it has such a set.
    pub(super) fn synchronised(
        &mut self,
        operator: &ir::Operator,
        timing: Option<Timing>,
    ) -> Eval<Option<Value>> {
        use ir::Operator::*;
        match *operator {
            Parallel(set) | SynchronisingChoice(set) | SynchronisingInterrupt(set) => {
                self.with_tock(Some(set), timing).map(Some)
            }
            ExternalChoice | Interrupt | Interleave if timing.is_some() => {
                self.with_tock(None, timing).map(Some)
            }
            _ => Ok(None),
        }
    }

    pub(super) fn internal_choice(&mut self, branches: &[Value]) -> Eval<Operator> {
        if branches.is_empty() {
            return Err(self.fail(codes::NOTHING_TO_CHOOSE, "an internal choice over nothing"));
        }
        self.process_ids(branches).map(Operator::InternalChoice)
    }

    pub fn process_ids(&mut self, processes: &[Value]) -> Eval<Vec<ProcId>> {
        processes.iter().map(|&process| self.process_id(process)).collect()
    }

    /// Adds a branch to an external choice, looking through as much of its syntax as it can.
    fn offer(&mut self, expr: ExprId, menu: &mut Menu) -> Eval<()> {
        use ir::Operator::ExternalChoice;
        self.spend(1)?;
        let result = guard_stack(|| match &self.program.exprs[expr].kind {
            ExprKind::Builtin(Builtin::Stop) => Ok(()),
            ExprKind::Let(_, body) => self.offer(*body, menu),
            ExprKind::If(condition, then, otherwise) => {
                let branch = if self.truth(*condition)? { then } else { otherwise };
                self.offer(*branch, menu)
            }
            ExprKind::Process(process, None) => match &**process {
                Process::Binary { operator: ExternalChoice, left, right } => {
                    self.offer(*left, menu)?;
                    self.offer(*right, menu)
                }
                Process::Replicated { operator: ExternalChoice, statements, body } => {
                    self.for_each_binding(statements, &mut |this| this.offer(*body, menu))
                }
                Process::Guard { condition, process } => match self.truth(*condition)? {
                    true => self.offer(*process, menu),
                    false => Ok(()),
                },
                Process::Prefix { event, fields, then } if super::prefix::chosen(fields) == 0 => {
                    let start = self.eval(*event)?;
                    self.offer_prefix(start, fields, *then, None, menu)
                }
                _ => self.operand(expr).map(|other| menu.others.push(other)),
            },
            _ => self.operand(expr).map(|other| menu.others.push(other)),
        });
        self.located(expr, result)
    }
}

/// A synchronising choice or a parallel composition of any number of operands.
pub(super) fn associative(
    operator: &ir::Operator,
    set: Option<EventSetId>,
    operands: Vec<ProcId>,
) -> Operator {
    match (operator, set) {
        (ir::Operator::ExternalChoice | ir::Operator::SynchronisingChoice(_), Some(set)) => {
            Operator::SynchronisingChoice(set, operands)
        }
        _ => Operator::Parallel(set, operands),
    }
}
