//! Which call each process came from, for messages and counterexamples.

use super::{Entry, Processes};
use crate::ProcId;
use crate::captures::each_binding;
use crate::heap::Heap;
use crate::interpreter::Interpreter;
use crate::value::{Tag, Value, Values};
use cspcheck_sema::ir::{Clause, DefinitionId, DefinitionKind, ExprId, PatternKind, SymbolId};

impl Processes {
    /// The call whose whole body a resolved process is.
    pub fn name(&self, heap: &Heap, process: Value) -> Option<Value> {
        let entry = self.entries[ProcId::from_raw(heap.id(process)?)];
        entry.is_whole.then_some(entry.call)
    }

    pub fn enclosing_call(&self, process: ProcId) -> Option<Value> {
        Some(self.entries[process].call).filter(|&call| call != Value::NONE)
    }

    /// The expression of a process, unless it is built in.
    pub fn expr(heap: &Heap, process: Value) -> Option<ExprId> {
        let tag = heap.tag(process);
        matches!(tag, Tag::Process | Tag::Committed | Tag::Replicated | Tag::Thunk)
            .then(|| heap.expr(process))
    }
}

impl<'a> Interpreter<'a> {
    /// Whether a call made the process that it returns, rather than passing it on.
    pub fn made_by(&self, process: Value, definition: DefinitionId, frontier: Value) -> bool {
        match (Processes::expr(self.heap, process), self.processes.name(self.heap, process)) {
            (Some(expr), _) => self.captures.owner(expr) == Some(definition),
            (None, Some(name)) => {
                self.heap.tag(name) == Tag::Function && self.heap.head(name) == definition.raw()
            }
            (None, None) => process >= frontier && self.heap.tag(process) != Tag::Called,
        }
    }

    /// When several calls are one process, the arguments in which they differ become `_`.
    #[inline(never)]
    pub fn name_process(&mut self, value: Value, callee: Value, arguments: &[Value]) {
        let mut call = self.applied(callee, arguments);
        if let Some(earlier) = self.processes.name(self.heap, value) {
            if earlier == call || self.heap.tag(call) != Tag::Function {
                return;
            }
            call = self.blank(earlier, |this, group, index, argument| {
                let other = this.heap.parts(this.groups(call)[group])[index];
                this.heap.current(other) != this.heap.current(argument)
            });
        }
        if let Ok(id) = self.process_id(value) {
            self.processes.entries[id] = Entry { value, call, is_whole: true };
        }
    }

    /// The call in whose body a process stands, less the arguments that it no longer depends on:
    /// other calls may have led to it too.
    pub fn describe_within(&mut self, process: ProcId) -> Option<String> {
        let entry = self.processes.entries[process];
        let mut call = self.processes.enclosing_call(process)?;
        if let Some(expr) = Processes::expr(self.heap, entry.value).filter(|_| !entry.is_whole) {
            let owner = self.captures.owner(expr)?;
            let (symbol, clauses) = self.named(owner)?;
            if symbol != self.printer().symbol(call) {
                return Some(self.program.symbols[symbol].name.clone());
            }
            let start = self.program.exprs[expr].span.start;
            if let Some(clause) = clauses.iter().rfind(|clause| clause.span.start <= start) {
                call = self.blank(call, |this, group, index, _| {
                    let pattern = clause.parameters[group][index];
                    let mut unused =
                        matches!(this.program.patterns[pattern].kind, PatternKind::Wildcard);
                    each_binding(this.program, pattern, |it| {
                        unused |= !this.captures.of(expr).contains(&it)
                    });
                    unused
                });
            }
        }
        Some(self.brief(call))
    }

    /// The `List`s of a call's arguments.
    fn groups(&self, call: Value) -> &[Value] {
        let captured = self.captures.of_definition(DefinitionId::from_raw(self.heap.head(call)));
        &self.heap.parts(call)[captured.len()..]
    }

    /// Replaces the arguments that `hides` picks, given their group, position and value.
    fn blank(&mut self, call: Value, hides: impl Fn(&Self, usize, usize, Value) -> bool) -> Value {
        let mut parts = self.heap.copy(call);
        let first = parts.len() - self.groups(call).len();
        for (group, list) in parts[first..].iter_mut().enumerate() {
            let shown = |(index, &argument)| {
                if hides(self, group, index, argument) { Value::NONE } else { argument }
            };
            let arguments: Values = self.heap.parts(*list).iter().enumerate().map(shown).collect();
            *list = self.heap.list(&arguments);
        }
        self.heap.make(Tag::Function, self.heap.head(call), &parts)
    }

    pub(super) fn named(&self, definition: DefinitionId) -> Option<(SymbolId, &'a [Clause])> {
        match &self.program.definitions[definition].kind {
            DefinitionKind::Function { symbol, clauses } => Some((*symbol, clauses)),
            DefinitionKind::Value { symbol, .. } => Some((*symbol, &[])),
            _ => None,
        }
    }
}
