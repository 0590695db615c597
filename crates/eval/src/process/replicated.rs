//! The replicated operators that may come to nothing, or to a lone operand.

use super::operators::associative;
use crate::interpreter::{Eval, Interpreter};
use crate::value::{Tag, Value};
use crate::{Operator, codes};
use cspcheck_sema::builtin::Builtin;
use cspcheck_sema::ir::Operator::{ExternalChoice, Linked, Sequence, SynchronisingChoice};
use cspcheck_sema::ir::{ExprId, Process, Timing};

impl Interpreter<'_> {
    /// Lists the operands, each paired with its alphabet or its links if it has them.
    pub(super) fn replicate(
        &mut self,
        expr: ExprId,
        process: &Process,
        timing: Option<Timing>,
    ) -> Eval {
        let (operator, statements, body) = match process {
            Process::Replicated { operator, statements, body } => {
                (Some(operator), statements, body)
            }
            Process::ReplicatedAlphabetised { statements, body, .. } => (None, statements, body),
            _ => unreachable!("the caller has found a replicated operator"),
        };
        let operands = self.gather(&[*body], statements, |this, body| {
            let operand = this.delay(body);
            let companion = match process {
                Process::Replicated { operator: Linked(pairs), .. } => this.pair_list(pairs)?,
                Process::ReplicatedAlphabetised { alphabet, .. } => {
                    this.with_tock(Some(*alphabet), timing)?
                }
                _ => return Ok(operand),
            };
            Ok(this.heap.tuple(&[companion, operand]))
        })?;
        match (operator, &operands[..]) {
            (Some(Linked(_)), []) => {
                Err(self.fail(codes::NOTHING_TO_CHOOSE, "a linked parallel of no processes"))
            }
            (Some(Sequence), []) => self.maybe_timed(Builtin::Skip, timing),
            (Some(ExternalChoice | SynchronisingChoice(_)), []) => {
                self.maybe_timed(Builtin::Stop, timing)
            }
            (_, []) if timing.is_some() => self.maybe_timed(Builtin::Stop, timing),
            (_, []) => Ok(Value::SKIP),
            (Some(Linked(_)), &[lone]) => self.force(self.heap.parts(lone)[1]),
            (Some(_), &[lone]) => self.force(lone),
            _ => {
                let set = operator.map(|it| self.synchronised(it, timing)).transpose()?.flatten();
                let parts = [set.unwrap_or(Value::NONE), self.heap.prepend(&operands, Value::NIL)];
                Ok(self.heap.make(Tag::Replicated, expr.raw(), &parts))
            }
        }
    }

    pub(super) fn unfold_replicated(&mut self, process: Value) -> Eval<Operator> {
        let [set, operands] = self.heap.unpack(process);
        let Process::Replicated { operator, .. } = self.syntax(process).0 else {
            let components = self.items(operands)?.into_iter().map(|pair| {
                let [alphabet, component] = self.heap.unpack(pair);
                Ok((self.set_id(alphabet), self.process_id(component)?))
            });
            return components.collect::<Eval<_>>().map(Operator::AlphabetisedParallel);
        };
        if !matches!(operator, Sequence | Linked(_)) {
            let set = (set != Value::NONE).then(|| self.set_id(set));
            let operands = self.items(operands)?;
            return Ok(associative(operator, set, self.process_ids(&operands)?));
        }
        // These two nest to the right.
        let [first, others] = self.heap.unpack(operands);
        let rest = match (operator, self.heap.unpack(others)) {
            (Sequence, [last, Value::NIL]) => last,
            (_, [last, Value::NIL]) => self.heap.parts(last)[1],
            _ => self.heap.make(Tag::Replicated, self.heap.head(process), &[set, others]),
        };
        let rest = self.process_id(rest)?;
        if let Sequence = operator {
            return Ok(Operator::Sequence(self.process_id(first)?, rest));
        }
        let [links, first] = self.heap.unpack(first);
        Ok(Operator::LinkedParallel(self.process_id(first)?, self.links(links)?, rest))
    }
}
