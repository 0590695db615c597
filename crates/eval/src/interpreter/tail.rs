//! Tail calls, so that a loop written as a recursion may run for as long as it needs.

use super::call::{Call, TAIL_CALL_DEPTH};
use super::{Eval, Interpreter};
use crate::lap::Lap;
use crate::value::{Tag, Value};
use cspcheck_sema::ir::{ExprId, ExprKind};

/// The steps that may go into an argument of a tail call before it is known to be needed.
const ARGUMENT_STEPS: u64 = 1_000;

/// How the body of a function ends.
enum Ending {
    Value(Value),
    Call(Call),
}

impl Interpreter<'_> {
    /// Runs the newest call, and those in tail position after it, in constant space.
    #[inline(never)]
    pub(super) fn iterate(&mut self) -> Eval {
        let (top, mut lap) = (self.state.calls.len() - 1, Lap::new());
        // The first arguments carry the work that the calls below have put off.
        let mut steps = ARGUMENT_STEPS * TAIL_CALL_DEPTH as u64;
        loop {
            self.spend(1)?;
            let call = &self.state.calls[top];
            let (callee, mut arguments) = (call.callee, call.arguments.clone());
            // An accumulator would otherwise become a chain of suspensions as long as the loop.
            for argument in &mut arguments {
                *argument = self.hasten(*argument, steps)?;
            }
            steps = ARGUMENT_STEPS;
            let state = (callee, arguments);
            if lap.repeats(&state) {
                let name = self.applied(callee, &state.1);
                return Err(self.circular(name));
            }
            let ending = self.scoped(|this| {
                let body = this.choose_clause(callee, &state.1)?;
                this.ending(body)
            });
            match ending? {
                Ending::Value(value) => return Ok(value),
                Ending::Call(call) => self.state.calls[top] = call,
            }
        }
    }

    fn ending(&mut self, mut expr: ExprId) -> Eval<Ending> {
        loop {
            expr = match &self.program.exprs[expr].kind {
                ExprKind::Let(_, body) => *body,
                ExprKind::If(condition, then, otherwise) => {
                    *(if self.truth(*condition)? { then } else { otherwise })
                }
                ExprKind::Apply(function, arguments)
                    if !matches!(self.program.exprs[*function].kind, ExprKind::Builtin(_)) =>
                {
                    let (callee, arguments) = (self.eval(*function)?, self.delay_all(arguments));
                    if self.heap.tag(callee) == Tag::Function
                        && self.is_last_group(callee)
                        && !self.yields_process(callee)
                    {
                        return Ok(Ending::Call(Call { callee, arguments, site: Some(expr) }));
                    }
                    let result = self.apply(callee, &arguments, Some(expr));
                    return self.located(expr, result).map(Ending::Value);
                }
                _ => return self.eval(expr).map(Ending::Value),
            };
        }
    }
}
