//! Why a check or an evaluation stopped, in words.

use crate::{Diagnostic, Label, Script, Span};
use cspcheck_eval::{EvalError, Limit};

pub(crate) fn diagnostic(script: &Script, error: &EvalError) -> Diagnostic {
    let mut diagnostic = crate::script::unplaced_error(error.code, error.message.clone());
    if let Some(span) = error.span {
        locate(&mut diagnostic, span);
    }
    diagnostic.notes.extend(error.notes.iter().cloned());
    diagnostic.notes.extend(error.stack.iter().map(|frame| {
        let crate::Location { path, line, column } = script.locate(frame.span);
        format!("in `{}`, at {path}:{line}:{column}", frame.call)
    }));
    diagnostic
}

/// Gives a diagnostic a place, unless it has one.
pub(crate) fn locate(diagnostic: &mut Diagnostic, span: Span) {
    diagnostic.primary.get_or_insert(Label { span, message: String::new() });
}

pub(crate) fn reason(limit: Limit, cause: Option<String>) -> String {
    let reached = match limit {
        Limit::Cancelled => return "interrupted".into(),
        Limit::Time(time) => format!("the time limit of {} s was reached", time.as_secs_f64()),
        Limit::States(states) => format!("the limit of {states} states was reached"),
        Limit::Memory(bytes) => format!("the memory limit of {} MiB was reached", bytes >> 20),
        Limit::Fuel => "the work allowed was used up".into(),
    };
    cause.map_or_else(|| reached.clone(), |cause| format!("{reached}; {cause}"))
}
