//! Processes as members of sets. FDR tells them apart by definition and the values that it uses,
//! so `{A, B}` has two members even if both are defined as `C`.

use super::Processes;
use crate::heap::guard_stack;
use crate::interpreter::{Eval, Interpreter};
use crate::value::{Tag, Value, Values};
use cspcheck_sema::ir::{DefinitionKind, ExprId, ExprKind, SymbolKind};

impl Interpreter<'_> {
    /// The normal value of an item of a set.
    pub fn member(&mut self, expr: ExprId) -> Eval {
        if let ExprKind::Tuple(items) = &self.program.exprs[expr].kind {
            let parts: Eval<Values> =
                guard_stack(|| items.iter().map(|&item| self.member(item)).collect());
            return Ok(self.heap.tuple(&parts?));
        }
        let value = self.eval_normal(expr)?;
        if self.heap.tag(value).is_process() { self.as_called(expr, value) } else { Ok(value) }
    }

    fn as_called(&mut self, mut expr: ExprId, process: Value) -> Eval {
        loop {
            expr = match &self.program.exprs[expr].kind {
                ExprKind::Let(_, body) => *body,
                ExprKind::If(condition, then, otherwise) => {
                    *(if self.truth(*condition)? { then } else { otherwise })
                }
                ExprKind::Symbol(symbol) => {
                    let SymbolKind::Defined(id) = self.program.symbols[*symbol].kind else { break };
                    let DefinitionKind::Value { body, .. } = self.program.definitions[id].kind
                    else {
                        break;
                    };
                    // A constant's own operator tells it from every other process already.
                    if Processes::expr(self.heap, process) == Some(body) {
                        break;
                    }
                    return self.called(body, process);
                }
                ExprKind::Apply(function, arguments) => {
                    let callee = self.eval(*function)?;
                    if self.heap.tag(callee) != Tag::Function || !self.yields_process(callee) {
                        break;
                    }
                    let arguments = self.delay_all(arguments);
                    return self.scoped(|this| {
                        let body = this.choose_clause(callee, &arguments)?;
                        this.called(body, process)
                    });
                }
                _ => break,
            };
        }
        Ok(process)
    }

    fn called(&mut self, body: ExprId, process: Value) -> Eval {
        if Processes::expr(self.heap, process) == Some(body) {
            return Ok(process);
        }
        let mut parts = self.settle_all(self.capture(self.captures.of(body)))?;
        parts.insert(0, self.heap.uncalled(process));
        Ok(self.heap.make(Tag::Called, body.raw(), &parts))
    }
}
