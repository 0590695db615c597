//! The evaluator's public face.

use crate::captures::Captures;
use crate::heap::Heap;
use crate::interpreter::{Eval, Interpreter, State, place};
use crate::print::Printer;
use crate::process::{self, Processes};
use crate::value::{Tag, Value};
use crate::{
    Budget, Error, EventId, EventSetId, Operator, Priority, PriorityId, ProcId, RenamingId, Result,
    codes,
};
use cspcheck_sema::Analysis;
use cspcheck_sema::ir::{ConstructorId, ExprId, Place};
use cspcheck_syntax::Span;
use std::cmp::Ordering;
use std::sync::Arc;

/// The name of an event is cut short beyond this many bytes.
const LONGEST_EVENT: usize = 1 << 20;

/// Evaluates one program, on one thread. It stays usable after any error or limit.
pub struct Evaluator {
    analysis: Arc<Analysis>,
    captures: Captures,
    heap: Heap,
    processes: Processes,
    state: State,
    channels: Vec<ConstructorId>,
}

impl Evaluator {
    /// The analysis must be free of errors.
    pub fn new(analysis: Arc<Analysis>, budget: Budget) -> Self {
        let program = &analysis.program;
        let mut heap = Heap::new();
        let channels = program
            .constructors
            .iter_enumerated()
            .filter(|(_, it)| it.datatype.is_none() && it.place != Place::Template);
        Evaluator {
            captures: Captures::new(program),
            processes: Processes::new(&mut heap),
            heap,
            state: State::new(program, budget),
            channels: channels.map(|(id, _)| id).collect(),
            analysis,
        }
    }

    pub fn set_budget(&mut self, budget: Budget) {
        self.state.meter.set_budget(budget);
    }

    /// Allows only so many more steps before [`Limit::Fuel`](crate::Limit::Fuel), and returns what
    /// was left of the last allowance.
    pub fn set_fuel(&mut self, steps: Option<u64>) -> Option<u64> {
        self.state.meter.set_fuel(steps)
    }

    /// The value of a closed expression, as CSPm.
    pub fn show(&mut self, expr: ExprId) -> Result<String> {
        self.with_value(expr, |it, value| it.show(value))
    }

    pub fn boolean(&mut self, expr: ExprId) -> Result<bool> {
        self.run(|it| it.truth(expr))
    }

    pub fn event(&mut self, expr: ExprId) -> Result<EventId> {
        self.with_value(expr, |it, value| it.event_id(value))
    }

    pub fn process(&mut self, expr: ExprId) -> Result<ProcId> {
        self.run(|it| it.operand(expr))
    }

    /// The members of a sequence of processes.
    pub fn processes(&mut self, expr: ExprId) -> Result<Vec<ProcId>> {
        self.with_value(expr, |it, sequence| {
            let items = it.items(sequence)?;
            it.process_ids(&items)
        })
    }

    /// `prioritise(process, <{}, events>)`, for `:[tau priority]`.
    pub fn tau_priority(&mut self, process: ProcId, events: ExprId) -> Result<ProcId> {
        self.with_value(events, |it, events| {
            let prioritised = it.below_tau(it.processes.value(process), events)?;
            it.process_id(prioritised)
        })
    }

    /// Follows calls and conditionals to the process that has an operator at its head, so that
    /// equal states get equal ids. A cycle of calls is unguarded recursion.
    pub fn resolve(&mut self, process: ProcId) -> Result<ProcId> {
        if self.heap.tag(self.processes.value(process)).is_process() {
            return Ok(process);
        }
        self.run_at(process, |it| it.resolve(process))
    }

    /// The head of a process; never an alias if it is resolved. An error in an operand is raised
    /// only when that operand is itself resolved or unfolded. The result is not cached.
    pub fn operator(&mut self, process: ProcId) -> Result<Operator> {
        self.run_at(process, |it| it.operator(process))
    }

    /// Whether [`Self::operator`] would give `Choice` or `InternalChoice`. It evaluates nothing.
    pub fn is_sequential(&self, resolved: ProcId) -> bool {
        process::is_sequential(&self.analysis.program, &self.heap, self.processes.value(resolved))
    }

    /// The events of a set, in order. `None` if there are more than `most`, or if it is what is
    /// left of a far larger set.
    pub fn members(&mut self, set: EventSetId, most: usize) -> Result<Option<Vec<EventId>>> {
        self.events_in(self.processes.sets[set], most)
    }

    pub fn contains(&mut self, set: EventSetId, event: EventId) -> Result<bool> {
        let (set, event) = (self.processes.sets[set], self.processes.events[event]);
        Ok(event != Value::NONE && self.run(|it| it.contains(set, event))?)
    }

    /// Appends what `event` becomes, which is itself when the renaming does not mention it.
    pub fn rename(
        &mut self,
        renaming: RenamingId,
        event: EventId,
        images: &mut Vec<EventId>,
    ) -> Result<()> {
        self.run(|it| it.rename(renaming, event, images))
    }

    pub fn priority(&self, priority: PriorityId) -> &Priority {
        &self.processes.priorities[priority]
    }

    pub fn event_name(&self, event: EventId) -> String {
        match event {
            EventId::TAU => "τ".to_owned(),
            EventId::TICK => "✓".to_owned(),
            _ => self.printer().within(LONGEST_EVENT, self.processes.events[event]),
        }
    }

    /// CSPm's order on events, with τ first and ✓ last.
    pub fn compare_events(&self, left: EventId, right: EventId) -> Ordering {
        let rank = |event| (event != EventId::TAU, event == EventId::TICK);
        let events = &self.processes.events;
        rank(left).cmp(&rank(right)).then_with(|| self.heap.order(events[left], events[right]))
    }

    /// Every declared channel, in order, with its place.
    pub fn channels(&self) -> Vec<(String, Span)> {
        let program = &self.analysis.program;
        let symbols =
            self.channels.iter().map(|&id| &program.symbols[program.constructors[id].symbol]);
        symbols.map(|symbol| (symbol.name.clone(), symbol.span)).collect()
    }

    /// The position in [`Self::channels`] of the event's channel; `None` for τ and ✓.
    pub fn channel_of(&self, event: EventId) -> Option<usize> {
        let event = Some(self.processes.events[event]).filter(|&event| event != Value::NONE)?;
        self.channels.binary_search(&self.heap.constructor(event)).ok()
    }

    /// Every event of a channel, or `None` if there are more than `most`.
    pub fn channel_events(&mut self, channel: usize, most: usize) -> Result<Option<Vec<EventId>>> {
        let channel = self.channels[channel];
        let set = self.run(|it| it.all_of(channel))?;
        self.events_in(set, most)
    }

    /// The call that a process is, or is the whole body of, such as `Fork(2)`.
    pub fn process_name(&mut self, process: ProcId) -> Option<String> {
        let written = self.processes.value(process);
        if self.heap.tag(written) == Tag::Constant {
            return Some(self.printer().brief(written));
        }
        let value = self.heap.current(written);
        let tag = self.heap.tag(value);
        let name = tag.is_process().then(|| self.processes.name(&self.heap, value))?;
        name.or((tag == Tag::Primitive).then_some(value)).map(|name| self.printer().brief(name))
    }

    /// The call in whose body a process stands, even part of the way through it.
    pub fn enclosing_call(&mut self, process: ProcId) -> Option<String> {
        self.interpreter().describe_within(process)
    }

    /// The expression of a process, unless it is built in.
    pub fn process_span(&self, process: ProcId) -> Option<Span> {
        let value = self.heap.current(self.processes.value(process));
        Processes::expr(&self.heap, value).map(|expr| self.analysis.program.exprs[expr].span)
    }

    /// The error for a process whose first steps depend on themselves.
    pub fn unguarded_recursion(&mut self, process: ProcId) -> Error {
        let name = self.process_name(process).or_else(|| self.enclosing_call(process));
        let name = name.map_or("this process".to_owned(), |name| format!("`{name}`"));
        let error = self.interpreter().unguarded(&name);
        self.placed(process, error)
    }

    /// An error that the compiler found in a process, located at it.
    pub fn process_error(&mut self, process: ProcId, message: String) -> Error {
        let error = self.interpreter().fail(codes::BAD_PROCESS, message);
        self.placed(process, error)
    }

    /// Names the definition with the most states so far and the parameter that varies most, as a
    /// clause such as "`Count(n)` has 90,000 states, and its parameter `n` keeps growing".
    pub fn growth(&mut self) -> Option<String> {
        self.interpreter().growth()
    }

    fn events_in(&mut self, set: Value, most: usize) -> Result<Option<Vec<EventId>>> {
        self.run(|it| {
            let members = it.members_up_to(set, most)?;
            members.map(|all| all.into_iter().map(|event| it.event_id(event)).collect()).transpose()
        })
    }

    fn interpreter(&mut self) -> Interpreter<'_> {
        let Evaluator { analysis, captures, heap, processes, state, .. } = self;
        state.reset();
        Interpreter { analysis, program: &analysis.program, captures, heap, processes, state }
    }

    fn printer(&self) -> Printer<'_> {
        Printer::new(&self.analysis, &self.captures, &self.heap, &self.processes)
    }

    fn run<T>(&mut self, work: impl FnOnce(&mut Interpreter) -> Eval<T>) -> Result<T> {
        work(&mut self.interpreter()).map_err(|error| *error)
    }

    fn run_at<T>(
        &mut self,
        process: ProcId,
        work: impl FnOnce(&mut Interpreter) -> Eval<T>,
    ) -> Result<T> {
        work(&mut self.interpreter()).map_err(|error| self.placed(process, error))
    }

    fn with_value<T>(
        &mut self,
        expr: ExprId,
        work: impl FnOnce(&mut Interpreter, Value) -> Eval<T>,
    ) -> Result<T> {
        self.run(|it| {
            let result = it.eval(expr).and_then(|value| work(it, value));
            it.located(expr, result)
        })
    }

    /// Puts an error that has no place at a process, or else at the definition around it.
    fn placed(&self, process: ProcId, error: Box<Error>) -> Error {
        let call = self.processes.enclosing_call(process);
        let span = self.process_span(process).or(call.map(|it| self.printer().definition_span(it)));
        *span.into_iter().fold(error, place)
    }
}
