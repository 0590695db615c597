//! Processes: their identities, and their unfolding into [`Operator`](crate::Operator)s.

mod events;
mod growth;
mod members;
mod names;
mod operators;
mod prefix;
mod primitives;
mod replicated;

use crate::heap::Heap;
use crate::interpreter::{Eval, Interpreter};
use crate::value::{Tag, Value};
use crate::{EventId, EventSetId, Priority, PriorityId, ProcId, RenamingId};
use cspcheck_sema::builtin::Builtin;
use cspcheck_sema::ir::{self, ExprId, ExprKind, Process, Timing};
use events::Renaming;
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

/// Everything that has been given an id.
pub struct Processes {
    entries: IndexVec<ProcId, Entry>,
    /// The ids of suspensions. Other processes and events hold their own.
    suspended: FxHashMap<Value, ProcId>,
    pub events: IndexVec<EventId, Value>,
    pub sets: IndexVec<EventSetId, Value>,
    set_ids: FxHashMap<Value, EventSetId>,
    renamings: IndexVec<RenamingId, Renaming>,
    renaming_ids: FxHashMap<Value, RenamingId>,
    pub priorities: IndexVec<PriorityId, Priority>,
    priority_ids: FxHashMap<Priority, PriorityId>,
}

#[derive(Clone, Copy)]
struct Entry {
    value: Value,
    /// The first call in whose body the process was met, or `NONE`.
    call: Value,
    /// Whether it is the whole of that body.
    is_whole: bool,
}

impl Processes {
    pub fn new(heap: &mut Heap) -> Self {
        let mut entries = IndexVec::new();
        for value in [Value::STOP, Value::SKIP] {
            let id: ProcId = entries.push(Entry { value, call: Value::NONE, is_whole: false });
            heap.set_id(value, id.raw());
        }
        Processes {
            entries,
            suspended: FxHashMap::default(),
            events: index_vec![Value::NONE; 2],
            sets: IndexVec::new(),
            set_ids: FxHashMap::default(),
            renamings: IndexVec::new(),
            renaming_ids: FxHashMap::default(),
            priorities: IndexVec::new(),
            priority_ids: FxHashMap::default(),
        }
    }

    pub fn value(&self, process: ProcId) -> Value {
        self.entries[process].value
    }
}

impl<'a> Interpreter<'a> {
    /// The id of a process or of a suspension of one.
    pub fn process_id(&mut self, process: Value) -> Eval<ProcId> {
        let value = self.heap.uncalled(self.heap.current(process));
        let entry =
            Entry { value, call: self.state.within.unwrap_or(Value::NONE), is_whole: false };
        let Processes { entries, suspended, .. } = self.processes;
        match self.heap.tag(value) {
            tag if tag.is_suspended() => {
                Ok(*suspended.entry(value).or_insert_with(|| entries.push(entry)))
            }
            tag if tag.is_process() => {
                Ok(ProcId::from_raw(self.heap.id(value).unwrap_or_else(|| {
                    let id = entries.push(entry).raw();
                    self.heap.set_id(value, id);
                    id
                })))
            }
            _ => Err(self.wrong_kind(value, "a process")),
        }
    }

    /// The id of an operand, which is not evaluated yet.
    pub fn operand(&mut self, expr: ExprId) -> Eval<ProcId> {
        let process = self.delay(expr);
        self.process_id(process)
    }

    pub fn resolve(&mut self, process: ProcId) -> Eval<ProcId> {
        self.state.within = self.processes.enclosing_call(process);
        let value = self.force(self.processes.value(process))?;
        self.process_id(value)
    }

    /// Evaluates guards and replication; any other operator just closes over what it uses.
    #[inline(never)]
    pub fn process_expr(
        &mut self,
        expr: ExprId,
        process: &Process,
        timing: Option<Timing>,
    ) -> Eval {
        if let Process::Guard { condition, process } = *process {
            return match self.truth(condition)? {
                true => self.eval(process),
                false => self.maybe_timed(Builtin::Stop, timing),
            };
        }
        let variables = self.captures.of(expr);
        let captured = self.settle_all(self.capture(variables))?;
        if waits(process, timing) {
            return Ok(self.heap.make(Tag::Process, expr.raw(), &captured));
        }
        self.scoped(|this| {
            variables
                .iter()
                .zip(captured)
                .for_each(|(&variable, value)| this.bind(variable, value));
            this.replicate(expr, process, timing)
        })
    }

    /// The process that an operator is, if that needs no evaluation.
    pub fn quick_process(
        &mut self,
        expr: ExprId,
        process: &Process,
        timing: Option<Timing>,
    ) -> Option<Value> {
        let captured = waits(process, timing).then(|| self.capture(self.captures.of(expr)))?;
        let settled = captured.iter().all(|&value| self.heap.is_normal(value));
        settled.then(|| self.heap.make(Tag::Process, expr.raw(), &captured))
    }

    fn syntax(&self, process: Value) -> (&'a Process, Option<Timing>) {
        match &self.program.exprs[self.heap.expr(process)].kind {
            ExprKind::Process(process, timing) => (process, *timing),
            _ => unreachable!("a process's node names an operator"),
        }
    }
}

/// Whether an operator is sure to be at the head of its process, whatever its operands are.
fn waits(process: &Process, timing: Option<Timing>) -> bool {
    match process {
        Process::Guard { .. } | Process::ReplicatedAlphabetised { .. } => false,
        Process::Replicated { operator, .. } => is_choice(operator, timing),
        _ => true,
    }
}

fn is_choice(operator: &ir::Operator, timing: Option<Timing>) -> bool {
    match operator {
        ir::Operator::InternalChoice => true,
        ir::Operator::ExternalChoice => timing.is_none(),
        _ => false,
    }
}

/// Whether a resolved process unfolds to an external or an internal choice.
pub fn is_sequential(program: &ir::Program, heap: &Heap, process: Value) -> bool {
    match heap.tag(process) {
        Tag::Process => match &program.exprs[heap.expr(process)].kind {
            ExprKind::Process(process, timing) => match &**process {
                Process::Binary { operator, .. } | Process::Replicated { operator, .. } => {
                    is_choice(operator, *timing)
                }
                other => matches!(other, Process::Prefix { .. }),
            },
            _ => false,
        },
        Tag::Primitive => (Builtin::Stop..=Builtin::SignalBuffer).contains(&heap.builtin(process)),
        Tag::Committed | Tag::Offer | Tag::TimedStop | Tag::TimedSkip | Tag::Tocks => true,
        _ => false,
    }
}
