//! Errors, with their places and call stacks.

use super::{Eval, Interpreter};
use crate::print::Printer;
use crate::value::{Tag, Value};
use crate::{Budget, Error, EvalError, Frame, Limit, codes};
use cspcheck_sema::ir::{BinaryOp, DefinitionId, ExprId};
use cspcheck_syntax::{Code, Span};
use std::sync::Arc;

/// A longer call stack loses its middle.
const INNERMOST_FRAMES: usize = 12;
const OUTERMOST_FRAMES: usize = 4;

impl Interpreter<'_> {
    /// An error that the innermost expression will give its place.
    #[cold]
    pub fn fail(&self, code: Code, message: impl Into<String>) -> Box<Error> {
        self.fail_with(code, message.into(), Vec::new())
    }

    #[cold]
    pub fn fail_with(&self, code: Code, message: String, mut notes: Vec<String>) -> Box<Error> {
        let mut stack = Vec::new();
        // Nobody reads the errors of a speculation.
        if self.state.speculations == 0 {
            let depth = self.state.calls.len();
            let hidden = OUTERMOST_FRAMES..depth.saturating_sub(INNERMOST_FRAMES);
            let shown =
                (0..depth.min(hidden.start)).chain(hidden.end.max(hidden.start)..depth).rev();
            stack.extend(shown.map(|index| self.frame(index)));
            stack.extend(self.state.within.map(|call| Frame {
                call: self.brief(call),
                span: self.printer().definition_span(call),
            }));
            if !hidden.is_empty() {
                notes.push("the calls in the middle are not shown".to_owned());
            }
        }
        Box::new(Error::Script(Arc::new(EvalError { code, message, span: None, notes, stack })))
    }

    fn frame(&self, index: usize) -> Frame {
        let call = &self.state.calls[index];
        let span = match call.site {
            Some(site) => self.program.exprs[site].span,
            None => self.printer().definition_span(call.callee),
        };
        Frame { call: self.printer().call(call.callee, &call.arguments), span }
    }

    /// Gives an error the place of `expr`, unless it has one.
    #[inline]
    pub fn located<T>(&self, expr: ExprId, result: Eval<T>) -> Eval<T> {
        result.map_err(|error| place(error, self.program.exprs[expr].span))
    }

    pub fn printer(&self) -> Printer<'_> {
        Printer::new(self.analysis, self.captures, self.heap, self.processes)
    }

    /// A value for a message: shortened, and not evaluated any further.
    pub fn brief(&self, value: Value) -> String {
        if self.state.speculations > 0 { String::new() } else { self.printer().brief(value) }
    }

    #[cold]
    pub fn wrong_kind(&self, value: Value, wanted: &str) -> Box<Error> {
        self.fail(codes::WRONG_KIND, format!("`{}` is not {wanted}", self.brief(value)))
    }

    #[cold]
    pub(super) fn arithmetic_failure(
        &self,
        operator: BinaryOp,
        left: i64,
        right: i64,
    ) -> Box<Error> {
        let sign = match operator {
            BinaryOp::Add => '+',
            BinaryOp::Subtract => '-',
            BinaryOp::Multiply => '*',
            BinaryOp::Divide => '/',
            _ => '%',
        };
        let sum = format!("`{left} {sign} {right}`");
        match right {
            0 => self.fail(codes::DIVISION_BY_ZERO, format!("division by zero in {sum}")),
            _ => self.fail(codes::OVERFLOW, format!("{sum} overflows 64 bits")),
        }
    }

    #[cold]
    pub(super) fn no_clause(
        &mut self,
        callee: Value,
        arguments: &[Value],
        definition: DefinitionId,
    ) -> Box<Error> {
        if self.state.speculations == 0
            && let Err(limit) = self.settle_all(arguments.into())
        {
            return limit;
        }
        let call = self.applied(callee, arguments);
        let error = self.fail(codes::NO_MATCH, format!("no clause matches `{}`", self.brief(call)));
        place(error, self.program.definitions[definition].span)
    }

    /// The error for a suspension or a call that needs its own result.
    #[cold]
    pub(super) fn circular(&self, value: Value) -> Box<Error> {
        let named = matches!(self.heap.tag(value), Tag::Constant | Tag::Function);
        let innermost = self.state.calls.last().map(|call| call.callee);
        let Some(culprit) = named.then_some(value).or(innermost) else {
            return self.fail(codes::CIRCULAR_VALUE, "this value depends on itself");
        };
        let name = self.brief(culprit);
        if self.yields_process(culprit) {
            return self.unguarded(&format!("`{name}`"));
        }
        self.fail(codes::CIRCULAR_VALUE, format!("`{name}` depends on itself"))
    }

    pub fn unguarded(&self, process: &str) -> Box<Error> {
        let message = format!("unguarded recursion: {process} calls itself before it takes a step");
        let note = "put an event or an internal choice before the recursive call".to_owned();
        self.fail_with(codes::UNGUARDED_RECURSION, message, vec![note])
    }

    #[cold]
    pub(super) fn check_limits(&mut self) -> Eval<()> {
        let mut checked = self.state.meter.check();
        if self.heap.is_full() {
            checked = Err(Limit::Memory(Budget::resident_bytes()));
        }
        checked.map_err(|limit| self.stopped(limit, None))
    }

    /// Says what was running, and which set it was listing, when a limit was reached.
    pub(super) fn stopped(&self, limit: Limit, listing: Option<Value>) -> Box<Error> {
        if limit == Limit::Fuel {
            return Box::new(limit.into());
        }
        let printer = self.printer();
        let innermost = self.state.calls.len().checked_sub(1).map(|index| self.frame(index).call);
        let call = innermost
            .or_else(|| self.state.latest.or(self.state.within).map(|it| printer.brief(it)));
        let cause = match (listing.map(|set| printer.brief(set)), call) {
            (Some(set), Some(call)) => Some(format!("`{call}` needs every member of `{set}`")),
            (Some(set), None) => Some(format!("every member of `{set}` is needed")),
            (None, call) => call.map(|call| format!("`{call}` was still being evaluated")),
        };
        Box::new(Error::Limit(limit, cause.map(Arc::from)))
    }
}

#[cold]
pub fn place(mut error: Box<Error>, span: Span) -> Box<Error> {
    if let Error::Script(script) = &mut *error
        && script.span.is_none()
    {
        Arc::make_mut(script).span = Some(span);
    }
    error
}
