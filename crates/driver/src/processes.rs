//! The processes that a command names, which are among `LoadOptions::expressions`.

use crate::{Checker, Diagnostic, Failure, Script, Severity, codes, errors};
use cspcheck_eval::Error;
use cspcheck_sema::ir::ExprId;

impl Script {
    /// The expression at this position, if it is a process.
    pub(crate) fn process(&self, expression: usize) -> Result<ExprId, Box<Diagnostic>> {
        let expr = self.analysis.program.expressions[expression];
        match self.analysis.types.is_process(expr) {
            true => Ok(expr),
            false => Err(Box::new(self.mistyped(expr, "a process"))),
        }
    }

    pub(crate) fn mistyped(&self, expr: ExprId, expected: &str) -> Diagnostic {
        let program = &self.analysis.program;
        let message = format!("`{}` is not {expected}", self.text(expr));
        let found = self.analysis.types.of_expr(program, expr).unwrap_or_default();
        let error = Diagnostic::new(Severity::Error, codes::NOT_A_PROCESS, message)
            .at(program.exprs[expr].span, format!("this has type `{found}`"));
        match found.ends_with("-> Proc") {
            true => error.with_note("give it its arguments, as in `P(0)`"),
            false => error,
        }
    }

    /// As written, on one line.
    pub(crate) fn text(&self, expr: ExprId) -> String {
        let span = self.analysis.program.exprs[expr].span;
        let text = self.source(span.file).text.get(span.range()).unwrap_or_default();
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

impl Checker {
    /// As [`Checker::failure`], with an error that has no place of its own put at `expr`.
    pub(crate) fn failure_at(&mut self, error: Error, expr: ExprId) -> Failure {
        let mut failure = self.failure(error);
        if let Failure::Error(diagnostic) = &mut failure {
            errors::locate(diagnostic, self.script.analysis.program.exprs[expr].span);
        }
        failure
    }
}
