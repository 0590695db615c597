//! The evaluator's public face.
#![allow(unused_variables)]

use crate::{
    Budget, Error, EventId, EventSetId, Operator, Priority, PriorityId, ProcId, RenamingId, Result,
};
use cspcheck_sema::Analysis;
use cspcheck_sema::ir::ExprId;
use cspcheck_syntax::Span;
use std::cmp::Ordering;
use std::sync::Arc;

/// Evaluates one program, on one thread. It stays usable after any error or limit.
pub struct Evaluator {}

impl Evaluator {
    /// The analysis must be free of errors.
    pub fn new(analysis: Arc<Analysis>, budget: Budget) -> Self {
        todo!()
    }

    pub fn set_budget(&mut self, budget: Budget) {
        todo!()
    }

    /// Allows only so many more steps before [`Limit::Fuel`](crate::Limit::Fuel), and returns what
    /// was left of the last allowance.
    pub fn set_fuel(&mut self, steps: Option<u64>) -> Option<u64> {
        todo!()
    }

    /// The value of a closed expression, as CSPm.
    pub fn show(&mut self, expr: ExprId) -> Result<String> {
        todo!()
    }

    pub fn boolean(&mut self, expr: ExprId) -> Result<bool> {
        todo!()
    }

    pub fn event(&mut self, expr: ExprId) -> Result<EventId> {
        todo!()
    }

    pub fn process(&mut self, expr: ExprId) -> Result<ProcId> {
        todo!()
    }

    /// The members of a sequence of processes.
    pub fn processes(&mut self, expr: ExprId) -> Result<Vec<ProcId>> {
        todo!()
    }

    /// `prioritise(process, <{}, events>)`, for `:[tau priority]`.
    pub fn tau_priority(&mut self, process: ProcId, events: ExprId) -> Result<ProcId> {
        todo!()
    }

    /// Follows calls and conditionals to the process that has an operator at its head, so that
    /// equal states get equal ids. A cycle of calls is unguarded recursion.
    pub fn resolve(&mut self, process: ProcId) -> Result<ProcId> {
        todo!()
    }

    /// The head of a process; never an alias if it is resolved. An error in an operand is raised
    /// only when that operand is itself resolved or unfolded. The result is not cached.
    pub fn operator(&mut self, process: ProcId) -> Result<Operator> {
        todo!()
    }

    pub fn is_sequential(&self, resolved: ProcId) -> bool {
        todo!()
    }

    pub fn members(&mut self, set: EventSetId, most: usize) -> Result<Option<Vec<EventId>>> {
        todo!()
    }

    pub fn contains(&mut self, set: EventSetId, event: EventId) -> Result<bool> {
        todo!()
    }

    /// Appends what `event` becomes, which is itself when the renaming does not mention it.
    pub fn rename(
        &mut self,
        renaming: RenamingId,
        event: EventId,
        images: &mut Vec<EventId>,
    ) -> Result<()> {
        todo!()
    }

    pub fn priority(&self, priority: PriorityId) -> &Priority {
        todo!()
    }

    pub fn event_name(&self, event: EventId) -> String {
        todo!()
    }

    /// CSPm's order on events, with τ first and ✓ last.
    pub fn compare_events(&self, left: EventId, right: EventId) -> Ordering {
        todo!()
    }

    /// Every declared channel, in order, with its place.
    pub fn channels(&self) -> Vec<(String, Span)> {
        todo!()
    }

    /// The position in [`Self::channels`] of the event's channel; `None` for τ and ✓.
    pub fn channel_of(&self, event: EventId) -> Option<usize> {
        todo!()
    }

    /// Every event of a channel, or `None` if there are more than `most`.
    pub fn channel_events(&mut self, channel: usize, most: usize) -> Result<Option<Vec<EventId>>> {
        todo!()
    }

    /// The call that a process is, or is the whole body of, such as `Fork(2)`.
    pub fn process_name(&mut self, process: ProcId) -> Option<String> {
        todo!()
    }

    /// The call in whose body a process stands, even part of the way through it.
    pub fn enclosing_call(&mut self, process: ProcId) -> Option<String> {
        todo!()
    }

    /// The expression of a process, unless it is built in.
    pub fn process_span(&self, process: ProcId) -> Option<Span> {
        todo!()
    }

    /// The error for a process whose first steps depend on themselves.
    pub fn unguarded_recursion(&mut self, process: ProcId) -> Error {
        todo!()
    }

    /// An error that the compiler found in a process, located at it.
    pub fn process_error(&mut self, process: ProcId, message: String) -> Error {
        todo!()
    }

    /// Names the definition with the most states so far and the parameter that varies most, as a
    /// clause such as "`Count(n)` has 90,000 states, and its parameter `n` keeps growing".
    pub fn growth(&mut self) -> Option<String> {
        todo!()
    }
}
