//! The rules for process operators and assertions.

use super::Checker;
use super::constraint::Constraints;
use super::solver::{Site, Subject};
use super::store::{Atom, Former, Type};
use crate::ir::{
    Assertion, ExprId, Field, FieldKind, Operator, Pairs, PatternId, PatternKind, Process,
    Property, Timing,
};
use cspcheck_syntax::Span;

impl Checker<'_> {
    pub fn process(&mut self, expr: ExprId, process: &Process) {
        let span = self.span(expr);
        let last = match process {
            Process::Prefix { event, fields, then } => {
                self.prefix(expr, *event, fields);
                then
            }
            Process::Guard { condition, process } => {
                self.check_atom(*condition, Atom::Bool, span);
                process
            }
            Process::Binary { operator, left, right } => {
                self.check_atom(*left, Atom::Proc, span);
                self.operator(operator, span);
                right
            }
            Process::AlphabetisedParallel { left, left_alphabet, right_alphabet, right } => {
                self.check_atom(*left, Atom::Proc, span);
                self.events(*left_alphabet, span);
                self.events(*right_alphabet, span);
                right
            }
            Process::Hide { process, events } | Process::Project { process, events } => {
                self.check_atom(*process, Atom::Proc, span);
                return self.events(*events, span);
            }
            Process::Rename { process, pairs } => {
                self.check_atom(*process, Atom::Proc, span);
                return self.pairs(pairs, span);
            }
            Process::Replicated { operator, statements, body } => {
                let ordered = matches!(operator, Operator::Sequence | Operator::Linked(_));
                let collection = if ordered { Former::Sequence } else { Former::Set };
                self.statements(statements, collection, span);
                self.operator(operator, span);
                body
            }
            Process::ReplicatedAlphabetised { statements, alphabet, body } => {
                self.statements(statements, Former::Set, span);
                self.events(*alphabet, span);
                body
            }
        };
        self.check_atom(*last, Atom::Proc, span);
    }

    pub fn assertion(&mut self, assertion: &Assertion) {
        let span = assertion.span;
        match &assertion.property {
            Property::Refinement { specification, implementation, .. } => {
                self.check_atom(*specification, Atom::Proc, span);
                self.check_atom(*implementation, Atom::Proc, span);
            }
            Property::DeadlockFree { process, .. }
            | Property::DivergenceFree { process }
            | Property::Deterministic { process, .. } => {
                self.check_atom(*process, Atom::Proc, span)
            }
            Property::HasTrace { process, trace, .. } => {
                self.check_atom(*process, Atom::Proc, span);
                trace.iter().for_each(|&event| self.check_atom(event, Atom::Event, span));
            }
            Property::Boolean(condition) => self.check_atom(*condition, Atom::Bool, span),
            Property::Unsupported { processes, .. } => {
                processes.iter().for_each(|&process| self.check_atom(process, Atom::Proc, span));
            }
        }
        assertion.tau_priority.iter().for_each(|&events| self.events(events, span));
    }

    /// Checks the head of a `Timed` section, the first time that it is met.
    pub fn timing(&mut self, timing: Timing) {
        if self.exprs[timing.tock].is_none() {
            self.check_atom(timing.tock, Atom::Event, self.span(timing.tock));
        }
        if let Some(duration) = timing.duration.filter(|&expr| self.exprs[expr].is_none()) {
            let span = self.span(duration);
            let types = [Atom::Event, Atom::Int].map(|atom| self.atom(atom, span));
            let expected = self.compound(Former::Function, &types, span);
            self.check(duration, expected);
        }
    }

    fn prefix(&mut self, expr: ExprId, event: ExprId, fields: &[Field]) {
        let mut span = self.span(event);
        let mut parts = vec![self.dotted(event)];
        for (index, field) in fields.iter().enumerate() {
            span = span.to(field.span);
            parts.push(match field.kind {
                FieldKind::Output(value) => self.dotted(value),
                FieldKind::Input(pattern, set) | FieldKind::Nondeterministic(pattern, set) => {
                    self.input(pattern, set, index + 1 == fields.len(), field.span)
                }
            });
        }
        let found = self.solver.store.dot(&parts, span);
        let expected = self.atom(Atom::Event, span);
        self.equate(Site { span, subject: Subject::Dotted(expr) }, expected, found);
    }

    fn input(
        &mut self,
        pattern: PatternId,
        set: Option<ExprId>,
        is_last: bool,
        span: Span,
    ) -> Type {
        if let Some(set) = set {
            let member = self.item_of(set, Former::Set, span);
            let member = self.require(span, member, Constraints::COMPLETE);
            self.check_pattern(pattern, member);
            return member;
        }
        let parts = match &self.program.patterns[pattern].kind {
            PatternKind::Dot(parts) => parts,
            _ => std::slice::from_ref(&pattern),
        };
        let inner = Constraints::COMPLETE | Constraints::FIELD;
        self.dotted_pattern(parts, inner, if is_last { Constraints::COMPLETE } else { inner }, span)
    }

    fn operator(&mut self, operator: &Operator, span: Span) {
        if let Operator::Linked(pairs) = operator {
            self.pairs(pairs, span);
        } else if let Some(events) = event_set(operator) {
            self.events(events, span);
        }
    }

    /// Both sides of a pair must become events by the same fields.
    fn pairs(&mut self, pairs: &Pairs, span: Span) {
        self.statements(&pairs.statements, Former::Set, span);
        for &(from, to) in &pairs.pairs {
            let event = self.atom(Atom::Event, span);
            let mut expected = self.extendable(event, self.span(from));
            if !self.check(from, expected) {
                expected = self.extendable(event, self.span(to));
            }
            self.check(to, expected);
        }
    }

    fn events(&mut self, expr: ExprId, reason: Span) {
        let event = self.atom(Atom::Event, reason);
        let expected = self.compound(Former::Set, &[event], reason);
        self.check(expr, expected);
    }
}

/// The set of events that is written inside an operator.
pub fn event_set(operator: &Operator) -> Option<ExprId> {
    match *operator {
        Operator::Parallel(events)
        | Operator::Exception(events)
        | Operator::SynchronisingChoice(events)
        | Operator::SynchronisingInterrupt(events) => Some(events),
        Operator::ExternalChoice
        | Operator::InternalChoice
        | Operator::SlidingChoice
        | Operator::Sequence
        | Operator::Interrupt
        | Operator::Interleave
        | Operator::Linked(_) => None,
    }
}
